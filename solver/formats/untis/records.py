"""GPU files as rows of fields. They have no header; fields count from 1, as in Untis's manual."""

import csv
import io
import re
from collections import defaultdict
from dataclasses import dataclass
from enum import IntEnum

from solver import limits
from solver.errors import MOST_PROBLEMS, InputError
from solver.formats.names import tidy
from solver.formats.sheets import fields_in
from solver.formats.upload import Upload
from solver.language import _


class Gpu(IntEnum):
    TIMETABLE = 1
    LESSONS = 2
    CLASSES = 3
    TEACHERS = 4
    ROOMS = 5
    SUBJECTS = 6
    TIME_REQUESTS = 16


LIMIT_OF_ROWS: dict[int, limits.Limit] = {
    Gpu.TIMETABLE: limits.TIMETABLE_LESSONS,
    Gpu.LESSONS: limits.LESSONS,
    Gpu.SUBJECTS: limits.SUBJECTS,
    Gpu.TIME_REQUESTS: limits.TIMETABLE_LESSONS,
}
SEPARATORS = ";,\t|"
SEPARATOR_HINT = re.compile(r"^sep=.")  # a first line that tells Excel the separator
NUMBER = r"\d+(?:[.,]0+)?"
# How a first row looks, with its fields joined by line ends. The other files look too much alike,
# so they are known by their names.
SHAPES = {
    Gpu.LESSONS: re.compile(rf"{NUMBER}\n(?:[\d.,]*\n){{3}}(?:.*\n){{15,}}.*"),
    Gpu.TIMETABLE: re.compile(rf"{NUMBER}\n(?:.*\n){{4}}{NUMBER}\n{NUMBER}(?:\n.*){{0,12}}"),
    Gpu.TIME_REQUESTS: re.compile(r"[LKRF]\n.+\n\d+\n\d+\n-?[0-3]\n*"),
}


@dataclass(frozen=True)
class Row:
    file: str
    line: int
    fields: list[str]
    problems: list[str]  # of all the files

    def text(self, field: int) -> str:
        return self.fields[field - 1] if field <= len(self.fields) else ""

    def refuse(self, field: int, cause: str) -> None:
        place = _("row {row}, column {column}").format(row=self.line, column=field)
        self.problems.append(f"{self.file}, {place}: {cause}.")

    def number(
        self, field: int, what: str, most: int, least: int = 0, default: int | None = None
    ) -> int:
        """A whole number, which is required unless it has a default."""
        value = self.text(field)
        if not value and default is not None:
            return default
        found = re.fullmatch(r"(-?\d{1,9})(?:[.,]0+)?", value)
        if found and least <= int(found[1]) <= most:
            return int(found[1])
        if value:
            cause = _('{what} is "{value}", but must be a whole number from {least} to {most}')
        else:
            cause = _("{what} is empty, but must be a whole number from {least} to {most}")
        self.refuse(field, cause.format(what=what, value=value, least=least, most=most))
        return least


def is_untis(upload: Upload) -> bool:
    return any(_kind(name, data) for name, data in upload.files.items())


class Tables:
    def __init__(self, upload: Upload) -> None:
        self.problems: list[str] = []
        self.rows: dict[int, list[Row]] = defaultdict(list)
        self.files: dict[int, str] = {}
        self.unread: list[str] = []
        self._fields = 0
        for name, data in sorted(upload.files.items()):
            kind = _kind(name, data)
            if kind not in list(Gpu):
                self.unread.append(name)
            elif self.files.setdefault(kind, name) != name:
                problem = _("{one} and {other} are both {kind} files. Give one of them.")
                self.problems.append(
                    problem.format(one=self.files[kind], other=name, kind=f"GPU{kind:03}")
                )
            else:
                self.rows[kind] = self._read(
                    name, upload.text(name), LIMIT_OF_ROWS.get(kind, limits.RESOURCES)
                )

    def stop_at_problems(self) -> None:
        if self.problems:
            raise InputError(*list(dict.fromkeys(self.problems))[:MOST_PROBLEMS])

    def _read(self, name: str, text: str, limit: limits.Limit) -> list[Row]:
        text = SEPARATOR_HINT.sub("", text)
        self._fields += fields_in(text, _separator(text))
        limits.CELLS.check(self._fields, name)
        lines = io.StringIO(text, newline="")
        reader = csv.reader(lines, delimiter=_separator(text), skipinitialspace=True)
        rows = []
        try:
            for fields in reader:
                row = Row(
                    name,
                    reader.line_num,
                    [field and tidy(field) for field in fields],
                    self.problems,
                )
                if any("\n" in field or "\r" in field for field in fields):
                    problem = _("{file}, before row {row}: a quote is not closed.")
                    self.problems.append(problem.format(file=name, row=row.line))
                elif any(row.fields):
                    rows.append(row)
                    limit.check(len(rows), name)
        except csv.Error as error:
            problem = _("{file}, row {row}: the text is damaged ({cause}).")
            self.problems.append(problem.format(file=name, row=reader.line_num, cause=error))
        return rows


def _first_row(text: str) -> str:
    found = re.search(r"(?<![^\r\n])[^\r\n]*\w[^\r\n]*", text[:4096])
    return found[0] if found else ""


def _separator(text: str) -> str:
    return max(SEPARATORS, key=re.sub(r'"[^"]*"', "", _first_row(text)).count)


def _kind(name: str, data: bytes) -> int:
    """The file's GPU number, or 0. Digits and separators look the same in every encoding."""
    if numbered := re.search(r"gpu\s*(0\d\d)[^/]*\.(txt|csv|dif)\s*$", name, re.IGNORECASE):
        return int(numbered[1])
    head = data[:4096].replace(b"\0", b"").decode("ascii", "ignore")
    head = SEPARATOR_HINT.sub("", head)
    fields = next(csv.reader([_first_row(head)], delimiter=_separator(head)), [])
    row = "\n".join(field.strip(' "') for field in fields)
    return next((kind for kind, shape in SHAPES.items() if shape.fullmatch(row)), 0)
