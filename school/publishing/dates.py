"""Which day of the timetable's cycle falls on which date."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.conf import settings
from django.utils import dateformat, timezone, translation
from django.utils.dates import WEEKDAYS, WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from school.models import Calendar, SchoolYear
from solver.model.school import Period, Week


class Span(NamedTuple):
    name: str
    first: date
    last: date

    def dates(self) -> Iterator[date]:
        return (self.first + timedelta(n) for n in range((self.last - self.first).days + 1))


class SchoolDay(NamedTuple):
    on: date
    week: int  # 0 for A, 1 for B
    day: int  # its place among the week's days
    week_start: date


def calendar_of(year: SchoolYear) -> Calendar:
    """A year that has none yet gets an empty one, which is not saved."""
    stored = Calendar.objects.filter(year=year).first()
    return stored or Calendar(year=year, time_zone=settings.TIME_ZONE)


def today(calendar: Calendar) -> date:
    return timezone.localdate(timezone=ZoneInfo(calendar.time_zone))


def spans(stored: list[list[str]]) -> list[Span]:
    return [Span(name, *map(date.fromisoformat, ends)) for name, *ends in stored]


def long_date(day: date) -> str:
    return dateformat.format(day, _("j F Y"))


@cache
def _named_days() -> dict[str, int]:
    """Weekdays by their names in any of our languages, whichever the admin reads."""
    days: dict[str, int] = {}
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            days |= {str(n).casefold(): d for d, n in (*WEEKDAYS.items(), *WEEKDAYS_ABBR.items())}
    return days


def weekdays_of(week: Week, chosen: Mapping[str, int]) -> list[int]:
    """The admin's choice, or else what the day's name says, or else the next working day."""
    working = len(week.days) if len(week.days) <= 7 else 5 if len(week.days) % 6 else 6
    found: list[int] = []
    for place, day in enumerate(week.days):
        after = 0 if not found else (found[-1] + 1) % 7 if place % working else found[0]
        found.append(chosen.get(day.name, _named_days().get(day.name.strip().casefold(), after)))
    return found


def school_days(calendar: Calendar, week: Week) -> list[SchoolDay]:
    """Every day of teaching, in order. A school's week opens on the weekday of its first day.
    If its days come round to an earlier weekday, as ten days do, they run on into another week."""
    weekdays = weekdays_of(week, calendar.weekdays)
    days_at: dict[tuple[int, int], list[int]] = {}
    turn, before = 0, 0
    for day, weekday in enumerate(weekdays):
        place = (weekday - weekdays[0]) % 7
        turn, before = turn + (place < before), place
        days_at.setdefault((turn, weekday), []).append(day)
    in_term = {on for term in spans(calendar.terms) for on in term.dates()}
    free = {on for holiday in spans(calendar.holidays) for on in holiday.dates()}
    counts: dict[date, int] = {}
    found: list[SchoolDay] = []
    for on in sorted(on for on in in_term - free if on.weekday() in weekdays):
        start = on - timedelta((on.weekday() - weekdays[0]) % 7)
        passed = (start - next(iter(counts), start)).days // 7
        count = counts.setdefault(start, len(counts) if calendar.skips_free_weeks else passed)
        letter, part = divmod(count + calendar.first_week, turn + 1)
        days = days_at.get((part, on.weekday()), ())
        found += (SchoolDay(on, letter % week.cycle, day, start) for day in days)
    return found


def bells(week: Week, current: Week) -> dict[int, tuple[time, time]]:
    """By period. Times that a version was published without are taken from the current week."""
    found: dict[int, tuple[time, time]] = {}
    for periods in (current.periods, week.periods):
        found |= {n: bell for n, period in enumerate(periods) if (bell := _bell(period))}
    return found


def _bell(period: Period) -> tuple[time, time] | None:
    try:
        start, end = (datetime.strptime(t, "%H:%M").time() for t in (period.start, period.end))
    except ValueError:
        return None
    return (start, end) if start < end else None
