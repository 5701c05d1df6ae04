"""Timetables and what is said about them, in the school's own names."""

from dataclasses import dataclass
from enum import StrEnum

from solver.model.explanation import Explanation, Reason


@dataclass(frozen=True)
class Lesson:
    """One lesson. With A/B weeks a weekly lesson appears once in each, under one number."""

    course: str
    number: int  # its place in the course's `lessons`, from 1
    length: int = 1
    day: int | None = None  # in the cycle, from 0; None while it has no time
    period: int | None = None
    teachers: tuple[str, ...] = ()  # fixed and chosen
    rooms: tuple[str, ...] = ()  # fixed and chosen; a suite is followed by the rooms it takes
    roles: tuple[tuple[str, str], ...] = ()  # (role, name) for the roles that the solver filled


@dataclass(frozen=True)
class Lunch:
    school_class: str
    day: int
    period: int
    groups: tuple[str, ...] = ()  # only the pupils who are in all of these; none: the whole class


@dataclass(frozen=True)
class Timetable:
    lessons: tuple[Lesson, ...]
    lunches: tuple[Lunch, ...] = ()
    name: str = ""


@dataclass(frozen=True)
class Violation:
    rule: int | None  # index in the school's rules; None for a built-in one
    must: bool
    cost: float
    text: str
    lessons: tuple[int, ...] = ()  # indices in the timetable's lessons
    sentence: str = ""  # the two parts of `text`: the rule,
    where: str = ""  # and for whom and when it is broken


@dataclass(frozen=True)
class Goal:
    """The wishes of one priority."""

    priority: int
    name: str
    cost: float
    bound: float | None = None  # no timetable that is as good on earlier goals costs less


@dataclass(frozen=True)
class Report:
    hard: float
    goals: tuple[Goal, ...]
    violations: tuple[Violation, ...]

    @property
    def soft(self) -> float:
        return tidy(sum(goal.cost for goal in self.goals))

    @property
    def valid(self) -> bool:
        return self.hard == 0


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    TIMEOUT = "timeout"


class Phase(StrEnum):
    COUNTING = "counting"
    ALLOCATING = "allocating"
    PLACING = "placing"
    IMPROVING = "improving"
    EXPLAINING = "explaining"
    DONE = "done"


@dataclass(frozen=True)
class Result:
    """The state of a search: while it runs, and at its end."""

    status: Status
    phase: Phase
    seconds: float
    timetable: Timetable | None = None  # the best so far; it breaks musts unless `hard` is 0
    hard: float | None = None
    goals: tuple[Goal, ...] = ()
    first_seconds: float | None = None  # until the first timetable that broke no must
    reasons: tuple[str, ...] = ()  # all that the next two say, as sentences
    explanation: Explanation | None = None  # of an impossible school
    struggles: tuple[Reason, ...] = ()  # of a search that ran out of time

    @property
    def soft(self) -> float | None:
        return None if self.timetable is None else tidy(sum(goal.cost for goal in self.goals))

    @property
    def bound(self) -> float | None:
        """The goals' bounds added up, as far as the first goal that is not yet proved."""
        if self.hard != 0:
            return None
        total = 0.0
        for goal in self.goals:
            total += goal.bound or 0
            if (goal.bound or 0) < goal.cost:
                break
        return tidy(total)


def tidy(cost: float) -> float:
    """Drop the noise of adding fractional weights, and show whole costs as integers."""
    cost = round(cost, 6)
    return int(cost) if cost == int(cost) else cost
