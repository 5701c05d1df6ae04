"""A timetable laid out for editing: its pieces keep their places from edit to edit."""

from collections.abc import Sequence
from functools import cached_property

from solver.building import Builder
from solver.carrying import fitted
from solver.drafts import Draft, LunchDraft
from solver.editing.live import Changes
from solver.editing.placing import Placing
from solver.editing.scales import Scales
from solver.editing.ties import Ties
from solver.goals import goal_names
from solver.model.problem import Piece
from solver.model.school import School
from solver.model.timetable import Goal, Timetable
from solver.translation import Reading, to_lesson, to_timetable


class Desk:
    """Takes a `fitted` timetable. Piece n is its lesson n, and the lunches follow the lessons."""

    def __init__(self, school: School, timetable: Timetable) -> None:
        self.school = school
        self._lay_out(timetable)

    @classmethod
    def for_any(cls, school: School, timetable: Timetable) -> "Desk":
        return cls(school, fitted(Builder(school, [timetable]), timetable))

    def _lay_out(self, timetable: Timetable) -> None:
        self.timetable = timetable
        self.build = Builder(self.school, [timetable])
        self.problem = self.build.problem
        self.scales = Scales(self.problem, _pieces(Reading(self.build).read(timetable)))
        self.view = self.scales.view
        self.ties = Ties(self.build, self.scales)
        self.placing = Placing(self.build, self.scales, self.ties)

    @property
    def pieces(self) -> Sequence[Piece]:
        return self.scales.settled

    def show(self, timetable: Timetable) -> None:
        """Follow the same timetable after some edits."""
        reading = Reading(self.build).read(timetable)
        if reading.faults:  # a suite is made up in a way that this builder does not know
            return self._lay_out(timetable)
        self.timetable = timetable
        pieces = enumerate(_pieces(reading))
        self.scales.settle({n: piece for n, piece in pieces if piece != self.pieces[n]})

    def after(self, changes: Changes) -> Timetable:
        """The timetable with these changes. The desk stays as it is."""
        lessons, lunches = list(self.timetable.lessons), self.timetable.lunches
        for index, piece in changes.items():
            if not self.is_lunch(index):
                number = lessons[index].number
                lessons[index] = to_lesson(self.build, self.draft(index), piece, number)
        if any(map(self.is_lunch, changes)):
            pieces = [changes.get(index, piece) for index, piece in enumerate(self.pieces)]
            lunches = to_timetable(self.build, pieces).lunches
        return Timetable(tuple(lessons), lunches)

    def is_lunch(self, index: int) -> bool:
        return index >= len(self.timetable.lessons)

    def draft(self, index: int) -> Draft:
        return self.build.lessons[self.pieces[index].event]

    def lunch(self, index: int) -> LunchDraft:
        return self.build.lunches[self.pieces[index].event - len(self.build.lessons)]

    def costs(self) -> tuple[float, tuple[Goal, ...]]:
        """Of the musts, and of the wishes."""
        hard, *soft = self.scales.totals()
        return hard, tuple(map(Goal, self.problem.levels, self._goal_names, soft))

    @cached_property
    def _goal_names(self) -> list[str]:
        return goal_names(self.build)


def _pieces(reading: Reading) -> list[Piece]:
    places = sorted(reading.lesson_of, key=reading.lesson_of.__getitem__)
    return [*(reading.pieces[place] for place in places), *reading.pieces[len(places) :]]
