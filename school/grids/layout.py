"""Tiles laid out on sheets. A sheet is one grid, and one page when it is printed."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil
from statistics import mean
from typing import NamedTuple, TypeVar

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from school.grids.faces import Face, Faces
from school.grids.phrases import ONE, WITHOUT
from school.grids.tiles import Owner, Stretch, Tile, Tiling, View
from solver.language import ngettext
from solver.model.school import Period
from solver.model.timetable import tidy
from solver.sorting import name_key

Item = TypeVar("Item")

FEWEST_ROWS = 6  # empty periods at the end of every day get no row, beyond these
MOST_COLUMNS = 10  # on a sheet
MOST_LINES = 48  # of tiles, on a sheet of the whole school
MOST_SIDE_BY_SIDE = 3  # beyond this, tiles with the same periods share a cell
MOST_LANES = 6  # and beyond this, all that overlap do


class Cell(NamedTuple):
    """A place in a column: a free period, one tile, or in a crowd several tiles."""

    row: int  # from 1
    length: int = 1
    faces: Sequence[Face] = ()
    lane: int = 1  # cells that overlap stand side by side
    lanes: int = 1
    opens_band: bool = False


class Column(NamedTuple):
    label: str
    cells: list[Cell]

    @property
    def width(self) -> int:
        """How many tiles it must have room for, side by side."""
        return max((max(c.lanes, min(len(c.faces), 2)) for c in self.cells), default=1)


class Row(NamedTuple):
    label: str
    time: str = ""
    opens_band: bool = False


class Band(NamedTuple):
    """A day's rows on a sheet of the whole school."""

    label: str
    length: int


class Part(NamedTuple):
    """The columns that stand on the same sheets of the whole school."""

    columns: list[tuple[str, Owner | None, list[Tile]]]
    is_all: bool


class Key(NamedTuple):
    colour: int
    short: str
    name: str


@dataclass(frozen=True)
class Sheet:
    title: str
    caption: str
    rows: list[Row]
    columns: list[Column]
    bands: list[Band]
    untimed: list[tuple[Face, int]]  # with the number of periods
    key: list[Key]
    has_weeks: bool
    school: str = ""
    cycle: int = 1

    @property
    def is_roomy(self) -> bool:
        """It can have larger type and needs no short names, unless the screen is small."""
        faces = (face for column in self.columns for cell in column.cells for face in cell.faces)
        return (
            not self.bands
            and sum(column.width for column in self.columns) <= 5
            and all(face.subject.width <= 8 for face in faces)
        )


