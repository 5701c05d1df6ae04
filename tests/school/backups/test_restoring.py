"""A restore brings back everything, or changes nothing."""

import random
import sqlite3
import struct
from contextlib import closing
from dataclasses import replace
from io import BytesIO

import pytest
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import connection

from school import models
from school.backups import folder, reading, writing
from school.backups.restoring import restore
from solver import InputError, limits
from tests.support.backups import (
    backup_bytes,
    everything,
    fill_database,
    members_of,
    opened,
    with_cell,
    with_manifest,
    without_restores,
    zipped,
)

TEACHERS = "tables/school_teacher.jsonl"


def test_all_comes_back_and_what_was_replaced_can_come_back_too(filled, client):
    before, data = everything(), backup_bytes()
    assert all(before.values())
    models.SchoolYear.objects.all().delete()
    client.force_login(User.objects.create(username="newcomer"))
    later = everything()

    replaced = restore(opened(data), by="newcomer")
    assert without_restores(everything()) == before
    assert models.LogEntry.objects.first().user_name == "newcomer"
    assert not Session.objects.exists()

    restore(opened(replaced.path.read_bytes()))
    assert without_restores(everything()) == later


def test_the_id_of_a_deleted_row_is_not_given_out_again(filled):
    dropped, data = models.Subject.objects.latest("pk").pk + 1, backup_bytes()
    connection.cursor().execute("DELETE FROM sqlite_sequence")  # as on a new installation
    restore(opened(data))
    year = models.SchoolYear.objects.get()
    assert models.Subject.objects.create(year=year, name="New").pk == dropped + 1


def test_a_backup_shows_one_moment_and_holds_nobody_up(transactional_db, monkeypatch):
    fill_database()
    before, write_table = everything(), writing._write_table

    def write_while_another_works(archive, table):
        with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=0)) as other:
            other.execute("UPDATE school_teacher SET min_lessons = min_lessons + 1")
            other.commit()
        return write_table(archive, table)

    with monkeypatch.context() as patch:
        patch.setattr(writing, "_write_table", write_while_another_works)
        data = backup_bytes()
    assert everything() != before
    restore(opened(data))
    assert without_restores(everything()) == before


def damaged_copies(data):
    """Each with the words of its refusal."""
    members = members_of(data)
    first, second = members[TEACHERS].splitlines(keepends=True)
    yield b"", "not a Chalkline backup"
    yield b'{"format": "chalkline"}', "use Import"
    yield zipped({"teachers.csv": "Name"}), "use Import"
    yield data[: len(data) // 2], "cut short"
    yield zipped(members).replace(b'"T1"', b'"T7"'), "damaged or cut short"
    yield zipped({k: v for k, v in members.items() if k != TEACHERS}), "table school_teacher"
    for rows in (first, first + second + second):
        yield zipped(members | {TEACHERS: rows}), "table school_teacher is not as it should"
    yield zipped(members | {TEACHERS: first + first}), "does not take the table school_teacher"
    yield with_cell(data, "school_teacher", "year_id", 999), "refer to others that are missing"
    yield with_cell(data, "school_teacher", "position", 10**30), "table school_teacher"
    yield with_cell(data, "school_version", "placed", "{"), "table school_version"
    for value in (None, "soon", 5, [[]]):
        yield with_cell(data, "school_version", "created", value), "row 1 of the table school_vers"
    yield with_manifest(data, lambda m: m.pop("tables")), 'lacks "tables"'
    yield with_manifest(data, lambda m: m["migrations"].pop(0)), "damaged"
    yield with_manifest(data, lambda m: m["tables"][0]["columns"].pop()), "table auth_group"
    yield with_manifest(data, lambda m: m.update(version=2)), "newer Chalkline, in format version 2"
    later = ["school", "9999_later"]
    yield with_manifest(data, lambda m: m["migrations"].append(later)), "newer Chalkline, in format"
    other = ["auth", "9999_later"]
    yield with_manifest(data, lambda m: m["migrations"].append(other)), "migration auth.9999_later"


def test_a_damaged_or_newer_file_is_refused_and_loses_nothing(filled):
    data = backup_bytes()
    models.Teacher.objects.update(short_name="since")
    before = everything()
    for copy, words in damaged_copies(data):
        with pytest.raises(InputError, match=words) as refusal:
            restore(opened(copy))
        assert "x.backup" in str(refusal.value)
    assert everything() == before
    assert not folder.all_kept()


def test_flipped_bits_are_refused_or_change_nothing_that_is_restored(filled):
    data, chance, refused = backup_bytes(), random.Random(0), 0

    def rows(backup):
        return {table: list(backup.rows(table)) for table in backup.listings}

    whole = rows(opened(data))
    for _ in range(60):
        copy = bytearray(data)
        copy[chance.randrange(len(copy))] ^= 1 << chance.randrange(8)
        try:
            assert rows(opened(bytes(copy))) == whole
        except InputError:
            refused += 1
    assert refused > 20


def test_nothing_is_replaced_if_it_cannot_first_be_backed_up(filled):
    data = backup_bytes()
    models.Teacher.objects.update(short_name="since")
    before = everything()
    folder.location().write_text("in the way")
    with pytest.raises(InputError, match="could not be restored"):
        restore(opened(data))
    assert everything() == before


def test_each_limit_is_named(filled, monkeypatch):
    members = members_of(backup_bytes())

    def refusal(data):
        with pytest.raises(limits.LimitError) as error:
            reading.Backup(BytesIO(data), "x.backup").verify()
        return str(error.value)

    padded = members[reading.MANIFEST].ljust(limits.BACKUP_DESCRIPTION.most + 1)
    assert limits.BACKUP_DESCRIPTION.refusal in refusal(
        zipped(members | {reading.MANIFEST: padded})
    )
    long_names = {f"{n:060000}": b"" for n in range(17)}
    assert limits.BACKUP_DESCRIPTION.refusal in refusal(zipped(members | long_names))
    many = {str(n): b"" for n in range(limits.FILES.most + 1 - len(members))}
    assert limits.FILES.refusal in refusal(zipped(members | many))

    # Sizes are taken from the archive's list, so nothing of that size has to be there.
    data, left = bytearray(zipped(members)), limits.BACKUP.most + 1
    position = data.index(b"PK\x01\x02")
    while position > 0:
        struct.pack_into("<I", data, position + 24, size := min(left, 2**32 - 2))
        position, left = data.find(b"PK\x01\x02", position + 1), left - size
    assert limits.BACKUP.refusal in refusal(bytes(data))

    longest = max(len(line) for name in members for line in members[name].splitlines(True))
    monkeypatch.setattr(limits, "BACKUP_ROW", replace(limits.BACKUP_ROW, most=longest - 1))
    assert limits.BACKUP_ROW.refusal in refusal(zipped(members))
