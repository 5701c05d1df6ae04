"""Courses, and the two short forms that make groups: dividing a class, and an option block."""

from collections import Counter
from collections.abc import Iterable
from functools import partial
from math import prod
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext, pgettext

from school import models
from school.bridge import Contents, week_of
from school.entry.changes import Change
from school.entry.fields import (
    Cut,
    Flag,
    NameLines,
    Names,
    Number,
    OneName,
    OneTime,
    Pick,
    Tags,
    Text,
    tags_in,
    token,
)
from school.entry.row_forms import RowForm, names_taken
from school.entry.saving import EntryForm, repeated
from school.log.rows import WEEKS
from solver.catalogue.sentences import listed
from solver.model.school import Kind

MOST_COMBINATIONS = 1000  # of one class's groups: the search keeps track of each one


def unused(wanted: str, taken: set[str]) -> str:
    """`wanted`, with a number if need be. It is added to `taken`."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} ({number})"
    taken.add(name)
    return name


def new_course(year: models.SchoolYear, **values: Any) -> models.Course:
    # Without the built-in rules, nothing would make the search choose a teacher or a room.
    choose = year.built_in_rules
    return models.Course(choose_teacher=choose, choose_room=choose, **values)


def give_keys(contents: Contents) -> None:
    """A new course gets a key, by which rules and timetables know it from then on."""
    taken = {course.key for course in contents.courses}
    for course in contents.courses:
        if not course.key:
            course.key = unused(" ".join([*course.groups[:3], course.subject]), taken)


def _real_rooms(contents: Contents) -> list[models.Room]:
    """A suite cannot be fixed, since its rooms are still to be chosen."""
    return [room for room in contents.rooms if not room.sets]


def _is_equipment(role: list[Any]) -> bool:
    return bool(role[1] == Kind.EQUIPMENT and role[2])


class CourseForm(RowForm):
    table = "courses"
    widths = {"subject": 6, "lessons": 6, "weeks": 6, "size": 6, "start": 6}
    folded = ("name", "size", "start", "equipment", "roles", "free_cut")

    def new_row(self) -> models.Course:
        return new_course(self.contents.year)

    def make_fields(self) -> dict[str, forms.Field]:
        contents, week = self.contents, week_of(self.contents.year)
        kinds = {
            Kind.TEACHER: _("teacher"),
            Kind.PUPILS: _("pupils"),
            Kind.ROOM: _("room"),
            Kind.EQUIPMENT: _("equipment"),
        }
        roles = [
            (str(number), f"{role[0]} ({kinds[role[1]]}): {role[2] or _('to be chosen')}", number)
            for number, role in enumerate(self.row.roles)
            if not _is_equipment(role)
        ]
        fields: dict[str, forms.Field] = {
            "subject": OneName(
                _("Subject"), contents.subjects, _("Choose a subject"), required=True
            ),
            "lessons": Cut(),
            "groups": Names(
                _("Classes and groups"),
                [*contents.classes, *contents.groups],
                placeholder=_("None: a meeting"),
                help_text=_("Choose several to teach them together."),
            ),
            "teachers": Names(_("Teachers"), contents.teachers, placeholder=_("None fixed")),
            "choose_teacher": Flag(
                _("Chalkline chooses a qualified teacher"),
                help_text=_("In addition to any above."),
                widget=forms.CheckboxInput({"data-instead-of": "teachers"}),
            ),
            "rooms": Names(_("Rooms"), _real_rooms(contents), placeholder=_("None fixed")),
            "choose_room": Flag(
                _("Chalkline chooses a room"),
                help_text=_("In addition to any above, which are all used at once."),
                widget=forms.CheckboxInput({"data-instead-of": "rooms"}),
            ),
            "weeks": forms.ChoiceField(
                label=_("Weeks"), choices={k: _(v) for k, v in WEEKS.items()}
            ),
            "tags": Tags(_("Tags"), tags_in(contents, "courses")),
            "active": Flag(_("In the timetable"), help_text=_("Untick to leave it out for now.")),
            "name": Text(
                _("Name"), help_text=_("Only if the classes and the subject do not say enough.")
            ),
            "size": Number(_("Pupils"), help_text=_("Empty adds up the groups.")),
            "start": OneTime(_("Fixed time"), week, help_text=_("For a course of one lesson.")),
            "equipment": Names(
                _("Equipment"), contents.equipment, placeholder=pgettext("no row is chosen", "None")
            ),
            "roles": Pick(
                _("Further roles"), roles, help_text=_("These came with an imported file.")
            ),
            "free_cut": Flag(
                _("Chalkline may cut the periods into other lessons"),
                help_text=_("Only rules then decide their lengths."),
            ),
        }
        needed = {
            "weeks": week.cycle > 1,
            "equipment": contents.equipment,
            "roles": roles,
            "free_cut": week.cycle == 1,
        }
        return {name: field for name, field in fields.items() if needed.get(name, True)}

    def value_of(self, name: str) -> Any:
        if name == "equipment":
            return [role[2] for role in self.row.roles if _is_equipment(role)]
        if name == "roles":
            return [n for n, role in enumerate(self.row.roles) if not _is_equipment(role)]
        if name == "start":
            return " ".join(map(str, self.row.start or ()))
        return super().value_of(name)

    def clean(self) -> None:
        values = self.cleaned_data
        if values.get("start") and len(values.get("lessons", ())) > 1:
            self.add_error("start", _("Only a course of one lesson can have a fixed time."))
        if "lessons" in self.changed_data and values.get("lessons") and not values.get("free_cut"):
            try:
                check_fit(values["lessons"], self.contents.year)
            except ValidationError as error:
                self.add_error("lessons", error)

    def store(self, change: Change, row: Any, name: str, value: Any) -> None:
        if name == "lessons":
            change.set_lessons([(row, value)])
        elif name == "start":
            row.start = [int(part) for part in value.split()] or None
        elif name in ("equipment", "roles"):
            row.roles = self._roles()
        else:
            super().store(change, row, name, value)

    def _roles(self) -> list[list[Any]]:
        booked, others = (self.cleaned_data.get(name, []) for name in ("equipment", "roles"))
        kept = [
            role
            for number, role in enumerate(self.row.roles)
            if (role[2] in booked if _is_equipment(role) else number in others)
        ]
        had = self.value_of("equipment")
        return kept + [[name, Kind.EQUIPMENT, name, None] for name in booked if name not in had]

    def apply(self, change: Change) -> None:
        super().apply(change)
        give_keys(change.contents)


def check_fit(lessons: list[int], year: models.SchoolYear) -> None:
    longest = week_of(year).longest_day
    if max(lessons, default=0) > longest:
        raise ValidationError(
            ngettext(
                "No day has room for a lesson of {count} period.",
                "No day has room for a lesson of {count} periods.",
                max(lessons),
            ).format(count=max(lessons))
        )


class DividingForm(EntryForm):
    """Adds one division to each of its `classes`."""

    def stored(self) -> dict[str, Any]:
        return {}

    def check_division(self, name_field: str, parts: int) -> None:
        name = self.cleaned_data.get(name_field)
        for school_class in self.cleaned_data.get("classes", ()):
            sizes = Counter(
                g.division for g in self.contents.groups if g.school_class == school_class
            )
            if name in sizes:
                self.add_error(
                    name_field,
                    _("{name} already has a division of this name.").format(name=school_class),
                )
            elif prod(sizes.values()) * parts > MOST_COMBINATIONS:
                self.add_error(
                    "classes",
                    _(
                        "The groups of {name} would combine in more than "
                        "{limit} ways. Use one of the divisions that it has."
                    ).format(name=school_class, limit=MOST_COMBINATIONS),
                )

    def divide(self, contents: Contents, division: str, parts: Iterable[str]) -> list[list[str]]:
        """The names of the new groups, part by part."""
        taken, made = names_taken(contents, "groups"), []
        for part in parts:
            groups = [
                models.Group(
                    name=unused(f"{name} {part}", taken), school_class=name, division=division
                )
                for name in self.cleaned_data["classes"]
            ]
            contents.groups += groups
            made.append([group.name for group in groups])
        return made


class DivideForm(DividingForm):
    def __init__(self, contents: Contents, data: Any = None, chosen: str = "") -> None:
        names = [row.name for row in contents.classes if token(row) == chosen]
        super().__init__(contents, data, initial={"classes": names})
        self.fields.update(
            classes=Names(
                _("Classes"), contents.classes, required=True, help_text=_("Each is divided alike.")
            ),
            division=Text(
                _("Divided by"), True, help_text=_("Such as Language, or Boys and girls.")
            ),
            parts=NameLines(
                _("Groups"),
                4,
                help_text=_("One to a line, such as French and German. Each pupil is in just one."),
            ),
        )

    def clean_parts(self) -> list[str]:
        parts: list[str] = self.cleaned_data["parts"]
        if len(parts) < 2:
            raise ValidationError(_("Name at least two groups, each on a line of its own."))
        return parts

    def clean(self) -> None:
        self.check_division("division", len(self.cleaned_data.get("parts", ())))

    def log_message(self) -> tuple[str, dict[str, Any]]:
        return gettext_noop("Divided {name}"), {
            "name": lambda: listed(self.cleaned_data["classes"])
        }

    def apply(self, change: Change) -> None:
        self.divide(change.contents, self.cleaned_data["division"], self.cleaned_data["parts"])


class OptionForm(forms.Form):
    def __init__(self, contents: Contents, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(
            subject=OneName(_("Subject"), contents.subjects, _("Choose a subject")),
            teacher=OneName(_("Teacher"), contents.teachers, _("Any qualified teacher")),
            room=OneName(_("Room"), _real_rooms(contents), _("Any suitable room")),
        )


class BlockForm(DividingForm):
    """Pupils of some classes each take one of several subjects, all taught at the same time."""

    widths = {"name": 6, "lessons": 6}

    def __init__(self, contents: Contents, data: Any = None) -> None:
        super().__init__(contents, data)
        self.fields.update(
            name=Text(_("Name"), True, help_text=_("Such as Arts options.")),
            lessons=Cut(),
            classes=Names(
                _("Classes"), contents.classes, required=True, placeholder=_("Choose classes")
            ),
        )
        self.options = repeated(partial(OptionForm, contents), data, [{}, {}, {}])
        self.new_option = OptionForm(contents, auto_id=False)

    def clean_lessons(self) -> list[int]:
        lessons: list[int] = self.cleaned_data["lessons"]
        check_fit(lessons, self.contents.year)
        return lessons

    def clean(self) -> None:
        booked = set()
        lines = [line for line in self.options if line.is_valid() and line.has_changed()]
        for line in lines:
            if not line.cleaned_data["subject"]:
                line.add_error("subject", _("Choose a subject."))
            for field in ("teacher", "room"):
                if (name := line.cleaned_data[field]) and (field, name) in booked:
                    line.add_error(
                        field, _("Another option has {name} at the same time.").format(name=name)
                    )
                booked.add((field, name))
        self.chosen = [line.cleaned_data for line in lines]
        self.check_division("name", len(lines))
        if any(line.errors for line in self.options):
            raise ValidationError(_("Nothing is saved yet: see the fields that are marked."))
        if len(lines) < 2:
            raise ValidationError(_("Give at least two options."))

    def log_message(self) -> tuple[str, dict[str, Any]]:
        return gettext_noop("Made the option block {name}"), {"name": self.cleaned_data["name"]}

    def apply(self, change: Change) -> None:
        contents, name = change.contents, self.cleaned_data["name"]
        made = self.divide(contents, name, (option["subject"] for option in self.chosen))
        courses = [
            models.Course(
                subject=option["subject"],
                groups=groups,
                lessons=self.cleaned_data["lessons"],
                teachers=list(filter(None, [option["teacher"]])),
                choose_teacher=not option["teacher"],
                rooms=list(filter(None, [option["room"]])),
                choose_room=not option["room"],
                name=f"{name}: {option['subject']}",
            )
            for option, groups in zip(self.chosen, made, strict=True)
        ]
        contents.courses += courses
        give_keys(contents)
        lessons = [[course.key, 0] for course in courses]
        contents.rules.append(
            models.Rule(kind="same_start", values={"lessons": lessons}, note=name)
        )
