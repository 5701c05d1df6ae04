"""Talking to the broker, without ever hanging on it. The database says what needs doing."""

import logging
from collections.abc import Callable
from threading import BoundedSemaphore, Event, Thread

from django.db.models.functions import Now

from school.celery import app
from school.models.runs import Run, State

logger = logging.getLogger(__name__)

PATIENCE_SECONDS = 3
_calls = BoundedSemaphore(16)  # so that a broker that hangs cannot collect threads without end


def publish(run_id: int) -> bool:
    """Ask for a worker. If the queue does not answer, the run waits and is published again."""
    queued = send("generate", run_id)
    Run.objects.filter(pk=run_id, state=State.WAITING).update(queued=queued, heartbeat=Now())
    return queued


def send(task: str, row_id: int) -> bool:
    return _succeeds(lambda: app.send_task(f"school.tasks.{task}", [row_id], ignore_result=True))


def broker_answers() -> bool:
    def ask() -> None:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            broker.default_channel.queue_declare(app.conf.task_default_queue)

    return _succeeds(ask)


def _succeeds(call: Callable[[], object]) -> bool:
    succeeded = Event()

    def attempt() -> None:
        try:
            call()
            succeeded.set()
        except Exception as problem:  # each broker has errors of its own; Celery wraps only some
            logger.warning("The queue does not answer: %s", problem)
        finally:
            _calls.release()

    if _calls.acquire(timeout=PATIENCE_SECONDS):
        thread = Thread(target=attempt, daemon=True)
        thread.start()
        thread.join(PATIENCE_SECONDS)
    return succeeded.is_set()
