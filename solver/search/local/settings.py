"""Prices, temperatures and the mix of moves: for mending musts, and for a round of annealing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.kernel import layout as L
from solver.search.local.flat import Flat

PRICE = 1000  # of a must while mending, and of the typical wish that a round works on
STRICT = 50_000 * PRICE  # no wish is worth a must at this price
EARLIER, LATER = 30, 0.1  # the prices of other levels, beside the one that a round works on
BALANCE = 0.03  # low, since uneven loads cost their square


class Settings(NamedTuple):
    """The defaults are those of mending."""

    noise: int = 2 * PRICE  # added at random to the rough price of each start
    bump: int = PRICE // 8  # how much dearer a must gets when it stays broken
    wish_bump: int = 0  # and a wish, in thousandths of its price, while no must is broken
    raise_every: int = 20  # tries at broken rules for each such rise
    ease_every: int = 150_000  # tries after which the rises are partly forgotten
    must_focus: int = 90  # percent of tries that begin at a broken must, if there is one
    wish_focus: int = 0  # and at a broken wish
    focus_level: int = 1  # of those wishes
    firm_levels: int = 1  # so many count as musts: the musts, and wishes that can all be met
    aimed: int = 50  # percent of moves that go to a promising start, not a random one
    chain: int = 8  # the most blocks in one move
    push_pairs: int = 40  # percent of pushes that also clear away lessons too near or too far
    # Percent, added up: plain moves, swaps, ejection chains. The rest are Kempe chains.
    up_to_plain: int = 10
    up_to_swap: int = 50
    up_to_ejection: int = 75


class Plan(NamedTuple):
    settings: Settings
    must_price: float
    level_prices: Sequence[float]
    hot: float
    cold: float

    @property
    def cools(self) -> bool:
        return self.hot > self.cold

    def temperature(self, progress: float) -> int:
        return round(self.hot * (self.cold / self.hot) ** min(progress, 1) * L.UNIT)


def _weights(flat: Flat, place: int) -> NDArray[np.float64]:
    weights = flat.highest_weight[flat.arrays["rule"][L.LEVEL :: L.RULE] == place + 1]
    return weights if len(weights) else np.ones(1)


def _prices(flat: Flat, typical: Sequence[float]) -> list[float]:
    """For each level, the price of a weight of 1, from the price of its typical wish."""
    return [price / float(np.median(_weights(flat, place))) for place, price in enumerate(typical)]


def _later(flat: Flat, place: int, price: float) -> list[float]:
    """For the level at this place, those after it, and the balance of loads."""
    steps = range(len(flat.problem.levels) - place)
    return [*(price * LATER ** min(step, 2) for step in steps), price * BALANCE]


def plan_mending(flat: Flat, slowly: bool, place: int = 0) -> Plan:
    """Quickly rising prices suit most schools; slow cooling suits some very full ones.

    The wishes before `place` are mended too.
    """
    bump, hot, cold = (0.008, 0.35, 0.2) if slowly else (0.125, 0.11, 0.11)
    settings = Settings(bump=round(bump * PRICE), focus_level=L.NONE, firm_levels=place + 1)
    prices = _prices(flat, [PRICE] * place + _later(flat, place, 0))
    return Plan(settings, PRICE, prices, hot * PRICE, cold * PRICE)


def plan_insisting(flat: Flat, place: int) -> Plan:
    """Mending, but of wishes too: those that stay broken get dearer until musts make way."""
    plan = plan_mending(flat, False, place)
    settings = plan.settings._replace(
        wish_bump=60,
        ease_every=50_000,
        must_focus=70,
        wish_focus=90,
        focus_level=place + 1,
        aimed=40,
    )
    prices = _prices(flat, [PRICE] * place + _later(flat, place, 0.3 * PRICE))
    return plan._replace(settings=settings, level_prices=prices)


def plan_round(flat: Flat, place: int, caution: float | None = None, heat: float = 1) -> Plan:
    """A round for the level at this place.

    With a `caution` it may break musts on its way, and takes the earlier wishes for musts.
    """
    weights = _weights(flat, place)
    low, high = np.percentile(weights, [10, 90]) / np.median(weights)
    must = min(STRICT, PRICE * caution * min(high, 4)) if caution else STRICT
    dear = PRICE * EARLIER * max(1, heat / 2)
    earlier = [must if caution else dear * (10 if place - n > 1 else 1) for n in range(place)]
    settings = Settings(
        noise=PRICE,
        bump=round(must * 0.015) if caution else 0,
        raise_every=30,
        ease_every=50_000,
        must_focus=65,
        wish_focus=35,
        focus_level=place + 1,
        firm_levels=place + 1 if caution else 1,
        aimed=10,
        chain=12,
        push_pairs=0,
        up_to_ejection=65,
    )
    hot, cold = PRICE * 1.6 * min(high, 2) * heat, PRICE * 0.1 * max(low, 0.05)
    prices = _prices(flat, earlier + _later(flat, place, PRICE))
    return Plan(settings, must, prices, max(hot, cold), cold)


def plan_melting(flat: Flat, place: int) -> Plan:
    """A round that keeps every must, hot enough to move a lesson that many pupils' wishes see."""
    return plan_round(flat, place, heat=max(1, flat.wishes_at_once(place + 1) / 2))
