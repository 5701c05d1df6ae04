"""What a change did to the week and to each row, in words, with the old and the new values."""

from collections.abc import Iterable, Sequence
from dataclasses import MISSING, fields
from itertools import zip_longest
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from school.log.writing import in_each_language, words_in
from school.models import LogDetail, LogEntry
from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Param, Type
from solver.catalogue.sentences import MOST_NAMED, Wording, course_name
from solver.model.costs import Shape
from solver.model.school import Course, Period, Rule, School, Weeks

WEEKS = {
    Weeks.EVERY.value: gettext_noop("Every week"),
    Weeks.A.value: gettext_noop("Week A"),
    Weeks.B.value: gettext_noop("Week B"),
    Weeks.EITHER.value: gettext_noop("A or B, as fits best"),
}
SHAPES = {
    Shape.LINEAR.value: gettext_noop("Each breach costs the same"),
    Shape.QUADRATIC.value: gettext_noop("Large breaches cost far more"),
    Shape.STEP.value: gettext_noop("Once, however large the breach"),
}
# By the name of a field, or of a table and its field.
LABELS = {
    "name": gettext_noop("Name"),
    "teachers.name": gettext_noop("Teacher"),
    "short_name": gettext_noop("Short name"),
    "category": gettext_noop("Category"),
    "colour": gettext_noop("Colour"),
    "subjects.rooms": gettext_noop("Taught only in"),
    "specialist_only": gettext_noop("Needs a specialist"),
    "subjects": gettext_noop("Qualified in"),
    "min_lessons": gettext_noop("Least lessons a week"),
    "max_lessons": gettext_noop("Most lessons a week"),
    "tags": gettext_noop("Tags"),
    "grade": gettext_noop("Grade"),
    "size": gettext_noop("Pupils"),
    "home_room": gettext_noop("Home room"),
    "home_room_teacher": gettext_noop("Home-room teacher"),
    "max_afternoons": gettext_noop("Most afternoons a week"),
    "school_class": gettext_noop("Class"),
    "division": gettext_noop("Divided by"),
    "members": gettext_noop("Joins"),
    "capacity": gettext_noop("Seats"),
    "building": gettext_noop("Building"),
    "sets": gettext_noop("Sets of rooms"),
    "subject": gettext_noop("Subject"),
    "groups": gettext_noop("Classes and groups"),
    "lessons": gettext_noop("Lessons a week"),
    "teachers": gettext_noop("Teachers"),
    "choose_teacher": gettext_noop("Chalkline chooses a qualified teacher"),
    "rooms": gettext_noop("Rooms"),
    "choose_room": gettext_noop("Chalkline chooses a room"),
    "weeks": gettext_noop("Weeks"),
    "courses.active": gettext_noop("In the timetable"),
    "roles": gettext_noop("Further roles"),
    "free_cut": gettext_noop("Chalkline may cut the periods into other lessons"),
    "start": gettext_noop("Fixed time"),
    "must": gettext_noop("How strict"),
    "weight": gettext_noop("Weight"),
    "priority": gettext_noop("Priority"),
    "shape": gettext_noop("Cost"),
    "active": gettext_noop("Switched on"),
    "note": gettext_noop("Note"),
}
WEEK = "week"  # the record that the days and the bells belong to


class Edit(NamedTuple):
    table: str
    pk: int
    old: Any  # the solver's item; None if it was added
    new: Any  # None if it was deleted


def record_of(table: str, pk: int | str) -> str:
    return f"{table}-{pk}"


def add_details(entry: LogEntry, before: School, after: School, edits: Sequence[Edit]) -> None:
    described = in_each_language(lambda: _Description(before, after, edits).details())
    LogDetail.objects.bulk_create(
        LogDetail(
            entry=entry,
            record=key,
            action=action,
            name=name,
            changes=changes,
            searched=words_in([name, [values for _label, *values in changes]]),
        )
        for key, action, name, changes in described
    )


def period_words(number: int, period: Period) -> str:
    times = "–".join(filter(None, [period.start, period.end]))
    return " ".join(filter(None, [f"{number + 1}.", times, period.name]))


