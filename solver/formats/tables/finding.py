"""Which table each sheet holds, and where its header and columns are."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from solver import limits
from solver.errors import InputError
from solver.formats.names import fold, is_quoted, split
from solver.formats.sheets import Cell, Problems, Sheet, read_csv
from solver.formats.tables import layout
from solver.formats.tables.columns import Column, Table, heading
from solver.formats.tables.layout import COURSES, CURRICULUM, TABLES
from solver.formats.tables.things import CLASSES, SUBJECTS
from solver.formats.tables.totals import Total, amount, totals_in
from solver.formats.timetable_csv import COLUMNS as TIMETABLE_COLUMNS
from solver.formats.upload import XLS_MARK, ZIP_MARK, UnknownColumn, Upload, is_binary
from solver.hints import Speller, suggestion
from solver.language import _

Line = Sequence[Cell]
Row = dict[str, Cell]  # by the column's field

TITLE_ROWS = 30  # the header is within so many rows that are not empty
SAMPLES = 3
NEAR_MISS = 0.85
NOT_TABLES = re.compile(r"\.(md|json|xml|fet|html?|log|bak)$", re.IGNORECASE)
ROW_LIMITS = {
    COURSES: limits.LESSONS,
    SUBJECTS: limits.SUBJECTS,
    layout.RULES: limits.RULES,
    layout.AVAILABILITY: limits.RULES,
    layout.PERIODS: limits.PERIODS,
    **{table: limits.RESOURCES for table in TABLES if table.record and table is not SUBJECTS},
}


@dataclass
class Found:
    """The sheets of an upload, sorted into tables, with all that there is to say about them."""

    upload: Upload
    problems: Problems = field(default_factory=Problems)
    notes: list[str] = field(default_factory=list)
    sheets: dict[Table, list[Sheet]] = field(default_factory=lambda: {t: [] for t in TABLES})
    timetables: list[Sheet] = field(default_factory=list)
    empty: list[str] = field(default_factory=list)  # the places of tables with not even a header
    unreadable: bool = False  # some file is, so a table that seems absent may be in it
    speller: Speller = field(default_factory=lambda: Speller(NEAR_MISS))

    def sort_sheets(self) -> None:
        unnamed, cells = [], 0
        for number, sheet in enumerate(self._all_sheets(), 1):
            cells += sum(map(len, sheet.rows))
            limits.SHEETS.check(number, sheet.place)
            limits.CELLS.check(cells, sheet.place)
            answer, name = self.upload.columns.get(sheet.key), heading(sheet.name)
            if answer is not None:
                self._take(sheet, next((table for table in TABLES if table.name == answer), None))
                self._ask_about(sheet)
            elif not sheet.rows:
                self.empty += [sheet.place] if _table_named(sheet.name) else []
            elif name in (heading(layout.NOTES), heading(layout.KINDS_OF_RULE)):
                continue
            elif _is_timetable(sheet):
                if name.startswith(heading(layout.TIMETABLE)):
                    self.timetables.append(sheet)
            elif table := _table_named(sheet.name):
                self._take(sheet, table)
            else:
                unnamed.append(sheet)
        named = {table for table in TABLES if self.sheets[table]}
        for sheet in unnamed:
            table = self._table_held(sheet)
            if table and table not in named:
                self.sheets[table].append(sheet)
                self.notes.append(
                    _("{place}: read as the table {table}.").format(
                        place=sheet.place, table=table.name
                    )
                )
            else:
                self.notes.append(
                    _("{place}: not used, as its name is not that of a table.").format(
                        place=sheet.place
                    )
                )
                self._ask_about(sheet)

    def _ask_about(self, sheet: Sheet) -> None:
        choices = [table.name for table in TABLES if not table.rare]
        self.ask(sheet.key, sheet.place, sheet.name, choices, next(iter(sheet.rows), ()))

    def ask(self, key: str, place: str, header: str, choices: Sequence[str], cells: Line) -> None:
        samples = tuple(cell.text for cell in cells if cell.text)[:SAMPLES]
        self.upload.unknown_columns.append(
            UnknownColumn(key, place, header, tuple(choices), samples)
        )

    def answer_for(self, header: Cell) -> str | None:
        return self.upload.columns.get(column_key(header)) if self.upload.columns else None

    def rows(self, table: Table) -> list[Row]:
        """Each row has a cell for every column that the sheet has."""
        total = 0
        for sheet in self.sheets[table] if table in ROW_LIMITS else ():
            total += max(0, len(sheet.rows) - TITLE_ROWS)
            ROW_LIMITS[table].check(total, sheet.place)
        return [row for sheet in self.sheets[table] for row in self._rows(table, sheet)]

    def without_totals(self, lines: Sequence[Line], key: int, turned: bool = False) -> list[Line]:
        dropped = set()
        for total in totals_in([[cell.text for cell in line] for line in lines], key):
            cell = lines[total.row][key]
            if not total.sure and not total.adds_up:
                continue
            if not total.sure and self._is_a_name(total.label, cell.sheet):
                continue
            dropped.add(total.row)
            cause = _about_totals(total, turned).format(label=total.label)
            if total.adds_up:
                hint = [] if total.sure else [_("If it is a name, put it in quotation marks.")]
                self.notes.append(" ".join([f"{cell.place}: {cause}", *hint]))
            else:
                self.problems.add(cell, " ".join([cause, _("Mend it or delete it.")]))
        return [line for index, line in enumerate(lines) if index not in dropped]

    def _is_a_name(self, label: str, place: str) -> bool:
        """Whether it is numbered like a class, or used by another table."""
        return any(map(str.isdigit, label)) or bool(
            self._mentions.get(fold(label), set()) - {place}
        )

    @cached_property
    def _mentions(self) -> dict[str, set[str]]:
        places: dict[str, set[str]] = {}
        for sheet in (sheet for sheets in self.sheets.values() for sheet in sheets):
            texts = [[cell.text for cell in row] for row in sheet.rows]
            totals = {total.label for total in totals_in(texts, 0)}
            totals |= {total.label for total in totals_in(list(zip(*texts, strict=True)), 0)}
            for text in {text for row in texts for text in row} - totals:
                for item in (text, *split(text)):
                    places.setdefault(fold(item), set()).add(sheet.place)
        return places

    def _all_sheets(self) -> Iterator[Sheet]:
        for name, data in self.upload.files.items():
            try:
                if data.startswith((ZIP_MARK, XLS_MARK)):
                    if not re.search(r"\.(docx?|odt|pptx?)$", name, re.IGNORECASE):
                        from solver.formats.workbook.reading import read_workbook

                        yield from read_workbook(name, data)
                        continue
                elif not is_binary(data) and not NOT_TABLES.search(name):
                    yield read_csv(name, self.upload.text(name))
                    continue
                if re.search(r"\.(csv|xlsx?|ods)$", name, re.IGNORECASE):
                    raise InputError(
                        _("{name} is damaged: it is neither text nor a workbook.").format(name=name)
                    )
                self.notes.append(_("{name}: not used, as it is not a table.").format(name=name))
            except limits.LimitError:
                raise
            except InputError as error:
                self.unreadable = True
                self.problems.add("", str(error))

    def _take(self, sheet: Sheet, table: Table | None) -> None:
        """People call either shape of the curriculum by either name."""
        if table is CURRICULUM and self._lists_courses(sheet):
            table = COURSES
        elif table is COURSES and not self._lists_courses(sheet) and _is_grid(sheet):
            table = CURRICULUM
        if table and sheet.rows:
            self.sheets[table].append(sheet)

    def _lists_courses(self, sheet: Sheet) -> bool:
        fields = {column.field for column in self._header(COURSES, sheet)[1] if column}
        return {"subject", "groups"} <= fields and bool({"lessons", "teachers"} & fields)

    def _table_held(self, sheet: Sheet) -> Table | None:
        if self._lists_courses(sheet):
            return COURSES
        fits = {}
        for table in (table for table in TABLES if table.record or table is layout.SETTINGS):
            index, columns = self._header(table, sheet)
            if heading(table.columns[0].header) in {heading(c.text) for c in sheet.rows[index]}:
                fits[table] = len(set(columns) - {None})
        best = max(fits, key=fits.__getitem__, default=None)
        if (best is None or fits[best] == 1) and _is_grid(sheet):
            return CURRICULUM if best in (SUBJECTS, CLASSES) else None
        return best

    def _header(self, table: Table, sheet: Sheet) -> tuple[int, list[Column | None]]:
        """The row in which the most columns are known, or else the first full one."""
        top = sheet.rows[:TITLE_ROWS]
        readings = [
            list(self._columns(table, row, top[index - 1] if index else row))
            for index, row in enumerate(top)
        ]
        if not top:
            return 0, []
        own = {fold(column.header) for column in table.columns}  # "Room" beats a title "Rooms"
        known = [
            (len(set(columns) - {None}), any(fold(cell.text) in own for cell in row))
            for row, columns in zip(top, readings, strict=True)
        ]
        filled = [sum(not cell.blank for cell in row) for row in top]
        index = known.index(max(known)) if any(max(known)) else filled.index(max(filled))
        return index, readings[index]

    def _columns(self, table: Table, row: Line, above: Line) -> Iterator[Column | None]:
        """A merged header leaves its words in the row above, in its first column."""
        band = ""
        for cell, upper in zip(row, above, strict=True):
            band, own = upper.text or band, cell.text or upper.text
            if (answer := self.answer_for(cell)) is not None:
                yield table.by_heading.get(heading(answer))
                continue
            spellings = [] if is_quoted(own) else [own, *[own + band, band + own] * bool(own)]
            known = (table.by_heading.get(heading(text[:200])) for text in spellings)
            yield next(filter(None, known), None)

    def _rows(self, table: Table, sheet: Sheet) -> Iterator[Row]:
        index, columns = self._header(table, sheet)
        header, body = sheet.rows[index], sheet.rows[index + 1 :]
        body = [line for line in body if not _repeats_header(line, columns)]
        used = self._one_each(header, columns)
        needed = table.columns[: 2 if table in (COURSES, layout.SETTINGS) else 1]
        absent = [column for column in needed if column not in used]
        if not absent and (table.record or table in (COURSES, layout.SETTINGS)):
            body = self.without_totals(body, used[needed[0]])
        if table in ROW_LIMITS:
            ROW_LIMITS[table].check(len(body), sheet.place)
        own = [column for column, at in used.items() if self.answer_for(header[at]) is None]
        free = [column for column in table.columns if column.field and column not in own]
        for at, cell in enumerate(header):
            if columns[at] is None or self.answer_for(cell) is not None:
                self._unknown_column(cell, [line[at] for line in body], free)
        for column in absent:
            self.problems.add(
                header[0],
                _('the table {table} needs a column "{column}".').format(
                    table=table.name, column=column.header
                ),
            )
        self.unreadable |= bool(absent)
        for line in () if absent else body:
            row = {column.field: line[at] for column, at in used.items() if column.field}
            if not all(cell.blank for cell in row.values()):
                yield row

    def _one_each(self, header: Line, columns: list[Column | None]) -> dict[Column, int]:
        """Of two headers for one column, its own name wins over another word for it."""
        used: dict[Column, int] = {}
        exact = [
            bool(c and heading(c.header) == heading(h.text))
            for c, h in zip(columns, header, strict=True)
        ]
        for at in sorted(range(len(header)), key=lambda at: not exact[at]):
            if (column := columns[at]) is None:
                continue
            if column not in used:
                used[column] = at
            elif exact[at] or not exact[used[column]] or self.answer_for(header[at]):
                self.problems.add(
                    header[at],
                    _('this is a second column for "{column}".').format(column=column.header),
                )
            else:
                columns[at] = None
        return used

    def _unknown_column(self, header: Cell, cells: Line, free: list[Column]) -> None:
        filled = [cell for cell in cells if not cell.blank]
        if not filled:
            return
        self.ask(column_key(header), header.place, header.text, [c.header for c in free], filled)
        if self.answer_for(header) is not None:
            return
        by_heading = {heading(column.header): column.header for column in free}
        close = self.speller.closest(heading(header.text), by_heading)
        counts = len(filled) == len(cells) > 2 and all(amount(c.text) is not None for c in filled)
        if close:
            cause = _('there is no column "{name}".').format(name=header.text)
            self.problems.add(header, cause + suggestion(by_heading[close]))
        elif header.text:
            self.notes.append(
                _('{place}: the column "{name}" is not known, and is left out.').format(
                    place=header.place, name=header.text
                )
            )
        elif counts:
            self.notes.append(
                _("{place}: a column with no header is not known, and is left out.").format(
                    place=header.place
                )
            )
        else:
            self.problems.add(
                filled[0],
                _(
                    '"{text}" is in a column with no header. In a CSV file, a list with commas '
                    "needs quotation marks around it."
                ).format(text=filled[0].text),
            )


def _about_totals(total: Total, turned: bool) -> str:
    if total.adds_up and total.label:
        row = _('the row "{label}" holds totals, and is left out.')
        column = _('the column "{label}" holds totals, and is left out.')
    elif total.adds_up:
        row = _("this row holds totals, and is left out.")
        column = _("this column holds totals, and is left out.")
    else:  # only a label can make wrong sums look like totals
        row = _('the row "{label}" seems to hold totals, but they are not the sums.')
        column = _('the column "{label}" seems to hold totals, but they are not the sums.')
    return column if turned else row


def column_key(header: Cell) -> str:
    """It holds in any language, and for the same header after rows and columns have been moved."""
    return (
        f"{header.key}: {header.text}"
        if header.text
        else f"{header.key}, {header.row}, {header.column}"
    )


def _repeats_header(line: Line, columns: Sequence[Column | None]) -> bool:
    pairs = [(cell, column) for cell, column in zip(line, columns, strict=True) if column]
    return any(cell.text for cell, _ in pairs) and all(
        not cell.text or (not is_quoted(cell.text) and heading(cell.text) in column.headings)
        for cell, column in pairs
    )


def _table_named(name: str) -> Table | None:
    """By the whole name, or by the one table's name within it, as in "School - Teachers 2"."""
    whole = [table for table in TABLES if heading(name) in table.headings]
    words = set(re.findall(r"[^\W\d_]+", name.casefold()))
    named = whole or [table for table in TABLES if table.name.casefold() in words]
    return named[0] if len(named) == 1 else None


def _is_timetable(sheet: Sheet) -> bool:
    wanted = {heading(name) for name in TIMETABLE_COLUMNS}
    return any(wanted <= {heading(cell.text) for cell in row} for row in sheet.rows[:3])


def _is_grid(sheet: Sheet) -> bool:
    cells = [cell for row in sheet.rows[1:] for cell in row[1:] if not cell.blank]
    return 3 * sum(amount(cell.text) is not None for cell in cells) > 2 * len(cells)
