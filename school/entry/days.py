"""Times are kept as numbers of days, which mean other days once the week is rearranged."""

from collections.abc import Iterable, Mapping, Sequence

from solver.catalogue.sentences import period_ranges
from solver.model.school import Week


def day_names(week: Week) -> list[str]:
    return [day.name for day in week.days]


def moved_days(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    """The new place of each day that is still there: by its name, or renamed in its place."""
    moved = {}
    for place, name in enumerate(old):
        in_place = new[place] if place < len(new) else None
        if name == in_place or (name not in new and in_place is not None and in_place not in old):
            moved[place] = place
        elif name in new:
            moved[place] = new.index(name)
    return moved


def follow(times: Iterable[Sequence[int]], moved: Mapping[int, int], week: Week) -> list[list[int]]:
    longest = week.longest_day
    return [[moved[day], period] for day, period in times if day in moved and period < longest]


def times_in_words(times: Iterable[Sequence[int]], week: Week) -> str:
    """Every one of them, where a rule's sentence names only the first few days."""
    periods: dict[int, set[int]] = {}
    for day, period in sorted(map(tuple, times)):
        periods.setdefault(day, set()).add(period)
    return ", ".join(f"{week.days[d].name} ({period_ranges(held)})" for d, held in periods.items())
