"""The deviations of the primitives that look at a track's slots."""

from solver.search.kernel import layout as L
from solver.search.kernel.jit import State, highest, kernel, lowest, ones
from solver.search.kernel.state import load_at, need_count, only_piece


@kernel
def outside(value: int, least: int, most: int) -> int:
    return max(0, least - value) + max(0, value - most)


@kernel
def _bits(s: State, track: int, window: int) -> int:
    """The track's busy slots within a window, moved together from bit 0 up."""
    bits = 0
    for at in range(s.window_run_first[window], s.window_run_first[window + 1], 4):
        word = s.mask[track * s.now[L.WORDS] + s.window_run[at]]
        bits |= (word >> s.window_run[at + 1] & s.window_run[at + 2]) << s.window_run[at + 3]
    return bits


@kernel
def _size(s: State, window: int) -> int:
    return s.window_slot_first[window + 1] - s.window_slot_first[window]


@kernel
def busy_in(s: State, track: int, window: int) -> int:
    words, count = s.now[L.WORDS], 0
    for word in range(words):
        count += ones(s.mask[track * words + word] & s.window_mask[window * words + word])
    return count


@kernel
def _load_in(s: State, track: int, window: int) -> int:
    # These tracks have a capacity of 1, so with nothing over it the busy slots are the load.
    if s.track[track * L.TRACK + L.OVER] == 0:
        return busy_in(s, track, window)
    load = 0
    for at in range(s.window_slot_first[window], s.window_slot_first[window + 1]):
        load += load_at(s, track, s.window_slot[at])
    return load


@kernel
def _window_count(s: State, row: int) -> int:
    track, deviation = s.rule[row + L.ON], 0
    for at in range(s.rule[row + L.FIRST], s.rule[row + L.END], 3):
        if s.rule[row + L.KIND] == L.BUSY_COUNT:
            count = busy_in(s, track, s.data[at])
        else:
            count = _load_in(s, track, s.data[at])
        if count or not s.rule[row + L.EXTRA]:
            deviation += outside(count, s.data[at + 1], s.data[at + 2])
    return deviation


@kernel
def _in_use(s: State, row: int) -> int:
    used, emptiest = 0, L.LOTS
    for at in range(s.rule[row + L.FIRST], s.rule[row + L.END]):
        count = busy_in(s, s.rule[row + L.ON], s.data[at])
        if count:
            used += 1
            emptiest = min(emptiest, count)
    if used > s.rule[row + L.MOST]:
        # Freeing a day takes several moves. Each is a step forward, though the cost stays.
        s.now[L.GUIDE] = emptiest - 1
    return outside(used, s.rule[row + L.LEAST], s.rule[row + L.MOST])


@kernel
def _gaps(s: State, row: int) -> int:
    gaps = 0
    for at in range(s.rule[row + L.FIRST], s.rule[row + L.END]):
        busy = _bits(s, s.rule[row + L.ON], s.data[at])
        ends = busy if s.rule[row + L.ALSO] < 0 else _bits(s, s.rule[row + L.ALSO], s.data[at])
        if busy and ends:
            gaps += ones(~busy & ((1 << highest(ends)) - 1) & -(busy & -busy))
    return outside(gaps, s.rule[row + L.LEAST], s.rule[row + L.MOST])


@kernel
def _day_by_day(s: State, row: int) -> int:
    kind, most, total, days = s.rule[row + L.KIND], s.rule[row + L.MOST], 0, 0
    for at in range(s.rule[row + L.FIRST], s.rule[row + L.END]):
        busy = _bits(s, s.rule[row + L.ON], s.data[at])
        if not busy:
            continue
        if kind == L.LATE_STARTS:
            total += lowest(busy)
            days += 1 - (busy & 1)
        elif kind == L.SPAN:
            total += max(0, highest(busy) - lowest(busy) + 1 - most)
        elif kind == L.RUNS:
            for _ in range(min(most, 63)):
                busy &= busy >> 1
            total += ones(busy & ~(busy << 1) if s.rule[row + L.EXTRA] else busy)
        else:
            anchor = _bits(s, s.rule[row + L.ALSO], s.data[at])
            if anchor and kind == L.AFTER:
                total += highest(busy) > highest(anchor)
            elif anchor:
                total += max(0, lowest(anchor) - highest(busy) - 1)
    if kind == L.LATE_STARTS:
        return total - min(most, days)
    if kind == L.SPAN:
        return max(0, total - s.rule[row + L.EXTRA])
    return max(0, total - most) if kind == L.AFTER else total


@kernel
def _rest(s: State, row: int) -> int:
    evening, morning = s.data[s.rule[row + L.FIRST]], s.data[s.rule[row + L.FIRST] + 1]
    before, after = _bits(s, s.rule[row + L.ON], evening), _bits(s, s.rule[row + L.ON], morning)
    rest = _size(s, evening) - (highest(before) + 1 if before else 0)
    rest += lowest(after) if after else _size(s, morning)
    return max(0, s.rule[row + L.LEAST] - rest)


@kernel
def _place_of(s: State, p: int, table: int) -> int:
    """1 and up for a place, 0 for none. A table lists the resources, then the events."""
    event = s.piece[p * L.PIECE + L.EVENT]
    place = s.places[table + s.now[L.RESOURCES] + event]
    for k in range(need_count(s, event)):
        pick = s.pick[s.piece[p * L.PIECE + L.PICKS] + k]
        if pick >= 0:
            place = max(place, s.places[table + pick])
    return place


@kernel
def _moves_between_places(s: State, row: int) -> int:
    """The changes of place with fewer than LEAST slots between, above MOST."""
    track, moves = s.rule[row + L.ON], 0
    for at in range(s.rule[row + L.FIRST], s.rule[row + L.END]):
        window, last_place, last_at = s.data[at], 0, 0
        for step in range(s.window_slot_first[window], s.window_slot_first[window + 1]):
            slot = s.window_slot[step]
            if load_at(s, track, slot) != 1:
                continue
            place = _place_of(s, only_piece(s, track, slot), s.track[track * L.TRACK + L.PLACE_MAP])
            if place:
                if last_place and place != last_place and step - last_at <= s.rule[row + L.LEAST]:
                    moves += 1
                last_place, last_at = place, step
    return max(0, moves - s.rule[row + L.MOST])


@kernel
def track_deviation(s: State, row: int) -> int:
    kind = s.rule[row + L.KIND]
    if kind == L.CLASH:
        return s.track[s.rule[row + L.ON] * L.TRACK + L.OVER]
    if kind <= L.LOAD_COUNT:
        return _window_count(s, row)
    if kind == L.IN_USE:
        return _in_use(s, row)
    if kind == L.GAPS:
        return _gaps(s, row)
    if kind == L.REST:
        return _rest(s, row)
    return _moves_between_places(s, row) if kind == L.MOVES else _day_by_day(s, row)
