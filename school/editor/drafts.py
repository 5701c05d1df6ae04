"""Making a draft, and generating around its pins. The timetable it came from never changes."""

from collections.abc import Collection

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from school import bridge
from school.changing.following import carrier_to_today
from school.editor.history import run_fields
from school.log import record
from school.log.writing import Actor
from school.models import Draft, Run, SchoolYear
from school.models.runs import State
from school.runs.actions import add_run, start_run
from solver.editing.desk import Desk
from solver.editing.pins import carried_pins, pin_rules, pinned_by, pins_in, without_pins
from solver.model.school import School
from solver.model.timetable import Timetable


def create_draft(
    year: SchoolYear,
    school: School,
    timetable: Timetable,
    name: str = "",
    revision: int | None = None,
) -> Run:
    """`revision` is the year's revision that `school` belongs to, if that is not today's."""
    desk = Desk.for_any(without_pins(school), timetable)
    return _add(year, desk, pinned_by(desk, pins_in(school)), name, revision)


@transaction.atomic
def draft_from(run: Run, *, todays_data: bool = False, by: Actor = None) -> Run:
    """A copy to edit, with the run's pins. One that nobody has touched yet is used again."""
    today = bridge.to_school(run.year)  # which locks the year, against a double click
    revision = run.year.revision if todays_data else run.revision
    copies = run.year.runs.light().filter(start_number=run.number, revision=revision)
    changed = run.heartbeat or run.created
    untouched = copies.filter(state=State.DRAFT, draft__edits=None, created__gte=changed)
    if existing := untouched.first():
        return existing
    desk, pins = _with_pins(run, today if revision != run.revision else None)
    name = _("Draft of run {number}").format(number=run.number)
    record(by, run.year, gettext_noop("Made a draft of run {number}"), number=run.number)
    return _add(run.year, desk, pins, name, revision, run.number)


@transaction.atomic
def go_on_from(run: Run, time_limit: int, click: str = "") -> tuple[Run, int]:
    """A search from this timetable that keeps its pins, and how many no longer fit the data."""
    had = len(run.draft.pins if run.is_draft else pins_in(run.school))
    rules = []
    if had:
        today = bridge.to_school(run.year)
        rules = pin_rules(*_with_pins(run, today if run.is_outdated else None))
    started = start_run(run.year, time_limit, start_from=run, click=click, pins=rules)
    return started, max(0, had - len(rules))


def _with_pins(run: Run, today: School | None) -> tuple[Desk, list[int]]:
    """The run's timetable and pinned pieces, in today's school if that is given."""
    assert run.timetable is not None
    if run.is_draft:
        desk, pins = Desk(run.school, run.timetable), run.draft.pins
    else:
        desk = Desk.for_any(without_pins(run.school), run.timetable)
        pins = pinned_by(desk, pins_in(run.school))
    if today is None:
        return desk, pins
    carrier = carrier_to_today(run, today)
    carried = Desk.for_any(today, carrier.timetable(desk.timetable))
    return carried, carried_pins(desk, pins, carrier, carried)


@transaction.atomic
def _add(
    year: SchoolYear,
    desk: Desk,
    pins: Collection[int],
    name: str,
    revision: int | None,
    source: int | None = None,
) -> Run:
    year.refresh_from_db(from_queryset=SchoolYear.objects.select_for_update())
    fields = run_fields(desk) | {"name": name, "state": State.DRAFT, "start_number": source}
    run = add_run(year, desk.school, **fields)
    if revision is not None:
        run.revision = revision
        run.save(update_fields=["revision"])
    Draft.objects.create(run=run, pins=sorted(pins))
    return run
