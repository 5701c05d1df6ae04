"""Which workers are alive. Celery cannot say: a worker that is solving answers no questions.

Each worker keeps touching a file in its data folder and, with Redis, renewing an entry there.
"""

import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.conf import settings

BEAT_SECONDS = 3
SILENT_SECONDS = 20
_KEY = "chalkline:worker:"
_own_name = ""


class Presence:
    """The sign of life of the worker in this process."""

    def __init__(self, name: str) -> None:
        global _own_name
        self._name = _own_name = name
        self._withdrawn = threading.Event()

    def keep_up(self) -> None:
        while not self._withdrawn.is_set():
            # A missed beat is itself the report that Redis or the disk is in trouble.
            with suppress(Exception):
                self._beat()
            self._withdrawn.wait(BEAT_SECONDS)

    def withdraw(self) -> None:
        self._withdrawn.set()
        withdraw(self._name)

    def _beat(self) -> None:
        if settings.REDIS_URL:
            with _redis() as redis:
                redis.set(_KEY + self._name, "", ex=SILENT_SECONDS)
        _folder().mkdir(exist_ok=True)
        (_folder() / self._name).touch()
        for path in _folder().iterdir():
            if not _is_fresh(path):
                path.unlink(missing_ok=True)


def own_name() -> str:
    return _own_name


def withdraw(name: str) -> None:
    with suppress(OSError):
        (_folder() / name).unlink()
    if settings.REDIS_URL:
        with suppress(Exception), _redis() as redis:
            redis.delete(_KEY + name)


def count_workers() -> int:
    """How many workers have shown a sign of life lately."""
    if not settings.REDIS_URL:
        return sum(_is_fresh(path) for path in _folder().glob("*"))
    from redis import RedisError

    try:
        with _redis() as redis:
            return len(set(redis.scan_iter(f"{_KEY}*", count=1000)))
    except RedisError:
        return 0


def _folder() -> Path:
    return settings.DATA_DIR / "workers"


def _is_fresh(path: Path) -> bool:
    try:
        return time.time() - path.stat().st_mtime < SILENT_SECONDS
    except OSError:
        return False


def _redis() -> Any:
    # Imported here because only hosted installations have the package.
    from redis import Redis

    return Redis.from_url(settings.REDIS_URL, socket_timeout=2, socket_connect_timeout=2)
