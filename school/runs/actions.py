"""What an admin does with runs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.db import OperationalError, transaction
from django.db.models import Case, TextField, Value, When
from django.db.models.functions import Now
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from school import bridge
from school.changing.following import remember_names, starting_points
from school.models import SchoolYear
from school.models.runs import Run, State
from school.runs.queueing import publish
from solver import Report, Result, School, Status, Timetable, check, limits
from solver.formats.plain import from_plain, to_plain
from solver.model.school import Rule
from solver.model.timetable import Phase

DOUBLE_CLICK = timedelta(seconds=5)


class TooManyRuns(limits.LimitError):
    """The school has as many runs waiting as it may."""


def start_run(
    year: SchoolYear,
    time_limit: int,
    *,
    start_from: Run | None = None,
    repair: bool = False,
    click: str = "",
    pins: Sequence[Rule] = (),
) -> Run:
    """A year has one run at a time: if one is under way, that one is returned."""
    with transaction.atomic():
        bridge.lock(year)
        runs = year.runs.light()
        twin = click and runs.filter(click=click, created__gt=Now() - DOUBLE_CLICK).first()
        if existing := twin or runs.active().first():
            return existing
        waiting = Run.objects.filter(year__school=year.school_id, state=State.WAITING)
        if waiting.count() >= limits.WAITING_RUNS.most:
            raise TooManyRuns(limits.WAITING_RUNS.refusal)
        school = bridge.to_school(year)
        run = add_run(
            year,
            replace(school, rules=(*school.rules, *pins)),
            name=_("Around the pins") if pins else "",
            click=click,
            time_limit=time_limit,
            heartbeat=Now(),
            **(starting_points(start_from, school, repair) if start_from else {}),
        )
        transaction.on_commit(lambda: publish(run.pk), robust=True)
    return Run.objects.light().get(pk=run.pk)


def stop_run(run: Run) -> bool:
    """Whether there was anything to stop. One statement, as the state may change at any moment."""
    over_if_waiting = Case(
        When(state=State.WAITING, then=Value(State.FINISHED)),
        default="state",
        output_field=TextField(),
    )
    row = Run.objects.filter(pk=run.pk, stop_asked=False).active()
    return bool(row.update(state=over_if_waiting, stop_asked=True))


def store_timetable(year: SchoolYear, school: School, timetable: Timetable, name: str = "") -> Run:
    """Keep a timetable that was made elsewhere, for the school as the year now holds it."""
    report = check(school, timetable)
    status = Status.FEASIBLE if report.valid else Status.TIMEOUT
    with transaction.atomic():
        bridge.lock(year)
        return add_run(
            year,
            school,
            name=name or timetable.name,
            state=State.IMPORTED,
            progress=to_plain(Result(status, Phase.DONE, 0, None, report.hard, report.goals)),
            best=to_plain(timetable),
            report=to_plain(report),
        )


def report_of(run: Run) -> Report | None:
    """What the run's timetable breaks. Once the run is over, it is kept in the run's language."""
    same_language = run.language == get_language()
    if run.report is not None and same_language:
        return from_plain(Report, run.report)
    if run.timetable is None:
        return None
    report = check(run.school, run.timetable)
    if same_language and not run.is_active:
        with suppress(OperationalError):  # on a full disk the page can do without
            Run.objects.filter(pk=run.pk, heartbeat=run.heartbeat).update(report=to_plain(report))
    return report


def add_run(year: SchoolYear, school: School, **fields: Any) -> Run:
    remember_names(year)
    number = (year.runs.values_list("number", flat=True).first() or 0) + 1
    fields.setdefault("language", get_language() or "")
    return year.runs.create(
        number=number, snapshot=to_plain(school), revision=year.revision, **fields
    )
