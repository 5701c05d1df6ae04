"""What the goals are called."""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache

from solver.building import Builder
from solver.catalogue import DEFINITIONS
from solver.closeness import GOAL_NAMES
from solver.language import LANGUAGES, _, gettext_noop, speaking
from solver.model.timetable import Goal

ALL_WISHES, SOME_WISHES = gettext_noop("Wishes"), gettext_noop("Wishes of priority {priority}")


def goal_names(build: Builder) -> list[str]:
    """A name for each level of wishes: its rule's title where it has only one kind of rule."""
    kinds = defaultdict(set)
    for term in build.problem.terms:
        if term.origin is not None:
            kinds[term.level].add(build.rules[term.origin].kind)
    levels = build.problem.levels
    mixed = SOME_WISHES if len(levels) > 1 else ALL_WISHES
    return [
        _name(DEFINITIONS[kinds[level].pop()].title if len(kinds[level]) == 1 else mixed, level)
        for level in levels
    ]


def retranslated(goal: Goal) -> Goal:
    """A goal that was stored in any language, named in the one in use."""
    original = _originals(goal.priority).get(goal.name)
    return replace(goal, name=_name(original, goal.priority)) if original else goal


def _name(original: str, priority: int) -> str:
    return _(original).format(priority=priority)


@lru_cache(128)
def _originals(priority: int) -> dict[str, str]:
    titles = (definition.title for definition in DEFINITIONS.values())
    texts = [ALL_WISHES, SOME_WISHES, *GOAL_NAMES.values(), *titles]
    originals: dict[str, str] = {}
    for code in LANGUAGES:
        with speaking(code):
            originals |= {_name(text, priority): text for text in texts}
    return originals
