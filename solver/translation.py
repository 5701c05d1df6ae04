"""Between a timetable in the school's names and the pieces of its problem."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from solver.building import Builder
from solver.catalogue.sentences import course_name, listed
from solver.drafts import ROOM, TEACHER, Draft, LunchDraft
from solver.language import _
from solver.model.problem import NONE, Piece
from solver.model.school import Kind, Weeks
from solver.model.timetable import Lesson, Lunch, Timetable, Violation


def to_timetable(build: Builder, pieces: Sequence[Piece]) -> Timetable:
    problem = build.problem
    by_event = defaultdict(list)
    for piece in sorted(pieces, key=lambda piece: (piece.start == NONE, piece.start)):
        by_event[piece.event].append(piece)
    lessons = []
    for draft in build.lessons:
        unused = list(zip(draft.numbers, draft.lengths, strict=True))
        for count, piece in enumerate(by_event[draft.index], 1):
            number = count
            if not draft.course.free_cut:
                number = next(number for number, length in unused if length == piece.length)
                unused.remove((number, piece.length))
            lessons.append(to_lesson(build, draft, piece, number))
    sittings: dict[tuple[str, int, int], list[int]] = defaultdict(list)
    for lunch in build.lunches:
        if (start := by_event[lunch.index][0].start) != NONE:
            sittings[lunch.school_class, lunch.day, problem.period_of[start]] += lunch.atoms
    lunches = []
    for (name, day, period), atoms in sittings.items():
        whole = len(atoms) == len(build.pupils.atoms_of(name))
        parts = [()] if whole else [build.pupils.atoms[atom].groups for atom in atoms]
        lunches += [Lunch(name, day, period, groups) for groups in parts]
    return Timetable(tuple(lessons), tuple(lunches))


def to_lesson(build: Builder, draft: Draft, piece: Piece, number: int) -> Lesson:
    problem = build.problem
    names = {
        role: tuple(dict.fromkeys(problem.resources[r].name for r in problem.booked_by(pick)))
        for role, pick in zip(draft.needs, piece.picks, strict=True)
    }
    placed = piece.start != NONE
    return Lesson(
        draft.course.key,
        number,
        piece.length,
        problem.day_of[piece.start] if placed else None,
        problem.period_of[piece.start] if placed else None,
        draft.course.teachers + names.pop(TEACHER, ()),
        draft.course.rooms + names.pop(ROOM, ()),
        tuple((role, name[0]) for role, name in names.items() if name),
    )


@dataclass
class Reading:
    """A timetable as pieces. What does not fit the school is left out and named in `faults`."""

    build: Builder
    pieces: list[Piece] = field(default_factory=list)
    lesson_of: dict[int, int] = field(default_factory=dict)  # piece index to lesson index
    faults: list[Violation] = field(default_factory=list)

    def _fault(self, text: str, *lessons: int) -> None:
        self.faults.append(Violation(None, True, 1, text, lessons))

    def read(self, timetable: Timetable) -> "Reading":
        missing = {draft.index: Counter(draft.lengths) for draft in self.build.lessons}
        periods = {draft.index: sum(draft.lengths) for draft in self.build.lessons}
        # Lessons with a time go first: they know their week.
        for index, lesson in sorted(enumerate(timetable.lessons), key=lambda x: x[1].day is None):
            for draft in self._drafts_for(lesson):
                free_cut = draft.course.free_cut and 0 < lesson.length <= periods[draft.index]
                if free_cut or (not draft.course.free_cut and missing[draft.index][lesson.length]):
                    missing[draft.index][lesson.length] -= 1
                    periods[draft.index] -= lesson.length
                    self.lesson_of[len(self.pieces)] = index
                    self.pieces.append(self._to_piece(draft, lesson, index))
                    break
            else:
                course = self.build.courses.get(lesson.course)
                name = course_name(course) if course else lesson.course
                self._fault(
                    _("A lesson of {name} is not in the curriculum").format(name=name), index
                )
        for draft in self.build.lessons:
            rest = (
                [periods[draft.index]] if draft.course.free_cut else missing[draft.index].elements()
            )
            empty = (NONE,) * len(draft.needs)
            self.pieces += [Piece(draft.index, length, NONE, empty) for length in rest if length]
        self._read_lunches(timetable.lunches)
        return self

    def _drafts_for(self, lesson: Lesson) -> list[Draft]:
        cycle = self.build.school.week
        week = None if lesson.day is None else lesson.day // len(cycle.days) % cycle.cycle
        return [
            draft
            for draft in self.build.by_course.get(lesson.course, ())
            if (lesson.number in draft.numbers or len(draft.numbers) > 1 or draft.course.free_cut)
            and (week in (None, draft.week) or draft.course.weeks is not Weeks.EVERY)
        ]

    def _slot(self, day: int, period: int) -> int:
        days = self.build.calendar.days
        return days[day][period] if 0 <= day < len(days) and 0 <= period < len(days[day]) else NONE

    def _to_piece(self, draft: Draft, lesson: Lesson, index: int) -> Piece:
        problem, name = self.build.problem, course_name(draft.course)
        start = NONE
        if lesson.day is not None and lesson.period is not None:
            start, event = self._slot(lesson.day, lesson.period), problem.events[draft.index]
            last = start + lesson.length - 1
            if start == NONE or last >= problem.slot_count:
                self._fault(_("A lesson of {name} lies outside the week").format(name=name), index)
                start = NONE
            elif not event.crosses_days and problem.day_of[last] != lesson.day:
                self._fault(
                    _("A lesson of {name} runs past the end of its day").format(name=name), index
                )
            elif event.starts is not None and start not in event.starts:
                self._fault(
                    _("A lesson of {name} is not in its own week or time").format(name=name), index
                )
        given = {role: [name] for role, name in lesson.roles}
        kinds = {role.role: role.kind for role in draft.course.roles}
        for role, kind, fixed, held in (
            (TEACHER, Kind.TEACHER, draft.course.teachers, lesson.teachers),
            (ROOM, Kind.ROOM, draft.course.rooms, lesson.rooms),
        ):
            if absent := [item for item in fixed if item not in held]:
                text = _("A lesson of {name} lacks {names}")
                self._fault(text.format(name=name, names=listed(absent)), index)
            given[role], kinds[role] = [item for item in held if item not in fixed], kind
        picks = {}
        for role, names in given.items():
            picks[role] = self._pick(kinds[role], names) if role in draft.needs and names else NONE
            if names and picks[role] not in draft.needs.get(role, ()):
                picks[role] = NONE
                text = _("A lesson of {name} cannot be given {names}")
                self._fault(text.format(name=name, names=listed(names)), index)
        return Piece(
            draft.index, lesson.length, start, tuple(picks.get(r, NONE) for r in draft.needs)
        )

    def _pick(self, kind: Kind, names: list[str]) -> int:
        resources = self.build.problem.resources
        try:
            own = self.build.resource(kind, names[0])
        except KeyError:
            return NONE
        for pick in self.build.room_picks(names[:1]) if kind is Kind.ROOM else [own]:
            if {resources[r].name for r in self.build.problem.booked_by(pick)} == set(names):
                return pick
        return NONE

    def _read_lunches(self, lunches: Sequence[Lunch]) -> None:
        due: dict[tuple[str, int], list[LunchDraft]] = defaultdict(list)
        for draft in self.build.lunches:
            due[draft.school_class, draft.day].append(draft)
        starts: dict[int, int] = {}
        atoms = self.build.pupils.atoms
        for lunch in lunches:
            slot = self._slot(lunch.day, lunch.period)
            drafts = [
                draft
                for draft in due[lunch.school_class, lunch.day]
                if all(set(lunch.groups) <= set(atoms[atom].groups) for atom in draft.atoms)
            ]
            if drafts and all(slot in d.starts and d.index not in starts for d in drafts):
                starts.update((draft.index, slot) for draft in drafts)
                continue
            day = _("day {number}").format(number=lunch.day + 1)
            day = self.build.wording.day(lunch.day) if slot != NONE else day
            text = _("{name} has no lunch due on {day} in period {period}")
            self._fault(text.format(name=lunch.school_class, day=day, period=lunch.period + 1))
        self.pieces += [Piece(d.index, 1, starts.get(d.index, NONE)) for d in self.build.lunches]
