"""An explanation as plain sentences."""

from collections.abc import Collection

from solver.catalogue.sentences import Wording, listed
from solver.language import _, ngettext
from solver.model.explanation import Explanation, Item
from solver.model.school import Rule, School

MOST_SUMS = 20
MOST_RULES_A_SUM = 8


def rule_as_met(wording: Wording, rule: Rule, about: Collection[Item]) -> str:
    """The rule's sentence, with the figures that it takes from these teachers and classes."""
    school, own = wording.school, []
    if rule.kind == "teacher_loads":
        own = [
            (
                _("{name}: {least} or more")
                if teacher.max_lessons is None
                else _("{name}: {least} to {most}")
            ).format(name=teacher.name, least=teacher.min_lessons, most=teacher.max_lessons)
            for teacher in school.teachers
            if Item("teachers", teacher.name) in about
        ]
    elif rule.kind == "max_afternoons" and not any(map(rule.values.get, ("pupils", "class_tags"))):
        own = [
            _("{name} has its own limit of {most}").format(
                name=pupils.name, most=pupils.max_afternoons
            )
            for pupils in school.classes
            if pupils.max_afternoons is not None and Item("classes", pupils.name) in about
        ]
    return wording.sentence(rule) + (f" ({listed(own)})" if own else "")


def sentences(school: School, explanation: Explanation) -> tuple[str, ...]:
    wording, lines = Wording(school), []
    for reason in explanation.sums[:MOST_SUMS]:
        lines.append(reason.text)
        met = (rule_as_met(wording, school.rules[n], reason.about) for n in reason.rules)
        if rules := [_("“{rule}”").format(rule=rule) for rule in met]:
            text = ngettext("This follows from {rules}.", "This follows from {rules}.", len(rules))
            lines.append(text.format(rules=listed(rules, MOST_RULES_A_SUM)))
    if more := len(explanation.sums[MOST_SUMS:]):
        text = ngettext(
            "{count} more sum does not work out.", "{count} more sums do not work out.", more
        )
        lines.append(text.format(count=more))
    lines += [reason.text for reason in (explanation.finding, *explanation.rules) if reason]
    offer = _("This gives a timetable: {change}")
    lines += [offer.format(change=change.text) for change in explanation.changes]
    return tuple(lines)
