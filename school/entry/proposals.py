"""What a teacher may propose, what accepting it would change, and accepting it."""

from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from school.bridge import Contents, week_of
from school.entry.availability import (
    MARKS,
    OWNERS,
    RATHER_NOT_WEIGHT,
    own_rules,
    set_times,
    times_of,
)
from school.entry.changes import Change
from school.entry.days import day_names, follow, moved_days, times_in_words
from school.models import Proposal, Rule, SchoolYear
from solver.catalogue import DEFINITIONS

TEACHERS = OWNERS["teachers"]
# Each is a kind of rule with a value "most", which a teacher can ask for as a wish of their own.
WISHES = {
    "teacher_max_days": gettext_lazy("Most days a week"),
    "teacher_max_daily": gettext_lazy("Most periods a day"),
    "teacher_max_in_a_row": gettext_lazy("Most periods in a row"),
    "teacher_max_gaps_weekly": gettext_lazy("Most gaps a week"),
}

Preferences = dict[str, Any]  # sorted times for each of MARKS, and a number or None for each wish


class Line(NamedTuple):
    """One thing that a proposal would change."""

    label: str
    now: str
    proposed: str


def waiting_in(year: SchoolYear) -> QuerySet[Proposal]:
    return Proposal.objects.filter(teacher__year=year, state=Proposal.WAITING)


def _own_wish(contents: Contents, name: str, kind: str) -> Rule | None:
    """Musts, and rules that say more, are the school's own business."""
    for rule in contents.rules:
        if rule.kind == kind and rule.active and not rule.must:
            given = {key for key, value in rule.values.items() if value}
            if list(rule.values.get("teachers") or ()) == [name] and given <= {"teachers", "most"}:
                return rule
    return None


def preferences_of(contents: Contents, name: str) -> Preferences:
    preferences: Preferences = {
        mark: sorted(times_of(own_rules(contents, TEACHERS, name, must)))
        for mark, must in MARKS.items()
    }
    for kind in WISHES:
        rule = _own_wish(contents, name, kind)
        preferences[kind] = rule and DEFINITIONS[kind].read(rule.values).most
    return preferences


def in_present_week(proposal: Proposal, sent: Preferences, year: SchoolYear) -> Preferences:
    week = week_of(year)
    moved = moved_days(proposal.days, day_names(week))
    return sent | {mark: sorted(map(tuple, follow(sent[mark], moved, week))) for mark in MARKS}


def accepted(proposal: Proposal, now: Preferences, year: SchoolYear) -> Preferences:
    """Only what the teacher changed is taken, so what the school has changed since then stays."""
    before = in_present_week(proposal, proposal.before, year)
    wanted = in_present_week(proposal, proposal.wanted, year)
    result = {kind: now[kind] if wanted[kind] == before[kind] else wanted[kind] for kind in WISHES}
    touched = {time for mark in MARKS for time in set(before[mark]) ^ set(wanted[mark])}
    for mark in MARKS:
        result[mark] = sorted((set(now[mark]) - touched) | (set(wanted[mark]) & touched))
    return result


def lines_between(old: Preferences, new: Preferences, year: SchoolYear) -> list[Line]:
    states = {"never": _("Not available"), "rather_not": _("Rather not"), "": _("Available")}
    # A must outranks a wish for the same time, so it comes last.
    was, now = ({time: m for m in reversed(MARKS) for time in p[m]} for p in (old, new))
    moves: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for time in sorted(was.keys() | now.keys()):
        if was.get(time) != now.get(time):
            moves.setdefault((was.get(time, ""), now.get(time, "")), []).append(time)
    lines = [
        Line(times_in_words(times, week_of(year)), states[before], states[after])
        for (before, after), times in moves.items()
    ]
    for kind, label in WISHES.items():
        if old[kind] != new[kind]:
            words = (_("No wish") if p[kind] is None else str(p[kind]) for p in (old, new))
            lines.append(Line(str(label), *words))
    return lines


def store(change: Change, name: str, old: Preferences, new: Preferences) -> None:
    for mark, must in MARKS.items():
        set_times(change, TEACHERS, name, must, set(new[mark]))
    for kind in WISHES:
        if new[kind] == old[kind]:
            continue
        rule = _own_wish(change.contents, name, kind)
        if not rule:
            values = {"teachers": [name], "most": new[kind]}
            wish = Rule(kind=kind, values=values, must=False, weight=RATHER_NOT_WEIGHT)
            change.contents.rules.append(wish)
        elif new[kind] is None:
            change.remove("rules", [rule])
        else:
            rule.values["most"] = new[kind]
