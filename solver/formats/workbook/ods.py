"""An OpenDocument workbook. A row or a cell may say that it is repeated."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import product

from solver import limits
from solver.formats.workbook.contents import (
    DAMAGED,
    ERROR,
    NO_VALUE,
    Contents,
    attribute,
    not_a_workbook,
)
from solver.formats.xml import Element, parse
from solver.formats.zipped import Zipped


def read_ods(archive: Zipped) -> Iterator[Contents]:
    file = archive.name

    def times(element: Element, name: str) -> int:
        if not re.fullmatch("[0-9]{0,10}", count := attribute(element, name)):
            raise not_a_workbook(file)
        return max(int(count or 1), 1)

    tables = parse(archive.read("content.xml"), file).findall(".//{*}spreadsheet/{*}table")
    limits.SHEETS.check(len(tables), file)
    cells = 0
    for table in tables:
        contents, row = Contents(file, attribute(table, "name")), 1
        runs, place = [], contents.place
        for line in table.iter("{*}table-row"):
            rows, column = times(line, "number-rows-repeated"), 1
            for cell in line:
                columns = times(cell, "number-columns-repeated")
                value, fault = _value(cell)
                if (value != "" or fault) and "covered" not in str(cell.tag):
                    limits.CELLS.check(cells := cells + rows * columns, place)
                    area = range(row, row + rows), range(column, column + columns)
                    runs.append((area, value, fault))
                    down, across = (times(cell, f"number-{x}-spanned") for x in ("rows", "columns"))
                    if down * across > 1:
                        last = row + down - 1, column + across - 1
                        contents.merged.append(((row, column), last))
                column += columns
            row += rows
        for area, value, fault in runs:
            for at in product(*area):
                contents.put(at, value)
                if fault:
                    contents.fail(at, fault)
        yield contents


def _value(cell: Element) -> tuple[object, str]:
    """The cell's value, and its fault."""
    kinds = [str(value) for key, value in cell.items() if str(key).endswith("}value-type")]
    if "error" in kinds:
        return "", ERROR
    if not kinds and attribute(cell, "formula") and cell.find("{*}p") is None:
        return "", NO_VALUE
    try:
        match kinds[0] if kinds else "":
            case "float" | "currency" | "percentage":
                number = attribute(cell, "value")
                return (float(number), "") if number else ("", NO_VALUE)
            case "boolean":
                return attribute(cell, "boolean-value") == "true", ""
            case "date":
                return date.fromisoformat(attribute(cell, "date-value")[:10]), ""
            case "time":
                hours, minutes = re.findall(r"(\d+)[HM]", attribute(cell, "time-value")[:100])
                return timedelta(hours=int(hours), minutes=int(minutes)), ""
    except (ValueError, OverflowError):
        return "", DAMAGED
    return "\n".join(map(_text, cell.iterchildren("{*}p"))) or attribute(cell, "string-value"), ""


def _text(element: Element) -> str:
    spaces = {"s": " ", "tab": " ", "line-break": "\n"}
    own = spaces.get(str(element.tag).rpartition("}")[2], element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)
