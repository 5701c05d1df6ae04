"""Pinned pieces as musts for a search, and back."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from solver.carrying import Carrier
from solver.catalogue import DEFINITIONS
from solver.editing.desk import Desk
from solver.language import gettext_noop
from solver.model.problem import NONE
from solver.model.school import Kind, LessonRef, Rule, School, Time
from solver.translation import Reading

# Stored in English: it tells these from the admin's own rules of the same kinds.
NOTE = gettext_noop("Pinned in the editor")
PARAMS = {
    Kind.TEACHER: "teachers",
    Kind.ROOM: "rooms",
    Kind.EQUIPMENT: "equipment",
    Kind.PUPILS: "pupils",
}


def pin_rules(desk: Desk, pinned: Iterable[int]) -> list[Rule]:
    placed = (index for index in sorted(pinned) if desk.pieces[index].start != NONE)
    return [_rule(desk, index) for index in placed]


def pins_in(school: School) -> list[Rule]:
    return [rule for rule in school.rules if _is_pin(rule)]


def without_pins(school: School) -> School:
    return replace(school, rules=tuple(rule for rule in school.rules if not _is_pin(rule)))


def pinned_by(desk: Desk, pins: Collection[Rule]) -> list[int]:
    """The pieces that are where these pins want them. Which lesson of a course does not matter."""
    places = set(map(_place, pins))
    placed = (index for index, piece in enumerate(desk.pieces) if piece.start != NONE)
    return [index for index in placed if places and _place(_rule(desk, index)) in places]


def carried_pins(old: Desk, pinned: Collection[int], carrier: Carrier, new: Desk) -> list[int]:
    """The same pins after the school has changed, for the lessons that are still in place."""
    part = old.after(old.placing.lifted(set(range(len(old.pieces))).difference(pinned)))
    part = carrier.timetable(part)
    places = {(piece.event, piece.start) for piece in Reading(new.build).read(part).pieces}
    placed = ((index, piece) for index, piece in enumerate(new.pieces) if piece.start != NONE)
    return [index for index, piece in placed if (piece.event, piece.start) in places]


def _is_pin(rule: Rule) -> bool:
    return rule.note == NOTE and rule.kind in ("pinned_lesson", "pinned_lunch")


def _place(rule: Rule) -> tuple[Any, ...]:
    values = DEFINITIONS[rule.kind].read(rule.values)
    who = values.lessons[0].course if rule.kind == "pinned_lesson" else values.pupils
    return who, values.times, values.week


def _rule(desk: Desk, index: int) -> Rule:
    build, piece = desk.build, desk.pieces[index]
    week, day = divmod(desk.problem.day_of[piece.start], len(desk.school.week.days))
    values: dict[str, Any] = {"times": (Time(day, desk.problem.period_of[piece.start]),)}
    if desk.school.week.cycle > 1:
        values["week"] = "AB"[week]
    if desk.is_lunch(index):
        lunch = desk.lunch(index)
        groups = build.pupils.atoms[lunch.atoms[0]].groups if len(lunch.atoms) == 1 else ()
        return Rule("pinned_lunch", values | {"pupils": groups or (lunch.school_class,)}, note=NOTE)
    lesson = desk.timetable.lessons[index]
    course = build.courses[lesson.course]
    values["lessons"] = (LessonRef(course.key, 0 if course.free_cut else lesson.number),)
    if course.free_cut:
        values["length"] = lesson.length
    for resource in (r for pick in piece.picks for r in desk.problem.booked_by(pick)):
        held = desk.problem.resources[resource]
        param = PARAMS[held.kind]
        values[param] = tuple(dict.fromkeys((*values.get(param, ()), held.name)))
    return Rule("pinned_lesson", values, note=NOTE)
