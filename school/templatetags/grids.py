"""The markup of cells and tiles: too slow as a template, since a page can hold ten thousand."""

from html import escape

from django import template
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from school.grids.faces import Face, Label
from school.grids.layout import Cell, Column

register = template.Library()


@register.filter
def cells(column: Column) -> SafeString:
    return SafeString("".join(map(_cell, column.cells)))


def _cell(cell: Cell) -> str:
    classes = f"cell row-{cell.row} length-{cell.length} lane-{cell.lane} lanes-{cell.lanes}"
    classes += " opens-band" * cell.opens_band
    return f'<div class="{classes}">{"".join(map(tile, cell.faces))}</div>'


@register.filter
def tile(face: Face) -> SafeString:
    colour = f"colour-{face.colour}" if face.tile.course else "lunch"
    week = face.tile.week
    parts = [
        _label("subject", face.subject),
        f'<b class="week-mark in-{week}">{week}</b>' if week else "",
        _label("note", Label(face.note)),
        _label("left", face.left),
        _label("right", face.right),
    ]
    description = face.description
    if face.marked:
        description = _("{lesson} (outlined)").format(lesson=description)
    return SafeString(
        f'<div class="tile {colour}{" marked" * face.marked}" role="img" '
        f'title="{escape(description)}">'
        f'<div class="tile-top">{"".join(parts[:3])}</div>'
        f'<div class="tile-foot">{"".join(parts[3:])}</div></div>'
    )


def _label(place: str, label: Label) -> str:
    if not label.short:
        return label.full and f'<span class="{place}">{escape(label.full)}</span>'
    return (
        f'<span class="{place} needs-{label.width}"><span class="full">{escape(label.full)}</span>'
        f'<span class="short">{escape(label.short)}</span></span>'
    )
