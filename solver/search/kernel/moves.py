"""Choosing what to change: the piece to blame for a broken rule, and a move for it."""

from solver.search.kernel import layout as L
from solver.search.kernel.chains import (
    allows,
    domain,
    domain_for,
    lead_of,
    lift_block,
    move_block,
    put_block,
)
from solver.search.kernel.jit import State, kernel, ones
from solver.search.kernel.openings import promising_start
from solver.search.kernel.picks import repick
from solver.search.kernel.state import (
    any_bit,
    below,
    load_at,
    need_count,
    occupant,
    set_length,
    set_pick,
)


@kernel
def piece_of(s: State, event: int) -> int:
    first, end = s.event_piece_first[event], s.event_piece_first[event + 1]
    p = first + below(s, end - first)
    while s.piece[p * L.PIECE + L.LENGTH] == 0:
        p = first + below(s, end - first)
    return p


@kernel
def _busy_slot(s: State, track: int, window: int) -> int:
    words, chosen, count = s.now[L.WORDS], L.NONE, 0
    for word in range(words):
        bits = s.mask[track * words + word]
        bits &= s.window_mask[window * words + word] if window >= 0 else -1
        count += ones(bits)
        if bits and below(s, count) < ones(bits):
            chosen = word * 64 + any_bit(s, bits)
    return chosen


