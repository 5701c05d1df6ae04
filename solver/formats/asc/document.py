"""An aSc export as tables of records, with every problem gathered for one report."""

from collections.abc import Mapping
from math import isfinite
from typing import TypeVar

from solver import limits
from solver.errors import MOST_PROBLEMS, InputError
from solver.formats import xml
from solver.formats.names import tidy
from solver.formats.peers import Names
from solver.formats.xml import Element
from solver.language import _

T = TypeVar("T")

TABLES_OF_LIMIT = {
    limits.DAYS: ("days",),
    limits.PERIODS: ("periods",),
    limits.SUBJECTS: ("subjects",),
    limits.RESOURCES: ("teachers", "classes", "classrooms"),
    limits.ATOMS: ("groups",),
    limits.LESSONS: ("lessons",),
    limits.TIMETABLE_LESSONS: ("cards",),
}


def text(record: Element, field: str) -> str:
    return tidy(record.get(field, ""))


def items(record: Element, field: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, record.get(field, "").split(",")))))


class Document:
    def __init__(self, file: str, data: bytes) -> None:
        self.file = file
        self.root = xml.parse(data, file)
        self.problems: list[str] = []
        self.notes: list[str] = []
        self.unsupported: list[str] = []
        for limit, tables in TABLES_OF_LIMIT.items():
            limit.check(sum(len(table) for table in self.root.iterchildren(*tables)), file)

    def table(self, name: str) -> list[Element]:
        return self.root.findall(f"{name}/*")

    def by_id(self, name: str) -> dict[str, Element]:
        records: dict[str, Element] = {}
        for record in self.table(name):
            key = record.get("id", "").strip()
            if not key:
                self.refuse(record, _("it has no id"))
            elif records.setdefault(key, record) is not record:
                self.refuse(record, _('the id "{key}" is used twice').format(key=key))
        return records

    def refuse(self, record: Element, cause: str) -> None:
        self.problems.append(f"{xml.place(self.file, record)}: {cause}.")
        if len(self.problems) >= MOST_PROBLEMS:
            self.stop_at_problems()

    def stop_at_problems(self) -> None:
        if self.problems:
            raise InputError(*self.problems)

    def name(self, record: Element, names: Names) -> str:
        """aSc lets records share a name, or have none."""
        full = tidy(f"{text(record, 'firstname')} {text(record, 'lastname')}")
        wanted = text(record, "name") or full or text(record, "short") or str(record.tag).title()
        name = names.take(wanted)
        if name != wanted:
            note = _('More than one {tag} is named "{wanted}": one is now "{name}".')
            self.notes.append(note.format(tag=record.tag, wanted=wanted, name=name))
        return name

    def linked(self, record: Element, field: str, known: Mapping[str, T]) -> list[T]:
        """What a field such as `teacherids` refers to. Older exports have `teacherid`."""
        if record.get(field) is None:
            field = field.removesuffix("s")
        keys = items(record, field)
        for key in keys:
            if key not in known:
                cause = _('{field} names "{key}", which is not in the file')
                self.refuse(record, cause.format(field=field, key=key))
        return [known[key] for key in keys if key in known]

    def number(self, record: Element, field: str, most: int = 100_000) -> float | None:
        """aSc writes "*" for no limit, and a decimal comma where Windows is set so."""
        value = text(record, field)
        if value in ("", "*"):
            return None
        try:
            number = float(value.replace(",", "."))
        except ValueError:
            number = -1
        if isfinite(number) and 0 <= number <= most:
            return number
        cause = _('{field} is "{value}", but must be a number from 0 to {most}')
        self.refuse(record, cause.format(field=field, value=value, most=most))
        return None

    def whole(self, record: Element, field: str, most: int = 100_000) -> int | None:
        number = self.number(record, field, most)
        if number is not None and number % 1:
            cause = _('{field} is "{value}", but must be a whole number')
            self.refuse(record, cause.format(field=field, value=text(record, field)))
        return None if number is None else int(number)
