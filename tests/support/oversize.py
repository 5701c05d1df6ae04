"""Schools and files of a given size, for each limit and each way to reach it."""

import json
import zipfile
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from solver import limits
from solver.formats.plain import to_plain
from solver.model.school import (
    Course,
    Day,
    Group,
    LessonRef,
    Room,
    Rule,
    School,
    SchoolClass,
    Subject,
    Teacher,
    Week,
)
from tests.solver.formats import peer_files as peer
from tests.solver.formats.tables import saving
from tests.solver.formats.xhstt import archives as x
from tests.support import fet
from tests.support.fuzzing.damage import unzipped, zipped

PLAIN = School("S", Week((Day("Mon", 5),)), (Subject("M"),), classes=(SchoolClass("A"),))


def parts_of(total, most):
    """Numbers of up to `most` that add up to the total."""
    return [min(most, total - done) for done in range(0, total, most)]


def named(kind, count, prefix="N"):
    return tuple(kind(f"{prefix}{n}") for n in range(count))


def week(lengths):
    return Week(tuple(Day(f"D{n}", periods) for n, periods in enumerate(lengths)))


def courses(cuts, **fields):
    return tuple(Course(f"c{n}", "M", lessons=cut, **fields) for n, cut in enumerate(cuts))


def singles(count, **fields):
    return courses(((1,) * part for part in parts_of(count, 1000)), **fields)


