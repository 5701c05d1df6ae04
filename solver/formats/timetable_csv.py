"""A timetable as rows: one for each class in each period of each lesson."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver import limits
from solver.errors import InputError
from solver.formats.export import Export
from solver.formats.names import Names, fold, quote, split, unquote
from solver.formats.sheets import Cell, Problems, Sheet, read_csv, write_csv
from solver.formats.upload import Upload, is_binary
from solver.language import _
from solver.model.pupils import Pupils
from solver.model.school import Course, Kind, School, Weeks
from solver.model.timetable import Lesson, Lunch, Timetable

COLUMNS = ("Class", "Day", "Period", "Subject", "Teacher", "Room")
FURTHER = ("Group", "Week", "Course", "Lesson", "Roles")  # written where some row needs them
LUNCH = "Lunch"

Picks = tuple[tuple[str, str], ...]  # role and name
When = tuple[int, int] | None  # day of the cycle and period


class _Teaching(NamedTuple):
    """What the rows of one lesson have in common."""

    course: str
    number: int  # 0 where the file does not say
    teachers: tuple[str, ...]
    rooms: tuple[str, ...]
    roles: Picks


class _Vocabulary:
    def __init__(self, school: School) -> None:
        self.week = school.week
        self.pupils = Pupils(school)
        self.courses = {course.key: course for course in school.courses}
        self.classes = Names("class", (item.name for item in school.classes))
        self.groups = Names("group", (item.name for item in school.groups))
        self.subjects = Names("subject", (item.name for item in school.subjects))
        self.teachers = Names("teacher", (item.name for item in school.teachers))
        self.rooms = Names("room", (item.name for item in school.rooms))
        self.day_names = day_names(school)
        self.days = Names("day", self.day_names)
        self._classes_of: dict[str, dict[str, tuple[str, ...]]] = {}

    def classes_of(self, course: Course) -> dict[str, tuple[str, ...]]:
        """The course's classes, each with the groups through which it takes part."""
        if course.key not in self._classes_of:
            classes: dict[str, tuple[str, ...]] = defaultdict(tuple)
            for pupils in (*course.groups, *_in_roles(course, Kind.PUPILS)):
                for name in self.pupils.classes_of(pupils):
                    classes[name] += (pupils,) if pupils in self.groups else ()
            self._classes_of[course.key] = dict(classes) or {"": ()}
        return self._classes_of[course.key]

    def after(self, when: When, course: Course | None) -> When:
        if when is None:
            return None
        day, period = when
        last = period + 1 == self.week.days[day % len(self.week.days)].periods
        return (day + 1, 0) if last and course and course.free_cut else (day, period + 1)


def _in_roles(course: Course | None, kind: Kind, picks: Picks = ()) -> list[str]:
    """Who or what fills a course's roles of one kind: fixed, or picked for a lesson."""
    picked = dict(picks)
    roles = (role for role in course.roles if role.kind is kind) if course else ()
    return [name for role in roles if (name := role.name or picked.get(role.role))]


def _without(names: tuple[str, ...], others: list[str]) -> tuple[str, ...]:
    kept = list(reversed(names))
    for name in filter(kept.__contains__, others):
        kept.remove(name)
    return tuple(reversed(kept))


def day_names(school: School) -> list[str]:
    """The days' names, or their numbers where the names do not tell them apart."""
    names = [day.name for day in school.week.days]
    return names if len(set(names)) == len(names) else [str(n + 1) for n in range(len(names))]


def write(export: Export) -> tuple[bytes, tuple[str, ...]]:
    if export.timetable is None:
        raise InputError(_("A .csv holds a timetable, and there is none. For a school, use .xlsx."))
    notes = (_("A .csv holds one timetable: this is the first."),) if export.timetables[1:] else ()
    return write_csv(timetable_rows(export.school, export.timetable)), notes


def timetable_rows(school: School, timetable: Timetable) -> list[list[str]]:
    """The header, then the rows by class and time. Lessons with no time come last in a class."""
    words = _Vocabulary(school)
    order = {name: index for index, name in enumerate(words.classes)}
    entries = [
        (lunch.school_class, (lunch.day, lunch.period), {"Subject": LUNCH, "Group": groups})
        for lunch in timetable.lunches
        for groups in [words.groups.write(lunch.groups)]
    ] + [entry for lesson in timetable.lessons for entry in _entries(words, lesson)]
    entries.sort(key=lambda entry: (order.get(entry[0], len(order)), not entry[1], entry[1] or ()))
    for name, when, row in entries:
        row["Class"] = name and quote(name)
        if when:
            week, day = divmod(when[0], len(school.week.days))
            row.update(Day=quote(words.day_names[day]), Period=str(when[1] + 1))
            row["Week"] = "AB"[week % 2] if school.week.cycle > 1 else ""
    header = [*COLUMNS, *(name for name in FURTHER if any(row.get(name) for *_, row in entries))]
    return [header, *([row.get(name, "") for name in header] for *_, row in entries)]


