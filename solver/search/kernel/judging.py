"""What a move costs, by working out again only the rules that it touched."""

from solver.search.kernel import layout as L
from solver.search.kernel.event_costs import event_deviation
from solver.search.kernel.jit import State, kernel
from solver.search.kernel.state import need_count
from solver.search.kernel.track_costs import track_deviation


@kernel
def _work_out(s: State, rule: int) -> None:
    row = rule * L.RULE
    s.now[L.GUIDE] = 0
    s.now[L.EFFORT] += 3
    if s.rule[row + L.KIND] < L.TIME_COST:
        deviation = track_deviation(s, row)
    else:
        deviation = event_deviation(s, row)
    guide = s.now[L.GUIDE]
    if s.rule[row + L.SHAPE] == L.QUADRATIC:
        deviation *= deviation
    elif s.rule[row + L.SHAPE] == L.STEP and deviation > 1:
        guide, deviation = deviation - 1, 1
    s.new_deviation[rule] = deviation
    s.new_guided[rule] = deviation * L.UNIT + (
        min(guide, 2) if s.rule[row + L.LEVEL] else 2 * guide
    )


@kernel
def _mark(s: State, rule: int) -> int:
    """Note that a rule must be worked out again. Gives the most that this can gain."""
    if s.rule_stamp[rule] == s.now[L.STAMP]:
        return 0
    s.rule_stamp[rule] = s.now[L.STAMP]
    s.dirty_rule[s.now[L.DIRTY_RULES]] = rule
    s.now[L.DIRTY_RULES] += 1
    return s.guided[rule] * s.price[rule]


@kernel
def _is_seen(s: State, rule: int) -> bool:
    return s.now[L.WITH_WISHES] != 0 or s.rule[rule * L.RULE + L.LEVEL] == 0


@kernel
def _mark_pick(s: State, pick: int) -> int:
    gain = 0
    if pick >= 0:
        for at in range(s.pick_rule_first[pick], s.pick_rule_first[pick + 1]):
            if _is_seen(s, s.pick_rule[at]):
                gain += _mark(s, s.pick_rule[at])
    return gain


@kernel
def _mark_touched(s: State) -> int:
    gain, words = 0, s.now[L.WORDS]
    for at in range(s.now[L.DIRTY_TRACKS]):
        track = s.dirty_track[at]
        changes = s.track_changes[track] if s.track[track * L.TRACK + L.SEES_LOAD] else 0
        for word in range(words):
            changes |= s.mask[track * words + word] ^ s.old_mask[track * (words + 1) + 1 + word]
        first, end = s.track_rule_first[track], s.track_rule_first[track + 1]
        over = s.track[track * L.TRACK + L.OVER]
        if over != s.old_mask[track * (words + 1)] and s.track[track * L.TRACK + L.CLASHES]:
            _mark(s, s.track_rule[first])
        if not s.now[L.WITH_WISHES]:
            end = s.track[track * L.TRACK + L.FIRST_WISH]
        for place in range(first, end if changes else first):
            if s.signature[s.track_rule[place]] & changes:
                gain += _mark(s, s.track_rule[place])
    for at in range(s.now[L.TOUCHED]):
        row = s.touched[at] * L.PIECE
        event = s.piece[row + L.EVENT]
        recut = repicked = s.piece[row + L.LENGTH] != s.piece[row + L.OLD_LENGTH]
        if recut or s.piece[row + L.START] != s.piece[row + L.OLD_START]:
            for place in range(s.event_rule_first[event], s.event_rule_first[event + 1]):
                if not _is_seen(s, s.event_rule[place]):
                    break
                gain += _mark(s, s.event_rule[place])
        for k in range(s.piece[row + L.PICKS], s.piece[row + L.PICKS] + need_count(s, event)):
            if recut or s.pick[k] != s.old_pick[k]:
                repicked = True
                gain += _mark_pick(s, s.pick[k]) + _mark_pick(s, s.old_pick[k])
        if repicked:
            for place in range(s.event_pick_rule_first[event], s.event_pick_rule_first[event + 1]):
                if _is_seen(s, s.event_pick_rule[place]):
                    gain += _mark(s, s.event_pick_rule[place])
    return gain


