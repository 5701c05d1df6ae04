"""Primitives about a resource's week, said in XHSTT's constraints."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, groupby

from solver.formats.xhstt.scene import (
    ROUGH,
    Caveat,
    Holder,
    Part,
    Saying,
    Scene,
    UnsayableError,
    limits,
    over_sets,
)
from solver.language import gettext_noop
from solver.model.problem import Slots, Track
from solver.rules.day_shape import After, AroundAnchor, Gaps, LateStarts, Rest, Runs, Span, Wait
from solver.rules.window_count import Capacity, Counting, Window, WindowCount, WindowsInUse
from solver.rules.workload import Workload

BROKEN_DAYS = Caveat(gettext_noop("gaps next to a break or an unavailable time are not counted"))


def say_workload(_: Scene, rule: Workload) -> Saying:
    yield Part("LimitWorkload", rule.resource, limits(rule.least, rule.most))


def say_capacity(scene: Scene, rule: Capacity) -> Saying:
    if rule.limit == 1:
        yield Part("AvoidClashes", scene.holder(rule.track))
    else:
        windows = (Window((slot,), 0, rule.limit) for slot in range(scene.problem.slot_count))
        yield from _loads(scene, rule.track, tuple(windows), False)


def say_window_count(scene: Scene, rule: WindowCount) -> Saying:
    if rule.counting is Counting.BUSY:
        yield from _busy(scene.holder(rule.track), rule.windows, rule.skip_empty)
    elif rule.counting is Counting.LOAD:
        yield from _loads(scene, rule.track, rule.windows, rule.skip_empty)
    else:
        yield from _starts(scene.bookings(rule.track), rule.windows, rule.skip_empty)


def _busy(holder: Holder, windows: Iterable[Window], skip_empty: bool) -> Saying:
    by_limits = defaultdict(list)
    for slots, least, most in windows:
        by_limits[least, most].append(slots)
    for (least, most), sets in by_limits.items():
        if (least, most, len(sets)) == (0, 0, 1):
            yield Part("AvoidUnavailableTimes", holder, (("TimeGroups", tuple(sets)),))
        elif least > 1 or most is not None:
            yield over_sets("LimitBusyTimes", holder, tuple(sets), least, most)
        if least and not skip_empty:
            in_use = over_sets("ClusterBusyTimes", holder, tuple(sets), len(sets), len(sets))
            yield in_use._replace(times=least)


def _loads(scene: Scene, track: Track, windows: tuple[Window, ...], skip_empty: bool) -> Saying:
    if scene.never_clashes(track):
        yield from _busy(scene.holder(track), windows, skip_empty)
    elif all((least, most) == (0, 0) for _, least, most in windows):
        yield from _busy(scene.holder(track), windows, skip_empty)
        yield ROUGH
    elif scene.lengths(*(bookings := scene.bookings(track))) <= {1}:
        yield from _starts(bookings, windows, skip_empty)
    else:
        yield from _starts(bookings, tuple(w._replace(least=0) for w in windows), skip_empty)
        yield Caveat(gettext_noop("a lesson of several periods counts only once, where it starts"))


def _starts(bookings: dict[int, int], windows: tuple[Window, ...], skip_empty: bool) -> Saying:
    shares = sorted(set(bookings.values())) or [1]
    if len(shares) > 1:
        yield Caveat(
            gettext_noop("XHSTT counts whole lessons, so it is looser where a class is divided")
        )
    elif shares != [1]:
        yield ROUGH
    if skip_empty and any(window.least > 1 for window in windows):
        yield Caveat(gettext_noop("only its upper limit is written"))
    keeps_least = not skip_empty and len(shares) == 1
    for share in shares:
        events = frozenset(event for event, count in bookings.items() if count >= share)
        scaled = (
            Window(slots, -(-least // share) * keeps_least, None if most is None else most // share)
            for slots, least, most in windows
        )
        yield Part("SpreadEvents", events, (("TimeGroups", tuple(scaled)),))


def say_windows_in_use(scene: Scene, rule: WindowsInUse) -> Saying:
    holder = scene.holder(rule.track)
    yield over_sets("ClusterBusyTimes", holder, rule.windows, rule.least, rule.most)


def _unbroken(windows: Iterable[Slots]) -> tuple[Slots, ...]:
    """XHSTT finds gaps only in runs of consecutive times."""
    return tuple(
        tuple(slot for _, slot in run)
        for window in windows
        for _, run in groupby(enumerate(window), lambda item: item[1] - item[0])
    )


def _idle(holder: Holder, windows: Iterable[Slots], most: int | None, least: int = 0) -> Saying:
    windows = tuple(filter(None, windows))
    runs = _unbroken(windows)
    if runs != windows:
        yield BROKEN_DAYS
    yield over_sets("LimitIdleTimes", holder, runs, least if runs == windows else 0, most)


def say_gaps(scene: Scene, rule: Gaps) -> Saying:
    holder = scene.holder(rule.track)
    if rule.until is None or (taught := scene.holder(rule.until)) == holder:
        yield from _idle(holder, rule.windows, rule.most, rule.least)
        return
    yield Caveat(
        gettext_noop(
            "XHSTT cannot tell a gap from a wait for lunch, so it allows a gap at lunchtime"
        )
    )
    others = scene.bookings(rule.track).keys() - scene.bookings(rule.until).keys()
    reaches = {event: scene.reach(event) for event in others}
    clear = []
    for window in rule.windows:
        fillers = [event for event, reach in reaches.items() if not reach.isdisjoint(window)]
        places = [n for n, slot in enumerate(window) if any(slot in reaches[e] for e in fillers)]
        clear += [window[: places[0] + 1], window[places[-1] :]] if places else [window]
        if places and rule.most is not None:
            filled = sum(sum(scene.problem.events[event].lengths) for event in fillers)
            yield from _idle(taught, [window], rule.most + filled)
    yield from _idle(taught, clear, rule.most)


def _gapless(scene: Scene, rule: AroundAnchor) -> bool:
    """Whether a must leaves nothing but the anchor between the track's pieces."""
    return rule.track.resource is not None and any(
        gaps.most == 0
        and gaps.until == rule.track
        and gaps.track.events is None
        and set(gaps.windows) >= set(rule.windows)
        for gaps in scene.musts(Gaps, rule.track.resource)
    )


