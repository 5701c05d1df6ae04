"""Applying a change that a run has offered."""

from dataclasses import fields

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from school.bridge import editing, row_of
from school.log.writing import Actor
from school.models import Run
from school.runs.actions import start_run
from solver import InputError
from solver.editing.pins import pins_in, without_pins
from solver.model.explanation import Change


def offered(run: Run) -> tuple[Change, ...]:
    explanation = run.result and run.result.explanation
    return explanation.changes if explanation else ()


@transaction.atomic
def apply_and_generate(run: Run, change: Change, click: str, by: Actor) -> Run:
    """The change was tried on the run's own copy of the school, and is good for no other."""
    with editing(
        run.year, by, gettext_noop("Applied a suggestion: {change}"), change=change.text
    ) as contents:
        if run.year.runs.active().exists():
            raise InputError(_("Another run is under way. Let it end, or stop it, first."))
        if contents.before != without_pins(run.school):
            raise InputError(_("The school has changed since this run, so nothing was applied."))
        changed = change.applied_to(run.school)
        stored = (edit for edit in change.edits if edit.index < len(getattr(contents, edit.table)))
        for edit in stored:  # pins follow the stored rules, and have no rows
            item = getattr(changed, edit.table)[edit.index]
            row, new = getattr(contents, edit.table)[edit.index], row_of(item)
            for field in fields(item):
                setattr(row, field.name, getattr(new, field.name))
    pins = [pin for pin in pins_in(changed) if pin.active]
    # A repair is tried again as a repair.
    old = (
        run.year.runs.with_timetable().filter(number=run.repaired).first() if run.repaired else None
    )
    return start_run(
        run.year, run.time_limit, start_from=old, repair=bool(old), click=click, pins=pins
    )
