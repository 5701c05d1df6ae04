"""An instance's constraints as the school's general rules."""

from collections.abc import Iterator
from enum import Enum
from typing import Any, NamedTuple

from solver import limits, sizing
from solver.catalogue.general_params import PARAM_OF_KIND
from solver.formats.xhstt.elements import name_of
from solver.formats.xhstt.instance import Instance
from solver.formats.xhstt.names import Names
from solver.formats.xml import Element
from solver.hints import did_you_mean
from solver.language import _
from solver.model.costs import Shape
from solver.model.school import LessonRef, Rule, Time

Values = dict[str, Any]

MOST_WEIGHT = 1000
NO_LIMIT = 1_000_000  # XHSTT always needs a maximum, so files give a large one
TRUTH = {"true": True, "false": False, "1": True, "0": False}
# With each, whether it prices a point's deviations one by one, as some of the older names do.
COST_FUNCTIONS = {
    "Linear": (Shape.LINEAR, False),
    "Quadratic": (Shape.QUADRATIC, False),
    "Step": (Shape.STEP, False),
    "Sum": (Shape.LINEAR, False),
    "SquareSum": (Shape.QUADRATIC, False),
    "StepSum": (Shape.STEP, False),
    "SumSquares": (Shape.QUADRATIC, True),
    "SumSquare": (Shape.QUADRATIC, True),
    "SumSteps": (Shape.STEP, True),
    "SumStep": (Shape.STEP, True),
}
WITH_SEVERAL_DEVIATIONS = ("spread_events", "limit_busy_times", "avoid_clashes")
COMMON_PARTS = ("Name", "Required", "Weight", "CostFunction", "AppliesTo")
NUMBERS = {
    "Minimum": "least",
    "Maximum": "most",
    "MinimumAmount": "least",
    "MaximumAmount": "most",
    "MinimumDuration": "shortest",
    "MaximumDuration": "longest",
}


class Target(Enum):
    """What a constraint applies to, as the parts that its <AppliesTo> may have."""

    EVENTS = ("EventGroups", "Events")
    GROUPS = ("EventGroups",)
    RESOURCES = ("ResourceGroups", "Resources")
    PAIRS = ("EventPairs",)


class Form(NamedTuple):
    kind: str  # of the rule
    target: Target
    parts: tuple[str, ...] = ()  # its own, in the specification's order


RANGE = ("Minimum", "Maximum")
FORMS = {
    "AssignResource": Form("assign_resource", Target.EVENTS, ("Role",)),
    "AssignTime": Form("assign_time", Target.EVENTS),
    "SplitEvents": Form(
        "split_events",
        Target.EVENTS,
        ("MinimumDuration", "MaximumDuration", "MinimumAmount", "MaximumAmount"),
    ),
    "DistributeSplitEvents": Form("distribute_split_events", Target.EVENTS, ("Duration", *RANGE)),
    "PreferResources": Form(
        "prefer_resources", Target.EVENTS, ("ResourceGroups", "Resources", "Role")
    ),
    "PreferTimes": Form("prefer_times", Target.EVENTS, ("TimeGroups", "Times", "Duration")),
    "AvoidSplitAssignments": Form("avoid_split_assignments", Target.GROUPS, ("Role",)),
    "SpreadEvents": Form("spread_events", Target.GROUPS, ("TimeGroups",)),
    "LinkEvents": Form("link_events", Target.GROUPS),
    "OrderEvents": Form("order_events", Target.PAIRS),
    "AvoidClashes": Form("avoid_clashes", Target.RESOURCES),
    "AvoidUnavailableTimes": Form(
        "avoid_unavailable_times", Target.RESOURCES, ("TimeGroups", "Times")
    ),
    "LimitIdleTimes": Form("limit_idle_times", Target.RESOURCES, ("TimeGroups", *RANGE)),
    "ClusterBusyTimes": Form("cluster_busy_times", Target.RESOURCES, ("TimeGroups", *RANGE)),
    "LimitBusyTimes": Form("limit_busy_times", Target.RESOURCES, ("TimeGroups", *RANGE)),
    "LimitWorkload": Form("limit_workload", Target.RESOURCES, RANGE),
}


