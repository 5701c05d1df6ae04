"""One grid of a version, for the admin's page and for a link's."""

from datetime import date
from typing import Any, NamedTuple

from django.http import Http404

from school.grids.faces import Face
from school.grids.layout import Sheet
from school.grids.phrases import PLURALS
from school.grids.shown import shown_version
from school.grids.tiles import Owner, View, in_order
from school.models import Calendar, Version
from school.publishing.dates import bells, school_days
from school.publishing.identity import TABLES
from school.publishing.printable import Printable
from solver.catalogue.sentences import period_ranges


class Choice(NamedTuple):
    title: str
    view: View
    owners: list[tuple[str, int]]


class Entry(NamedTuple):
    """Lessons that share their periods, in a day's list."""

    periods: str
    start: str
    end: str
    faces: list[Face]


class ListedDay(NamedTuple):
    label: str
    is_today: bool
    entries: list[Entry]


def choices(version: Version) -> list[Choice]:
    """In the order in which people look for them."""
    found, school = [], shown_version(version).school
    for view, table in TABLES.items():
        names = in_order(getattr(school, table))
        owners = [(name, version.owner_ids[view][name]) for name in names]
        found += [Choice(str(PLURALS[view]), view, owners)] * bool(owners)
    return found


def owner_in(version: Version, view: str, owner_id: int) -> Owner | None:
    if view not in TABLES:
        raise Http404
    name = version.name_of(view, owner_id)
    return None if name is None else Owner(View(view), name)


def days_of(printable: Printable, owner: Owner, current: set[int]) -> list[ListedDay]:
    """The grid as a list for each day, which a phone shows in its place."""
    layout, week = printable.layout, printable.school.week
    times, tiles, days = bells(week, week), layout.tiling.tiles_of(owner), []
    for number, stretch in enumerate(layout.tiling.stretches):
        entries: dict[range, Entry] = {}
        own = (tile for tile in tiles if tile.stretch == number)
        for tile in sorted(own, key=lambda tile: (tile.start, tile.end, tile.week)):
            periods = stretch.periods[tile.start : tile.end]
            ends = [periods[0], periods[-1]]
            names = [week.periods[n].name if n < len(week.periods) else "" for n in ends]
            label = "–".join(dict.fromkeys(names)) if all(names) else period_ranges(periods)
            clock = [f"{times[n][end]:%H:%M}" if n in times else "" for end, n in enumerate(ends)]
            entry = entries.setdefault(periods, Entry(label, clock[0], clock[1], []))
            entry.faces.append(layout.faces.of(tile, owner))
        days.append(ListedDay(stretch.label, stretch.day in current, list(entries.values())))
    return days


def grid_context(version: Version, owner: Owner, calendar: Calendar, day: date) -> dict[str, Any]:
    printable = Printable.of_version(version)
    week = printable.school.week
    sheets: list[Sheet] = printable.layout.sheets_of(owner)
    coming = [one for one in school_days(calendar, week) if one.on >= max(day, version.holds_from)]
    return {
        "sheets": sheets,
        "days": days_of(printable, owner, {one.day for one in coming if one.on == day}),
        "next_day": coming[0] if coming and week.cycle > 1 else None,
    }
