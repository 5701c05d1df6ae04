"""An instance's times, resources and events, by their ids, with every reference checked."""

from dataclasses import dataclass, field
from typing import NamedTuple, cast

from solver import limits
from solver.formats.xhstt.elements import Elements, name_of
from solver.formats.xml import Element, place
from solver.language import _, ngettext

COUNTED = {
    "Times/Time": limits.TIMES,
    "Resources/Resource": limits.RESOURCES,
    "Events/Event": limits.LESSONS,
    "Constraints/*": limits.RULES,
}
EVENT_PARTS = (
    "Name", "Duration", "Workload", "Course", "Time", "Resources", "ResourceGroups", "EventGroups"
)  # fmt: skip


@dataclass
class Group:
    name: str
    tag: str  # such as Day or Course
    members: list[str] = field(default_factory=list)


class Resource(NamedTuple):
    name: str
    type: str


class Slot(NamedTuple):
    """A place in an event: open unless it has a `resource`."""

    resource: str
    role: str
    type: str
    workload: int


class Event(NamedTuple):
    name: str
    duration: int
    time: str
    course: str
    colour: str
    slots: tuple[Slot, ...]


class Instance:
    def __init__(self, elements: Elements, element: Element) -> None:
        self.elements = elements
        self.element = element
        elements.only(element, ("MetaData", "Times", "Resources", "Events", "Constraints"))
        for path, limit in COUNTED.items():
            limit.check(cast(float, element.xpath(f"count({path})")), elements.file)
        self.id = elements.attribute(element, "Id")
        self.name = " ".join((element.findtext("MetaData/Name") or "").split()) or self.id
        self._read_times(elements.child(element, "Times"))
        self._read_resources(elements.child(element, "Resources"))
        self._read_events(elements.child(element, "Events"))

    def _groups(self, parent: Element, *tags: str) -> dict[str, Group]:
        found = self.elements.by_id(self.elements.items(parent, f"{tags[0]}s", *tags))
        return {key: Group(name_of(item), str(item.tag)) for key, item in found.items()}

    def _members(self, parent: Element, tag: str, *lists: str) -> dict[str, Element]:
        for child in parent:
            if child.tag not in (tag, *lists):
                raise self.elements.error(
                    child, _("XHSTT has no such part of <{tag}>.").format(tag=parent.tag)
                )
        return self.elements.by_id(parent.iterfind(tag))

    def _join(self, member: Element, groups: dict[str, Group], tag: str, *singles: str) -> None:
        keys = self.elements.references(member, tag, groups, *singles)
        for single in singles:
            keys += (
                self.elements.reference(item, groups, single) for item in member.iterfind(single)
            )
        for key in set(keys):
            groups[key].members.append(member.get("Id", ""))

    def _read_times(self, parent: Element) -> None:
        self.time_groups = self._groups(parent, "TimeGroup", "Day", "Week")
        times = self._members(parent, "Time", "TimeGroups")
        if not times:
            raise self.elements.error(parent, _("there are no times."))
        self.times = {key: slot for slot, key in enumerate(times)}
        self.time_names = [name_of(time) for time in times.values()]
        for time in times.values():
            self.elements.only(time, ("Name", "Week", "Day", "TimeGroups"))
            self._join(time, self.time_groups, "TimeGroup", "Day", "Week")

    def _read_resources(self, parent: Element) -> None:
        elements = self.elements
        types = elements.by_id(elements.items(parent, "ResourceTypes", "ResourceType"))
        self.types = {key: name_of(item) for key, item in types.items()}
        self.resource_groups = self._groups(parent, "ResourceGroup")
        for group in parent.iterfind("ResourceGroups/*"):
            self._type_of(group)
        self.resources: dict[str, Resource] = {}
        members = self._members(parent, "Resource", "ResourceTypes", "ResourceGroups")
        for key, resource in members.items():
            elements.only(resource, ("Name", "ResourceType", "ResourceGroups"))
            self.resources[key] = Resource(name_of(resource), self._type_of(resource))
            self._join(resource, self.resource_groups, "ResourceGroup")

    def _type_of(self, element: Element) -> str:
        child = self.elements.child(element, "ResourceType")
        return self.elements.reference(child, self.types, "ResourceType")

    def _read_events(self, parent: Element) -> None:
        self.event_groups = self._groups(parent, "EventGroup", "Course")
        self.events: dict[str, Event] = {}
        periods = bookings = 0
        for key, event in self._members(parent, "Event", "EventGroups").items():
            self.elements.only(event, EVENT_PARTS)
            self._join(event, self.event_groups, "EventGroup", "Course")
            self.events[key] = self._event(event)
            periods += self.events[key].duration
            bookings += len(self.events[key].slots)
            limits.TAUGHT_PERIODS.check(periods, self.elements.file)
            limits.BOOKINGS.check(bookings, self.elements.file)

    def _event(self, element: Element) -> Event:
        elements = self.elements
        duration = elements.number(element, "Duration", 1)
        if duration > limits.COURSE_PERIODS.most:
            raise limits.COURSE_PERIODS.error(place(elements.file, element))
        workload = elements.optional(element, "Workload")
        workload = duration if workload is None else workload
        slots: list[Slot] = []
        roles = set()
        for item in elements.items(element, "Resources", "Resource"):
            slot = self._slot(item, workload)
            if slot.role and slot.role in roles:
                raise elements.error(
                    item, _('the event has the role "{role}" twice.').format(role=slot.role)
                )
            slots.append(slot)
            roles.add(slot.role)
        for group in elements.references(element, "ResourceGroup", self.resource_groups):
            members = self.resource_groups[group].members
            limits.BOOKINGS.check(len(slots) + len(members), elements.file)
            slots += (Slot(key, "", self.resources[key].type, workload) for key in members)
        time, course = element.find("Time"), element.find("Course")
        return Event(
            name_of(element),
            duration,
            "" if time is None else self.start(time, duration),
            "" if course is None else course.get("Reference", ""),
            element.get("Color", ""),
            tuple(slots),
        )

    def start(self, time: Element, duration: int) -> str:
        key = self.elements.reference(time, self.times, "Time")
        if self.times[key] + duration > len(self.times):
            raise self.elements.error(
                time,
                ngettext(
                    '{count} time from "{time}" runs past the last time.',
                    '{count} times from "{time}" run past the last time.',
                    duration,
                ).format(count=duration, time=key),
            )
        return key

    def _slot(self, element: Element, workload: int) -> Slot:
        elements = self.elements
        elements.only(element, ("Role", "ResourceType", "Workload"))
        own = elements.optional(element, "Workload")
        workload = workload if own is None else own
        if element.get("Reference") is None:
            return Slot("", elements.text(element, "Role"), self._type_of(element), workload)
        key = elements.reference(element, self.resources, "Resource")
        kind = self.resources[key].type
        if element.find("ResourceType") is not None:
            self.check_type(element, key, self._type_of(element))
        return Slot(key, (element.findtext("Role") or "").strip(), kind, workload)

    def check_type(self, element: Element, resource: str, wanted: str) -> None:
        if (actual := self.resources[resource].type) != wanted:
            cause = _('"{resource}" is of type "{actual}", but the role needs "{wanted}".').format(
                resource=resource, actual=actual, wanted=wanted
            )
            raise self.elements.error(element, cause)
