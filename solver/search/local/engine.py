"""One copy of the kernel's state: timetables in and out, prices, and slices of work."""

import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.problem import NONE, Piece
from solver.model.timetable import tidy
from solver.search.board import Cost
from solver.search.kernel import layout as L
from solver.search.kernel.build import Kernel
from solver.search.local.flat import Flat
from solver.search.local.settings import Plan


class Engine:
    def __init__(self, flat: Flat, kernel: Kernel, seed: int) -> None:
        self.flat, self._kernel = flat, kernel
        self.random = random.Random(seed)
        self.arrays = {name: flat.arrays[name].copy() for name in L.FIELDS}
        self._table = np.array([array.ctypes.data for array in self.arrays.values()], np.uintp)
        self.now = self.arrays["now"]
        self.now[L.RANDOM] = self.random.getrandbits(62)
        self.rules = self.arrays["rule"].reshape(-1, L.RULE)
        self._pieces = self.arrays["piece"].reshape(-1, L.PIECE)
        self._tracks = self.arrays["track"].reshape(-1, L.TRACK)

    def run(self, task: int, effort: int = 0) -> bool:
        return bool(self._kernel(self._table.ctypes.data, task, effort))

    def follow(self, plan: Plan) -> None:
        """Take on a plan's settings and prices. Any rise in the prices is forgotten."""
        self.now[L.NOISE : L.NOW] = plan.settings
        self.now[L.WITH_WISHES] = any(plan.level_prices)
        must, levels = plan.must_price, plan.level_prices
        arrays, level, highest = self.arrays, self.rules[:, L.LEVEL], self.flat.highest_weight
        musts = level == 0
        prices = arrays["weight"] * np.array([0, *levels])[level] / self.flat.structure.scale
        if musts.any():
            prices[musts] = must * np.minimum(3, np.sqrt(highest[musts] / highest[musts].min()))
        prices = np.minimum(np.rint(prices), L.LOTS // 4).astype(np.int64)
        # A clash has a price for each slot, kept in the track's cells.
        clashes = musts & (self.rules[:, L.KIND] == L.CLASH) & (arrays["signature"] == 0)
        self._tracks[self.rules[clashes, L.ON], L.BASE_PRICE] = prices[clashes]
        prices[clashes] = 0
        arrays["price"][:] = arrays["base_price"][:] = prices
        cells = np.repeat(self._tracks[:, L.BASE_PRICE], self.now[L.SLOTS])
        arrays["cell_price"][: len(cells)] = cells

    def load(self, pieces: Sequence[Piece] = ()) -> None:
        """Begin from these pieces, as far as they fit. `CONSTRUCT` then places the others."""
        given = defaultdict(list)
        for piece in sorted(pieces, key=lambda piece: (-piece.length, piece.start)):
            given[piece.event].append(piece)
        flat, placed = self.flat, []
        group_picks: dict[int, int] = {}
        for index, event in enumerate(flat.problem.events):
            unit = flat.blocks.unit_of[index]
            lead = given[next(iter(unit.members))]
            lengths = flat.blocks.lengths(index)
            known = unit.recut and all(piece.length in unit.starts for piece in lead)
            if known and 0 < len(lead) <= len(lengths):
                lengths = (*(p.length for p in lead), *[0] * (len(lengths) - len(lead)))
            for k, length in enumerate(lengths):
                own = given[index][k] if k < len(given[index]) else None
                start = own.start if own and own.length == length else NONE
                if start != NONE and not flat.blocks.starts(index)[length] >> start & 1:
                    start = NONE
                picks = [
                    self._first_pick((index, n), own.picks[n] if own else None, group_picks)
                    for n in range(len(event.needs))
                ]
                placed.append((length, start, picks))
        self.arrays["best_piece"][:] = [
            item for length, start, _ in placed for item in (length, start)
        ]
        self.arrays["best_pick"][:] = [pick for _, _, picks in placed for pick in picks]
        self.arrays["order"][:] = self._hardest_first()
        self.now[L.HAS_BEST] = 0
        self.run(L.RESTORE)

    def _first_pick(self, key: tuple[int, int], given: int | None, groups: dict[int, int]) -> int:
        needs = self.flat.needs
        candidates, cheapest = needs.choice[key]
        group = needs.group_of.get(key, NONE)
        if key in needs.tied and group in groups:
            return groups[group]
        wanted = groups.get(group) if given is None else given
        pick = (
            wanted
            if wanted is not None and wanted in candidates
            else candidates[self.random.randrange(cheapest)]
        )
        if group != NONE:
            groups[group] = pick
        return pick

    def _hardest_first(self) -> list[int]:
        arrays = self.arrays
        lengths = arrays["best_piece"][::2]
        booked = np.diff(arrays["event_track_first"])[self._pieces[:, L.EVENT]] + 2
        demand = np.bincount(self._pieces[:, L.BLOCK], np.sqrt(booked) * lengths)
        leads = arrays["block_piece"][arrays["block_piece_first"][:-1]]
        tables = arrays["family"][L.DOMAINS :: L.FAMILY][arrays["block_family"]]
        room = np.diff(arrays["domain_slot_first"])[arrays["domain_of"][tables + lengths[leads]]]
        noise = np.random.default_rng(self.random.getrandbits(32)).uniform(1, 1.2, len(room))
        order: list[int] = np.argsort(room * noise / (demand + 1)).tolist()
        return order

    def cost(self, totals: str = "best_total") -> Cost:
        scale = self.flat.structure.scale
        return tuple(tidy(total / scale) for total in self.arrays[totals][:-1].tolist())

    def best(self) -> Callable[[], list[Piece]]:
        """The best timetable as it is now, to be turned into pieces later."""
        rows, picks = (
            self.arrays["best_piece"].reshape(-1, 2).copy(),
            self.arrays["best_pick"].copy(),
        )
        return lambda: self._to_pieces(rows, picks)

    def current(self) -> list[Piece]:
        return self._to_pieces(self._pieces[:, [L.LENGTH, L.START]], self.arrays["pick"])

    def _to_pieces(self, rows: NDArray[Any], picks: NDArray[Any]) -> list[Piece]:
        events, held = self.flat.problem.events, picks.tolist()
        fixed = self._pieces[:, [L.EVENT, L.PICKS]].tolist()
        return [
            Piece(event, length, start, tuple(held[first : first + len(events[event].needs)]))
            for (event, first), (length, start) in zip(fixed, rows.tolist(), strict=True)
            if length
        ]
