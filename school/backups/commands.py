"""`chalkline backup` and `chalkline restore`. Both work while the server runs."""

from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils import timezone

from school.backups import folder, schema
from school.backups.reading import Backup
from school.backups.restoring import restore
from school.backups.writing import save_backup
from school.hosting.errors import HostingError
from school.hosting.startup import migrate, refuse_newer_database, using_database
from solver.errors import InputError
from solver.language import _


def backup_command(path: Path) -> None:
    """It never migrates: the database may belong to a server of an older release."""
    with using_database():
        refuse_newer_database()
        if not schema.format_version(schema.applied_migrations()):
            text = _(
                "There is nothing to back up: Chalkline has never run with the data folder "
                "{folder} and this database. Check --data-dir and DATABASE_URL."
            )
            raise HostingError(text.format(folder=settings.DATA_DIR))
        try:
            path = path / folder.download_name() if path.is_dir() else path
            _refuse_to_overwrite(path)
            save_backup(path)
        except OSError as error:
            text = _("Cannot write {file}: {cause}.")
            raise HostingError(text.format(file=path, cause=folder.cause_of(error))) from error
    print(_("The backup is {file}").format(file=path))


def restore_command(path: Path) -> None:
    try:
        file = path.open("rb")
    except OSError as error:
        text = _("Cannot read {file}: {cause}.")
        raise InputError(text.format(file=path, cause=folder.cause_of(error))) from None
    with file:
        backup = Backup(file, path.name)
        migrate()
        replaced = restore(backup)
    connection.close()
    made = timezone.localtime(backup.made).strftime("%Y-%m-%d %H:%M")
    print(_("Restored the backup of {time}. Everyone must log in again.").format(time=made))
    print(_("The data folder is {folder}").format(folder=settings.DATA_DIR))
    if replaced:
        print(_("What it replaced is in {file}").format(file=replaced.path))


def _refuse_to_overwrite(path: Path) -> None:
    """Only a backup gives way: a slip of the keyboard must not cost a school's file."""
    if not path.exists() or path.is_file() and not path.stat().st_size:
        return
    try:
        if path.is_file():
            with path.open("rb") as file:
                Backup(file, path.name)
            return
    except InputError:
        pass
    raise InputError(_("{file} exists and is not a backup. Choose another name.").format(file=path))
