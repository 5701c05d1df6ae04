"""What the sayers know of a problem, and the parts of constraints that they make."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from solver.formats.xhstt.constraints import NO_LIMIT
from solver.language import gettext_noop
from solver.model.costs import HARD
from solver.model.problem import Problem, Slots, Track
from solver.rules.base import Primitive
from solver.rules.window_count import Capacity

Events = frozenset[int]
Holder = int | Events  # a resource, or the marker: a made-up resource that these events book
Must = TypeVar("Must", bound=Primitive)


class Part(NamedTuple):
    """A constraint on one point. A primitive's deviation is that of its parts, added up."""

    form: str
    point: Any  # an event, a set of events, a holder, or the fields of a pair
    fields: tuple[tuple[str, Any], ...] = ()
    times: Fraction | int = 1
    step: bool = False  # any deviation counts as 1
    costs_only: bool = False  # other parts forbid all that it does, so a must can do without


class Caveat(NamedTuple):
    """How the parts fall short. They never forbid what the school allows."""

    text: str  # a clause, not yet translated
    costs_only: bool = False  # the same timetables keep the rule, so a must is exact


ROUGH = Caveat(
    gettext_noop("the same timetables meet it, but breaking it is priced differently"), True
)

Saying = Iterator[Part | Caveat]


class UnsayableError(Exception):
    """XHSTT has nothing for this. The message says why, as a clause that is not yet translated."""


def limits(least: int, most: int | None) -> tuple[tuple[str, int], ...]:
    return ("Minimum", least), ("Maximum", NO_LIMIT if most is None else most)


def over_sets(
    form: str, holder: Holder, sets: tuple[Slots, ...], least: int, most: int | None
) -> Part:
    return Part(form, holder, (("TimeGroups", sets), *limits(least, most)))


class Scene:
    def __init__(self, problem: Problem, roles: list[list[str]]) -> None:
        self.problem = problem
        self.roles = roles  # by event and need
        self._fixed: dict[int, Counter[int]] = defaultdict(Counter)
        self._open: dict[int, set[int]] = defaultdict(set)
        for index, event in enumerate(problem.events):
            for resource in event.resources:
                self._fixed[resource][index] += 1
            for pick in (pick for need in event.needs for pick in need.candidates):
                self._open[self.written(pick)].add(index)
        self._musts: dict[tuple[type, int | None], list[Any]] = defaultdict(list)
        for primitive, level, *_ in problem.terms:
            if level == HARD and (track := getattr(primitive, "track", None)):
                self._musts[type(primitive), track.resource].append(primitive)

    def written(self, resource: int) -> int:
        """Each way to make up a suite is written as the suite."""
        return (self.problem.resources[resource].parts or (resource,))[0]

    def musts(self, kind: type[Must], resource: int | None) -> list[Must]:
        return self._musts[kind, resource]

    def bookings(self, track: Track) -> dict[int, int]:
        """How often each event is on the track."""
        if track.resource is None:
            return dict.fromkeys(track.events or (), 1)
        fixed, possible = self._fixed[track.resource], self._open[track.resource]
        if possible and (track.events is None or possible & track.events):
            raise UnsayableError(gettext_noop("it depends on which teacher or room is chosen"))
        return {e: n for e, n in fixed.items() if track.events is None or e in track.events}

    def holder(self, track: Track) -> Holder:
        if (resource := track.resource) is not None and (
            track.events is None or track.events >= {*self._fixed[resource], *self._open[resource]}
        ):
            return resource
        return frozenset(self.bookings(track))

    def never_clashes(self, track: Track) -> bool:
        """Whether a must keeps the track's pieces apart."""
        shared: set[int | None] = {track.resource}
        if track.resource is None and track.events:
            events = [self.problem.events[event] for event in track.events]
            shared = {r for r in events[0].resources if all(r in e.resources for e in events)}
        return any(
            must.limit <= 1 and must.track.events is None
            for resource in shared
            for must in self.musts(Capacity, resource)
        )

    def lengths(self, *events: int) -> set[int]:
        """The lengths that pieces of these events can have."""
        lengths: set[int] = set()
        for event in (self.problem.events[index] for index in events):
            lengths.update(range(1, sum(event.lengths) + 1) if event.free_cut else event.lengths)
        return lengths

    def piece_count(self, *events: int) -> int:
        """The most pieces that these events can have."""
        chosen = (self.problem.events[index] for index in events)
        return sum(sum(e.lengths) if e.free_cut else len(e.lengths) for e in chosen)

    def reach(self, event: int) -> set[int]:
        """The slots that an event can cover."""
        return {
            start + offset
            for length in self.lengths(event)
            for start in self.problem.starts_for(self.problem.events[event], length)
            for offset in range(length)
        }
