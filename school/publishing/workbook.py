"""A timetable as a coloured workbook: the whole school, every grid, and a list of lessons."""

import re
from collections.abc import Iterator
from functools import cache
from io import BytesIO
from math import ceil

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from school.grids.faces import Face
from school.grids.layout import Cell, Sheet
from school.grids.tiles import View
from school.publishing.printable import BOARD, MUTED, NO_SUBJECT, RULE, TINT, Printable
from solver.formats.workbook.writing import put_text

ALL_ON_ONE = 4000  # columns or lines of the whole school; Excel has room for this many
LONGEST_TAB, LONGEST_TEXT, TALLEST_ROW = 31, 32_767, 409  # Excel's limits
HEAD = 3  # the row of a grid's column heads
LINE = 14  # points
WHITE = "#ffffff"
MIDDLE = Alignment(horizontal="center", vertical="center", wrap_text=True)
THIN = Side("thin", RULE[1:])
FRAME = Border(THIN, THIN, THIN, THIN)


def write_workbook(printable: Printable) -> bytes:
    book = Workbook()
    book.properties.creator = "Chalkline"
    contents = book.worksheets[0]
    taken = {"history"}  # Excel keeps this name for itself
    contents.title = _tab_name(_("Contents"), taken)
    lessons = book.create_sheet(_tab_name(_("Lessons"), taken))
    _list_lessons(lessons, printable)
    sheets = printable.layout.whole_school(ALL_ON_ONE, ALL_ON_ONE)
    sheets += (s for view in (View.CLASS, View.TEACHER, View.ROOM) for s in printable.sheets(view))
    entries = [(lessons.title, _("A list to sort and filter"), lessons.title)]
    for sheet in sheets:
        page = book.create_sheet(_tab_name(sheet.title, taken))
        _draw(page, sheet, printable)
        entries.append((sheet.title, sheet.caption, page.title))
    _title(contents, printable.school.name, f"{printable.year} · {printable.stamp}")
    for row, (title, caption, tab) in enumerate(entries, HEAD):
        link = put_text(contents, row, 1, title[:LONGEST_TEXT])
        link.hyperlink = Hyperlink(link.coordinate, location=f"{quote_sheetname(tab)}!A1")
        link.font = Font(color="1F6B55", underline="single")
        put_text(contents, row, 2, caption[:LONGEST_TEXT])
    contents.column_dimensions["A"].width, contents.column_dimensions["B"].width = 32, 60
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def _tab_name(title: str, taken: set[str]) -> str:
    plain = re.sub(r"[\\/*?:\[\]'\x00-\x1f\ufffe\uffff]", " ", title).strip() or _("Timetable")
    # Excel counts in UTF-16, and the end is kept free for a number.
    plain = plain.encode("utf-16-le")[: 2 * (LONGEST_TAB - 6)].decode("utf-16-le", "ignore")
    name, number = plain, 1
    while name.casefold() in taken:
        number += 1
        name = f"{plain} ({number})"
    taken.add(name.casefold())
    return name


def _title(page: Worksheet, title: str, caption: str) -> None:
    put_text(page, 1, 1, title[:LONGEST_TEXT]).font = Font(size=18, bold=True, color=BOARD[1:])
    put_text(page, 2, 1, caption[:LONGEST_TEXT]).font = Font(color=MUTED[1:])
    page.sheet_view.showGridLines = False


