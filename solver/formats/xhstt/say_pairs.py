"""Relations between lessons, said in XHSTT's constraints."""

from itertools import combinations

from solver.formats.xhstt.say_events import order
from solver.formats.xhstt.scene import (
    ROUGH,
    Caveat,
    Events,
    Part,
    Saying,
    Scene,
    UnsayableError,
    over_sets,
)
from solver.language import gettext_noop
from solver.model.problem import Slots
from solver.rules.relation import Pairs, Relation
from solver.rules.window_count import Window

NO_SUCH_RELATION = gettext_noop("XHSTT has no such relation between these lessons")
ACROSS_BREAKS = Caveat(
    gettext_noop("the lessons may be apart, since XHSTT cannot pass over a break")
)


def say_pairs(scene: Scene, rule: Pairs) -> Saying:
    if rule.second is None:
        yield from _among(scene, rule, frozenset(rule.first))
        return
    for first, second in rule.event_pairs():
        if first == second:
            yield from _among(scene, rule, frozenset([first]))
        elif rule.relation is Relation.BEFORE:
            yield order(first, second, 0, None)._replace(step=True)
            if scene.piece_count(first, second) > 2:
                yield ROUGH
        elif scene.piece_count(first, second) > 2:
            raise UnsayableError(NO_SUCH_RELATION)
        else:
            yield from _in_order(scene, rule, first, second)


def _in_order(scene: Scene, rule: Pairs, first: int, second: int) -> Saying:
    events = frozenset([first, second])
    if rule.relation is Relation.CONSECUTIVE:
        yield _same_day(scene, events)
        yield order(first, second, 0, None if rule.breaks else 0)._replace(step=True)
        yield ACROSS_BREAKS if rule.breaks else ROUGH
    elif rule.relation is Relation.SAME_START and rule.amount:
        gap = rule.amount - max(scene.lengths(first))
        if gap < 0:
            raise UnsayableError(NO_SUCH_RELATION)
        yield order(first, second, gap, gap)._replace(step=True)
    else:
        yield from _among(scene, rule, events)


def _among(scene: Scene, rule: Pairs, events: Events) -> Saying:
    """A symmetric relation between every two pieces. For two pieces, the cost is the same."""
    problem, pieces, lengths = scene.problem, scene.piece_count(*events), scene.lengths(*events)
    days, length, alike = problem.days, max(lengths, default=1), len(lengths) == 1
    if pieces < 2:
        return
    if pieces > 2 and rule.relation not in (Relation.MIN_DAYS, Relation.MIN_GAP):
        yield ROUGH
    in_one_day = length == 1 or not any(problem.events[event].crosses_days for event in events)
    match rule.relation:
        case Relation.NOT_OVERLAPPING:
            yield Part("AvoidClashes", events)
        case Relation.MIN_DAYS:
            runs = _sliding(tuple(range(len(days))), rule.amount)
            sets = [tuple(slot for day in run for slot in days[day]) for run in runs]
            yield from _apart(events, sets, pieces)
        case Relation.MIN_GAP if alike:
            sets = [run for day in days for run in _sliding(day, length + rule.amount)]
            yield from _apart(events, sets, pieces)
        case Relation.SAME_START if alike and not rule.amount and pieces == len(events):
            yield Part("LinkEvents", events, step=True)
        case Relation.SAME_PERIOD if alike and in_one_day:
            periods = range(max(problem.day_lengths))
            rows = tuple(tuple(day[p] for day in days if p < len(day)) for p in periods)
            yield over_sets("ClusterBusyTimes", events, rows, 0, length)._replace(step=True)
        case Relation.SAME_DAY if in_one_day:
            yield _same_day(scene, events)
        case Relation.MAX_DAYS if in_one_day:
            for one, other in combinations(range(len(days)), 2):
                if (excess := other - one - rule.amount) > 0:
                    part = over_sets("ClusterBusyTimes", events, (days[one], days[other]), 0, 1)
                    yield part._replace(times=excess)
        case Relation.ADJACENT | Relation.ADJACENT_IF_SAME_DAY if in_one_day:
            yield Part("AvoidClashes", events, step=True)
            if pieces > 2:
                yield _starts(events, list(days), 2)
            if rule.relation is Relation.ADJACENT:
                yield _same_day(scene, events)
            idle = over_sets("LimitIdleTimes", events, days, 0, 0)._replace(step=True)
            yield ACROSS_BREAKS if rule.breaks else idle
        case _:
            raise UnsayableError(NO_SUCH_RELATION)


def _same_day(scene: Scene, events: Events) -> Part:
    if any(scene.problem.events[e].crosses_days and scene.lengths(e) != {1} for e in events):
        raise UnsayableError(NO_SUCH_RELATION)
    return over_sets("ClusterBusyTimes", events, scene.problem.days, 0, 1)._replace(step=True)


def _sliding(items: Slots, width: int) -> list[Slots]:
    """Also the runs cut short by the ends, so that two items d apart share `width` - d runs."""
    firsts = range(1 - width, len(items)) if width else ()
    return [items[max(0, first) : first + width] for first in firsts]


def _apart(events: Events, sets: list[Slots], pieces: int) -> Saying:
    """Counts the pairs in each set: k pieces make (k - 1) + (k - 2) + ... of them."""
    for most in range(1, pieces):
        yield _starts(events, sets, most)._replace(costs_only=most > 1)


def _starts(events: Events, sets: list[Slots], most: int) -> Part:
    windows = tuple(Window(slots, 0, most) for slots in sets)
    return Part("SpreadEvents", events, (("TimeGroups", windows),))
