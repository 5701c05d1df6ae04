"""Puts a backup's rows in the place of the database's. Call it inside a transaction."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, connection

from school.backups import cells, schema
from school.backups.counters import count_on_from
from school.backups.reading import Backup
from solver.errors import InputError
from solver.language import _

BATCH_ROWS, BATCH_BYTES = 500, 4_000_000
UNFIT = (ValidationError, ValueError, TypeError, OverflowError)


def replace_rows(backup: Backup) -> None:
    """The database must have had the same migrations as the backup."""
    for name in schema.tables_at(backup.migrations):
        connection.cursor().execute(f"DELETE FROM {connection.ops.quote_name(name)}")
    tables = schema.backed_up(backup.migrations)
    for name, table in tables.items():
        try:
            _insert(backup, name, table)
        except (DataError, IntegrityError, *UNFIT) as error:
            text = _("{file}: the database does not take the table {table}: {cause}")
            cause = str(error).partition("\n")[0][:200]
            raise InputError(text.format(file=backup.name, table=name, cause=cause)) from None
    try:
        connection.check_constraints()
    except IntegrityError:
        text = _("{file} is damaged: some of its rows refer to others that are missing.")
        raise InputError(text.format(file=backup.name)) from None
    for name, table in tables.items():
        count_on_from(table, backup.listings[name].last_id)


def _insert(backup: Backup, name: str, table: schema.Table) -> None:
    # Not through the models, which would put the present time in fields such as `created`.
    quoted = connection.ops.quote_name
    by_column = {field.column: field for field in schema.fields_of(table)}
    fields = [by_column[column] for column in backup.listings[name].columns]
    columns, marks = ", ".join(quoted(f.column) for f in fields), ", ".join(["%s"] * len(fields))
    query = f"INSERT INTO {quoted(name)} ({columns}) VALUES ({marks})"
    with connection.cursor() as cursor:
        for batch in _batches(backup, name, fields):
            cursor.executemany(query, batch)


def _batches(backup: Backup, name: str, fields: list[Any]) -> Iterator[list[list[Any]]]:
    batch, size = [], 0
    for number, row in enumerate(backup.rows(name), 1):
        try:
            batch.append(list(map(cells.for_database, fields, row)))
        except UNFIT:
            raise backup.bad_row(name, number) from None
        size += sum(len(cell) for cell in row if isinstance(cell, str))
        if len(batch) == BATCH_ROWS or size > BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
