"""Any school as an instance. Each event of its problem is an event here, and each atom a class."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from lxml import etree

from solver.building import Builder
from solver.catalogue.sentences import listed, period_ranges
from solver.drafts import ROOM, TEACHER, Draft
from solver.formats.xhstt.constraints import FORMS, Target
from solver.formats.xhstt.names import unique_names
from solver.formats.xhstt.say_events import say_form
from solver.formats.xhstt.sayings import Heading, Sayings
from solver.formats.xhstt.scene import Events, Holder, Part, Scene, limits
from solver.formats.xhstt.tree import add, add_listed, add_named
from solver.formats.xml import Element
from solver.language import _
from solver.model.costs import HARD
from solver.model.problem import Slots
from solver.model.school import Kind
from solver.rules.resource_cost import ResourceCost
from solver.rules.time_cost import TimeCost
from solver.rules.window_count import Window

TYPES = {
    Kind.TEACHER: "Teacher",
    Kind.PUPILS: "Class",
    Kind.ROOM: "Room",
    Kind.EQUIPMENT: "Equipment",
}
MARKER = "Marker"
LENGTHS = "Lessons have their lengths and fit their days"  # in English
OFFERS = "A role is filled from those that are offered"  # in English
OWN_NEEDS = {TEACHER: Kind.TEACHER, ROOM: Kind.ROOM}


class Description:
    """`element` is the instance. The lists of ids follow the numbering of the school's problem."""

    def __init__(self, build: Builder) -> None:
        self.build = build
        self.problem = problem = build.problem
        self.roles = [*map(_role_names, build.lessons), *([] for _ in build.lunches)]
        self.scene = Scene(problem, self.roles)
        self.times = [f"Time{slot + 1}" for slot in range(problem.slot_count)]
        self.events = [f"Event{index + 1}" for index in range(len(problem.events))]
        self.resources = [
            f"{TYPES[resource.kind]}{self.scene.written(index) + 1}"
            for index, resource in enumerate(problem.resources)
        ]
        self._time_groups: dict[Slots, str] = {}
        self._event_groups: dict[Events, str] = {}
        self._resource_groups: dict[frozenset[int], str] = {}
        self._markers: dict[Events, str] = {}
        self._pins = self._fixed_times()

        self.element = etree.Element("Instance", Id="Instance1")
        self._add_meta_data()
        self._add_times()
        self._add_resources()
        self._add_events()
        self._said = self._sayings()
        constraints = add(self.element, "Constraints")
        for number, (heading, weight, points) in enumerate(self._said.constraints(), 1):
            self._add_constraint(constraints, f"{heading.form}{number}", heading, weight, points)

    def notes(self) -> Iterator[str]:
        yield from self._said.notes()
        school = self.build.school
        if self.problem.balance_loads:
            yield _("XHSTT cannot say that teachers' loads are kept even, so this is left out.")
        if suites := [room.name for room in school.rooms if room.sets]:
            yield _("XHSTT has no suites: using {suites} does not book the rooms within.").format(
                suites=listed(suites)
            )
        if not all([*(r.active for r in school.rules), *(c.active for c in school.courses)]):
            yield _("Rules and courses that are switched off are left out.")

    def _fixed_times(self) -> dict[int, int]:
        """XHSTT spares a fixed event all costs of its time, so one that pays any is not fixed."""
        pins = {}
        for draft in self.build.lessons:
            event = self.problem.events[draft.index]
            if draft.course.start and (starts := self.problem.starts_for(event, event.lengths[0])):
                pins[draft.index] = starts[0]
        for rule, *_price in self.problem.terms:
            if isinstance(rule, TimeCost):
                for index in pins.keys() & rule.events:
                    if rule.by_start(self.problem.events[index].lengths[0])[pins[index]]:
                        del pins[index]
        return pins

    def _sayings(self) -> Sayings:
        sayings = Sayings(self.build, self.scene)
        allowed: dict[tuple[int, int], list[frozenset[int]]] = defaultdict(list)
        for term in self.problem.terms:
            sayings.add_term(term)
            rule = term.primitive
            if term.level == HARD and isinstance(rule, ResourceCost) and rule.allowed is not None:
                allowed[rule.event, rule.need].append(rule.allowed)
        for index, event in enumerate(self.problem.events):
            pinned = index in self._pins
            for part in say_form(self.scene, index):
                if isinstance(part, Part) and not (pinned and part.form == "PreferTimes"):
                    sayings.add_fact(LENGTHS, part)
            for number, need in enumerate(event.needs):
                offered = frozenset(map(self.scene.written, need.candidates))
                kind = _need_kinds(self.build.lessons[index])[number]
                kept = (map(self.scene.written, picks) for picks in allowed[index, number])
                if offered != set(self.build.bookable(kind)).intersection(*kept):
                    fields = ("ResourceGroups", offered), ("Role", self.roles[index][number])
                    part = Part("PreferResources", index, fields)
                    sayings.add_fact(OFFERS, part)
        return sayings

    # Times, resources and events.

    def _add_meta_data(self) -> None:
        meta = add(self.element, "MetaData")
        add(meta, "Name", self.build.school.name)
        add(meta, "Contributor", "Chalkline")
        add(meta, "Date", date.today().isoformat())
        add(meta, "Country")
        add(meta, "Description", "Written by Chalkline.")

    def _add_times(self) -> None:
        times = add(self.element, "Times")
        self._time_group_list = add(times, "TimeGroups")
        self._time_elements = []
        for day, slots in enumerate(self.problem.days):
            key, name = f"Day{day + 1}", self.build.wording.day(day)
            self._time_groups[slots] = key
            add_named(self._time_group_list, "Day", key, name)
            for period, slot in enumerate(slots, 1):
                time = add_named(times, "Time", self.times[slot], f"{name} {period}")
                add(time, "Day", Reference=key)
                self._time_elements.append(time)

    def _add_resources(self) -> None:
        self._resource_list = add(self.element, "Resources")
        self._type_list = add(self._resource_list, "ResourceTypes")
        self._types: set[str] = set()
        self._resource_elements = {
            index: self._add_resource(self.resources[index], resource.name, TYPES[resource.kind])
            for index, resource in enumerate(self.problem.resources)
            if not resource.parts and (index != self.build.canteen or self.build.lunches)
        }

    def _add_resource(self, key: str, name: str, kind: str) -> Element:
        return self._typed(add_named(self._resource_list, "Resource", key, name), kind)

    def _typed(self, element: Element, kind: str) -> Element:
        if kind not in self._types:
            self._types.add(kind)
            add_named(self._type_list, "ResourceType", kind, kind)
        add(element, "ResourceType", Reference=kind)
        return element

    def _add_events(self) -> None:
        events, lessons = add(self.element, "Events"), self.build.lessons
        self._event_group_list = add(events, "EventGroups")
        self._event_elements = []
        courses: dict[str, str] = {}
        for index, event in enumerate(self.problem.events):
            draft, periods = lessons[index] if index < len(lessons) else None, sum(event.lengths)
            subject = draft.course.subject if draft else "Lunch"
            if subject not in courses:
                courses[subject] = f"Course{len(courses) + 1}"
                add_named(self._event_group_list, "Course", courses[subject], subject)
            element = add_named(events, "Event", self.events[index], event.name)
            self._event_elements.append(element)
            if draft and (colour := self.build.subjects[subject].colour):
                element.set("Color", colour)
            add(element, "Duration", periods)
            add(element, "Course", Reference=courses[subject])
            if index in self._pins:
                add(element, "Time", Reference=self.times[self._pins[index]])
            slots = [
                add_listed(element, "Resource", Reference=self.resources[resource])
                for resource in event.resources
            ]
            for role, kind in zip(self.roles[index], _need_kinds(draft), strict=True):
                slots.append(self._typed(add_listed(element, "Resource"), TYPES[kind]))
                add(slots[-1], "Role", role)
            fixed = event.workloads or [1] * len(event.resources)
            for slot, rate in zip(slots, [*fixed, *(n.workload for n in event.needs)], strict=True):
                if rate != 1:
                    add(slot, "Workload", round(rate * periods))

    # Groups, each made when a constraint first needs it.

    def _time_group(self, slots: Slots) -> str:
        if slots not in self._time_groups:
            key = self._time_groups[slots] = f"Times{len(self._time_groups) + 1}"
            periods = defaultdict(list)
            for slot in slots:
                periods[self.problem.day_of[slot]].append(self.problem.period_of[slot])
                add_listed(self._time_elements[slot], "TimeGroup", Reference=key)
            days = [f"{self.build.wording.day(d)} {period_ranges(p)}" for d, p in periods.items()]
            add_named(self._time_group_list, "TimeGroup", key, listed(days) or "No time")
        return self._time_groups[slots]

    def _name_of(self, events: Events) -> str:
        names = dict.fromkeys(self.problem.events[event].name for event in sorted(events))
        return listed(list(names), 3) or "No lessons"

    def _event_group(self, events: Events) -> str:
        if events not in self._event_groups:
            key = self._event_groups[events] = f"Events{len(self._event_groups) + 1}"
            add_named(self._event_group_list, "EventGroup", key, self._name_of(events))
            for event in events:
                add_listed(self._event_elements[event], "EventGroup", Reference=key)
        return self._event_groups[events]

    def _resource_group(self, resources: frozenset[int], kind: Kind) -> str:
        if resources not in self._resource_groups:
            key = self._resource_groups[resources] = f"Resources{len(self._resource_groups) + 1}"
            group = add_listed(self._resource_list, "ResourceGroup", Id=key)
            names = [self.problem.resources[resource].name for resource in sorted(resources)]
            add(self._typed(group, TYPES[kind]), "Name", listed(names, 3))
            for resource in resources:
                add_listed(self._resource_elements[resource], "ResourceGroup", Reference=key)
        return self._resource_groups[resources]

    def _holder(self, holder: Holder) -> str:
        if isinstance(holder, int):
            return self.resources[holder]
        if holder not in self._markers:
            key = self._markers[holder] = f"{MARKER}{len(self._markers) + 1}"
            self._add_resource(key, self._name_of(holder), MARKER)
            for event in holder:
                add_listed(self._event_elements[event], "Resource", Reference=key)
        return self._markers[holder]

    # Constraints.

    def _add_constraint(
        self, parent: Element, key: str, heading: Heading, weight: int, points: list[Any]
    ) -> None:
        element = add_named(parent, f"{heading.form}Constraint", key, heading.name)
        add(element, "Required", str(heading.must).lower())
        add(element, "Weight", weight)
        add(element, "CostFunction", heading.shape.value.capitalize())
        applies = add(element, "AppliesTo")
        for point in points:
            self._add_point(applies, FORMS[heading.form].target, point)
        for tag, value in heading.fields:
            if tag == "TimeGroups":
                self._add_time_groups(add(element, tag), value)
            elif tag == "ResourceGroups":
                self._add_preferred(element, value, points, dict(heading.fields)["Role"])
            elif value is not None:
                add(element, tag, value)

    def _add_point(self, applies: Element, target: Target, point: Any) -> None:
        if target is Target.EVENTS:
            add_listed(applies, "Event", Reference=self.events[point])
        elif target is Target.GROUPS:
            add_listed(applies, "EventGroup", Reference=self._event_group(point))
        elif target is Target.RESOURCES:
            add_listed(applies, "Resource", Reference=self._holder(point))
        else:
            first, second, least, most = point
            pair = add_listed(applies, "EventPair")
            add(pair, "FirstEvent", Reference=self.events[first])
            add(pair, "SecondEvent", Reference=self.events[second])
            add(pair, "MinSeparation", least)
            if most is not None:
                add(pair, "MaxSeparation", most)

    def _add_time_groups(self, parent: Element, sets: tuple[Slots | Window, ...]) -> None:
        for item in sets:
            slots = item.slots if isinstance(item, Window) else item
            group = add(parent, "TimeGroup", Reference=self._time_group(slots))
            for tag, limit in limits(item.least, item.most) if isinstance(item, Window) else ():
                add(group, tag, limit)

    def _add_preferred(
        self, element: Element, allowed: frozenset[int], events: list[int], role: str
    ) -> None:
        lessons = self.build.lessons
        kinds = {_need_kinds(lessons[event])[self.roles[event].index(role)] for event in events}
        for kind in sorted(kinds):
            if resources := allowed.intersection(self.build.bookable(kind)):
                add_listed(
                    element, "ResourceGroup", Reference=self._resource_group(resources, kind)
                )


def _need_kinds(draft: Draft | None) -> list[Kind]:
    if draft is None:
        return []
    kinds = OWN_NEEDS | {role.role: role.kind for role in draft.course.roles if not role.name}
    return [kinds[key] for key in draft.needs]


def _role_names(draft: Draft) -> list[str]:
    labels = (TYPES[OWN_NEEDS[key]] if key in OWN_NEEDS else key.strip() for key in draft.needs)
    wanted = {str(number): label or "Role" for number, label in enumerate(labels, 1)}
    return list(unique_names(wanted).values())
