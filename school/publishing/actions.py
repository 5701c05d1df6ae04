"""What an admin does to publish."""

from collections.abc import Iterable
from datetime import date

from django.conf import settings
from django.db import transaction
from django.utils.translation import get_language, gettext_noop
from django.utils.translation import gettext as _

from school.bridge import lock
from school.editor.drafts import create_draft
from school.log import record
from school.log.writing import Actor
from school.models import Calendar, Link, Run, SchoolYear, Version
from school.publishing.dates import calendar_of, long_date
from school.publishing.identity import lesson_ids, owner_ids
from school.publishing.schedule import from_day


class Overtaken(Exception):
    """The draft was edited, or another version was published, since the form was shown."""


def state_of(run: Run, versions: int) -> str:
    """What somebody who is about to publish relies on. Each edit of a draft is a heartbeat."""
    return f"{run.heartbeat and run.heartbeat.timestamp()} {versions}"


@transaction.atomic
def publish(run: Run, name: str, holds_from: date, by: Actor = None, seen: str = "") -> Version:
    """Freeze a copy of the run's timetable. A second click finds the version of the first."""
    lock(run.year)
    earlier = list(run.year.versions.light())
    twins = run.year.versions.filter(name=name, holds_from=holds_from, withdrawn=False)
    twin = twins.filter(number=len(earlier), run_number=run.number).first()
    if twin and twin.placed == run.best:
        return twin
    if seen and seen != state_of(run, len(earlier)):
        raise Overtaken
    version = Version(
        year=run.year,
        number=len(earlier) + 1,
        name=name,
        holds_from=holds_from,
        run_number=run.number,
        breaks_musts=bool(run.result and run.result.hard),
        snapshot=run.snapshot,
        revision=run.revision,
        placed=run.best,
    )
    version.owner_ids = owner_ids(version, earlier)
    replaced = next(iter(from_day(earlier, holds_from) or earlier), None)
    version.lesson_ids = lesson_ids(version, replaced)
    version.save()
    save_calendar(run.year)
    message = gettext_noop("Published run {number} as “{name}”, to hold from {date}")
    record(by, run.year, message, number=run.number, name=name, date=lambda: long_date(holds_from))
    return version


@transaction.atomic
def withdraw(version: Version, by: Actor = None) -> None:
    """The version before it then holds for longer."""
    save_calendar(version.year)
    if Version.objects.filter(pk=version.pk, withdrawn=False).update(withdrawn=True):
        record(by, version.year, gettext_noop("Withdrew the version “{name}”"), name=version.name)


@transaction.atomic
def go_back_to(version: Version, by: Actor = None) -> Run:
    record(
        by, version.year, gettext_noop("Made a draft of the version “{name}”"), name=version.name
    )
    name = _("Draft of “{name}”").format(name=version.name)
    return create_draft(version.year, version.school, version.timetable, name, version.revision)


@transaction.atomic
def save_calendar(year: SchoolYear, **fields: object) -> Calendar:
    """Even with no fields this makes a new edition, so that calendar programs take the change."""
    lock(year)
    calendar = calendar_of(year)
    for name, value in fields.items():
        setattr(calendar, name, value)
    calendar.edition += 1
    calendar.language = get_language() or settings.LANGUAGE_CODE
    calendar.save()
    return calendar


def make_links(year: SchoolYear, view: str, ids: Iterable[int]) -> None:
    """Those who have a link keep it."""
    links = [Link(year=year, view=view, owner_id=number) for number in ids]
    Link.objects.bulk_create(links, ignore_conflicts=True)
