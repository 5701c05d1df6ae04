"""The server's watch over runs, so that none depends on somebody opening its page."""

import logging
import time
from threading import Thread

from django.db import Error, connection

from school.hosting.presence import count_workers
from school.models.runs import Helper, Run, State
from school.runs.helping import clear_helpers, invite_helpers
from school.runs.recovery import publish_again, recover_from_silence

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_ROUNDS = 1
# After the database was away or this computer asleep, workers get time to be heard again.
SETTLING_SECONDS = 3
LONGEST_ROUND_SECONDS = 15


def keep_watch() -> None:
    Thread(target=_watch, name="watch", daemon=True).start()


def _watch() -> None:
    # The wall clock, since the monotonic one stands still while the computer sleeps.
    last_round = steady_since = time.time()
    failing = False
    while True:
        now = time.time()
        if failing or not 0 <= now - last_round < LONGEST_ROUND_SECONDS:
            steady_since = now
        last_round = now
        try:
            _make_round(settled=now - steady_since >= SETTLING_SECONDS)
            failing = False
        except Exception as problem:
            if not failing:
                unforeseen = not isinstance(problem, Error)
                logger.warning("Runs cannot be watched for now: %s", problem, exc_info=unforeseen)
            failing = True
            # SQLite's stays open: on a full disk, pages can be read only while one connection is.
            if connection.vendor != "sqlite":
                connection.close()
        time.sleep(SECONDS_BETWEEN_ROUNDS)


def _make_round(settled: bool) -> None:
    clear_helpers()
    if not Run.objects.active().exists():
        return
    if settled:
        recover_from_silence()
    free_workers = (
        count_workers()
        - Run.objects.filter(state=State.RUNNING).count()
        - Helper.objects.filter(stage=Helper.Stage.SEARCHING).count()
    )
    publish_again(free_workers)
    invite_helpers(free_workers)
