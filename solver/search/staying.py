"""The local search of a repair.

Ordinary mending is blind to wishes and ordinary annealing starts hot, so both stray far from the
old timetable. Here the search stays cool, and a broken must costs little more than a move: it
grows dearer only where it stays broken, until a short chain of moves mends it.
"""

from itertools import count

from solver.closeness import MOVES, OTHER_CHANGES
from solver.search.local.search import LocalSearch, Steps
from solver.search.local.settings import PRICE, Plan, Settings, plan_round

FIRST_ROUND = 150  # tries for each piece
ROUND_GROWTH = 1.2
ROUNDS_BEFORE_STRAYING = 6
# Taken in turn, in moves: the price of a must, and the first and the last temperature.
WAYS = ((2.0, 0.3, 0.18), (1.0, 0.25, 0.15), (3.0, 0.4, 0.15))


class StayingSearch(LocalSearch):
    def _all_steps(self) -> Steps:
        board, tries = self.board, FIRST_ROUND * max(self._pieces, 100)
        self._holds_back = False
        for turn in count():
            if board.problem.levels[:1] != (MOVES,) or (board.valid and board.open_level() != 0):
                break
            if turn == ROUNDS_BEFORE_STRAYING and not board.valid:
                yield from self._mend()
            polishes = board.valid and turn % 2 == 1
            pieces = board.best.pieces() if board.best and polishes else board.start or ()
            yield from self._anneal(self._plan(turn, polishes), pieces, tries, board.left / 2)
            tries = round(tries * ROUND_GROWTH)
            yield True
        yield from super()._all_steps()

    def _plan(self, turn: int, with_wishes: bool) -> Plan:
        """The later goals only break ties."""
        flat, (must, hot, cold) = self.engine.flat, WAYS[turn % len(WAYS)]
        prices = [0.2 * with_wishes * price for price in plan_round(flat, 0).level_prices]
        for place, level in enumerate(flat.problem.levels):
            prices[place] = {MOVES: PRICE, OTHER_CHANGES: 0.3 * PRICE}.get(level, prices[place])
        settings = Settings(
            noise=PRICE,
            bump=round(PRICE * must / 8),
            ease_every=4000,
            must_focus=50,
            wish_focus=40,
            aimed=40,
            chain=6,
            push_pairs=0,
            up_to_plain=20,
            up_to_swap=55,
            up_to_ejection=80,
        )
        return Plan(settings, must * PRICE, prices, hot * PRICE, cold * PRICE)
