"""`solve()` on schools of the paper's kind."""

import json
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import pytest

from school.demo import LESNI
from solver import Status, check, solve
from solver.formats.files import read, write
from solver.model.school import Course, Day, Group, Rule, Time, Week, Weeks
from solver.model.timetable import Phase
from solver.search import lanes
from solver.search.kernel import build
from tests.support.paper_schools import Plan, best_by_exhaustion, roomy_plan, tiny_plan

PATIENCE = 120  # seconds; every solve here ends by a proof long before


@pytest.fixture(scope="module")
def lesni():
    return read(LESNI).school


def costs(result):
    return tuple(goal.cost for goal in result.goals)


def assert_checked(school, result):
    report = check(school, result.timetable)
    assert (report.hard, costs(report)) == (0, costs(result))


def judge(shared, folder, school, timetable, tmp_path):
    write(tmp_path / "t.csv", school, timetable)
    command = [sys.executable, shared / "tools/tables-verify", folder, tmp_path / "t.csv"]
    return json.loads(subprocess.check_output(command))


def test_the_papers_school_is_proved_best_and_the_judge_agrees(lesni, shared, tmp_path):
    states = []
    result = solve(lesni, time_limit=PATIENCE, on_progress=states.append)
    assert (result.status, result.soft, result.bound) == (Status.OPTIMAL, 775, 775)
    verdict = judge(shared, shared / "schools/lesni", lesni, result.timetable, tmp_path)
    assert list(verdict.values()) == [True, 775, 0, 0, 0]
    found = [state for state in states if state.hard == 0]
    assert [costs(state) for state in found] == sorted(map(costs, found), reverse=True)
    assert all(state.phase is Phase.IMPROVING and state.bound == 775 for state in found)


def test_ten_times_the_school_starts_at_its_least_period_sum(shared, tmp_path):
    school = read(shared / "schools/lesni-x10").school
    result = solve(school, time_limit=PATIENCE, first=True, workers=1)
    verdict = judge(shared, shared / "schools/lesni-x10", school, result.timetable, tmp_path)
    assert (verdict["period_sum"], verdict["lunch_waits"]) == (7750, 0)


def test_other_cores_wait_for_the_shapes_by_the_size_of_the_school(lesni, monkeypatch):
    monkeypatch.setattr(lanes, "OPENING_SECONDS", 0)
    monkeypatch.setattr(lanes, "OPENING_SECONDS_A_LESSON", 1)
    assert costs(solve(lesni, time_limit=PATIENCE, first=True, workers=2))[0] == 775


@pytest.mark.parametrize("seed", range(60))
def test_optimal_and_infeasible_agree_with_exhaustive_search(seed):
    plan = tiny_plan(seed)
    result, best = solve(plan.school(), time_limit=PATIENCE, seed=seed), best_by_exhaustion(plan)
    if best is None:
        assert result.status is Status.INFEASIBLE
        assert result.reasons
    else:
        assert (result.status, costs(result)) == (Status.OPTIMAL, best)
        assert_checked(plan.school(), result)


def test_the_tiny_schools_hold_every_kind_of_case():
    bests = [best_by_exhaustion(tiny_plan(seed)) for seed in range(60)]
    assert 10 < bests.count(None) < 50
    assert all(any(best and best[goal] for best in bests) for goal in range(4))


@pytest.mark.parametrize("seed", range(6))
def test_schools_with_other_weeks_and_canteens_are_proved_best(seed):
    school = roomy_plan(seed).school()
    result = solve(school, time_limit=PATIENCE)
    assert result.status is Status.OPTIMAL
    assert_checked(school, result)


def test_without_the_compiled_search_cp_sat_answers_alone(monkeypatch):
    monkeypatch.setattr(build, "load", lambda: None)
    school = roomy_plan(1).school()
    assert_checked(school, solve(school, time_limit=PATIENCE, first=True))


def two_classes(**teachers):
    curriculum = {("A", "Maths"): 2, ("B", "Maths"): 2}
    return Plan(2, 2, (1,), 2, 0, (), {"A": "R0", "B": "R1"}, curriculum, teachers)


def taught_by(result):
    return Counter(lesson.teachers[0] for lesson in result.timetable.lessons)


