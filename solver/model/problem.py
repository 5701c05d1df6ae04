"""A school reduced to numbers: slots, resources, events and priced primitives."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from solver.model.costs import HARD, Shape
from solver.model.school import Kind

if TYPE_CHECKING:
    from solver.rules.base import Primitive

NONE = -1  # no start, or no resource picked

Slots = tuple[int, ...]


@dataclass(frozen=True)
class Resource:
    name: str
    kind: Kind
    parts: tuple[int, ...] = ()  # booked along with it when it is picked


@dataclass(frozen=True)
class Need:
    """A resource to pick for each piece of an event. Leaving it empty costs what rules say."""

    candidates: tuple[int, ...]
    workload: Fraction = Fraction(1)  # per period


@dataclass(frozen=True)
class Event:
    """Lessons that no rule tells apart. Each is a piece."""

    name: str
    lengths: tuple[int, ...]
    resources: tuple[int, ...] = ()  # one that is listed twice is booked twice
    needs: tuple[Need, ...] = ()
    starts: frozenset[int] | None = None  # a limit that no search may break; None allows all
    free_cut: bool = False  # any lengths with the same sum will do
    crosses_days: bool = False
    timed: bool = False  # it has a time whatever that costs
    workloads: tuple[Fraction, ...] = ()  # per period, for each of `resources`; empty means 1


class Piece(NamedTuple):
    event: int
    length: int
    start: int = NONE
    picks: tuple[int, ...] = ()  # a resource or NONE for each need


class Track(NamedTuple):
    """The pieces that book `resource` and belong to `events`. None sets no condition."""

    resource: int | None = None
    events: frozenset[int] | None = None


class Term(NamedTuple):
    """A primitive with its price, and the admin's rule that it came from."""

    primitive: "Primitive"
    level: int = HARD
    weight: float = 1
    shape: Shape = Shape.LINEAR
    origin: int | None = None


@dataclass(frozen=True)
class Problem:
    day_lengths: tuple[int, ...]  # slots are numbered through the days, from 0
    resources: tuple[Resource, ...]
    events: tuple[Event, ...]
    terms: tuple[Term, ...]
    balance_loads: bool = False  # phase 1 prefers even loads; this has no cost
    exhaustive: bool = True  # False where the candidates are only a sample

    @cached_property
    def days(self) -> tuple[Slots, ...]:
        ends = accumulate(self.day_lengths)
        return tuple(
            tuple(range(end - length, end))
            for end, length in zip(ends, self.day_lengths, strict=True)
        )

    @cached_property
    def day_of(self) -> tuple[int, ...]:
        return tuple(day for day, slots in enumerate(self.days) for _ in slots)

    @cached_property
    def period_of(self) -> tuple[int, ...]:
        return tuple(period for length in self.day_lengths for period in range(length))

    @property
    def slot_count(self) -> int:
        return len(self.day_of)

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """The levels of wishes, most important first."""
        return tuple(sorted({term.level for term in self.terms} - {HARD}))

    def booked_by(self, pick: int) -> tuple[int, ...]:
        return () if pick == NONE else (pick, *self.resources[pick].parts)

    def starts_for(self, event: Event, length: int) -> list[int]:
        return [start for start in range(self.slot_count) if self.fits(event, length, start)]

    def fits(self, event: Event, length: int, start: int) -> bool:
        """Whether a piece can start there, before any rule is considered."""
        return (
            0 <= start <= self.slot_count - length
            and (event.starts is None or start in event.starts)
            and (event.crosses_days or self.day_of[start] == self.day_of[start + length - 1])
        )
