"""The backups that Chalkline makes by itself: before each migration, and each day."""

import logging
import threading
import time

from django.db import Error as DatabaseError
from django.db import connection
from django.utils import timezone

from school.backups import folder, schema
from school.backups.folder import Kept, Kind
from school.hosting.errors import HostingError
from school.hosting.startup import refuse_newer_database
from solver.language import _

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_LOOKS = 600
last_failure = ""  # why this server's latest daily backup failed, for the page


def before_migrating(has_work: bool) -> None:
    """Django calls this first, whoever migrates. With no backup, nothing is migrated."""
    refuse_newer_database()
    if not (has_work and schema.format_version(schema.applied_migrations())):
        return
    try:
        kept = folder.keep(Kind.BEFORE_UPGRADE)
    except OSError as error:
        text = _(
            "The database was not upgraded, because it could not first be backed up in {folder}: "
            "{cause}. Put that right and start again."
        )
        cause = folder.cause_of(error)
        raise HostingError(text.format(folder=folder.location(), cause=cause)) from error
    folder.thin()
    print(_("Upgrading the database. Its backup is {file}").format(file=kept.path), flush=True)


def keep_daily_backups() -> None:
    threading.Thread(target=_keep_looking, daemon=True).start()


def make_daily_backup() -> Kept | None:
    """Unless today has one."""
    global last_failure
    days = {timezone.localdate(one.made) for one in folder.all_kept() if one.kind is Kind.DAILY}
    try:
        if timezone.localdate() in days or not folder.is_worth_keeping():
            return None
        kept = folder.keep(Kind.DAILY)
    except (OSError, DatabaseError) as error:
        last_failure = folder.cause_of(error)
        logger.error("The daily backup failed, and will be tried again: %s", last_failure)
        return None
    last_failure = ""
    folder.thin()
    return kept


def _keep_looking() -> None:
    while True:
        try:
            make_daily_backup()
        except Exception:  # or there would silently be no more backups
            logger.exception("The daily backup failed")
        finally:
            connection.close()
        time.sleep(SECONDS_BETWEEN_LOOKS)
