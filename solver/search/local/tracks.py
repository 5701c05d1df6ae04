"""The tracks and windows that the kernel keeps. Tracks with the same pieces become one."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from solver.model.problem import NONE, Slots, Track
from solver.search.kernel import layout as L
from solver.search.local.blocks import Blocks
from solver.search.local.pools import Pool, ranges, words_of
from solver.search.structure import Structure, bits_of

LONGEST_WINDOW = 62


class Unsupported(Exception):
    """The kernel cannot hold this problem."""


class Mode(NamedTuple):
    capacity: int = L.LOTS
    clashes: bool = False  # going over the capacity breaks a must
    sees_load: bool = False  # its rules look at more than which slots are busy
    starts_only: bool = False
    places: int = NONE


@dataclass
class Content:
    always: tuple[int, ...]
    by_pick: Track | None
    reach: int
    tracks: dict[Mode, int]


class Tracks:
    def __init__(self, structure: Structure, blocks: Blocks, member: Pool) -> None:
        self._structure, self._problem, self._member = structure, structure.problem, member
        self.words = (self._problem.slot_count + 63) // 64
        self.event_reach = [blocks.reach(event) for event in range(len(self._problem.events))]
        self._contents: dict[object, Content] = {}
        self._content_of: dict[Track, Content] = {}
        self.rows: list[tuple[Content, Mode]] = []
        self._windows: dict[Slots, int] = {}
        self.window_bits: list[int] = []
        self._places = Pool()

    def content(self, track: Track) -> Content:
        if (content := self._content_of.get(track)) is None:
            always, needs = tuple(self._structure.always_on(track)), self._structure.needs_on(track)
            key = always, track if needs else None
            if (content := self._contents.get(key)) is None:
                reach = 0
                for event in {*always, *(event for event, _ in needs)}:
                    reach |= self.event_reach[event]
                content = self._contents[key] = Content(*key, reach, {})
            self._content_of[track] = content
        return content

    def number(self, track: Track, mode: Mode | None = None) -> int:
        """Without a mode, any track will do that knows the busy slots."""
        content = self.content(track)
        if mode is None:
            mode = next((known for known in content.tracks if not known.sees_load), Mode())
        if mode not in content.tracks:
            content.tracks[mode] = len(self.rows)
            self.rows.append((content, mode))
        return content.tracks[mode]

    def window(self, slots: Slots, in_order: bool = False) -> int:
        if in_order and len(slots) > LONGEST_WINDOW:
            raise Unsupported
        if (number := self._windows.get(slots)) is None:
            number = self._windows[slots] = len(self._windows)
            self.window_bits.append(bits_of(slots))
        return number

    def place_table(self, places: tuple[int, ...]) -> int:
        def table() -> list[int]:
            problem, picks = self._problem, range(len(self._problem.resources))
            held = [*((pick,) for pick in picks), *(event.resources for event in problem.events)]
            return [1 + max((places[r] for r in resources), default=NONE) for resources in held]

        return self._places.place(id(places), table)

    def _row(self, content: Content, mode: Mode) -> list[int]:
        row = [0] * L.TRACK
        row[L.CAPACITY], row[L.PLACE_MAP], row[L.FILTER] = mode.capacity, mode.places, NONE
        row[L.SEES_LOAD], row[L.STARTS_ONLY] = mode.sees_load, mode.starts_only
        row[L.CLASHES] = mode.clashes
        if content.by_pick and (events := content.by_pick.events) is not None:
            every = range(len(self._problem.events))
            row[L.FILTER] = self._member.place(
                ("events", events), lambda: [e in events for e in every]
            )
        return row

    def arrays(self) -> dict[str, Any]:
        problem = self._problem
        of_event: list[dict[int, int]] = [{} for _ in problem.events]
        of_resource = defaultdict(list)
        events = []
        for content, _ in self.rows:
            needs = self._structure.needs_on(content.by_pick) if content.by_pick else []
            events.append([*set(content.always), *{~event for event, _ in needs}])
        order = sorted(range(len(self.rows)), key=lambda number: not self.rows[number][1].clashes)
        for number in order:
            content = self.rows[number][0]
            for event, times in Counter(content.always).items():
                of_event[event][number] = times
            if content.by_pick:
                of_resource[content.by_pick.resource].append(number)
        picks = [problem.booked_by(pick) for pick in range(len(problem.resources))]
        of_pick = [
            [number for resource in held for number in of_resource[resource]] for held in picks
        ]
        closed = [0] * len(picks)
        for pick, held in enumerate(picks):
            of_pick[pick].sort(key=lambda number: not self.rows[number][1].clashes)
            for resource in held:
                closed[pick] |= self._structure.closed.get(resource, 0)
        return {
            "track": [self._row(*row) for row in self.rows],
            "places": self._places.array(),
            "closed_mask": words_of(closed, self.words),
            "window_mask": words_of(self.window_bits, self.words),
            **ranges("event_track", [list(times) for times in of_event]),
            "event_times": [count for times in of_event for count in times.values()],
            **ranges("pick_track", of_pick),
            **ranges("track_event", events),
            **ranges("window_slot", list(self._windows)),
            **ranges("window_run", [_runs(slots) for slots in self._windows]),
        }


def _runs(slots: Slots) -> list[int]:
    """(word, shift, mask, place in the window) for each run of neighbouring slots."""
    runs: list[int] = []
    numbered = enumerate(slots if len(slots) <= LONGEST_WINDOW else ())
    for (_, word), items in groupby(numbered, lambda item: (item[1] - item[0], item[1] >> 6)):
        (place, first), *rest = items
        runs += (word, first & 63, (2 << len(rest)) - 1, place)
    return runs
