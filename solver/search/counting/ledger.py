"""What the sums share: who is booked for what, and the rules and names behind the numbers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, reduce
from operator import or_
from typing import Any

from solver.building import Builder
from solver.catalogue import amounts
from solver.catalogue.sentences import listed
from solver.language import _, ngettext, pgettext
from solver.model.costs import HARD
from solver.model.explanation import Item, Reason
from solver.model.problem import Term
from solver.model.school import Kind
from solver.rules.resource_cost import ResourceCost
from solver.rules.time_cost import TimeCost, Unplaced
from solver.rules.window_count import WindowCount
from solver.search.naming import items_of, name_of
from solver.search.structure import Structure, bits_of


class Ledger:
    def __init__(self, build: Builder, structure: Structure) -> None:
        self.build, self.structure, self.problem = build, structure, build.problem
        self.reach = {event: structure.reach(event) for event in structure.must_place}
        self.span = (
            pgettext("how often", "a week")
            if build.school.week.cycle == 1
            else pgettext("how often", "in two weeks")
        )
        self.overbooked: set[int] = set()
        self._periods = [sum(event.lengths) for event in self.problem.events]
        self._musts: dict[type, list[Term]] = defaultdict(list)
        for term in self.problem.terms:
            if term.level == HARD:
                self._musts[type(term.primitive)].append(term)
        # By their candidates, the events with a need that must be filled.
        self.pooled: dict[frozenset[int], list[int]] = defaultdict(list)
        for event, need in sorted(structure.must_fill):
            self.pooled[frozenset(self.problem.events[event].needs[need].candidates)].append(event)

    def musts(self, kind: type) -> Iterator[tuple[Term, Any]]:
        return ((term, term.primitive) for term in self._musts[kind])

    def periods(self, events: Iterable[int]) -> int:
        return sum(self._periods[event] for event in events)

    def booked(self, resource: int) -> list[int]:
        """The events that cannot do without the resource."""
        only = self.pooled.get(frozenset([resource]), [])
        return [*self.structure.fixed_on.get(resource, ()), *only]

    def open_to(self, events: Iterable[int], resource: int) -> int:
        """The slots in which the resource can be given to any of these events."""
        slots = reduce(or_, (self.reach.get(event, 0) for event in events), 0)
        return slots & ~self.structure.closed[resource]

    def lessons(self, events: Iterable[int]) -> list[int]:
        """Those that are not lunches."""
        return [event for event in events if event < len(self.build.lessons)]

    def name(self, resource: int) -> str:
        return name_of(self.build, resource)

    def is_room(self, resource: int) -> bool:
        return self.problem.resources[resource].kind in (Kind.ROOM, Kind.EQUIPMENT)

    def subjects(self, events: Iterable[int]) -> list[str]:
        drafts = self.build.lessons
        return list(dict.fromkeys(drafts[event].course.subject for event in self.lessons(events)))

    def they_need(self, events: Sequence[int], source: str) -> str:
        """A whole sentence. `source` says where the periods must come from, and what it has."""
        subjects, periods = self.subjects(events), amounts.periods(self.periods(events))
        text = ngettext(
            "{subjects} needs {periods} {source}.",
            "{subjects} need {periods} {source}.",
            len(subjects),
        )
        return text.format(subjects=listed(subjects), periods=periods, source=source)

    def teaching(self, lessons: Sequence[int], whole: bool) -> str:
        """Their periods. Unless they are somebody's `whole` week, their subjects are named."""
        text = _("{periods} of lessons") if whole else _("{periods} of {subjects}")
        periods = amounts.periods(self.periods(lessons))
        return text.format(periods=periods, subjects=listed(self.subjects(lessons)))

    def reason(
        self, text: str, resources: Iterable[int], events: Iterable[int], terms: Iterable[Term]
    ) -> Reason:
        lessons = self.lessons(events)
        subjects = self.subjects(lessons)
        about = [item for resource in resources for item in items_of(self.build, resource)]
        about += [Item("subjects", name) for name in subjects if len(subjects) == 1]
        about += [Item("courses", self.build.lessons[event].course.key) for event in lessons]
        own = len(self.build.school.rules)
        rules = (term.origin for term in terms if term.origin is not None and term.origin < own)
        return Reason(text, tuple(dict.fromkeys(about)), tuple(dict.fromkeys(rules)))

    def narrowing(self, events: Iterable[int], kind: Kind | None = None) -> list[Term]:
        """The musts that limit which teachers or rooms these events may be given."""
        resources, found = self.problem.resources, []
        for event in events:
            for term, cost in self._narrowing.get(event, ()):
                offered = list(list(self.build.lessons[event].needs.values())[cost.need])
                narrows = not cost.may_be_empty or not cost.allowed.issuperset(offered)
                if narrows and (not offered or kind in (None, resources[offered[0]].kind)):
                    found.append(term)
        return found

    def closing(self, events: Iterable[int], resources: Iterable[int], slots: int) -> list[Term]:
        """The musts that hold these events within `slots`. One that adds nothing is left out."""
        held, barred = set(events), dict[int, int]()
        by_event, by_resource = self._closing
        closing = {id(term): (term, bits, held) for r in resources for term, bits in by_resource[r]}
        for event in sorted(held):
            for term, bits in by_event[event]:
                closing.setdefault(id(term), (term, bits, set()))[2].add(event)
        found = []
        for term, bits, reached in sorted(closing.values(), key=lambda row: -len(row[2])):
            if any(bits & ~slots & ~barred.get(event, 0) for event in reached):
                found.append(term)
                # Each resource is closed for itself, which says nothing of the others.
                if term.primitive.tracks()[0].resource is None:
                    barred.update({event: barred.get(event, 0) | bits for event in reached})
        return found

    @cached_property
    def _narrowing(self) -> dict[int, list[tuple[Term, Any]]]:
        by_event = defaultdict(list)
        for term, cost in self.musts(ResourceCost):
            if cost.allowed is not None:
                by_event[cost.event].append((term, cost))
        return by_event

    @cached_property
    def _closing(self) -> tuple[dict[int, list[tuple[Term, int]]], ...]:
        by_event, by_resource = defaultdict(list), defaultdict(list)
        for term, cost in self.musts(TimeCost):
            bits = self.structure.costly_starts(cost, cost.length or 1)
            for event in cost.events:
                by_event[event].append((term, bits))
        for term, count in self.musts(WindowCount):
            if bits := bits_of(slot for w in count.windows if w.most == 0 for slot in w.slots):
                if count.track.resource is not None:
                    by_resource[count.track.resource].append((term, bits))
                for event in self.structure.always_on(count.track):
                    by_event[event].append((term, bits))
        for term, unplaced in self.musts(Unplaced):
            if unplaced.event >= len(self.build.lessons):  # a lunch has its rule's periods
                by_event[unplaced.event].append((term, ~self.structure.fits(unplaced.event, 1)))
        return by_event, by_resource
