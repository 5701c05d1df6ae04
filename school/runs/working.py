"""What a worker does with a run: claim it, search, and keep its row up to date."""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import psutil
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F
from django.db.models.functions import Now
from django.utils import translation
from django.utils.translation import gettext as _

from school.models.runs import Helper, Run, State
from school.runs.helping import is_proof
from school.runs.reporting import Reporter, beats, new_claim
from solver import InputError, Result, Status, Timetable
from solver.formats.plain import from_plain, to_plain
from solver.repairing import repair
from solver.solving import solve_together

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_LAST_WRITES = 1
STEADY_SECONDS = 600  # a search that lasts this long is not what crashed the earlier workers
LEAST_SECONDS = 5  # for a run that was interrupted at its very end
MOST_POINTS = 400


def work_on(run_id: int, shutting_down: Callable[[], bool] = lambda: False) -> None:
    """Do nothing if the run is gone or was claimed before: a task may be delivered twice."""
    if shutting_down():
        return
    with transaction.atomic():
        waiting = Run.objects.filter(pk=run_id, state=State.WAITING)
        if not waiting.update(state=State.RUNNING, claim=new_claim(), heartbeat=Now()):
            return
        run = Run.objects.get(pk=run_id)
    recorder = Recorder(run)
    recorder.start()
    state, error = State.WAITING, ""
    try:
        with translation.override(run.language or None):
            state, error = _outcome(run, recorder, shutting_down)
    finally:
        recorder.finish(state, error, shutting_down)


def _outcome(
    run: Run, recorder: "Recorder", shutting_down: Callable[[], bool]
) -> tuple[State, str]:
    try:
        result = _search(run, recorder, lambda: recorder.must_stop or shutting_down())
    except InputError as problem:
        return State.FAILED, str(problem)
    except MemoryError:
        return State.FAILED, _("The computer ran out of memory. Free some, and try again.")
    except Exception as problem:
        logger.exception("Run %s failed", run.pk)
        text = _("Chalkline met a fault of its own ({name}). Its log says more.")
        return State.FAILED, text.format(name=type(problem).__name__)
    if proof := recorder.proof:
        if beats(result, proof):  # a least bad attempt, where no timetable is possible
            proof = replace(proof, timetable=result.timetable, hard=result.hard, goals=result.goals)
        result = replace(proof, seconds=result.seconds, first_seconds=result.first_seconds)
    elif shutting_down() and not recorder.must_stop and result.status is not Status.OPTIMAL:
        if beats(result, recorder.latest):
            recorder.note(result)
        return State.WAITING, ""
    recorder.note(result)
    return State.FINISHED, ""


def _search(run: Run, recorder: "Recorder", should_stop: Callable[[], bool]) -> Result:
    search: Callable[..., Result] = partial(solve_together, news=recorder.news)
    if run.close_to is not None:
        search = partial(repair, old=from_plain(Timetable, run.close_to))
    return search(
        run.school,
        time_limit=max(
            run.time_limit - recorder.seconds_before, min(run.time_limit, LEAST_SECONDS)
        ),
        seed=run.number + run.interruptions,  # so that trying again can find something else
        start_from=run.timetable or (run.start_from and from_plain(Timetable, run.start_from)),
        on_progress=recorder.note,
        should_stop=should_stop,
    )


class Recorder(Reporter):
    """Writes the heartbeat and the latest result, and reads the stop flag and the helpers' finds.

    After an interruption it carries on the run's clock and its history.
    """

    def __init__(self, run: Run) -> None:
        super().__init__()
        self.proof: Result | None = None  # a helper's last word
        self.seconds_before = run.result.seconds if run.result else 0
        self.latest = run.result and replace(run.result, timetable=run.timetable)
        self._row = Run.objects.filter(pk=run.pk, state=State.RUNNING, claim=run.claim)
        self._began = time.monotonic()
        self._written = run.timetable
        self._heard: Result | None = None
        self._history: list[list[Any]] = run.history

    def note(self, result: Result) -> None:
        earlier = self.latest
        first = earlier.first_seconds if earlier else None
        if first is None and result.first_seconds is not None:
            first = self.seconds_before + result.first_seconds
        result = replace(result, seconds=self.seconds_before + result.seconds, first_seconds=first)
        if result.timetable is not None:
            point = [round(result.seconds, 2), result.hard, [goal.cost for goal in result.goals]]
            if not self._history or self._history[-1][1:] != point[1:]:
                kept = self._history if len(self._history) < MOST_POINTS else self._history[::2]
                self._history = [*kept, point]
        elif earlier and earlier.timetable:
            result = replace(
                result, timetable=earlier.timetable, hard=earlier.hard, goals=earlier.goals
            )
        self.latest = result

    def finish(self, state: State, error: str, shutting_down: Callable[[], bool]) -> None:
        """Hold on to the result for as long as the database is away or its disk is full."""
        self.end()
        while True:
            try:
                self._close(state, error)
                break
            except (OperationalError, InterfaceError) as problem:
                logger.warning("A run's end could not be saved: %s", problem)
                connection.close()
                if shutting_down():
                    return
                time.sleep(SECONDS_BETWEEN_LAST_WRITES)

    def _close(self, state: State, error: str) -> None:
        if state == State.WAITING:
            self._write()
            again = self._row.filter(stop_asked=False)
            again.update(state=state, claim="", interruptions=F("interruptions") + 1)
            state = State.FINISHED  # if it is still ours, it was stopped at the last moment
        self._write(state=state, error=error, claim="")

    def _take_turn(self) -> None:
        asked = self._row.values_list("stop_asked", flat=True).first()
        # With no row, someone took this worker for dead, or deleted the run.
        self.must_stop |= asked is not False
        self._hear_helpers()
        seconds = time.monotonic() - self._began
        self._write(
            self.seconds_before + seconds,
            memory=psutil.Process().memory_info().rss // 1_000_000,
            **({"crashes": 0} if seconds > STEADY_SECONDS else {}),
        )

    def _hear_helpers(self) -> None:
        finds = Helper.objects.filter(run__in=self._row, progress__isnull=False)
        for pk, progress in list(finds.values_list("pk", "progress")):
            found = from_plain(Result, progress)
            if is_proof(found) or (beats(found, self.latest) and beats(found, self._heard)):
                best = finds.filter(pk=pk).values_list("best", flat=True).first()
                self._heard = replace(found, timetable=best and from_plain(Timetable, best))
                if is_proof(found):
                    self.proof, self.must_stop = self._heard, True
                    return
                if self._heard.timetable:
                    self._news.append(self._heard.timetable)

    def _write(self, seconds: float = 0, **fields: Any) -> None:
        latest = self.latest
        if latest:
            summary = replace(latest, timetable=None, seconds=max(seconds, latest.seconds))
            fields["progress"] = to_plain(summary)
            if latest.timetable is not self._written:
                fields |= {"best": to_plain(latest.timetable), "report": None}
            fields["history"] = self._history
        self._row.update(heartbeat=Now(), **fields)
        self._written = latest.timetable if latest else None
