"""A comparison in words: a line for each lesson or lunch that changed."""

from collections.abc import Iterator
from typing import NamedTuple

from school.grids.periods import at_periods
from solver.catalogue.sentences import Wording, course_name
from solver.comparing import Change, Comparison, How, Party
from solver.language import _, pgettext
from solver.model.school import Course, Kind, School, Weeks
from solver.model.timetable import Lesson, Timetable


class Place(NamedTuple):
    when: str
    who_and_where: str = ""


class Line(NamedTuple):
    label: str
    what: str
    before: Place | None
    after: Place | None
    parties: tuple[Party, ...]


class Side:
    """A timetable, spoken of in the names that its own school has."""

    def __init__(self, school: School, timetable: Timetable) -> None:
        self.school, self.lessons = school, timetable.lessons
        self.wording = Wording(school)
        self._courses = {course.key: course for course in school.courses}

    def course(self, lesson: Lesson) -> Course:
        return self._courses.get(lesson.course) or Course(lesson.course, lesson.course)

    def place(self, index: int | None) -> Place | None:
        if index is None:
            return None
        lesson = self.lessons[index]
        held = (*lesson.teachers, *(name for _, name in lesson.roles), *lesson.rooms)
        return Place(self._when(lesson), ", ".join(held))

    def _when(self, lesson: Lesson) -> str:
        days = self.school.week.days
        if lesson.day is None or lesson.period is None:
            return _("No time")
        weekly = self.course(lesson).weeks is Weeks.EVERY
        day = days[lesson.day % len(days)].name if weekly else self.wording.day(lesson.day)
        return _at(day, tuple(range(lesson.period, lesson.period + lesson.length)))


def _at(day: str, periods: tuple[int, ...]) -> str:
    return f"{day}, {at_periods(periods)}"


def _label(change: Change, after: Side) -> str:
    if change.after is None:
        return pgettext("a lesson", "Gone")
    if change.how is How.MOVED:
        return pgettext("a lesson", "Moved")
    if change.how is How.ADDED:
        return pgettext("a lesson", "New")
    lesson = after.lessons[change.after]
    if any(party.kind is Kind.ROOM for party in change.parties):
        return _("Other room") if lesson.rooms or lesson.roles else pgettext("grids", "No room")
    return (
        _("Other teacher") if lesson.teachers or lesson.roles else pgettext("grids", "No teacher")
    )


def lines_of(comparison: Comparison, before: Side, after: Side) -> Iterator[Line]:
    def order(change: Change) -> int:
        return list(How).index(change.how)

    for change in sorted(comparison.changes, key=order):
        places = before.place(change.before), after.place(change.after)
        yield Line(_label(change, after), course_name(change.course), *places, change.parties)
    for name, day, *periods in comparison.lunches:
        old, new = (Place(_at(after.wording.day(day), held)) if held else None for held in periods)
        yield Line(
            _("Lunch"), _("{name} lunch").format(name=name), old, new, (Party(Kind.PUPILS, name),)
        )
