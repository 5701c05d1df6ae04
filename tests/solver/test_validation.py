from dataclasses import replace

import pytest

from solver import InputError, solve
from solver.model.school import Course, Day, Group, Rule, Teacher, Week, Weeks
from tests.solver.test_checking import SCHOOL


def problems(**changes):
    with pytest.raises(InputError) as error:
        solve(replace(SCHOOL, **changes))
    return error.value.problems


def rule(kind, values=None, **more):
    return {"rules": (Rule(kind, values or {}, **more),)}


def course(**fields):
    return {"courses": (replace(Course("k", "PE", ("A",)), **fields),)}


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"week": Week(()), "rules": ()}, "The week has no days."),
        ({"week": Week((Day("Mon", 0),)), "rules": ()}, "Mon has no periods."),
        ({"groups": (Group("A"),)}, 'More than one class or group is named "A".'),
        (
            {"groups": (Group("G", members=("H",)), Group("H", members=("G",)))},
            "Group G contains itself.",
        ),
        (
            course(subject="Math"),
            'Course A Math: there is no subject "Math". Did you mean "Maths"?',
        ),
        (
            course(lessons=(0,)),
            "Course A PE needs at least one lesson, each of at least one period.",
        ),
        (
            course(weeks=Weeks.B),
            "Course A PE is taught every second week, but the school has no A/B weeks.",
        ),
        (rule("lunhc"), 'Rule 1: there is no kind of rule "lunhc". Did you mean "lunch"?'),
        (rule("lunch"), "Rule 1 (Lunch), Lunch periods: this is required."),
        (
            rule("lunch", {"periods": [5]}),
            "Rule 1 (Lunch), Lunch periods: a day has at most 5 periods.",
        ),
        (
            rule("canteen_capacity", {"seats": 1}),
            'Rule 1 (Canteen capacity) has no setting "seats".',
        ),
        (
            rule("canteen_capacity", {"classes": -1}),
            "Rule 1 (Canteen capacity), Classes at once: give at least 0.",
        ),
        (
            rule("breaks", {"times": [[0.5, 1]]}),
            "Rule 1 (Breaks), Times: [[0.5, 1]] is not a value that this setting takes.",
        ),
        (
            rule("no_teacher_gaps", {"teacher_tags": "abc"}),
            "Rule 1 (Teachers' gaps), Only teachers with a tag: 'abc' is not a value that this "
            "setting takes.",
        ),
        (course(size=-1), "Course A PE: -1 cannot be below 0."),
        (rule("early_lessons"), "Rule 1 (Sum of period numbers) cannot be a must."),
        (rule("balanced_loads", must=False), "Rule 1 (Balanced loads) cannot be a wish."),
    ],
)
def test_a_contradiction_is_refused_with_its_place_and_cause(changes, problem):
    assert problems(**changes) == (problem,)


def test_all_problems_come_at_once():
    teachers = (*SCHOOL.teachers, Teacher("T5", subjects=("Art",), min_lessons=5, max_lessons=2))
    assert problems(teachers=teachers) == (
        'Teacher T5: there is no subject "Art".',
        "Teacher T5: no load lies between 5 and 2 lessons.",
    )


def test_a_class_with_endless_divisions_is_refused_before_its_atoms_are_made():
    groups = tuple(Group(f"{n} {half}", "A", f"Division {n}") for n in range(40) for half in "xy")
    (problem,) = problems(groups=groups)
    assert problem.startswith("Class A: The divisions make more combinations of groups than the")
