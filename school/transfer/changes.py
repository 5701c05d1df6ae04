"""What differs between two schools, in the admin's words."""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from hashlib import sha256
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext, npgettext, pgettext, pgettext_lazy

from solver.catalogue import DEFINITIONS
from solver.catalogue.sentences import Wording, course_name
from solver.formats.plain import to_plain
from solver.model.costs import Shape
from solver.model.school import Course, Role, Rule, School, Time, Week, Weeks

TABLES = {
    "subjects": gettext_noop("Subjects"),
    "teachers": gettext_noop("Teachers"),
    "classes": gettext_noop("Classes"),
    "groups": gettext_noop("Groups"),
    "rooms": gettext_noop("Rooms"),
    "equipment": gettext_noop("Equipment"),
    "courses": gettext_noop("Courses"),
    "rules": gettext_noop("Rules"),
}
# The fields in which two rows of one name can differ.
LABELS = {
    "name": pgettext_lazy("a field that changed", "name"),
    "short_name": pgettext_lazy("a field that changed", "short name"),
    "category": pgettext_lazy("a field that changed", "category"),
    "colour": pgettext_lazy("a field that changed", "colour"),
    "rooms": pgettext_lazy("a field that changed", "rooms"),
    "specialist_only": pgettext_lazy("a field that changed", "specialist only"),
    "subjects": pgettext_lazy("a field that changed", "subjects"),
    "min_lessons": pgettext_lazy("a field that changed", "least lessons"),
    "max_lessons": pgettext_lazy("a field that changed", "most lessons"),
    "tags": pgettext_lazy("a field that changed", "tags"),
    "grade": pgettext_lazy("a field that changed", "grade"),
    "size": pgettext_lazy("a field that changed", "pupils"),
    "home_room": pgettext_lazy("a field that changed", "home room"),
    "home_room_teacher": pgettext_lazy("a field that changed", "home-room teacher"),
    "max_afternoons": pgettext_lazy("a field that changed", "most afternoons"),
    "school_class": pgettext_lazy("a field that changed", "class"),
    "division": pgettext_lazy("a field that changed", "division"),
    "members": pgettext_lazy("a field that changed", "members"),
    "capacity": pgettext_lazy("a field that changed", "capacity"),
    "building": pgettext_lazy("a field that changed", "building"),
    "sets": pgettext_lazy("a field that changed", "made of"),
    "subject": pgettext_lazy("a field that changed", "subject"),
    "groups": pgettext_lazy("a field that changed", "classes and groups"),
    "lessons": pgettext_lazy("a field that changed", "lessons"),
    "teachers": pgettext_lazy("a field that changed", "teachers"),
    "choose_teacher": pgettext_lazy("a field that changed", "Chalkline chooses a teacher"),
    "choose_room": pgettext_lazy("a field that changed", "needs a room"),
    "weeks": pgettext_lazy("a field that changed", "weeks"),
    "active": pgettext_lazy("a field that changed", "switched on"),
    "roles": pgettext_lazy("a field that changed", "roles"),
    "free_cut": pgettext_lazy("a field that changed", "Chalkline cuts the lessons"),
    "start": pgettext_lazy("a field that changed", "fixed at"),
    "must": pgettext_lazy("a field that changed", "must"),
    "weight": pgettext_lazy("a field that changed", "weight"),
    "priority": pgettext_lazy("a field that changed", "priority"),
    "shape": pgettext_lazy("a field that changed", "cost shape"),
    "note": pgettext_lazy("a field that changed", "note"),
}
CHOICES: dict[object, str] = {
    Weeks.EVERY: gettext_noop("every week"),
    Weeks.A: gettext_noop("week A"),
    Weeks.B: gettext_noop("week B"),
    Weeks.EITHER: gettext_noop("either week"),
    Shape.LINEAR: gettext_noop("linear"),
    Shape.QUADRATIC: gettext_noop("quadratic"),
    Shape.STEP: gettext_noop("step"),
}


@dataclass
class Changes:
    """Of one table."""

    title: str
    total: int  # afterwards
    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)

    @property
    def any(self) -> bool:
        return bool(self.added or self.changed or self.removed)


def fingerprint(school: School) -> str:
    """A hash, a space and the name. The name is apart, as many files give only their own."""
    plain = json.loads(json.dumps(to_plain(replace(school, name=""))), parse_int=float)
    return f"{sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()} {school.name}"


