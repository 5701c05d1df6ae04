"""A new school year as a copy of the last, with the classes moved up a grade.

The curriculum, groups, rules and room belong to a grade's place in the school and stay with it.
The pupils move: they bring their name, their number and usually their home-room teacher.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from school import models
from school.bridge import Contents, create_year, editing, item_of, to_school
from school.entry.changes import Change
from school.entry.references import lists_of, rename, types_naming
from school.log import record
from school.log.writing import Actor
from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Type
from solver.model.school import Kind, School, SchoolClass


class Cohort(NamedTuple):
    """The pupils of a class of the new year."""

    name: str
    grade: int | None
    was: SchoolClass | None  # None for new pupils


def grade_of(school_class: SchoolClass) -> int | None:
    """The grade that was entered, or else the number in the name: "7.B", "Year 7"."""
    if school_class.grade is not None:
        return school_class.grade
    numbers = re.findall(r"\d+", school_class.name)
    return int(numbers[0]) if numbers and len(numbers[0]) <= 2 else None


def suggested_names(classes: Sequence[SchoolClass]) -> tuple[dict[str, str], list[str]]:
    """Each class's next name, which is empty if it leaves, and the names of the new classes."""
    by_grade = defaultdict(list)
    for school_class in classes:
        by_grade[grade_of(school_class)].append(school_class.name)
    names = {name: name for name in by_grade.pop(None, [])}
    if len(by_grade) < 2:  # one grade alone has nowhere to move to
        return {school_class.name: school_class.name for school_class in classes}, []
    intake = []
    for grade, held in by_grade.items():
        assert grade is not None
        above = by_grade.get(grade + 1, [])
        for place, name in enumerate(held):
            raised = re.sub(rf"(?<!\d)(0*){grade}(?!\d)", str(grade + 1), name, count=1)
            padded = re.sub(rf"(?<!\d)0*{grade}(?!\d)", f"{grade + 1:02}", name, count=1)
            if not above:
                names[name] = ""
            elif raised != name:
                names[name] = padded if f"0{grade}" in name else raised
            else:  # "Prima" becomes "Secunda"
                names[name] = above[place] if place < len(above) else f"{above[0]} {place + 1}"
        if grade - 1 not in by_grade:
            intake += held
    return names, intake


@transaction.atomic
def copy_year(
    year: models.SchoolYear,
    name: str,
    names: Mapping[str, str],
    intake: Sequence[str],
    by: Actor = None,
) -> tuple[models.SchoolYear, dict[str, list[str]]]:
    """The new year, and what the admin should look over in it. Timetables are not copied."""
    school = to_school(year)
    new_year = create_year(year.school, school, name)
    with editing(new_year) as contents:
        move = _MoveUp(contents)
        move.run(_cohorts(school, names, intake))
        effects = move.change.effects()
        for row in (*contents.classes, *contents.groups):
            row.pk = None  # stored anew, since the database refuses an exchange of names
    record(
        by, new_year, gettext_noop("Started the year {name} from {old}"), name=name, old=year.name
    )
    return new_year, effects


def _cohorts(school: School, names: Mapping[str, str], intake: Sequence[str]) -> list[Cohort]:
    grades = {item.name: grade_of(item) for item in school.classes}
    known = {grade for grade in grades.values() if grade is not None}
    cohorts = [Cohort(name, grades.get(name, min(known, default=None)), None) for name in intake]
    for item in school.classes:
        if name := names.get(item.name, item.name):
            grade = grades[item.name]
            cohorts.append(
                Cohort(name, grade + 1 if grade is not None and len(known) > 1 else grade, item)
            )
    return cohorts