@kernel
def culprit(s: State, rule: int) -> int:
    """A piece whose move may mend a rule, or NONE."""
    row = rule * L.RULE
    kind, track = s.rule[row + L.KIND], s.rule[row + L.ON]
    if kind >= L.TIME_COST:
        first, count = (
            s.rule_event_first[rule],
            s.rule_event_first[rule + 1] - s.rule_event_first[rule],
        )
        return piece_of(s, s.rule_event[first + below(s, count)]) if count else L.NONE
    slot, first, end = L.NONE, s.rule[row + L.FIRST], s.rule[row + L.END]
    if kind == L.CLASH:
        count = 0
        for at in range(s.now[L.SLOTS]):
            if load_at(s, track, at) > s.track[track * L.TRACK + L.CAPACITY]:
                count += 1
                slot = at if below(s, count) == 0 else slot
    elif end > first:
        stride = 3 if kind <= L.LOAD_COUNT else 1
        at = first + below(s, (end - first) // stride) * stride
        only_too_many = stride == 3 and end - first == 3 and s.data[at + 1] == 0
        if only_too_many or below(s, 3):
            slot = _busy_slot(s, track, s.data[at])
    slot = slot if slot >= 0 else _busy_slot(s, track, L.NONE)
    if slot >= 0 and (kind == L.CLASH or below(s, 16)):
        return occupant(s, track, slot)
    first, count = (
        s.track_event_first[track],
        s.track_event_first[track + 1] - s.track_event_first[track],
    )
    if count == 0:
        return L.NONE
    event = s.track_event[first + below(s, count)]
    return piece_of(s, max(event, ~event))


@kernel
def random_start(s: State, starts: int) -> int:
    first, end = s.domain_slot_first[starts], s.domain_slot_first[starts + 1]
    return s.domain_slot[first + below(s, end - first)] if end > first else L.NONE


@kernel
def _resize(s: State, block: int, length: int) -> None:
    lift_block(s, block)
    for at in range(s.block_piece_first[block], s.block_piece_first[block + 1]):
        set_length(s, s.block_piece[at], length)


@kernel
def _chain(s: State, block: int, target: int) -> None:
    draw = below(s, 100)
    if draw < s.now[L.UP_TO_PLAIN]:
        move_block(s, block, target, 0, True)
    elif draw < s.now[L.UP_TO_SWAP]:
        move_block(s, block, target, 1, True)
    elif draw < s.now[L.UP_TO_EJECTION]:
        move_block(s, block, target, 1 + below(s, 4), False)
    else:
        move_block(s, block, target, L.LONGEST_CHAIN, True)


@kernel
def _split(s: State, block: int) -> int:
    """Cut a block in two where it lies. Gives one of the parts, or NONE."""
    family, lead = s.block_family[block] * L.FAMILY, lead_of(s, block)
    start, length = s.piece[lead + L.START], s.piece[lead + L.LENGTH]
    spare, head = L.NONE, 1 + below(s, length - 1)
    for other in range(s.family[family + L.FIRST_BLOCK], s.family[family + L.END_BLOCK]):
        spare = other if s.piece[lead_of(s, other) + L.LENGTH] == 0 else spare
    if spare < 0 or length < 2 or not allows(s, domain_for(s, block, head), start):
        return L.NONE
    if not allows(s, domain_for(s, block, length - head), start + head):
        return L.NONE
    _resize(s, block, head)
    _resize(s, spare, length - head)
    for member in range(s.block_piece_first[block + 1] - s.block_piece_first[block]):
        p = s.block_piece[s.block_piece_first[block] + member]
        q = s.block_piece[s.block_piece_first[spare] + member]
        for k in range(need_count(s, s.piece[p * L.PIECE + L.EVENT])):
            set_pick(s, q, k, s.pick[s.piece[p * L.PIECE + L.PICKS] + k])
    put_block(s, block, start)
    put_block(s, spare, start + head)
    return block if below(s, 2) else spare


@kernel
def _fuse(s: State, block: int) -> None:
    """Make one lesson of a block and one of its family that it touches."""
    family, lead = s.block_family[block] * L.FAMILY, lead_of(s, block)
    start, length = s.piece[lead + L.START], s.piece[lead + L.LENGTH]
    for other in range(s.family[family + L.FIRST_BLOCK], s.family[family + L.END_BLOCK]):
        there, size = s.piece[lead_of(s, other) + L.START], s.piece[lead_of(s, other) + L.LENGTH]
        touches = there >= 0 and start >= 0 and (there + size == start or start + length == there)
        if touches and allows(s, domain_for(s, block, length + size), min(start, there)):
            _resize(s, block, 0)
            _resize(s, other, length + size)
            put_block(s, other, min(start, there))
            return


@kernel
def _recut(s: State, block: int) -> bool:
    """Take a lesson, or a part of it, elsewhere: often to join another of its course."""
    family = s.block_family[block] * L.FAMILY
    first, end = s.family[family + L.FIRST_BLOCK], s.family[family + L.END_BLOCK]
    other = lead_of(s, first + below(s, end - first))
    joins = other != lead_of(s, block) and s.piece[other + L.START] >= 0
    if not joins or below(s, 3) == 0:
        part = _split(s, block)
        if part < 0 and not joins:
            return False
        block = part if part >= 0 else block
    target = random_start(s, domain(s, block))
    if joins:
        before = s.piece[other + L.START] - s.piece[lead_of(s, block) + L.LENGTH]
        target = before if below(s, 2) else s.piece[other + L.START] + s.piece[other + L.LENGTH]
    if not allows(s, domain(s, block), target):
        return s.now[L.TOUCHED] > 0
    if target != s.piece[lead_of(s, block) + L.START]:
        _chain(s, block, target)
    if joins or below(s, 2):
        _fuse(s, block)
    return s.now[L.TOUCHED] > 0


@kernel
def can_recut(s: State, p: int) -> bool:
    family = s.block_family[s.piece[p * L.PIECE + L.BLOCK]] * L.FAMILY
    return s.family[family + L.END_BLOCK] - s.family[family + L.FIRST_BLOCK] > 1


@kernel
def can_repick(s: State, p: int) -> bool:
    event = s.piece[p * L.PIECE + L.EVENT]
    for need in range(s.event_need_first[event], s.event_need_first[event + 1]):
        if s.need[need * L.NEED + L.CANDIDATES] > 1:
            return True
    return False


@kernel
def move_to(s: State, p: int, target: int) -> bool:
    block = s.piece[p * L.PIECE + L.BLOCK]
    if target == s.piece[lead_of(s, block) + L.START]:
        return False
    _chain(s, block, target)
    if can_recut(s, p) and below(s, 2):
        _fuse(s, block)
    return True


@kernel
def other_move(s: State, p: int) -> bool:
    """A change of pick or cut. False means that nothing was changed."""
    if can_recut(s, p) and (not can_repick(s, p) or below(s, 2)):
        return _recut(s, s.piece[p * L.PIECE + L.BLOCK])
    return repick(s, p)


@kernel
def random_move(s: State, p: int, rule: int) -> bool:
    """Any move for a piece, leaning to the kind that can mend `rule`, if there is one."""
    kind = s.rule[rule * L.RULE + L.KIND] if rule >= 0 else L.NONE
    chance = 75 if kind >= L.CUT else 20
    if (can_recut(s, p) or can_repick(s, p)) and below(s, 100) < chance:
        return other_move(s, p)
    block = s.piece[p * L.PIECE + L.BLOCK]
    if s.family[s.block_family[block] * L.FAMILY + L.MAY_WAIT] and below(s, 30) == 0:
        return move_to(s, p, L.NONE)
    if below(s, 100) < s.now[L.AIMED]:
        origin = s.piece[lead_of(s, block) + L.START]
        return move_to(s, p, promising_start(s, block, domain(s, block), origin))
    return move_to(s, p, random_start(s, domain(s, block)))
