"""What the searches share: the clock, the best timetable and the bounds."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from solver.checking import cost_of
from solver.model.problem import Piece, Problem
from solver.model.timetable import Phase
from solver.search.clocks import Clock

Cost = tuple[float, ...]  # of the musts, then of each level of wishes
CLOSE = 1e-6


class Stopped(Exception):
    """The run is over; raised to leave whatever a search is doing."""


class Best(NamedTuple):
    cost: Cost
    pieces: Callable[[], list[Piece]]  # built only when somebody wants them


class Board:
    def __init__(self, problem: Problem, began: float, deadline: float, first: bool) -> None:
        self.problem = problem
        self.began = began
        self.deadline = deadline
        self.first = first
        self.clock = Clock()
        self.work_limit: float | None = None  # on the clock, which then counts work
        self.best: Best | None = None
        self.first_seconds: float | None = None
        self.phase = Phase.COUNTING
        self.start: list[Piece] | None = None  # an earlier timetable to go on from
        self.impossible = False
        self.ends_when_impossible = True
        self.version = 0  # grows with everything that is worth a report
        self.gains: Counter[int] = Counter()  # better timetables and bounds, by thread
        self.over = threading.Event()
        self.interrupts: set[Callable[[], None]] = set()  # stop the CP-SAT solves that run now
        self._bounds: dict[Cost, float] = {}
        self._lock = threading.Lock()

    @property
    def left(self) -> float:
        """The seconds to plan with."""
        if self.work_limit is not None:
            return self.work_limit - self.clock.now()
        return self.real_seconds_left

    @property
    def real_seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def valid(self) -> bool:
        return self.best is not None and self.best.cost[0] == 0

    @property
    def finished(self) -> bool:
        ruled_out = self.impossible and self.ends_when_impossible
        return self.over.is_set() or ruled_out or min(self.left, self.real_seconds_left) <= 0

    def pulse(self) -> None:
        if self.finished:
            raise Stopped

    def enter(self, phase: Phase) -> None:
        if not self.valid:
            self.phase = phase
            self.version += 1

    def offer(self, cost: Cost, pieces: Callable[[], list[Piece]], or_equal: bool = False) -> bool:
        """Keep a timetable if it is the best so far."""
        with self._lock:
            if self.best is not None and cost >= self.best.cost:
                if or_equal and cost == self.best.cost:
                    self.best = Best(cost, pieces)
                return False
            self.best = Best(cost, pieces)
            if cost[0] == 0 and self.first_seconds is None:
                self.first_seconds = time.monotonic() - self.began
                self.phase = Phase.IMPROVING
            self._changed()
            return True

    def offer_pieces(self, pieces: list[Piece], or_equal: bool = False) -> Cost:
        cost = cost_of(self.problem, pieces)
        self.offer(cost, lambda: pieces, or_equal)
        return cost

    def offer_bound(self, earlier: Sequence[float], bound: float) -> None:
        """No valid timetable that costs at most `earlier` on the first levels costs less next."""
        with self._lock:
            if bound > self._bounds.get(tuple(earlier), 0):
                self._bounds[tuple(earlier)] = bound
                self._changed()

    def _changed(self) -> None:
        self.version += 1
        self.gains[threading.get_ident()] += 1
        if self.valid and (self.first or self.open_level() is None):
            self.over.set()

    def bounds(self, cost: Cost) -> list[float]:
        """For each level, the bound that holds for timetables as good on the earlier ones."""
        bounds = [0.0] * (len(cost) - 1)
        for earlier, bound in list(self._bounds.items()):
            if all(own <= limit + CLOSE for own, limit in zip(cost[1:], earlier, strict=False)):
                bounds[len(earlier)] = max(bounds[len(earlier)], bound)
        return bounds

    def open_levels(self) -> list[int]:
        """The places, among the problem's levels, where the best may still be beaten."""
        if self.best is None:
            return list(range(len(self.problem.levels)))
        cost = self.best.cost
        return [n for n, bound in enumerate(self.bounds(cost)) if cost[n + 1] > bound + CLOSE]

    def open_level(self) -> int | None:
        return next(iter(self.open_levels()), None)
