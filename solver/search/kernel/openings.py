"""Choosing a promising start for a block, from a rough price of all its starts at once."""

from solver.search.kernel import layout as L
from solver.search.kernel.jit import State, kernel, lowest, vectorised
from solver.search.kernel.state import below, need_count


@vectorised
def _add_blockers(s: State, track: int, p: int) -> None:
    """Add the price of each full slot to `crowd`. A piece that is met again counts less."""
    slots, full = s.now[L.SLOTS], max(s.track[track * L.TRACK + L.CAPACITY], 1)
    s.now[L.EFFORT] += slots // 8
    for slot in range((slots + L.AT_ONCE - 1) & -L.AT_ONCE):
        held, price = s.cell[track * slots + slot], s.cell_price[track * slots + slot]
        who, last = held >> L.WHO_SHIFT & 0x7FFFFFFF, s.blocker[slot]
        blocks = (held & L.LOAD_BITS >= full) & (who != p)
        s.crowd[slot] += (price >> 2 if who == last else price) if blocks else 0
        s.blocker[slot] = who if blocks else last


@kernel
def _add_picks(s: State, p: int, k: int) -> None:
    """A need is in the way where its own pick is, unless another candidate is free."""
    need = (s.event_need_first[s.piece[p * L.PIECE + L.EVENT]] + k) * L.NEED
    own, count = s.pick[s.piece[p * L.PIECE + L.PICKS] + k], s.need[need + L.CANDIDATES]
    if own < 0 or s.pick_track_first[own] == s.pick_track_first[own + 1]:
        return
    track = s.pick_track[s.pick_track_first[own]]
    price = s.track[track * L.TRACK + L.BASE_PRICE]
    clings = s.need[need + L.GROUP] >= 0 or count == 1
    if clings and price:
        _add_blockers(s, track, p)
    for word in range(s.now[L.WORDS]):
        bits = s.closed_mask[own * s.now[L.WORDS] + word] if clings else -1
        for at in range(0 if clings else count):
            pick = s.candidate[s.need[need + L.FIRST_CANDIDATE] + at]
            if pick < 0 or s.pick_track_first[pick] == s.pick_track_first[pick + 1]:
                return
            taken = s.mask[s.pick_track[s.pick_track_first[pick]] * s.now[L.WORDS] + word]
            bits &= taken | s.closed_mask[pick * s.now[L.WORDS] + word]
            if not bits:
                break
        while bits:
            s.crowd[word * 64 + lowest(bits)] += price
            bits &= bits - 1


@kernel
def _add_pairs(s: State, p: int, first: int, end: int) -> None:
    """Add what the piece's relations cost to `score`, for a range of `domain_slot`."""
    event, slots = s.piece[p * L.PIECE + L.EVENT], s.now[L.SLOTS]
    length, mapping = s.piece[p * L.PIECE + L.LENGTH], s.piece[p * L.PIECE + L.MAP]
    for place in range(s.event_rule_first[event], s.event_rule_first[event + 1]):
        rule = s.event_rule[place]
        row, price = rule * L.RULE, s.price[rule]
        at = s.rule[row + L.FIRST]
        if s.rule[row + L.KIND] != L.PAIRS or s.rule[row + L.END] != at + 4 or price == 0:
            continue
        leads = s.data[at] == event
        other = s.data[at + 1] if leads else s.data[at]
        for q in range(s.event_piece_first[other], s.event_piece_first[other + 1]):
            there, size = s.piece[q * L.PIECE + L.START], s.piece[q * L.PIECE + L.LENGTH]
            if there < 0 or s.piece[q * L.PIECE + L.BLOCK] == s.piece[p * L.PIECE + L.BLOCK]:
                continue
            if leads:
                table = s.pair_cost[s.data[at + 2] + (length - 1) * s.data[at + 3] + size - 1]
                table, stride = table + there, slots
            else:
                table = s.pair_cost[s.data[at + 2] + (size - 1) * s.data[at + 3] + length - 1]
                table, stride = table + there * slots, 1
            for number in range(first, end):
                start = s.slot_map[mapping + s.domain_slot[number]]
                s.score[number - first] += price * s.pair_cost[table + start * stride]


@kernel
def promising_start(s: State, block: int, starts: int, origin: int) -> int:
    """One of the starts, other than `origin`, with least in the way."""
    first, end = s.domain_slot_first[starts], s.domain_slot_first[starts + 1]
    for number in range(end - first):
        s.score[number] = 0
    for member in range(s.block_piece_first[block], s.block_piece_first[block + 1]):
        p = s.block_piece[member]
        event, length = s.piece[p * L.PIECE + L.EVENT], s.piece[p * L.PIECE + L.LENGTH]
        for slot in range(s.now[L.SLOTS]):
            s.crowd[slot], s.blocker[slot] = 0, L.NONE
        s.now[L.EFFORT] += s.now[L.SLOTS] // 2
        own = p if s.piece[p * L.PIECE + L.START] >= 0 else L.NONE
        for at in range(s.event_track_first[event], s.event_track_first[event + 1]):
            if not s.track[s.event_track[at] * L.TRACK + L.CLASHES]:
                break
            _add_blockers(s, s.event_track[at], own)
        for k in range(need_count(s, event)):
            _add_picks(s, p, k)
        for number in range(first, end):
            start = s.slot_map[s.piece[p * L.PIECE + L.MAP] + s.domain_slot[number]]
            for slot in range(start, start + length):
                s.score[number - first] += s.crowd[slot]
        _add_pairs(s, p, first, end)
    chosen, least = origin, 1 << 62
    for number in range(first, end):
        score = s.score[number - first]
        if score < least:
            score += below(s, s.now[L.NOISE])
            if score < least and s.domain_slot[number] != origin:
                chosen, least = s.domain_slot[number], score
    return chosen
