"""Tables as an xlsx workbook, in which text stays text."""

from collections.abc import Sequence
from dataclasses import dataclass
from io import BytesIO

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.worksheet import Worksheet

from solver.errors import InputError
from solver.formats.sheets import FORMULA, column_letters, position
from solver.formats.xml import writable
from solver.language import _

Value = str | int | float

LONGEST_CELL = 32_767  # Excel's limits
MOST_COLUMNS = 16_384
NARROWEST, WIDEST = 7, 70
TEXT = "@"  # the format in which Excel leaves "5-7" and "1.2" as they are typed
HEADER_FONT = Font(bold=True, color="FFFFFF")
HEADER_FILL = PatternFill("solid", fgColor="24543F")


@dataclass(frozen=True)
class Page:
    name: str
    rows: Sequence[Sequence[Value]]  # the header first
    helps: Sequence[str] = ()  # for each column
    prose: bool = False


def write_workbook(pages: Sequence[Page]) -> bytes:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "Chalkline"
    for page in pages:
        _fill(workbook.create_sheet(page.name), page)
    file = BytesIO()
    workbook.save(file)
    return file.getvalue()


def put_text(sheet: Worksheet, row: int, column: int, text: str) -> Cell:
    cell = sheet.cell(row, column, writable(text))
    cell.data_type, cell.number_format = "s", TEXT
    if FORMULA.match(text):
        cell.quotePrefix = True
    return cell


def _fill(sheet: Worksheet, page: Page) -> None:
    header, *body = page.rows
    if len(header) > MOST_COLUMNS:
        sentence = _("Sheet {name} needs more columns than a workbook has. Use .json.")
        raise InputError(sentence.format(name=page.name))
    wrapped = Alignment(wrap_text=True, vertical="top")
    for row, values in enumerate(page.rows, 1):
        for column, value in enumerate(values, 1):
            if value == "":
                continue
            if not isinstance(value, str):
                sheet.cell(row, column, value)
                continue
            if len(value) > LONGEST_CELL:
                sentence = _("Sheet {name}, {cell} needs more text than a cell holds. Use .json.")
                raise InputError(sentence.format(name=page.name, cell=position(row, column)))
            cell = put_text(sheet, row, column, value)
            if page.prose:
                cell.alignment = wrapped
    for column, title in enumerate(header):
        held = [row[column] for row in body if row[column] != ""]
        dimension = sheet.column_dimensions[column_letters(column + 1)]
        dimension.width = min(max(NARROWEST, *(len(str(v)) + 3 for v in (title, *held))), WIDEST)
        if all(isinstance(value, str) for value in held):
            dimension.number_format = TEXT
        head = sheet.cell(1, column + 1)
        head.font, head.fill = HEADER_FONT, HEADER_FILL
        if column < len(page.helps) and page.helps[column]:
            head.comment = Comment(page.helps[column], "Chalkline", height=130, width=320)
    sheet.freeze_panes = "A2" if page.prose else "B2"
