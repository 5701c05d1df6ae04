"""Brings a backup of an older release up to date, without touching the installation's database.

A process of its own loads it into a scratch database with the tables of its day, migrates that
as any database is migrated, and backs it up again.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory

from django.conf import settings

from school.backups import schema
from school.backups.reading import Backup
from solver import language
from solver.errors import InputError
from solver.language import _

OLD, NEW = "old.backup", "new.backup"
BAD_INPUT = 2


@contextmanager
def up_to_date(backup: Backup) -> Iterator[Backup]:
    if backup.migrations == schema.known_migrations():
        yield backup
        return
    with TemporaryDirectory(dir=settings.DATA_DIR, prefix="restoring-") as scratch:
        with Path(scratch, OLD).open("wb") as copy:
            backup.file.seek(0)
            copyfileobj(backup.file, copy)
        _run_upgrade(scratch, backup.name)
        with Path(scratch, NEW).open("rb") as file:
            yield Backup(file, backup.name)


def _run_upgrade(scratch: str, name: str) -> None:
    own = {"CHALKLINE_DATA_DIR": scratch, "DATABASE_URL": "", "PYTHONIOENCODING": "utf-8"}
    done = subprocess.run(
        [sys.executable, "-m", "school.backups.scratch", name, language.current()],
        cwd=Path(__file__).resolve().parents[2],
        env=os.environ | own,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode == BAD_INPUT:
        raise InputError(done.stdout.strip())
    if done.returncode:
        text = _("{file} comes from an older Chalkline and could not be upgraded: {cause}")
        raise InputError(text.format(file=name, cause=done.stderr.strip().rpartition("\n")[2]))