class _Description:
    def __init__(self, before: School, after: School, edits: Sequence[Edit]) -> None:
        self.old, self.new, self.edits = Wording(before), Wording(after), edits
        self.renamed = {
            edit.old.name: edit.new.name
            for edit in edits
            if edit.old and edit.new and edit.table not in ("courses", "rules")
            if edit.old.name != edit.new.name
        }

    def details(self) -> list[list[Any]]:
        details = []
        if changes := self._school():
            is_renamed = self.old.school.name != self.new.school.name
            details.append([WEEK, "changed", _("School") if is_renamed else _("Week"), changes])
        for table, pk, old, new in self.edits:
            changes = self._row(table, old, new)
            if changes or not (old and new):
                action = "deleted" if not new else "changed" if old else "added"
                name = _name(new, self.new) if new else _name(old, self.old)
                details.append([record_of(table, pk), action, name, changes])
        return details

    def _school(self) -> list[list[str]]:
        old, new = self.old.school, self.new.school
        days = (", ".join(f"{d.name} ({d.periods})" for d in s.week.days) for s in (old, new))
        bells = zip_longest(old.week.periods, new.week.periods, fillvalue=Period())
        changes = [
            ["Name", old.name, new.name],
            [gettext_noop("Days"), *days],
            [
                gettext_noop("Alternate A and B weeks"),
                *(_yes(s.week.cycle > 1) for s in (old, new)),
            ],
            *(
                [gettext_noop("Bell times"), period_words(number, was), period_words(number, now)]
                for number, (was, now) in enumerate(bells)
            ),
        ]
        return [change for change in changes if change[1] != change[2]]

    def _row(self, table: str, old: Any, new: Any) -> list[list[str]]:
        changes = self._rule(old, new) if table == "rules" and old and new else []
        for field in fields(old or new):
            name = field.name
            label = LABELS.get(f"{table}.{name}", LABELS.get(name))
            was, now = (getattr(item, name, field.default) for item in (old, new))
            if not label or (name == "name" and MISSING in (was, now)):
                continue
            # What only follows a renaming is no change of this row's own.
            if (was if name == "name" else self._followed(was)) != now:
                changes.append([
                    label,
                    _words(name, was, self.old) if old else "",
                    _words(name, now, self.new) if new else "",
                ])  # fmt: skip
        return changes

    def _rule(self, old: Rule, new: Rule) -> list[list[str]]:
        differing = [
            param
            for param in DEFINITIONS[new.kind].params
            if self._followed(param.value_in(old.values)) != param.value_in(new.values)
        ]
        if not differing:
            return []
        changes = [[gettext_noop("Rule"), self.old.sentence(old), self.new.sentence(new)]]
        for param in differing:
            was, now = param.value_in(old.values), param.value_in(new.values)
            # A sentence names only the first few of a long list.
            if param.type.is_list and max(len(was), len(now)) > MOST_NAMED:
                common = set(was) & set(now)
                gone = _items(param, [item for item in was if item not in common], self.old)
                come = _items(param, [item for item in now if item not in common], self.new)
                changes.append([gettext_noop("What differs"), gone, come])
        return changes

    def _followed(self, value: Any) -> Any:
        if not self.renamed:
            return value
        if isinstance(value, tuple):
            return tuple(map(self._followed, value))
        return self.renamed.get(value, value) if isinstance(value, str) else value


def _name(item: Any, wording: Wording) -> str:
    if isinstance(item, Rule):
        return wording.sentence(item)
    return course_name(item) if isinstance(item, Course) else str(item.name)


def _yes(value: bool) -> str:
    return _("Yes") if value else _("No")


def _words(field: str, value: Any, wording: Wording) -> str:
    if value is None:
        return ""
    match field:
        case "must":
            return _("Must") if value else _("Wish")
        case "weeks" | "shape":
            return _((WEEKS | SHAPES)[value])
        case "start":
            return wording.times([value])
        case "lessons":
            return "+".join(map(str, value))
        case "sets":
            return "; ".join(map(", ".join, value))
        case "roles":
            return ", ".join(role.name or role.role for role in value)
        case "weight":
            return f"{value:g}"
    if isinstance(value, bool):
        return _yes(value)
    return ", ".join(value) if isinstance(value, tuple) else str(value)


def _items(param: Param, items: Iterable[Any], wording: Wording) -> str:
    match param.type:
        case Type.TIMES:
            return wording.times(items)
        case Type.TIME_SETS:
            return "; ".join(map(wording.times, items))
        case Type.LESSONS:
            return ", ".join(map(wording.lesson, items))
        case Type.DAYS:
            return ", ".join(wording.school.week.days[day].name for day in items)
        case Type.PERIODS:
            return ", ".join(str(period + 1) for period in items)
    return ", ".join(items)