def test_an_allocation_with_no_timetable_is_not_the_end():
    """The even allocation gives T2 a class, but T2 can come on only one of its two days."""
    teachers = {f"T{n}": (("Maths",), 0, 9 if n == 2 else 2) for n in range(3)}
    school = two_classes(**teachers).school()
    one_day = Rule("teacher_max_days", {"teachers": ("T2",), "most": 1})
    result = solve(replace(school, rules=(*school.rules, one_day)), time_limit=PATIENCE)
    assert (result.status, taught_by(result)) == (Status.OPTIMAL, {"T0": 2, "T1": 2})


def test_loads_are_even_where_there_is_a_choice():
    plan = roomy_plan(2)
    plan.curriculum = {(name, s): 2 for name in plan.homes for s in ("S0", "S1", "S2")}
    plan.teachers = {f"T{n}": (("S0", "S1", "S2"), 0, 30) for n in range(len(plan.homes))}
    assert set(taught_by(solve(plan.school(), time_limit=PATIENCE, first=True)).values()) == {6}


@pytest.mark.parametrize("classes", [0, 2])
def test_a_school_with_no_lessons_has_an_empty_timetable(classes):
    school = two_classes().school()
    result = solve(
        replace(school, classes=school.classes[:classes], courses=()), time_limit=PATIENCE
    )
    assert (result.status, result.timetable.lessons) == (Status.OPTIMAL, ())


def test_a_fixed_teacher_needs_no_qualification():
    school = two_classes(T0=(("Maths",), 0, 9), T1=((), 0, 9)).school()
    fixed = replace(school.courses[0], teachers=("T1",), choose_teacher=False)
    result = solve(replace(school, courses=(fixed, school.courses[1])), time_limit=PATIENCE)
    assert [lesson.teachers for lesson in result.timetable.lessons] == [("T1",)] * 2 + [("T0",)] * 2


def test_a_rule_that_is_switched_off_no_longer_binds():
    school = two_classes(T0=(("Maths",), 0, 9)).school()
    assert solve(school, time_limit=PATIENCE).status is Status.INFEASIBLE
    rules = tuple(replace(r, active=r.kind != "teachers_never_clash") for r in school.rules)
    assert solve(replace(school, rules=rules), time_limit=PATIENCE).status is Status.OPTIMAL


@pytest.mark.parametrize(
    ("kind", "field", "name"),
    [("teacher", "teachers", "T14"), ("pupils", "pupils", "5.A"), ("room", "rooms", "Gym")],
)
def test_nothing_is_placed_at_unavailable_times(lesni, kind, field, name):
    times = (Time(0, 0), Time(2, 1))
    away = Rule(f"{kind}_unavailable", {field: (name,), "times": times})
    school = replace(lesni, rules=(*lesni.rules, away))
    result = solve(school, time_limit=PATIENCE, first=True)
    assert_checked(school, result)
    groups = {course.key: course.groups for course in school.courses}
    held = [x for x in result.timetable.lessons if name in x.teachers + x.rooms + groups[x.course]]
    assert held
    assert not {(lesson.day, lesson.period) for lesson in held} & set(times)


def test_stopping_keeps_the_best_so_far(lesni):
    never_proved = Rule("teacher_max_days", {"most": 1}, must=False, priority=5)
    school, states = replace(lesni, rules=(*lesni.rules, never_proved)), []
    result = solve(
        school,
        time_limit=PATIENCE,
        on_progress=states.append,
        should_stop=lambda: bool(states) and states[-1].hard == 0,
    )
    assert result.status is Status.FEASIBLE
    assert costs(result) <= costs(states[-1])
    assert_checked(school, result)


def test_a_small_divided_school_with_two_weeks_is_proved_best():
    school = two_classes(T0=(("Maths",), 0, 9), T1=(("Maths",), 0, 9)).school()
    halves = [
        (f"{division} {n}", division) for division in ("Lab", "Sport", "Choir") for n in (1, 2)
    ]
    school = replace(
        school,
        week=Week(tuple(Day(f"Day {n}", 6) for n in range(3)), cycle=2),
        classes=school.classes[:1],
        groups=tuple(Group(name, "A", division) for name, division in halves),
        courses=(
            Course("all", "Maths", ("A",), (2, 1, 1), choose_teacher=True, choose_room=True),
            Course("now and then", "Maths", ("A",), weeks=Weeks.A, choose_teacher=True),
            *(Course(name, "Maths", (name,), choose_teacher=True) for name, _ in halves),
        ),
        rules=Plan(3, 6, (3, 4), 1, 2, (), {}, {}, {}).school().rules,
    )
    result = solve(school, time_limit=PATIENCE)
    assert result.status is Status.OPTIMAL
    assert_checked(school, result)
