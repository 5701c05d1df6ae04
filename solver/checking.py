"""The last word on a timetable: plain Python, apart from every search."""

from collections.abc import Iterator, Sequence

from solver.building import Builder
from solver.catalogue.sentences import listed
from solver.goals import goal_names
from solver.language import _
from solver.model.costs import HARD
from solver.model.problem import NONE, Piece, Problem, Term
from solver.model.school import School
from solver.model.timetable import Goal, Report, Timetable, Violation, tidy
from solver.rules.base import View
from solver.translation import Reading
from solver.validation import validate

Cost = tuple[float, ...]  # of the musts, then of each of the problem's levels


def broken_terms(view: View) -> Iterator[tuple[Term, float]]:
    for term in view.problem.terms:
        if deviation := term.primitive.deviation(view):
            yield term, term.weight * term.shape.of(deviation)


def cost_of(problem: Problem, pieces: Sequence[Piece]) -> Cost:
    costs = dict.fromkeys((HARD, *problem.levels), 0.0)
    for term, cost in broken_terms(View(problem, pieces)):
        costs[term.level] += cost
    return tuple(map(tidy, costs.values()))


def check(school: School, timetable: Timetable) -> Report:
    """Every rule that the timetable breaks, and what it costs."""
    validate(school)
    return report_on(Builder(school, [timetable]), timetable)


def report_on(build: Builder, timetable: Timetable) -> Report:
    reading = Reading(build).read(timetable)
    view = View(build.problem, reading.pieces)
    violations = list(reading.faults)
    costs = dict.fromkeys(build.problem.levels, 0.0) | {HARD: len(violations)}
    for term, cost in broken_terms(view):
        costs[term.level] += cost
        culprits = term.primitive.culprits(view)
        own = term.origin is not None and term.origin < len(build.school.rules)
        sentence, where = rule_words(build, term), _where(build, term, view, culprits)
        violations.append(
            Violation(
                term.origin if own else None,
                term.level == HARD,
                tidy(cost),
                with_remark(sentence, where),
                tuple(reading.lesson_of[i] for i in culprits if i in reading.lesson_of),
                sentence,
                where,
            )
        )
    goals = zip(build.problem.levels, goal_names(build), strict=True)
    return Report(
        tidy(costs[HARD]),
        tuple(Goal(level, name, tidy(costs[level])) for level, name in goals),
        tuple(sorted(violations, key=lambda violation: not violation.must)),
    )


def rule_words(build: Builder, term: Term) -> str:
    if term.origin is None:
        return _("A weekly lesson is the same in week A and week B")
    return build.wording.sentence(build.rules[term.origin])


def _where(build: Builder, term: Term, view: View, culprits: list[int]) -> str:
    problem = build.problem
    pieces = [view.pieces[index] for index in culprits]
    resources = [track.resource for track in term.primitive.tracks() if track.resource is not None]
    names = [problem.resources[resource].name for resource in resources]
    names = names or [problem.events[piece.event].name for piece in pieces]
    days = sorted({problem.day_of[piece.start] for piece in pieces if piece.start != NONE})
    when = listed([build.wording.day(day) for day in days]) if len(days) < 4 else ""
    return not_so_for(listed(list(dict.fromkeys(names)), 4), when)


def not_so_for(who: str, days: str = "") -> str:
    text = _("not so for {who} on {days}") if days else _("not so for {who}")
    return text.format(who=who or _("this timetable"), days=days)


def with_remark(sentence: str, remark: str) -> str:
    """A rule's sentence, and then how a timetable fares with it."""
    return _("{rule}: {remark}").format(rule=sentence, remark=remark)
