"""Rows as the fields of records, and back."""

from collections.abc import Iterable, Sequence
from dataclasses import MISSING, fields
from typing import Any

from solver.errors import InputError
from solver.formats.sheets import Cell, Problems
from solver.formats.tables.columns import Column
from solver.formats.tables.finding import Row
from solver.formats.tables.values import CLOCK, Form, Words
from solver.limits import LimitError


def read_cell(cell: Cell, form: Form, words: Words, problems: Problems) -> Any:
    """None where the cell is blank, or is faulty, which is noted in `problems`."""
    try:
        if cell.fault and not (form is CLOCK and ":" in cell.text):
            raise InputError(cell.fault)
        return None if cell.blank else form.read(cell.raw, words)
    except LimitError as error:
        raise LimitError(f"{cell.place}: {error}") from None
    except InputError as error:
        for cause in error.problems:
            problems.add(cell, cause)
        return None


def read_row(
    row: Row, columns: Iterable[Column], words: Words, problems: Problems
) -> dict[str, Any]:
    """The fields that the row gives."""
    held = (column for column in columns if column.field in row)
    values = {c.field: read_cell(row[c.field], c.form, words, problems) for c in held}
    return {name: value for name, value in values.items() if value is not None}


def write_row(record: Any, columns: Sequence[Column], words: Words) -> dict[str, Any]:
    """The cells, by field, for the record's values that are not the default."""
    defaults = {field.name: field.default for field in fields(record)}
    return {
        column.field: column.form.write(getattr(record, column.field), words)
        for column in columns
        if column.field in defaults
        and getattr(record, column.field) != defaults.get(column.field, MISSING)
    }
