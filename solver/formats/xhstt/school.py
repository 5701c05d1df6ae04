"""An instance as a school. Each event is a course, whose key is the event's id."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from solver.catalogue.sentences import listed
from solver.formats.xhstt.constraints import read_constraints
from solver.formats.xhstt.instance import Event, Group, Instance
from solver.formats.xhstt.names import Names
from solver.language import _, ngettext
from solver.model.school import (
    Course,
    Equipment,
    Kind,
    LessonRef,
    Role,
    Room,
    Rule,
    School,
    SchoolClass,
    Subject,
    Teacher,
)

UNAVAILABLE = {
    "teachers": "teacher_unavailable",
    "pupils": "pupils_unavailable",
    "rooms": "room_unavailable",
}


class Imported:
    """An instance together with the school that it stands for."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.names = names = Names(instance)
        self.constraints = read_constraints(instance, names)
        self._note_what_rules_need()
        self._like_courses = _like_courses(instance)
        self.subjects: dict[str, Subject] = {}
        self.courses = {key: self._course(key, event) for key, event in instance.events.items()}
        tags = _tags_by_member(names.resource_groups, names.resource_tags)
        named = {kind: names.of_kind[kind].items() for kind in Kind}
        self.school = School(
            instance.name,
            names.week,
            tuple(self.subjects.values()),
            tuple(Teacher(name, tags=tags[key]) for key, name in named[Kind.TEACHER]),
            tuple(SchoolClass(name, tags=tags[key]) for key, name in named[Kind.PUPILS]),
            rooms=tuple(Room(name, tags=tags[key]) for key, name in named[Kind.ROOM]),
            equipment=tuple(Equipment(name, tags[key]) for key, name in named[Kind.EQUIPMENT]),
            courses=tuple(self.courses.values()),
            rules=(*(_as_usual(item.rule) for item in self.constraints), *self._type_rules()),
            built_in_rules=False,
        )

    def notes(self) -> Iterator[str]:
        names, types = self.names, self.instance.types
        if names.days_guessed:
            days = len(names.week.days)
            yield (
                ngettext(
                    "The file does not put its times into days, one after another, so they are "
                    "shown as {count} day. No cost depends on this.",
                    "The file does not put its times into days, one after another, so they are "
                    "shown as {count} days. No cost depends on this.",
                    days,
                ).format(count=days)
            )
        if others := [types[key] for key in types if names.type_kinds[key] is Kind.EQUIPMENT]:
            yield _("Resources of type {types} are listed as equipment.").format(
                types=listed(others)
            )

    def _note_what_rules_need(self) -> None:
        groups = self.instance.event_groups
        self._with_workload: set[str] = set()
        self._kept_roles: set[tuple[str, str]] = set()
        self._cuts: dict[str, list[Mapping[str, int]]] = defaultdict(list)
        used = set()
        for _id, _target, points, settings, rule in self.constraints:
            used.update(rule.values.get("tags", ()))
            if rule.kind == "limit_workload":
                self._with_workload.update(points)
            elif rule.kind == "avoid_split_assignments":
                events = (key for group in points for key in groups[group].members)
                self._kept_roles.update((key, settings["role"]) for key in events)
            elif rule.kind == "split_events" and rule.must:
                for key in points:
                    self._cuts[key].append(settings)
        # An XHSTT course is already the subject, so it is a tag only where a rule needs it.
        tags = self.names.event_tags
        kept = {key: g for key, g in groups.items() if g.tag != "Course" or tags[key] in used}
        self._event_tags = _tags_by_member(kept, tags)

    def _course(self, key: str, event: Event) -> Course:
        names = self.names
        fixed: dict[Kind, dict[str, None]] = defaultdict(dict)
        roles: list[Role] = []
        for slot in event.slots:
            kind = names.type_kinds[slot.type]
            name = names.resources[slot.resource] if slot.resource else ""
            counted = not name or slot.resource in self._with_workload
            workload = slot.workload if counted and slot.workload != event.duration else None
            plain = name and workload is None and (key, slot.role) not in self._kept_roles
            if plain and kind is not Kind.EQUIPMENT and name not in fixed[kind]:
                fixed[kind][name] = None
            else:
                role = slot.role or _free_role(self.instance.types[slot.type], event, roles)
                roles.append(Role(role, kind, name, workload))
        return Course(
            key,
            self._subject(key, event),
            tuple(fixed[Kind.PUPILS]),
            self._first_cut(key, event),
            teachers=tuple(fixed[Kind.TEACHER]),
            rooms=tuple(fixed[Kind.ROOM]),
            tags=self._event_tags[key],
            name=event.name,
            roles=tuple(roles),
            free_cut=event.duration > 1,
            start=names.times[event.time] if event.time else None,
        )

    def _subject(self, key: str, event: Event) -> str:
        group = event.course or self._like_courses.get(key)
        name = self.instance.event_groups[group].name if group else event.name
        colour = event.colour.lower() if re.fullmatch("#[0-9a-fA-F]{6}", event.colour) else ""
        return self.subjects.setdefault(name.casefold(), Subject(name, colour=colour)).name

    def _first_cut(self, key: str, event: Event) -> tuple[int, ...]:
        """Lengths to show until the solver cuts: as many lessons as the musts allow."""
        count = 1 if event.time else event.duration
        for cut in self._cuts[key]:
            most = count if cut["most"] is None else cut["most"]
            count = max(1, min(count, most, event.duration // max(1, cut["shortest"])))
        return tuple((event.duration + n) // count for n in reversed(range(count)))

    def _type_rules(self) -> Iterator[Rule]:
        """An open role takes only its own type, which may be a part of a kind."""
        courses = defaultdict(list)
        for key, event in self.instance.events.items():
            for slot in event.slots:
                if not slot.resource and slot.type in self.names.type_groups:
                    courses[slot.role, slot.type].append(LessonRef(key))
        for (role, kind), lessons in courses.items():
            tag = self.names.resource_tags[self.names.type_groups[kind]]
            values = {"lessons": tuple(lessons), "role": role, "resource_tags": (tag,)}
            note = f"Type {self.instance.types[kind]}"  # in English
            yield Rule("prefer_resources", values, note=note)


def _as_usual(rule: Rule) -> Rule:
    """Named people's and rooms' unavailable times become the rules that any school has for them."""
    for param, kind in UNAVAILABLE.items():
        if rule.kind == "avoid_unavailable_times" and rule.values.keys() == {param, "times"}:
            named = rule.values[param]
            return replace(rule, kind=kind) if len(set(named)) == len(named) else rule
    return rule


def _like_courses(instance: Instance) -> dict[str, str]:
    """For each event, its largest group whose events all book the same resources."""
    booked = {
        key: frozenset(slot.resource for slot in event.slots if slot.resource)
        for key, event in instance.events.items()
    }
    return {
        member: key
        for key, group in sorted(instance.event_groups.items(), key=lambda x: len(x[1].members))
        if len(group.members) > 1 and len({booked[member] for member in group.members}) == 1
        for member in group.members
        if booked[member]
    }


def _free_role(wanted: str, event: Event, roles: list[Role]) -> str:
    """A label for a fixed slot that has none."""
    taken = {slot.role for slot in event.slots} | {role.role for role in roles}
    labels = (f"{wanted} {n}" if n > 1 else wanted for n in range(1, len(taken) + 2))
    return next(label for label in labels if label not in taken)


def _tags_by_member(
    groups: Mapping[str, Group], tags: Mapping[str, str]
) -> dict[str, tuple[str, ...]]:
    by_member: dict[str, tuple[str, ...]] = defaultdict(tuple)
    for key, group in groups.items():
        for member in group.members:
            by_member[member] += (tags[key],)
    return by_member
