"""Cuts an instance's times into days. The times keep their order, and no cost depends on it."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from solver.formats.xhstt.instance import Instance

MOST_PERIODS = 60
USUAL_PERIODS = range(3, 17)
USUAL_DAYS = (5, 6, 10, 12, 4, 7)
FALLBACK_PERIODS = 8

Days = list[tuple[str, int]]  # name and periods


def find_days(instance: Instance) -> tuple[Days, bool]:
    """The days, and whether they had to be guessed."""
    stated = _stated_days(instance)
    guesses = (days for days in _guesses(instance) if _plausible(days))
    days = stated or next(guesses, _even_days(instance))
    return [part for day in days for part in _within_limit(*day)], not stated


def _runs(labels: Iterable[str]) -> Days:
    return [(label, len(list(run))) for label, run in groupby(labels)]


def _stated_days(instance: Instance) -> Days:
    """Nothing where the file has no days, or mixes their times."""
    groups = instance.time_groups
    day_of = {t: key for key, day in groups.items() if day.tag == "Day" for t in day.members}
    runs = _runs(day_of.get(time, "") for time in instance.times)
    keys = [key for key, _ in runs if key]
    if not keys or len(set(keys)) < len(keys):
        return []
    return [(groups[key].name if key else "Other times", periods) for key, periods in runs]


def _guesses(instance: Instance) -> Iterator[Days]:
    for labels in (instance.time_names, instance.times):
        runs = _runs(re.sub(r"[\W_]*\d+$", "", label) for label in labels)
        if len(dict(runs)) == len(runs):
            yield runs
    yield _tiling(instance)


def _tiling(instance: Instance) -> Days:
    """The longest day-sized runs of times that are time groups, if they cover all times."""
    longest: dict[int, tuple[str, int]] = {}
    for group in sorted(instance.time_groups.values(), key=lambda group: len(group.members)):
        slots = [instance.times[time] for time in group.members]
        if len(slots) in USUAL_PERIODS and len(instance.times) > len(slots) > slots[-1] - slots[0]:
            longest[slots[0]] = group.name, len(slots)
    days, slot = [], 0
    while slot in longest:
        days.append(longest[slot])
        slot += longest[slot][1]
    return days if slot == len(instance.times) else []


def _plausible(days: Days) -> bool:
    longest = max((periods for _, periods in days), default=0)
    return len(days) > 1 and 1 < longest <= MOST_PERIODS and all(name for name, _ in days)


def _even_days(instance: Instance) -> Days:
    count = len(instance.times)
    fits = (count // days for days in USUAL_DAYS if count % days == 0)
    periods = next((periods for periods in fits if periods in USUAL_PERIODS), FALLBACK_PERIODS)
    firsts = range(0, count, periods)
    names = (f"Day {n}" for n in range(1, len(firsts) + 1))  # in English
    return [(name, min(periods, count - at)) for name, at in zip(names, firsts, strict=True)]


def _within_limit(name: str, periods: int) -> Days:
    parts = -(-periods // MOST_PERIODS)
    if parts == 1:
        return [(name, periods)]
    return [(f"{name}, part {n + 1}", (periods + n) // parts) for n in range(parts)]
