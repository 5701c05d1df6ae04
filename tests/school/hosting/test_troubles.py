"""The pages for a database in trouble, from SQLite's real errors. See also tests/faults."""

import errno
import sqlite3
from contextlib import closing, contextmanager

import pytest
from django.db import connection
from django.urls import reverse

from school.hosting.server import _discard_damaged_queue
from school.models import Teacher
from school.runs import views
from tests.school.runs.schools import small, year_of

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def admin(admin_client):
    admin_client.raise_request_exception = False
    return admin_client


@contextmanager
def pragma(name, value):
    with connection.cursor() as cursor:
        [before] = cursor.execute(f"PRAGMA {name}").fetchone()
        cursor.execute(f"PRAGMA {name} = {value}")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA {name} = {before}")


def test_a_commit_waits_for_the_disk():
    with connection.cursor() as cursor:
        assert cursor.execute("PRAGMA synchronous").fetchone() == (2,)  # FULL


def test_a_database_that_cannot_grow(admin):
    url = reverse("several_teachers", args=[year_of(small()).pk])
    names = {"names": "\n".join(f"Teacher {number}" for number in range(2000))}
    admin.get(url)
    connection.cursor().execute("VACUUM")  # or pages that earlier tests freed would do
    with pragma("max_page_count", 1):
        response = admin.post(url, names)
    assert (response.status_code, "The disk is full" in response.text) == (503, True)
    assert Teacher.objects.count() == 1
    assert admin.post(url, names).status_code == 302


def test_a_database_that_somebody_else_holds_even_if_only_the_session_needs_saving(admin):
    url = reverse("generate", args=[year_of(small()).pk])
    holder = sqlite3.connect(connection.settings_dict["NAME"])
    with closing(holder), pragma("busy_timeout", 0):
        holder.execute("BEGIN IMMEDIATE")
        response = admin.get(url)
    assert (response.status_code, "The database is busy" in response.text) == (503, True)


@pytest.mark.parametrize(("number", "status"), [(errno.ENOSPC, 503), (errno.EACCES, 500)])
def test_a_file_that_cannot_be_written(admin, monkeypatch, number, status):
    def fail(*arguments):
        raise OSError(number, "refused")

    monkeypatch.setattr(views, "GenerateForm", fail)
    assert admin.get(reverse("generate", args=[year_of(small()).pk])).status_code == status


def test_a_damaged_queue_is_discarded_and_a_sound_one_kept(settings, tmp_path):
    settings.DATA_DIR, queue = tmp_path, tmp_path / "broker.sqlite3"
    with closing(sqlite3.connect(queue)) as database:
        database.execute("CREATE TABLE tasks (id)")
    _discard_damaged_queue()
    assert queue.exists()
    queue.write_bytes(b"damaged " * 1000)
    _discard_damaged_queue()
    assert not queue.exists()
