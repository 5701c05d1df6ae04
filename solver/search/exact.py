"""The searches that use CP-SAT: the two phases over day shapes, and the whole model."""

from typing import Any

from solver.checking import cost_of
from solver.model.problem import Piece, Problem, Term
from solver.model.timetable import Phase
from solver.search.allocation import Allocator, allocated
from solver.search.board import Board
from solver.search.day_shapes import DayShapes
from solver.search.encoding import Encoding, Expr
from solver.search.rooms import RoomPools, at_times
from solver.search.sat import Answer, Sat
from solver.search.structure import Structure

# Filling shapes is loosely bound, so presolve and the linear relaxation cost more than they save.
FILL: dict[str, Any] = {
    "linearization_level": 0,
    "symmetry_level": 0,
    "cp_model_probing_level": 0,
    "cp_model_presolve": False,
    "num_workers": 1,
}
REFILL: dict[str, Any] = {"num_workers": 2, "subsolvers": ["no_lp"]}
SHAPES: dict[str, Any] = {
    "linearization_level": 2,
    "num_workers": 1,
    "symmetry_level": 0,
    "cp_model_probing_level": 0,
}


MANY_SHAPES = 120  # events; from here on a full presolve pays


def _last(answers: list[Answer]) -> list[Piece] | None:
    return next((answer.pieces for answer in reversed(answers) if answer.pieces), None)


def at_level(problem: Problem, level: int) -> list[Term]:
    return [term for term in problem.terms if term.level == level]


