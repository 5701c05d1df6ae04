"""The two goals that a repair puts ahead of every wish, as terms of the ordinary primitives.

Lessons of one course and one length are interchangeable: exchanging them moves nothing.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from solver.building import Builder
from solver.drafts import ROOM, TEACHER, Draft
from solver.language import gettext_noop
from solver.model.problem import NONE, Term, Track
from solver.model.school import Kind, Weeks
from solver.model.timetable import Lesson, Timetable
from solver.rules.base import Primitive
from solver.rules.resource_cost import ResourceCost
from solver.rules.time_cost import TimeCost, Unplaced
from solver.rules.window_count import Counting, Window, WindowCount

# Levels below those of all wishes, and apart from HARD and NONE.
MOVES, OTHER_CHANGES = -3, -2
GOAL_NAMES = {
    MOVES: gettext_noop("Lessons at a new time"),
    OTHER_CHANGES: gettext_noop("Other teachers, rooms and lunches"),
}


def closeness_terms(build: Builder, old: Timetable) -> list[Term]:
    """What it costs to differ from `old`, which may name things that the school no longer has."""
    by_course = defaultdict(list)
    for lesson in old.lessons:
        by_course[lesson.course].append(lesson)
    sure = {
        t.primitive
        for t in build.problem.terms
        if isinstance(t.primitive, Unplaced) and not t.level
    }
    terms: list[Term] = []
    for key, drafts in build.by_course.items():
        lessons = by_course[key]
        if build.courses[key].weeks is Weeks.EVERY:  # week B follows week A, and counts with it
            drafts = [draft for draft in drafts if draft.week == 0]
        terms += (Term(primitive, MOVES) for primitive in _times(build, drafts, lessons))
        if all(lesson.day is not None for lesson in lessons):
            # Where a lesson may go without a time, that is no way to spare a move.
            dropped = (Unplaced(draft.index) for draft in drafts)
            terms += (Term(p, level) for p in dropped if p not in sure for level in GOAL_NAMES)
        if lessons:
            terms += (Term(p, OTHER_CHANGES) for p in _picks(build, drafts, lessons))
    return terms + [Term(primitive, OTHER_CHANGES) for primitive in _lunches(build, old)]


def _slot(build: Builder, day: int | None, period: int | None) -> int:
    days = build.calendar.days
    if day is None or period is None or not (0 <= day < len(days) and 0 <= period < len(days[day])):
        return NONE
    return days[day][period]


def _elsewhere(build: Builder, slots: set[int]) -> tuple[int, ...]:
    return tuple(int(slot not in slots) for slot in range(build.calendar.slot_count))


def _times(build: Builder, drafts: list[Draft], lessons: list[Lesson]) -> Iterator[TimeCost]:
    course = drafts[0].course
    for length in range(1, course.periods + 1) if course.free_cut else sorted(set(course.lessons)):
        starts = {_slot(build, one.day, one.period) for one in lessons if one.length == length}
        costs = _elsewhere(build, starts)
        for draft in drafts:
            if course.free_cut or length in draft.lengths:
                yield TimeCost((draft.index,), costs, length=length)


def _picks(build: Builder, drafts: list[Draft], lessons: list[Lesson]) -> Iterator[Primitive]:
    """A lesson that stays keeps its own pick. One that moves may have any that its course had."""
    for role in dict.fromkeys(role for draft in drafts for role in draft.needs):
        having = [draft for draft in drafts if role in draft.needs]
        picks = [_pick(build, having[0], role, lesson) for lesson in lessons]
        held = frozenset(pick for pick in picks if pick is not None)
        for draft in having:
            yield ResourceCost(draft.index, draft.need(role), held - {NONE}, NONE in held)
        events = frozenset(draft.index for draft in having)
        for pick in sorted(held - {NONE}):
            starts = {
                _slot(build, lesson.day, lesson.period)
                for lesson, own in zip(lessons, picks, strict=True)
                if own != pick
            }
            # A track cannot tell a suite's ways apart, nor two roles of one kind.
            plain = not build.problem.resources[pick].parts and _only_role(having[0], role, pick)
            if plain and (slots := tuple(sorted(starts - {NONE}))):
                yield WindowCount(Track(pick, events), (Window(slots, 0, 0),), Counting.STARTS)


def _only_role(draft: Draft, role: str, pick: int) -> bool:
    return not any(pick in offered for other, offered in draft.needs.items() if other != role)


def _pick(build: Builder, draft: Draft, role: str, lesson: Lesson) -> int | None:
    """What the lesson had in this role: NONE for nothing, and None for something that is gone."""
    course, names = draft.course, dict(lesson.roles)
    if role == TEACHER:
        return _named(build, Kind.TEACHER, [n for n in lesson.teachers if n not in course.teachers])
    if role == ROOM:
        return _named(build, Kind.ROOM, [n for n in lesson.rooms if n not in course.rooms])
    kind = next(own.kind for own in course.roles if own.role == role)
    return _named(build, kind, [names[role]] if role in names else [])


def _named(build: Builder, kind: Kind, names: Sequence[str]) -> int | None:
    if not names:
        return NONE
    try:
        own = build.resource(kind, names[0])
    except KeyError:
        return None
    resources, booked_by = build.problem.resources, build.problem.booked_by
    ways = build.room_picks(names[:1]) if kind is Kind.ROOM else [own]
    return next((w for w in ways if {resources[r].name for r in booked_by(w)} <= set(names)), None)


def _lunches(build: Builder, old: Timetable) -> Iterator[TimeCost]:
    sittings = defaultdict(list)
    for lunch in old.lunches:
        sittings[lunch.school_class, lunch.day].append(lunch)
    for draft in build.lunches:
        starts = {
            _slot(build, lunch.day, lunch.period)
            for lunch in sittings[draft.school_class, draft.day]
            if any(set(lunch.groups) <= set(build.pupils.atoms[a].groups) for a in draft.atoms)
        }
        if starts:
            yield TimeCost((draft.index,), _elsewhere(build, starts))