class Layout:
    def __init__(self, tiling: Tiling, marked: Collection[int] = ()) -> None:
        self.tiling = tiling
        self.faces = Faces(tiling, marked)
        self._week = tiling.school.week
        self._folded = len(tiling.stretches) > len(self._week.days)
        self._used = [0] * len(tiling.stretches)  # rows, up to the school's last lesson
        for tile in tiling.tiles:
            if tile.stretch is not None:
                self._used[tile.stretch] = max(self._used[tile.stretch], tile.end)

    def sheets_of(self, owner: Owner) -> list[Sheet]:
        """Days across and periods down. Only a very long week takes more than one sheet."""
        tiles, stretches = self.tiling.tiles_of(owner), self.tiling.stretches
        longest = max((len(stretch.periods) for stretch in stretches), default=0)
        height = max([min(longest, FEWEST_ROWS), *(t.end for t in tiles if t.stretch is not None)])
        rows = [Row("") if self._folded else self._row(n) for n in range(height)]
        by_stretch, sheets = _by_stretch(tiles), []
        for part in _even_parts(list(enumerate(stretches)), MOST_COLUMNS):
            columns = [
                Column(stretch.label, self._cells(by_stretch[n], owner, height, stretch))
                for n, stretch in part
            ]
            untimed = [(tile, owner) for tile in by_stretch.pop(None, ())]
            sheets.append(self._sheet(owner.name, self._caption(owner), rows, columns, [], untimed))
        return sheets

    def whole_school(self, across: int = MOST_COLUMNS, down: int = MOST_LINES) -> list[Sheet]:
        """Classes across and the whole week down, cut into sheets that stay readable."""
        return self.overview(self.overview_parts(across), down)

    def overview_parts(self, across: int = MOST_COLUMNS) -> list[Part]:
        listed = self._overview_columns()
        # Divided classes need wider columns, so a sheet takes fewer of them.
        width = mean(min(_most_at_once(tiles), MOST_SIDE_BY_SIDE) for *_head, tiles in listed)
        parts = _even_parts(listed, round(across * 2 / (1 + width)))
        return [Part(columns, len(parts) == 1) for columns in parts]

    def overview(self, parts: Sequence[Part], down: int = MOST_LINES) -> list[Sheet]:
        title, sheets = _("Whole school"), []
        for part in parts:
            groups = [(label, owner, _by_stretch(tiles)) for label, owner, tiles in part.columns]
            untimed = [(tile, None) for *_head, tiles in groups for tile in tiles[None]]
            pages = list(self._pages([tiles for *_head, tiles in groups], down))
            for page in pages:
                days = [(n, self.tiling.stretches[n], self._used[n]) for n in page]
                rows = [
                    self._row(period)._replace(opens_band=not place)
                    for _n, stretch, height in days
                    for place, period in enumerate(stretch.periods[:height])
                ]
                columns = [Column(label, []) for label, *_rest in groups]
                for column, (_label, owner, tiles) in zip(columns, groups, strict=True):
                    top = 0
                    for n, stretch, height in days:
                        column.cells.extend(
                            cell._replace(row=top + cell.row, opens_band=cell.row == 1)
                            for cell in self._cells(tiles[n], owner, height, stretch)
                        )
                        top += height
                bands = [Band(stretch.label, height) for _n, stretch, height in days]
                ranges = [
                    "" if part.is_all else _from_to([column.label for column in columns]),
                    _from_to([band.label for band in bands]) if len(pages) > 1 else "",
                ]
                caption = " · ".join(filter(None, ranges))
                sheets.append(self._sheet(title, caption, rows, columns, bands, untimed))
                untimed = []
        return sheets

    def _overview_columns(self) -> list[tuple[str, Owner | None, list[Tile]]]:
        """Classes, or for a school with none its teachers or rooms, and then all other lessons."""
        tiling = self.tiling
        for view in (View.CLASS, View.TEACHER, View.ROOM, View.EQUIPMENT):
            owners = [Owner(view, name) for name in tiling.names[view]]
            if any(map(tiling.tiles_of, owners)):
                shown = {id(tile) for owner in owners for tile in tiling.tiles_of(owner)}
                rest = [tile for tile in tiling.tiles if id(tile) not in shown]
                columns = [(owner.name, owner, tiling.tiles_of(owner)) for owner in owners]
                return [*columns, (str(WITHOUT[view]), None, rest)] if rest else [*columns]
        return [(_("All lessons"), None, tiling.tiles)]

    def _pages(self, columns: list[dict[int | None, list[Tile]]], down: int) -> Iterator[list[int]]:
        """The stretches for each sheet, spread evenly. Two parallel lessons fit on a line."""
        lines = {}
        for n, height in enumerate(self._used):
            counts = [_at_once(tiles[n]) for tiles in columns]
            if height:
                lines[n] = sum(ceil(max(1, *(c[p] for c in counts)) / 2) for p in range(height))
        fair = sum(lines.values()) / max(1, ceil(sum(lines.values()) / down))
        page: list[int] = []
        for n in lines:
            filled = sum(lines[other] for other in page)
            if page and (filled >= fair or filled + lines[n] > down):
                yield page
                page = []
            page.append(n)
        yield page

    def _cells(
        self, tiles: list[Tile], owner: Owner | None, height: int, stretch: Stretch
    ) -> list[Cell]:
        """A period past the end of a short day has no cell."""
        taken, open_rows = _at_once(tiles), range(min(height, len(stretch.periods)))
        cells = [Cell(row + 1) for row in open_rows if row not in taken]
        for run in _overlapping(tiles):
            shares = _share_cells(run)
            lanes = _lanes(shares)
            for share, lane in zip(shares, lanes, strict=True):
                start, end = _span(share)
                # Where tiles share a tall cell, or rows have no numbers, places tell no periods.
                unclear = self._folded or (len(share) > 1 and end - start > 1)
                faces = [self.faces.of(tile, owner, say_periods=unclear) for tile in share]
                cells.append(Cell(start + 1, end - start, faces, lane, max(lanes)))
        return sorted(cells, key=lambda cell: cell.row)

    def _row(self, period: int) -> Row:
        given = self._week.periods[period] if period < len(self._week.periods) else Period()
        return Row(given.name or str(period + 1), "–".join(filter(None, (given.start, given.end))))

    def _caption(self, owner: Owner) -> str:
        facts = []
        if owner.view is View.CLASS:
            item = next(c for c in self.tiling.school.classes if c.name == owner.name)
            if item.home_room_teacher:
                facts.append(_("Home-room teacher {name}").format(name=item.home_room_teacher))
            if item.home_room:
                facts.append(_("Home room {name}").format(name=item.home_room))
        elif owner.view is not View.GROUP:
            tiles = [tile for tile in self.tiling.tiles_of(owner) if tile.stretch is not None]
            periods = tidy(sum(tile.length / (2 if tile.week else 1) for tile in tiles))
            text = ngettext("{count} period a week", "{count} periods a week", periods)
            facts.append(text.format(count=number_format(periods)))
        return " · ".join([str(ONE[owner.view]), *facts])

    def _sheet(
        self,
        title: str,
        caption: str,
        rows: list[Row],
        columns: list[Column],
        bands: list[Band],
        untimed: Sequence[tuple[Tile, Owner | None]],
    ) -> Sheet:
        missing: dict[str, tuple[Face, int]] = {}
        for tile, owner in {tile.lessons: (tile, owner) for tile, owner in untimed}.values():
            face, periods = missing.get(tile.key) or (self.faces.of(tile, owner), 0)
            missing[tile.key] = face, periods + tile.length
        faces = [face for column in columns for cell in column.cells for face in cell.faces]
        key = {
            Key(face.colour, face.subject.short, face.subject.full)
            for face in faces
            if face.colour is not None and face.subject.short
        }
        keys = sorted(key, key=lambda item: name_key(item.short))
        has_weeks = any(face.tile.week for face in faces)
        return Sheet(
            title,
            caption,
            rows,
            columns,
            bands,
            list(missing.values()),
            keys,
            has_weeks,
            self.tiling.school.name,
            self._week.cycle,
        )


