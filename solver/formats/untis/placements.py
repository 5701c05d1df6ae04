"""GPU001: a row for each class, teacher and period. Each row is given to a line of GPU002."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from statistics import median_high
from typing import NamedTuple

from solver.formats.peers import Slot, find_starts, run_from
from solver.formats.untis.couplings import Coupling, Line, Teaching, first_room
from solver.formats.untis.records import Row
from solver.language import _
from solver.model.school import Weeks

NUMBER, CLASS, ROOM, DAY, PERIOD = 1, 2, 5, 6, 7
MOST_DAYS, LAST_PERIOD = 14, 60


class Placement(NamedTuple):
    row: Row
    number: int
    teaching: Teaching
    slot: Slot  # with the period as Untis numbers it, which is from 0 or from 1
    room: str


def read_placements(rows: list[Row]) -> list[Placement]:
    return [
        Placement(
            row,
            row.number(NUMBER, _("the lesson number"), 999_999_999),
            Teaching.of(row, CLASS),
            Slot(
                row.number(DAY, _("the day"), MOST_DAYS, least=1) - 1,
                row.number(PERIOD, _("the period"), LAST_PERIOD),
            ),
            first_room(row, ROOM),
        )
        for row in rows
    ]


def numbers_agree(couplings: list[Coupling], placements: list[Placement]) -> bool:
    known = {(c.number, t) for c in couplings for line in c.lines for t in line.teachings}
    return 2 * sum((p.number, p.teaching) in known for p in placements) >= len(placements)


def place(couplings: list[Coupling], placements: list[Placement], by_number: bool) -> list[Row]:
    """Fill the lines' slots, and return the rows that belong to no lesson.

    Without lesson numbers to go by, several couplings may claim a row. Each then takes the periods
    in which most of its lines, and fewest other lessons of its classes, are taught.
    """

    def key(number: int, teaching: Teaching) -> Hashable:
        return number if by_number else 0, teaching

    free: dict[Hashable, dict[Slot, str]] = defaultdict(dict)
    for placement in placements:
        free[key(placement.number, placement.teaching)].setdefault(placement.slot, placement.room)
    busy = Counter((p.teaching.school_class, p.slot) for p in placements)
    claims: dict[Hashable, list[tuple[Coupling, Line]]] = defaultdict(list)

    def take(coupling: Coupling, line: Line, slot: Slot) -> None:
        pools = (free[key(coupling.number, teaching)] for teaching in line.teachings)
        if rooms := [pool.pop(slot) for pool in pools if slot in pool]:
            line.slots[slot] = line.slots.get(slot) or next(filter(None, rooms), "")

    active = [coupling for coupling in couplings if coupling.active]
    for coupling in sorted(active, key=lambda c: (c.weeks is not Weeks.EVERY, -len(c.rows))):
        votes = Counter[Slot]()
        for line in coupling.lines:
            for teaching in line.teachings:
                votes.update(free[key(coupling.number, teaching)].keys())
                claims[key(coupling.number, teaching)].append((coupling, line))
        classes = {name for line in coupling.lines for name in line.classes}
        ranked = sorted((sum(busy[name, s] for name in classes) - 2 * votes[s], s) for s in votes)
        for _rank, slot in ranked[: coupling.periods]:
            for line in coupling.lines:
                take(coupling, line, slot)
    for claimed, lines in claims.items():
        for slot in list(free[claimed]):
            # A line that is there already, or else short of periods, or else not weekly.
            coupling, line = min(
                lines,
                key=lambda claim: (
                    slot not in claim[1].slots,
                    len(claim[1].slots) >= claim[0].periods,
                    claim[0].weeks is Weeks.EVERY,
                ),
            )
            take(coupling, line, slot)
    return [p.row for p in placements if key(p.number, p.teaching) not in claims]


def cut(coupling: Coupling) -> tuple[tuple[int, ...], list[Slot | None]]:
    """The lengths of a coupling's lessons, and where most of its lines have them.

    Untis gives a range of doubles; the timetable decides within it. A timetable that breaks up a
    block or a double overrules the lesson, so that it is shown as it is.
    """
    periods = max(coupling.periods, median_high(len(line.slots) for line in coupling.lines))
    votes = Counter(slot for line in coupling.lines for slot in line.slots)
    slots = {slot for slot, _votes in votes.most_common(periods)}
    free, unplaced = set(slots), periods - len(slots)
    lengths: list[int] = []
    sizes = [*sorted(coupling.blocks, reverse=True), *[2] * coupling.most_doubles]
    for index, size in enumerate(sizes):
        run = next((r for s in sorted(free) if free.issuperset(r := run_from(s, size))), None)
        if run:
            free.difference_update(run)
        elif unplaced >= size and index < len(coupling.blocks) + coupling.least_doubles:
            unplaced -= size
        else:
            continue
        lengths.append(size)
    lengths += [1] * (periods - sum(lengths))
    return tuple(lengths), find_starts(lengths, slots)


def starts_of(line: Line, lengths: tuple[int, ...], usual: list[Slot | None]) -> list[Slot | None]:
    """A line keeps to its coupling's times, but for lessons that the timetable has elsewhere."""
    starts = [start if start in line.slots else None for start in usual]
    held = {
        s for start, n in zip(starts, lengths, strict=True) if start for s in run_from(start, n)
    }
    rest = [index for index, start in enumerate(starts) if start is None]
    found = find_starts([lengths[index] for index in rest], line.slots.keys() - held)
    for index, start in zip(rest, found, strict=True):
        starts[index] = start
    return starts