class _MoveUp:
    def __init__(self, contents: Contents) -> None:
        self.contents, self.change = contents, Change(contents)
        self._grades = {row.name: grade_of(item_of(row)) for row in contents.classes}

    def run(self, cohorts: list[Cohort]) -> None:
        contents = self.contents
        places = self._places(cohorts)
        old_rows = list(contents.classes)
        leaving = [row for row in old_rows if row not in places.values()]
        for number, cohort in enumerate(cohorts):
            if cohort not in places:
                places[cohort] = self._copy(self._model_for(cohort, old_rows), cohort, number)
        for row in leaving:
            self.change.note(_("Classes that no pupils move up into, and that are left out"), row)
        self.change.remove("classes", leaving)
        self._give_teachers(places)
        # By way of names that nobody has, since one class may take another's.
        renamed = [(cohort, row) for cohort, row in places.items() if row.name != cohort.name]
        finals: list[tuple[str, Any, str]] = []
        for cohort, row in renamed:
            for group in self._groups_of(row):
                finals.append(("groups", group, self._group_name(group, row.name, cohort.name)))
            finals.append(("classes", row, cohort.name))
        for number, (table, named, _name) in enumerate(finals):
            rename(contents, table, named, f"\0{number}\0\0")
        for table, named, name in finals:
            rename(contents, table, named, name)
        for cohort, row in places.items():
            row.size = cohort.was.size if cohort.was else row.size
        order = {
            id(row): (cohort.grade is None, cohort.grade or 0) for cohort, row in places.items()
        }
        if len(contents.classes) > len(old_rows) - len(leaving):
            contents.classes.sort(key=lambda row: order[id(row)])

    def _places(self, cohorts: list[Cohort]) -> dict[Cohort, models.SchoolClass]:
        """The class of its grade that has its name, or else any that is left."""
        free, places = list(self.contents.classes), {}
        for by_name in (True, False):
            for cohort in cohorts:
                for row in free if cohort not in places else ():
                    own = cohort.was.name if cohort.was and cohort.grade is None else cohort.name
                    fits = row.name == own if by_name else cohort.grade is not None
                    if fits and self._grades[row.name] == cohort.grade:
                        places[cohort] = row
                        free.remove(row)
                        break
        return places

    def _model_for(self, cohort: Cohort, rows: list[models.SchoolClass]) -> models.SchoolClass:
        own = cohort.was and cohort.was.name
        return min(rows, key=lambda row: (self._grades[row.name] != cohort.grade, row.name != own))

    def _groups_of(self, row: models.SchoolClass) -> list[models.Group]:
        return [group for group in self.contents.groups if group.school_class == row.name]

    def _group_name(self, group: models.Group, old: str, new: str) -> str:
        return group.name.replace(old, new, 1)

    def _copy(self, model: models.SchoolClass, cohort: Cohort, number: int) -> models.SchoolClass:
        """One class more in a grade: it learns what `model` does, under the same rules."""
        contents = self.contents
        heading = _("Added classes: give each a home room, and look over its courses and rules")
        row = _twin(model, name=cohort.name, home_room="", home_room_teacher="")
        self.change.note(heading, row)
        row.name = f"\0{number}\0"
        row.grade = None if model.grade is None else cohort.grade
        names = {model.name: row.name}
        for group in self._groups_of(model):
            names[group.name] = row.name + " " * (model.name not in group.name) + group.name
            if model.name in group.name:
                names[group.name] = self._group_name(group, model.name, row.name)
            contents.groups.append(_twin(group, name=names[group.name], school_class=row.name))
        contents.classes.append(row)
        keys = self._copy_courses(names, cohort.name)
        self._extend_rules(names, keys)
        return row

    def _copy_courses(self, names: dict[str, str], class_name: str) -> dict[str, str]:
        """Those of the class alone. Their teachers are chosen anew, where anybody is qualified."""
        contents, keys = self.contents, {}
        taught = {subject for teacher in contents.teachers for subject in teacher.subjects}
        taken = {course.key for course in contents.courses}
        for course in list(contents.courses):
            if course.groups and names.keys() >= set(course.groups):
                key = f"{class_name} {course.subject}"
                while key in taken:
                    key += "+"
                taken.add(key)
                keys[course.key] = key
                twin = _twin(course, key=key, name="", start=None)
                twin.groups = [names[name] for name in course.groups]
                twin.roles = [
                    [role, kind, names.get(name, name) if kind == Kind.PUPILS else name, load]
                    for role, kind, name, load in course.roles
                ]
                if course.teachers and course.subject in taught:
                    twin.teachers, twin.choose_teacher = [], True
                contents.courses.append(twin)
            elif not names.keys().isdisjoint(course.groups):
                self.change.note(_("Shared courses that the added classes do not yet take"), course)
        return keys

    def _extend_rules(self, names: dict[str, str], keys: dict[str, str]) -> None:
        for rule in list(self.contents.rules):
            lessons = list(lists_of(rule, {Type.LESSONS}))
            own = bool(lessons) and all(
                ref.course in keys for _param, refs in lessons for ref in refs
            )
            if own:
                rule = _twin(rule)
                self.contents.rules.append(rule)
                for param, refs in lessons:
                    rule.values[param.name] = [[keys[ref.course], ref.number] for ref in refs]
            for param, held in lists_of(rule, types_naming("classes")):
                added = [names[name] for name in held if name in names]
                rule.values[param.name] = [*held, *added]

    def _give_teachers(self, places: dict[Cohort, models.SchoolClass]) -> None:
        """A teacher moves up with the class, but not out of the grades that home-room teachers
        teach, and not into a class that has none. Those left over take the classes left over."""
        limits = [
            DEFINITIONS[rule.kind].read(rule.values).grade
            for rule in self.contents.rules
            if rule.kind == "home_room_teaching" and rule.active
        ]
        with_one = {grade_of(c) for c in self.contents.before.classes if c.home_room_teacher}

        def stage(grade: int | None) -> int:
            return sum(grade is not None and grade > limit for limit in limits)

        vacant = []
        for cohort, row in places.items():
            was, had_one = cohort.was, bool(row.home_room_teacher) or row.pk is None
            follows = (
                was and cohort.grade in with_one and stage(grade_of(was)) == stage(cohort.grade)
            )
            row.home_room_teacher = was.home_room_teacher if was and follows else ""
            if had_one and cohort.grade in with_one and not row.home_room_teacher:
                vacant.append((cohort, row))
        busy = {row.home_room_teacher for row in places.values()}
        spare = [c for c in self.contents.before.classes if c.home_room_teacher not in {"", *busy}]
        for cohort, row in vacant:
            alike = [c for c in spare if stage(grade_of(c)) == stage(cohort.grade)]
            if alike:
                spare.remove(alike[-1])
                row.home_room_teacher = alike[-1].home_room_teacher
            else:
                self.change.note(
                    _("Classes that need a home-room teacher"), models.SchoolClass(name=cohort.name)
                )


def _twin(row: Any, **fields: Any) -> Any:
    twin = deepcopy(row)
    twin.pk, twin._state.adding = None, True
    for name, value in fields.items():
        setattr(twin, name, value)
    return twin