class Constraint(NamedTuple):
    """One constraint as a rule. An OrderEvents gives one for each pair."""

    id: str
    target: Target
    points: list[str]  # ids, as often as they are reached; of a pair, its first event
    settings: Values  # the rule's values, less those that say what it applies to
    rule: Rule


def read_constraints(instance: Instance, names: Names) -> list[Constraint]:
    elements = instance.elements.by_id(instance.element.iterfind("Constraints/*"))
    reader = _Reader(instance, names)
    constraints, size = [], 0
    for key, element in elements.items():
        for made in reader.read(key, element):
            constraints.append(made)
            size += sizing.values_in(made.rule.values)
            limits.RULE_VALUES.check(size, instance.elements.file)
    return constraints


class _Reader:
    def __init__(self, instance: Instance, names: Names) -> None:
        self.instance = instance
        self.elements = instance.elements
        self.names = names
        days = enumerate(names.week.days)
        self.days = tuple(tuple(Time(n, p) for p in range(day.periods)) for n, day in days)

    def read(self, key: str, element: Element) -> Iterator[Constraint]:
        elements, tag = self.elements, str(element.tag)
        form = FORMS.get(tag.removesuffix("Constraint"))
        if form is None:
            hint = did_you_mean(tag, [f"{name}Constraint" for name in FORMS])
            raise elements.error(element, _("XHSTT has no such constraint.") + hint)
        elements.only(element, COMMON_PARTS + form.parts)
        must = elements.choice(element, "Required", TRUTH)
        weight = elements.number(element, "Weight", 0, MOST_WEIGHT)
        shape, separately = elements.choice(element, "CostFunction", COST_FUNCTIONS)
        settings = self._settings(element, form)
        if separately and form.kind in WITH_SEVERAL_DEVIATIONS:
            settings["separately"] = True
        applies = elements.child(element, "AppliesTo")
        elements.only(applies, form.target.value)
        for points, chosen in self._applications(applies, form.target):
            if form.kind == "avoid_split_assignments":
                self._check_role(element, points, settings["role"])
            if points and (form.kind != "avoid_unavailable_times" or settings["times"]):
                rule = Rule(
                    form.kind, chosen | settings, must, weight, 1, shape, note=name_of(element)
                )
                yield Constraint(key, form.target, points, settings, rule)

    def _check_role(self, element: Element, groups: list[str], role: str) -> None:
        for key in (key for group in groups for key in self.instance.event_groups[group].members):
            if all(slot.role != role for slot in self.instance.events[key].slots):
                raise self.elements.error(
                    element,
                    _('the event "{event}" has no role "{role}".').format(event=key, role=role),
                )

    # What a constraint applies to. A rule that names nothing holds for all, also for what the
    # admin adds later.

    def _applications(self, applies: Element, target: Target) -> list[tuple[list[str], Values]]:
        instance, elements = self.instance, self.elements
        if target is Target.PAIRS:
            return [self._pair(pair) for pair in elements.items(applies, "EventPairs", "EventPair")]
        if target is Target.RESOURCES:
            points, values = self._resources(applies)
            return [(points, {} if _each_once(points, instance.resources) else values)]
        groups = elements.references(applies, "EventGroup", instance.event_groups, "Course")
        events = elements.references(applies, "Event", instance.events)
        members = [instance.event_groups[group].members for group in groups]
        limits.BOOKINGS.check(sum(map(len, members)), elements.file)
        reached = [key for keys in members for key in keys] + events
        values = _given(
            lessons=tuple(map(LessonRef, events)),
            tags=tuple(self.names.event_tags[group] for group in groups),
        )
        alone = target is Target.EVENTS or all(len(keys) == 1 for keys in members)
        everything = alone and _each_once(reached, instance.events)
        return [(reached if target is Target.EVENTS else groups, {} if everything else values)]

    def _pair(self, pair: Element) -> tuple[list[str], Values]:
        elements = self.elements
        elements.only(pair, ("FirstEvent", "SecondEvent", "MinSeparation", "MaxSeparation"))
        first, second = (
            elements.reference(elements.child(pair, tag), self.instance.events, "Event")
            for tag in ("FirstEvent", "SecondEvent")
        )
        return [first], {
            "first": (LessonRef(first),),
            "second": (LessonRef(second),),
            "least": elements.optional(pair, "MinSeparation") or 0,
            "most": elements.optional(pair, "MaxSeparation"),
        }

    def _resources(self, parent: Element) -> tuple[list[str], Values]:
        instance, names = self.instance, self.names
        groups = self.elements.references(parent, "ResourceGroup", instance.resource_groups)
        listed = self.elements.references(parent, "Resource", instance.resources)
        held = [instance.resource_groups[group].members for group in groups]
        limits.BOOKINGS.check(sum(map(len, held)), self.elements.file)
        reached = [key for keys in held for key in keys] + listed
        for kind, members in names.of_kind.items():
            if reached and _each_once(reached, members):
                return reached, {"every": kind.value}
        values = {
            param: tuple(names.resources[key] for key in listed if names.kinds[key] is kind)
            for kind, param in PARAM_OF_KIND.items()
        }
        return reached, _given(**values, resource_tags=tuple(map(names.resource_tags.get, groups)))

    # Its own fields.

    def _settings(self, element: Element, form: Form) -> Values:
        elements, parts = self.elements, form.parts
        values: Values = {NUMBERS[p]: elements.number(element, p) for p in parts if p in NUMBERS}
        values |= {n: None for n in ("most", "longest") if values.get(n, 0) >= NO_LIMIT}
        if "Role" in parts:
            values["role"] = elements.text(element, "Role")
        if form.kind == "distribute_split_events" or element.find("Duration") is not None:
            values["length"] = elements.number(element, "Duration", 1)
        if "Resources" in parts:
            reached, chosen = self._resources(element)
            values |= chosen if reached else {"nobody": True}
        if "Times" in parts:
            listed = elements.references(element, "Time", self.instance.times)
            times = {self.names.times[key] for key in listed}.union(*self._time_sets(element))
            values["times"] = tuple(sorted(times))
        elif "TimeGroups" in parts:
            elements.child(element, "TimeGroups")
            sets = self._time_sets(element)
            if sets != self.days:
                values["time_sets"] = sets or ((),)
        if form.kind == "spread_events":
            values |= self._spread_limits(element)
        return values

    def _time_sets(self, element: Element) -> tuple[tuple[Time, ...], ...]:
        groups = self.instance.time_groups
        keys = self.elements.references(element, "TimeGroup", groups, "Day", "Week")
        limits.RULE_VALUES.check(sum(len(groups[key].members) for key in keys), self.elements.file)
        return tuple(tuple(self.names.times[time] for time in groups[key].members) for key in keys)

    def _spread_limits(self, element: Element) -> Values:
        number = self.elements.number
        groups = element.iterfind("TimeGroups/*")
        ranges = [(number(group, "Minimum"), number(group, "Maximum")) for group in groups]
        if not ranges:
            return {}
        values: Values = {"least": min(ranges)[0], "most": max(most for _, most in ranges)}
        if len(set(ranges)) > 1:
            values["own_limits"] = ", ".join(f"{least}-{most}" for least, most in ranges)
        return values


def _each_once(reached: list[str], known: dict[str, Any]) -> bool:
    return len(reached) == len(known) and known.keys() == set(reached)


def _given(**values: Any) -> Values:
    return {name: value for name, value in values.items() if value}
