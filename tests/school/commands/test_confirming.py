"""What `solve` calls valid for a FET file with heavy wishes."""

import json

import pytest

from school.cli import main
from school.commands.confirming import Confirmable
from solver import Result, Status
from solver.model.timetable import Phase
from tests.support.fet import FetFile, activity, rule, times, timetable


def wishing(*weights):
    """One lesson, wished at a different hour by each rule."""
    starts = [times([(0, hour)], "Preferred_")[0] for hour in range(len(weights))]
    wishes = [
        rule("ActivityPreferredStartingTime", weight, Activity_Id=1, **start)
        for weight, start in zip(weights, starts, strict=True)
    ]
    return FetFile([activity(1)], wishes)


@pytest.mark.parametrize(("weight", "code", "status"), [(99, 0, "optimal"), (99.99, 1, "timeout")])
def test_a_timetable_that_fet_would_not_accept_is_not_called_valid(
    weight, code, status, tmp_path, capsys
):
    path, output = tmp_path / "a.fet", tmp_path / "b.fet"
    path.write_text(wishing(weight, weight).text())
    assert main(["solve", str(path), "-o", str(output), "--json"]) == code
    result = json.loads(capsys.readouterr().out)
    assert (result["status"], "FET is unlikely" in str(result["reasons"])) == (status, bool(code))
    assert ("more time will not help" in str(result["reasons"])) is bool(code)
    assert "Try for longer" not in str(result["reasons"])
    assert output.exists()


def test_an_earlier_timetable_that_fet_accepts_beats_a_cheaper_one_that_it_does_not():
    source = wishing(99.99, 90, 90).read()
    accepted, doubted = (
        Result(Status.FEASIBLE, Phase.IMPROVING, 0, timetable(source.school, {1: (0, hour)}), 0)
        for hour in (0, 1)
    )
    confirmable = Confirmable(source)
    confirmable.look(accepted)
    confirmable.look(doubted)
    assert confirmable.outcome(doubted) == accepted


def test_more_time_is_advised_only_while_a_better_timetable_may_exist():
    source = wishing(99.99, 99.99).read()
    doubted = Result(Status.FEASIBLE, Phase.DONE, 0, timetable(source.school, {1: (0, 0)}), 0)
    confirmable = Confirmable(source)
    confirmable.look(doubted)
    assert (
        confirmable.outcome(doubted).reasons[0].endswith("Try for longer, or lower their weights.")
    )
