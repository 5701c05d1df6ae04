"""`chalkline backup` and `restore` as real processes: across databases, and across releases."""

import os
import shutil
import sqlite3
import subprocess
from contextlib import closing

import psycopg
import pytest
from django.core.management.sql import emit_pre_migrate_signal

from school import models
from school.backups import folder
from school.backups.commands import backup_command
from school.backups.restoring import restore
from school.hosting.errors import HostingError
from solver import InputError
from tests.install.compose import PASSWORD, Compose
from tests.samples.make import BACKUP, SAMPLES
from tests.support.backups import backup_bytes, everything, opened, with_cell, without_restores
from tests.support.servers import CHALKLINE
from tests.support.tools import ROOT

LATER_MIGRATION = """
from django.db import migrations

def shout(apps, editor):
    for teacher in apps.get_model("school", "Teacher").objects.all():
        teacher.initials = teacher.name + "!"
        teacher.save()

class Migration(migrations.Migration):
    dependencies = [("school", "{last}")]
    operations = [
        migrations.RenameField("teacher", "short_name", "initials"),
        migrations.RunPython(shout),
    ]
"""


def chalkline(data, *words, status=0, cwd=ROOT, **env):
    own = {"CHALKLINE_DATA_DIR": str(data), "PYTHONPATH": str(ROOT), "LANGUAGE": "en", **env}
    command = [*CHALKLINE, *map(str, words)]
    done = subprocess.run(command, cwd=cwd, env=os.environ | own, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


@pytest.mark.skipif(os.name == "nt", reason="the tests cannot start PostgreSQL on Windows")
def test_from_sqlite_to_postgresql_and_back(filled, tmp_path):
    models.School.objects.filter(name="Other").update(name="a\0b")
    models.Teacher.objects.update(tags=["a\0b", "\\u0000"])
    (tmp_path / "there").write_bytes(data := backup_bytes())
    (tmp_path / "bad").write_bytes(with_cell(data, "school_run", "year_id", 999))
    # The one character that PostgreSQL cannot store.
    models.School.objects.filter(name="a\0b").update(name="a\ufffdb")
    models.Teacher.objects.update(tags=["a\ufffdb", "\\u0000"])
    before = everything()

    with Compose() as compose:
        compose.start("db")
        compose.wait_until_healthy("db")
        url = compose.environment("web")["DATABASE_URL"]
        hosted = {"DATABASE_URL": url, "PGPASSWORD": PASSWORD}
        chalkline(tmp_path, "restore", tmp_path / "there", **hosted)
        assert "missing" in chalkline(tmp_path, "restore", tmp_path / "bad", status=2, **hosted)
        chalkline(tmp_path, "backup", tmp_path / "back", **hosted)
        with psycopg.connect(url, password=PASSWORD) as database:
            query = "SELECT tags ->> 1, nextval('school_subject_id_seq') FROM school_teacher"
            unused = models.Subject.objects.latest("pk").pk + 2
            assert database.execute(query).fetchone() == ("\\u0000", unused)

    models.School.objects.all().delete()
    restore(opened((tmp_path / "back").read_bytes()))
    assert without_restores(everything()) == before


def test_across_releases(tmp_path):
    """A copy of the package with one more migration stands for a later release."""
    later, data, sample = tmp_path / "later", tmp_path / "installed", SAMPLES / "1" / BACKUP
    migrations = shutil.copytree(ROOT / "school", later / "school") / "migrations"
    last = max(path.stem for path in migrations.glob("0*.py"))
    (migrations / "9999_later.py").write_text(LATER_MIGRATION.format(last=last))
    chalkline(data, "restore", sample)

    # It backs up the old tables before it migrates, and migrates an old backup as it restores it.
    assert "Upgrading the database" in chalkline(data, "restore", sample, cwd=later)
    [old] = data.glob("backups/*-before-upgrade.backup")
    assert opened(old.read_bytes()).values("school_teacher", "short_name") == ["", ""]
    [upgraded] = data.glob("backups/*-before-restore.backup")
    with pytest.raises(InputError, match="made by a newer Chalkline"):
        opened(upgraded.read_bytes())
    with closing(sqlite3.connect(data / "chalkline.sqlite3")) as database:
        initials = database.execute("SELECT initials FROM school_teacher").fetchall()
    assert initials == [("T1!",), ("T2!",)]

    said = chalkline(data, "serve", "--port", "0", "--no-browser", status=1)
    assert "written by a newer Chalkline" in said and "Traceback" not in said


def test_no_other_file_is_overwritten(filled, tmp_path, capsys):
    (school := tmp_path / "school.fet").write_text("weeks of work")
    with pytest.raises(InputError, match="exists and is not a backup"):
        backup_command(school)
    assert school.read_text() == "weeks of work"
    with pytest.raises(HostingError, match="Cannot write"):
        backup_command(tmp_path / "absent" / "x.backup")
    backup_command(tmp_path)
    [made] = tmp_path.glob("chalkline-*.backup")
    assert str(made) in capsys.readouterr().out
    backup_command(made)
    opened(made.read_bytes()).verify()


def test_nothing_is_migrated_without_a_backup(filled):
    folder.location().write_text("in the way")
    with pytest.raises(HostingError, match="was not upgraded"):
        emit_pre_migrate_signal(0, False, "default", plan=["a migration"])


def test_a_damaged_database_points_to_the_backups(tmp_path):
    (tmp_path / "chalkline.sqlite3").write_bytes(b"not a database" * 100)
    assert "chalkline restore" in chalkline(tmp_path, "backup", tmp_path, status=1)
