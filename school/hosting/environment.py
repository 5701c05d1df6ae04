"""The settings that come from environment variables, checked as they are read."""

import os
import sqlite3
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit
from zoneinfo import ZoneInfo

import dj_database_url
from tzlocal import get_localzone_name

from school.hosting.errors import HostingError
from solver.language import _


def public_url() -> str:
    """The address at which people reach Chalkline, as browsers write it; "" if none is given."""
    example = "https://timetable.example.org"
    url = _url("CHALKLINE_URL", ("http", "https"), example)
    if url is None:
        return ""
    if not url.hostname or url.path.strip("/") or url.query or url.username:
        text = _("CHALKLINE_URL must be an address with no path, such as {example}")
        raise HostingError(text.format(example=example))
    usual_port = 443 if url.scheme == "https" else 80
    port = "" if url.port in (None, usual_port) else f":{url.port}"
    return f"{url.scheme}://{bracketed(url.hostname)}{port}"


def bracketed(host: str) -> str:
    """A host as it is written in a URL."""
    return f"[{host}]" if ":" in host else host


def database(folder: Path) -> dict[str, Any]:
    example = "postgresql://USER:PASSWORD@HOST:5432/DATABASE"
    url = _url("DATABASE_URL", ("postgresql", "postgres"), example)
    if url is None:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": folder / "chalkline.sqlite3",
            "OPTIONS": {
                # Otherwise a transaction that reads and then writes fails instead of waiting.
                "transaction_mode": "IMMEDIATE",
                "timeout": 20,
                # What was confirmed survives a power cut.
                "init_command": (
                    "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA fullfsync=ON"
                ),
            },
        }
    if not url.path.strip("/"):
        text = _("DATABASE_URL names no database. It should look like {example}")
        raise HostingError(text.format(example=example))
    _require("psycopg", "DATABASE_URL")
    config: dict[str, Any] = dict(
        dj_database_url.parse(
            os.environ["DATABASE_URL"].strip(), conn_max_age=60, conn_health_checks=True
        )
    )
    config.setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
    return config


def redis_url() -> str:
    example = "redis://HOST:6379/0"
    url = _url("REDIS_URL", ("redis", "rediss"), example)
    if url is None:
        return ""
    if not (url.path.strip("/") or "0").isdecimal():
        text = _("REDIS_URL must end in a database's number, as in {example}")
        raise HostingError(text.format(example=example))
    _require("redis", "REDIS_URL")
    return os.environ["REDIS_URL"].strip()


def broker(folder: Path) -> tuple[str, dict[str, Any]]:
    """The address and the transport options of Celery's queue."""
    if url := redis_url():
        # Redis hands a task out again after this long, even if it is still being worked on.
        return url, {"visibility_timeout": 24 * 3600, "socket_connect_timeout": 5}
    # The path is passed apart, because a URL would misread a folder with ? or % in its name.
    path = folder / "broker.sqlite3"
    return "sqlite:///broker", {
        "creator": lambda: sqlite3.connect(path, timeout=30, check_same_thread=False)
    }


def time_zone() -> str:
    """The computer's own time zone, or that in TZ."""
    try:
        return ZoneInfo(get_localzone_name()).key
    except (LookupError, OSError, TypeError, ValueError):
        return "UTC"


def _url(variable: str, schemes: tuple[str, ...], example: str) -> SplitResult | None:
    text = os.environ.get(variable, "").strip()
    if not text:
        return None
    try:
        url = urlsplit(text)
        if url.scheme in schemes and url.port != 0:
            return url
    except ValueError:
        pass
    # The value is not repeated, as it may hold a password.
    text = _("{variable} cannot be read. It should look like {example}")
    raise HostingError(text.format(variable=variable, example=example))


def _require(module: str, variable: str) -> None:
    if find_spec(module) is None:
        text = _(
            "{variable} is set, but the Python package {module} is missing. "
            'In Chalkline\'s folder, run: pip install ".[hosted]"'
        )
        raise HostingError(text.format(variable=variable, module=module))