def compare(old: School | None, new: School) -> list[Changes]:
    """A row for the week, and for each table that holds or held anything."""
    general = Changes(
        _("General") if old else _("Week"), 1, added=[] if old else [week_words(new.week)]
    )
    if old:
        general.changed = _general_changes(old, new)
    old = old or School(new.name, new.week)
    tables = (_compare_table(table, old, new) for table in TABLES)
    return [general, *(changes for changes in tables if changes.total or changes.any)]


def week_words(week: Week) -> str:
    shortest = min(day.periods for day in week.days)
    days, longest = len(week.days), week.longest_day
    if shortest < longest:
        periods = ngettext(
            "{least} to {count} period", "{least} to {count} periods", longest
        ).format(least=shortest, count=longest)
    else:
        periods = npgettext("of a day", "{count} period", "{count} periods", longest).format(
            count=longest
        )
    if week.cycle > 1:
        return ngettext(
            "{count} day of {periods}, in weeks A and B",
            "{count} days of {periods}, in weeks A and B",
            days,
        ).format(count=days, periods=periods)
    return ngettext("{count} day of {periods}", "{count} days of {periods}", days).format(
        count=days, periods=periods
    )


def _general_changes(old: School, new: School) -> list[str]:
    changes = (
        [_("The school's name: {old} → {new}").format(old=old.name, new=new.name)]
        if old.name != new.name
        else []
    )
    if week_words(old.week) != week_words(new.week):
        changes.append(f"{week_words(old.week)} → {week_words(new.week)}")
    elif old.week.days != new.week.days:
        before, after = (
            ", ".join(f"{d.name} ({d.periods})" for d in s.week.days) for s in (old, new)
        )
        changes.append(f"{before} → {after}")
    if old.week.periods != new.week.periods:
        changes.append(_("The periods' names or bell times"))
    if old.built_in_rules != new.built_in_rules:
        changes.append(
            _("The basic rules hold unless listed: {value}").format(
                value=_words(new.built_in_rules)
            )
        )
    return changes


def _compare_table(table: str, old: School, new: School) -> Changes:
    old_items, new_items = getattr(old, table), getattr(new, table)
    name_old, name_new = _namer(old), _namer(new)
    changes = Changes(_(TABLES[table]), len(new_items))
    waiting: dict[Any, list[int]] = defaultdict(list)  # a rule may be there twice
    for index, item in enumerate(old_items):
        waiting[_identity(item)].append(index)
    kept = []
    for item in new_items:
        if not (twins := waiting[_identity(item)]):
            changes.added.append(name_new(item))
            continue
        kept.append(twins.pop(0))
        if differences := _differences(old_items[kept[-1]], item):
            changes.changed.append(f"{name_new(item)}: {differences}")
    changes.removed = [name_old(old_items[i]) for i in sorted(set(range(len(old_items))) - {*kept})]
    if kept != sorted(kept):
        changes.changed.append(_("Their order"))
    return changes


def _namer(school: School) -> Callable[[Any], str]:
    wording = Wording(school)

    def name(item: Any) -> str:
        if isinstance(item, Rule):
            return wording.sentence(item)
        return course_name(item) if isinstance(item, Course) else str(item.name)

    return name


def _identity(item: Any) -> Any:
    if isinstance(item, Rule):
        return item.kind, *vars(DEFINITIONS[item.kind].read(item.values)).values()
    return item.key if isinstance(item, Course) else item.name


def _differences(old: Any, new: Any) -> str:
    differences = []
    for name in (f.name for f in fields(new) if f.name != "values"):
        before, after = getattr(old, name), getattr(new, name)
        if before != after:
            joint = "+" if name == "lessons" else ", "
            differences.append(f"{LABELS[name]} {_words(before, joint)} → {_words(after, joint)}")
    return "; ".join(differences)


def _words(value: Any, joint: str = ", ") -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, Time):
        return _("day {day}, period {period}").format(day=value.day + 1, period=value.period + 1)
    if isinstance(value, Role):
        return (
            f"{value.role} ({value.name})"
            if value.name
            else _("{role} (open)").format(role=value.role)
        )
    if isinstance(value, Weeks | Shape):
        return _(CHOICES[value])
    if isinstance(value, Sequence) and not isinstance(value, str):
        value = joint.join(_words(item, " / ") for item in value)
    if isinstance(value, float):
        return f"{value:g}"
    return pgettext("no value", "none") if value is None or value == "" else str(value)
