"""Moves in time. A block goes to a new start, and pushes the blocks in its way elsewhere."""

from solver.search.kernel import layout as L
from solver.search.kernel.jit import State, kernel
from solver.search.kernel.openings import promising_start
from solver.search.kernel.picks import find_free_pick
from solver.search.kernel.state import (
    below,
    counts_on,
    lift,
    load_at,
    need_count,
    occupant,
    put,
    set_pick,
)

ANYWHERE = 1 << 20  # as a shift: the pushed block looks for a place of its own
Q_BLOCK, Q_TARGET, Q_DEPTH, Q_ORIGIN, Q_ROW = range(5)


@kernel
def lead_of(s: State, block: int) -> int:
    """The row of the piece whose start and length stand for the block's."""
    return s.block_piece[s.block_piece_first[block]] * L.PIECE


@kernel
def domain_for(s: State, block: int, length: int) -> int:
    family = s.block_family[block] * L.FAMILY
    if length > s.family[family + L.LONGEST]:
        return L.NONE
    return s.domain_of[s.family[family + L.DOMAINS] + length]


@kernel
def domain(s: State, block: int) -> int:
    return domain_for(s, block, s.piece[lead_of(s, block) + L.LENGTH])


@kernel
def allows(s: State, starts: int, slot: int) -> bool:
    if starts < 0 or slot < 0 or slot >= s.now[L.SLOTS]:
        return False
    return s.domain_mask[starts * s.now[L.WORDS] + (slot >> 6)] >> (slot & 63) & 1 != 0


@kernel
def lift_block(s: State, block: int) -> None:
    for at in range(s.block_piece_first[block], s.block_piece_first[block + 1]):
        lift(s, s.block_piece[at])


@kernel
def put_block(s: State, block: int, start: int) -> None:
    for at in range(s.block_piece_first[block], s.block_piece_first[block + 1]):
        p = s.block_piece[at]
        put(s, p, s.slot_map[s.piece[p * L.PIECE + L.MAP] + start] if start >= 0 else L.NONE)


@kernel
def _enqueue(s: State, block: int, target: int, depth: int) -> None:
    row = s.now[L.QUEUED] * Q_ROW
    s.now[L.QUEUED] += 1
    s.queue[row + Q_BLOCK], s.queue[row + Q_TARGET], s.queue[row + Q_DEPTH] = block, target, depth
    s.queue[row + Q_ORIGIN] = s.piece[lead_of(s, block) + L.START]
    s.block_stamp[block] = s.now[L.STAMP]
    lift_block(s, block)


@kernel
def _push(s: State, q: int, start: int, end: int, shift: int, depth: int) -> None:
    """Queue the block of `q`, which lies in the slots from `start` to `end`, to go `shift` back."""
    block = s.piece[q * L.PIECE + L.BLOCK]
    if s.block_stamp[block] == s.now[L.STAMP] or s.now[L.QUEUED] == s.now[L.CHAIN]:
        return
    starts = domain(s, block)
    if s.domain_slot_first[starts + 1] - s.domain_slot_first[starts] < 2:
        return
    if shift == ANYWHERE or shift == 0:
        _enqueue(s, block, ANYWHERE, depth)
        return
    # Where a long lesson moves by less than its length, its neighbour jumps over it.
    there, length, back = s.piece[q * L.PIECE + L.START], s.piece[q * L.PIECE + L.LENGTH], shift
    while there - back < end and there - back + length > start:
        back += shift
    target = s.piece[lead_of(s, block) + L.START] - back
    _enqueue(s, block, target if allows(s, starts, target) else ANYWHERE, depth)


@kernel
def _clear(s: State, track: int, start: int, end: int, shift: int, depth: int) -> None:
    capacity = s.track[track * L.TRACK + L.CAPACITY]
    for slot in range(start, end):
        if load_at(s, track, slot) == capacity:
            q = occupant(s, track, slot)
            if q >= 0:
                _push(s, q, start, end, shift, depth)


