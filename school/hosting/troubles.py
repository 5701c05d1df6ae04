"""Pages for what is no fault of the user's or of Chalkline's: a full disk, a lost database."""

import errno
import shutil
import sqlite3
import sys
from collections.abc import Iterator
from enum import StrEnum

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults

LEAST_FREE_BYTES = 5_000_000
SECONDS_TO_RETRY = 10


class Trouble(StrEnum):
    DISK_FULL = "disk_full"
    DATABASE_BUSY = "database_busy"
    DATABASE_AWAY = "database_away"


def disk_has_room() -> bool:
    """That of the data folder. PostgreSQL's may be another."""
    try:
        return shutil.disk_usage(settings.DATA_DIR).free >= LEAST_FREE_BYTES
    except OSError:
        return False


def server_error(request: HttpRequest) -> HttpResponse:
    return _trouble_page(request, sys.exception()) or defaults.server_error(request)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django calls it a bad request when the session cannot be saved, whatever the cause."""
    return _trouble_page(request, exception) or defaults.bad_request(request, exception)


def _trouble_page(request: HttpRequest, error: BaseException | None) -> HttpResponse | None:
    found = {_trouble_in(each) for each in _chain(error)}
    # A full disk also breaks connections, and is then the better explanation.
    trouble = next((each for each in Trouble if each in found), None)
    if trouble is None:
        return None
    # Without the request, whose user and messages would need the database.
    page = render_to_string("503.html", {"trouble": trouble, "sent": request.method == "POST"})
    headers = {"Retry-After": str(SECONDS_TO_RETRY), "Cache-Control": "no-store"}
    return HttpResponse(page, status=503, headers=headers)


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__


def _trouble_in(error: BaseException) -> Trouble | None:
    if isinstance(error, OSError):
        return Trouble.DISK_FULL if error.errno in (errno.ENOSPC, errno.EDQUOT) else None
    if isinstance(error, sqlite3.Error):
        return _in_sqlite(getattr(error, "sqlite_errorcode", 0) & 0xFF)
    psycopg = sys.modules.get("psycopg")  # only hosted installations have it
    if psycopg and isinstance(error, psycopg.OperationalError):
        return _in_postgresql(error.sqlstate or "")
    return None


def _in_sqlite(code: int) -> Trouble | None:
    if code == sqlite3.SQLITE_FULL:
        return Trouble.DISK_FULL
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return Trouble.DATABASE_BUSY
    unusable = "IOERR", "CANTOPEN", "READONLY", "CORRUPT", "NOTADB"
    if code in {getattr(sqlite3, f"SQLITE_{name}") for name in unusable}:
        return Trouble.DATABASE_AWAY if disk_has_room() else Trouble.DISK_FULL
    return None


def _in_postgresql(sqlstate: str) -> Trouble:
    if sqlstate == "53100":
        return Trouble.DISK_FULL
    # A deadlock, or a lock that was not to be had.
    return Trouble.DATABASE_BUSY if sqlstate[:2] in ("40", "55") else Trouble.DATABASE_AWAY
