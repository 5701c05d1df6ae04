"""A school as the workbook that it can be read from again, and that workbook with nothing in it."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Type
from solver.formats.export import Export
from solver.formats.names import fold, is_quoted, quote, unquote
from solver.formats.sheets import EXCEL_ERROR
from solver.formats.tables import layout
from solver.formats.tables.columns import Table, explained, glossed, heading
from solver.formats.tables.courses import write_courses
from solver.formats.tables.layout import CURRICULUM, TABLES
from solver.formats.tables.records import write_row
from solver.formats.tables.rules import param_labels, rule_titles, split_standard, write_rules
from solver.formats.tables.settings import USUAL_LUNCH, USUAL_WEEK, write_settings
from solver.formats.tables.things import CLASSES, GROUPS
from solver.formats.tables.totals import totals_in
from solver.formats.tables.values import Words, looks_like_a_date
from solver.formats.timetable_csv import timetable_rows
from solver.formats.workbook.writing import Page, write_workbook
from solver.language import _, gettext_noop, pgettext
from solver.model.school import Day, Rule, School, Week
from solver.sorting import name_key

INTRODUCTION = gettext_noop(
    "Only the curriculum and the teachers are needed. Leave the rest empty, and Chalkline shows "
    "the defaults that it uses. Separate the items of a list with commas. A name in quotation "
    "marks is taken exactly as it is. Point at a header to see what its column holds."
)
HELD = {
    Type.NUMBER: gettext_noop("a number"),
    Type.FLAG: gettext_noop("yes or no"),
    Type.TEXT: gettext_noop("a text"),
    Type.TEACHERS: gettext_noop("a list of teachers"),
    Type.CLASSES: gettext_noop("a list of classes"),
    Type.PUPILS: gettext_noop("a list of classes and groups"),
    Type.SUBJECTS: gettext_noop("a list of subjects"),
    Type.ROOMS: gettext_noop("a list of rooms"),
    Type.EQUIPMENT: gettext_noop("a list of equipment"),
    Type.TAGS: gettext_noop("a list of tags"),
    Type.LESSONS: gettext_noop("a list of lessons"),
    Type.DAYS: gettext_noop("a list of days"),
    Type.PERIODS: gettext_noop("a list of periods"),
    Type.TIMES: gettext_noop("a list of times"),
    Type.TIME_SETS: gettext_noop("lists of times, separated by |"),
}


def write(export: Export) -> tuple[bytes, tuple[str, ...]]:
    school = export.school
    pages = _pages(school, *split_standard(school.rules))
    for number, timetable in enumerate(export.timetables, 1):
        name = f"{layout.TIMETABLE} {number}" if number > 1 else layout.TIMETABLE
        pages.insert(number - 1, Page(name, timetable_rows(school, timetable)))
    unsupported = export.source.unsupported if export.source else ()
    notes = tuple(_("Not in the workbook: {item}").format(item=item) for item in unsupported)
    return write_workbook([*pages, *_help_pages()]), notes


def template() -> bytes:
    """The empty workbook, with notes."""
    arguments = dict.fromkeys(("canteen", "max_afternoons", "no_afternoon_on", "home_room_grade"))
    week = Week(tuple(Day(_(day.name), day.periods) for day in USUAL_WEEK.days))
    pages = _pages(School(_("My school"), week), {"lunch_periods": USUAL_LUNCH} | arguments, [])
    notes, kinds = _help_pages()
    return write_workbook([notes, *pages, kinds])


def _pages(school: School, settings: dict[str, Any] | None, rules: Sequence[Rule]) -> list[Page]:
    words = Words(school)
    grid, courses, keys = write_courses(school, words)
    absences, others = write_rules(school, rules, words)
    rows = {
        table: [write_row(x, table.columns, words) for x in getattr(school, table.name.lower())]
        for table in TABLES
        if table.record
    }
    rows |= {
        layout.SETTINGS: list(write_settings(school, settings, words)),
        layout.COURSES: courses,
        layout.COURSE_KEYS: keys,
        layout.AVAILABILITY: absences,
        layout.RULES: others,
        layout.PERIODS: [
            {"number": number} | write_row(period, layout.PERIODS.columns[1:], words)
            for number, period in enumerate(school.week.periods, 1)
        ],
    }
    pupils = Counter(map(fold, words.names[Type.PUPILS]))
    for table in (table for table in TABLES if table.record):
        alike = Counter(fold(unquote(row["name"])) for row in rows[table])
        alike = pupils if table in (CLASSES, GROUPS) else alike
        for row in rows[table]:
            if alike[fold(unquote(row["name"]))] > 1:
                row["name"] = _exact(row["name"])
    return [
        _grid_page(school, grid) if table is CURRICULUM else _page(table, rows[table])
        for table in TABLES
        if not table.rare or rows[table]
    ]


def _page(table: Table, records: list[dict[str, Any]]) -> Page:
    used = {name for record in records for name, value in record.items() if value != ""}
    columns = [column for column in table.columns if not column.rare or column.field in used]
    rows = [[_plain(record.get(column.field, "")) for column in columns] for record in records]
    if table.record or table is layout.COURSES:
        _protect_names(rows, columns[0].headings)
    if table is layout.COURSES:  # people look for the class first, and who is away before when
        order = [1, 0, *range(2, len(columns))]
    elif table is layout.AVAILABILITY:
        order = [1, 2, 3, 0, *range(4, len(columns))]
    else:
        order = list(range(len(columns)))
    lines = [[line[at] for at in order] for line in ([c.header for c in columns], *rows)]
    return Page(
        table.name, lines, [explained(columns[at].header, columns[at].help) for at in order]
    )


def _grid_page(school: School, amounts: list[list[Any]]) -> Page:
    [corner] = CURRICULUM.columns
    pairs = zip(school.subjects, amounts, strict=False)
    rows = [[_plain(quote(subject.name)), *row] for subject, row in pairs]
    columns = [
        [_plain(quote(item.name)), *(row[at] for row in amounts)]
        for at, item in enumerate(school.classes)
    ]
    headings = set(layout.COURSES.by_heading) | CLASSES.columns[0].headings
    _protect_names(rows, headings)
    _protect_names(columns, headings)
    header = [corner.header, *(column[0] for column in columns)]
    return Page(CURRICULUM.name, [header, *rows], [f"{_(CURRICULUM.help)} {_(corner.help)}"])


def _exact(cell: str) -> str:
    return cell if is_quoted(cell) else quote(cell, always=True)


def _plain(cell: Any) -> Any:
    return _exact(cell) if isinstance(cell, str) and EXCEL_ERROR.fullmatch(cell) else cell


def _protect_names(lines: list[list[Any]], headings: set[str]) -> None:
    """Quotes the names that reading would take for a header, a date or the label of totals."""
    for line in lines:
        if heading(line[0]) in headings or looks_like_a_date(line[0]):
            line[0] = _exact(line[0])
    while totals := list(totals_in([list(map(str, line)) for line in lines], 0)):
        for total in totals:
            lines[total.row][0] = _exact(lines[total.row][0])


def _help_pages() -> tuple[Page, Page]:
    """Neither is read back, so they are in the user's language, but for what has to be typed."""
    notes = [
        [_("Sheet"), _("Column"), _("What it holds")],
        [pgettext("sheets", "All"), "", _(INTRODUCTION)],
    ]
    for table in (table for table in TABLES if not table.rare):
        notes.append([glossed(table.name), "", _(table.help)])
        notes += [
            ["", glossed(column.header), _(column.help)] for column in table.columns if column.help
        ]
    kinds = [
        [
            title,
            _(DEFINITIONS[kind].topic.value),
            _details_of(kind),
            explained(title, DEFINITIONS[kind].help),
        ]
        for kind, title in rule_titles().items()
    ]
    kinds.sort(key=lambda row: name_key(row[1]))
    header = [_("Rule"), _("Topic"), _("Details"), _("Meaning")]
    return (
        Page(layout.NOTES, notes, prose=True),
        Page(layout.KINDS_OF_RULE, [header, *kinds], prose=True),
    )


def _details_of(kind: str) -> str:
    details = []
    for label, param in param_labels(DEFINITIONS[kind]).items():
        held = " / ".join(dict(param.choices)) or _(HELD[param.type])
        required = param.required and param.default is None
        details.append(
            _("{label}: {value} (required)").format(label=label, value=held)
            if required
            else f"{label}: {held}"
        )
    return "; ".join(details)
