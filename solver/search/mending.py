"""The search of a repair: the ordinary one, led by CP-SAT steps that work around what broke."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from solver.building import Builder
from solver.checking import broken_terms
from solver.closeness import GOAL_NAMES, MOVES, OTHER_CHANGES, closeness_terms
from solver.goals import goal_names
from solver.language import _
from solver.model.costs import HARD
from solver.model.problem import NONE, Piece, Term
from solver.model.school import School
from solver.model.timetable import Phase, Timetable
from solver.rules.base import View, covered
from solver.rules.time_cost import TimeCost
from solver.search.board import Board
from solver.search.encoding import Encoding, Expr, Part
from solver.search.exact import at_level
from solver.search.lanes import SMALL_MODEL, Lanes
from solver.search.parts import Parts
from solver.search.rooms import RoomPools, at_times
from solver.search.run import Run
from solver.search.sat import Sat
from solver.search.structure import Structure, slots_of
from solver.translation import Reading

if TYPE_CHECKING:
    from solver.search.local.search import LocalSearch

FIRST_PART = 30  # pieces
SECONDS_A_PART = 2.0
MOVE_PRICE = 1000  # in other changes
BY_CORES: dict[str, Any] = {
    "optimize_with_core": True,
    "linearization_level": 0,
    "symmetry_level": 0,
}
FOR_PARTS: dict[str, Any] = {
    "linearization_level": 0,
    "symmetry_level": 0,
    "cp_model_probing_level": 0,
}
BY_RELAXING: dict[str, Any] = {"linearization_level": 2, "symmetry_level": 0}


def _fewest_moves(structure: Structure) -> int:
    """The lessons for which no old start is left that the musts allow."""
    lessons: dict[tuple[tuple[int, ...], int, int], int] = defaultdict(int)
    events = structure.problem.events
    old_starts: dict[tuple[tuple[int, ...], int, int], set[int]] = defaultdict(set)
    for term in at_level(structure.problem, MOVES):
        if isinstance(rule := term.primitive, TimeCost):
            (event,) = rule.events
            if event in structure.must_place and not events[event].free_cut:
                # The events of a course share its costs. They share its starts only as pupils
                # or teachers who cannot be in two places.
                alone = (r for r in events[event].resources if structure.capacity.get(r) == 1)
                key = rule.costs, id(rule.costs), next(alone, ~event)
                lessons[key] += events[event].lengths.count(rule.length)
                starts = slots_of(structure.starts(event, rule.length))
                old_starts[key].update(start for start in starts if not rule.costs[start])
    if not structure.pieces_never_overlap:
        return sum(count for key, count in lessons.items() if not old_starts[key])
    return sum(max(0, count - len(old_starts[key])) for key, count in lessons.items())


def _moves(model: Encoding, terms: list[Term]) -> Expr:
    """The same sum as `model.cost`, over the few old starts: CP-SAT then finds its cores."""
    others, costs = [], []
    for term in terms:
        rule = term.primitive
        if isinstance(rule, TimeCost) and rule.events[0] in model.structure.must_place:
            event = model.problem.events[rule.events[0]]
            if not event.free_cut:
                options = (o for o in model.options(rule.events[0]) if o.length == rule.length)
                stay = model.total(o.chosen for o in options if not rule.costs[o.start])
                count = event.lengths.count(rule.length)
                costs.append(model.positive(count - stay, count))
                continue
        others.append(term)
    return model.structure.scale * model.total(costs) + model.cost(others)


class Mending(Parts):
    """Frees whole events around the trouble, and puts them back with the fewest changes."""

    def __init__(self, structure: Structure, board: Board, seed: int) -> None:
        super().__init__(structure, board, seed)
        self._old = View(self.problem, board.start or [])
        self._size = 2.0 * FIRST_PART

    def mend(self, seconds: float) -> None:
        """Free ever more of the old timetable, until a valid one is found."""
        until, view = self.board.clock.now() + seconds, self._old
        broken = [term for term, _ in broken_terms(view) if term.level == HARD]
        seeds = {view.pieces[i].event for term in broken for i in term.primitive.culprits(view)}
        seeds.update(
            event
            for term in broken
            if not term.primitive.culprits(view)
            for track in term.primitive.tracks()
            for event in self.structure.events_on(track)
        )
        size = FIRST_PART
        while (
            not self.board.valid and self.board.clock.now() < until and size < 2 * len(view.pieces)
        ):
            self._solve(
                view, self._around(view, seeds, size), broken, until - self.board.clock.now()
            )
            size *= 2

    def tighten(self) -> None:
        """Free some lessons that changed, those in their way home, and others near them."""
        if (best := self.board.best) is None or best.cost[0]:
            return
        view = View(self.problem, best.pieces())
        changed = sorted(
            {
                view.pieces[index].event
                for term in self._wishes
                if term.level in GOAL_NAMES and term.primitive.deviation(view)
                for index in term.primitive.culprits(view)
            }
        )
        if not changed:
            return
        self.random.shuffle(changed)
        near = set(self.problem.events[changed[0]].resources)
        changed.sort(key=lambda event: near.isdisjoint(self.problem.events[event].resources))
        seeds, count = set[int](), 0
        for event in changed:
            if count < self._size / 2:
                new = {event, *self._in_the_way(view, event)} - seeds
                seeds |= new
                count += len(view.of(*new))
        moving = self._around(view, seeds, self._size - count)
        proved = self._solve(view, moving, [], SECONDS_A_PART)
        self._size = min(max(self._size * (1.3 if proved else 0.8), FIRST_PART), len(view.pieces))

    def _in_the_way(self, view: View, event: int) -> Iterator[int]:
        starts = {piece.start for piece in view.of(event)}
        for old in self._old.of(event):
            if old.start not in starts:
                slots, held = set(covered(old)), set(view.booked(old))
                for piece in view.pieces:
                    if not slots.isdisjoint(covered(piece)) and held.intersection(
                        view.booked(piece)
                    ):
                        yield piece.event

    def _around(self, view: View, seeds: set[int], size: float) -> set[int]:
        """The seeds, and about `size` more pieces: a resource's at a time, the nearest first."""
        on = defaultdict(list)
        for piece in view.pieces:
            for resource in view.booked(piece):
                on[resource].append(piece.event)
        moving, ring, count = set(seeds), seeds, 0
        while on and count < size:
            near = {r for piece in view.of(*ring) for r in view.booked(piece) if r in on}
            ring = set()
            for resource in sorted(near or on, key=self._rank):
                if count < size:
                    new = set(on.pop(resource)) - moving
                    moving |= new
                    ring |= new
                    count += len(view.of(*new))
        for group in self.structure.tied:  # a course changes its teacher as a whole
            if any(event in moving for event, _ in group):
                moving.update(event for event, _ in group)
        return moving

    def _rank(self, resource: int) -> float:
        """Pupils are seldom free, so theirs are the lessons that have to make way."""
        return self.random.random() + 0.6 * (self.problem.resources[resource].kind != "pupils")

    def _solve(self, view: View, moving: set[int], broken: list[Term], seconds: float) -> bool:
        """Says whether this part is settled: no better timetable differs in it alone."""
        problem = self.problem
        candidates = {
            (event, number): [
                pick
                for pick in self._candidates((event, number), view.of(event) + self._old.of(event))
                if pick in need.candidates
            ]
            for event in moving
            for number, need in enumerate(problem.events[event].needs)
        }
        kept = {e: view.of(e) for e in range(len(problem.events)) if e not in moving}
        part = Part(kept, (1 << problem.slot_count) - 1, {}, candidates)
        terms = self._terms_of(part, moving)
        model = Encoding(self.structure, self.board.pulse, part)
        model.enforce([*terms, *broken])
        moves = _moves(model, [term for term in terms if term.level == MOVES])
        others = model.cost(term for term in terms if term.level == OTHER_CHANGES)
        goal = model.weighted([(moves, MOVE_PRICE), (others, 1)])
        seconds = min(seconds, SECONDS_A_PART * (1 + len(view.of(*moving)) / 100))
        answer = self.sat.solve(model, seconds, goal, view.pieces, **FOR_PARTS)
        if found := answer.pieces:
            self.board.offer_pieces(found, or_equal=True)
        return answer.proved


