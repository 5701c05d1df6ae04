"""One run: count, start the searches, report their progress, and check their best."""

import os
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from solver import language
from solver.building import Builder
from solver.checking import report_on
from solver.goals import goal_names
from solver.language import _, gettext_noop
from solver.model.explanation import Explanation
from solver.model.problem import Piece
from solver.model.school import School
from solver.model.timetable import Goal, Phase, Result, Status, Timetable, tidy
from solver.search.board import Board, Cost, Stopped
from solver.search.clocks import WorkClock
from solver.search.counting import count
from solver.search.diagnosis.attempt import struggles, unplaced, without_clashes
from solver.search.diagnosis.telling import sentences
from solver.search.lanes import Lanes
from solver.search.structure import Structure
from solver.translation import Reading, to_timetable
from solver.validation import validate

if TYPE_CHECKING:
    from solver.search.diagnosis.probing import Prober

POLL_SECONDS = 0.1
SECONDS_BEFORE_PROBING = 1
SECONDS_TO_EXPLAIN = 60
OUT_OF_TIME = gettext_noop(
    "No timetable that keeps every must was found in the time given. That does not mean "
    "that there is none: try for longer, or loosen a rule."
)


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _threads(count: int, name: str) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(count, name, language.use, (language.current(),))


class Run:
    lanes_type = Lanes

    def __init__(self, school: School, time_limit: float, first: bool) -> None:
        began = time.monotonic()
        validate(school)
        self.build = self._builder(school)
        self.structure = Structure(self.build.problem)
        # The last check takes about as long as building did.
        reserve = min(time_limit / 4, 2 * (time.monotonic() - began))
        self.board = Board(self.build.problem, began, began + time_limit - reserve, first)
        self.goal_names = goal_names(self.build)
        self.sums = count(self.build, self.structure)
        self.board.impossible = bool(self.sums)
        self._explanation: Explanation | None = None
        # Where musts have prices, as in XHSTT, the least bad timetable is still wanted.
        self.board.ends_when_impossible = school.built_in_rules

    def _builder(self, school: School) -> Builder:
        return Builder(school)

    def start_from(self, timetable: Timetable) -> None:
        self.board.start = self._adopt(timetable)

    def limit_work(self, seconds: float) -> None:
        """Plan and end by the work done. Only a search with one worker counts its work."""
        from solver.search.kernel.build import warm

        warm()  # or the search would depend on when the compiler is done
        self.board.clock, self.board.work_limit = WorkClock(), seconds

    def _adopt(self, timetable: Timetable) -> list[Piece]:
        reading = Reading(self.build).read(timetable)
        if not reading.faults:
            self.board.offer_pieces(reading.pieces)
        return reading.pieces

    def search(
        self,
        seed: int,
        workers: int,
        on_progress: Callable[[Result], None] | None,
        should_stop: Callable[[], bool] | None,
        news: Callable[[], Timetable | None] = lambda: None,
    ) -> None:
        board = self.board
        if workers == 1:
            board.clock = WorkClock()
        lanes = self.lanes_type(self.structure, board, seed, workers)
        reported, next_report = -1, 0.0
        with _threads(workers + 1, "search") as pool:
            running = [pool.submit(self._lane, lanes, number) for number in range(workers)]
            running.append(pool.submit(self._investigate))
            try:
                while not board.finished and not (should_stop and should_stop()):
                    if (found := news()) is not None:
                        self._adopt(found)
                    if on_progress and board.version != reported and time.monotonic() > next_report:
                        reported, began = board.version, time.monotonic()
                        on_progress(self._state())
                        # Reporting may take a tenth of one core.
                        next_report = began + 10 * (time.monotonic() - began)
                    board.over.wait(max(0, min(POLL_SECONDS, board.real_seconds_left)))
            finally:
                self._stop(board, running)
        for lane in running:
            lane.result()

    def _lane(self, lanes: Lanes, number: int) -> None:
        try:
            lanes.work(number)
        except Stopped:
            pass
        finally:
            self.board.over.set()

    @cached_property
    def _prober(self) -> "Prober":
        from solver.search.diagnosis.probing import Prober  # loads OR-Tools

        return Prober(self.build, self.structure)

    def _investigate(self) -> None:
        """Look for a proof while no timetable is found. Where a proof ends nothing, explain it."""
        board = self.board
        if board.ends_when_impossible:
            if not board.over.wait(SECONDS_BEFORE_PROBING) and not board.valid:
                with suppress(Stopped):
                    self._prober.work(board)
            return
        while not board.valid and not board.over.wait(POLL_SECONDS):
            if board.impossible:
                self._explanation = self._explain(board, board.left / 4)
                return

    def _explain(self, board: Board, seconds: float) -> Explanation:
        from solver.search.diagnosis.explaining import explain

        best = self.board.best
        seconds = min(seconds, SECONDS_TO_EXPLAIN)
        return explain(self._prober, self.sums, best and best.pieces(), board, seconds)

    def _explained(self, should_stop: Callable[[], bool] | None) -> Explanation:
        board = Board(self.build.problem, time.monotonic(), self.board.deadline, first=False)
        with _threads(1, "explain") as pool:
            running = pool.submit(self._explain, board, board.left)
            try:
                while not (should_stop and should_stop()):
                    if wait([running], POLL_SECONDS).done:
                        break
            finally:
                self._stop(board, [running])
        return running.result()

    def _stop(self, board: Board, running: list[Future[Any]]) -> None:
        board.over.set()
        # CP-SAT forgets a stop that comes before its start, so keep asking.
        while wait(running, timeout=0.01).not_done:
            for interrupt in list(board.interrupts):
                interrupt()

    def _goals(self, cost: Cost) -> tuple[Goal, ...]:
        rows = zip(
            self.build.problem.levels,
            self.goal_names,
            cost[1:],
            self.board.bounds(cost),
            strict=True,
        )
        return tuple(Goal(level, name, paid, tidy(bound)) for level, name, paid, bound in rows)

    def _state(self) -> Result:
        board, best = self.board, self.board.best
        status = Status.FEASIBLE if board.valid else Status.TIMEOUT
        state = Result(status, board.phase, time.monotonic() - board.began)
        if best is None:
            return state
        return replace(
            state,
            timetable=to_timetable(self.build, best.pieces()),
            hard=best.cost[0],
            goals=self._goals(best.cost),
            first_seconds=board.first_seconds,
        )

    def result(
        self,
        should_stop: Callable[[], bool] | None,
        on_progress: Callable[[Result], None] | None = None,
    ) -> Result:
        """The searches' best, with the costs that the plain check gives it."""
        state, best = self._state(), self.board.best
        attempt: list[Piece] = best.pieces() if best and not self.board.valid else []
        usable = attempt
        if attempt and self.build.school.built_in_rules:
            usable = without_clashes(self.build, attempt)
            state = replace(state, timetable=to_timetable(self.build, usable))
        if state.timetable is not None:
            report = report_on(self.build, state.timetable)
            cost = (report.hard, *(goal.cost for goal in report.goals))
            state = replace(state, hard=report.hard, goals=self._goals(cost))
        if state.hard == 0:
            proved = all(goal.cost <= (goal.bound or 0) for goal in state.goals)
            state = replace(state, status=Status.OPTIMAL if proved else Status.FEASIBLE)
        elif self.board.impossible:
            state = replace(state, status=Status.INFEASIBLE, phase=Phase.EXPLAINING)
            if on_progress:
                on_progress(state)
            explanation = self._explanation or self._explained(should_stop)
            reasons = sentences(self.build.school, explanation)
            state = replace(state, reasons=reasons, explanation=explanation)
        else:
            hardest = struggles(self.build, attempt) if attempt else ()
            reasons = (_(OUT_OF_TIME), *unplaced(self.build, usable), *(r.text for r in hardest))
            state = replace(
                state, status=Status.TIMEOUT, reasons=reasons, struggles=hardest, first_seconds=None
            )
        return replace(state, phase=Phase.DONE, seconds=time.monotonic() - self.board.began)
