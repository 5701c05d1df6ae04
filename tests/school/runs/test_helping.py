"""Free workers that join a run. One side has the real search; the other is told what to find."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta
from threading import Event

import pytest

from school.models import Helper, Run
from school.runs import helping, queueing, working
from school.runs.actions import start_run
from school.runs.helping import clear_helpers, help_with, invite_helpers
from school.runs.recovery import MOST_CRASHES
from school.runs.working import work_on
from solver import Result, Status, check
from solver.formats.plain import to_plain
from solver.model.timetable import Phase
from tests.school.runs.schools import endless, on_own_connection, small, year_of
from tests.support.tools import wait_until

pytestmark = pytest.mark.django_db(transaction=True)

SEARCHING = Result(Status.TIMEOUT, Phase.PLACING, helping.SECONDS_ALONE)


@pytest.fixture(autouse=True)
def invited(monkeypatch):
    ids = []
    monkeypatch.setattr(
        queueing, "send", lambda task, pk: (task == "assist" and ids.append(pk)) or True
    )
    return ids


def running(progress=SEARCHING, **fields):
    run = start_run(year_of(small()), 60)
    Run.objects.filter(pk=run.pk).update(state="running", progress=to_plain(progress), **fields)
    return run


def idle_search(heard):
    """Finds nothing itself, and reports as the real one does what it hears of."""

    def search(school, *, news, on_progress, should_stop, **_):
        state = SEARCHING
        on_progress(state)

        def listen():
            nonlocal state
            if timetable := news():
                heard.append(timetable)
                report = check(school, timetable)
                state = Result(
                    Status.FEASIBLE, Phase.IMPROVING, 3, timetable, report.hard, report.goals
                )
                on_progress(state)
            return should_stop()

        wait_until(listen, "the search to be stopped")
        return state

    return search


@contextmanager
def two_workers(run, invited):
    shutdown = Event()
    with ThreadPoolExecutor() as pool:
        try:
            leader = pool.submit(on_own_connection, work_on, run.pk, shutdown.is_set)
            wait_until(lambda: invite_helpers(1) or invited, "an invitation")
            yield leader, pool.submit(on_own_connection, help_with, invited[0], shutdown.is_set)
        finally:
            shutdown.set()


@pytest.mark.parametrize(("lessons", "status"), [(3, Status.OPTIMAL), (7, Status.INFEASIBLE)])
def test_a_helpers_proof_ends_the_run(monkeypatch, invited, lessons, status):
    monkeypatch.setattr(working, "solve_together", idle_search([]))
    run = start_run(year_of(small(lessons)), 3600)
    with two_workers(run, invited) as (leader, _):
        leader.result(120)
    run = Run.objects.get()
    assert (run.state, run.result.status, run.stop_asked) == ("finished", status, False)
    assert run.result.explanation if lessons == 7 else check(small(), run.timetable).soft == 4
    clear_helpers()
    assert not Helper.objects.exists()


def test_a_helpers_find_becomes_the_runs_best(monkeypatch, invited):
    heard = []
    monkeypatch.setattr(working, "solve_together", idle_search(heard))
    with two_workers(start_run(year_of(endless()), 3600), invited):
        wait_until(Run.objects.with_timetable().exists, "the helper's timetable")
    assert Run.objects.get().timetable in heard


def test_the_runs_best_reaches_a_helper_who_leaves_when_another_run_waits(monkeypatch, invited):
    heard, seeds = [], []
    monkeypatch.setattr(helping, "SECONDS_ALONE", 0)
    real, joined = working.solve_together, Event()

    def helpers_search(school, seed, **arguments):
        seeds.append(seed)
        joined.set()
        return idle_search(heard)(school, **arguments)

    def late_search(school, seed, **arguments):
        seeds.append(seed)
        arguments["on_progress"](SEARCHING)
        joined.wait(120)
        return real(school, seed=seed, workers=1, **arguments)

    monkeypatch.setattr(helping, "solve_together", helpers_search)
    monkeypatch.setattr(working, "solve_together", late_search)
    with two_workers(start_run(year_of(endless()), 3600), invited) as (leader, helper):
        wait_until(lambda: heard, "the run's timetable")
        start_run(year_of(small()), 60)
        helper.result(120)
        assert not leader.done()
    assert (len(set(seeds)), Helper.objects.get().stage) == (2, "left")


def test_free_workers_are_shared_out_evenly_and_invited_once():
    runs = [running(), running()]
    invite_helpers(4)
    invite_helpers(4)
    assert [run.helpers.count() for run in runs] == [2, 2]


def test_nobody_is_invited_where_it_would_not_help_or_while_a_run_waits(invited):
    running(Result(Status.TIMEOUT, Phase.PLACING, 0.1))
    running(Result(Status.TIMEOUT, Phase.PLACING, 59))
    running(Result(Status.INFEASIBLE, Phase.EXPLAINING, 10))
    running(stop_asked=True)
    running(close_to={})
    invite_helpers(9)
    running()
    start_run(year_of(small()), 60)
    invite_helpers(9)
    assert invited == []


def test_a_run_that_keeps_losing_its_helpers_gets_no_more(monkeypatch, invited):
    monkeypatch.setattr(helping, "SILENCE", timedelta(seconds=-1))
    running()
    for _ in range(MOST_CRASHES + 1):
        invite_helpers(1)
        Helper.objects.filter(stage="invited").update(stage="searching")
        clear_helpers()
    assert len(invited) == MOST_CRASHES
