"""An xlsx workbook, cell by cell.

Libraries build each sheet's whole rectangle and a copy of a shared text for each cell, so a small
file can exhaust the memory. They also read a formula with no value as an empty cell.
"""

import posixpath
import re
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cached_property, lru_cache

from solver import limits
from solver.formats.workbook.contents import (
    DAMAGED,
    ERROR,
    NO_VALUE,
    At,
    Contents,
    attribute,
    not_a_workbook,
)
from solver.formats.xml import Element, parse
from solver.formats.zipped import Zipped

REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")
ESCAPE = re.compile(r"_x(?![dD][89a-fA-F])([0-9a-fA-F]{4})_")
DATE_FORMATS = {str(number) for number in (*range(14, 23), 45, 47)}
DURATION_FORMAT = "46"
LONGEST_FORMAT = 255  # Excel's limit


def read_xlsx(archive: Zipped) -> Iterator[Contents]:
    return _Workbook(archive).sheets()


class _Workbook:
    def __init__(self, archive: Zipped) -> None:
        self.archive, self.file = archive, archive.name
        self.parts = {name.lower(): name for name in archive.names}
        self.root = self._parse("workbook.xml")
        self.links = {link.get("Id"): link for link in self._parse("_rels/workbook.xml.rels")}
        settings = self.root.find("{*}workbookPr")
        from_1904 = settings is not None and settings.get("date1904") in ("1", "true")
        self.epoch = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)

    def _path(self, target: str) -> str | None:
        return self.parts.get(posixpath.normpath(posixpath.join("/xl", target)).strip("/").lower())

    def _read(self, target: str) -> bytes:
        if (path := self._path(target)) is None:
            raise not_a_workbook(self.file)
        return self.archive.read(path)

    def _parse(self, target: str) -> Element:
        return parse(self._read(target), self.file)

    def _optional(self, kind: str) -> Element | None:
        links = (link for link in self.links.values() if link.get("Type", "").endswith(f"/{kind}"))
        target = next((link.get("Target", "") for link in links), f"{kind}.xml")
        return self._parse(target) if self._path(target) else None

    def sheets(self) -> Iterator[Contents]:
        entries = list(self.root.iter("{*}sheet"))
        limits.SHEETS.check(len(entries), self.file)
        links = [self.links.get(attribute(entry, "id")) for entry in entries]
        targets = [link.get("Target", "") for link in links if link is not None]
        if len(set(map(self._path, targets))) < len(entries):
            raise not_a_workbook(self.file)
        parts = list(map(self._read, targets))
        filled = sum(part.count(b"</c>") + part.count(b":c>") for part in parts)
        limits.CELLS.check(filled, self.file)
        for entry, part in zip(entries, parts, strict=True):
            contents = Contents(self.file, entry.get("name", ""))
            root = parse(part, contents.place)
            if str(root.tag).endswith("worksheet"):
                self._fill(contents, root)
                yield contents

    def _fill(self, contents: Contents, root: Element) -> None:
        row = 0
        for line in root.iter("{*}row"):
            row, column = self._at(f"A{line.get('r') or row + 1}")[0], 0
            for cell in line.iterchildren("{*}c"):
                reference = cell.get("r")
                row, column = self._at(reference) if reference else (row, column + 1)
                if len(cell):
                    self._put(contents, (row, column), cell)
        for merge in root.iter("{*}mergeCell"):
            first, _, last = merge.get("ref", "").partition(":")
            contents.merged.append((self._at(first), self._at(last or first)))

    def _at(self, reference: str) -> At:
        if not (found := REFERENCE.fullmatch(reference)):
            raise not_a_workbook(self.file)
        return int(found[2]), _column(found[1])

    def _put(self, contents: Contents, at: At, cell: Element) -> None:
        kind = cell.get("t", "n")
        held = {str(child.tag).rpartition("}")[2]: child for child in cell}
        text = held["v"].text or "" if "v" in held else ""
        if kind == "e":
            contents.fail(at, ERROR)
        elif "is" in held:
            contents.put(at, _text(held["is"]))
        elif "f" in held and not text and not (kind == "str" and "v" in held):  # it may give ""
            contents.fail(at, NO_VALUE)
        elif text:
            try:
                contents.put(at, self._value(kind, text, cell.get("s", "0")))
            except (ValueError, OverflowError):
                contents.fail(at, DAMAGED)

    def _value(self, kind: str, text: str, style: str) -> object:
        match kind:
            case "s":
                if not 0 <= (number := int(text)) < len(self._strings):
                    raise ValueError
                return self._strings[number]
            case "b":
                return text.strip() not in ("0", "false")
            case "d":
                return date.fromisoformat(text[:10])
            case "str" | "inlineStr":
                return _unescaped(text)
        days = float(text)
        if style not in self._dated:
            return days
        if self._dated[style] or days < 1:
            return timedelta(days)
        # Excel takes 1900 for a leap year.
        return self.epoch + timedelta(days + (days < 60 and self.epoch.year < 1900))

    @cached_property
    def _strings(self) -> list[str]:
        root = self._optional("sharedStrings")
        items = [] if root is None else root.findall("{*}si")
        limits.CELLS.check(len(items), self.file)
        return list(map(_text, items))

    @cached_property
    def _dated(self) -> dict[str, bool]:
        """The styles that show a number as a date or a time, and whether as a duration."""
        if (root := self._optional("styles")) is None:
            return {}
        formats = dict.fromkeys(DATE_FORMATS, False) | {DURATION_FORMAT: True}
        for own in root.iterfind("{*}numFmts/{*}numFmt"):
            from openpyxl.styles.numbers import is_date_format, is_timedelta_format

            key, code = own.get("numFmtId", ""), own.get("formatCode", "")[:LONGEST_FORMAT]
            formats.pop(key, None)
            if is_date_format(code):
                formats[key] = is_timedelta_format(code)
        keys = (style.get("numFmtId", "") for style in root.iterfind("{*}cellXfs/{*}xf"))
        return {str(style): formats[key] for style, key in enumerate(keys) if key in formats}


@lru_cache(maxsize=1000)
def _column(letters: str) -> int:
    return sum(26**at * (ord(c) - ord("A") + 1) for at, c in enumerate(letters.upper()[::-1]))


def _text(item: Element) -> str:
    """Plain, or in runs of different fonts. Guides to pronunciation are left out."""
    runs = (run for part in item if not str(part.tag).endswith("rPh") for run in part.iter("{*}t"))
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    return ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text