class Proof:
    """The whole school goal by goal, with the rooms only counted. Its bounds hold for all."""

    def __init__(self, structure: Structure, board: Board, seed: int) -> None:
        self.structure, self.board, self.sat = structure, board, Sat(board, seed, workers=1)
        self._relaxed = Structure(RoomPools(structure).problem)
        self._costs: dict[int, Expr] = {}
        self._attempts: Counter[int] = Counter()
        self._settled: set[int] = set()  # places among the levels

    @cached_property
    def size(self) -> int:
        """In Booleans."""
        structure = self._relaxed
        return sum(
            structure.starts(index, length).bit_count()
            * (1 + sum(len(need.candidates) for need in event.needs))
            for index, event in enumerate(structure.problem.events)
            for length in structure.lengths(index)
        )

    @cached_property
    def _model(self) -> Encoding:
        model = Encoding(self._relaxed, self.board.pulse)
        model.enforce(model.problem.terms)
        return model

    def _cost(self, place: int) -> Expr:
        """In the scale of the whole problem."""
        if place not in self._costs:
            level = self.structure.problem.levels[place]
            terms = at_level(self._relaxed.problem, level)
            cost = _moves(self._model, terms) if level == MOVES else self._model.cost(terms)
            self._costs[place] = self.structure.scale // self._relaxed.scale * cost
        return self._costs[place]

    def _next_place(self) -> int | None:
        place = self.board.open_level() if self.board.valid else 0
        return None if place in self._settled or not self.structure.problem.levels else place

    @property
    def has_work(self) -> bool:
        return self._next_place() is not None

    def work(self, seconds: float) -> bool:
        """Work on the first goal that is open. Says whether that leaves nothing to do for it."""
        place = self._next_place()
        board, scale, best = self.board, self.structure.scale, self.board.best
        if best is None or place is None:
            return False
        earlier = best.cost[1 : place + 1]
        for before, cost in enumerate(earlier):
            self._model.require(self._cost(before) <= round(cost * scale))

        def bound(value: int) -> None:
            if self.structure.provable:
                board.offer_bound(earlier, value / scale)

        hint = best.pieces() if board.valid else board.start
        # Each way proves some schools that the other does not.
        way = BY_CORES if self._attempts[place] % 3 == 1 else BY_RELAXING
        self._attempts[place] += 1
        answer = self.sat.solve(self._model, seconds, self._cost(place), hint, None, bound, **way)
        if answer.proved:
            self._settled.add(place)
        if answer.impossible and not earlier and self.structure.provable:
            board.impossible = True
        if answer.pieces:
            self._give_rooms(answer.pieces, seconds)
        return answer.proved

    def _give_rooms(self, pieces: list[Piece], seconds: float) -> None:
        """At these times, with these teachers."""
        problem = self.structure.problem
        model = Encoding(Structure(at_times(problem, pieces)), self.board.pulse)
        model.enforce(problem.terms)
        for event, need in self.structure.course_needs:
            chosen = {piece.picks[need] for piece in pieces if piece.event == event}
            model.require(
                model.total(n for p, _, n in model.picked(event, need) if p not in chosen) == 0
            )
        others = model.cost(at_level(problem, OTHER_CHANGES))
        if found := self.sat.solve(model, seconds, others, self.board.start, **BY_CORES).pieces:
            self.board.offer_pieces(found)


