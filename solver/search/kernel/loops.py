"""The searches: build a timetable, mend its broken musts, and anneal."""

from solver.search.kernel import layout as L
from solver.search.kernel.chains import domain, lead_of, lift_block, move_block, put_block
from solver.search.kernel.jit import State, kernel
from solver.search.kernel.judging import (
    commit,
    judge,
    keep_if_best,
    note_changes,
    refresh,
)
from solver.search.kernel.moves import culprit, random_move
from solver.search.kernel.state import begin, below, load_at, need_count, set_length, set_pick, undo

FEW_BROKEN = 30  # with more, keeping each new best costs more than it is worth
KEPT_RISE = 70  # percent


@kernel
def _restore(s: State) -> None:
    """Make `best_piece` and `best_pick` the timetable."""
    begin(s)
    for block in range(s.now[L.BLOCKS]):
        lift_block(s, block)
        for at in range(s.block_piece_first[block], s.block_piece_first[block + 1]):
            p = s.block_piece[at]
            set_length(s, p, s.best_piece[2 * p])
            for k in range(need_count(s, s.piece[p * L.PIECE + L.EVENT])):
                set_pick(s, p, k, s.best_pick[s.piece[p * L.PIECE + L.PICKS] + k])
        put_block(s, block, s.best_piece[2 * s.block_piece[s.block_piece_first[block]] + 1])
    note_changes(s)
    # The lists of broken rules begin afresh, since the levels that they hold may have changed.
    s.now[L.BROKEN_MUSTS] = s.now[L.BROKEN_WISHES] = 0
    for rule in range(s.now[L.RULES]):
        s.deviation[rule] = 0
    for level in range(s.now[L.LEVELS]):
        s.total[level] = 0
    refresh(s)


@kernel
def _construct(s: State, effort: int) -> bool:
    """Put each block that has no time where it costs least, in `order`. False means not done."""
    for at in range(s.now[L.BLOCKS]):
        block = s.order[at]
        if block < 0:
            continue
        if s.now[L.EFFORT] > effort:
            return False
        s.order[at] = L.NONE
        lead = lead_of(s, block)
        if s.piece[lead + L.START] >= 0 or s.piece[lead + L.LENGTH] == 0:
            continue
        starts, best, chosen, ties = domain(s, block), L.REFUSED - 1, L.NONE, 0
        for place in range(s.domain_slot_first[starts], s.domain_slot_first[starts + 1]):
            begin(s)
            move_block(s, block, s.domain_slot[place], 0, True)
            s.now[L.TRIES] += 1
            delta = judge(s, best)
            undo(s)
            if delta <= best:
                ties = ties + 1 if delta == best else 1
                best, chosen = delta, s.domain_slot[place] if below(s, ties) == 0 else chosen
        if chosen >= 0:
            begin(s)
            move_block(s, block, chosen, 0, True)
            judge(s, L.REFUSED - 1)
            commit(s)
    refresh(s)
    s.now[L.HAS_BEST] = 0
    keep_if_best(s)
    return True


@kernel
def _raise_price(s: State, rule: int) -> None:
    track = s.rule[rule * L.RULE + L.ON]
    if s.base_price[rule] or s.rule[rule * L.RULE + L.KIND] != L.CLASH:
        s.price[rule] += s.now[L.BUMP]
        return
    for slot in range(s.now[L.SLOTS]):
        cell = track * s.now[L.SLOTS] + slot
        if load_at(s, track, slot) > s.track[track * L.TRACK + L.CAPACITY]:
            s.cell_price[cell] = min(s.cell_price[cell] + s.now[L.BUMP], L.LOTS)


@kernel
def _ease_prices(s: State) -> None:
    """Forget a part of every rise in the prices."""
    for rule in range(s.now[L.RULES]):
        base = s.base_price[rule]
        s.price[rule] = base + (s.price[rule] - base) * KEPT_RISE // 100
    for track in range(s.now[L.TRACKS]):
        base = s.track[track * L.TRACK + L.BASE_PRICE]
        for slot in range(s.now[L.SLOTS] if base else 0):
            cell = track * s.now[L.SLOTS] + slot
            s.cell_price[cell] = base + (s.cell_price[cell] - base) * KEPT_RISE // 100


@kernel
def _any_piece(s: State) -> int:
    p = below(s, s.now[L.PIECES])
    while s.piece[p * L.PIECE + L.LENGTH] == 0:
        p = below(s, s.now[L.PIECES])
    return p


@kernel
def _anneal(s: State, effort: int) -> None:
    while s.now[L.EFFORT] < effort:
        musts, rule, draw = s.now[L.BROKEN_MUSTS], L.NONE, below(s, 100)
        wishes = s.now[L.BROKEN_WISHES] if s.now[L.WITH_WISHES] else 0
        if musts + wishes == 0:
            break
        s.now[L.TRIES] += 1
        s.now[L.EFFORT] += 12
        s.now[L.VALID_TRIES] += musts == 0
        if musts and draw < s.now[L.MUST_FOCUS]:
            rule = s.broken[below(s, musts)]
            if below(s, s.now[L.RAISE_EVERY]) == 0:
                _raise_price(s, rule)
        elif wishes and draw >= 100 - s.now[L.WISH_FOCUS]:
            rule = s.broken[s.now[L.RULES] + below(s, wishes)]
            if s.now[L.WISH_BUMP] and not musts and below(s, s.now[L.RAISE_EVERY]) == 0:
                rise = s.base_price[rule] * s.now[L.WISH_BUMP] // 1000
                s.price[rule] = min(s.price[rule] + rise, L.LOTS)
        if s.now[L.TRIES] % s.now[L.EASE_EVERY] == 0:
            _ease_prices(s)
        p = culprit(s, rule) if rule >= 0 else _any_piece(s)
        limit = s.now[L.TEMPERATURE] * s.log_chance[below(s, L.CHANCES)] >> 10
        begin(s)
        s.now[L.GIVE_UP] = limit + (s.guided[rule] * s.price[rule] if rule >= 0 else 0)
        if p < 0 or not random_move(s, p, rule):
            continue
        if judge(s, limit) == L.REFUSED:
            undo(s)
        else:
            commit(s)
            if s.now[L.WITH_WISHES] or s.now[L.BROKEN_MUSTS] < FEW_BROKEN:
                keep_if_best(s)
    keep_if_best(s)


@kernel
def enter(s: State, task: int, effort: int) -> int:
    """The kernel's one entry point. It works until it has spent about `effort`."""
    effort += s.now[L.EFFORT]
    if task == L.RESTORE:
        _restore(s)
    elif task == L.CONSTRUCT:
        return _construct(s, effort)
    else:
        _anneal(s, effort)
    return 1
