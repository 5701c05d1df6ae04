"""One seed and one amount of work give one timetable, and searches can share their best."""

import os
import subprocess
import sys
import time
from dataclasses import replace

import pytest

from school.demo import LESNI
from solver import check, read, solve
from solver.model.school import Rule
from solver.search.local import search
from solver.solving import solve_together
from tests.support.tools import ROOT

PATIENCE = 600


def restless_school():
    """The paper's school with wishes that no short run settles."""
    school = read(LESNI).school
    wishes = [
        Rule("teacher_max_days", {"most": 3}, must=False),
        Rule("teacher_max_daily", {"most": 4}, must=False),
    ]
    return replace(school, rules=(*(rule for rule in school.rules if rule.must), *wishes))


def lessons_after(work, seed):
    result = solve(restless_school(), work=work, seed=seed, time_limit=PATIENCE)
    assert result.status == "feasible"
    return repr(result.timetable)


def test_a_slower_machine_and_another_process_give_the_same_timetable(monkeypatch):
    code = f"from {__name__} import lessons_after; print(ascii(lessons_after(2.5, 7)))"
    environment = os.environ | {"PYTHONHASHSEED": "1"}
    with subprocess.Popen(
        [sys.executable, "-c", code], cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True
    ) as other:
        offer = search.LocalSearch._offer
        monkeypatch.setattr(search.LocalSearch, "_offer", lambda s: (time.sleep(0.003), offer(s)))
        assert ascii(lessons_after(2.5, 7)) == other.communicate()[0].strip()


def test_another_seed_gives_another_timetable():
    assert lessons_after(0.8, 1) != lessons_after(0.8, 2)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_timetable_found_elsewhere_is_adopted(workers):
    school = restless_school()
    found = solve(school, first=True, workers=1).timetable
    news, states = iter([found]), []
    result = solve_together(
        school,
        news=lambda: next(news, None),
        workers=workers,
        on_progress=states.append,
        should_stop=lambda: bool(states),
    )
    # The first report follows the news at once, though the search may have gone on from it.
    costs = [[goal.cost for goal in one.goals] for one in (states[0], check(school, found))]
    assert states[0].status == result.status == "feasible" and costs[0] <= costs[1]
