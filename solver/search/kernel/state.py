"""Changing the timetable: lift a piece, change it, put it down, and take it all back."""

from solver.search.kernel import layout as L
from solver.search.kernel.jit import State, inlined, kernel, lowest, ones, scramble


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
def load_at(s: State, track: int, slot: int) -> int:
    return s.cell[track * s.now[L.SLOTS] + slot] & L.LOAD_BITS


@kernel
def only_piece(s: State, track: int, slot: int) -> int:
    """The piece in a slot whose load is 1."""
    return s.cell[track * s.now[L.SLOTS] + slot] >> L.WHO_SHIFT


@inlined
def _book(s: State, p: int, track: int, slot: int, amount: int) -> None:
    """The lists grow by adding 0 or 1, since a processor cannot guess such branches."""
    cell, bit = track * s.now[L.SLOTS] + slot, 1 << (slot & 63)
    s.dirty_track[s.now[L.DIRTY_TRACKS]] = track
    s.now[L.DIRTY_TRACKS] += s.track_changes[track] == 0
    s.track_changes[track] |= bit
    held = s.cell[cell]
    s.saved[s.now[L.SAVED]], s.saved_cell[s.now[L.SAVED]] = held, cell
    s.now[L.SAVED] += held & L.IS_SAVED == 0
    s.cell[cell] = (held | L.IS_SAVED) + ((p << L.WHO_SHIFT) + 1) * amount
    fewer = (held & L.LOAD_BITS) + min(amount, 0)
    s.mask[track * s.now[L.WORDS] + (slot >> 6)] ^= 0 if fewer else bit
    excess = min(fewer + abs(amount) - s.track[track * L.TRACK + L.CAPACITY], abs(amount))
    if excess > 0:
        excess = excess if amount > 0 else -excess
        s.track[track * L.TRACK + L.OVER] += excess
        s.now[L.CLASH_DELTA] += excess * s.cell_price[cell] * L.UNIT


@inlined
def _book_all(s: State, p: int, start: int, sign: int) -> None:
    event, length = s.piece[p * L.PIECE + L.EVENT], s.piece[p * L.PIECE + L.LENGTH]
    first, end = s.event_track_first[event], s.event_track_first[event + 1]
    s.now[L.EFFORT] += 1 + end - first + 2 * need_count(s, event)
    for slot in range(start, start + length):
        for at in range(first, end):
            track = s.event_track[at]
            if slot == start or not s.track[track * L.TRACK + L.STARTS_ONLY]:
                _book(s, p, track, slot, sign * (s.event_times[at] & L.LOAD_BITS))
        for k in range(need_count(s, event)):
            pick = s.pick[s.piece[p * L.PIECE + L.PICKS] + k]
            if pick < 0:
                continue
            for at in range(s.pick_track_first[pick], s.pick_track_first[pick + 1]):
                track = s.pick_track[at]
                is_due = slot == start or not s.track[track * L.TRACK + L.STARTS_ONLY]
                if is_due and counts_on(s, track, event):
                    _book(s, p, track, slot, sign)


@kernel
def begin(s: State) -> None:
    """Start a move. The one before, unless it was undone, is then there to stay."""
    words = s.now[L.WORDS]
    for at in range(s.now[L.SAVED]):
        s.cell[s.saved_cell[at]] &= ~L.IS_SAVED
    for at in range(s.now[L.DIRTY_TRACKS]):
        track = s.dirty_track[at]
        s.track_changes[track] = 0
        s.old_mask[track * (words + 1)] = s.track[track * L.TRACK + L.OVER]
        for word in range(words):
            s.old_mask[track * (words + 1) + 1 + word] = s.mask[track * words + word]
    s.now[L.STAMP] += 1
    s.now[L.TOUCHED] = s.now[L.SAVED] = s.now[L.DIRTY_TRACKS] = s.now[L.DIRTY_RULES] = 0
    s.now[L.CLASH_DELTA] = 0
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
    words = s.now[L.WORDS]
    for at in range(s.now[L.SAVED]):
        s.cell[s.saved_cell[at]] = s.saved[at]
    for at in range(s.now[L.DIRTY_TRACKS]):
        track = s.dirty_track[at]
        s.track_changes[track] = 0
        s.track[track * L.TRACK + L.OVER] = s.old_mask[track * (words + 1)]
        for word in range(words):
            s.mask[track * words + word] = s.old_mask[track * (words + 1) + 1 + word]
    s.now[L.SAVED] = s.now[L.DIRTY_TRACKS] = 0
    for at in range(s.now[L.TOUCHED]):
        p = s.touched[at]
        row = p * L.PIECE
        s.piece[row + L.START] = s.piece[row + L.OLD_START]
        set_length(s, p, s.piece[row + L.OLD_LENGTH])
        for k in range(need_count(s, s.piece[row + L.EVENT])):
            old = s.old_pick[s.piece[row + L.PICKS] + k]
            if old != s.pick[s.piece[row + L.PICKS] + k]:
                set_pick(s, p, k, old)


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
    if load_at(s, track, slot) == 1:
        return only_piece(s, track, slot)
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