def _entries(words: _Vocabulary, lesson: Lesson) -> Iterator[tuple[str, When, dict[str, str]]]:
    course = words.courses.get(lesson.course)
    teachers = (*lesson.teachers, *_in_roles(course, Kind.TEACHER, lesson.roles))
    rooms = (*lesson.rooms, *_in_roles(course, Kind.ROOM, lesson.roles))
    row = {
        "Subject": quote(course.subject) if course else "",
        "Teacher": words.teachers.write(teachers),
        "Room": words.rooms.write(rooms),
        "Course": quote(lesson.course),
        "Lesson": str(lesson.number),
        "Roles": ", ".join(": ".join(quote(x, ',;:"') for x in role) for role in lesson.roles),
    }
    when = None if lesson.day is None or lesson.period is None else (lesson.day, lesson.period)
    classes = words.classes_of(course) if course else {"": ()}
    for _period in range(lesson.length):
        for name, groups in classes.items():
            yield name, when, row | {"Group": words.groups.write(groups)}
        when = words.after(when, course)


def read(upload: Upload, school: School) -> Timetable | None:
    """None unless the upload is one CSV file."""
    if len(upload.files) > 1 or upload.xml_tag or upload.opening.startswith("{"):
        return None
    name, data = upload.only
    return None if is_binary(data) else read_sheet(read_csv(name, upload.text(name)), school)


def read_sheet(sheet: Sheet, school: School) -> Timetable:
    """Names that the school lacks are kept: it is for the check to say what no longer fits."""
    limits.TIMETABLE_LESSONS.check(len(sheet.rows) - 1, sheet.place)
    known = {fold(name): name for name in (*COLUMNS, *FURTHER)}
    for index, cells in enumerate(sheet.rows):
        header = [known.get(fold(cell.text), "") for cell in cells]
        if set(COLUMNS[:4]) <= set(header):
            return _Reader(school).read(header, sheet.rows[index + 1 :])
    raise InputError(
        _("{place}: a timetable needs the columns {columns}.").format(
            place=sheet.place, columns=", ".join(COLUMNS)
        )
    )


