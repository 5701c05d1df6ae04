"""A class's, a teacher's or a room's lessons as an iCalendar feed.

Each lesson on each date is an event of its own. Holidays, A/B weeks and a change of version then
need no rules of recurrence, which calendar programs read in different ways.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from uuid import uuid5
from zoneinfo import ZoneInfo

import icalendar
from django.utils import translation
from django.utils.translation import gettext as _

from school.bridge import week_of
from school.grids.shown import shown_version
from school.grids.tiles import Owner, Tile, View
from school.models import Calendar, Version
from school.publishing.dates import bells, school_days, spans
from school.publishing.schedule import Spell, spells
from solver.formats.xml import writable

REFRESH = timedelta(hours=6)
MARGIN = timedelta(days=366)  # so that the time zone's block opens with a real change of clocks


def write_feed(calendar: Calendar, versions: Sequence[Version], view: View, owner_id: int) -> bytes:
    """In the language of whoever last published, so that it is the same for every subscriber."""
    with translation.override(calendar.language or translation.get_language()):
        return _feed(calendar, versions, view, owner_id)


def _feed(calendar: Calendar, versions: Sequence[Version], view: View, owner_id: int) -> bytes:
    zone = ZoneInfo(calendar.time_zone)
    feed = icalendar.Calendar()
    feed.add("prodid", "-//Chalkline//Timetable//EN")
    feed.add("version", "2.0")
    feed.add("refresh-interval", icalendar.vDuration(REFRESH), {"VALUE": "DURATION"})
    feed.add("x-wr-timezone", zone.key)
    days = [day for term in spans(calendar.terms) for day in (term.first, term.last)]
    days = days or [calendar.changed.date()]
    feed.add_component(
        icalendar.Timezone.from_tzinfo(zone, zone.key, min(days) - MARGIN, max(days) + MARGIN)
    )
    title, seen = calendar.year.school_name, Counter[str]()
    for spell in spells(versions):
        if (name := spell.version.name_of(view, owner_id)) is None:
            continue
        title = f"{name} · {calendar.year.school_name}"
        for key, event in _events(calendar, spell, Owner(view, name)):
            # A lesson comes twice in the week in which a new version moves it to a later day.
            seen[key] += 1
            event.add("uid", str(uuid5(calendar.namespace, f"{view} {owner_id} {key} {seen[key]}")))
            event.add("dtstamp", calendar.changed.astimezone(UTC))
            event.add("sequence", calendar.edition)
            feed.add_component(event)
    for heading in ("name", "x-wr-calname"):
        feed.add(heading, icalendar.vText(writable(title)))
    return feed.to_ical()


def _events(
    calendar: Calendar, spell: Spell, owner: Owner
) -> Iterator[tuple[str, icalendar.Event]]:
    """Each with a key that says which lesson of which week it is, wherever it stands in that."""
    version, zone = spell.version, ZoneInfo(calendar.time_zone)
    tiling = shown_version(version).layout.tiling
    times = bells(tiling.school.week, week_of(calendar.year))
    by_day: dict[int, list[tuple[range, Tile]]] = defaultdict(list)
    for tile in sorted(tiling.tiles_of(owner), key=lambda tile: tile.start):
        if tile.course and tile.stretch is not None:
            stretch = tiling.stretches[tile.stretch]
            periods = stretch.periods[tile.start : tile.end]
            if periods[0] in times and periods[-1] in times:
                by_day[stretch.day].append((periods, tile))
    for day in school_days(calendar, tiling.school.week):
        for periods, tile in by_day[day.day] if spell.covers(day.on) else ():
            if tile.week in ("", "AB"[day.week]):
                event = _describe(tile, owner)
                event.add("dtstart", datetime.combine(day.on, times[periods[0]][0], zone))
                event.add("dtend", datetime.combine(day.on, times[periods[-1]][1], zone))
                lesson = tile.lessons[0 if tile.week else day.week]
                yield f"{day.week_start} {version.lesson_ids[lesson]} {tile.key}", event


def _describe(tile: Tile, owner: Owner) -> icalendar.Event:
    assert tile.course is not None
    pupils = ", ".join(tile.pupils) or tile.course.name
    summary = tile.course.subject
    if pupils and pupils != summary and owner != (View.CLASS, pupils):
        summary += f" ({pupils})"
    week = tile.week and _("Week {letter}").format(letter=tile.week)
    facts = [tile.course.name, ", ".join(tile.teachers), week]
    texts = {
        "summary": summary,
        "location": ", ".join(tile.rooms),
        "description": "\n".join(filter(None, facts)),
    }
    event = icalendar.Event()
    for name, text in texts.items():
        if text:
            event.add(name, writable(text))
    return event
