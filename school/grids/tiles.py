"""A timetable as tiles, and whose tiles they are. Nothing here knows of pages or rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from solver.model.pupils import Pupils
from solver.model.school import Course, Kind, School, Week
from solver.model.timetable import Lesson, Lunch, Timetable
from solver.sorting import name_key

LONGEST_LONE_DAY = 20  # a week with no days is one long day; beyond this it is folded
FOLD = 10


class View(StrEnum):
    CLASS = "class"
    GROUP = "group"
    TEACHER = "teacher"
    ROOM = "room"
    EQUIPMENT = "equipment"


class Owner(NamedTuple):
    """Whoever or whatever has a grid."""

    view: View
    name: str


class Stretch(NamedTuple):
    """A day, or a part of a folded one."""

    label: str
    day: int
    periods: range


@dataclass(frozen=True)
class Tile:
    course: Course | None = field(compare=False)  # None for lunch
    key: str
    pupils: tuple[str, ...] = ()
    teachers: tuple[str, ...] = ()
    rooms: tuple[str, ...] = ()
    equipment: tuple[str, ...] = ()
    atoms: frozenset[int] = frozenset()
    stretch: int | None = None  # None for a lesson with no time
    start: int = 0  # within the stretch
    length: int = 1
    week: str = ""  # "A" or "B", unless it is in every week
    continued: bool = False  # it began in the stretch before
    lessons: tuple[int, ...] = field(default=(), compare=False)  # indices in the timetable

    @property
    def end(self) -> int:
        return self.start + self.length


def stretches_of(week: Week) -> list[Stretch]:
    if len(week.days) == 1 and week.longest_day > LONGEST_LONE_DAY:
        periods = range(week.longest_day)
        parts = (periods[first : first + FOLD] for first in periods[::FOLD])
        label = _("Periods {first}–{last}")
        return [Stretch(label.format(first=p[0] + 1, last=p[-1] + 1), 0, p) for p in parts]
    return [Stretch(day.name, n, range(day.periods)) for n, day in enumerate(week.days)]


def in_order(items: Sequence[Any]) -> dict[str, int]:
    """Names as people look for them, each with its place in the school's list, from 1. Addresses
    use the place, since the order depends on the language. Grades put "Prima" before "Kvarta"."""
    graded = all(getattr(item, "grade", None) is not None for item in items)
    places = {item.name: place for place, item in enumerate(items, 1)}
    ordered = sorted(items, key=lambda item: (graded and item.grade, name_key(item.name)))
    return {item.name: places[item.name] for item in ordered}


class Tiling:
    def __init__(self, school: School, timetable: Timetable) -> None:
        self.school = school
        self.pupils = Pupils(school)
        self.stretches = stretches_of(school.week)
        self.names: dict[View, dict[str, int]] = {
            View.CLASS: in_order(school.classes),
            View.GROUP: in_order(school.groups),
            View.TEACHER: in_order(school.teachers),
            View.ROOM: in_order(school.rooms),
            View.EQUIPMENT: in_order(school.equipment),
        }
        self._atoms: dict[str, tuple[int, ...]] = {
            atom.name: (n,) for n, atom in enumerate(self.pupils.atoms)
        }
        for name in (*self.names[View.CLASS], *self.names[View.GROUP]):
            self._atoms[name] = self.pupils.atoms_of(name)
        # Every period of the cycle in order, as its week, its stretch and its place in that.
        self._slots: list[tuple[int, int, int]] = []
        self._slot_at: dict[tuple[int | None, int | None], int] = {}
        for week in range(school.week.cycle):
            for number, stretch in enumerate(self.stretches):
                for place, period in enumerate(stretch.periods):
                    day = week * len(school.week.days) + stretch.day
                    self._slot_at[day, period] = len(self._slots)
                    self._slots.append((week, number, place))
        self.tiles = _join_weeks(
            [*self._lesson_tiles(timetable.lessons), *self._lunch_tiles(timetable.lunches)]
        )
        self._tiles_of: dict[Owner, list[Tile]] = defaultdict(list)
        for tile in self.tiles:
            for owner in self.owners_of(tile):
                self._tiles_of[owner].append(tile)

    def owners_of(self, tile: Tile) -> list[Owner]:
        """All but groups, which are many and seldom asked for."""
        classes = dict.fromkeys(self.pupils.atoms[a].school_class for a in sorted(tile.atoms))
        return [
            *(Owner(View.CLASS, name) for name in classes),
            *(Owner(View.TEACHER, name) for name in tile.teachers),
            *(Owner(View.ROOM, name) for name in tile.rooms),
            *(Owner(View.EQUIPMENT, name) for name in tile.equipment),
        ]

    def tiles_of(self, owner: Owner) -> list[Tile]:
        if owner.view is View.GROUP:
            places = {n for atom in self._atoms[owner.name] for n in self._places_of_atom[atom]}
            return [self.tiles[place] for place in sorted(places)]
        return self._tiles_of.get(owner, [])

    @cached_property
    def _places_of_atom(self) -> list[list[int]]:
        places: list[list[int]] = [[] for _atom in self.pupils.atoms]
        for place, tile in enumerate(self.tiles):
            for atom in tile.atoms:
                places[atom].append(place)
        return places

    def _lesson_tiles(self, lessons: Iterable[Lesson]) -> Iterator[Tile]:
        courses = {course.key: course for course in self.school.courses}
        for index, lesson in enumerate(lessons):
            course = courses.get(lesson.course) or Course(lesson.course, lesson.course)
            held = {
                Kind.PUPILS: dict.fromkeys(course.groups),
                Kind.TEACHER: dict.fromkeys(lesson.teachers),
                Kind.ROOM: dict.fromkeys(lesson.rooms),
                Kind.EQUIPMENT: {},
            }
            for role in course.roles:
                if name := role.name or dict(lesson.roles).get(role.role):
                    held[role.kind][name] = None
            tile = Tile(
                course,
                course.key,
                tuple(held[Kind.PUPILS]),
                tuple(held[Kind.TEACHER]),
                tuple(held[Kind.ROOM]),
                tuple(held[Kind.EQUIPMENT]),
                frozenset(a for name in held[Kind.PUPILS] for a in self._atoms.get(name, ())),
                length=lesson.length,
                lessons=(index,),
            )
            yield from self._place(tile, lesson.day, lesson.period)

    def _lunch_tiles(self, lunches: Iterable[Lunch]) -> Iterator[Tile]:
        sittings: dict[tuple[str, int, int], set[int]] = defaultdict(set)
        for lunch in lunches:
            sittings[lunch.school_class, lunch.day, lunch.period].update(
                atom
                for atom in self._atoms.get(lunch.school_class, ())
                if set(lunch.groups) <= set(self.pupils.atoms[atom].groups)
            )
        for (name, day, period), atoms in sittings.items():
            if atoms and (day, period) in self._slot_at:
                tile = Tile(None, "", self._fewest_names(name, atoms), atoms=frozenset(atoms))
                yield from self._place(tile, day, period)

    def _fewest_names(self, school_class: str, atoms: set[int]) -> tuple[str, ...]:
        """These pupils of a class as the class itself, or as whole groups where possible."""
        parts = [self.pupils.atoms[atom] for atom in sorted(atoms)]
        groups = [group for part in parts for group in part.groups]
        names, left = [], set(atoms)
        for name in (school_class, *groups, *(part.name for part in parts)):
            if atoms.issuperset(self._atoms[name]) and not left.isdisjoint(self._atoms[name]):
                names.append(name)
                left.difference_update(self._atoms[name])
        return tuple(names)

    def _place(self, tile: Tile, day: int | None, period: int | None) -> Iterator[Tile]:
        """One tile for each stretch that the lesson runs through."""
        first = self._slot_at.get((day, period))
        slots = [] if first is None else self._slots[first : first + tile.length]
        for count, ((week, stretch), run) in enumerate(groupby(slots, lambda slot: slot[:2])):
            places = [slot[2] for slot in run]
            yield replace(
                tile,
                stretch=stretch,
                start=places[0],
                length=len(places),
                week="AB"[week] if self.school.week.cycle > 1 else "",
                continued=count > 0,
            )
        if len(slots) < tile.length:
            yield replace(tile, length=tile.length - len(slots))


def _join_weeks(tiles: list[Tile]) -> list[Tile]:
    """What is the same in week A and week B becomes one tile."""
    in_b: dict[Tile, list[Tile]] = defaultdict(list)
    for tile in tiles:
        if tile.week == "B":
            in_b[replace(tile, week="A")].append(tile)
    joined = []
    for tile in tiles:
        if twins := in_b.get(tile):
            joined.append(replace(tile, week="", lessons=tile.lessons + twins.pop().lessons))
        elif tile.week != "B":
            joined.append(tile)
    return joined + [tile for rest in in_b.values() for tile in rest]
