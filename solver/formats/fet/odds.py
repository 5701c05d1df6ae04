"""FET lets even a locked activity break a wish only by chance: at 99%, once in a hundred tries.

The chances multiply, so FET may never get through a valid timetable that breaks heavy wishes.
"""

from collections import defaultdict

from solver.checking import check
from solver.language import _
from solver.model.school import School
from solver.model.timetable import Timetable

HEAVY = 0.99
LEAST_CHANCE = 5e-4


def doubt(school: School, timetable: Timetable) -> str:
    heavy = {n for n, rule in enumerate(school.rules) if not rule.must and rule.weight >= HEAVY}
    chances: dict[int, float] = defaultdict(lambda: 1)
    for violation in check(school, timetable).violations if heavy else ():
        if violation.rule is not None and violation.rule in heavy:
            for lesson in violation.lessons:
                chances[lesson] *= max(0, 1 - school.rules[violation.rule].weight)
    if min(chances.values(), default=1) >= LEAST_CHANCE:
        return ""
    return _(
        "The best timetable found keeps every must, but FET is unlikely ever to accept it, since "
        "a lesson breaks wishes of 99% or more."
    )
