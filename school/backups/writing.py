"""Writes the database, as it is at one moment, to a backup file.

The file is a zip archive. `backup.json` describes it, and `tables/NAME.jsonl` has a line for each
row of a table.
"""

import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection, models, transaction
from django.utils import timezone

from school.backups import cells, schema
from school.backups.counters import last_id
from school.backups.reading import FORMAT, MANIFEST, VERSION, Listing, Manifest, member_of


def write_backup(file: IO[bytes]) -> None:
    """People and workers can go on working meanwhile."""
    with _one_moment(), ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        migrations = schema.applied_migrations()
        tables = schema.backed_up(migrations).values()
        listings = tuple(_write_table(archive, table) for table in tables)
        made = timezone.now().isoformat(timespec="seconds")
        manifest = Manifest(FORMAT, VERSION, made, tuple(sorted(migrations)), listings)
        archive.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))


def save_backup(path: Path) -> None:
    with whole_or_absent(path) as file:
        write_backup(file)


@contextmanager
def whole_or_absent(path: Path) -> Iterator[IO[bytes]]:
    """A file that only its owner can read, and that gets its name once it is all on the disk."""
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=".chalkline-", suffix=".part")
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)


@contextmanager
def _one_moment() -> Iterator[None]:
    if connection.in_atomic_block:  # a restore, which has locked out all other writers
        yield
    elif connection.vendor == "sqlite":
        # Django's own transactions take the write lock, which would hold up everyone else.
        connection.cursor().execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            connection.rollback()
    else:
        with transaction.atomic():
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield


def _write_table(archive: ZipFile, table: schema.Table) -> Listing:
    name, fields, count = table._meta.db_table, schema.fields_of(table), 0
    rows = table._base_manager.order_by(table._meta.pk.attname)
    is_bulky = any(isinstance(field, models.JSONField | models.BinaryField) for field in fields)
    with archive.open(member_of(name), "w", force_zip64=True) as member:
        for row in rows.values_list(*map(cells.selector, fields)).iterator(20 if is_bulky else 500):
            member.write(cells.line_of(row))
            count += 1
    return Listing(name, tuple(field.column for field in fields), count, last_id(table))
