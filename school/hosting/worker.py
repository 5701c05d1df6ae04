"""`chalkline worker`: a Celery worker that makes one timetable at a time, and its keeper."""

import logging
import sys
import threading
import time
import warnings
from contextlib import suppress

from django.db import Error, connection, connections
from django.utils import translation

from school.hosting import presence
from school.hosting.processes import (
    Supervised,
    end_descendants,
    give_way_to_pages,
    treat_endings_as_ctrl_c,
)
from school.hosting.startup import load_django, wait_for_database
from solver import language
from solver.language import _

logger = logging.getLogger(__name__)


def work() -> None:
    """Keep a worker running until interrupted."""
    treat_endings_as_ctrl_c()
    with suppress(KeyboardInterrupt):
        of_terminal = language.current()
        load_django()
        translation.activate(of_terminal)
        wait_for_database()
        with KeptWorker() as worker:
            while True:
                time.sleep(0.5)
                worker.look_after()


class KeptWorker(Supervised):
    """The worker's process, since a search that runs out of memory takes its process along."""

    def __init__(self) -> None:
        super().__init__("school.hosting.worker")

    def look_after(self) -> None:
        if self.revive():
            print(_("The worker had stopped, and has been started again."), flush=True)

    def _bury(self, name: str, exit_code: int) -> None:
        from school.runs.recovery import recover_from_death  # needs Django to be loaded

        presence.withdraw(name)
        try:
            recover_from_death(name, exit_code)
        except Error as problem:  # its silence will tell
            logger.warning("The worker's end could not be recorded: %s", problem)
        finally:
            connection.close()


def _consume(name: str) -> None:
    from celery import signals
    from celery.exceptions import SecurityWarning

    from school.celery import app, shutting_down

    load_django()
    wait_for_database()
    sign = presence.Presence(name)

    @signals.worker_ready.connect(weak=False)
    def begin(**details: object) -> None:
        threading.Thread(target=sign.keep_up, daemon=True).start()
        give_way_to_pages()

    @signals.task_postrun.connect(weak=False)
    def disconnect(**details: object) -> None:
        # The next task may come days later, and the database may have been restarted by then.
        connections.close_all()

    @signals.worker_shutting_down.connect(weak=False)
    def wind_down(**details: object) -> None:
        shutting_down.set()

    # As root, Celery asks for an option that we do not have. Tasks are JSON, never pickles.
    warnings.simplefilter("ignore", SecurityWarning)
    # The solo pool is the only one that works on every system, and a solve uses every core.
    worker = app.Worker(
        pool_cls="solo",
        concurrency=1,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    try:
        worker.start()
    finally:
        sign.withdraw()
        end_descendants()  # a search may have started the compiler
        _hand_over()
    if worker.exitcode:
        raise SystemExit(worker.exitcode)


def _hand_over() -> None:
    """Ask for another worker only now, when this one can no longer take the task itself."""
    from school.runs.recovery import publish_waiting

    with suppress(Error):  # the server's watch will do it
        publish_waiting()


if __name__ == "__main__":
    _consume(sys.argv[1])