class MendingLanes(Lanes):
    """The first core mends, tightens and proves until the changes are settled."""

    def _open(self) -> None:
        self._opened.set()
        self.board.enter(Phase.PLACING)
        self._mending.mend(min(self.board.left / 10, 0.5))
        if self.workers == 1 and not self.board.valid and (local := self._local(0)):
            local.work()
        while self._proof.size <= SMALL_MODEL and self._proof.work(min(self.board.left / 3, 5)):
            pass

    @cached_property
    def _mending(self) -> Mending:
        return Mending(self.structure, self.board, self.seed)

    @cached_property
    def _proof(self) -> Proof:
        return Proof(self.structure, self.board, self.seed)

    def _local(self, number: int) -> "LocalSearch | None":
        from solver.search.staying import StayingSearch

        local = super()._local(number)
        return local and StayingSearch(local.engine, self.board, number)

    def _is_open(self, *levels: int) -> bool:
        place = self.board.open_level()
        return place is not None and self.structure.problem.levels[place] in levels

    def _mixed(self) -> None:
        """Few timetables are this close to the old one, which suits CP-SAT: it keeps its core."""
        local, seconds = None, 1.0
        for turn in itertools.count():
            self.board.pulse()
            self._turn(turn, seconds)
            until = self.board.clock.now() + 2 * seconds
            while self.workers == 1 and (local := local or self._local(0)):
                local.work()
                # Rounds for wishes grow fast, so a lone core takes only one at a time.
                if self.board.clock.now() > until or (
                    self.board.valid and not self._is_open(MOVES)
                ):
                    break
            seconds *= 1.5
            self.board.over.wait(0.01)

    def _turn(self, turn: int, seconds: float) -> None:
        board, until = self.board, self.board.clock.now() + 2 * seconds
        while board.valid and self._is_open(*GOAL_NAMES) and self.board.clock.now() < until:
            self._mending.tighten()
        if not board.valid and not board.impossible:
            self._mending.mend(2 * seconds)
        if self._proof.has_work and self._proof.size <= SMALL_MODEL * (1 + turn):
            while self._proof.work(2 * seconds):
                pass
        else:
            self._exact_turn(turn, seconds)


