"""GPU002: a row for each class and teacher. Rows with one number are taught at the same time."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from solver import limits
from solver.formats.peers import Slot
from solver.formats.untis.records import Row
from solver.language import _
from solver.model.school import Weeks

NUMBER, PERIODS, CLASS_PERIODS, CLASS, SUBJECT, ROOM = 1, 2, 3, 5, 7, 8
LESSON_GROUP, FROM, UNTIL, HOME_ROOM, FLAGS, CLASH_CODE = 12, 15, 16, 20, 24, 27
LEAST_DOUBLES, MOST_DOUBLES, BLOCKS, STUDENT_GROUP = 28, 29, (30, 37, 38), 42
MOST_PERIODS = limits.COURSE_PERIODS.most
NO_SUBJECT = "No subject"
# A school names its lesson groups itself, and the export does not say what they mean.
WEEK_GROUP = re.compile(r"(?:w|wo|woche|week)?[ _-]?([ab])[ _-]?(?:w|wo|wochen?|weeks?)?", re.I)


class Teaching(NamedTuple):
    """Who teaches what to whom: all that a row of GPU002 and one of GPU001 have in common."""

    school_class: str
    teacher: str
    subject: str

    @classmethod
    def of(cls, row: Row, first_field: int) -> "Teaching":
        school_class, teacher, subject = (row.text(first_field + step) for step in range(3))
        return cls(school_class, "" if teacher == "?" else teacher, subject or NO_SUBJECT)


def first_room(row: Row, number: int) -> str:
    return row.text(number).partition("~")[0].strip()


@dataclass(eq=False)
class Line:
    """The rows of a coupling that are one course."""

    rows: list[Row]
    slots: dict[Slot, str] = field(default_factory=dict)  # where it is placed, to its room

    def __post_init__(self) -> None:
        self.teachings = list(dict.fromkeys(Teaching.of(row, CLASS) for row in self.rows))
        self.classes, self.teachers, self.subjects = (
            tuple(dict.fromkeys(filter(None, names))) for names in zip(*self.teachings, strict=True)
        )
        rooms = (first_room(row, number) for number in (ROOM, HOME_ROOM) for row in self.rows)
        self.room = next(filter(None, rooms), "")


class Coupling:
    """One of Untis's lessons. Most have a single line."""

    def __init__(self, number: int, rows: list[Row]) -> None:
        self.number, self.rows = number, rows
        self.lines = _lines(rows)
        # Only a class's first row counts its periods, unless the lesson comes in several parts.
        of_class = Counter[str]()
        for row in rows:
            periods = row.number(CLASS_PERIODS, _("the class's periods"), MOST_PERIODS, default=0)
            of_class[row.text(CLASS)] += periods
        weekly = [row.number(PERIODS, _("the periods a week"), MOST_PERIODS) for row in rows]
        self.periods = max(weekly if len(set(weekly)) == 1 else [*weekly, *of_class.values()])
        self.least_doubles = self._number(LEAST_DOUBLES, _("the least double periods"))
        self.most_doubles = max(
            self.least_doubles, self._number(MOST_DOUBLES, _("the most doubles"))
        )
        self.blocks = [size for n in BLOCKS if (size := self._number(n, _("the block size"))) > 1]
        self.lesson_group, self.clash_code = self._text(LESSON_GROUP), self._text(CLASH_CODE)
        week = WEEK_GROUP.fullmatch(self.lesson_group)
        self.weeks = Weeks(week[1].upper()) if week else Weeks.EVERY
        self.active = "i" not in self._text(FLAGS)

    def _text(self, number: int) -> str:
        return next(filter(None, (row.text(number) for row in self.rows)), "")

    def _number(self, number: int, what: str) -> int:
        return max(row.number(number, what, MOST_PERIODS, default=0) for row in self.rows)


def read_couplings(rows: list[Row]) -> list[Coupling]:
    by_number = defaultdict(list)
    for row in rows:
        if len(row.fields) < SUBJECT:
            row.refuse(len(row.fields), _("the row ends here, before its subject"))
        else:
            by_number[row.number(NUMBER, _("the lesson number"), 999_999_999)].append(row)
    couplings, lessons = [], 0
    for number, own in by_number.items():
        couplings.append(coupling := Coupling(number, own))
        longest = max([1 + bool(coupling.most_doubles), *coupling.blocks])
        lessons += len(coupling.lines) * coupling.periods // longest
        limits.LESSONS.check(lessons, own[0].file)
    return couplings


def _lines(rows: list[Row]) -> list[Line]:
    """A teacher is in one line only. Teachers of the same pupils and subject are a team."""
    by_teacher: dict[object, list[Row]] = defaultdict(list)
    for row in rows:
        teaching = Teaching.of(row, CLASS)
        by_teacher[teaching.teacher or (teaching.subject, row.text(ROOM))].append(row)
    teams: dict[object, list[Row]] = defaultdict(list)
    for line in map(Line, by_teacher.values()):
        groups = frozenset(row.text(STUDENT_GROUP) for row in line.rows)
        teams[line.subjects, frozenset(line.classes), groups, line.room] += line.rows
    return list(map(Line, teams.values()))
