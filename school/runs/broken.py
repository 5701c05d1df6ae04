"""The rules that a timetable breaks, grouped for reading."""

from collections import defaultdict
from typing import NamedTuple

from django.utils.translation import gettext as _

from school.bridge import Contents
from school.models.runs import Run
from school.runs.progress import is_settled
from solver.catalogue.sentences import Wording
from solver.model.timetable import Report, Violation, tidy


class Case(NamedTuple):
    number: int  # its place in the report, from 1
    text: str
    cost: float
    lessons: int


class BrokenRule(NamedTuple):
    sentence: str
    must: bool
    cost: float
    cases: list[Case]
    unavoidable: bool
    url: str  # of the rule's form, while the school is as it was


def broken_rules(run: Run, report: Report) -> list[BrokenRule]:
    """Musts first, and then wishes by priority and by cost."""
    rules, wording = run.school.rules, Wording(run.school)
    rows = [] if run.is_outdated else Contents(run.year).rules
    groups: dict[tuple[int, int | None], list[tuple[int, Violation]]] = defaultdict(list)
    for number, violation in enumerate(report.violations, 1):
        index = violation.rule
        level = 0 if violation.must or index is None else rules[index].priority
        groups[level, index].append((number, violation))
    result, settled, broken = run.result, {}, []
    if result and report.valid:
        settled = {g.priority: g.cost for g in result.goals if is_settled(g, result.status)}
    for (level, index), found in groups.items():
        sentence = (
            _("What every timetable needs") if index is None else wording.sentence(rules[index])
        )
        cases = [
            Case(number, _beneath(sentence, v), v.cost, len(v.lessons))
            for number, v in sorted(found, key=lambda item: -item[1].cost)
        ]
        url = rows[index].get_absolute_url() if index is not None and index < len(rows) else ""
        cost = tidy(sum(case.cost for case in cases))
        rule = BrokenRule(sentence, found[0][1].must, cost, cases, settled.get(level) == cost, url)
        broken.append((level, rule))
    return [rule for _level, rule in sorted(broken, key=lambda item: (item[0], -item[1].cost))]


def _beneath(heading: str, violation: Violation) -> str:
    """The violation's words, less those that its heading says."""
    return violation.where if violation.where and violation.sentence == heading else violation.text
