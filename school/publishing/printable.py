"""A timetable with what its files say about it."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from school.colours import Swatch, subject_colours
from school.grids.faces import Face
from school.grids.layout import Layout, Sheet
from school.grids.shown import shown_run, shown_version
from school.grids.tiles import Owner, View
from school.models import Run, Version
from school.publishing.dates import long_date
from solver.model.school import School

BOARD, MUTED, TINT, RULE = "#17362e", "#586560", "#e7f2ed", "#d9dbd4"  # as on the pages
NO_SUBJECT = Swatch("#f5f4ee", "#4a554f", "#9aa39d")


@dataclass(frozen=True)
class Printable:
    layout: Layout
    year: str
    name: str
    stamp: str  # at the foot of each page

    @classmethod
    def of_version(cls, version: Version) -> "Printable":
        stamp = _("{name} · from {date}").format(
            name=version.name, date=long_date(version.holds_from)
        )
        stamp = f"{_('Withdrawn')} · " * version.withdrawn + stamp
        return cls(shown_version(version).layout, version.year.name, version.name, stamp)

    @classmethod
    def of_run(cls, run: Run) -> "Printable":
        name = _("Run {number}").format(number=run.number)
        stamp = f"{_('Unfinished: breaks musts')} · " * bool(run.result and run.result.hard) + name
        return cls(shown_run(run).layout, run.year.name, name, stamp)

    @property
    def school(self) -> School:
        return self.layout.tiling.school

    @cached_property
    def swatches(self) -> list[Swatch]:
        return list(subject_colours(self.school.subjects).values())

    def swatch_of(self, face: Face) -> Swatch:
        return NO_SUBJECT if face.colour is None else self.swatches[face.colour]

    def sheets(self, view: View) -> list[Sheet]:
        """Of all of that kind that have lessons."""
        tiling = self.layout.tiling
        owners = filter(tiling.tiles_of, (Owner(view, name) for name in tiling.names[view]))
        return [sheet for owner in owners for sheet in self.layout.sheets_of(owner)]
