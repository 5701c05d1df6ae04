"""Running CP-SAT so that it can be stopped, and reading its answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil, inf
from typing import Any

from ortools.sat.python import cp_model

from solver.model.problem import Piece
from solver.search.board import Board
from solver.search.encoding import Encoding, Expr

PACE = 0.2  # CP-SAT's own units of work in a second
SECONDS_AN_ITEM = 3e-5  # to build and load a variable or a constraint, which it does not count


@dataclass
class Answer:
    pieces: list[Piece] | None = None
    proved: bool = False  # best, or without pieces impossible
    cost: int = 0
    bound: int = 0

    @property
    def impossible(self) -> bool:
        return self.proved and self.pieces is None


class _Watcher(cp_model.CpSolverSolutionCallback):
    def __init__(self, found: Callable[[Any], None]) -> None:
        super().__init__()
        self._found = found

    def on_solution_callback(self) -> None:
        self._found(self)


@dataclass
class Sat:
    board: Board
    seed: int
    workers: int

    def solve(
        self,
        model: Encoding,
        seconds: float,
        minimise: Expr = 0,
        hint: Sequence[Piece] | None = None,
        on_solution: Callable[[list[Piece]], Any] | None = None,
        on_bound: Callable[[int], None] | None = None,
        **parameters: Any,
    ) -> Answer:
        self.board.pulse()
        constant = isinstance(minimise, int)
        model.cp.clear_objective()
        if not constant:
            model.cp.minimize(minimise)
        model.cp.clear_hints()
        for variable, value in model.decisions(hint) if hint else ():
            model.cp.add_hint(variable, value)
        self.seed += 1
        solver = cp_model.CpSolver()
        settings: dict[str, Any] = {
            "num_workers": self.workers,
            "random_seed": self.seed % 2**31,
            "catch_sigint_signal": False,
        }
        for name, value in self._limited(settings | parameters, seconds).items():
            if isinstance(value, list):
                getattr(solver.parameters, name).extend(value)
            else:
                setattr(solver.parameters, name, value)
        if on_bound and not constant:
            solver.best_bound_callback = lambda bound: on_bound(_whole(bound))
        watcher = on_solution and _Watcher(lambda found: on_solution(_pieces(model, found)))
        self.board.interrupts.add(solver.stop_search)
        try:
            status = solver.solve(model.cp, watcher)
        finally:
            self.board.interrupts.discard(solver.stop_search)
        size = len(model.cp.proto.variables) + len(model.cp.proto.constraints)
        self.board.clock.spend(solver.deterministic_time / PACE + size * SECONDS_AN_ITEM)
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {model.cp.validate()}")
        if status == cp_model.INFEASIBLE:
            return Answer(proved=True)
        bound = minimise if constant else _whole(solver.best_objective_bound)
        if status == cp_model.UNKNOWN:
            return Answer()
        cost = minimise if constant else round(solver.objective_value)
        if on_bound:
            on_bound(bound)
        return Answer(_pieces(model, solver), status == cp_model.OPTIMAL, cost, bound)

    def _limited(self, settings: dict[str, Any], seconds: float) -> dict[str, Any]:
        board = self.board
        seconds = max(0.01, min(seconds, board.left))
        if not board.clock.counts_work:
            return settings | {"max_time_in_seconds": seconds}
        work = min(PACE * seconds, settings.get("max_deterministic_time", inf))
        # It counts some work badly. Only a run that is limited by work has to put up with that.
        patience = 3 * seconds if board.work_limit is None else inf
        return settings | {
            "max_deterministic_time": work,
            "max_time_in_seconds": max(0.01, min(patience, board.real_seconds_left)),
            # Its workers then take turns in a fixed order.
            "interleave_search": settings["num_workers"] > 1,
        }


def _whole(bound: float) -> int:
    return max(0, ceil(bound - 1e-4))


def _pieces(model: Encoding, solution: Any) -> list[Piece]:
    return model.pieces(lambda item: item if isinstance(item, int) else solution.value(item))
