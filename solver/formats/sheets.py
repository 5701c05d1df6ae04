"""Grids of cells that know where they came from, and CSV files as such grids."""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from io import StringIO
from itertools import islice
from typing import NamedTuple

from solver import limits
from solver.errors import MOST_PROBLEMS, InputError
from solver.formats.names import NOTHING, tidy
from solver.language import _, ngettext

DELIMITERS = "\t;,|"  # ties go to the one that is rarer inside cells
FORMULA = re.compile(r"'*[=+\-@\t\r]")
EXCEL_ERROR = re.compile(r"#(REF!|NAME\?|VALUE!|DIV/0!|N/A|NUM!|NULL!|##+)")
END = "\x1a"


class Cell(NamedTuple):
    text: str  # tidied
    raw: str
    sheet: str  # the file, and the sheet of a workbook
    row: int  # from 1
    column: int
    fault: str = ""  # why its value cannot be trusted
    key: str = ""  # of its sheet

    @property
    def blank(self) -> bool:
        return self.text in NOTHING and not self.fault

    @property
    def position(self) -> str:
        return position(self.row, self.column)

    @property
    def place(self) -> str:
        return f"{self.sheet}, {self.position}"


@dataclass(frozen=True)
class Sheet:
    """A rectangle of cells, with no empty rows or columns."""

    name: str
    place: str
    rows: Sequence[Sequence[Cell]]
    key: str = ""  # its place, in words that do not change with the language

    @classmethod
    def of(
        cls,
        name: str,
        place: str,
        values: dict[tuple[int, int], str],
        faults: dict[tuple[int, int], str] | None = None,
        key: str = "",
    ) -> "Sheet":
        """From the values and faults at (row, column)."""
        faults, key = dict(faults or {}), key or place
        limits.UNPACKED.check(sum(map(len, values.values())), place)  # cells can share a text
        tidied = {value: tidy(value) for value in set(values.values())}
        texts = {at: text for at, value in values.items() if (text := tidied[value])}
        if errors := set(filter(EXCEL_ERROR.fullmatch, tidied.values())):
            fault = _("the cell holds the spreadsheet's error {error}. Type its value.")
            faults |= {at: fault.format(error=text) for at, text in texts.items() if text in errors}
        rows, columns = (sorted({at[axis] for at in (*texts, *faults)}) for axis in (0, 1))
        limits.CELLS.check(len(rows) * len(columns), place)

        def cell(at: tuple[int, int]) -> Cell:
            return Cell(texts.get(at, ""), values.get(at, ""), place, *at, faults.get(at, ""), key)

        return cls(name, place, [[cell((row, column)) for column in columns] for row in rows], key)


class Problems:
    """Collects faults, so that all are told at once and in the order of their cells."""

    def __init__(self) -> None:
        self._found: dict[str, tuple[str, int, int]] = {}

    def __len__(self) -> int:
        return len(self._found)

    def add(self, where: Cell | str, cause: str) -> None:
        if isinstance(where, Cell):
            self._found[f"{where.place}: {cause}"] = where.sheet, where.row, where.column
        else:
            self._found[f"{where}: {cause}" if where else cause] = where, 0, 0

    def rows(self) -> set[tuple[str, int]]:
        """The sheets and rows that have a fault."""
        return {(sheet, row) for sheet, row, _ in self._found.values()}

    def raise_any(self) -> None:
        if found := sorted(self._found, key=self._found.__getitem__):
            more = len(found) - MOST_PROBLEMS
            rest = ngettext("And {count} more.", "And {count} more.", more).format(count=more)
            raise InputError(*found[:MOST_PROBLEMS], *([rest] if more > 0 else []))


def column_letters(column: int) -> str:
    rest, last = divmod(column - 1, 26)
    return (column_letters(rest) if rest else "") + chr(ord("A") + last)


def position(row: int, column: int) -> str:
    return _("row {row}, column {column}").format(row=row, column=column_letters(column))


def read_csv(file: str, text: str) -> Sheet:
    text = text.rstrip(END)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', text, re.IGNORECASE):
        delimiters, text = declared[1].strip('" ') or DELIMITERS, text[declared.end() :]
    else:
        delimiters = DELIMITERS
    values: dict[tuple[int, int], str] = {}
    number, row = 0, [""]
    try:
        delimiter = max(delimiters, key=lambda candidate: _rows_divided(text, candidate))
        limits.PARTS.check(fields_in(text, delimiter), file)
        # An open quote swallows the rest of the file, and with it this last line.
        for number, row in enumerate(_records(f"{text}\n{END}", delimiter), 1):
            limits.CELLS.check(len(values) + len(row) - row.count("") - row.count(END), file)
            for column, value in enumerate(row, 1):
                if value and value != END:
                    guarded = value.startswith("'") and FORMULA.match(value)
                    values[number, column] = value[1:] if guarded else value
    except csv.Error as error:
        sentence = _("{file}, row {row}: this is not CSV ({cause}).")
        raise InputError(sentence.format(file=file, row=number + 1, cause=error)) from None
    if row != [END]:
        place = f"{file}, {position(number, len(row) or 1)}"
        sentence = _("{place}: a quotation mark opens here and never closes.")
        raise InputError(sentence.format(place=place))
    return Sheet.of(re.sub(r"^.*[/\\]|\.\w+$", "", file), file, values)


def fields_in(text: str, delimiter: str) -> int:
    """At most so many fields, empty ones included."""
    return text.count(delimiter) + max(text.count("\n"), text.count("\r"))


def _records(text: str, delimiter: str) -> Iterable[list[str]]:
    return csv.reader(StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _rows_divided(text: str, delimiter: str) -> int:
    return sum(len(row) > 1 for row in islice(_records(text[:100_000], delimiter), 200))


def write_csv(rows: Iterable[Iterable[str]]) -> bytes:
    """An apostrophe keeps a spreadsheet from running a cell as a formula; reading drops it."""
    file = StringIO()
    csv.writer(file).writerows([f"'{v}" if FORMULA.match(v) else v for v in row] for row in rows)
    text = file.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark
