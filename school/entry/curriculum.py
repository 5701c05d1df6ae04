"""The curriculum as a grid of subjects and classes. A cell is the plain course of that pair."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext, pgettext

from school import models
from school.bridge import Contents
from school.colours import subject_colours
from school.entry.changes import Change
from school.entry.conflicts import Raw, same
from school.entry.course_forms import check_fit, give_keys, new_course
from school.entry.fields import GONE, by_name, cut_text, read_cut, token
from school.entry.saving import EntryForm
from school.log.rows import record_of
from solver.model.pupils import Pupils
from solver.model.school import Weeks

Pair = tuple[str, str]  # a subject and a class
CELL = re.compile(r"cell-([0-9]+)-([0-9]+)")  # with their ids


def weekly_periods(course: models.Course) -> float:
    """On average, so a lesson in every second week is a half."""
    return course.active * sum(course.lessons) / (1 if course.weeks == Weeks.EVERY else 2)


def plain_courses(contents: Contents) -> dict[Pair, models.Course]:
    """For each pair, its first course that the whole class has every week."""
    classes, courses = {row.name for row in contents.classes}, {}
    for course in reversed(contents.courses):
        whole_class = len(course.groups) == 1 and course.groups[0] in classes
        if whole_class and course.active and course.weeks == Weeks.EVERY and not course.start:
            courses[course.subject, course.groups[0]] = course
    return courses


def _with(rows: Sequence[Any], every: Sequence[Any], ids: set[str]) -> list[Any]:
    missing = ids - {str(row.pk) for row in rows}
    return [*rows, *(row for row in every if str(row.pk) in missing)]


@dataclass
class Cell:
    name: str
    subject: models.Subject
    school_class: models.SchoolClass
    course: models.Course | None
    others: int  # the pair's courses that the cell cannot show
    value: str | None  # None where there is nothing to edit
    shown: str = ""  # the value in words, where that differs
    error: str = ""


class GridForm(EntryForm):
    """Saves only the cells that were changed on the page, so two people can share the work."""

    independent = True

    def __init__(
        self, contents: Contents, data: Any, subjects: Sequence[Any], classes: Sequence[Any]
    ) -> None:
        super().__init__(contents, data)
        if data:
            # Rows that others have added may have pushed some of the page's own onto another.
            sent = [found for name in data if (found := CELL.fullmatch(name))]
            subjects = _with(subjects, contents.subjects, {found[1] for found in sent})
            classes = _with(classes, contents.classes, {found[2] for found in sent})
        self.classes, self.pupils = classes, Pupils(contents.school("classes", "groups"))
        plain, others = plain_courses(contents), self._count_courses()
        colours = subject_colours(contents.subjects)
        self.rows = []
        for subject in subjects:
            cells = []
            for school_class in classes:
                pair = subject.name, school_class.name
                course, name = plain.get(pair), f"cell-{subject.pk}-{school_class.pk}"
                more = others[pair] - bool(course)
                cells.append(Cell(name, subject, school_class, course, more, self.value_of(course)))
            self.rows.append((subject, colours[subject.name], cells))
        self.cells = {cell.name: cell for _subject, _swatch, cells in self.rows for cell in cells}
        self.values: dict[str, Raw] = {
            name: cell.value for name, cell in self.cells.items() if cell.value is not None
        }
        self.lost: list[str] = []  # what was typed into cells that are no longer there
        self.differences()
        for name in self.values.keys() & self.data.keys():
            self.cells[name].value = self.data[name]

    def stored(self) -> dict[str, Raw]:
        return self.values

    def typed(self, name: str) -> Raw | None:
        return self.data.get(name)

    def label_of(self, name: str) -> str:
        return f"{self.cells[name].subject.name}, {self.cells[name].school_class.name}"

    def words(self, name: str, value: Raw) -> str:
        return str(value)

    def catch_up(self, was: dict[str, Raw]) -> None:
        for name in sorted(was.keys() - self.values.keys()):
            typed = self.typed(name)
            if CELL.fullmatch(name) and typed is not None and not same(typed, was[name]):
                self.lost.append(name)

    def has_conflict(self) -> bool:
        return super().has_conflict() or bool(self.lost)

    def lost_values(self) -> list[str]:
        return [self.words(name, self.data[name]) for name in self.lost]

    def snapshot(self) -> dict[str, Any]:
        courses = {name: cell.course.pk for name, cell in self.cells.items() if cell.course}
        return super().snapshot() | {"of": [], "courses": courses}

    def records(self) -> list[str]:
        """Those of the cells in dispute."""
        shown, records = self.sent_snapshot().get("courses"), []
        for name in [*self.lost, *(difference.name for difference in self.differences())]:
            _cell, subject, school_class = name.split("-")
            if (cell := self.cells.get(name)) is None:
                records += [record_of("subjects", subject), record_of("classes", school_class)]
            elif cell.course:
                records.append(record_of("courses", cell.course.pk))
            if isinstance(shown, dict) and isinstance(shown.get(name), int):
                records.append(record_of("courses", shown[name]))
        return records

    def log_message(self) -> tuple[str, dict[str, Any]]:
        return gettext_noop("Changed the curriculum"), {}

    def value_of(self, course: models.Course | None) -> str | None:
        raise NotImplementedError

    def read(self, text: str) -> Any:
        raise NotImplementedError

    def _count_courses(self) -> dict[Pair, int]:
        counts: dict[Pair, int] = defaultdict(int)
        for course in self.contents.courses:
            for name in self.pupils.classes_of(*course.groups):
                counts[course.subject, name] += 1
        return counts

    def clean(self) -> None:
        self.edits: dict[Pair, Any] = {}
        for cell in self.cells.values():
            if cell.value != self.values.get(cell.name):
                try:
                    self.edits[cell.subject.name, cell.school_class.name] = self.read(
                        cell.value or ""
                    )
                except ValidationError as error:
                    cell.error = error.messages[0]
        if wrong := sum(bool(cell.error) for cell in self.cells.values()):
            raise ValidationError(
                ngettext(
                    "Nothing is saved yet: see the {count} cell that is marked.",
                    "Nothing is saved yet: see the {count} cells that are marked.",
                    wrong,
                ).format(count=wrong)
            )


class LessonsForm(GridForm):
    def value_of(self, course: models.Course | None) -> str:
        return cut_text(course.lessons) if course else ""

    def read(self, text: str) -> list[int]:
        lessons = read_cut(text)
        check_fit(lessons, self.contents.year)
        return lessons

    def apply(self, change: Change) -> None:
        plain = plain_courses(change.contents)
        for (subject, name), lessons in self.edits.items():
            if lessons and (subject, name) not in plain:
                course = new_course(
                    self.contents.year, subject=subject, groups=[name], lessons=lessons
                )
                change.contents.courses.append(course)
        give_keys(change.contents)
        edited = [(plain[pair], lessons) for pair, lessons in self.edits.items() if pair in plain]
        change.set_lessons([(course, lessons) for course, lessons in edited if lessons])
        cleared = [course for course, lessons in edited if not lessons]
        for course in cleared:
            if course.teachers or course.rooms or course.tags or course.roles:
                change.note(
                    _("Courses that are deleted with their teachers, rooms and tags"), course
                )
        change.remove("courses", cleared)

    def class_totals(self) -> list[tuple[float, float]]:
        """For each class, the periods of its busiest pupils: in all, and outside these cells."""
        shown = {cell.course.pk for cell in self.cells.values() if cell.course}
        outside = [0.0] * len(self.pupils.atoms)
        inside: dict[str, float] = defaultdict(float)
        for course in self.contents.courses:
            if course.pk in shown:
                inside[course.groups[0]] += weekly_periods(course)
            else:
                periods = weekly_periods(course)
                for atom in self.pupils.atoms_of(*course.groups):
                    outside[atom] += periods
        rests = [max(outside[a] for a in self.pupils.atoms_of(c.name)) for c in self.classes]
        return [(inside[c.name] + rest, rest) for c, rest in zip(self.classes, rests, strict=True)]

    def lines(self) -> list[tuple[Any, ...]]:
        """The rows, each with its subject's periods: in all, and outside these cells."""
        totals: dict[str, float] = defaultdict(float)
        for course in self.contents.courses:
            totals[course.subject] += weekly_periods(course)
        lines = []
        for subject, swatch, cells in self.rows:
            inside = sum(weekly_periods(cell.course) for cell in cells if cell.course)
            total = totals[subject.name]
            lines.append((subject, swatch, cells, total, total - inside))
        return lines


