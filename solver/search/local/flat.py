"""A problem as the kernel's arrays."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.costs import HARD, Shape
from solver.model.problem import NONE, Term
from solver.rules.window_count import Capacity
from solver.rules.workload import Workload
from solver.search.balance import even_loads
from solver.search.kernel import layout as L
from solver.search.local.blocks import Blocks
from solver.search.local.needs import Needs
from solver.search.local.pools import Pool, folded, ranges, words_of
from solver.search.local.rule_rows import Row, RuleRows
from solver.search.local.tracks import Tracks
from solver.search.structure import Structure, slots_of

SHAPES = {Shape.LINEAR: L.LINEAR, Shape.QUADRATIC: L.QUADRATIC, Shape.STEP: L.STEP}


@dataclass
class Weights:
    total: int = 0  # of all the terms that became this rule
    highest: float = 0


class Flat:
    """`arrays` is never changed: each search works on a copy.

    The levels are the musts, the problem's own, and last the balance of loads.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure, self.problem = structure, structure.problem
        self.blocks, self.needs = Blocks(structure), Needs(structure)
        self.level_count = len(self.problem.levels) + 2
        self._member = Pool()
        self._tracks = Tracks(structure, self.blocks, self._member)
        self._rows = RuleRows(structure, self.blocks, self.needs, self._tracks, self._member)
        lists = self._rules() | self._pieces() | self._needs() | self._tracks.arrays()
        lists |= {"member": self._member.array(), "pair_cost": self._rows.costs.array()}
        self.arrays: dict[str, NDArray[Any]] = {
            name: np.array(values, _type_of(name)).ravel() for name, values in lists.items()
        }
        self.arrays["track"][L.FIRST_WISH :: L.TRACK] = self._first_wishes
        self._add_working_space()

    def wishes_at_once(self, level: int) -> float:
        """How many resources with a wish of this level the larger lessons have."""
        arrays, rules = self.arrays, self.arrays["rule"].reshape(-1, L.RULE)
        wishes = (rules[:, L.LEVEL] == level) & (rules[:, L.KIND] < L.TIME_COST)
        # A track stands for several resources where equal rules became one.
        copies = arrays["weight"][wishes] / self.structure.scale / self.highest_weight[wishes]
        resources = np.zeros(len(self._tracks.rows))
        np.maximum.at(resources, rules[wishes, L.ON], copies)
        sums = np.concatenate([[0], np.cumsum(resources[arrays["event_track"]])])
        return float(np.percentile(np.diff(sums[arrays["event_track_first"]]), 90))

    def _weighted_rows(self) -> dict[tuple[int, int, Row], Weights]:
        problem = self.problem
        places = {level: place for place, level in enumerate((HARD, *problem.levels, NONE))}
        balance = [
            Term(Workload(teacher, share, share), NONE, 1, Shape.QUADRATIC)
            for teacher, share in even_loads(self.structure).items()
        ]
        found: dict[tuple[int, int, Row], Weights] = defaultdict(Weights)
        rows = self._rows.rows
        # Clashes go first, so that other rules find their tracks and share them.
        for term in sorted(
            [*problem.terms, *balance], key=lambda t: type(t.primitive) is not Capacity
        ):
            for row in rows(term.primitive, term):
                weights = found[places[term.level], SHAPES[term.shape], row]
                weights.total += self.structure.whole(term.weight)
                weights.highest = max(weights.highest, term.weight)
        return found

    def _rules(self) -> dict[str, Any]:
        # Musts come before wishes in every list, and a track's own clash rule before both.
        rules = sorted(
            self._weighted_rows().items(), key=lambda item: (item[0][0], item[0][2].slots > 0)
        )
        self.highest_weight = np.array([weights.highest for _, weights in rules])
        of_track: list[list[int]] = [[] for _ in self._tracks.rows]
        of_time: list[list[int]] = [[] for _ in self.problem.events]
        of_picks: list[list[int]] = [[] for _ in self.problem.events]
        of_resource: list[list[int]] = [[] for _ in self.problem.resources]
        table, data = [], list[int]()
        for number, ((level, shape, row), _) in enumerate(rules):
            span = len(data), len(data) + len(row.data)
            table.append((*row[:3], *span, row.least, row.most, row.extra, shape, level, 0))
            data += row.data
            if row.kind < L.TIME_COST:
                for track in {row.on, row.also} - {NONE}:
                    of_track[track].append(number)
            elif row.kind == L.WORKLOAD:
                of_resource[row.on].append(number)
            else:
                for event in set(row.events):
                    (of_time if row.kind < L.CUT else of_picks)[event].append(number)
        for numbers in of_track:
            numbers.sort(key=lambda n: (table[n][L.LEVEL], table[n][L.KIND] != L.CLASH))
        firsts = [0, *accumulate(map(len, of_track))]
        self._first_wishes = [
            first + sum(table[number][L.LEVEL] == 0 for number in numbers)
            for first, numbers in zip(firsts, of_track, strict=False)
        ]
        return {
            "rule": table,
            "data": data,
            "weight": [weights.total for _, weights in rules],
            "signature": [folded(row.slots) for (_, _, row), _ in rules],
            "work": [self.needs.fixed_work(r) if held else 0 for r, held in enumerate(of_resource)],
            **ranges("rule_event", [row.events for (_, _, row), _ in rules]),
            **ranges("track_rule", of_track),
            **ranges("event_rule", of_time),
            **ranges("event_pick_rule", of_picks),
            **ranges("pick_rule", of_resource),
        }

    def _pieces(self) -> dict[str, Any]:
        problem, maps = self.problem, Pool()
        maps.place(None, lambda: range(problem.slot_count))
        counts = [len(self.blocks.lengths(event)) for event in range(len(problem.events))]
        firsts = [0, *accumulate(counts)]
        pieces, pick_count = [], 0
        for event, count in enumerate(counts):
            for _ in range(count):
                pieces.append([0] * L.PIECE)
                pieces[-1][L.EVENT], pieces[-1][L.START], pieces[-1][L.PICKS] = (
                    event,
                    NONE,
                    pick_count,
                )
                pick_count += len(problem.events[event].needs)
        blocks: list[list[int]] = []
        families, family_of, domain_of = [], [], list[int]()
        domains: dict[int, int] = {}
        for unit in self.blocks.units:
            first, longest = len(blocks), max(unit.starts)
            table = len(domain_of)
            domain_of += (
                domains.setdefault(unit.starts[n], len(domains)) if n in unit.starts else NONE
                for n in range(longest + 1)
            )
            may_wait = self.structure.must_place.isdisjoint(unit.members)
            for k in range(len(unit.lengths)):
                if k == 0 or not unit.recut:
                    end = first + len(unit.lengths) if unit.recut else len(blocks) + 1
                    families.append((len(blocks), end, table, longest, may_wait))
                for event, mapping in unit.members.items():
                    pieces[firsts[event] + k][L.BLOCK] = len(blocks)
                    pieces[firsts[event] + k][L.MAP] = maps.place(mapping, lambda: mapping or ())  # noqa: B023 (called at once)
                blocks.append([firsts[event] + k for event in unit.members])
                family_of.append(len(families) - 1)
        return {
            "piece": pieces,
            "pick": [NONE] * pick_count,
            "event_piece_first": firsts,
            "slot_map": maps.array(),
            "family": families,
            "block_family": family_of,
            "domain_of": domain_of,
            "domain_mask": words_of(domains, self._tracks.words),
            **ranges("domain_slot", [list(slots_of(bits)) for bits in domains]),
            **ranges("block_piece", blocks),
        }

    def _needs(self) -> dict[str, Any]:
        problem, needs, candidates = self.problem, self.needs, Pool()
        number_of = {key: number for number, key in enumerate(needs.keys)}
        tables = {}
        for choice in set(needs.choice.values()):
            ranks = np.zeros(len(problem.resources) + 1, np.int32)
            ranks[np.add(choice.candidates, 1)] = 1
            ranks[np.add(choice.candidates[: choice.cheapest], 1)] = 2
            first = candidates.place(choice.candidates, lambda: choice.candidates)  # noqa: B023 (called at once)
            allowed = 1 + self._member.place(choice, ranks.copy)
            tables[choice] = first, len(choice.candidates), choice.cheapest, allowed
        rows = [
            (
                event,
                *tables[needs.choice[event, k]],
                int(problem.events[event].needs[k].workload * needs.work_scale),
                needs.group_of.get((event, k), NONE),
                (event, k) in needs.tied,
            )
            for event, k in needs.keys
        ]
        return {
            "need": rows,
            "candidate": candidates.array(),
            "event_need_first": [0, *accumulate(len(event.needs) for event in problem.events)],
            **ranges("group_need", [[number_of[key] for key in group] for group in needs.groups]),
        }

    def _add_working_space(self) -> None:
        arrays, words, slots = self.arrays, self._tracks.words, self.problem.slot_count
        pieces, picks = len(arrays["piece"]) // L.PIECE, len(arrays["pick"])
        blocks, tracks, rules = (
            len(arrays["block_family"]),
            len(self._tracks.rows),
            len(arrays["weight"]),
        )
        sizes = {
            "now": L.NOW,
            **dict.fromkeys(["cell", "cell_price"], tracks * slots + L.AT_ONCE),
            **dict.fromkeys(["saved", "saved_cell"], tracks * slots + 1),
            "mask": tracks * words,
            "old_mask": tracks * (words + 1),
            "best_piece": 2 * pieces,
            "broken": 2 * rules,
            "dirty_rule": rules + 1,
            "queue": 4 * L.LONGEST_CHAIN,
            "seen_stamp": len(self.problem.resources),
            **dict.fromkeys(["crowd", "blocker", "score"], 64 * words),
            **dict.fromkeys(["best_pick", "old_pick"], picks),
            **dict.fromkeys(["touched", "changed", "piece_stamp"], pieces),
            **dict.fromkeys(["order", "block_stamp"], blocks),
            **dict.fromkeys(["dirty_track", "track_changes"], tracks + 1),
            **dict.fromkeys(["total", "best_total"], self.level_count),
            **dict.fromkeys(["rule_stamp", "price", "base_price"], rules),
            **dict.fromkeys(["deviation", "guided", "new_deviation", "new_guided"], rules),
        }
        arrays.update({name: np.zeros(size, _type_of(name)) for name, size in sizes.items()})
        chances = (np.arange(L.CHANCES) + 0.5) / L.CHANCES
        arrays["log_chance"] = (-1024 * np.log(chances)).astype(np.int64)
        counts = [slots, words, pieces, blocks, tracks, rules, len(self.problem.resources)]
        arrays["now"][L.SLOTS : L.LEVELS + 1] = [*counts, self.level_count]


def _type_of(name: str) -> type:
    return np.int32 if name in L.INT32 else np.int64
