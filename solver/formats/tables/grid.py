"""The curriculum as a grid: subjects down and classes across, or turned on its side."""

from collections.abc import Iterator, Sequence

from solver import limits
from solver.catalogue.definition import Type
from solver.errors import InputError
from solver.formats.names import Names, fold, split
from solver.formats.sheets import Cell, Sheet
from solver.formats.tables.columns import heading
from solver.formats.tables.finding import TITLE_ROWS, Found, Line, column_key
from solver.formats.tables.layout import CURRICULUM
from solver.formats.tables.things import CLASSES, TEACHERS
from solver.formats.tables.totals import amount
from solver.formats.tables.values import Words, lesson_lengths
from solver.language import _

Entry = tuple[str, str, tuple[int, ...], Cell]  # class, subject, lessons and their cell

SUBJECT_HEADINGS = CURRICULUM.columns[0].headings
CORNERS = SUBJECT_HEADINGS | CLASSES.columns[0].headings


def read_grids(found: Found, words: Words) -> Iterator[Entry]:
    for sheet in found.sheets[CURRICULUM]:
        yield from _Grid(found, words).read(sheet)


class _Grid:
    def __init__(self, found: Found, words: Words) -> None:
        self.found, self.words = found, words
        self.pupils, self.subjects = words.names[Type.PUPILS], words.names[Type.SUBJECTS]
        if Type.SUBJECTS in words.open:  # then what teachers teach shows which side they are on
            cells = (c for sheet in found.sheets[TEACHERS] for row in sheet.rows for c in row[1:])
            taught = (item for cell in cells for item in split(cell.raw) if amount(item) is None)
            self.subjects = Names("subject", (n for n in taught if heading(n) != "subjects"))

    def read(self, sheet: Sheet) -> Iterator[Entry]:
        for size in (len(sheet.rows), len(sheet.rows[0])):  # the subjects may be on either side
            limits.SUBJECTS.check(size - TITLE_ROWS, sheet.place)
        top = self._header_row(sheet.rows[:TITLE_ROWS])
        header, body = self._joined_header(sheet.rows, top), sheet.rows[top + 1 :]
        own = [cell.text for cell in sheet.rows[top]]
        body = [row for row in body if [cell.text for cell in row] != own]
        header, *lines = self._names_first([header, *body])
        header, *lines = self._without_remarks([header, *self.found.without_totals(lines, 0)])
        corner, *columns = zip(header, *lines, strict=True)
        columns = [corner, *map(tuple, self.found.without_totals(columns, 0, turned=True))]
        rows = list(zip(*columns, strict=True))
        if self._is_turned(rows[0], corner):
            rows = columns
        classes = self._names(Type.PUPILS, list(zip(*rows, strict=True))[1:])
        for subject, row in zip(self._names(Type.SUBJECTS, rows[1:]), rows[1:], strict=True):
            for name, head, cell in zip(classes, rows[0][1:], row[1:], strict=True):
                if "" in (self.found.answer_for(head), self.found.answer_for(row[0])):
                    continue
                lessons = self._lessons(cell)
                if lessons and name is not None and subject is not None:
                    yield name, subject, lessons, cell

    def _known(self, cells: Line) -> int:
        return max(_known(self.pupils, cells), _known(self.subjects, cells))

    def _header_row(self, rows: Sequence[Line]) -> int:
        """The row with the most known names, or else the last full one above the numbers."""
        known = [self._known(row[1:]) if not _is_numbers(row) else 0 for row in rows]
        filled = [sum(not cell.blank for cell in row[1:]) for row in rows]
        if 2 * max(known) > max(filled):
            return known.index(max(known))
        top = next((at for at, count in enumerate(filled) if 2 * count > max(filled)), 0)
        while top + 1 < len(rows) and filled[top + 1] >= filled[top] > 0:
            if any(amount(cell.text) is not None for cell in rows[top + 1][1:]):
                break
            corner, below = rows[top][0], rows[top + 1][0]
            if heading(corner.text) in CORNERS and heading(below.text) not in {"", *CORNERS}:
                break  # a subject whose periods are mistyped
            top += 1
        return top

    def _joined_header(self, rows: Sequence[Line], top: int) -> Line:
        """Under a merged header, such as 5 above A and B, the two rows make up the names."""
        header, band = list(rows[top]), ""
        own = [fold(cell.text) for cell in header if cell.text]
        repeats = len(set(own)) < len(own) and Type.PUPILS in self.words.open
        for at, (cell, upper) in enumerate(
            zip(rows[top], rows[top - 1], strict=True) if top else ()
        ):
            band = upper.text or band
            joined = [f"{band}{joint}{cell.text}" for joint in ("", ".", "-", "/")]
            known = [text for text in joined if self.pupils.find(text) is not None]
            if not cell.text and not cell.fault:
                header[at] = upper if upper.text else cell
            elif at and not self._known([cell]) and (known or (repeats and band.isdecimal())):
                header[at] = cell._replace(text=(known or joined)[0])
        return header

    def _names_first(self, lines: list[Line]) -> list[Line]:
        """With the column of names first, and without row numbers or categories before it."""
        columns = list(zip(*lines, strict=True))
        ranks = [
            (heading(column[0].text) in CORNERS, self._known(column[1:]), _variety(column))
            if not _is_numbers(column)
            else (False, 0, 0)
            for column in columns
        ]
        names = ranks.index(max(ranks))
        kept = [names]
        for at, (header, *cells) in enumerate(columns):
            counts = [amount(cell.text) for cell in cells if not cell.blank]
            numbering = len(counts) > 2 and counts == list(range(1, len(counts) + 1))
            periods = self._known([header]) or (_is_numbers(columns[at]) and not numbering)
            if at > names or (at < names and periods):
                kept.append(at)
            elif at < names:
                self.found.notes.append(
                    _("{place}: this column is left out.").format(place=header.place)
                )
        return [[line[at] for at in kept] for line in lines]

    def _without_remarks(self, lines: list[Line]) -> list[Line]:
        """Without the columns that hold only text, under no known name."""
        kept = [0]
        for at, (header, *cells) in enumerate(zip(*lines, strict=True)):
            texts = [cell.text for cell in cells if not cell.blank and not cell.fault]
            remarks = texts and all(amount(t) is None and len(t) > 1 for t in texts)
            if not at:
                continue
            if (
                remarks
                and self.found.answer_for(header) is None
                and not self._known([header])
                and not any(t[0].isdigit() for t in texts)
            ):
                self.found.notes.append(
                    _("{place}: this column has no numbers, and is left out.").format(
                        place=header.place
                    )
                )
            else:
                kept.append(at)
        return [[line[at] for at in kept] for line in lines]

    def _is_turned(self, across: Line, down: Line) -> bool:
        corner, across, down = across[0], across[1:], down[1:]
        upright = _known(self.pupils, across) + _known(self.subjects, down)
        turned = _known(self.pupils, down) + _known(self.subjects, across)
        if upright != turned:
            return turned > upright
        if heading(corner.text) in SUBJECT_HEADINGS or not across or not down:
            return False
        on_side = _share_numbered(down) > _share_numbered(across)
        if on_side:
            note = _("the curriculum is read with classes down and subjects across.")
        else:
            note = _("the curriculum is read with subjects down and classes across.")
        self.found.notes.append(f"{corner.place}: {note}")
        return on_side

    def _names(self, kind: Type, lines: Sequence[Line]) -> list[str | None]:
        """What each row or column is for. None where it is for nothing, or is faulty."""
        names: list[str | None] = []
        seen: dict[str, Cell] = {}
        for label, *cells in lines:
            name, answer = None, self.found.answer_for(label)
            empty = all(cell.blank for cell in cells)
            try:
                if answer != "" and not (empty and label.blank):
                    name = self._name(kind, label, answer)
            except InputError as error:
                if empty and not label.fault:  # a heading, or a remark below the grid
                    self.found.notes.append(
                        _('{place}: "{text}" is left out.').format(
                            place=label.place, text=label.text
                        )
                    )
                else:
                    self.found.problems.add(label, str(error))
            if answer is not None or (name is None and not empty):
                self._ask(kind, label, cells)
            if name is not None and seen.setdefault(name, label) is not label:
                self.found.problems.add(
                    label,
                    _('"{name}" is already at {position}.').format(
                        name=name, position=seen[name].position
                    ),
                )
                name = None
            names.append(name)
        return names

    def _ask(self, kind: Type, label: Cell, cells: Line) -> None:
        choices = list(self.words.names[kind])
        self.found.ask(column_key(label), label.place, label.text, choices, cells)

    def _name(self, kind: Type, label: Cell, answer: str | None) -> str:
        if answer and answer in self.words.names[kind]:
            return answer
        if label.fault:
            raise InputError(label.fault)
        if label.blank and kind is Type.SUBJECTS:
            raise InputError(_("there are periods here, but no subject."))
        if label.blank:
            raise InputError(_("there are periods here, but no class or group."))
        return self.words.name(kind, label.text)

    def _lessons(self, cell: Cell) -> tuple[int, ...]:
        try:
            if cell.fault:
                raise InputError(cell.fault)
            return () if cell.blank else lesson_lengths(cell.text)
        except limits.LimitError as error:
            raise limits.LimitError(f"{cell.place}: {error}") from None
        except InputError as error:
            self.found.problems.add(cell, str(error))
            return ()


def _known(names: Names, cells: Line) -> int:
    return len({names.find(cell.text) for cell in cells if cell.text} - {None})


def _is_numbers(line: Line) -> bool:
    """Whether it holds amounts. Classes may be numbered, so the header "Class" says not."""
    texts = [cell.text for cell in line[1:] if not cell.blank]
    amounts = [text for text in texts if amount(text) is not None]
    is_corner = heading(line[0].text) in CORNERS
    return 2 * len(amounts) > len(texts) and not is_corner


def _variety(line: Line) -> int:
    return len({cell.text for cell in line[1:]})


def _share_numbered(cells: Line) -> float:
    return sum(any(map(str.isdigit, cell.text)) for cell in cells) / len(cells)
