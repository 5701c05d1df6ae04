"""The page of all rules: python -m solver.catalogue.reference > docs/rules.md"""

import sys
from collections.abc import Iterator
from typing import Any

from solver import language
from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Definition, Param, Topic, Type
from solver.catalogue.params import LESSONS, PUPILS, TEACHERS
from solver.catalogue.sentences import Wording, listed
from solver.catalogue.times import ALLOWED
from solver.model.school import Rule, School, Week

SHARED = {"teachers": TEACHERS, "classes": PUPILS, "lessons": LESSONS}
OPENING = """\
<!-- Made from the definitions: python -m solver.catalogue.reference > docs/rules.md -->

# Rules

A rule is a **must** or a **wish**. A timetable is valid when it breaks no must. A wish costs its
weight for each thing that it counts, and Chalkline looks for the lowest cost. Any gain on wishes of
priority 1 outweighs every cost at priority 2, and so on. A wish's shape can instead square what it
counts, or charge once however much it is.

In a divided class, a rule on pupils holds for each pupil's own timetable. With A/B weeks, a time
stands for that time in both weeks, and a weekly limit holds in each week.

Each rule below has its sentence, what it counts, and its settings. The names in `code` are those of
spreadsheets and `.json` files. Many rules share one of these ways to choose whom or what they are
about. A setting that is left empty does not narrow the choice.
"""


def page() -> str:
    lines = [OPENING, "| Choice of | Settings |", "| --- | --- |"]
    lines += [f"| {name} | {'; '.join(map(_name, params))} |" for name, params in SHARED.items()]
    topics = {topic: [d for d in DEFINITIONS.values() if d.topic is topic] for topic in Topic}
    links = (f"[{topic}](#{topic.lower().replace(' ', '-')})" for topic in topics)
    lines += ["", " · ".join(links)]
    for topic, definitions in topics.items():
        lines += ["", f"## {topic}"]
        for definition in sorted(definitions, key=lambda definition: definition.title):
            lines += _section(definition)
    return "\n".join(lines) + "\n"


def _section(definition: Definition) -> Iterator[str]:
    yield from ("", f"### {definition.title}", "", f"> {_example(definition)}.", "")
    remarks = [definition.help]
    remarks += ["It holds unless you switch it off."] * definition.basic
    remarks += ["It cannot be a wish."] * definition.must_only
    remarks += ["It cannot be a must."] * definition.wish_only
    yield " ".join(remarks)
    yield from ("", f"- Kind: `{definition.kind}`")
    own = {param.name: param for param in definition.params}
    for name, params in SHARED.items():
        if all(param.name in own and own[param.name].label == param.label for param in params):
            yield f"- The choice of {name}"
            own = {key: p for key, p in own.items() if all(key != other.name for other in params)}
    for param in own.values():
        yield f"- {_name(param)}: {_holds(param)}. {param.help}".rstrip()


def _name(param: Param) -> str:
    return f"{param.label} (`{param.name}`)"


def _holds(param: Param) -> str:
    words = {Type.NUMBER: "a number", Type.FLAG: "yes or no", Type.PUPILS: "classes and groups"}
    choices = [f"`{key}`" for key, _ in param.choices]
    holds = listed(choices, len(choices), "or") or words.get(param.type, param.type.value)
    if param.default not in (None, ""):
        return f"{holds}; at first {param.default}"
    return holds + (", required" if param.required else "")


class _Examples(Wording):
    """Sentences with the first values, and a placeholder for each list that has to be given."""

    def _words(self, param: Param, value: Any) -> str:
        if value == () and (param.required or param is ALLOWED):
            return param.phrase.format(f"*{param.type}*")
        return super()._words(param, value)


def _example(definition: Definition) -> str:
    return _Examples(School("", Week(()))).sentence(Rule(definition.kind))


if __name__ == "__main__":
    language.use(language.ENGLISH)
    sys.stdout.buffer.write(page().encode())