class Exact:
    def __init__(self, structure: Structure, board: Board, seed: int, workers: int) -> None:
        self.structure, self.problem, self.board = structure, structure.problem, board
        self.sat = Sat(board, seed, workers)
        self._allocator: Allocator | None = None
        self._shapes: list[Piece] | None = None
        self._shapes_proved = False
        self._placed: tuple[RoomPools, Encoding, list[Piece]] | None = None
        self._whole: Encoding | None = None
        self._whole_costs: dict[int, Expr] = {}

    def offer(self, pieces: list[Piece]) -> bool:
        """Hand in a timetable, and say whether it is valid."""
        return self.board.offer_pieces(pieces)[0] == 0

    def _model(self, problem: Problem) -> Encoding:
        structure = self.structure if problem is self.problem else Structure(problem)
        model = Encoding(structure, pulse=self.board.pulse)
        model.enforce(problem.terms)
        return model

    def _note(self, answer: Answer) -> None:
        """Take note of the answer to a model that every valid timetable solves."""
        if answer.impossible and self.structure.provable:
            self.board.impossible = True

    # Phase 1.

    def allocate(self) -> tuple[Problem, dict[tuple[int, int], int]] | None:
        if not self.structure.course_needs:
            return self.problem, {}
        self.board.enter(Phase.ALLOCATING)
        again = self._allocator is not None
        self._allocator = self._allocator or Allocator(self.structure, self.sat)
        answer = self._allocator.allocate()
        if answer.pieces is None:
            if not again:
                self._note(answer)
            return None
        allocation = self._allocator.read(answer.pieces)
        self._allocator.rule_out(allocation)
        return allocated(self.problem, allocation), allocation

    # Phase 2.

    def _goal_by_goal(
        self, problem: Problem, seconds: float, hint: list[Piece] | None = None, **way: Any
    ) -> list[Answer]:
        """An answer for each level, in the scale of the whole problem, as far as there is one."""
        model, answers = self._model(problem), list[Answer]()
        ratio = self.structure.scale // model.structure.scale
        for level in self.problem.levels:
            cost = ratio * model.cost(at_level(problem, level))
            if answers and isinstance(cost, int):
                answers.append(Answer(hint, True, cost, cost))
                continue
            answers.append(self.sat.solve(model, seconds, cost, hint, **way))
            if (hint := answers[-1].pieces) is None:
                break
            model.require(cost <= answers[-1].cost)
        return answers

    def shapes_by_shares(self, shapes: DayShapes, seconds: float) -> list[Piece] | None:
        """Good shapes for a large school, with no proof."""
        solved: dict[Problem, list[Piece] | None] = {}
        pieces, shares = [], shapes.shares()
        for share, indices in shares:
            if share not in solved:
                solved[share] = _last(self._goal_by_goal(share, seconds / len(shares), **SHAPES))
            if (found := solved[share]) is None:
                return None
            pieces += [piece._replace(event=indices[piece.event]) for piece in found]
        return pieces or None

    def best_shapes(
        self, shapes: DayShapes, seconds: float, hint: list[Piece] | None = None
    ) -> list[Piece] | None:
        """The best shapes of the whole school, which give a bound for each goal."""
        small = len(shapes.problem.events) < MANY_SHAPES
        way = SHAPES if small else {"linearization_level": 2, "num_workers": 1}
        answers = self._goal_by_goal(shapes.problem, seconds, hint, **way)
        self._note(answers[0])
        self._shapes_proved = all(answer.proved for answer in answers)
        earlier: list[float] = []
        for level, answer in zip(self.problem.levels, answers, strict=False):
            scale, floor = self.structure.scale, shapes.floor[level]
            if answer.pieces is not None and self.structure.provable:
                self.board.offer_bound(earlier, (answer.bound + floor) / scale)
            earlier.append((answer.cost + floor) / scale)
        return _last(answers)

    def place(self, problem: Problem, seconds: float) -> Answer:
        """Times with the rooms only counted, then rooms."""
        self.board.enter(Phase.PLACING)
        pools = RoomPools(Structure(problem))
        model = self._model(pools.problem)
        answer = self.sat.solve(model, seconds, **FILL)
        if answer.pieces is not None:
            self._placed = pools, model, answer.pieces
        if answer.pieces is not None and not self.offer(pools.matched(answer.pieces)):
            rooms = self.sat.solve(self._model(at_times(problem, answer.pieces)), seconds)
            if rooms.pieces is None or not self.offer(rooms.pieces):
                return Answer()
        return answer

    def two_phases(self, shapes: DayShapes | None, seconds: float, attempts: int = 3) -> None:
        """Allocate, then fill the best shapes; failing that any shapes; then allocate again."""
        self.board.enter(Phase.ALLOCATING)
        best = None
        if shapes:
            best = self.shapes_by_shares(shapes, seconds / 4) or self.best_shapes(
                shapes, seconds / 4
            )
        self._shapes = best
        for _ in range(attempts):
            if self.board.impossible or (chosen := self.allocate()) is None:
                return
            problem, allocation = chosen
            if shapes and best and self.place(shapes.to_fill(problem, best), seconds / 4).pieces:
                return
            if self.board.valid:
                return
            answer = self.place(problem, seconds / 4)
            if not allocation:
                return self._note(answer)
            if answer.pieces or not answer.proved:
                return

    def prove_shapes(self, shapes: DayShapes, seconds: float) -> None:
        """Bound the shapes of a school that began without; fill them if they are better."""
        if self._shapes_proved:
            return
        before, best = self._shapes, self.best_shapes(shapes, seconds, self._shapes)
        better = best and (
            not before or cost_of(shapes.problem, best) < cost_of(shapes.problem, before)
        )
        if best and better and (chosen := self.allocate()):
            self.place(shapes.to_fill(chosen[0], best), seconds)

    def refill(self, seconds: float) -> None:
        """Improve the open goals with teachers and shapes as they are."""
        if self._placed is None:
            return
        (pools, model, pieces), self._placed = self._placed, None
        for place in self.board.open_levels():
            cost = model.cost(at_level(pools.problem, self.problem.levels[place]))
            if not isinstance(cost, int):
                answer = self.sat.solve(
                    model,
                    seconds,
                    cost,
                    pieces,
                    lambda found: self.offer(pools.matched(found)),
                    **REFILL,
                )
                if answer.pieces is None:
                    return
                pieces = answer.pieces
                model.require(cost <= answer.cost)

    # The whole model.

    def whole(self, seconds: float) -> None:
        """Work on the first goal that is not yet proved, or on a first timetable."""
        self.board.enter(Phase.PLACING)
        if self._whole is None:
            self._whole = self._model(self.problem)
        model, best = self._whole, self.board.best
        if best is None or not self.board.valid:
            answer = self.sat.solve(model, seconds, linearization_level=0)
            self._note(answer)
            if answer.pieces is not None:
                self.offer(answer.pieces)
            return
        if (place := self.board.open_level()) is None:
            return
        scale, earlier = self.structure.scale, best.cost[1 : place + 1]
        for before, cost in enumerate(earlier):
            model.require(self._whole_cost(before) <= round(cost * scale))

        def bound(value: int) -> None:
            if self.structure.provable:
                self.board.offer_bound(earlier, value / scale)

        self.sat.solve(model, seconds, self._whole_cost(place), best.pieces(), self.offer, bound)

    def _whole_cost(self, place: int) -> Expr:
        if place not in self._whole_costs and self._whole is not None:
            terms = at_level(self.problem, self.problem.levels[place])
            self._whole_costs[place] = self._whole.cost(terms)
        return self._whole_costs[place]
