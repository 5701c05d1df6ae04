"""What earlier releases wrote opens whole. tests/samples/make.py stores the samples."""

import gzip
import json
import sqlite3
from contextlib import closing

import pytest
from django.db import connection

from school import bridge
from school.backups import schema
from school.backups.restoring import restore
from school.hosting.startup import migrate
from school.models import Draft, ImportFile, Link, SchoolYear
from solver import check, read
from solver.formats import files
from tests.samples.make import BACKUP, DATABASE, DOCUMENT, PASSWORD, SAMPLES
from tests.support.backups import backup_bytes, everything, opened

FOLDERS = sorted((path for path in SAMPLES.iterdir() if path.name.isdecimal()), key=str)
each_release = pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: path.name)
REMAKE = "Add what is missing to tests/samples/make.py, and run: python -m tests.samples.make"


def test_this_release_has_samples_with_a_row_in_every_table(db):
    folder = SAMPLES / str(schema.format_version(schema.known_migrations()))
    assert folder in FOLDERS, REMAKE
    listings = opened((folder / BACKUP).read_bytes()).listings
    assert {table for table, listing in listings.items() if listing.rows} == set(everything()), (
        REMAKE
    )


@each_release
def test_the_json_opens_whole(folder):
    source = read(folder / DOCUMENT)
    [timetable] = source.timetables
    assert check(source.school, timetable).valid
    stored = json.loads((folder / DOCUMENT).read_bytes())
    again = json.loads(files.render(".json", source.school, timetable)[0])
    assert again | {"version": stored["version"]} == stored


@each_release
def test_the_backup_opens_whole(folder, client, db):
    restore(opened((folder / BACKUP).read_bytes()))
    assert_whole(folder, client)


@each_release
def test_the_database_opens_whole(folder, client, transactional_db, tmp_path):
    (tmp_path / "sample").write_bytes(gzip.decompress((folder / DATABASE).read_bytes()))
    connection.ensure_connection()
    sample, own = sqlite3.connect(tmp_path / "sample"), sqlite3.connect(":memory:")
    with closing(sample), closing(own):
        connection.connection.backup(own)
        try:
            sample.backup(connection.connection)
            migrate()
            assert_whole(folder, client)
        finally:
            own.backup(connection.connection)


def assert_whole(folder, client):
    assert_no_cell_is_lost(opened((folder / BACKUP).read_bytes()), opened(backup_bytes()))
    source, year = read(folder / DOCUMENT), SchoolYear.objects.get()
    assert bridge.to_school(year) == source.school
    for holder in (year.runs.get(number=1), year.versions.get()):
        assert (holder.school, holder.timetable) == (source.school, source.timetables[0])
    assert bytes(ImportFile.objects.get().content) == bytes(range(256))
    for link in Link.objects.all():
        assert "9.A" in client.get(link.get_absolute_url()).text
    assert client.login(username="editor", password=PASSWORD)
    editor = client.get(f"/years/{year.pk}/timetables/{Draft.objects.get().pk}/edit/class/1/")
    assert '"anyPins": true' in editor.text


def assert_no_cell_is_lost(old, new):
    """A migration that renames or rewrites a column has to say so here."""
    for table, listing in old.listings.items():
        for column in listing.columns:
            assert new.values(table, column)[: listing.rows] == old.values(table, column), column