@kernel
def judge(s: State, limit: int) -> int:
    """The move's change in priced cost, or REFUSED as soon as that must be above `limit`."""
    if s.now[L.CLASH_DELTA] > L.REFUSED // 2:
        return L.REFUSED
    delta = s.now[L.CLASH_DELTA] - _mark_touched(s)
    for at in range(s.now[L.DIRTY_RULES]):
        if delta > limit:
            return L.REFUSED
        rule = s.dirty_rule[at]
        _work_out(s, rule)
        delta += s.new_guided[rule] * s.price[rule]
    return delta if delta <= limit else L.REFUSED


@kernel
def _record(s: State, rule: int) -> None:
    """`broken` lists the broken rules of the firm levels, and from RULES on of FOCUS_LEVEL."""
    row, level = rule * L.RULE, s.rule[rule * L.RULE + L.LEVEL]
    before, after = s.deviation[rule], s.new_deviation[rule]
    s.total[level] += (after - before) * s.weight[rule]
    s.deviation[rule], s.guided[rule] = after, s.new_guided[rule]
    is_firm = level < s.now[L.FIRM_LEVELS]
    if not is_firm and level != s.now[L.FOCUS_LEVEL]:
        return
    counter = L.BROKEN_MUSTS if is_firm else L.BROKEN_WISHES
    end = s.now[counter] + (0 if is_firm else s.now[L.RULES])
    if after and not before:
        s.broken[end], s.rule[row + L.AT] = rule, end
        s.now[counter] += 1
    elif before and not after:
        last = s.broken[end - 1]
        s.broken[s.rule[row + L.AT]], s.rule[last * L.RULE + L.AT] = last, s.rule[row + L.AT]
        s.now[counter] -= 1


@kernel
def note_changes(s: State) -> None:
    for at in range(s.now[L.TOUCHED]):
        p = s.touched[at]
        if not s.piece[p * L.PIECE + L.IS_CHANGED]:
            s.piece[p * L.PIECE + L.IS_CHANGED] = 1
            s.changed[s.now[L.CHANGED]] = p
            s.now[L.CHANGED] += 1


@kernel
def commit(s: State) -> None:
    """Keep a move that was judged and not refused."""
    for at in range(s.now[L.DIRTY_RULES]):
        _record(s, s.dirty_rule[at])
    note_changes(s)


@kernel
def refresh(s: State) -> None:
    for rule in range(s.now[L.RULES]):
        _work_out(s, rule)
        _record(s, rule)


@kernel
def keep_if_best(s: State) -> None:
    """While wishes are not looked at, their totals are stale and only the musts are compared."""
    if s.now[L.HAS_BEST]:
        level, last = 0, s.now[L.LEVELS] - 1 if s.now[L.WITH_WISHES] else 0
        while level < last and s.total[level] == s.best_total[level]:
            level += 1
        if s.total[level] >= s.best_total[level]:
            return
    s.now[L.HAS_BEST] = 1
    s.now[L.BESTS] += 1
    if not s.now[L.WITH_WISHES]:
        refresh(s)
    for level in range(s.now[L.LEVELS]):
        s.best_total[level] = s.total[level]
    for at in range(s.now[L.CHANGED]):
        p = s.changed[at]
        row = p * L.PIECE
        s.piece[row + L.IS_CHANGED] = 0
        s.best_piece[2 * p], s.best_piece[2 * p + 1] = (
            s.piece[row + L.LENGTH],
            s.piece[row + L.START],
        )
        first = s.piece[row + L.PICKS]
        for k in range(first, first + need_count(s, s.piece[row + L.EVENT])):
            s.best_pick[k] = s.pick[k]
    s.now[L.CHANGED] = 0
