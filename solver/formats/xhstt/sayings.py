"""A problem's terms as XHSTT constraints, with a note on each rule that does not come out exact.

It works from the primitives, so a new named rule needs nothing here.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from math import ceil, lcm
from typing import Any, NamedTuple

from solver.building import Builder
from solver.catalogue.sentences import listed
from solver.checking import goal_names, rule_words
from solver.formats.xhstt import say_events, say_resources
from solver.formats.xhstt.constraints import MOST_WEIGHT
from solver.formats.xhstt.say_pairs import say_pairs
from solver.formats.xhstt.scene import ROUGH, Caveat, Part, Saying, Scene, UnsayableError
from solver.language import _, gettext_noop
from solver.model.costs import HARD, Shape
from solver.model.problem import Term
from solver.rules.cut import Cut
from solver.rules.day_shape import After, Gaps, LateStarts, Rest, Runs, Span, Wait
from solver.rules.relation import Link, Order, Pairs
from solver.rules.resource_cost import ResourceCost
from solver.rules.sameness import Sameness
from solver.rules.time_cost import TimeCost, Unplaced
from solver.rules.window_count import Capacity, WindowCount, WindowsInUse
from solver.rules.workload import Workload

SAYERS: dict[type, Callable[[Scene, Any], Saying]] = {
    Unplaced: say_events.say_unplaced,
    TimeCost: say_events.say_time_cost,
    ResourceCost: say_events.say_resource_cost,
    Sameness: say_events.say_sameness,
    Cut: say_events.say_cut,
    Link: say_events.say_link,
    Order: say_events.say_order,
    Pairs: say_pairs,
    Workload: say_resources.say_workload,
    Capacity: say_resources.say_capacity,
    WindowCount: say_resources.say_window_count,
    WindowsInUse: say_resources.say_windows_in_use,
    Gaps: say_resources.say_gaps,
    After: say_resources.say_after,
    Wait: say_resources.say_wait,
    LateStarts: say_resources.say_late_starts,
    Runs: say_resources.say_runs,
    Span: say_resources.say_span,
    Rest: say_resources.say_rest,
}
FINEST_WEIGHT = 10**6  # the largest denominator that is taken for exact


class Heading(NamedTuple):
    """All of a constraint but its weight and its points."""

    name: str
    origin: int | None
    form: str
    fields: tuple[tuple[str, Any], ...]
    must: bool
    shape: Shape


class Sayings:
    def __init__(self, build: Builder, scene: Scene) -> None:
        self.build = build
        self.scene = scene
        self._weights: dict[Heading, dict[Any, Fraction]] = defaultdict(
            lambda: defaultdict(Fraction)
        )
        # By rule: the clauses, each with whether it is a reason to leave the rule out.
        self._caveats: dict[int | None, dict[str, bool]] = defaultdict(dict)
        self._terms: dict[int | None, Term] = {}
        self._sentences: dict[int | None, str] = {}
        self._scale = Fraction(1)

    def add_fact(self, name: str, part: Part) -> None:
        """A must that comes from no rule."""
        heading = Heading(name, None, part.form, part.fields, True, Shape.LINEAR)
        self._weights[heading][part.point] = Fraction(1)

    def add_term(self, term: Term) -> None:
        origin, must = term.origin, term.level == HARD
        if origin not in self._sentences:
            self._terms[origin] = term
            self._sentences[origin] = rule_words(self.build, term)
        try:
            said = list(SAYERS.get(type(term.primitive), _unsayable)(self.scene, term.primitive))
        except UnsayableError as reason:
            self._caveats[origin][str(reason)] = True
            return
        said = [item for item in said if not (must and item.costs_only)]
        parts = [item for item in said if isinstance(item, Part)]
        if term.shape is not Shape.LINEAR and [part.times for part in parts] not in ([], [1]):
            said.append(ROUGH)
        for caveat in said:
            if isinstance(caveat, Caveat):
                self._caveats[origin][caveat.text] = False
        name = (origin is not None and self.build.rules[origin].note) or self._sentences[origin]
        weight = Fraction(term.weight).limit_denominator(FINEST_WEIGHT)
        for part in parts:
            if dict(part.fields).get("TimeGroups") != () or dict(part.fields).get("Minimum"):
                shape = Shape.STEP if part.step else term.shape
                heading = Heading(name, origin, part.form, part.fields, must, shape)
                self._weights[heading][part.point] += weight * part.times

    def constraints(self) -> Iterator[tuple[Heading, int, list[Any]]]:
        """Each with its weight and points. Weights must be whole numbers up to 1000."""
        wishes = {w for h, points in self._weights.items() if not h.must for w in points.values()}
        if wishes:
            whole = Fraction(lcm(*(weight.denominator for weight in wishes)))
            largest = max(*wishes, Fraction(1, FINEST_WEIGHT))
            self._scale = whole if whole * largest <= MOST_WEIGHT else MOST_WEIGHT / largest
        for heading, points in self._weights.items():
            by_weight = defaultdict(list)
            for point, weight in points.items():
                scaled = min(ceil(weight), MOST_WEIGHT) if heading.must else weight * self._scale
                by_weight[max(1, round(scaled))].append(point)
                if scaled.denominator > 1:
                    self._caveats[heading.origin][gettext_noop("its weight is rounded")] = False
            yield from ((heading, weight, held) for weight, held in by_weight.items())

    def notes(self) -> Iterator[str]:
        """Call after `constraints`."""
        for origin, caveats in self._caveats.items():
            clauses = (
                _("it is left out, wholly or in part, because {reason}").format(reason=_(text))
                if left_out
                else _(text)
                for text, left_out in caveats.items()
            )
            yield _("XHSTT cannot say “{rule}” exactly: {reasons}.").format(
                rule=rule_words(self.build, self._terms[origin]), reasons="; ".join(clauses)
            )
        if len(goals := goal_names(self.build)) > 1:
            yield (
                _(
                    "XHSTT has no priorities, so these are added up by their weights: {goals}."
                ).format(goals=listed(goals, len(goals)))
            )
        if self._scale != 1:
            yield _("To suit XHSTT, all wishes' weights are multiplied by {factor}.").format(
                factor=f"{float(self._scale):g}"
            )


def _unsayable(*_arguments: Any) -> Saying:
    raise UnsayableError(gettext_noop("XHSTT has nothing like it"))
