"""One grid of a draft as the page's script needs it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from enum import StrEnum
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from school.grids.faces import label_of, short_names
from school.grids.tiles import stretches_of
from solver.catalogue.sentences import listed
from solver.editing.desk import Desk
from solver.editing.words import Words
from solver.model.problem import NONE
from solver.model.school import Kind, Period
from solver.sorting import name_key

MOST_FAULTS = 30
MOST_NAMED = 3  # on a tile


class View(StrEnum):
    CLASS = "class"
    GROUP = "group"
    TEACHER = "teacher"
    ROOM = "room"
    SUBJECT = "subject"  # every lesson has one, even if it books nobody


class Owner(NamedTuple):
    view: View
    number: int  # among its kind, from 1


def items_of(desk: Desk) -> dict[View, tuple[Any, ...]]:
    school = desk.school
    lists = (school.classes, school.groups, school.teachers, school.rooms, school.subjects)
    return dict(zip(View, lists, strict=True))


def names_of(desk: Desk) -> dict[View, list[str]]:
    return {view: [item.name for item in items] for view, items in items_of(desk).items()}


class Board:
    """It draws the desk's view, so it also shows a move that is being tried."""

    def __init__(self, desk: Desk, owner: Owner, pins: Collection[int]) -> None:
        self.desk, self.owner, self.pins = desk, owner, frozenset(pins)
        self.words = Words(desk)
        self.names = names_of(desk)
        self.name = self.names[owner.view][owner.number - 1]
        self._colours = {name: n for n, name in enumerate(self.names[View.SUBJECT])}
        self._short = short_names(desk.school.subjects)

    def indices(self) -> list[int]:
        """The pieces in this grid, with or without a time."""
        build, view = self.desk.build, self.desk.view
        if self.owner.view is View.SUBJECT:
            drafts = (draft for draft in build.lessons if draft.course.subject == self.name)
            return [index for draft in drafts for index in view.of_event(draft.index)]
        if self.owner.view in (View.CLASS, View.GROUP):
            resources = set(build.pupils.atoms_of(self.name))
        else:
            resources = {build.resource(Kind(self.owner.view), self.name)}
        return sorted({index for resource in resources for index in view.of_resource(resource)})

    def tiles(self) -> list[dict[str, Any]]:
        """One for each lesson, and one for each sitting at lunch."""
        alike = defaultdict(list)
        for index in self.indices():
            piece = self.desk.view.pieces[index]
            lunch = self.desk.is_lunch(index) and self.desk.lunch(index)
            alike[(lunch.school_class, lunch.day, piece.start) if lunch else index].append(index)
        return [self._tile(indices) for indices in alike.values()]

    def weeks(self) -> list[dict[str, Any]]:
        """The empty grid: each week of the cycle with its rows, and its days with their slots."""
        week, stretches = self.desk.school.week, stretches_of(self.desk.school.week)
        height = max(len(stretch.periods) for stretch in stretches)
        given = (*week.periods, *[Period()] * height) if len(stretches) == len(week.days) else ()
        rows = [
            {"label": p.name or str(n + 1), "time": "–".join(filter(None, (p.start, p.end)))}
            for n, p in enumerate(given[:height])
        ]
        return [
            {
                "title": _("Week {letter}").format(letter="AB"[number]) if week.cycle > 1 else "",
                "rows": rows,
                "days": [
                    {
                        "label": stretch.label,
                        "day": (day := number * len(days) + stretch.day),
                        "name": self.desk.build.wording.day(day),
                        "slots": [days[stretch.day][period] for period in stretch.periods],
                    }
                    for stretch in stretches
                ],
            }
            for number, days in enumerate(self.desk.build.calendar.weeks)
        ]

    def faults(self) -> Iterator[tuple[str, list[int], Owner | None]]:
        """The broken musts with their pieces, and another grid if this one shows none of them."""
        ours = set(self.indices())
        for text, indices in self.words.faults():
            elsewhere = indices and ours.isdisjoint(indices)
            yield text, indices, self.home_of(indices[0]) if elsewhere else None

    def parked_elsewhere(self) -> list[tuple[Owner, int]]:
        ours, pieces = set(self.indices()), enumerate(self.desk.pieces)
        parked = (index for index, piece in pieces if piece.start == NONE and index not in ours)
        counts = Counter(map(self.home_of, parked)).items()
        return sorted(counts, key=lambda pair: (pair[0].view, name_key(self.name_of(pair[0]))))

    def owners_of(self, index: int) -> list[Owner]:
        """The grids of a piece's classes, teachers and rooms, and last that of its subject."""
        classes = self.desk.build.pupils.classes_of(*self._pupils(index))
        held = [(View.CLASS, name) for name in classes]
        held += [(View.TEACHER, name) for name in self._booked(index, Kind.TEACHER)]
        held += [(View.ROOM, name) for name in self._booked(index, Kind.ROOM)]
        if not self.desk.is_lunch(index):
            held.append((View.SUBJECT, self.desk.draft(index).course.subject))
        return [Owner(view, self.names[view].index(name) + 1) for view, name in held]

    def home_of(self, index: int) -> Owner:
        return self.owners_of(index)[0]

    def name_of(self, owner: Owner) -> str:
        return self.names[owner.view][owner.number - 1]

    def _pupils(self, index: int) -> list[str]:
        if self.desk.is_lunch(index):
            return [self.desk.lunch(index).school_class]
        course = self.desk.draft(index).course
        roles = (role.name for role in course.roles if role.name and role.kind is Kind.PUPILS)
        return [*course.groups, *roles]

    def _booked(self, index: int, kind: Kind) -> list[str]:
        view = self.desk.view
        resources = (self.desk.problem.resources[r] for r in view.booked(view.pieces[index]))
        return list(dict.fromkeys(held.name for held in resources if held.kind is kind))

    def _tile(self, indices: list[int]) -> dict[str, Any]:
        index, desk = indices[0], self.desk
        piece = desk.view.pieces[index]
        tile: dict[str, Any] = {
            "pieces": indices,
            "start": None if piece.start == NONE else piece.start,
            "length": piece.length,
            "pinned": not self.pins.isdisjoint(indices),
        }
        if piece.start == NONE and piece.length > 1:  # in the tray, its height does not tell
            text = ngettext("{count} period", "{count} periods", piece.length)
            tile["long"] = text.format(count=piece.length)
        if desk.is_lunch(index):
            return tile | self._lunch_face(indices)
        course, view = desk.draft(index).course, self.owner.view
        pupils = self._pupils(index) or [course.name] * (course.name not in ("", course.subject))
        teachers, rooms = self._booked(index, Kind.TEACHER), self._booked(index, Kind.ROOM)
        left, right, note = rooms, teachers, pupils
        if view is View.TEACHER:
            right, note = pupils, []
        elif view is View.ROOM:
            left, note = pupils, []
        elif view is not View.SUBJECT:
            note = [name.removeprefix(f"{self.name} ") for name in pupils if name != self.name]
        return tile | {
            "colour": self._colours[course.subject],
            "subject": course.subject,
            "short": self._short[course.subject],
            "width": label_of(course.subject, self._short[course.subject]).width,
            "note": listed(note, MOST_NAMED),
            "left": listed(left, MOST_NAMED),
            "right": listed(right, MOST_NAMED),
            "name": ", ".join([course.subject, *pupils, *teachers, *rooms]),
        }

    def _lunch_face(self, indices: list[int]) -> dict[str, Any]:
        lunch, pupils = self.desk.lunch(indices[0]), self.desk.build.pupils
        atoms = [atom for index in indices for atom in self.desk.lunch(index).atoms]
        whole = set(atoms).issuperset(pupils.atoms_of(self.name))
        note = "" if whole else listed([pupils.atoms[atom].name for atom in atoms], MOST_NAMED)
        if self.desk.view.pieces[indices[0]].start == NONE:
            note = ", ".join(filter(None, [self.desk.build.wording.day(lunch.day), note]))
        name = ", ".join(filter(None, [_("Lunch"), lunch.school_class, note]))
        return {"subject": _("Lunch"), "short": _("Lunch"), "note": note, "name": name}