def _draw(page: Worksheet, sheet: Sheet, printable: Printable) -> None:
    facts = (sheet.caption, printable.school.name, printable.stamp)
    _title(page, sheet.title, " · ".join(filter(None, facts)))
    side, top = 1 + bool(sheet.bands), HEAD + 1
    for label, length in sheet.bands:
        _paint(page, (top, 1, length, 1), label, TINT, BOARD, bold=True)
        top += length
    for row, period in enumerate(sheet.rows, HEAD + 1):
        label = "\n".join(filter(None, (period.label, period.time)))
        _paint(page, (row, side, 1, 1), label, WHITE, BOARD, bold=True)
    for number in range(1, side + 1):
        page.column_dimensions[get_column_letter(number)].width = 13
    lines, left = [3] * len(sheet.rows), side + 1
    for column in sheet.columns:
        # Lessons that are taught at once stand side by side, each in a column of its own.
        parts = max((cell.lanes for cell in column.cells), default=1)
        width = 24 if parts == 1 else 16
        for number in range(left, left + parts):
            page.column_dimensions[get_column_letter(number)].width = width
        _paint(page, (HEAD, left, 1, parts), column.label, BOARD, WHITE, bold=True)
        for cell in column.cells:
            first, end = (parts * lane // cell.lanes for lane in (cell.lane - 1, cell.lane))
            text = _cell_text(cell)
            swatches = set(map(printable.swatch_of, cell.faces))
            fill, ink, _edge = swatches.pop() if len(swatches) == 1 else NO_SUBJECT
            place = (HEAD + cell.row, left + first, cell.length, end - first)
            _paint(page, place, text, fill if text else WHITE, ink)
            needed = sum(ceil(len(line) / (width * (end - first))) for line in text.splitlines())
            for row in range(cell.row - 1, cell.row - 1 + cell.length):
                lines[row] = max(lines[row], ceil(needed / cell.length))
        left += parts
    for row, count in enumerate(lines, HEAD + 1):
        page.row_dimensions[row].height = min(count * LINE + 4, TALLEST_ROW)
    for row, (face, _periods) in enumerate(sheet.untimed, HEAD + len(sheet.rows) + 2):
        put_text(page, row, 1, face.description[:LONGEST_TEXT])
    page.freeze_panes = f"{get_column_letter(side + 1)}{HEAD + 1}"
    page.page_setup.orientation = "landscape"
    page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=not sheet.bands)


def _cell_text(cell: Cell) -> str:
    between = "\n" if len(cell.faces) == 1 else " · "
    return "\n".join(between.join(filter(None, _words(face))) for face in cell.faces)


def _words(face: Face) -> Iterator[str]:
    week = face.tile.week and f" ({_('week {letter}').format(letter=face.tile.week)})"
    yield face.subject.full + week
    yield face.note
    yield " · ".join(filter(None, (face.left.full, face.right.full)))


def _paint(
    page: Worksheet,
    place: tuple[int, int, int, int],
    text: str,
    fill: str,
    ink: str,
    bold: bool = False,
) -> None:
    """`place` is the row, the column, and how many of each it takes."""
    row, column, rows, columns = place
    cell = put_text(page, row, column, text[:LONGEST_TEXT]) if text else page.cell(row, column)
    cell.fill, cell.font = _style(fill, ink, bold)
    cell.alignment, cell.border = MIDDLE, FRAME
    if rows * columns > 1:
        # merge_cells() compares each range with all before it, which a large school cannot afford.
        area = CellRange(None, column, row, column + columns - 1, row + rows - 1)
        page.merged_cells.ranges.add(area)


@cache
def _style(fill: str, ink: str, bold: bool) -> tuple[PatternFill, Font]:
    return PatternFill("solid", fgColor=fill[1:]), Font(size=10, bold=bold, color=ink[1:])


def _list_lessons(page: Worksheet, printable: Printable) -> None:
    tiling = printable.layout.tiling
    titles = [_("Day"), _("Week"), _("Period"), _("Length")]
    titles += [_("Subject"), _("Pupils"), _("Teachers"), _("Rooms")]
    for column, title in enumerate(titles, 1):
        _paint(page, (1, column, 1, 1), title, BOARD, WHITE, bold=True)
        page.column_dimensions[get_column_letter(column)].width = 10 if 1 < column < 5 else 24
    tiles, no_time = [tile for tile in tiling.tiles if tile.course], _("No time")
    tiles.sort(key=lambda tile: (tile.stretch is None, tile.stretch or 0, tile.start, tile.week))
    for row, tile in enumerate(tiles, 2):
        face, day = printable.layout.faces.of(tile, None), no_time
        if tile.stretch is not None:
            stretch = tiling.stretches[tile.stretch]
            day = printable.school.week.days[stretch.day].name
            page.cell(row, 3, stretch.periods[tile.start] + 1)
        page.cell(row, 4, tile.length)
        names = (", ".join(names) for names in (tile.pupils, tile.teachers, tile.rooms))
        for column, text in zip((1, 2, 6, 7, 8), (day, tile.week, *names), strict=True):
            if text:
                put_text(page, row, column, text[:LONGEST_TEXT])
        fill, ink, _edge = printable.swatch_of(face)
        subject = put_text(page, row, 5, face.subject.full[:LONGEST_TEXT])
        subject.fill, subject.font = _style(fill, ink, False)
    page.freeze_panes = "A2"
    page.auto_filter.ref = page.dimensions
