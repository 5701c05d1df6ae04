"""What each core does: CP-SAT opens where a school has the structure for it, and the local search
does the rest. CP-SAT keeps a share of the time, which grows while it gains."""

import threading
import time
from functools import cached_property
from typing import TYPE_CHECKING

from solver.search.board import Board
from solver.search.day_shapes import DayShapes
from solver.search.structure import Structure

if TYPE_CHECKING:
    from solver.search.exact import Exact
    from solver.search.local.flat import Flat
    from solver.search.local.search import LocalSearch
    from solver.search.parts import Parts

OPENING_SECONDS = 6  # that the other cores wait for it
OPENING_SECONDS_A_LESSON = 0.01  # where it fills day shapes, if that is longer
TINY_MODEL, SMALL_MODEL = 8000, 60_000  # Booleans
TINY_SHARE, FIRST_SHARE = 1.0, 0.3  # CP-SAT's time, against the local search's before it
LEAST_SHARE = 0.05
SHORTEST_TURN = 0.4  # seconds
LAST_TURN = 1.5  # seconds before the end; loading OR-Tools cannot be interrupted


class Lanes:
    def __init__(self, structure: Structure, board: Board, seed: int, workers: int) -> None:
        self.structure, self.board, self.seed, self.workers = structure, board, seed, workers
        self._opened = threading.Event()
        self._lock = threading.Lock()
        self._flat: Flat | None = None
        self._unsupported = False
        self._shapes = DayShapes.of(structure)

    def work(self, number: int) -> None:
        if number == 0:
            try:
                self._open()
            finally:
                self._opened.set()
            self._mixed()
        while not self._opened.wait(0.05) and time.monotonic() < self.board.began + self._patience:
            self.board.pulse()
        while (local := self._local(number)) is None:
            self.board.over.wait(0.2)
            self.board.pulse()
        while True:
            local.work()

    @cached_property
    def _patience(self) -> float:
        """How long the other cores wait. Filled shapes beat their first timetable."""
        if not self._shapes:
            return OPENING_SECONDS
        lessons = sum(len(event.lengths) for event in self.structure.problem.events)
        whole_run = self.board.deadline - self.board.began
        return max(OPENING_SECONDS, min(lessons * OPENING_SECONDS_A_LESSON, whole_run / 2))

    @cached_property
    def _exact(self) -> "Exact":
        from solver.search.exact import Exact

        return Exact(self.structure, self.board, self.seed, workers=1)

    @cached_property
    def _parts(self) -> "Parts":
        from solver.search.parts import Parts

        return Parts(self.structure, self.board, self.seed)

    def _local(self, number: int) -> "LocalSearch | None":
        """None while the kernel is being compiled, or if it cannot hold the problem."""
        from solver.search.kernel import build
        from solver.search.local.engine import Engine
        from solver.search.local.flat import Flat
        from solver.search.local.search import LocalSearch
        from solver.search.local.tracks import Unsupported

        with self._lock:
            if (
                self._unsupported
                or not self.structure.problem.events
                or not (kernel := build.load())
            ):
                return None
            try:
                self._flat = self._flat or Flat(self.structure)
            except Unsupported:
                self._unsupported = True
                return None
        return LocalSearch(
            Engine(self._flat, kernel, 1000 * self.seed + number), self.board, number
        )

    def _open(self) -> None:
        shapes = self._shapes
        if self.board.valid:
            return
        if shapes or (self.board.ends_when_impossible and self.structure.course_needs):
            self._exact.two_phases(shapes, min(self.board.left / 2, 20))

    @cached_property
    def _model_size(self) -> int:
        structure = self.structure
        return sum(
            structure.starts(index, length).bit_count()
            * (1 + sum(len(need.candidates) for need in event.needs))
            for index, event in enumerate(structure.problem.events)
            for length in structure.lengths(index)
        )

    def _exact_turn(self, turn: int, seconds: float) -> None:
        board, small = self.board, self._model_size <= SMALL_MODEL
        if board.impossible:
            return
        if not board.valid:
            if small or (self._model_size <= 10 * SMALL_MODEL and seconds > 5):
                self._exact.whole(seconds)
        elif self._is_tiny or (small and turn % 2):
            self._exact.whole(seconds)
        else:
            until = board.clock.now() + seconds
            while board.clock.now() < until:
                self._parts.improve()

    def _mixed(self) -> None:
        """The first core's work: CP-SAT gets a turn at each pause of the local search."""
        board, local, turn = self.board, None, 0
        share = TINY_SHARE if self._is_tiny else FIRST_SHARE
        if self._shapes and board.valid:
            self._exact.prove_shapes(self._shapes, board.left / 4)
        if self._shapes and board.valid and not (local := self._local(0)):
            self._exact.refill(min(board.left / 2, 10))
        while True:
            board.pulse()
            began = board.clock.now()
            if local := local or self._local(0):
                local.work()
                board.pulse()
            seconds = share * (board.clock.now() - began) if local else 1.5**turn
            if local and (board.left < LAST_TURN or seconds < SHORTEST_TURN and not self._is_tiny):
                continue
            before = board.gains[threading.get_ident()]
            self._exact_turn(turn, max(seconds, SHORTEST_TURN))
            if board.gains[threading.get_ident()] > before:
                share = min(1, share * 2)
            elif not self._is_tiny:
                share = max(LEAST_SHARE, share / 2)
            turn += 1
            board.over.wait(0 if local else 0.05)

    @property
    def _is_tiny(self) -> bool:
        """Whether a proof by CP-SAT is likely."""
        return self._model_size <= TINY_MODEL
