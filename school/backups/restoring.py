"""Restoring a backup: all of it, or nothing."""

from django.contrib.contenttypes.models import ContentType
from django.db import Error as DatabaseError
from django.db import connection, transaction

from school.backups import folder, schema
from school.backups.folder import Kept, Kind
from school.backups.loading import replace_rows
from school.backups.reading import Backup
from school.backups.upgrading import up_to_date
from school.log import record
from solver.errors import InputError
from solver.language import _, gettext_noop


def restore(backup: Backup, by: str | None = None) -> Kept | None:
    """Replace all that the installation holds, or raise InputError and change nothing.

    Returns the backup of what it replaced, unless it held nothing. `by` is a name for the log.
    """
    backup.verify()
    replaced = None
    try:
        with up_to_date(backup) as current, transaction.atomic():
            _lock_out_writers()
            if folder.is_worth_keeping():
                replaced = folder.keep(Kind.BEFORE_RESTORE)
            replace_rows(current)
            record(by, None, gettext_noop("Restored the backup {name}"), name=backup.name)
    except (InputError, DatabaseError, OSError) as error:
        # A commit that got no answer may have happened, so only a refusal makes it needless.
        if replaced and isinstance(error, InputError):
            replaced.path.unlink()
        if isinstance(error, InputError):
            raise
        text = _("The backup could not be restored: {cause}")
        raise InputError(text.format(cause=folder.cause_of(error))) from error
    ContentType.objects.clear_cache()
    folder.thin()
    return replaced


def _lock_out_writers() -> None:
    """So that no change falls between the two backups. On SQLite every transaction does this."""
    if connection.vendor == "postgresql":
        names = map(connection.ops.quote_name, schema.tables_at(schema.known_migrations()))
        connection.cursor().execute(f"LOCK TABLE {', '.join(names)} IN EXCLUSIVE MODE")
