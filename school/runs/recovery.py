"""What becomes of a run whose worker or task is lost: it waits again, or is given up.

Times are on the database's clock, since workers on other machines have their own.
"""

import logging
import signal
from collections.abc import Callable
from datetime import timedelta
from functools import partial

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now
from django.utils import translation
from django.utils.translation import gettext as _

from school.models.runs import Helper, Run, State
from school.runs import queueing

logger = logging.getLogger(__name__)

SILENCE = timedelta(seconds=30)  # after this long with no heartbeat, a worker counts as dead
UNCLAIMED = timedelta(seconds=10)  # a task that no free worker takes in this time may be lost
MOST_CRASHES = 3


def recover_from_death(worker: str, exit_code: int) -> None:
    """For whoever saw this worker end, and so need not wait for its silence."""
    its = Q(claim__startswith=f"{worker}:")
    Helper.objects.filter(its, stage=Helper.Stage.SEARCHING).update(stage=Helper.Stage.LOST)
    _recover(Run.objects.filter(its), partial(_cause_of_death, exit_code))


def recover_from_silence() -> None:
    _recover(Run.objects.filter(heartbeat__lt=Now() - SILENCE), _cause_of_silence)


def publish_again(free_workers: int) -> None:
    """While every worker is busy a long wait is no sign of loss, and tasks would only pile up."""
    due = Q(queued=False)
    if free_workers > 0:
        due |= Q(heartbeat=None) | Q(heartbeat__lt=Now() - UNCLAIMED)
    publish_waiting(due)


def publish_waiting(*conditions: Q) -> None:
    waiting = Run.objects.filter(*conditions, state=State.WAITING).order_by("created")
    for run_id in list(waiting.values_list("pk", flat=True)):
        if not queueing.publish(run_id):
            break


def _recover(suspects: QuerySet[Run], cause: Callable[[], str]) -> None:
    lost = suspects.filter(state=State.RUNNING)
    for run in list(lost.only("claim", "crashes", "language", "memory")):
        row = lost.filter(pk=run.pk, claim=run.claim)
        ended = {"claim": "", "crashes": F("crashes") + 1, "heartbeat": Now()}
        if row.filter(stop_asked=True).update(state=State.FINISHED, **ended):
            continue
        if run.crashes + 1 >= MOST_CRASHES:
            with translation.override(run.language or None):
                reason = _reason_to_give_up(run, cause())
            if row.update(state=State.FAILED, error=reason, **ended):
                logger.error("Run %s is given up. %s", run.pk, reason)
        elif row.update(state=State.WAITING, interruptions=F("interruptions") + 1, **ended):
            logger.warning("Run %s has lost its worker, and waits for another", run.pk)
            queueing.publish(run.pk)


def _reason_to_give_up(run: Run, cause: str) -> str:
    memory = _("It was last seen using {megabytes} MB of memory.").format(megabytes=run.memory)
    sentences = [
        _("This run lost its worker three times in a row, so it was given up."),
        cause,
        memory if run.memory else "",
        _("Free some memory and try again, or show this to whoever looks after Chalkline."),
    ]
    return " ".join(filter(None, sentences))


def _cause_of_death(exit_code: int) -> str:
    if hasattr(signal, "SIGKILL") and exit_code == -signal.SIGKILL:
        return _("The last worker was killed, as happens when a computer runs out of memory.")
    names = {-number: number.name for number in signal.Signals}
    return _("The last worker crashed ({code}).").format(code=names.get(exit_code, exit_code))


def _cause_of_silence() -> str:
    return _("The last worker fell silent: it was killed, or its computer was off or cut off.")