def say_after(scene: Scene, rule: After) -> Saying:
    holder = scene.holder(rule.track)
    anchored = {slot for event in scene.bookings(rule.anchor) for slot in scene.reach(event)}
    lasts = ((window, max(anchored.intersection(window), default=None)) for window in rule.windows)
    late = tuple(tuple(s for s in window if s > last) for window, last in lasts if last is not None)
    yield over_sets("ClusterBusyTimes", holder, late, 0, rule.most)
    if _gapless(scene, rule):
        yield from _idle(holder, rule.windows, rule.most)
        yield Caveat(
            gettext_noop(
                "an afternoon is written as a day with a free period, lunch, between lessons"
            )
        )
    else:
        yield Caveat(
            gettext_noop(
                "an afternoon is written as a day with a lesson after the last lunch period"
            )
        )


def say_wait(scene: Scene, rule: Wait) -> Saying:
    if not _gapless(scene, rule):
        raise UnsayableError(gettext_noop("XHSTT cannot tell a wait for lunch from a gap"))
    yield from _idle(scene.holder(Track(rule.track.resource)), rule.windows, 0)


def say_late_starts(scene: Scene, rule: LateStarts) -> Saying:
    windows = tuple(filter(None, rule.windows))
    if not any(
        must.windows == windows
        and must.least >= len(windows)
        and (must.track == rule.track or rule.track.events is None)
        for must in scene.musts(WindowsInUse, rule.track.resource)
    ):
        raise UnsayableError(
            gettext_noop("XHSTT cannot ask for an early start only on days with lessons")
        )
    holder, count = scene.holder(rule.track), len(windows)
    for reach in (1, 2) if rule.allowed else (1,):
        least = max(0, count - rule.allowed) if reach == 1 else count
        yield over_sets("ClusterBusyTimes", holder, tuple(w[:reach] for w in windows), least, count)
    yield ROUGH


def say_runs(scene: Scene, rule: Runs) -> Saying:
    width = rule.most + 1
    runs = tuple(w[n : n + width] for w in rule.windows for n in range(len(w) - rule.most))
    yield over_sets("LimitBusyTimes", scene.holder(rule.track), runs, 0, rule.most)
    if rule.count_runs:
        yield ROUGH


def _never_both(holder: Holder, pairs: Iterable[Slots]) -> Saying:
    yield over_sets("LimitBusyTimes", holder, tuple(pairs), 0, 1)
    yield ROUGH


def say_span(scene: Scene, rule: Span) -> Saying:
    longest = rule.most + rule.slack
    if not longest:
        raise UnsayableError(gettext_noop("it allows no lesson at all"))
    if rule.slack:
        yield Caveat(gettext_noop("the exception that it allows once is allowed on every day"))
    pairs = (
        (window[first], window[last])
        for window in rule.windows
        for first, last in combinations(range(len(window)), 2)
        if last - first >= longest
    )
    yield from _never_both(scene.holder(rule.track), pairs)


def say_rest(scene: Scene, rule: Rest) -> Saying:
    if rule.least > min(len(rule.evening), len(rule.morning)):
        yield Caveat(gettext_noop("it is written only for two days that both have lessons"))
    pairs = (
        tuple(sorted((late, early)))
        for tail, late in enumerate(reversed(rule.evening))
        for head, early in enumerate(rule.morning)
        if tail + head < rule.least
    )
    yield from _never_both(scene.holder(rule.track), pairs)
