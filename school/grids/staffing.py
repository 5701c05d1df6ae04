"""Who teaches what in a timetable, and each teacher's load."""

from collections import defaultdict
from typing import NamedTuple

from django.utils.translation import gettext as _

from school.grids.faces import Faces
from school.grids.tiles import Owner, Tiling, View
from solver.model.school import Teacher
from solver.model.timetable import tidy
from solver.sorting import name_key


class Duty(NamedTuple):
    subject: str
    colour: int | None
    pupils: list[tuple[str, float]]  # with their periods a week


class Load(NamedTuple):
    teacher: Teacher
    number: int  # of their grid
    periods: float  # a week; with A/B weeks, the mean of the two
    duties: list[Duty]

    @property
    def warning(self) -> str:
        if self.periods < self.teacher.min_lessons:
            return _("Too few")
        most = self.teacher.max_lessons
        return _("Too many") if most is not None and self.periods > most else ""


def loads(tiling: Tiling) -> list[Load]:
    """Lessons that have a teacher but no time count too."""
    colours, cycle, found = Faces(tiling).colours, tiling.school.week.cycle, []
    for number in tiling.names[View.TEACHER].values():
        teacher = tiling.school.teachers[number - 1]
        periods: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for tile in tiling.tiles_of(Owner(View.TEACHER, teacher.name)):
            if tile.course:
                share = tile.length * len(tile.lessons) / cycle
                periods[tile.course.subject][", ".join(tile.pupils)] += share
        duties = [
            Duty(
                subject,
                colours.get(subject),
                [(n, tidy(taught[n])) for n in sorted(taught, key=name_key)],
            )
            for subject, taught in periods.items()
        ]
        total = tidy(sum(sum(taught.values()) for taught in periods.values()))
        found.append(
            Load(teacher, number, total, sorted(duties, key=lambda duty: duty.colour or 0))
        )
    return found
