"""Reads a set of GPU files: the lessons, and with them the timetable, master data and requests."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from math import ceil
from unicodedata import normalize

from solver import limits
from solver.catalogue.sentences import listed
from solver.formats.names import fold
from solver.formats.peers import (
    STARTING_RULES,
    STARTING_RULES_NOTE,
    Names,
    Slot,
    day_name,
    lessons_at,
)
from solver.formats.source import Source
from solver.formats.untis import couplings as fields
from solver.formats.untis.couplings import Coupling, read_couplings
from solver.formats.untis.placements import (
    LAST_PERIOD,
    MOST_DAYS,
    cut,
    numbers_agree,
    place,
    read_placements,
    starts_of,
)
from solver.formats.untis.pupils import Groups
from solver.formats.untis.records import Gpu, Row, Tables
from solver.formats.upload import Upload
from solver.language import _, gettext_noop, ngettext
from solver.limits import in_thousands
from solver.model.school import (
    Course,
    Day,
    LessonRef,
    Period,
    Room,
    Rule,
    School,
    SchoolClass,
    Subject,
    Teacher,
    Time,
    Week,
    Weeks,
)
from solver.model.timetable import Lesson, Timetable

USUAL_DAYS, USUAL_PERIODS = 5, 8
CLASS_ROOM, CLASS_GRADE, ROOM_CAPACITY = 4, 14, 8
BLOCKED = -3
# The letter of a time request: its rule, and that rule's parameter.
REQUESTS = {
    "L": ("teacher_unavailable", "teachers"),
    "K": ("pupils_unavailable", "pupils"),
    "R": ("room_unavailable", "rooms"),
}
LOOK_ALIKE = {
    Gpu.CLASSES: gettext_noop("{names} look alike, but are kept as different classes."),
    Gpu.TEACHERS: gettext_noop("{names} look alike, but are kept as different teachers."),
    Gpu.ROOMS: gettext_noop("{names} look alike, but are kept as different rooms."),
    Gpu.SUBJECTS: gettext_noop("{names} look alike, but are kept as different subjects."),
}
NOT_CARRIED = gettext_noop(
    "These Untis files carry no time grid, bell times, weightings, lunch breaks or pupils' course "
    "choices. Locks and daily limits are not imported. Add what you need as rules."
)


def read(upload: Upload) -> Source:
    return _Reader(Tables(upload)).source()


class _Reader:
    def __init__(self, tables: Tables) -> None:
        self.tables, self.rows = tables, tables.rows
        if not self.rows[Gpu.LESSONS]:
            given = listed([*tables.files.values(), *tables.unread])
            tables.problems.append(
                _(
                    "{files}: Untis's lessons are missing. Export GPU002.TXT and give it together "
                    "with the other files."
                ).format(files=given)
            )
        self.couplings = read_couplings(self.rows[Gpu.LESSONS])
        self.placements = read_placements(self.rows[Gpu.TIMETABLE])
        self.requests = [(row, *_request(row)) for row in self.rows[Gpu.TIME_REQUESTS]]
        tables.stop_at_problems()
        self.notes: list[str] = []
        self._place()
        self.cuts = {coupling: cut(coupling) for coupling in self.couplings}
        lessons = sum(len(c.lines) * len(self.cuts[c][0]) for c in self.couplings)
        limits.LESSONS.check(lessons, tables.files[Gpu.LESSONS])
        self.taught = [coupling for coupling in self.couplings if self.cuts[coupling][0]]
        self.lines = [line for coupling in self.couplings for line in coupling.lines]
        slots = [
            *(p.slot for p in self.placements),
            *(slot for _row, slot, _value in self.requests),
        ]
        self.first_period = min([1, *(slot.period for slot in slots)])
        self.week = self._week(slots)
        self.courses: list[Course] = []
        self.lessons: list[Lesson] = []
        self.rules: list[Rule] = []

    def source(self) -> Source:
        classes = self._named(Gpu.CLASSES, (n for line in self.lines for n in line.classes))
        groups = Groups(list(classes), self.taught)
        self._add_courses(groups)
        subjects_of: dict[str, dict[str, None]] = defaultdict(dict)
        for course in self.courses:
            for teacher in course.teachers:
                subjects_of[teacher][course.subject] = None
        teachers = self._named(Gpu.TEACHERS, (n for line in self.lines for n in line.teachers))
        subjects = [n for line in self.lines for n in line.subjects]
        rooms = [
            *(room for line in self.lines for room in (line.room, *line.slots.values())),
            *(row.text(CLASS_ROOM) for row in self.rows[Gpu.CLASSES]),
        ]
        named_rooms = self._named(Gpu.ROOMS, rooms)
        known = {"L": teachers, "K": classes, "R": named_rooms}
        school = School(
            "Untis",
            self.week,
            tuple(
                map(
                    Subject, self._named(Gpu.SUBJECTS, subjects + [c.subject for c in self.courses])
                )
            ),
            tuple(Teacher(name, subjects=tuple(subjects_of[name])) for name in teachers),
            tuple(_school_class(name, row) for name, row in classes.items()),
            groups.all,
            tuple(_room(name, row) for name, row in named_rooms.items()),
            courses=tuple(self.courses),
            rules=(*STARTING_RULES, *self._request_rules(known), *self.rules),
        )
        self.tables.stop_at_problems()
        placed = any(lesson.day is not None for lesson in self.lessons)
        timetables = (Timetable(tuple(self.lessons), name=_("From Untis")),) if placed else ()
        return Source(school, timetables, "untis", notes=tuple(self._notes()))

    def _place(self) -> None:
        by_number = numbers_agree(self.couplings, self.placements)
        if not by_number:
            self.notes.append(
                _(
                    "The lesson numbers in the timetable are not those of the lessons, so its rows "
                    "were matched by class, teacher and subject."
                )
            )
        if strays := place(self.couplings, self.placements, by_number):
            rows = listed([str(row.line) for row in strays])
            note = _("{file}: left out, as they match no lesson: rows {rows}.")
            self.notes.append(note.format(file=strays[0].file, rows=rows))

    def _named(self, kind: Gpu, used: Iterable[str]) -> dict[str, Row | None]:
        """The rows of a master data file by name, then the names that only lessons use."""
        named: dict[str, Row | None] = {row.text(1): row for row in self.rows[kind]}
        named |= {name: None for name in sorted(used) if name not in named}
        named.pop("", None)
        spellings = defaultdict(list)
        for name in named:
            spellings[fold(normalize("NFKC", name)).rstrip(".")].append(f'"{name}"')
        self.notes += [
            _(LOOK_ALIKE[kind]).format(names=listed(alike))
            for alike in spellings.values()
            if len(alike) > 1
        ]
        return named

    def _week(self, slots: list[Slot]) -> Week:
        days = max([USUAL_DAYS, *(slot.day + 1 for slot in slots)])
        last = max((slot.period for slot in slots), default=0)
        periods = (last if self.placements else max(last, USUAL_PERIODS)) - self.first_period + 1
        self.notes.append(_week_note(days, periods, bool(self.placements)))
        loads = Counter[tuple[str, Weeks]]()
        for coupling in self.taught:
            names = {name for line in coupling.lines for name in line.classes}
            for week in (Weeks.A, Weeks.B):
                if (
                    coupling.active
                    and not coupling.clash_code
                    and coupling.weeks in (week, "every")
                ):
                    loads.update(
                        {(name, week): sum(self.cuts[coupling][0]) for name in sorted(names)}
                    )
        for (name, _week), load in loads.most_common(1):
            if load > days * periods:
                periods = min(ceil(load / days), LAST_PERIOD)
                self.notes[-1] += " " + _(
                    "But {name} has {load} periods of lessons, so the days were lengthened to "
                    "{periods}. If some of its courses are for different pupils, give them "
                    "groups of their own and shorten the days again."
                ).format(name=name, load=load, periods=periods)
        labels = tuple(Period(str(n)) for n in range(periods) if self.first_period == 0)
        cycle = 2 if any(coupling.weeks is not Weeks.EVERY for coupling in self.taught) else 1
        return Week(tuple(Day(day_name(day, days), periods) for day in range(days)), labels, cycle)

    def _add_courses(self, groups: Groups) -> None:
        keys = Names()
        by_rooms = defaultdict(list)
        for coupling in self.taught:
            lengths, usual = self.cuts[coupling]
            shift = len(self.week.days) if coupling.weeks is Weeks.B else 0
            refs = []
            for line in coupling.lines:
                subject = " + ".join(line.subjects)
                course = Course(
                    keys.take(" ".join([*line.classes[:1], subject])),
                    subject,
                    tuple(groups.of_line[line]),
                    lengths,
                    line.teachers,
                    weeks=coupling.weeks,
                    tags=(coupling.lesson_group,) if _has_other_group(coupling) else (),
                    active=coupling.active,
                )
                self.courses.append(course)
                refs.append(LessonRef(course.key))
                if known := tuple(sorted({line.room, *line.slots.values()} - {""})):
                    by_rooms[known].append(refs[-1])
                for number, at in enumerate(starts_of(line, lengths, usual), 1):
                    start = at and Slot(at.day + shift, at.period - self.first_period)
                    rooms = (line.slots[at],) if at and line.slots[at] else ()
                    if course.active:
                        self.lessons += lessons_at(self.week, course, number, start, rooms)
            if len(refs) > 1:
                note = f"Untis lesson {coupling.number}"
                self.rules.append(Rule("same_start", {"lessons": tuple(refs)}, note=note))
        # Untis, too, would rather leave a lesson without its room than without a time.
        self.rules += [
            Rule("lesson_rooms", {"lessons": tuple(refs), "rooms": rooms}, must=False)
            for rooms, refs in by_rooms.items()
        ]

    def _request_rules(self, known: dict[str, dict[str, Row | None]]) -> Iterator[Rule]:
        times = defaultdict(list)
        for row, slot, value in self.requests:
            letter, name = row.text(1), row.text(2)
            if value < 0 and name in known.get(letter, ()):
                times[letter, name, value].append(Time(slot.day, slot.period - self.first_period))
        for (letter, name, value), blocked in times.items():
            kind, parameter = REQUESTS[letter]
            values = {parameter: (name,), "times": tuple(blocked)}
            yield Rule(kind, values) if value == BLOCKED else Rule(kind, values, False, -value)
        if unread := len(self.requests) - sum(map(len, times.values())):
            note = ngettext(
                "Not imported: {count} time request (those that are positive, or for a subject or "
                "an unknown name).",
                "Not imported: {count} time requests (those that are positive, or for a subject or "
                "an unknown name).",
                unread,
            )
            self.notes.append(note.format(count=unread))

    def _notes(self) -> Iterator[str]:
        lesson_rows = self.rows[Gpu.LESSONS]
        yield _(
            "The files hold {rows} lesson rows, which make {lessons} lessons, and {placements} "
            "placement rows."
        ).format(
            rows=in_thousands(len(lesson_rows)),
            lessons=in_thousands(len(self.couplings)),
            placements=in_thousands(len(self.placements)),
        )
        yield _(NOT_CARRIED)
        if not self.requests:
            yield _("Nobody has time off. To bring it along, add the time requests, GPU016.TXT.")
        yield _(STARTING_RULES_NOTE)
        yield _("Rooms are wishes too: the room that a lesson names, or one in which it is placed.")
        yield from self.notes
        for words, couplings in self._oddities().items():
            if couplings:
                numbers = listed([str(coupling.number) for coupling in couplings])
                note = ngettext(
                    "{what}: lesson {numbers}.", "{what}: lessons {numbers}.", len(couplings)
                )
                yield note.format(what=words, numbers=numbers)
        if len({(row.text(fields.FROM), row.text(fields.UNTIL)) for row in lesson_rows}) > 1:
            yield _("Some lessons run for only a part of the year. Here all are taught together.")
        if any("~" in row.text(fields.ROOM) for row in lesson_rows):
            yield _("Where a row lists several rooms, only the first is imported.")
        if self.tables.unread:
            yield _("Not read: {files}.").format(files=listed(self.tables.unread))

    def _oddities(self) -> dict[str, list[Coupling]]:
        lengths = {coupling: self.cuts[coupling][0] for coupling in self.taught}
        return {
            _("Coupled lines are courses at the same time, each for a numbered set of the class"): [
                c for c in lengths if len(c.lines) > 1
            ],
            _(
                "A teacher in several lines of a coupling has one course for them all, in one room"
            ): [c for c in lengths if any(line.subjects[1:] for line in c.lines)],
            _("Taken to be in week A or week B, by the name of their lesson group"): [
                c for c in lengths if c.weeks is not Weeks.EVERY
            ],
            _(
                "Taught every week and tagged, as the dates of their lesson group are not exported"
            ): [c for c in lengths if _has_other_group(c)],
            _("Given more periods than GPU002 says, to hold all their rows of the timetable"): [
                c for c in lengths if sum(lengths[c]) > c.periods
            ],
            _("Given fewer doubles or blocks than GPU002 asks for, to fit their periods"): [
                c
                for c in lengths
                if sum(n > 1 for n in lengths[c]) < c.least_doubles + len(c.blocks)
            ],
            _("A line is placed more often than its coupling, and its extra rows are left out"): [
                c for c in lengths if any(len(line.slots) > sum(lengths[c]) for line in c.lines)
            ],
            _(
                "Single lessons, as GPU002 gives them no doubles, though they have periods in a row"
            ): [c for c in lengths if max(lengths[c]) == 1 and _in_a_row(c.lines[0].slots)],
            _("Switched off, as Untis ignores them"): [c for c in lengths if not c.active],
            _("Left out, as they have no periods"): [c for c in self.couplings if c not in lengths],
        }


def _week_note(days: int, periods: int, placed: bool) -> str:
    if placed:
        note = ngettext(
            "The week has {days} days of {count} period, as far as the timetable reaches.",
            "The week has {days} days of {count} periods, as far as the timetable reaches.",
            periods,
        )
    else:
        note = ngettext(
            "The week has {days} days of {count} period, as a default.",
            "The week has {days} days of {count} periods, as a default.",
            periods,
        )
    return note.format(days=days, count=periods)


def _in_a_row(slots: Collection[Slot]) -> bool:
    return any(Slot(day, period + 1) in slots for day, period in slots)


def _has_other_group(coupling: Coupling) -> bool:
    return bool(coupling.lesson_group) and coupling.weeks is Weeks.EVERY


def _request(row: Row) -> tuple[Slot, int]:
    day, period = (
        row.number(3, _("the day"), MOST_DAYS, 1),
        row.number(4, _("the period"), LAST_PERIOD),
    )
    return Slot(day - 1, period), row.number(5, _("the request"), 3, BLOCKED)


def _school_class(name: str, row: Row | None) -> SchoolClass:
    if row is None:
        return SchoolClass(name)
    grade = row.text(CLASS_GRADE)
    known = grade.isdecimal() and len(grade) < 3
    return SchoolClass(name, int(grade) if known else None, home_room=row.text(CLASS_ROOM))


def _room(name: str, row: Row | None) -> Room:
    return Room(
        name, row and row.number(ROOM_CAPACITY, _("the capacity"), 99_999, default=0) or None
    )