class TeachersForm(GridForm):
    def __init__(self, contents: Contents, *args: Any) -> None:
        self.teachers = {token(teacher): teacher for teacher in by_name(contents.teachers)}
        self.tokens = {teacher.name: key for key, teacher in self.teachers.items()}
        super().__init__(contents, *args)
        for cell in self.cells.values():
            if cell.value in self.teachers:
                cell.shown = self.teachers[cell.value].name

    def value_of(self, course: models.Course | None) -> str | None:
        if not course or len(course.teachers) + course.choose_teacher != 1:
            return None
        return "" if course.choose_teacher else self.tokens[course.teachers[0]]

    def words(self, name: str, value: Raw) -> str:
        if teacher := self.teachers.get(str(value)):
            return str(teacher.name)
        return _("(deleted)") if value else pgettext("teacher", "Any")

    def read(self, text: str) -> list[str]:
        if text and text not in self.teachers:
            raise ValidationError(GONE)
        return [self.teachers[text].name] if text else []

    def apply(self, change: Change) -> None:
        plain = plain_courses(change.contents)
        for pair in self.edits.keys() & plain.keys():
            plain[pair].teachers = self.edits[pair]
            plain[pair].choose_teacher = not self.edits[pair]

    def options(self) -> str:
        """For the page's script, which fills a cell's list when it is opened."""
        return json.dumps([[key, t.name, t.subjects] for key, t in self.teachers.items()])
