"""Primitives about events, said in XHSTT's constraints."""

from collections import Counter
from fractions import Fraction

from solver.formats.xhstt.constraints import NO_LIMIT
from solver.formats.xhstt.scene import (
    ROUGH,
    Caveat,
    Part,
    Saying,
    Scene,
    UnsayableError,
    limits,
)
from solver.language import gettext_noop
from solver.rules.cut import Cut
from solver.rules.relation import Link, Order
from solver.rules.resource_cost import ResourceCost
from solver.rules.sameness import Sameness
from solver.rules.time_cost import Charge, TimeCost, Unplaced


def split(event: int, shortest: int, longest: int | None, least: int, most: int | None) -> Part:
    fields = {
        "MinimumDuration": shortest,
        "MaximumDuration": longest,
        "MinimumAmount": least,
        "MaximumAmount": most,
    }
    given = ((tag, NO_LIMIT if value is None else value) for tag, value in fields.items())
    return Part("SplitEvents", event, tuple(given))


def starts_within(event: int, slots: list[int], length: int) -> Part:
    fields = ("TimeGroups", (tuple(slots),)), ("Duration", length or None)
    return Part("PreferTimes", event, fields)


def order(first: int, second: int, least: int, most: int | None) -> Part:
    return Part("OrderEvents", (first, second, least, most))


def say_form(scene: Scene, index: int) -> Saying:
    """What an event is by itself, and XHSTT needs rules for: its cut and where it fits."""
    problem, event = scene.problem, scene.problem.events[index]
    counts = Counter(event.lengths)
    if not event.free_cut and sum(event.lengths) > 1:
        yield split(index, min(counts), max(counts), len(event.lengths), len(event.lengths))
        for length, count in counts.items() if len(counts) > 1 else ():
            yield Part(
                "DistributeSplitEvents", index, (("Duration", length), *limits(count, count))
            )
    if event.starts is not None or not event.crosses_days:
        for length in sorted(scene.lengths(index)):
            starts = problem.starts_for(event, length)
            if len(starts) <= problem.slot_count - length:
                yield starts_within(index, starts, length)


def say_unplaced(_: Scene, rule: Unplaced) -> Saying:
    yield Part("AssignTime", rule.event)


def say_time_cost(scene: Scene, rule: TimeCost) -> Saying:
    """One constraint for each price, since a constraint charges the same for every period."""
    for event in rule.events:
        lengths = [n for n in sorted(scene.lengths(event)) if rule.length in (0, n)]
        prices = {n: [Fraction(cost, n) for cost in rule.by_start(n)] for n in lengths}
        if rule.charge is Charge.START_PER_PERIOD:
            prices = {rule.length: list(map(Fraction, rule.costs))}
        for length, costs in prices.items():
            for price in sorted(set(costs) - {0}):
                others = [slot for slot, cost in enumerate(costs) if cost != price]
                yield starts_within(event, others, length)._replace(times=price)


def say_resource_cost(scene: Scene, rule: ResourceCost) -> Saying:
    role, lengths = ("Role", scene.roles[rule.event][rule.need]), scene.lengths(rule.event)
    times = 1 if rule.per_period else Fraction(1, min(lengths))
    if not rule.per_period and len(lengths) > 1:
        yield ROUGH
    if not rule.may_be_empty:
        yield Part("AssignResource", rule.event, (role,), times)
    if rule.allowed is not None:
        allowed = frozenset(map(scene.written, rule.allowed))
        yield Part("PreferResources", rule.event, (("ResourceGroups", allowed), role), times)


def say_sameness(scene: Scene, rule: Sameness) -> Saying:
    roles = {scene.roles[event][need] for event, need in rule.needs}
    if rule.most != 1 or len(roles) != 1:
        raise UnsayableError(
            gettext_noop("XHSTT can only ask for one and the same in one open role")
        )
    if rule.given:
        yield Caveat(gettext_noop("it is written only for the roles that are open"))
    events = frozenset(event for event, _ in rule.needs)
    if scene.piece_count(*events) > 1:
        yield Part("AvoidSplitAssignments", events, (("Role", roles.pop()),))


def say_cut(_: Scene, rule: Cut) -> Saying:
    if not rule.length:
        yield split(rule.event, rule.shortest, rule.longest, rule.least, rule.most)
        return
    fields = ("Duration", rule.length), *limits(rule.least, rule.most)
    yield Part("DistributeSplitEvents", rule.event, fields)
    if rule.shortest > 1 or rule.longest is not None:
        yield split(rule.event, rule.shortest, rule.longest, 0, None)


def say_link(_: Scene, rule: Link) -> Saying:
    if rule.events:
        yield Part("LinkEvents", frozenset(rule.events))


def say_order(_: Scene, rule: Order) -> Saying:
    if rule.least < 0:
        raise UnsayableError(gettext_noop("XHSTT orders only lessons that do not overlap"))
    yield order(rule.first, rule.second, rule.least, rule.most)
