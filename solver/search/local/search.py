"""One core's local search: build a timetable, mend it, then anneal it round after round."""

from collections.abc import Generator, Iterator, Sequence
from itertools import count

from solver.model.problem import Piece
from solver.model.timetable import Phase
from solver.search.board import Board
from solver.search.kernel import layout as L
from solver.search.local.engine import Engine
from solver.search.local.settings import (
    Plan,
    plan_insisting,
    plan_melting,
    plan_mending,
    plan_round,
)

EFFORT_A_SECOND = 60_000_000  # what the kernel gets through on an ordinary core
SLICE = EFFORT_A_SECOND // 100
MENDING_SHARE = 0.5  # of the time, where a timetable that breaks musts is also worth improving
# Tries for each piece.
FIRST_PATIENCE = 4000  # of mending with no gain, before it starts afresh
POLISH = 50
FIRST_ROUND = 400
ROUND_GROWTH = 4
ELASTIC_SHARE = 0.88  # of a round's time; the rest is for mending and settling
INSISTING_SHARE = 0.125  # of the next round's tries: its patience
FREE_SHARE = 0.5  # of a round, in which it need not be valid
URGENCY, MOST_URGENCY = 16, 5  # doublings of the rise in prices: in a whole round, and in all
LEAST_POLISH = 50_000  # tries
FIRST_CAUTION = 1.1  # the price of a must, against a dear wish
FIRST_PAUSE = 1.5  # seconds
FAR = 0.1  # broken musts for each piece

Steps = Iterator[bool]  # True at a good moment to give the core to something else


