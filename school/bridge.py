"""Turns a year's rows into the solver's `School`, and back."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple, fields
from functools import cache, partial
from typing import Any

from django.db import transaction
from django.db.models import JSONField, TextField
from django.db.models.functions import Cast

from school import models
from school.log.rows import Edit, add_details
from school.log.writing import Actor, record
from school.models.rows import Row
from school.remembering import remembering
from solver.catalogue import DEFINITIONS
from solver.model import school as plain
from solver.model.costs import Shape
from solver.validation import validate

# Each list of a `School`: the model of its rows, and the type of its items.
TABLES: dict[str, tuple[Any, type]] = {
    "subjects": (models.Subject, plain.Subject),
    "teachers": (models.Teacher, plain.Teacher),
    "classes": (models.SchoolClass, plain.SchoolClass),
    "groups": (models.Group, plain.Group),
    "rooms": (models.Room, plain.Room),
    "equipment": (models.Equipment, plain.Equipment),
    "courses": (models.Course, plain.Course),
    "rules": (models.Rule, plain.Rule),
}


class Contents:
    """A year's rows, in the order of its `School`. Each table is read when first asked for."""

    subjects: list[models.Subject]
    teachers: list[models.Teacher]
    classes: list[models.SchoolClass]
    groups: list[models.Group]
    rooms: list[models.Room]
    equipment: list[models.Equipment]
    courses: list[models.Course]
    rules: list[models.Rule]
    before: plain.School  # while editing: the school as it was stored

    def __init__(self, year: models.SchoolYear) -> None:
        self.year = year
        self._cells = cache(partial(_stored_cells, year))

    def __getattr__(self, table: str) -> list[Any]:
        if table not in TABLES:
            raise AttributeError(table)
        model = TABLES[table][0]
        names, database = _columns(model), model.objects.db
        rows = [model.from_db(database, names, row) for row in _parsed(model, self._cells(table))]
        setattr(self, table, rows)
        return rows

    def school(self, *tables: str) -> plain.School:
        """The rows as they now are in memory: those of all tables, unless some are named."""
        items = {table: tuple(map(item_of, getattr(self, table))) for table in tables or TABLES}
        return _school_of(self.year, items)

    def stored(self, *tables: str) -> plain.School:
        """The same without what has been changed in memory, which is far quicker."""
        items = {table: _items_in(table, self._cells(table)) for table in tables or TABLES}
        return _school_of(self.year, items)


def to_school(year: models.SchoolYear) -> plain.School:
    """The year as it is stored at this moment, never halfway through a change."""
    with transaction.atomic():
        lock(year)
        texts = {table: _stored_cells(year, table) for table in TABLES}
    return _school_of(year, {table: _items_in(table, texts[table]) for table in TABLES})


def _school_of(year: models.SchoolYear, items: dict[str, Any]) -> plain.School:
    week = week_of(year)
    return plain.School(year.school_name, week, built_in_rules=year.built_in_rules, **items)


def _stored_cells(year: models.SchoolYear, table: str) -> list[tuple[Any, ...]]:
    """With JSON left as text, which is quick to read and to tell from the last time's."""
    model = TABLES[table][0]
    in_json = _json_fields(model)
    columns = (Cast(name, TextField()) if name in in_json else name for name in _columns(model))
    return list(model.objects.filter(year=year).values_list(*columns))


def _parsed(model: Any, rows: list[tuple[Any, ...]]) -> Iterator[tuple[Any, ...]]:
    """A whole column is parsed at once, many times sooner than Django parses cell after cell."""
    columns = (
        json.loads(f"[{','.join(cell or 'null' for cell in cells)}]")
        if name in _json_fields(model)
        else cells
        for name, cells in zip(_columns(model), zip(*rows, strict=True), strict=False)
    )
    return zip(*columns, strict=True)


@remembering(3 * len(TABLES))
def _items_in(table: str, rows: list[tuple[Any, ...]]) -> tuple[Any, ...]:
    model, kind = TABLES[table]
    places = {name: _columns(model).index(name) for name in _field_names(kind)}.items()
    return tuple(
        _item(kind, {name: row[at] for name, at in places}) for row in _parsed(model, rows)
    )


@cache
def _columns(model: Any) -> tuple[str, ...]:
    return tuple(field.attname for field in model._meta.concrete_fields)


@cache
def _json_fields(model: Any) -> frozenset[str]:
    return frozenset(field.name for field in model._meta.fields if isinstance(field, JSONField))


@transaction.atomic
def create_year(owner: models.School, school: plain.School, name: str) -> models.SchoolYear:
    """Store a school as a new year. Raises InputError if it contradicts itself."""
    year = models.SchoolYear.objects.create(school=owner, name=name)
    replace_contents(year, school)
    return year


def replace_contents(
    year: models.SchoolYear,
    school: plain.School,
    by: Actor = None,
    message: str = "",
    /,
    **values: Any,
) -> None:
    """Make the year hold this school and nothing else, or raise InputError and change nothing.

    Rows that stay keep their ids. The year's runs are not touched.
    """
    with editing(year, by, message, **values) as contents:
        year.school_name, year.built_in_rules = school.name, school.built_in_rules
        set_week(year, school.week)
        for table in TABLES:
            rows = [row_of(item) for item in getattr(school, table)]
            stored = {_identity(row): row.pk for row in getattr(contents, table)}
            for row in rows:
                row.pk = stored.pop(_identity(row), None)
            setattr(contents, table, rows)