def _atoms(count):
    classes = named(SchoolClass, count % 100 + 1)
    parts = (
        Group(f"{d}{n}", "N0", d) for d, k in (("a", 100), ("b", count // 100)) for n in range(k)
    )
    return {"classes": classes, "groups": tuple(parts)}


def _nested(count):
    return {
        "groups": tuple(Group(f"G{n}", members=(f"G{n - 1}" if n else "A",)) for n in range(count))
    }


def _bookings(count):
    teachers = named(Teacher, 1000)
    names = tuple(teacher.name for teacher in teachers)
    rest = Course("rest", "M", teachers=names[: count % 1000])
    return {"teachers": teachers, "courses": (*singles(count // 1000, teachers=names), rest)}


def _choices(count):
    rest = Course("rest", "M", choose_room=True)
    chosen = singles(count // 2000, choose_teacher=True)
    return {
        "teachers": named(Teacher, 2000),
        "rooms": named(Room, count % 2000),
        "courses": (*chosen, rest),
    }


def _conditions(count, periods=5):
    teachers = named(Teacher, 1000)
    rest = [Rule("no_teacher_gaps", {"teachers": ("N0",)})] * (count % 1000)
    rules = (*[Rule("no_teacher_gaps")] * (count // 1000), *rest)
    return {"teachers": teachers, "rules": rules, "week": week([periods])}


def _condition_times(count):
    """In a day of 250 periods. The class and the 1,000 teachers themselves count too."""
    return _conditions(-(-count // 250) - 1001, periods=250)


def _pairs(count):
    def apart(*lessons):
        return Rule("min_days_apart", {"lessons": lessons})

    # Each rule on n lessons counts as n * n // 2.
    rest = [apart(LessonRef("c0", 1), LessonRef("c0", 2))] * -(-(count % 500_000) // 2)
    return {
        "courses": singles(1000),
        "rules": (*[apart(LessonRef("c0"))] * (count // 500_000), *rest),
    }


def _rule_values(count):
    parts = parts_of(count, 1000)
    return {"rules": tuple(Rule("no_afternoon_on", {"days": (0,) * part}) for part in parts)}


FIELDS = {
    limits.DAYS: lambda n: {"week": week([1] * n)},
    limits.PERIODS: lambda n: {"week": week([n])},
    limits.TIMES: lambda n: {"week": week(parts_of(n, 100))},
    limits.LESSONS: lambda n: {"courses": singles(n)},
    limits.COURSE_PERIODS: lambda n: {"courses": courses([(n,)])},
    limits.TAUGHT_PERIODS: lambda n: {"courses": courses((part,) for part in parts_of(n, 1000))},
    limits.SUBJECTS: lambda n: {"subjects": named(Subject, n)},
    limits.RESOURCES: lambda n: {"teachers": named(Teacher, n - 2), "rooms": (Room("R"),)},
    limits.SUITE_ROOMS: lambda n: {"rooms": (Room("R"), Room("Suite", sets=(("R",),) * n))},
    limits.RULES: lambda n: {"rules": (Rule("no_pupil_gaps"),) * n},
    limits.RULE_VALUES: _rule_values,
    limits.PRIORITY: lambda n: {"rules": (Rule("no_pupil_gaps", must=False, priority=n),)},
    limits.NUMBER: lambda n: {"rooms": (Room("R", n),)},
    limits.NAME: lambda n: {"teachers": (Teacher("x" * n),)},
    limits.NESTING: _nested,
    limits.ATOMS: _atoms,
    limits.BOOKINGS: _bookings,
    limits.CHOICES: _choices,
    limits.CONDITIONS: _conditions,
    limits.CONDITION_TIMES: _condition_times,
    limits.PAIRS: _pairs,
}


def school_of(limit, size):
    return replace(PLAIN, **FIELDS[limit](size))


def name_of(limit):
    return next(name for name, value in vars(limits).items() if value is limit)


def as_json(school, timetables=()):
    data = {"format": "chalkline", "version": 1, "school": to_plain(school)}
    return {"a.json": json.dumps(data | {"timetables": timetables}).encode()}


def _json_lessons(count):
    lesson = {"course": "c", "number": 1}
    return as_json(PLAIN, [{"lessons": [lesson] * part} for part in parts_of(count, 20_000)])


def _fet(**fields):
    return {"a.fet": fet.FetFile(**fields).text().encode()}


def _fet_activities(count):
    one = fet.element("Activity", fet.activity("ID"))
    text = "".join(one.replace("ID", str(n + 1)) for n in range(count)).encode()
    start = b"<Activities_List>"
    return {"a.fet": _fet()["a.fet"].replace(start, start + text)}


def _fet_rules(count):
    rule = fet.rule("TeacherMaxDaysPerWeek", Teacher_Name="T1", Max_Days_Per_Week=2)
    return _fet(rules=[rule * (count - 2)])  # two are in every file


def _xhstt(events, solutions=""):
    return {"a.xml": x.archive(x.instance(events), solutions)}


def _asc(lessons, **more):
    return {"a.xml": peer.asc_export(lessons, **more).encode()}


def _untis(periods):
    rows = (peer.untis_lesson(n, count, f"C{n}") for n, count in enumerate(periods, 1))
    return {"GPU002.TXT": peer.gpu(rows).encode()}


def _tables(**tables):
    return saving.small(**{"curriculum": "Subject,A\nMaths,1"} | tables)


def _curriculum(periods):
    classes = ",".join(f"C{n}" for n in range(len(periods)))
    return _tables(curriculum=f"Subject,{classes}\nMaths,{','.join(map(str, periods))}")


def _diagonal(cells):
    """Rows with one cell each, which span just about so many."""
    side = int((cells - 1) ** 0.5) + 1
    return [[""] * row + ["x"] for row in range(side)]


def _with_part(files, part, text):
    [(name, data)] = files.items()
    return {name: zipped(unzipped(data) | {part: text.encode()}, zipfile.ZIP_DEFLATED)}


def xlsx_of(rows):
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    return _with_part(saving.as_xlsx({}), "xl/worksheets/sheet1.xml", sheet)


def _xlsx_diagonal(cells):
    rows = range(1, len(_diagonal(cells)) + 1)
    return xlsx_of("".join(f"<row>{'<c/>' * (n % 2000)}<c><v>1</v></c></row>" for n in rows))


def _xlsx_shared_text(size):
    files = xlsx_of('<row><c t="s"><v>0</v></c></row>' * -(-size // 25_000))
    return _with_part(files, "xl/sharedStrings.xml", f"<sst><si><t>{'x' * 25_000}</t></si></sst>")


def _xlsx_rules(count):
    def row(*texts):
        return f"<row>{''.join(f'<c><is><t>{text}</t></is></c>' for text in texts)}</row>"

    files = saving.as_xlsx({"Teachers": [["Teacher"], ["T1"]], "Rules": []})
    rows = row("Rule", "Details") + row("Teachers' gaps", "Teachers: T1") * count
    return _with_part(files, "xl/worksheets/sheet3.xml", f"<worksheet>{rows}</worksheet>")


def _ods(tables):
    return {
        "a.ods": zipped({"content.xml": f"<d><spreadsheet>{tables}</spreadsheet></d>".encode()})
    }


def _ods_repeats(count):
    row = f'<table-row number-rows-repeated="{count}"><c><p>x</p></c></table-row>'
    return _ods(f'<table name="S">{row}</table>')


def _zip(files):
    return {"a.zip": zipped(files, zipfile.ZIP_DEFLATED)}


class Case(NamedTuple):
    limit: limits.Limit
    way: str
    files: Callable[[int], dict[str, bytes]]  # of this size
    heavy: bool = False  # a second or so: left to the benchmark

    def __str__(self):
        return f"{name_of(self.limit)}, {self.way}"

    def just_past(self):
        return self.files(self.limit.most + 1)


FILES = [
    Case(limits.UPLOAD, "one file", lambda n: {"a.csv": bytes(n)}),
    Case(limits.UNPACKED, "zip", lambda n: _zip({"a.csv": bytes(n)})),
    Case(limits.UNPACKED, "xlsx, one text in many cells", _xlsx_shared_text),
    Case(limits.FILES, "folder", lambda n: {f"{at}.csv": b"x" for at in range(n)}),
    Case(limits.FILES, "zip", lambda n: _zip({f"{at}.csv": b"x" for at in range(n)})),
    Case(limits.NESTING, "XML", lambda n: {"a.fet": b"<fet>" * n + b"</fet>" * n}),
    Case(limits.NESTING, "XML, far past", lambda n: {"a.fet": b"<fet>" * n * 10_000}),
    Case(limits.NESTING, "JSON", lambda n: {"a.json": b'{"a":' * n + b"1" + b"}" * n}),
    Case(limits.PARTS, "XML", lambda n: {"a.fet": b"<fet>" + b"<a/>" * (n - 2) + b"</fet>"}),
    Case(limits.PARTS, "JSON", lambda n: {"a.json": b'{"a":[' + b"0," * (n - 2) + b"0]}"}),
    Case(limits.PARTS, "CSV", lambda n: {"a.csv": b"," * n}),
    Case(limits.SHEETS, "ods", lambda n: _ods("<table/>" * n)),
    Case(limits.SHEETS, "xls", lambda n: saving.as_xls({f"S{at}": [] for at in range(n)})),
    Case(limits.CELLS, "CSV, sparse", lambda n: saving.as_csv({"a": _diagonal(n)})),
    Case(limits.CELLS, "CSV, full", lambda n: {"a.csv": b"x,y\n" * (n // 2) + b"x"}, heavy=True),
    Case(limits.CELLS, "xlsx, sparse", _xlsx_diagonal, heavy=True),
    Case(limits.CELLS, "xlsx, full", lambda n: xlsx_of(f"<row>{'<c><v>1</v></c>' * n}</row>")),
    Case(limits.CELLS, "ods, a repeated row", _ods_repeats),
    Case(limits.CELLS, "Untis", lambda n: {"GPU002.TXT": b";" * n}),
    Case(limits.TERMS, "aSc", lambda n: _asc([peer.asc_lesson()], terms={"year": "1" * n})),
    Case(limits.TIMETABLES, "JSON", lambda n: as_json(PLAIN, [{"lessons": []}] * n)),
    Case(limits.TIMETABLES, "XHSTT", lambda n: _xhstt([x.event("E")], x.solution() * n)),
    Case(limits.TIMETABLE_LESSONS, "JSON", _json_lessons, heavy=True),
    Case(limits.TIMETABLE_LESSONS, "aSc", lambda n: _asc([], cards=["<card/>" * n])),
    Case(limits.DAYS, "FET", lambda n: _fet(days=n)),
    Case(limits.DAYS, "tables", lambda n: _tables(settings=f"Setting,Value\nDays,{n}")),
    Case(limits.PERIODS, "FET", lambda n: _fet(hours=n)),
    Case(limits.PERIODS, "tables", lambda n: _tables(settings=f"Setting,Value\nPeriods,{n}")),
    Case(limits.COURSE_PERIODS, "FET", lambda n: _fet(activities=[fet.activity(1, length=n)])),
    Case(limits.COURSE_PERIODS, "XHSTT", lambda n: _xhstt([x.event("E", n)])),
    Case(limits.COURSE_PERIODS, "tables", lambda n: _curriculum([n])),
    Case(limits.LESSONS, "FET", _fet_activities),
    Case(
        limits.LESSONS,
        "XHSTT",
        lambda n: _xhstt([x.event(f"E{at}", part) for at, part in enumerate(parts_of(n, 1000))]),
    ),
    Case(limits.LESSONS, "tables", lambda n: _curriculum(parts_of(n, 1000))),
    Case(
        limits.LESSONS,
        "aSc",
        lambda n: _asc(
            [
                peer.asc_lesson(f"l{at}", periodsperweek=part)
                for at, part in enumerate(parts_of(n, 1000))
            ]
        ),
    ),
    Case(limits.LESSONS, "Untis", lambda n: _untis(parts_of(n, 1000))),
    Case(limits.RESOURCES, "FET", lambda n: _fet(rooms=[{"Name": at} for at in range(n - 3)])),
    Case(
        limits.RESOURCES,
        "tables",
        lambda n: _tables(teachers="Teacher\n" + "\n".join(f"T{at}" for at in range(n - 1))),
        heavy=True,
    ),
    Case(limits.RULES, "FET", _fet_rules),
    Case(limits.RULES, "xlsx", _xlsx_rules, heavy=True),
]
SCHOOLS = [
    Case(limit, "JSON", lambda n, limit=limit: as_json(school_of(limit, n)), heavy=True)
    for limit in FIELDS
]
