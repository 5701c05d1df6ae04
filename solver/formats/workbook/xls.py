"""A workbook of Excel 97 to 2003."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import StringIO
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from solver import limits
from solver.formats.workbook.contents import DAMAGED, ERROR, Contents, not_a_workbook


def read_xls(file: str, data: bytes) -> Iterator[Contents]:
    with _library(file):
        short_sectors = CompDoc(data, logfile=StringIO()).SSAT
    if _has_a_ring(short_sectors):  # xlrd would follow it for ever
        raise not_a_workbook(file)
    with _library(file):
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=StringIO(),
        )
    limits.SHEETS.check(book.nsheets, file)
    cells = 0
    for index in range(book.nsheets):
        with _library(file):
            sheet = book.sheet_by_index(index)
        # Formatted but empty cells count here: xlrd makes them all.
        limits.PARTS.check(cells := cells + sum(map(sheet.row_len, range(sheet.nrows))), file)
        yield _contents(Contents(file, sheet.name), sheet, book.datemode)
        book.unload_sheet(index)


@contextmanager
def _library(file: str) -> Iterator[None]:
    """xlrd meets damage with errors of every kind, so none of our own code belongs in here."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        raise not_a_workbook(file) from error


def _has_a_ring(following: list[int]) -> bool:
    reached_from: dict[int, int] = {}
    for first in range(len(following)):
        sector = first
        while 0 <= sector < len(following) and sector not in reached_from:
            reached_from[sector], sector = first, following[sector]
        if reached_from.get(sector) == first:
            return True
    return False


def _contents(contents: Contents, sheet: Any, datemode: int) -> Contents:
    for row in range(sheet.nrows):
        cells = zip(sheet.row_types(row), sheet.row_values(row), strict=False)
        for column, (kind, value) in enumerate(cells, 1):
            at = row + 1, column
            if kind == xlrd.XL_CELL_ERROR:
                contents.fail(at, ERROR)
            elif kind == xlrd.XL_CELL_DATE:
                try:
                    day = xlrd.xldate_as_datetime(value, datemode)
                except (ValueError, OverflowError):
                    contents.fail(at, DAMAGED)
                else:
                    contents.put(at, day.time() if value < 1 else day)
            elif value != "":
                contents.put(at, bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)
    for top, bottom, left, right in sheet.merged_cells:
        contents.merged.append(((top + 1, left + 1), (bottom, right)))
    return contents
