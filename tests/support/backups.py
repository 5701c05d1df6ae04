"""Backups for tests: making them, damaging them, and seeing what a database holds."""

import json
from io import BytesIO
from zipfile import ZipFile

from django.apps import apps

from school.backups.reading import MANIFEST, Backup
from school.backups.schema import PASSING
from school.backups.writing import write_backup
from solver import read
from tests.samples.make import DOCUMENT, SAMPLES, fill


def fill_database():
    source = read(SAMPLES / "1" / DOCUMENT)
    fill(source.school, source.timetables[0])


def everything():
    """All rows, read through the models and so apart from how a backup reads them."""
    models = apps.get_models(include_auto_created=True)
    rows = {m._meta.db_table: list(m._base_manager.order_by("pk").values()) for m in models}
    return {table: found for table, found in rows.items() if table not in PASSING}


def without_restores(held):
    """A restore adds its own line to the log, and changes nothing else."""
    log = [row for row in held["school_logentry"] if not row["message"].startswith("Restored")]
    return held | {"school_logentry": log}


def backup_bytes():
    write_backup(file := BytesIO())
    return file.getvalue()


def opened(data):
    return Backup(BytesIO(data), "x.backup")


def members_of(data):
    with ZipFile(BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    with ZipFile(file := BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_manifest(data, change):
    members = members_of(data)
    manifest = json.loads(members[MANIFEST])
    change(manifest)
    return zipped(members | {MANIFEST: json.dumps(manifest)})


def with_cell(data, table, column, value):
    """The first row has another value, and the archive's checksums are right."""
    members, name = members_of(data), f"tables/{table}.jsonl"
    first, *others = members[name].splitlines(keepends=True)
    row = json.loads(first)
    row[opened(data).listings[table].columns.index(column)] = value
    return zipped(members | {name: b"".join([json.dumps(row).encode(), b"\n", *others])})