class RepairRun(Run):
    lanes_type = MendingLanes

    def __init__(self, school: School, old: Timetable, time_limit: float, first: bool) -> None:
        self._old = old
        super().__init__(school, time_limit, first)
        problem, board = self.build.problem, self.board
        self.goal_names = [self._names[level] for level in problem.levels]
        reading = Reading(self.build).read(old)
        board.start = pieces = list(map(self._fitting, reading.pieces))
        if MOVES in problem.levels:
            board.offer_bound((), _fewest_moves(self.structure))
        board.offer_pieces(pieces)
        if board.valid and not reading.faults:  # nothing is broken, so nothing may change
            board.over.set()

    def start_from(self, timetable: Timetable) -> None:
        """An earlier repair. The search still knows the old timetable as its start."""
        self._adopt(timetable)

    def _adopt(self, timetable: Timetable) -> list[Piece]:
        pieces = list(map(self._fitting, Reading(self.build).read(timetable).pieces))
        self.board.offer_pieces(pieces)
        return pieces

    def _builder(self, school: School) -> Builder:
        build = Builder(school, [self._old])
        problem = build.problem
        self._names = dict(zip(problem.levels, goal_names(build), strict=True))
        self._names |= {level: _(name) for level, name in GOAL_NAMES.items()}
        build.problem = replace(problem, terms=(*problem.terms, *closeness_terms(build, self._old)))
        return build

    def _fitting(self, piece: Piece) -> Piece:
        fits = (
            piece.start != NONE
            and self.structure.fits(piece.event, piece.length) >> piece.start & 1
        )
        return piece if fits else piece._replace(start=NONE)
