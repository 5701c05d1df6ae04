"""A field's value as it is written in a backup, which is the same for both databases."""

import json
import re
from base64 import b64encode
from datetime import timedelta
from typing import Any

from django.db import connection, models
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

# The one character that SQLite stores and PostgreSQL does not, as JSON spells it.
NUL_IN_JSON = re.compile(r"(\\\\)|\\u0000")
SEPARATOR = re.compile(r"\s*([\[,\]])\s*")
DECODER = json.JSONDecoder()


def selector(field: Any) -> Any:
    """JSON is taken as text: that spares parsing it, and tells its null from an empty cell."""
    is_json = isinstance(field, models.JSONField)
    return Cast(field.attname, models.TextField()) if is_json else field.attname


def line_of(row: tuple[Any, ...]) -> bytes:
    return json.dumps(row, default=_spelt).encode() + b"\n"


def row_in(line: bytes, width: int) -> list[Any]:
    """Read cell by cell, so that no list or object is ever built. Raises ValueError."""
    text, position, row = line.decode(), 0, []
    for expected in "[" + "," * (width - 1) + "]":
        found = SEPARATOR.match(text, position)
        if not found or found[1] != expected or text.startswith(("[", "{"), found.end()):
            raise ValueError
        position = found.end()
        if expected != "]":
            cell, position = DECODER.raw_decode(text, position)
            row.append(cell)
    if position != len(text):
        raise ValueError
    return row


def for_database(field: Any, cell: Any) -> Any:
    """Raises an error if the field cannot hold it. The database checks JSON itself."""
    if cell is None:
        if not field.null:
            raise ValueError
        return None
    if isinstance(field, models.JSONField | models.BinaryField) and not isinstance(cell, str):
        raise TypeError
    if isinstance(field, models.JSONField):
        if connection.vendor == "postgresql" and r"\u0000" in cell:
            return NUL_IN_JSON.sub(lambda found: found[1] or r"\ufffd", cell)
        return cell
    if isinstance(cell, str) and connection.vendor == "postgresql":
        cell = cell.replace("\0", "\ufffd")
    return field.get_db_prep_save(field.to_python(cell), connection)


def _spelt(value: object) -> str:
    """For the values that JSON has no type for."""
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return duration_iso_string(value) if isinstance(value, timedelta) else str(value)
