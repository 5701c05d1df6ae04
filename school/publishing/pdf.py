"""Sheets as a PDF file, one to a page. Lengths are in millimetres."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from django.conf import settings
from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _
from fpdf import FPDF

from school.grids.faces import Face
from school.grids.layout import Cell, Key, Sheet
from school.publishing.fitting import Fitter, Line
from school.publishing.lettering import Lettering
from school.publishing.printable import BOARD, MUTED, RULE, TINT, Printable
from solver.catalogue.sentences import listed
from solver.formats.xml import writable


class Paper(NamedTuple):
    width: float
    height: float
    columns: int = 0  # how much of the whole school stays readable on it
    lines: int = 0


A4 = Paper(297, 210)
POSTERS = (  # A3 to A0
    Paper(420, 297, 14, 60),
    Paper(594, 420, 22, 90),
    Paper(841, 594, 34, 130),
    Paper(1189, 841, 50, 190),
)
MARGIN, HEAD, FOOT, GAP = 9, 14, 7, 0.8
TALLEST_ROW = 40
MOST_UNTIMED = 30  # more would make the type too small to read
WHITE = "#ffffff"
WEEK_KEY = (TINT, BOARD, BOARD)


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    def inset(self, across: float, down: float) -> "Box":
        across, down = min(across, self.width / 8), min(down, self.height / 8)
        return Box(self.x + across, self.y + down, self.width - 2 * across, self.height - 2 * down)


def write_wall(printable: Printable) -> bytes:
    """The whole school on the smallest poster that holds it, or else on several of the largest."""
    for paper in POSTERS:
        sheets = printable.layout.whole_school(paper.columns, paper.lines)
        if len(sheets) == 1:
            break
    return write_pdf(printable, sheets, paper)


def write_pdf(printable: Printable, sheets: Sequence[Sheet], paper: Paper = A4) -> bytes:
    pdf = FPDF(format=(paper.width, paper.height))
    pdf.set_auto_page_break(False)
    pdf.set_margin(0)
    pdf.c_margin = 0
    pdf.alias_nb_pages("")  # or "{nb}" in a name would become a number
    pdf.set_title(writable(f"{printable.school.name} · {printable.name}"))
    pdf.set_creator("Chalkline")
    pdf.set_lang(get_language() or settings.LANGUAGE_CODE)
    with Lettering(pdf) as lettering:
        painter = Painter(pdf, lettering, printable)
        for sheet in sheets:
            pdf.add_page()
            pdf.start_section(writable(sheet.title))
            painter.page(sheet)
        return bytes(pdf.output())


class Painter:
    def __init__(self, pdf: FPDF, lettering: Lettering, printable: Printable) -> None:
        self._pdf, self._lettering, self._printable = pdf, lettering, printable
        self._fitter = Fitter(lettering)
        self._zoom = (pdf.w / A4.width) ** 0.7  # headings grow with the paper, but more slowly
        self._shortened: set[int | None] = set()  # the subjects that this page's key explains

    def page(self, sheet: Sheet) -> None:
        zoom, width = self._zoom, self._pdf.w - 2 * MARGIN
        self._shortened.clear()
        self._head(sheet, Box(MARGIN, MARGIN, width, (HEAD - 3) * zoom))
        foot = Box(MARGIN, self._pdf.h - MARGIN - FOOT * zoom, width, FOOT * zoom)
        top, bottom = MARGIN + HEAD * zoom, foot.y - 1
        if sheet.untimed:
            bottom -= 10 * zoom
            self._text(_untimed(sheet), Box(MARGIN, bottom, width, 10 * zoom), 3 * zoom, "#b3261e")
        self._grid(sheet, Box(MARGIN, top, width, bottom - top))
        self._foot(sheet, foot)

    def _head(self, sheet: Sheet, box: Box) -> None:
        zoom, title = self._zoom, box._replace(width=box.width * 0.4)
        self._text(sheet.title, title, 9 * zoom, BOARD, bold=True)
        taken = min(self._lettering.width(sheet.title, 9 * zoom, True), title.width) + 4
        caption = Box(box.x + taken, box.y + 3 * zoom, box.width * 0.7 - taken, 8 * zoom)
        self._text(sheet.caption, caption, 3.6 * zoom, MUTED)
        school = Box(box.x + box.width * 0.72, box.y, box.width * 0.28, 6.5 * zoom)
        self._text(self._printable.school.name, school, 4.4 * zoom, BOARD, bold=True, align=1)
        year = school._replace(y=school.y + school.height, height=4.5 * zoom)
        self._text(self._printable.year, year, 3.5 * zoom, MUTED, align=1)

    def _foot(self, sheet: Sheet, box: Box) -> None:
        stamp = Box(box.x + box.width * 0.76, box.y, box.width * 0.24, box.height)
        self._text(self._printable.stamp, stamp, 2.9 * self._zoom, MUTED, align=1)
        items = [key for key in sheet.key if key.colour in self._shortened]
        if sheet.has_weeks:
            items.insert(0, Key(-1, "A, B", _("Only in that week")))
        self._key(items, box._replace(width=box.width * 0.74))

    def _key(self, items: list[Key], box: Box) -> None:
        size, measure = 2.8 * self._zoom, self._lettering.width
        while True:
            places, x, row = [], 0.0, 0
            for item in items:
                width = measure(item.short, size, True) + measure(item.name, size) + 2.2 * size
                if x and x + width > box.width:
                    x, row = 0, row + 1
                places.append((box.x + x, box.y + (row + 0.5) * size * 1.4))
                x += width
            if (row + 1) * size * 1.4 <= box.height:
                break
            size *= 0.92
        spare = box.height - (row + 1) * size * 1.4
        for item, (x, level) in zip(items, places, strict=True):
            middle = level + spare / 2
            fill, ink, _edge = (
                self._printable.swatches[item.colour] if item.colour >= 0 else WEEK_KEY
            )
            chip = Box(x, middle - size * 0.6, measure(item.short, size, True) + size * 0.6, size)
            self._fill(chip._replace(height=size * 1.2), fill)
            self._write([Line(item.short, x + size * 0.3, middle, size, True, "")], ink)
            after = x + chip.width + size * 0.4
            self._write([Line(item.name, after, middle, size, False, "")], MUTED)

    def _grid(self, sheet: Sheet, box: Box) -> None:
        zoom = self._zoom
        band, head = 7 * zoom * bool(sheet.bands), 8 * zoom
        worded = any(row.time or len(row.label) > 3 for row in sheet.rows)
        side = band + (19 if worded else 8) * zoom
        weights = [1 + column.width for column in sheet.columns]
        xs = _edges(box.x + side, box.width - side, weights)
        heights = _row_weights(sheet)
        ys = _edges(box.y + head, min(box.height - head, sum(heights) * TALLEST_ROW), heights)
        # One size for the page, from its usual cell, so that tiles look alike.
        usual = min((box.height - head) / max(1, len(sheet.rows)) * 0.6, box.width / len(xs) / 6)
        size = min(usual, 4.2 if sheet.bands else 5)
        for n, row in enumerate(sheet.rows):
            place = Box(box.x + band, ys[n], side - band - 1, ys[n + 1] - ys[n])
            self._row_label(row.label, row.time, place)
        for column, left, right in zip(sheet.columns, xs, xs[1:], strict=False):
            place = Box(left, box.y, right - left, head).inset(GAP / 2, GAP / 2)
            self._fill(place, BOARD)
            self._text(column.label, place.inset(1, 0), 4.2 * zoom, WHITE, bold=True, align=0.5)
            for cell in column.cells:
                lane, top = (right - left) / cell.lanes, ys[cell.row - 1]
                height = ys[cell.row - 1 + cell.length] - top
                self._cell(cell, Box(left + lane * (cell.lane - 1), top, lane, height), size)
        first = 0
        for label, length in sheet.bands:
            self._band(label, Box(box.x, ys[first], band, ys[first + length] - ys[first]), xs[-1])
            first += length

    def _row_label(self, label: str, time: str, box: Box) -> None:
        size = 4.6 * self._zoom
        if not time:
            self._text(label, box, min(size, box.height * 0.6), BOARD, bold=True, align=0.5)
            return
        if box.height > size * 2:
            upper = Box(box.x, box.y + box.height / 2 - size, box.width, size * 1.2)
            lower = upper._replace(y=upper.y + upper.height, height=size * 0.8)
        else:
            upper = box._replace(width=box.width * 0.35)
            lower = box._replace(x=box.x + upper.width, width=box.width * 0.65)
            size = min(size, box.height * 0.65)
        self._text(label, upper, size, BOARD, bold=True, align=0.5)
        self._text(time, lower, size * 0.68, MUTED, align=0.5)

    def _band(self, label: str, box: Box, right: float) -> None:
        self._pdf.set_draw_color(BOARD)
        self._pdf.set_line_width(0.35)
        self._pdf.line(box.x, box.y, right, box.y)
        x, y, width, height = box.inset(0, GAP)
        self._fill(Box(x, y, width, height), TINT)
        with self._pdf.rotation(90, x, y + height):
            turned = Box(x, y + height, height, width)
            self._text(label, turned, 4 * self._zoom, BOARD, bold=True, align=0.5)

    def _cell(self, cell: Cell, box: Box, size: float) -> None:
        if not cell.faces:
            self._pdf.set_draw_color(RULE)
            self._pdf.set_line_width(0.15)
            self._pdf.rect(*box.inset(GAP / 2, GAP / 2))
            return
        across = min(len(cell.faces), 2 if cell.lanes == 1 else 1)
        width, height = box.width / across, box.height / ceil(len(cell.faces) / across)
        for n, face in enumerate(cell.faces):
            place = Box(box.x + n % across * width, box.y + n // across * height, width, height)
            self._tile(face, place.inset(GAP / 2, min(GAP / 2, height / 20)), size)

    def _tile(self, face: Face, box: Box, size: float) -> None:
        fill, ink, edge = self._printable.swatch_of(face)
        self._fill(box, fill)
        stripe = min(size / 4, box.width / 20) if face.tile.course else 0
        if stripe:
            self._fill(box._replace(width=stripe), edge)
        inner = box._replace(x=box.x + stripe, width=box.width - stripe)
        inner = inner.inset(min(size * 0.3, box.width / 25), min(size * 0.25, box.height / 16))
        if week := face.tile.week:
            side = min(size, inner.height, inner.width / 4)
            mark = Box(inner.x + inner.width - side, inner.y, side, side)
            paper, letter = (WHITE, BOARD) if week == "A" else (BOARD, WHITE)
            self._fill(mark, paper)
            self._text(week, mark, side * 0.8, letter, bold=True, align=0.5)
            inner = inner._replace(width=inner.width - side * 1.1)
        if not face.tile.course:
            words = " · ".join(filter(None, (face.subject.full, face.note)))
            self._text(words, inner, size * 0.85, ink, align=0.5)
            return
        lines, shortened = self._fitter.tile(face, inner.width, inner.height, size)
        if shortened:
            self._shortened.add(face.colour)
        self._write(lines, ink, inner.x, inner.y)

    def _fill(self, box: Box, colour: str) -> None:
        self._pdf.set_fill_color(colour)
        self._pdf.rect(*box, style="F")

    def _text(
        self, text: str, box: Box, size: float, colour: str, bold: bool = False, align: float = 0
    ) -> None:
        lines = self._fitter.block(text, box.width, box.height, size, bold, align)
        self._write(lines, colour, box.x, box.y)

    def _write(self, lines: Iterable[Line], colour: str, x: float = 0, y: float = 0) -> None:
        self._pdf.set_text_color(colour)
        for line in lines:
            place = (x + line.x, y + line.middle)
            self._lettering.write(line.text, *place, line.size, line.bold, line.whole)


def _edges(start: float, length: float, weights: Sequence[float]) -> list[float]:
    total = sum(weights) or 1
    return [start + length * part / total for part in accumulate(weights, initial=0.0)]


def _row_weights(sheet: Sheet) -> list[float]:
    """A row in which many lessons share a cell is taller."""
    weights = [1.0] * len(sheet.rows)
    for cell in (cell for column in sheet.columns for cell in column.cells):
        lines = ceil(len(cell.faces) / (2 if cell.lanes == 1 else 1)) / cell.length
        for row in range(cell.row - 1, cell.row - 1 + cell.length):
            weights[row] = max(weights[row], lines if sheet.bands else (1 + lines) / 2)
    return weights


def _untimed(sheet: Sheet) -> str:
    items = []
    for face, periods in sheet.untimed:
        length = ngettext("{count} period", "{count} periods", periods).format(count=periods)
        items.append(f"{' '.join((face.subject.full, *face.tile.pupils[:2]))} ({length})")
    return f"{_('Lessons with no time')}: {listed(items, MOST_UNTIMED)}"
