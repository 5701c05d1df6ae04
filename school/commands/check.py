"""`chalkline check`: one line for each timetable."""

import json
from argparse import Namespace
from collections import defaultdict
from time import monotonic
from typing import Any

from school.commands.console import (
    goals_as_data,
    goals_in_words,
    read_input,
    tell,
    timetables_in,
    unsupported,
)
from solver.building import Builder
from solver.checking import report_on
from solver.language import _, ngettext
from solver.model.timetable import Report, Status, tidy

MOST_REASONS = 50


def run(args: Namespace) -> int:
    source, upload = read_input(args)
    timetables = timetables_in(args.timetable, source, upload)
    build = Builder(source.school, timetables)
    all_valid = True
    for number, timetable in enumerate(timetables, 1):
        started = monotonic()
        report = report_on(build, timetable)
        valid = report.valid and not source.unsupported
        all_valid &= valid
        hard = tidy(report.hard + len(source.unsupported))
        broken = [f"{violation.text}." for violation in report.violations if violation.must]
        if len(broken) > MOST_REASONS:
            more = len(broken) - MOST_REASONS
            broken[MOST_REASONS:] = [
                ngettext("And {count} more reason.", "And {count} more reasons.", more).format(
                    count=more
                )
            ]
        rules = _costs_by_rule(build, report) if args.by_rule else []
        if args.json:
            line = {
                "status": Status.FEASIBLE if valid else Status.INFEASIBLE,
                "hard": hard,
                "soft": report.soft,
                "bound": None,
                "first_seconds": None,
                "seconds": round(monotonic() - started, 3),
                "reasons": [*unsupported(source), *broken],
                "goals": goals_as_data(report.goals),
                "name": timetable.name,
            }
            print(json.dumps(line | ({"rules": rules} if args.by_rule else {})), flush=True)
            continue
        name = " ".join(timetable.name.split()) or _("Timetable {number}").format(number=number)
        goals = f" ({goals_in_words(report.goals)})" if report.goals else ""
        if valid:
            verdict = _("{name}: valid, hard {hard}, soft {soft}")
        else:
            verdict = _("{name}: not valid, hard {hard}, soft {soft}")
        print(verdict.format(name=name, hard=hard, soft=report.soft) + goals)
        for rule in rules:
            note = f" [{rule['note']}]" if rule["note"] else ""
            kind = _("must") if rule["must"] else _("wish")
            print(f"{rule['cost']:>10}  {kind}  {rule['text']}{note}")
        tell(*(f"  {reason}" for reason in broken))
    return 0 if all_valid else 1


def _costs_by_rule(build: Builder, report: Report) -> list[dict[str, Any]]:
    """The rules that cost something: musts first, and the dearest first."""
    costs: dict[tuple[int | None, bool], float] = defaultdict(float)
    for violation in report.violations:
        costs[violation.rule, violation.must] += violation.cost
    rules = build.school.rules
    return [
        {
            "rule": None if index is None else index + 1,
            "text": _("Built-in rules") if index is None else build.wording.sentence(rules[index]),
            "note": "" if index is None else rules[index].note,
            "must": must,
            "cost": tidy(cost),
        }
        for (index, must), cost in sorted(costs.items(), key=lambda x: (not x[0][1], -x[1]))
    ]
