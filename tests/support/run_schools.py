"""Schools whose runs end in known ways."""

import random
from dataclasses import replace
from itertools import combinations, count

from solver.model.school import (
    Course,
    Day,
    LessonRef,
    Rule,
    School,
    SchoolClass,
    Subject,
    Teacher,
    Week,
)

_numbers = count(1)


def named(school):
    """A school that is like no earlier one, since the same one is not imported twice."""
    name = f"School {next(_numbers)}"
    return replace(school, name=name, subjects=(*school.subjects, Subject(name)))


def small(lessons=3):
    """Three lessons in two days cost at least 1 + 1 + 2; more than six do not fit."""
    return School(
        "Small school",
        Week((Day("Monday", 3), Day("Tuesday", 3))),
        (Subject("Maths"),),
        (Teacher("T1"),),
        (SchoolClass("1.A"),),
        courses=(Course("c", "Maths", ("1.A",), (1,) * lessons, ("T1",)),),
        rules=(Rule("early_lessons", must=False),),
    )


def endless(*, must=False):
    """Colouring a dense random graph with too few colours: no search proves anything of it."""
    rng = random.Random(0)
    keys = [f"c{n}" for n in range(100 if must else 60)]
    return School(
        "Endless school",
        Week((Day("Monday", 13 if must else 5),)),
        (Subject("Maths"),),
        courses=tuple(Course(key, "Maths", name=key) for key in keys),
        rules=tuple(
            Rule("never_together", {"lessons": tuple(map(LessonRef, pair))}, must=must)
            for pair in combinations(keys, 2)
            if rng.random() < 0.5
        ),
    )