class LocalSearch:
    def __init__(self, engine: Engine, board: Board, number: int = 0) -> None:
        self.engine, self.board, self._number = engine, board, number
        self._pieces = int(engine.now[L.PIECES])
        self._offered = -1
        self._holds_back = board.first and bool(board.problem.levels)
        self._steps = self._all_steps()

    def work(self) -> None:
        """Search up to the next pause: the end of a round, or a stretch of mending."""
        self.board.pulse()
        while not next(self._steps):
            self.board.pulse()

    @property
    def _tries(self) -> int:
        return int(self.engine.now[L.TRIES])

    @property
    def _has_work(self) -> bool:
        now = self.engine.now
        return bool(now[L.BROKEN_MUSTS] or (now[L.WITH_WISHES] and now[L.BROKEN_WISHES]))

    def _slice(self, task: int) -> bool:
        before = self.engine.now[L.EFFORT]
        done = self.engine.run(task, SLICE)
        self.board.clock.spend(int(self.engine.now[L.EFFORT] - before) / EFFORT_A_SECOND)
        self._offer()
        return done

    def _offer(self) -> None:
        engine = self.engine
        if not engine.now[L.HAS_BEST] or engine.now[L.BESTS] == self._offered:
            return
        cost = engine.cost()
        if cost[0] or not self._holds_back or self.board.real_seconds_left < 1:
            self._offered = engine.now[L.BESTS]
            self.board.offer(cost, engine.best(), or_equal=True)

    def _begin(self, plan: Plan, pieces: Sequence[Piece]) -> Steps:
        self.engine.follow(plan)
        self.engine.now[L.TEMPERATURE] = plan.temperature(0)
        self.engine.load(pieces)
        while not self._slice(L.CONSTRUCT):
            yield False

    def _all_steps(self) -> Steps:
        if not self.board.valid:
            yield from self._mend()
        if self._holds_back and not self.board.valid and self.engine.cost()[0] == 0:
            # Mending is blind to wishes. A moment's work on them makes a timetable fit to show.
            plan, pieces = plan_insisting(self.engine.flat, 0), self.engine.best()()
            tries = max(POLISH * self._pieces, LEAST_POLISH)
            yield from self._anneal(plan, pieces, tries, self.board.left / 2)
        self._holds_back = False
        self._offer()
        yield from self._rounds()

    def _mend(self) -> Steps:
        """Until no must is broken. After a stall it starts afresh, in the other way."""
        board, began = self.board, self.board.clock.now()
        board.enter(Phase.PLACING)
        kept_back = 0 if board.ends_when_impossible else (1 - MENDING_SHARE) * board.left
        pause = began + FIRST_PAUSE
        for attempt in count(self._number):
            patience = round(FIRST_PATIENCE * self._pieces * 1.5 ** (attempt - self._number))
            plan = plan_mending(self.engine.flat, slowly=attempt % 3 == 2)
            for _ in self._attempt(plan, board.start or (), patience):
                if board.valid or board.left < kept_back:
                    return
                pauses = board.clock.now() > pause
                yield pauses
                pause = 2 * board.clock.now() - began if pauses else pause
            if not self.engine.now[L.BROKEN_MUSTS]:
                return

    def _attempt(self, plan: Plan, pieces: Sequence[Piece], patience: int) -> Steps:
        engine = self.engine
        yield from self._begin(plan, pieces)
        first = gained = self._tries
        bests = engine.now[L.BESTS]
        while self._has_work and self._tries - gained < patience:
            engine.now[L.TEMPERATURE] = plan.temperature((self._tries - first) / patience)
            self._slice(L.ANNEAL)
            if engine.now[L.BESTS] != bests:
                gained, bests = self._tries, engine.now[L.BESTS]
            # To stall with so much broken is to have begun wrongly.
            is_far = engine.now[L.BROKEN_MUSTS] > FAR * self._pieces
            if is_far and not plan.cools and self._tries - gained > patience / 20:
                return
            yield False

    def _rounds(self) -> Steps:
        """Rounds grow longer. One that never found its way back makes the next more cautious."""
        board, tries, caution = self.board, FIRST_ROUND * self._pieces, FIRST_CAUTION
        for turn in count():
            places = board.open_levels() or [0]
            for done, place in enumerate(places):
                if done and place not in board.open_levels():
                    continue
                if turn > 0 and not done:
                    yield from self._insist(place, round(tries * INSISTING_SHARE))
                pieces = board.best.pieces() if board.best else []
                seconds = board.left / (1 if place == places[-1] else 2)
                if turn > 0 and board.valid and self._meets_wishes_before(place):
                    came_back = yield from self._elastic(place, caution, pieces, tries, seconds)
                    caution = max(FIRST_CAUTION, caution / 1.5) if came_back else 3 * caution
                else:
                    plan = plan_melting(self.engine.flat, place)
                    yield from self._anneal(plan, pieces, tries, seconds)
            tries *= ROUND_GROWTH
            yield True

    def _meets_wishes_before(self, place: int) -> bool:
        """Such wishes can be broken and mended as musts are."""
        return self.board.best is not None and not any(self.board.best.cost[1 : place + 1])

    def _insist(self, place: int, patience: int) -> Steps:
        """From the shared best, for as long as it gains. It suits very full schools."""
        if self.board.best and self._meets_wishes_before(place):
            plan = plan_insisting(self.engine.flat, place)
            yield from self._attempt(plan, self.board.best.pieces(), patience)

    def _elastic(
        self, place: int, caution: float, pieces: Sequence[Piece], tries: int, seconds: float
    ) -> Generator[bool, None, bool]:
        """A round that may break musts. Says whether it ended valid with no mending."""
        engine, kept_back = self.engine, self.board.left - seconds
        plan = plan_round(engine.flat, place, caution)
        yield from self._anneal(plan, pieces, tries, ELASTIC_SHARE * seconds)
        came_back = not any(engine.cost()[: place + 1])
        if not came_back:
            mending = plan_mending(engine.flat, slowly=False, place=place)
            yield from self._attempt(mending, engine.best()(), tries // 4)
        if not engine.cost()[0]:
            yield from self._settle(place, tries // 8, (self.board.left - kept_back) / 2)
        return came_back

    def _settle(self, place: int, tries: int, seconds: float) -> Steps:
        """A cool round from this search's own best."""
        plan = plan_round(self.engine.flat, place)
        cool = plan._replace(hot=max(plan.hot / 4, plan.cold))
        return self._anneal(cool, self.engine.best()(), tries, seconds)

    def _anneal(self, plan: Plan, pieces: Sequence[Piece], tries: int, seconds: float) -> Steps:
        """Cool over `tries` moves, or over `seconds` if no longer round would fit after it."""
        engine = self.engine
        yield from self._begin(plan, pieces)
        left, first, progress, warm = self.board.left, self._tries, 0.0, True
        urgency = 0.0
        while progress < 1 and self._has_work:
            if warm and progress > 0.3 and not self._holds_back:
                # Forget the start, so that the round is judged by where it ends.
                warm, engine.now[L.HAS_BEST] = False, 0
            engine.now[L.TEMPERATURE] = plan.temperature(progress)
            engine.now[L.BUMP] = min(round(plan.settings.bump * 2**urgency), L.LOTS // 8)
            engine.now[L.VALID_TRIES], before = 0, progress
            self._slice(L.ANNEAL)
            by_time = (left - self.board.left) / max(seconds * 0.98, 1e-3)
            by_work = (self._tries - first) / tries
            # A moment's delay must not make a short round depend on the time.
            is_last = by_work < ROUND_GROWTH * by_time and by_time > 0.02
            progress = max(progress, by_time if is_last else by_work)
            if progress > FREE_SHARE:
                # Broken musts get dearer ever faster, until valid timetables come by again.
                step = (progress - before) * URGENCY * (-1 if engine.now[L.VALID_TRIES] else 1)
                urgency = min(max(urgency + step, 0), MOST_URGENCY)
            yield False
