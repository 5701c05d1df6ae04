"""A best attempt that breaks musts: what the search struggled with, and the attempt made usable."""

from collections import Counter

from solver.building import Builder
from solver.catalogue.sentences import listed
from solver.checking import broken_terms, rule_words
from solver.language import _, gettext_noop, ngettext
from solver.model.costs import HARD
from solver.model.explanation import Reason
from solver.model.problem import NONE, Piece
from solver.model.school import Kind
from solver.rules.base import Primitive, View
from solver.rules.day_shape import After
from solver.rules.time_cost import TimeCost
from solver.rules.window_count import Capacity
from solver.search.diagnosis.relaxing import upper_limit
from solver.search.naming import items_of

MOST_NAMED = 5
KINDS = {
    Kind.TEACHER: gettext_noop("Teachers that the search struggled with: {names}."),
    Kind.PUPILS: gettext_noop("Classes that the search struggled with: {names}."),
    Kind.ROOM: gettext_noop("Rooms that the search struggled with: {names}."),
}


class _Attempt(View):
    def __init__(self, build: Builder, pieces: list[Piece]) -> None:
        self.current = list(pieces)
        super().__init__(build.problem, self.current)

    def move(self, index: int, start: int) -> None:
        self.current[index] = self.current[index]._replace(start=start)
        self._loads.clear()

    def gain(self, limit: Primitive, index: int) -> int:
        """By how much taking this culprit out would lower the deviation, at least."""
        if isinstance(limit, Capacity):  # whose culprits are all in a clash
            return 1
        before, start = limit.deviation(self), self.current[index].start
        self.move(index, NONE)
        after = limit.deviation(self)
        self.move(index, start)
        return before - after


def without_clashes(build: Builder, pieces: list[Piece]) -> list[Piece]:
    """Take out lessons that clash or go over a limit, those in the most faults first.

    A must that fewer lessons cannot mend, such as no gaps, may stay broken.
    """
    attempt = _Attempt(build, pieces)
    faults = (term.primitive for term, _ in broken_terms(attempt) if term.level == HARD)
    limits = [must if isinstance(must, After) else upper_limit(must) for must in faults]
    blame = Counter(index for limit in limits if limit for index in limit.culprits(attempt))

    def order(index: int) -> tuple[bool, int, int]:
        piece = pieces[index]
        return piece.event >= len(build.lessons), -blame[index], piece.length  # lunches last

    for limit in filter(None, limits):
        if isinstance(limit, TimeCost):  # each pays by itself, and there may be thousands
            for barred in limit.culprits(attempt):
                attempt.move(barred, NONE)
        while limit.deviation(attempt):
            placed = [n for n in limit.culprits(attempt) if attempt.current[n].start != NONE]
            helpful = (n for n in sorted(placed, key=order) if attempt.gain(limit, n) > 0)
            if (index := next(helpful, None)) is None:
                break
            attempt.move(index, NONE)
    return attempt.current


def struggles(build: Builder, pieces: list[Piece]) -> tuple[Reason, ...]:
    """The teachers, classes, rooms and rules of the musts that the attempt still breaks."""
    view, problem = View(build.problem, pieces), build.problem
    involved: dict[Kind, Counter[int]] = {kind: Counter() for kind in Kind}
    rules: Counter[tuple[int | None, str]] = Counter()
    for term, _cost in broken_terms(view):
        if term.level == HARD:
            rules[term.origin, rule_words(build, term)] += 1
            named = {
                resource for resource, _events in term.primitive.tracks() if resource is not None
            }
            culprits = term.primitive.culprits(view)
            # A fault in somebody's whole day or week says little about the others in it.
            if not named or len(culprits) <= 3:
                named.update(r for index in culprits for r in view.booked(pieces[index]))
            for resource in sorted(named):
                involved[problem.resources[resource].kind][resource] += 1
    reasons = []
    for kind, sentence in KINDS.items():
        items = dict.fromkeys(items_of(build, r)[0] for r, _count in involved[kind].most_common())
        if items:
            names = listed([item.name for item in items], MOST_NAMED)
            text = _(sentence).format(names=names)
            reasons.append(Reason(text, tuple(items)[: MOST_NAMED - (len(items) > MOST_NAMED)]))
    for (origin, words), cases in rules.most_common(MOST_NAMED):
        own = () if origin is None or origin >= len(build.school.rules) else (origin,)
        text = ngettext(
            "The search could not keep “{rule}”.",
            "The search could not keep “{rule}” in {count} cases.",
            cases,
        )
        reasons.append(Reason(text.format(rule=words, count=cases), rules=own))
    return tuple(reasons)


def unplaced(build: Builder, pieces: list[Piece]) -> list[str]:
    """A sentence on the lessons that have no time, if there are any."""
    lessons = [p.event for p in pieces if p.start == NONE and p.event < len(build.lessons)]
    names = list(dict.fromkeys(build.problem.events[event].name for event in lessons))
    text = ngettext(
        "The best attempt leaves out {count} lesson: {names}.",
        "The best attempt leaves out {count} lessons: {names}.",
        len(lessons),
    )
    return [text.format(count=len(lessons), names=listed(names))] if lessons else []
