"""Free workers join a run: each searches with its own seed, and they share the best.

Only the run's own worker writes to the run. A helper leaves its finds in its own row, so its
death harms nothing, and it leaves as soon as any run waits for a worker.
"""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import Count, Q
from django.db.models.functions import Now
from django.utils import translation

from school.models.runs import Helper, Run, State
from school.runs import queueing
from school.runs.recovery import MOST_CRASHES, SILENCE, UNCLAIMED
from school.runs.reporting import Reporter, beats, new_claim
from solver import Result, Status, Timetable
from solver.formats.plain import from_plain, to_plain
from solver.model.timetable import Phase
from solver.solving import solve_together

logger = logging.getLogger(__name__)

Stage = Helper.Stage
SECONDS_ALONE = 2  # many schools are solved by then
LEAST_SECONDS_LEFT = 5
SECONDS_TO_HAND_OVER = 2  # a helper ends this much earlier, so that its last word is heard
HELPER_SEEDS = 100_000  # theirs begin here, far from the runs' own


def is_proof(result: Result) -> bool:
    return result.phase is Phase.DONE and result.status in (Status.OPTIMAL, Status.INFEASIBLE)


def count_searching(run: Run) -> int:
    """The workers on a running run, its own included."""
    return 1 + run.helpers.filter(stage=Stage.SEARCHING).count()


def clear_helpers() -> None:
    """Forget those of runs that are over, and stop counting on those that are silent."""
    gone = Helper.objects.filter(
        ~Q(run__state=State.RUNNING)
        | Q(stage=Stage.INVITED, heartbeat__lt=Now() - UNCLAIMED)
        | Q(stage=Stage.LEFT, heartbeat__lt=Now() - SILENCE)
    )
    silent = Helper.objects.filter(stage=Stage.SEARCHING, heartbeat__lt=Now() - SILENCE)
    # Looking first spares SQLite its write lock.
    if gone.exists():
        gone.only("pk").delete()
    if silent.exists():
        silent.update(stage=Stage.LOST)


def invite_helpers(free_workers: int) -> None:
    """Share the free workers out evenly among the runs that can use them."""
    free_workers -= Helper.objects.filter(stage=Stage.INVITED).count()
    if free_workers <= 0 or Run.objects.filter(state=State.WAITING).exists():
        return
    # A repair has a search of its own kind, which takes no news.
    searches = Run.objects.filter(state=State.RUNNING, stop_asked=False, close_to__isnull=True)
    helped = {}
    for run in searches.only("time_limit", "progress"):
        stages = dict(run.helpers.values_list("stage").annotate(Count("pk")))
        if _is_worth_joining(run) and stages.get(Stage.LOST, 0) < MOST_CRASHES:
            helped[run.pk] = stages.get(Stage.INVITED, 0) + stages.get(Stage.SEARCHING, 0)
    for _ in range(free_workers if helped else 0):
        run_id = min(helped, key=helped.__getitem__)
        helped[run_id] += 1
        if not queueing.send("assist", Helper.objects.create(run_id=run_id, heartbeat=Now()).pk):
            return


def _is_worth_joining(run: Run) -> bool:
    result = run.result
    return (
        result is not None
        and result.phase is not Phase.EXPLAINING
        and SECONDS_ALONE <= result.seconds <= run.time_limit - LEAST_SECONDS_LEFT
    )


def help_with(helper_id: int, shutting_down: Callable[[], bool] = lambda: False) -> None:
    if shutting_down():
        return
    claim = new_claim()
    with transaction.atomic():
        invited = Helper.objects.filter(pk=helper_id, stage=Stage.INVITED)
        if not invited.update(stage=Stage.SEARCHING, claim=claim, heartbeat=Now()):
            return
        run = Run.objects.get(helpers=helper_id)
    sharer = Sharer(run, claim)
    sharer.start()
    stage, last_word = Stage.LOST, None
    try:
        if run.result and sharer.is_wanted():
            with translation.override(run.language or None):
                last_word = solve_together(
                    run.school,
                    news=sharer.news,
                    time_limit=run.time_limit - run.result.seconds - SECONDS_TO_HAND_OVER,
                    seed=HELPER_SEEDS + helper_id % HELPER_SEEDS,
                    start_from=run.timetable,
                    on_progress=sharer.note,
                    should_stop=lambda: sharer.must_stop or shutting_down(),
                )
        stage = Stage.LEFT
    except Exception:
        logger.exception("A helper of run %s failed", run.pk)
    finally:
        sharer.finish(stage, last_word)


class Sharer(Reporter):
    """Fetches the run's best when that is better, and offers its own when that is."""

    seconds_between_turns = 0.2  # a waiting run is not to wait for longer

    def __init__(self, run: Run, claim: str) -> None:
        super().__init__()
        self._row = Helper.objects.filter(run=run.pk, claim=claim, stage=Stage.SEARCHING)
        self._run = Run.objects.filter(pk=run.pk, state=State.RUNNING, stop_asked=False)
        self._shared = run.result  # the best that both sides are known to have had

    def note(self, result: Result) -> None:
        self.latest = result

    def is_wanted(self) -> bool:
        return self._run.exists() and not Run.objects.filter(state=State.WAITING).exists()

    def finish(self, stage: Stage, last_word: Result | None) -> None:
        self.end()
        worth_hearing = last_word and (is_proof(last_word) or beats(last_word, self._shared))
        find = _fields_of(last_word) if last_word and worth_hearing else {}
        self._row.update(stage=stage, heartbeat=Now(), **find)

    def _take_turn(self) -> None:
        self.must_stop |= not self.is_wanted()
        own, progress = self.latest, self._run.values_list("progress", flat=True).first()
        theirs = progress and from_plain(Result, progress)
        if beats(theirs, self._shared):
            if beats(theirs, own) and (best := self._run.values_list("best", flat=True).first()):
                self._news.append(from_plain(Timetable, best))
            self._shared = theirs
        find = own if beats(own, self._shared) else None
        self.must_stop |= not self._row.update(
            heartbeat=Now(), **(_fields_of(find) if find else {})
        )
        self._shared = find or self._shared


def _fields_of(result: Result) -> dict[str, Any]:
    return {
        "progress": to_plain(replace(result, timetable=None)),
        "best": to_plain(result.timetable),
    }
