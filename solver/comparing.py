"""What differs between two timetables, and for whom.

Lessons of one course and one length are interchangeable: exchanging them changes nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from itertools import starmap
from typing import NamedTuple

from solver.carrying import LISTS, Carrier
from solver.model.pupils import Pupils
from solver.model.school import Course, Kind, School, Weeks
from solver.model.timetable import Lesson, Timetable


class How(StrEnum):
    MOVED = "moved"
    RESTAFFED = "restaffed"  # at the same time, with another teacher or room
    ADDED = "added"
    REMOVED = "removed"


class Party(NamedTuple):
    """A class, a teacher, a room or a piece of equipment."""

    kind: Kind
    name: str


class Change(NamedTuple):
    how: How
    course: Course
    before: int | None  # indices in the lessons of the two timetables
    after: int | None
    parties: tuple[Party, ...]  # whose own week is different for it


class LunchChange(NamedTuple):
    school_class: str
    day: int
    before: tuple[int, ...]  # periods
    after: tuple[int, ...]


@dataclass(frozen=True)
class Comparison:
    changes: tuple[Change, ...]
    lunches: tuple[LunchChange, ...]
    unchanged: int

    def count(self, how: How) -> int:
        return sum(change.how is how for change in self.changes)

    @property
    def moved(self) -> int:
        return self.count(How.MOVED)

    def parties(self) -> Counter[Party]:
        """How many changes each one meets."""
        counts = Counter(party for change in self.changes for party in change.parties)
        return counts + Counter(Party(Kind.PUPILS, lunch.school_class) for lunch in self.lunches)


class _Entry(NamedTuple):
    place: int  # in its timetable
    course: Course
    parties: frozenset[Party]
    time: tuple[object, object]


def compare(
    school: School, before: Timetable, after: Timetable, carrier: Carrier | None = None
) -> Comparison:
    """Give a carrier where `before` was made for an earlier state of the school."""
    same = Carrier(school, school)
    carrier = carrier or same
    olds, news = _entries(carrier, before), _entries(same, after)
    changes, unchanged = [], 0
    for key in dict.fromkeys([*news, *olds]):
        for old, new in _pairs(olds.get(key, []), news.get(key, [])):
            if change := _change(old, new):
                changes.append(change)
            else:
                unchanged += 1
    lunches = carrier.timetable(Timetable((), before.lunches))
    return Comparison(tuple(changes), tuple(_lunches(lunches, after)), unchanged)


def _entries(carrier: Carrier, timetable: Timetable) -> dict[tuple[str, int], list[_Entry]]:
    """By course and length. A weekly lesson counts once, however many weeks the cycle has."""
    courses, pupils = {c.key: c for c in carrier.was.courses}, Pupils(carrier.was)
    party = cache(lambda kind, name: Party(kind, carrier.name(name, *LISTS[kind])))
    in_a, entries = Counter[object](), defaultdict(list)
    for index, old in sorted(enumerate(timetable.lessons), key=lambda item: item[1].day or 0):
        course = courses.get(old.course) or Course(old.course, old.course)
        if carrier.was.week.cycle > 1 and course.weeks is Weeks.EVERY:
            week, day = divmod(old.day or 0, len(carrier.was.week.days))
            twin = old.course, old.length, day, old.period, old.teachers, old.rooms, old.roles
            if in_a[twin] and (week or old.day is None):
                in_a[twin] -= 1
                continue
            in_a[twin] += not week
        for lesson in carrier.lesson(old)[:1]:
            parties = frozenset(starmap(party, _booked(course, old, pupils)))
            # A day that is gone is a time like no other, and not the same as having none.
            time = (lesson.day, old.period) if old.day is not None else ("none", "none")
            entries[lesson.course, lesson.length].append(_Entry(index, course, parties, time))
    return entries


def _booked(course: Course, lesson: Lesson, pupils: Pupils) -> Iterator[tuple[Kind, str]]:
    yield from ((Kind.PUPILS, name) for name in pupils.classes_of(*course.groups))
    yield from ((Kind.TEACHER, name) for name in lesson.teachers)
    yield from ((Kind.ROOM, name) for name in lesson.rooms)
    for role in course.roles:
        if role.name and role.kind is Kind.PUPILS:
            yield from ((Kind.PUPILS, name) for name in pupils.classes_of(role.name))
        elif name := role.name or dict(lesson.roles).get(role.role):
            yield role.kind, name


def _pairs(olds: list[_Entry], news: list[_Entry]) -> Iterator[tuple[_Entry | None, _Entry | None]]:
    """The most alike first, so that as few as possible count as changed."""
    likenesses: list[Callable[[_Entry], Hashable]] = [
        lambda entry: (entry.time, entry.parties),
        lambda entry: entry.time,
        lambda entry: (entry.time[0], entry.parties),
        lambda entry: entry.parties,
        lambda entry: entry.time[0],
        lambda _: 0,
    ]
    for likeness in likenesses:
        if not (olds and news):
            break
        waiting = defaultdict(list)
        for old in olds:
            waiting[likeness(old)].append(old)
        unmatched = []
        for new in news:
            if alike := waiting[likeness(new)]:
                yield alike.pop(0), new
            else:
                unmatched.append(new)
        olds, news = [old for alike in waiting.values() for old in alike], unmatched
    yield from ((old, None) for old in olds)
    yield from ((None, new) for new in news)


def _change(old: _Entry | None, new: _Entry | None) -> Change | None:
    if old is None or new is None:
        (only,) = filter(None, (old, new))
        before, after = (only.place, None) if old else (None, only.place)
        how = How.REMOVED if old else How.ADDED
        return Change(how, only.course, before, after, tuple(sorted(only.parties)))
    if old.time == new.time and old.parties == new.parties:
        return None
    how, parties = How.MOVED, old.parties | new.parties
    if old.time == new.time:
        # People notice any change to their lesson. A room that keeps it does not.
        how = How.RESTAFFED
        parties -= {p for p in old.parties & new.parties if p.kind in (Kind.ROOM, Kind.EQUIPMENT)}
    return Change(how, new.course, old.place, new.place, tuple(sorted(parties)))


def _lunches(before: Timetable, after: Timetable) -> Iterator[LunchChange]:
    periods: dict[tuple[str, int], tuple[set[int], set[int]]] = defaultdict(lambda: (set(), set()))
    for side, timetable in enumerate((before, after)):
        for lunch in timetable.lunches:
            periods[lunch.school_class, lunch.day][side].add(lunch.period)
    for (name, day), (old, new) in periods.items():
        if old != new:
            yield LunchChange(name, day, tuple(sorted(old)), tuple(sorted(new)))
