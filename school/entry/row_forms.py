"""The forms of subjects, teachers, classes, groups, rooms and equipment."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop, pgettext

from school.bridge import TABLES, Contents
from school.colours import subject_colours
from school.entry import widgets
from school.entry.changes import Change, name_of
from school.entry.fields import (
    Count,
    Flag,
    NameLines,
    Names,
    Number,
    OneName,
    Sets,
    Tags,
    Text,
    by_name,
    tags_in,
    tidy,
    token,
)
from school.entry.references import rename
from school.entry.saving import EntryForm, find
from school.log.rows import record_of
from solver.catalogue.sentences import listed
from solver.sorting import name_key


def names_taken(contents: Contents, table: str) -> set[str]:
    tables = ("classes", "groups") if table in ("classes", "groups") else (table,)
    return {row.name for other in tables for row in getattr(contents, other)}


class RowForm(EntryForm):
    """Adds a row, or changes just those fields of one that the admin has touched."""

    table: str

    def __init__(self, contents: Contents, data: Any = None, row: Any = None) -> None:
        super().__init__(contents, data)
        self.row = row or self.new_row()
        self.fields.update(self.make_fields())
        self.initial = {name: self.value_of(name) for name in self.fields}
        if not row:
            next(iter(self.fields.values())).widget.attrs["autofocus"] = True

    def new_row(self) -> Any:
        return TABLES[self.table][0]()

    def make_fields(self) -> dict[str, forms.Field]:
        raise NotImplementedError

    def value_of(self, name: str) -> Any:
        return getattr(self.row, name)

    def store(self, change: Change, row: Any, name: str, value: Any) -> None:
        setattr(row, name, value)

    def records(self) -> list[str]:
        return [record_of(self.table, self.row.pk)]

    def log_message(self) -> tuple[str, dict[str, Any]]:
        message = gettext_noop("Changed {name}") if self.row.pk else gettext_noop("Added {name}")
        return message, {"name": lambda: name_of(self.saved)}

    def apply(self, change: Change) -> None:
        if self.row.pk:
            row, names = find(change.contents, self.table, self.row.pk), self.changed_data
        else:
            row, names = self.new_row(), list(self.fields)
            getattr(change.contents, self.table).append(row)
        for name in names:
            self.store(change, row, name, self.cleaned_data[name])
        self.saved = row


class NamedForm(RowForm):
    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        others = names_taken(self.contents, self.table) - {self.row.name}
        if "name" in self.changed_data and name in others:
            raise ValidationError(
                _("The name {name} is taken. Please choose another.").format(name=name)
            )
        return name

    def store(self, change: Change, row: Any, name: str, value: Any) -> None:
        if name == "name" and row.pk:
            rename(change.contents, self.table, row, value)
        else:
            super().store(change, row, name, value)

    def tags(self, help_text: str = "") -> Tags:
        return Tags(_("Tags"), tags_in(self.contents, self.table), help_text=help_text)

    def suggesting(self, label: str, name: str, help_text: str = "") -> Text:
        """A text field that offers what the other rows have in it."""
        used = {getattr(row, name) for row in getattr(self.contents, self.table)} - {""}
        return Text(
            label, help_text=help_text, widget=widgets.Suggesting(sorted(used, key=name_key))
        )


class SubjectForm(NamedForm):
    table = "subjects"
    widths = {"name": 8, "short_name": 4, "category": 8, "colour": 4}

    def make_fields(self) -> dict[str, forms.Field]:
        swatch = subject_colours([*self.contents.subjects, self.row])[self.row.name]
        return {
            "name": Text(_("Name"), required=True),
            "short_name": Text(_("Short name"), help_text=_("For small tiles.")),
            "category": self.suggesting(
                _("Category"), "category", _("Subjects of one category share a colour.")
            ),
            "colour": forms.RegexField(
                r"^#[0-9a-fA-F]{6}$",
                label=_("Colour"),
                required=False,
                widget=widgets.Colour(automatic=swatch.fill),
            ),
            "rooms": Names(
                _("Taught only in"),
                self.contents.rooms,
                placeholder=_("Any ordinary room"),
                help_text=_("These rooms are then kept for the subjects that name them."),
            ),
            "specialist_only": Flag(
                _("Needs a specialist"),
                help_text=_(
                    "Even in the lowest grades, where the home-room teacher takes the rest."
                ),
            ),
        }


class TeacherForm(NamedForm):
    table = "teachers"
    widths = {"name": 8, "short_name": 4, "min_lessons": 6, "max_lessons": 6}

    def make_fields(self) -> dict[str, forms.Field]:
        return {
            "name": Text(pgettext("of a person", "Name"), required=True),
            "short_name": Text(_("Short name"), help_text=_("For small tiles.")),
            "subjects": Names(
                _("Qualified in"),
                self.contents.subjects,
                placeholder=_("Choose subjects"),
                help_text=_(
                    "Chalkline chooses each course's teacher among those who are qualified."
                ),
            ),
            "min_lessons": Count(_("Least lessons a week")),
            "max_lessons": Number(_("Most lessons a week"), help_text=_("Empty means no limit.")),
            "tags": self.tags(_("Such as part-time. A rule can apply to everyone with a tag.")),
        }

    def clean_max_lessons(self) -> int | None:
        most: int | None = self.cleaned_data["max_lessons"]
        least = self.cleaned_data.get("min_lessons", 0)
        if most is not None and most < least:
            raise ValidationError(
                _("This cannot be below the least lessons, {least}.").format(least=least)
            )
        return most


class ClassForm(NamedForm):
    table = "classes"
    widths = {
        "name": 6,
        "grade": 3,
        "size": 3,
        "home_room": 6,
        "home_room_teacher": 6,
        "max_afternoons": 6,
        "tags": 6,
    }

    def make_fields(self) -> dict[str, forms.Field]:
        return {
            "name": Text(_("Name"), required=True),
            "grade": Number(_("Grade"), least=-9),
            "size": Count(_("Pupils")),
            "home_room": OneName(_("Home room"), self.contents.rooms),
            "home_room_teacher": OneName(_("Home-room teacher"), self.contents.teachers),
            "max_afternoons": Number(
                _("Most afternoons a week"), help_text=_("Empty means the school's own limit.")
            ),
            "tags": self.tags(_("A rule can apply to every class with a tag.")),
        }


class GroupForm(NamedForm):
    """A joined group, or a part of a class. Parts are made by dividing the class."""

    table = "groups"
    widths = {"name": 8, "size": 4}

    def make_fields(self) -> dict[str, forms.Field]:
        fields: dict[str, forms.Field] = {
            "name": Text(_("Name"), required=True),
            "size": Count(_("Pupils")),
        }
        if not self.row.school_class:
            others = [group for group in self.contents.groups if group.pk != self.row.pk]
            fields["members"] = Names(
                _("Joins"),
                [*self.contents.classes, *others],
                required=not self.row.pk or bool(self.row.members),
                placeholder=_("Choose classes and groups"),
            )
        return fields


class RoomForm(NamedForm):
    table = "rooms"
    widths = {"name": 8, "capacity": 4, "building": 6, "tags": 6}
    folded = ("sets",)
    folded_title = gettext_lazy("A suite of several rooms")

    def make_fields(self) -> dict[str, forms.Field]:
        named = {name for rooms in self.row.sets for name in rooms}
        parts = [
            room
            for room in self.contents.rooms
            if room.name in named or not (room.sets or room.pk == self.row.pk)
        ]
        return {
            "name": Text(_("Name"), required=True),
            "capacity": Number(_("Seats"), help_text=_("Empty means enough.")),
            "building": self.suggesting(_("Building"), "building"),
            "tags": self.tags(),
            "sets": Sets(
                _("Sets of rooms"),
                Names(_("Rooms"), parts),
                widget=widgets.PickerSets([(token(room), room.name) for room in by_name(parts)]),
                help_text=_(
                    "A lesson in a suite takes one room from each set: a lab and any free "
                    "preparation room, say. Name the suite on a subject's page, or in a rule on "
                    "rooms."
                ),
            ),
        }

    def clean_sets(self) -> list[list[str]]:
        return [rooms for rooms in self.cleaned_data["sets"] if rooms]


class EquipmentForm(NamedForm):
    table = "equipment"

    def make_fields(self) -> dict[str, forms.Field]:
        return {"name": Text(_("Name"), required=True), "tags": self.tags()}


class SeveralForm(EntryForm):
    """Adds rows by their names alone."""

    names = NameLines(
        gettext_lazy("Names"),
        12,
        help_text=gettext_lazy("One to a line. You can paste a spreadsheet's column."),
    )

    def __init__(self, contents: Contents, data: Any, table: str) -> None:
        super().__init__(contents, data)
        self.table = table
        self.fields["names"].widget.attrs["autofocus"] = True

    def clean_names(self) -> list[str]:
        names: list[str] = self.cleaned_data["names"]
        taken = {tidy(name) for name in names_taken(self.contents, self.table)}
        if clashes := [name for name in names if name in taken]:
            raise ValidationError(
                [_("The name {name} is taken.").format(name=name) for name in clashes]
            )
        return names

    def log_message(self) -> tuple[str, dict[str, Any]]:
        return gettext_noop("Added {name}"), {"name": lambda: listed(self.cleaned_data["names"])}

    def apply(self, change: Change) -> None:
        for name in self.cleaned_data["names"]:
            row = TABLES[self.table][0](name=name)
            if self.table == "classes" and (grade := re.match(r"\d{1,2}(?!\d)", name)):
                row.grade = int(grade[0])
            getattr(change.contents, self.table).append(row)
