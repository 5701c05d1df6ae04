"""Changing the timetable: lift a piece, change it, put it down, and take it all back."""

from solver.search.kernel import layout as L
from solver.search.kernel.jit import State, kernel, lowest, ones, scramble


@kernel
def below(s: State, count: int) -> int:
    """A random number from 0 to `count` - 1."""
    s.now[L.RANDOM] = scramble(s.now[L.RANDOM])
    return ((s.now[L.RANDOM] >> 33 & 0x7FFFFFFF) * count) >> 31


@kernel
def any_bit(s: State, bits: int) -> int:
    for _ in range(below(s, ones(bits))):
        bits &= bits - 1
    return lowest(bits)


@kernel
def need_count(s: State, event: int) -> int:
    return s.event_need_first[event + 1] - s.event_need_first[event]


@kernel
def counts_on(s: State, track: int, event: int) -> bool:
    """Whether a pick by this event is seen by the track."""
    table = s.track[track * L.TRACK + L.FILTER]
    return table < 0 or s.member[table + event] != 0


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
def _book(s: State, p: int, track: int, start: int, length: int, amount: int) -> None:
    row, words, slots = track * L.TRACK, s.now[L.WORDS], s.now[L.SLOTS]
    if s.track_stamp[track] != s.now[L.STAMP]:
        s.track_stamp[track] = s.now[L.STAMP]
        s.dirty_track[s.now[L.DIRTY_TRACKS]] = track
        s.now[L.DIRTY_TRACKS] += 1
        s.track_changes[track] = 0
        s.old_mask[track * (words + 1)] = s.track[row + L.OVER]
        for word in range(words):
            s.old_mask[track * (words + 1) + 1 + word] = s.mask[track * words + word]
    capacity = s.track[row + L.CAPACITY]
    if s.track[row + L.SEES_LOAD]:
        if s.track[row + L.STARTS_ONLY]:
            length = 1
        place = (
            _place_of(s, p, s.track[row + L.PLACE_MAP]) if s.track[row + L.PLACE_MAP] >= 0 else 0
        )
        for slot in range(start, start + length):
            s.cell[(track * slots + slot) * L.CELL + L.PLACE] += place * amount
            s.track_changes[track] |= 1 << (slot & 63)
    for slot in range(start, start + length):
        cell = (track * slots + slot) * L.CELL
        before = s.cell[cell + L.LOAD]
        after = before + amount
        s.cell[cell + L.LOAD] = after
        s.cell[cell + L.WHO] += p * amount
        if before == 0 or after == 0:
            s.mask[track * words + (slot >> 6)] ^= 1 << (slot & 63)
        if before > capacity or after > capacity:
            excess = max(after, capacity) - max(before, capacity)
            s.track[row + L.OVER] += excess
            s.now[L.CLASH_DELTA] += excess * s.cell[cell + L.CELL_PRICE] * L.UNIT


@kernel
def _book_all(s: State, p: int, start: int, sign: int) -> None:
    event, length = s.piece[p * L.PIECE + L.EVENT], s.piece[p * L.PIECE + L.LENGTH]
    tracks = (s.event_track_first[event + 1] - s.event_track_first[event]) // 2
    s.now[L.EFFORT] += 1 + tracks + 2 * need_count(s, event)
    for at in range(s.event_track_first[event], s.event_track_first[event + 1], 2):
        _book(s, p, s.event_track[at], start, length, sign * s.event_track[at + 1])
    for k in range(need_count(s, event)):
        pick = s.pick[s.piece[p * L.PIECE + L.PICKS] + k]
        if pick >= 0:
            for at in range(s.pick_track_first[pick], s.pick_track_first[pick + 1]):
                if counts_on(s, s.pick_track[at], event):
                    _book(s, p, s.pick_track[at], start, length, sign)


@kernel
def begin(s: State) -> None:
    """Start a move."""
    s.now[L.STAMP] += 1
    s.now[L.TOUCHED] = s.now[L.DIRTY_TRACKS] = s.now[L.DIRTY_RULES] = s.now[L.CLASH_DELTA] = 0
    s.now[L.GIVE_UP] = L.REFUSED


