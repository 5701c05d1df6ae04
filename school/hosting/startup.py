"""The steps that the server and the worker take before they start."""

import gc
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection

from school.backups import schema
from school.hosting.errors import HostingError
from solver.language import _


def load_django() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "school.settings"
    django.setup()
    # A large school is a million objects, which the collector would otherwise walk again and again.
    gc.set_threshold(200_000)
    # Children start in another folder, where a relative path would mean something else.
    os.environ["CHALKLINE_DATA_DIR"] = str(settings.DATA_DIR)


def migrate() -> None:
    with using_database():
        if not _migrated():
            call_command("migrate", interactive=False, verbosity=0)


def wait_for_database() -> None:
    """Wait until the database answers and a server has brought it up to date."""
    last_said = ""
    while True:
        try:
            if _migrated():
                return
            news = _("Waiting for `chalkline serve` to set up the database.")
        except DatabaseError as error:
            news = f"{_database_trouble(error)}\n{_('Waiting for it.')}"
        finally:
            connection.close()
        if news != last_said:
            print(news, flush=True)
            last_said = news
        time.sleep(1)


def refuse_newer_database() -> None:
    """Code that does not know all of a database's columns could spoil what they hold."""
    applied, known = schema.applied_migrations(), schema.known_migrations()
    if applied <= known:
        return
    text = _(
        "The database was written by a newer Chalkline, in format version {version}. This one "
        "reads up to version {known}, and has changed nothing. Update Chalkline, or restore a "
        "backup from before the upgrade into an empty data folder or database."
    )
    version, latest = schema.format_version(applied), schema.format_version(known)
    raise HostingError(text.format(version=version, known=latest))


@contextmanager
def using_database() -> Iterator[None]:
    try:
        yield
    except DatabaseError as error:
        raise HostingError(_database_trouble(error)) from error


def _migrated() -> bool:
    refuse_newer_database()
    return schema.applied_migrations() == schema.known_migrations()


def _database_trouble(error: DatabaseError) -> str:
    cause = str(error).strip()
    if connection.vendor != "sqlite":
        return _("Cannot use the database in DATABASE_URL: {cause}").format(cause=cause)
    file = connection.settings_dict["NAME"]
    lines = [_("Cannot use the database {file}: {cause}").format(file=file, cause=cause)]
    if getattr(error.__cause__, "sqlite_errorname", "") in ("SQLITE_CORRUPT", "SQLITE_NOTADB"):
        text = _(
            "It is damaged. Move it away, with its -wal and -shm files, and give the newest file "
            "in {folder} to `chalkline restore`."
        )
        lines.append(text.format(folder=settings.DATA_DIR / "backups"))
    return "\n".join(lines)
