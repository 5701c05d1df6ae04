"""The last id that each table gave out. Old timetables and links remember the ids of rows that
were deleted, so an id must not be given out twice, even on another installation."""

from django.db import connection
from django.db.models import Max

from school.backups.schema import Table


def last_id(table: Table) -> int:
    if table._meta.auto_field is None:
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", _names(table)[:1])
        else:
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(query, _names(table))
        row = cursor.fetchone()
    return int(row and row[0] or 0)


def count_on_from(table: Table, given_out: int) -> None:
    """Never backwards: PostgreSQL would not take that back with the transaction."""
    if table._meta.auto_field is None:
        return
    highest = table._base_manager.aggregate(highest=Max("pk"))["highest"] or 0
    last = max(given_out, highest, last_id(table))
    name, column = _names(table)
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [name, last])
        elif last:
            query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(query, [name, column, last])


def _names(table: Table) -> list[str]:
    return [table._meta.db_table, table._meta.pk.column]