@kernel
def lift(s: State, p: int) -> None:
    """Take a piece out of the week. Every change to a piece begins with this."""
    row = p * L.PIECE
    if s.piece_stamp[p] != s.now[L.STAMP]:
        s.piece_stamp[p] = s.now[L.STAMP]
        s.touched[s.now[L.TOUCHED]] = p
        s.now[L.TOUCHED] += 1
        s.piece[row + L.OLD_START] = s.piece[row + L.START]
        s.piece[row + L.OLD_LENGTH] = s.piece[row + L.LENGTH]
        first = s.piece[row + L.PICKS]
        for at in range(first, first + need_count(s, s.piece[row + L.EVENT])):
            s.old_pick[at] = s.pick[at]
    if s.piece[row + L.START] >= 0:
        _book_all(s, p, s.piece[row + L.START], -1)
        s.piece[row + L.START] = L.NONE


@kernel
def put(s: State, p: int, start: int) -> None:
    s.piece[p * L.PIECE + L.START] = start
    if start >= 0:
        _book_all(s, p, start, 1)


@kernel
def set_pick(s: State, p: int, k: int, pick: int) -> None:
    at = s.piece[p * L.PIECE + L.PICKS] + k
    need = s.event_need_first[s.piece[p * L.PIECE + L.EVENT]] + k
    work = s.piece[p * L.PIECE + L.LENGTH] * s.need[need * L.NEED + L.RATE]
    if s.pick[at] >= 0:
        s.work[s.pick[at]] -= work
    if pick >= 0:
        s.work[pick] += work
    s.pick[at] = pick


@kernel
def set_length(s: State, p: int, length: int) -> None:
    """A length of 0 puts the piece out of use."""
    event, gain = s.piece[p * L.PIECE + L.EVENT], length - s.piece[p * L.PIECE + L.LENGTH]
    s.piece[p * L.PIECE + L.LENGTH] = length
    for k in range(need_count(s, event) if gain else 0):
        pick = s.pick[s.piece[p * L.PIECE + L.PICKS] + k]
        if pick >= 0:
            s.work[pick] += gain * s.need[(s.event_need_first[event] + k) * L.NEED + L.RATE]


@kernel
def undo(s: State) -> None:
    for at in range(s.now[L.TOUCHED]):
        p = s.touched[at]
        row = p * L.PIECE
        lift(s, p)
        set_length(s, p, s.piece[row + L.OLD_LENGTH])
        for k in range(need_count(s, s.piece[row + L.EVENT])):
            old = s.old_pick[s.piece[row + L.PICKS] + k]
            if old != s.pick[s.piece[row + L.PICKS] + k]:
                set_pick(s, p, k, old)
        put(s, p, s.piece[row + L.OLD_START])


@kernel
def _is_on(s: State, p: int, track: int) -> bool:
    event = s.piece[p * L.PIECE + L.EVENT]
    for k in range(need_count(s, event)):
        pick = s.pick[s.piece[p * L.PIECE + L.PICKS] + k]
        if pick >= 0:
            for at in range(s.pick_track_first[pick], s.pick_track_first[pick + 1]):
                if s.pick_track[at] == track:
                    return True
    return False


@kernel
def occupant(s: State, track: int, slot: int) -> int:
    """One of the pieces that the track has in this slot, at random."""
    cell = (track * s.now[L.SLOTS] + slot) * L.CELL
    if s.cell[cell + L.LOAD] == 1:
        return s.cell[cell + L.WHO]
    found, count = L.NONE, 0
    for at in range(s.track_event_first[track], s.track_event_first[track + 1]):
        # An event that is on the track only through a pick is listed as its complement.
        always = s.track_event[at] >= 0
        event = s.track_event[at] if always else ~s.track_event[at]
        for p in range(s.event_piece_first[event], s.event_piece_first[event + 1]):
            start = s.piece[p * L.PIECE + L.START]
            covers = 0 <= start <= slot < start + s.piece[p * L.PIECE + L.LENGTH]
            if covers and (always or _is_on(s, p, track)):
                count += 1
                if below(s, count) == 0:
                    found = p
    return found
