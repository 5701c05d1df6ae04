"""Moves that change a room, a teacher or another pick."""

from solver.search.kernel import layout as L
from solver.search.kernel.jit import State, kernel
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


@kernel
def _is_free(s: State, pick: int, event: int, start: int, length: int) -> bool:
    if pick < 0:
        return True
    for slot in range(start, start + length):
        if s.closed_mask[pick * s.now[L.WORDS] + (slot >> 6)] >> (slot & 63) & 1:
            return False
        for at in range(s.pick_track_first[pick], s.pick_track_first[pick + 1]):
            track = s.pick_track[at]
            if not s.track[track * L.TRACK + L.CLASHES]:
                break  # the clash tracks come first
            load = load_at(s, track, slot)
            if load >= s.track[track * L.TRACK + L.CAPACITY] and counts_on(s, track, event):
                return False
    return True


@kernel
def find_free_pick(s: State, p: int, k: int, start: int) -> bool:
    """Give a lifted piece a pick that is free at `start`: its own, or else the cheapest."""
    event, length = s.piece[p * L.PIECE + L.EVENT], s.piece[p * L.PIECE + L.LENGTH]
    need = (s.event_need_first[event] + k) * L.NEED
    own = s.pick[s.piece[p * L.PIECE + L.PICKS] + k]
    own_is_free = _is_free(s, own, event, start, length)
    first, cheapest = s.need[need + L.FIRST_CANDIDATE], s.need[need + L.CHEAPEST]
    if own_is_free and s.member[s.need[need + L.ALLOWED] + own] == 2:
        return True
    count = cheapest if own_is_free else s.need[need + L.CANDIDATES]
    turn = below(s, cheapest)
    for step in range(min(count, 120)):
        place = (
            step + turn - (cheapest if step + turn >= cheapest else 0) if step < cheapest else step
        )
        if _is_free(s, s.candidate[first + place], event, start, length):
            set_pick(s, p, k, s.candidate[first + place])
            return True
    return own_is_free


@kernel
def _change(s: State, p: int, k: int, pick: int) -> None:
    start = s.piece[p * L.PIECE + L.START]
    lift(s, p)
    set_pick(s, p, k, pick)
    put(s, p, start)


@kernel
def _change_group(s: State, group: int, pick: int) -> None:
    for at in range(s.group_need_first[group], s.group_need_first[group + 1]):
        need = s.group_need[at]
        event = s.need[need * L.NEED + L.NEED_EVENT]
        if s.member[s.need[need * L.NEED + L.ALLOWED] + pick]:
            for p in range(s.event_piece_first[event], s.event_piece_first[event + 1]):
                k = need - s.event_need_first[event]
                if s.pick[s.piece[p * L.PIECE + L.PICKS] + k] != pick:
                    _change(s, p, k, pick)


@kernel
def _hand_over(s: State, q: int, taken: int, offered: int, whole: bool) -> None:
    """A piece gives up `taken`, for `offered` if it can use that, or else for anything free."""
    event = s.piece[q * L.PIECE + L.EVENT]
    for k in range(need_count(s, event)):
        need = (s.event_need_first[event] + k) * L.NEED
        held = s.pick[s.piece[q * L.PIECE + L.PICKS] + k]
        if held != taken:
            continue
        if s.need[need + L.TIED] or (whole and s.need[need + L.GROUP] >= 0):
            if not s.member[s.need[need + L.ALLOWED] + offered] or below(s, 4) == 0:
                place = below(s, s.need[need + L.CANDIDATES])
                offered = s.candidate[s.need[need + L.FIRST_CANDIDATE] + place]
            _change_group(s, s.need[need + L.GROUP], offered)
        else:
            start = s.piece[q * L.PIECE + L.START]
            lift(s, q)
            if s.member[s.need[need + L.ALLOWED] + offered]:
                set_pick(s, q, k, offered)
            if start >= 0:
                find_free_pick(s, q, k, start)
            put(s, q, start)


@kernel
def _rival(s: State, p: int, pick: int, anywhere: bool) -> int:
    """A piece that holds `pick` when `p` would, or with `anywhere` at any time."""
    start = s.piece[p * L.PIECE + L.START]
    if pick < 0 or start < 0 or s.pick_track_first[pick] == s.pick_track_first[pick + 1]:
        return L.NONE
    track = s.pick_track[s.pick_track_first[pick]]
    for step in range(12 if anywhere else s.piece[p * L.PIECE + L.LENGTH]):
        slot = below(s, s.now[L.SLOTS]) if anywhere else start + step
        if load_at(s, track, slot):
            return occupant(s, track, slot)
    return L.NONE


@kernel
def repick(s: State, p: int) -> bool:
    """Try another pick for the piece or its whole course, often in exchange with its holder."""
    event = s.piece[p * L.PIECE + L.EVENT]
    if need_count(s, event) == 0:
        return False
    k = below(s, need_count(s, event))
    need = (s.event_need_first[event] + k) * L.NEED
    count = s.need[need + (L.CANDIDATES if below(s, 2) else L.CHEAPEST)]
    pick = s.candidate[s.need[need + L.FIRST_CANDIDATE] + below(s, count)]
    own, group = s.pick[s.piece[p * L.PIECE + L.PICKS] + k], s.need[need + L.GROUP]
    whole = group >= 0 and (s.need[need + L.TIED] != 0 or below(s, 3) > 0)
    if whole and not s.need[need + L.TIED] and below(s, 4) == 0:
        pick = own  # mend a course that is split between teachers
    elif pick == own:
        return False
    rival = _rival(s, p, pick, False) if pick != own and below(s, 4) else L.NONE
    if rival < 0 and pick != own and group >= 0 and below(s, 2):
        rival = _rival(s, p, pick, True)
    if whole:
        _change_group(s, group, pick)
    else:
        _change(s, p, k, pick)
    if rival >= 0 and rival != p:
        _hand_over(s, rival, pick, own, whole)
    return s.now[L.TOUCHED] > 0