class _Reader(_Vocabulary):
    def __init__(self, school: School) -> None:
        super().__init__(school)
        self.problems = Problems()
        self.lunches: list[Lunch] = []
        self.rows: dict[tuple[_Teaching, When], list[tuple[str, Cell]]] = defaultdict(list)
        self.booked: Counter[tuple[str, str]] = Counter()  # periods so far, by course and class
        self.taken: set[tuple[str, int, int]] = set()  # course, week and number
        self.offered: dict[tuple[str, str], list[Course]] = defaultdict(list)
        for course in school.courses:
            for name in self.classes_of(course):
                self.offered[name, course.subject].append(course)

    def read(self, header: list[str], rows: Sequence[Sequence[Cell]]) -> Timetable:
        for cells in rows:
            absent = cells[0]._replace(text="", raw="", fault="")
            row = dict.fromkeys((*COLUMNS, *FURTHER), absent) | dict(
                zip(header, cells, strict=True)
            )
            self._add(row)
        times: dict[_Teaching, list[When]] = defaultdict(list)
        for (teaching, when), held in self.rows.items():
            counts = Counter(name for name, _ in held)
            course = self.courses.get(teaching.course)
            classes = self.classes_of(course) if course else counts
            most = max(counts.values())
            if lacking := [name for name in classes if counts[name] < most]:
                cause = _(
                    "{name} shares this lesson, but has no row that agrees with this one."
                ).format(name=lacking[0])
                self.problems.add(held[0][1], cause)
            times[teaching] += [when] * most
        self.problems.raise_any()
        numbered_first = sorted(times, key=lambda teaching: not teaching.number)
        lessons = [lesson for t in numbered_first for lesson in self._lessons(t, times[t])]
        order = {key: index for index, key in enumerate(self.courses)}
        lessons.sort(key=lambda lesson: (order.get(lesson.course, len(order)), lesson.number))
        return Timetable(tuple(lessons), tuple(self.lunches))

    def _add(self, row: dict[str, Cell]) -> None:
        if row["Subject"].blank and row["Course"].blank:
            self.problems.add(row["Subject"], _("give the subject, or delete the row."))
            return
        name = self.classes.find(row["Class"].text) or unquote(row["Class"].text)
        subject = self.subjects.find(row["Subject"].text) or unquote(row["Subject"].text)
        when, groups = self._when(row), self.groups.read(row["Group"].raw)
        if fold(subject) == fold(LUNCH) and row["Course"].blank:
            if when:
                self.lunches.append(Lunch(name, *when, groups))
            return
        teachers, key = self.teachers.read(row["Teacher"].raw), unquote(row["Course"].text)
        number = 0 if row["Lesson"].blank else self._number(row["Lesson"])
        courses = self.offered.get((name, subject), [])
        # The columns that people read decide, where someone has edited them and not the key.
        if not any(course.key == key for course in courses):
            course = self._likeliest(courses, name, groups, teachers, when)
            key, number = course.key if course else f"{name} {subject}".strip() or key, 0
        self.booked[key, name] += 1
        pairs = [[unquote(part) for part in split(item, ":")] for item in split(row["Roles"].raw)]
        if any(len(pair) != 2 for pair in pairs):
            self.problems.add(row["Roles"], _('write each role as "role: name".'))
        roles = tuple((pair[0], pair[1]) for pair in pairs if len(pair) == 2)
        course = self.courses.get(key)
        teachers = _without(teachers, _in_roles(course, Kind.TEACHER, roles))
        rooms = _without(self.rooms.read(row["Room"].raw), _in_roles(course, Kind.ROOM, roles))
        teaching = _Teaching(key, number, teachers, rooms, roles)
        self.rows[teaching, when].append((name, row["Class"]))

    def _likeliest(
        self,
        courses: list[Course],
        name: str,
        groups: tuple[str, ...],
        teachers: tuple[str, ...],
        when: When,
    ) -> Course | None:
        other_week = when and "BA"[when[0] // len(self.week.days)]

        def misfit(course: Course) -> tuple[bool, ...]:
            weeks = self.week.cycle if course.weeks is Weeks.EVERY else 1
            return (
                not course.active,
                set(self.classes_of(course)[name]) != set(groups),
                not set(course.teachers) <= set(teachers),
                course.weeks == other_week,
                self.booked[course.key, name] >= course.periods * weeks,
            )

        return min(courses, key=misfit, default=None)

    def _number(self, cell: Cell) -> int:
        if match := re.fullmatch(r"(\d{1,6})(?:[.,]0*)?", cell.text):
            return int(match[1])
        self.problems.add(cell, _('"{text}" is not a whole number.').format(text=cell.text))
        return 0

    def _when(self, row: dict[str, Cell]) -> When:
        if row["Day"].blank and row["Period"].blank:
            return None
        period, name = self._number(row["Period"]) - 1, self.days.find(row["Day"].text)
        week = "" if row["Week"].blank else row["Week"].text.upper()
        if week not in (("A", "B") if self.week.cycle > 1 else ("", "A")):
            cause = (
                _("give the week, A or B.") if self.week.cycle > 1 else _("there are no A/B weeks.")
            )
            self.problems.add(row["Week"], cause)
        elif name is None:
            self.problems.add(row["Day"], self.days.unknown(row["Day"].text))
        else:
            return self.day_names.index(name) + len(self.day_names) * (week == "B"), period
        return None

    def _runs(self, times: list[When], course: Course | None) -> Iterator[list[When]]:
        """The times as runs of consecutive periods, and then those that have no time."""
        left = Counter(times)
        for first in [*sorted(filter(None, left)), None]:
            while left[first]:
                run: list[When] = []
                when = first
                while left[when]:
                    left[when] -= 1
                    run.append(when)
                    when = self.after(when, course)
                yield run

    def _lessons(self, teaching: _Teaching, times: list[When]) -> Iterator[Lesson]:
        course = self.courses.get(teaching.course)
        for run in sorted(self._runs(times, course), key=lambda run: (not run[0], -len(run))):
            while run:
                day, period = run[0] or (None, None)
                number, length = self._cut(course, teaching.number, day, len(run))
                yield Lesson(teaching.course, number, length, day, period, *teaching[2:])
                run = run[length:]

    def _cut(
        self, course: Course | None, number: int, day: int | None, run: int
    ) -> tuple[int, int]:
        """The number and length of the lesson that a run of periods begins with."""
        if course is None or course.free_cut:
            return number, run
        weekly = course.weeks is Weeks.EVERY
        week = day // len(self.week.days) if weekly and day is not None else 0
        lengths = dict(enumerate(course.lessons, 1))
        if not number:
            free = [n for n in lengths if (course.key, week, n) not in self.taken]
            number = max(free, key=lambda n: (lengths[n] <= run, lengths[n]), default=0)
        self.taken.add((course.key, week, number))
        return number, min(run, lengths.get(number, 1))
