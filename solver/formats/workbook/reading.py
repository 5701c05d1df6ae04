"""The sheets of an xlsx, xls or ods workbook.

A cell with an error, or a formula with no value, is a fault: read as empty, it would drop lessons
in silence.
"""

from collections.abc import Iterator

from solver import limits
from solver.formats.sheets import Sheet
from solver.formats.upload import XLS_MARK
from solver.formats.workbook.contents import Contents, not_a_workbook
from solver.formats.workbook.ods import read_ods
from solver.formats.workbook.xlsx import read_xlsx
from solver.formats.zipped import Zipped


def read_workbook(file: str, data: bytes) -> list[Sheet]:
    sheets: list[Sheet] = []
    cells = letters = 0
    for contents in _contents(file, data):
        limits.SHEETS.check(len(sheets) + 1, file)
        contents.fill_merged()
        limits.CELLS.check(cells := cells + contents.span, contents.place)
        limits.UNPACKED.check(letters := letters + contents.letters, contents.place)
        sheets.append(contents.sheet())
    return sheets


def _contents(file: str, data: bytes) -> Iterator[Contents]:
    if data.startswith(XLS_MARK):
        from solver.formats.workbook.xls import read_xls

        return read_xls(file, data)
    archive = Zipped(file, data)
    if "content.xml" in archive.names:
        return read_ods(archive)
    if "xl/workbook.xml" in archive.names:
        return read_xlsx(archive)
    raise not_a_workbook(file)
