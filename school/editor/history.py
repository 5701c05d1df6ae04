"""Changing a draft, and undoing that. A change holds only for the version that was seen."""

from collections.abc import Callable, Collection
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language, gettext_noop

from school import log
from school.log.writing import Actor, in_each_language
from school.models import Draft, Run
from school.models.drafts import Edit, new_version
from solver.editing.desk import Desk
from solver.formats.plain import from_plain, to_plain
from solver.model.timetable import Lesson, Lunch, Phase, Result, Status, Timetable


class Stale(Exception):
    """The draft has changed since it was read."""


@transaction.atomic
def record(
    draft: Draft,
    desk: Desk,
    summary: Callable[[], str],
    timetable: Timetable,
    pins: Collection[int],
    by: Actor = None,
) -> None:
    """Edits that were undone can no longer be redone. The summary is kept in each language."""
    old, new = (desk.timetable, set(draft.pins)), (timetable, set(pins))
    if old != new:
        told = in_each_language(summary)  # while the desk still shows where the lessons were
        _store(draft, desk, timetable, pins, draft.position + 1)
        draft.edits.filter(position__gte=draft.position).delete()
        edit = draft.edits.create(
            position=draft.position,
            summary=told,
            before=_only_in(*old, *new),
            after=_only_in(*new, *old),
        )
        _log(by, gettext_noop("Edited run {number}: {change}"), edit)


@transaction.atomic
def step(draft: Draft, desk: Desk, *, forward: bool, by: Actor = None) -> str:
    """Undo or redo an edit. Returns its summary, or nothing if there is no such edit."""
    edit = draft.edits.filter(position=draft.position + forward).first()
    if edit is None:
        return ""
    going, coming = (edit.before, edit.after) if forward else (edit.after, edit.before)
    lessons = list(desk.timetable.lessons)
    for index, lesson in coming["lessons"]:
        lessons[index] = from_plain(Lesson, lesson)
    gone = {from_plain(Lunch, lunch) for lunch in going["lunches"]}
    lunches = [lunch for lunch in desk.timetable.lunches if lunch not in gone]
    lunches += [from_plain(Lunch, lunch) for lunch in coming["lunches"]]
    pins = set(draft.pins).difference(going["pins"]).union(coming["pins"])
    timetable = Timetable(tuple(lessons), tuple(lunches))
    _store(draft, desk, timetable, pins, draft.position + (1 if forward else -1))
    if forward:
        _log(by, gettext_noop("Redid in run {number}: {change}"), edit)
    else:
        _log(by, gettext_noop("Undid in run {number}: {change}"), edit)
    return str(edit)


def run_fields(desk: Desk) -> dict[str, Any]:
    """What a draft's run holds, so that other pages can show it like any timetable."""
    hard, goals = desk.costs()
    result = Result(Status.TIMEOUT if hard else Status.FEASIBLE, Phase.DONE, 0, None, hard, goals)
    # A report is worked out when it is asked for, and is kept only while the heartbeat stays.
    fields = {"best": to_plain(desk.timetable), "progress": to_plain(result)}
    return fields | {"report": None, "heartbeat": timezone.now()}


def _log(by: Actor, message: str, edit: Edit) -> None:
    run = Run.objects.only("number", "year").select_related("year").get(pk=edit.draft_id)
    log.record(by, run.year, message, number=run.number, change=lambda: str(edit))


def _store(
    draft: Draft, desk: Desk, timetable: Timetable, pins: Collection[int], position: int
) -> None:
    unchanged = Draft.objects.filter(pk=draft.pk, version=draft.version)
    draft.version, draft.position, draft.pins = new_version(), position, sorted(pins)
    if not unchanged.update(version=draft.version, position=position, pins=draft.pins):
        raise Stale
    if timetable != desk.timetable:
        desk.show(timetable)
        Run.objects.filter(pk=draft.pk).update(language=get_language(), **run_fields(desk))


def _only_in(
    ours: Timetable, pins: set[int], theirs: Timetable, their_pins: set[int]
) -> dict[str, Any]:
    shared = set(theirs.lunches)
    pairs = enumerate(zip(ours.lessons, theirs.lessons, strict=True))
    return {
        "lessons": [[index, to_plain(one)] for index, (one, other) in pairs if one != other],
        "lunches": [to_plain(lunch) for lunch in ours.lunches if lunch not in shared],
        "pins": sorted(pins - their_pins),
    }
