"""What is written on a tile, which depends on whose grid it is in."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from math import ceil
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from school.grids.periods import at_periods
from school.grids.tiles import Owner, Tile, Tiling, View
from solver.model.school import Subject

MOST_NAMED = 4  # on a tile; its full description names all
WIDTHS = (3, 4, 5, 6, 8, 10, 14)  # in em; grids.css has a rule for each
LETTER = 0.54  # em, a little over the mean


class Label(NamedTuple):
    """The page shows the short form on a tile that is narrower than `width`."""

    full: str
    short: str = ""
    width: int = 0


@dataclass(frozen=True)
class Face:
    tile: Tile
    colour: int | None  # the subject's place in the school's list
    subject: Label
    note: str
    left: Label
    right: Label
    description: str
    marked: bool


class Faces:
    def __init__(self, tiling: Tiling, marked: Collection[int] = ()) -> None:
        school = tiling.school
        self._tiling = tiling
        self._marked = frozenset(marked)
        self.colours = {subject.name: n for n, subject in enumerate(school.subjects)}
        self.short_subjects = short_names(school.subjects)
        self._short_teachers = {t.name: t.short_name or t.name for t in school.teachers}
        self._class_of = {g.name: g.school_class for g in school.groups if g.school_class}
        # Looking a text up is slow beside all else that is done for one of ten thousand tiles.
        self._lunch, self._when, self._with = _("Lunch"), cache(self._time_of), cache(_with)

    def of(self, tile: Tile, owner: Owner | None, *, say_periods: bool = False) -> Face:
        """The room is on the left and the teacher on the right. In their own grids, where that
        would say nothing, the pupils take their corner."""
        view, own = owner or (None, "")
        subject, name = (
            (tile.course.subject, tile.course.name) if tile.course else (self._lunch, "")
        )
        # With no pupils, only its own name tells a lesson from others of its subject.
        pupils = _named(tile.pupils) or ("" if name == subject else name)
        left, right, notes = Label(_named(tile.rooms)), self._teachers(tile.teachers), []
        if view is View.TEACHER:
            right, notes = Label(pupils), [self._with(tile.teachers, own)]
        elif view is View.ROOM:
            left, notes = Label(pupils), [self._with(tile.rooms, own)]
        elif ours := [name for name in tile.pupils if own in (name, self._class_of.get(name))]:
            groups = [name.removeprefix(f"{own} ") for name in ours if name != own]
            notes = [_named(groups), self._with(tile.pupils, *ours)]
        else:
            notes = [pupils]
        if say_periods:
            notes.append(at_periods(self._periods(tile.stretch or 0, tile.start, tile.end)))
        if tile.continued:
            notes.append(_("continued"))
        return Face(
            tile,
            self.colours.get(subject) if tile.course else None,
            label_of(
                subject, self.short_subjects.get(subject, subject) if tile.course else subject
            ),
            " · ".join(filter(None, notes)),
            left,
            right,
            self._describe(tile, subject),
            not self._marked.isdisjoint(tile.lessons),
        )

    def _teachers(self, names: Sequence[str]) -> Label:
        return label_of(_named(names), _named([self._short_teachers.get(n, n) for n in names]), 1.5)

    def _periods(self, stretch: int, start: int, end: int) -> range:
        return self._tiling.stretches[stretch].periods[start:end]

    def _time_of(self, stretch: int | None, start: int, end: int, week: str) -> str:
        if stretch is None:
            return _("No time")
        day = self._tiling.school.week.days[self._tiling.stretches[stretch].day]
        parts = [day.name, at_periods(self._periods(stretch, start, end))]
        return ", ".join([*parts, _("week {letter}").format(letter=week)] if week else parts)

    def _describe(self, tile: Tile, subject: str) -> str:
        when = self._when(tile.stretch, tile.start, tile.end, tile.week)
        name = tile.course.name if tile.course else ""
        names = (subject, name, *tile.pupils, *tile.teachers, *tile.rooms, *tile.equipment)
        return f"{when}: {', '.join(dict.fromkeys(filter(None, names)))}"


def short_names(subjects: Iterable[Subject]) -> dict[str, str]:
    """Each subject's short name. One that has none gets one that no other subject has."""
    subjects = list(subjects)
    taken = {subject.short_name for subject in subjects} | {subject.name for subject in subjects}
    names = {}
    for subject in subjects:
        short = subject.short_name or next(
            (option for option in _shortenings(subject.name) if option not in taken), subject.name
        )
        taken.add(short)
        names[subject.name] = short
    return names


def _shortenings(name: str) -> Iterable[str]:
    """From the first and the last word: "Design and technology" becomes "Des. tec."."""
    words = name.split()
    if len(name) > 6:
        ends = words[:1] + words[1:][-1:]
        for letters in (4, 5, 6) if len(ends) == 1 else (3, 4, 5):
            # A word with digits is a code, which would lose its meaning.
            cut = (w[:letters] + "." if w.isalpha() and w[letters + 1 :] else w for w in ends)
            yield " ".join(cut)


def _width(text: str, beside: float) -> int:
    """What the text needs to take at most two lines and break no word."""
    letters = max(ceil(len(text) * 0.6), *map(len, text.split()), 0)
    return next((w for w in WIDTHS if w >= letters * LETTER + beside), WIDTHS[-1])


def label_of(full: str, short: str, beside: float = 0) -> Label:
    return Label(full) if short == full else Label(full, short, _width(full, beside))


def _named(names: Sequence[str]) -> str:
    if len(names) > MOST_NAMED:
        names = [*names[: MOST_NAMED - 1], f"+{len(names) - MOST_NAMED + 1}"]
    return ", ".join(names)


def _with(names: Sequence[str], *own: str) -> str:
    others = [name for name in names if name not in own]
    if len(others) > 2:
        text = ngettext("with {count} other", "with {count} others", len(others))
        return text.format(count=len(others))
    return _("with {names}").format(names=", ".join(others)) if others else ""