@kernel
def _clear_pairs(s: State, p: int, start: int, shift: int, depth: int) -> None:
    """Push away the pieces with which a piece at `start` would break a must."""
    event, slots = s.piece[p * L.PIECE + L.EVENT], s.now[L.SLOTS]
    length = s.piece[p * L.PIECE + L.LENGTH]
    for place in range(s.event_rule_first[event], s.event_rule_first[event + 1]):
        row = s.event_rule[place] * L.RULE
        at = s.rule[row + L.FIRST]
        if s.rule[row + L.LEVEL]:
            break
        if s.rule[row + L.KIND] != L.PAIRS or s.rule[row + L.END] != at + 4:
            continue
        leads = s.data[at] == event
        other = s.data[at + 1] if leads else s.data[at]
        for q in range(s.event_piece_first[other], s.event_piece_first[other + 1]):
            there, size = s.piece[q * L.PIECE + L.START], s.piece[q * L.PIECE + L.LENGTH]
            if there < 0:
                continue
            if leads:
                table = s.pair_cost[s.data[at + 2] + (length - 1) * s.data[at + 3] + size - 1]
                cost = s.pair_cost[table + start * slots + there]
            else:
                table = s.pair_cost[s.data[at + 2] + (size - 1) * s.data[at + 3] + length - 1]
                cost = s.pair_cost[table + there * slots + start]
            if cost:
                _push(s, q, start, start + length, ANYWHERE, depth)


@kernel
def _make_room(s: State, p: int, start: int, shift: int, depth: int) -> None:
    """Push away what clashes with a piece, as far as `depth` allows, and find it free picks."""
    event, end = s.piece[p * L.PIECE + L.EVENT], start + s.piece[p * L.PIECE + L.LENGTH]
    if depth:
        for at in range(s.event_track_first[event], s.event_track_first[event + 1]):
            if not s.track[s.event_track[at] * L.TRACK + L.CLASHES]:
                break
            _clear(s, s.event_track[at], start, end, shift, depth - 1)
        if below(s, 100) < s.now[L.PUSH_PAIRS]:
            _clear_pairs(s, p, start, shift, depth - 1)
    for k in range(need_count(s, event)):
        need = (s.event_need_first[event] + k) * L.NEED
        clings = s.need[need + L.TIED] or (s.need[need + L.GROUP] >= 0 and below(s, 4))
        if not clings and (not depth or below(s, 8)):
            if find_free_pick(s, p, k, start):
                continue
            if below(s, 2):
                place = below(s, s.need[need + L.CHEAPEST])
                set_pick(s, p, k, s.candidate[s.need[need + L.FIRST_CANDIDATE] + place])
        pick = s.pick[s.piece[p * L.PIECE + L.PICKS] + k]
        if depth and pick >= 0:
            for at in range(s.pick_track_first[pick], s.pick_track_first[pick + 1]):
                track = s.pick_track[at]
                if s.track[track * L.TRACK + L.CLASHES] and counts_on(s, track, event):
                    _clear(s, track, start, end, shift, depth - 1)


@kernel
def move_block(s: State, block: int, target: int, depth: int, exchange: bool) -> None:
    """Move a block, and those in its way, and those in theirs, `depth` times over.

    With `exchange` they go the opposite way, which makes a swap or a Kempe chain. Without it
    each goes where there is most room, which makes an ejection chain.
    """
    s.now[L.QUEUED] = done = 0
    _enqueue(s, block, target, depth)
    while done < s.now[L.QUEUED]:
        if s.now[L.CLASH_DELTA] > s.now[L.GIVE_UP]:
            s.now[L.CLASH_DELTA] = L.REFUSED
            return
        row = done * Q_ROW
        done += 1
        block, target, origin = (
            s.queue[row + Q_BLOCK],
            s.queue[row + Q_TARGET],
            s.queue[row + Q_ORIGIN],
        )
        shift = target - origin if exchange and origin >= 0 else ANYWHERE
        if target == ANYWHERE:
            target, shift = promising_start(s, block, domain(s, block), origin), ANYWHERE
            s.queue[row + Q_DEPTH] = min(s.queue[row + Q_DEPTH], 0 if exchange else depth)
        if target < 0:
            continue
        for at in range(s.block_piece_first[block], s.block_piece_first[block + 1]):
            p = s.block_piece[at]
            start = s.slot_map[s.piece[p * L.PIECE + L.MAP] + target]
            _make_room(s, p, start, shift, s.queue[row + Q_DEPTH])
            put(s, p, start)
