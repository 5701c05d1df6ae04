"""Prices, temperatures and the mix of moves: for mending musts, and for a round of annealing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.search.kernel import layout as L
from solver.search.local.flat import Flat

PRICE = 1000  # of a must while mending, and of the typical wish that a round works on
STRICT = 50_000 * PRICE  # no wish is worth a must at this price
EARLIER, LATER = 30, 0.3  # the prices of other levels, beside the one that a round works on


class Settings(NamedTuple):
    """The defaults are those of mending."""

    noise: int = 2 * PRICE  # added at random to the rough price of each start
    bump: int = PRICE // 8  # how much dearer a must gets when it stays broken
    wish_bump: int = 0  # and a wish, in thousandths of its price, while no must is broken
    raise_every: int = 20  # tries at broken rules for each such rise
    ease_every: int = 150_000  # tries after which the rises are partly forgotten
    must_focus: int = 90  # percent of tries that begin at a broken must, if there is one
    wish_focus: int = 0  # and at a broken wish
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


def plan_mending(flat: Flat, slowly: bool) -> Plan:
    """Quickly rising prices suit most schools; slow cooling suits some very full ones."""
    bump, hot, cold = (0.008, 0.35, 0.2) if slowly else (0.125, 0.11, 0.11)
    settings = Settings(bump=round(bump * PRICE))
    return Plan(settings, PRICE, [0] * (flat.level_count - 1), hot * PRICE, cold * PRICE)


def plan_insisting(flat: Flat, place: int) -> Plan:
    """Mending, but of wishes too: those that stay broken get dearer until musts make way."""
    settings = Settings(wish_bump=60, ease_every=50_000, must_focus=70, wish_focus=90, aimed=40)
    prices = [0.3 * price for price in plan_round(flat, place).level_prices]
    return plan_mending(flat, slowly=False)._replace(settings=settings, level_prices=prices)


def plan_round(flat: Flat, place: int, caution: float | None = None) -> Plan:
    """A round for the level at this place. With a `caution`, it may break musts on its way."""
    levels = flat.arrays["rule"][L.LEVEL :: L.RULE]
    prices, low, high = [], 1.0, 1.0
    for other in range(flat.level_count - 1):
        weights = flat.highest_weight[levels == other + 1]
        typical = float(np.median(weights)) if len(weights) else 1
        steps = min(abs(other - place), 2)
        factor = EARLIER * 10 ** (steps - 1) if other < place else LATER**steps
        prices.append(PRICE * factor / typical)
        if other == place and len(weights):
            low, high = np.percentile(weights, [10, 90]) / typical
    prices[-1] /= 8  # the balance of loads grows with its square
    must = min(STRICT, PRICE * caution * min(high, 4)) if caution else STRICT
    bump = round(must * 0.015) if caution else 0
    settings = Settings(
        noise=PRICE,
        bump=bump,
        raise_every=30,
        ease_every=50_000,
        must_focus=65,
        wish_focus=35,
        aimed=10,
        chain=12,
        push_pairs=0,
        up_to_ejection=65,
    )
    hot, cold = PRICE * 1.6 * min(high, 2), PRICE * 0.1 * max(low, 0.05)
    return Plan(settings, must, prices, max(hot, cold), cold)
