"""A timetable of a school as it was, in the names and the week of the school as it is."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from solver.building import Builder
from solver.language import _
from solver.model.problem import NONE
from solver.model.school import Course, Kind, School, Week, Weeks
from solver.model.timetable import Lesson, Lunch, Timetable
from solver.translation import Reading, to_timetable

# By the name of a list of `School`: old name to new name, or to "" for something deleted.
Renamed = Mapping[str, Mapping[str, str]]
LISTS = {
    Kind.TEACHER: ("teachers",),
    Kind.PUPILS: ("classes", "groups"),
    Kind.ROOM: ("rooms",),
    Kind.EQUIPMENT: ("equipment",),
}


class Carrier:
    """What is gone keeps its old name, so that it can still be spoken of."""

    def __init__(self, was: School, now: School, renamed: Renamed | None = None) -> None:
        self.was, self.now = was, now
        pairs = (pair for names in (renamed or {}).values() for pair in names.items())
        self._renamed = renamed if renamed and any(old != new for old, new in pairs) else {}
        self._days = _follow_days(was.week, now.week)
        self._old_courses = {course.key: course for course in was.courses}
        self._courses = self._follow_courses()

    def name(self, old: str, *lists: str) -> str:
        for table in lists:
            if (new := self._renamed.get(table, {}).get(old)) is not None:
                return new or _deleted(old)
        return old

    def _what(self, course: Course) -> tuple[str, frozenset[str]]:
        pupils = (self.name(name, *LISTS[Kind.PUPILS]) for name in course.groups)
        return self.name(course.subject, "subjects"), frozenset(pupils)

    def _follow_courses(self) -> dict[str, Course]:
        """By key with subject and pupils, then by subject and pupils, and last by key alone."""
        free, found = {course.key: course for course in self.now.courses}, {}
        if not self._renamed and self.was.courses == self.now.courses:
            return free
        alike = defaultdict(list)
        for course in self.now.courses:
            alike[course.subject, frozenset(course.groups)].append(course.key)
        for step in ("both", "what", "key"):
            for old in self.was.courses:
                if old.key not in found:
                    keys = alike[self._what(old)] if step != "key" else [old.key]
                    keys = [k for k in keys if k in free and (step != "both" or k == old.key)]
                    if keys:
                        key = min(keys, key=lambda k: free[k].teachers != old.teachers)  # noqa: B023
                        found[old.key] = free.pop(key)
        return found

    def _days_for(self, day: int | None, weekly: bool) -> list[int | None]:
        """The days of today's cycle that a day of the old one stands for."""
        if day is None:
            return [None]
        week, day = divmod(day, len(self.was.week.days))
        cycle, size = self.now.week.cycle, len(self.now.week.days)
        weeks = [week % cycle]
        if weekly and cycle != self.was.week.cycle:
            weeks = [] if week else list(range(cycle))
        return [self._days[day] + n * size if day in self._days else None for n in weeks]

    def lesson(self, lesson: Lesson) -> list[Lesson]:
        """Usually one. A weekly lesson doubles or halves when A/B weeks come or go."""
        old, course = self._old_courses.get(lesson.course), self._courses.get(lesson.course)
        weekly = all(one is None or one.weeks is Weeks.EVERY for one in (old, course))
        days = self._days_for(lesson.day, weekly)
        stays = days == [lesson.day] and (lesson.day is not None or lesson.period is None)
        if stays and not self._renamed and course and course.key == lesson.course:
            return [lesson]
        kinds = {role.role: role.kind for role in old.roles} if old else {}
        renamed = replace(
            lesson,
            course=course.key if course else _deleted(lesson.course),
            teachers=tuple(self.name(name, "teachers") for name in lesson.teachers),
            rooms=tuple(self.name(name, "rooms") for name in lesson.rooms),
            roles=tuple(
                (role, self.name(name, *LISTS[kinds[role]]) if role in kinds else name)
                for role, name in lesson.roles
            ),
        )
        return [
            replace(renamed, day=day, period=None if day is None else lesson.period) for day in days
        ]

    def timetable(self, timetable: Timetable) -> Timetable:
        lessons = (new for lesson in timetable.lessons for new in self.lesson(lesson))
        lunches = (
            Lunch(
                self.name(lunch.school_class, "classes"),
                day,
                lunch.period,
                tuple(self.name(group, "groups") for group in lunch.groups),
            )
            for lunch in timetable.lunches
            for day in self._days_for(lunch.day, weekly=True)
            if day is not None
        )
        return Timetable(tuple(lessons), tuple(lunches), timetable.name)


def _deleted(name: str) -> str:
    return _("{name} (deleted)").format(name=name)


def _follow_days(was: Week, now: Week) -> dict[int, int]:
    """Days are known by name. Of the others, one that stands where a new one does was renamed."""
    free, found = dict(enumerate(day.name for day in now.days)), {}
    for old, day in enumerate(was.days):
        for new in [n for n, name in free.items() if name == day.name][:1]:
            found[old] = new
            del free[new]
    for old in range(len(was.days)):
        if old not in found and (new := found.get(old - 1, -1) + 1) in free:
            found[old] = new
            del free[new]
    return found


def fitted(build: Builder, timetable: Timetable) -> Timetable:
    """Just the lessons that the school asks for, each where it was if that place still exists."""
    problem = build.problem
    pieces = [
        piece
        if piece.start == NONE
        or problem.fits(problem.events[piece.event], piece.length, piece.start)
        else piece._replace(start=NONE)
        for piece in Reading(build).read(timetable).pieces
    ]
    return to_timetable(build, pieces)