def _by_stretch(tiles: list[Tile]) -> dict[int | None, list[Tile]]:
    groups = defaultdict(list)
    for tile in tiles:
        groups[tile.stretch].append(tile)
    return groups


def _at_once(tiles: list[Tile]) -> Counter[int]:
    return Counter(row for tile in tiles for row in range(tile.start, tile.end))


def _most_at_once(tiles: list[Tile]) -> int:
    days = (day for stretch, day in _by_stretch(tiles).items() if stretch is not None)
    return max((count for day in days for count in _at_once(day).values()), default=1)


def _overlapping(tiles: list[Tile]) -> list[list[Tile]]:
    """Runs of tiles that overlap. The order keeps a group or a week on its own side."""
    runs: list[list[Tile]] = []
    end = 0
    for tile in sorted(tiles, key=lambda tile: (tile.start, tile.week, sorted(tile.atoms))):
        if tile.start >= end:
            runs.append([])
        runs[-1].append(tile)
        end = max(end, tile.end)
    return runs


def _share_cells(run: list[Tile]) -> list[list[Tile]]:
    """Each tile has a cell of its own, unless that would make them too narrow to read."""
    if max(_at_once(run).values()) <= MOST_SIDE_BY_SIDE:
        return [[tile] for tile in run]
    alike = defaultdict(list)
    for tile in run:
        alike[tile.start, tile.end].append(tile)
    shares = list(alike.values())
    return shares if max(_lanes(shares)) <= MOST_LANES else [run]


def _span(share: list[Tile]) -> tuple[int, int]:
    return share[0].start, max(tile.end for tile in share)


def _lanes(shares: list[list[Tile]]) -> list[int]:
    """Taken in order of their starts, each goes to the first lane that is free."""
    ends: dict[int, int] = {}
    lanes = []
    for start, end in map(_span, shares):
        lanes.append(next((lane for lane in ends if ends[lane] <= start), len(ends) + 1))
        ends[lanes[-1]] = end
    return lanes


def _even_parts(items: list[Item], most: int) -> list[list[Item]]:
    count = max(1, ceil(len(items) / most))
    cuts = [ceil(len(items) * n / count) for n in range(count + 1)]
    return [items[first:last] for first, last in pairwise(cuts)]


def _from_to(labels: list[str]) -> str:
    if len(labels) < 2:
        return "".join(labels)
    return pgettext("names", "{first} to {last}").format(first=labels[0], last=labels[-1])