@contextmanager
def editing(
    year: models.SchoolYear, by: Actor = None, message: str = "", /, **values: Any
) -> Iterator[Contents]:
    """Change, add and remove rows in memory; what differs at the end is saved in one transaction.

    One change to a year runs at a time. If the school then contradicts itself, InputError is
    raised and nothing is saved. With a `message`, the change is logged: see `log.record`.
    """
    with transaction.atomic():
        lock(year)
        contents = Contents(year)
        before = contents.before = contents.stored()
        stored = {
            table: {
                row.pk: (row.position, item)
                for row, item in zip(getattr(contents, table), getattr(before, table), strict=True)
            }
            for table in TABLES
        }
        yield contents
        after = contents.school()
        if after == before:
            year.save()
            return
        validate(after)
        edits = [
            edit
            for table in TABLES
            for edit in _save(
                year, table, getattr(contents, table), getattr(after, table), stored[table]
            )
        ]
        year.revision += 1
        year.save()
        if message:
            add_details(record(by, year, message, **values), before, after, edits)


def week_of(year: models.SchoolYear) -> plain.Week:
    days = tuple(plain.Day(*day) for day in year.days)
    return plain.Week(days, tuple(plain.Period(*period) for period in year.periods), year.cycle)


def set_week(year: models.SchoolYear, week: plain.Week) -> None:
    year.days, year.periods, year.cycle = _as_json(astuple(week))


def item_of(row: Row) -> Any:
    """The solver's form of a row."""
    kind = _ITEM_TYPES[type(row)]
    return _item(kind, {name: getattr(row, name) for name in _field_names(kind)})


def _item(kind: type, cells: dict[str, Any]) -> Any:
    if kind is plain.Rule:
        cells = cells | {"shape": Shape(cells["shape"])}
        cells["values"] = _rule_values(cells["kind"], cells["values"])
        return kind(**cells)
    values = {name: _frozen(c) if isinstance(c, (list, tuple)) else c for name, c in cells.items()}
    if kind is plain.Course:
        values["weeks"] = plain.Weeks(cells["weeks"])
        values["start"] = plain.Time(*cells["start"]) if cells["start"] else None
        values["roles"] = tuple(
            plain.Role(role, plain.Kind(of), name, load) for role, of, name, load in cells["roles"]
        )
    return kind(**values)


def row_of(item: Any) -> Any:
    """An unsaved row for one of the solver's items."""
    return _MODELS[type(item)](**{f.name: _as_json(getattr(item, f.name)) for f in fields(item)})


_ITEM_TYPES = dict(TABLES.values())
_MODELS = {kind: model for model, kind in TABLES.values()}


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind))


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, (list, tuple)) else value


def _as_json(value: Any) -> Any:
    if isinstance(value, plain.Role):
        value = astuple(value)
    if isinstance(value, list | tuple):
        return [_as_json(item) for item in value]
    if hasattr(value, "items"):
        return {key: _as_json(item) for key, item in value.items()}
    return str(value) if isinstance(value, str) else value  # an enum becomes its text


def _rule_values(kind: str, values: dict[str, Any]) -> dict[str, Any]:
    lists = _list_params(kind)
    return {
        name: lists[name].value_in(values) if value and name in lists else _frozen(value)
        for name, value in values.items()
    }


@cache
def _list_params(kind: str) -> dict[str, Any]:
    definition = DEFINITIONS.get(kind)
    return {p.name: p for p in definition.params if p.type.is_list} if definition else {}


def _identity(row: Row) -> str:
    """What makes a row the same one after an import: its name or key, or all that a rule says."""
    if isinstance(row, models.Rule):
        return repr((row.kind, sorted(row.values.items())))
    return str(row)


def lock(year: models.SchoolYear) -> None:
    """Read the year afresh, and hold off other changes to it until the transaction ends."""
    year.refresh_from_db(from_queryset=models.SchoolYear.objects.select_for_update())


def _save(
    year: models.SchoolYear,
    table: str,
    rows: list[Row],
    items: tuple[Any, ...],
    stored: dict[int, tuple[int, Any]],
) -> list[Edit]:
    model, kind = TABLES[table]
    added, changed, position = [], [], -1
    differing = []
    for row, item in zip(rows, items, strict=True):
        # Positions may have gaps, so that removing a row moves no other.
        old = stored.pop(row.pk, None)
        position = max(position + 1, old[0] if old else 0)
        row.year, row.position = year, position
        if old is None:
            added.append(row)
        elif old != (position, item):
            changed.append(row)
        if old is None or old[1] != item:
            differing.append((row, old and old[1], item))
    gone = list(stored)
    for first in range(0, len(gone), 500):  # SQLite limits a query's parameters
        model.objects.filter(pk__in=gone[first : first + 500]).delete()
    model.objects.bulk_create(
        changed,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["position", *_field_names(kind)],
    )
    model.objects.bulk_create(added)
    return [
        *(Edit(table, row.pk, old, new) for row, old, new in differing),
        *(Edit(table, pk, old, None) for pk, (_, old) in stored.items()),
    ]
