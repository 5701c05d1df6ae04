"""Runs from start to end, with the real solver. Tasks are sent nowhere: the tests work on them."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from threading import Event

import pytest
from django.db import OperationalError, connection, transaction
from django.utils import translation

from school.bridge import replace_contents
from school.models import Run
from school.runs import queueing, recovery, working
from school.runs.actions import start_run, stop_run, store_timetable
from school.runs.progress import verdict
from school.runs.recovery import publish_again, recover_from_death, recover_from_silence
from school.runs.working import Recorder, work_on
from solver import Result, Status, Timetable, check
from solver.formats.plain import to_plain
from solver.model.timetable import Goal, Lesson, Phase
from tests.school.runs.schools import endless, on_own_connection, small, year_of
from tests.support.tools import wait_until

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def published(monkeypatch):
    sent = []
    monkeypatch.setattr(queueing, "send", lambda task, row_id: sent.append(row_id) or True)
    return sent


def fresh(run):
    return Run.objects.get(pk=run.pk)


def worked(run):
    work_on(run.pk)
    return fresh(run)


@contextmanager
def under_way(run):
    """A worker in a thread, from its first saved timetable on. Gives its shutdown switch."""
    shutdown = Event()
    with ThreadPoolExecutor() as pool:
        work = pool.submit(on_own_connection, work_on, run.pk, shutdown.is_set)
        try:
            wait_until(Run.objects.filter(pk=run.pk).with_timetable().exists, "a timetable")
            yield shutdown
            work.result(120)
        finally:
            shutdown.set()


def claimed(run, worker="W1"):
    Run.objects.filter(pk=run.pk).update(state="running", claim=f"{worker}:token")
    return fresh(run)


def test_a_run_ends_with_its_best_timetable_and_figures(published):
    run = worked(start_run(year_of(small()), 60))
    assert published == [run.pk]
    assert (run.state, verdict(run).label) == ("finished", "Proved best")
    assert check(small(), run.timetable).soft == run.result.goals[0].cost == 4
    assert run.history[-1][1:] == [0, [4]]


def test_the_task_is_published_only_after_the_commit(published):
    year = year_of(small())
    with transaction.atomic():
        run = start_run(year, 60)
        assert published == []
    assert published == [run.pk]


def test_clicks_at_the_same_moment_make_one_run(published):
    year = year_of(small())
    with ThreadPoolExecutor(4) as pool:
        runs = list(pool.map(lambda _: on_own_connection(start_run, year, 60), range(4)))
    assert {run.pk for run in runs} == set(published)
    assert len(published) == Run.objects.count() == 1


def test_a_double_click_makes_one_run_even_if_that_ends_in_between():
    year = year_of(small())
    first = start_run(year, 60, click="one")
    stop_run(first)
    assert start_run(year, 60, click="one") == first
    assert start_run(year, 60, click="two").number == 2


def test_a_task_delivered_twice_runs_once():
    run = worked(start_run(year_of(small()), 60))
    assert vars(worked(run)) | {"_state": None} == vars(run) | {"_state": None}


def test_a_run_that_is_stopped_while_it_waits_never_starts():
    run = start_run(year_of(small()), 60)
    stop_run(run)
    run = worked(run)
    assert (run.state, run.timetable, verdict(run).label) == ("finished", None, "Stopped early")


def test_a_task_that_may_be_lost_is_published_again_only_if_a_worker_is_free(
    published, monkeypatch
):
    run = start_run(year_of(small()), 60)
    publish_again(free_workers=1)
    monkeypatch.setattr(recovery, "UNCLAIMED", timedelta(seconds=-1))
    publish_again(free_workers=0)
    assert published == [run.pk]
    publish_again(free_workers=1)
    assert published == [run.pk, run.pk]


def test_editing_the_school_changes_neither_the_run_nor_its_timetable():
    year = year_of(small())
    run = start_run(year, 60)
    assert not run.is_outdated
    replace_contents(year, small(lessons=5))
    run = worked(run)
    assert (len(run.timetable.lessons), run.school, run.is_outdated) == (3, small(), True)
    later = worked(start_run(year, 60, start_from=run))
    assert (len(later.timetable.lessons), later.is_outdated) == (5, False)
    assert fresh(run).timetable == run.timetable


def test_stopping_keeps_the_best_and_going_on_loses_nothing_of_it():
    year = year_of(endless())
    run = start_run(year, 3600)
    with under_way(run):
        wait_until(lambda: fresh(run).result.hard == 0, "a valid timetable")
        stop_run(run)
    run = fresh(run)
    assert (run.state, run.result.status) == ("finished", Status.FEASIBLE)
    assert check(run.school, run.timetable).soft == run.result.goals[0].cost
    # With no time at all, the earlier timetable is all that it has to go on.
    later = worked(start_run(year, 0, start_from=run))
    assert (later.start_number, later.result.hard) == (1, 0)
    assert later.result.goals[0].cost <= run.result.goals[0].cost


def test_a_run_whose_worker_is_shut_down_goes_on_with_its_best_and_its_clock():
    run = start_run(year_of(endless()), 3600)
    with under_way(run) as shutdown:
        wait_until(lambda: fresh(run).result.hard == 0, "a valid timetable")
        shutdown.set()
    paused = fresh(run)
    assert (paused.state, paused.crashes, verdict(paused).label) == ("waiting", 0, "Interrupted")
    work_on(run.pk, shutdown.is_set)
    assert fresh(run).interruptions == 1
    # With no time at all, the earlier timetable is all that it has to go on.
    Run.objects.update(time_limit=0)
    run = worked(run)
    assert (run.state, run.timetable) == ("finished", paused.timetable)
    assert run.history == paused.history
    assert run.result.seconds > paused.result.seconds


def test_a_run_is_given_only_the_time_that_it_has_left(monkeypatch):
    limits = []
    monkeypatch.setattr(
        working,
        "solve_together",
        lambda _, time_limit, **__: limits.append(time_limit) or result(1),
    )
    run = start_run(year_of(small()), 60)
    for used in (20, 59):
        Run.objects.update(
            state="waiting", progress=to_plain(Result(Status.TIMEOUT, Phase.PLACING, used))
        )
        work_on(run.pk)
    assert limits == [40, working.LEAST_SECONDS]


def test_a_silent_run_waits_again_with_its_best_and_a_live_one_is_left(monkeypatch):
    run = claimed(worked(start_run(year_of(small()), 60)))
    recover_from_silence()
    recover_from_death("W2", -9)
    assert fresh(run).state == "running"
    monkeypatch.setattr(recovery, "SILENCE", timedelta(seconds=-1))
    recover_from_silence()
    assert (fresh(run).state, fresh(run).timetable) == ("waiting", run.timetable)


def test_a_worker_that_was_taken_for_dead_stops_and_writes_nothing():
    run = start_run(year_of(endless()), 3600)
    with under_way(run):
        taken = claimed(run, "Another")
    assert vars(fresh(run)) | {"_state": None} == vars(taken) | {"_state": None}


def test_a_run_that_was_stopping_when_its_worker_died_is_over():
    run = claimed(start_run(year_of(small()), 60))
    stop_run(run)
    recover_from_death("W1", -9)
    assert (fresh(run).state, verdict(fresh(run)).label) == ("finished", "Stopped early")


def test_reasons_are_worded_in_the_language_of_whoever_asked():
    with translation.override("cs"):
        impossible, doomed = (start_run(year_of(small(lessons=7)), 60) for _ in range(2))
    in_english = worked(start_run(year_of(small(lessons=7)), 60))
    assert worked(impossible).result.reasons[0] != in_english.result.reasons[0]
    for _ in range(recovery.MOST_CRASHES):
        claimed(doomed)
        recover_from_death("W1", -11)
    assert "Poslední výpočetní proces spadl (SIGSEGV)." in fresh(doomed).error


def test_the_search_ends_when_its_year_is_deleted():
    run = start_run(year_of(endless()), 3600)
    with under_way(run):
        run.year.delete()
    assert not Run.objects.exists()


def test_out_of_time_is_not_called_impossible():
    run = worked(start_run(year_of(endless(must=True)), 1))
    assert verdict(run).label == "Out of time"
    assert "does not mean" in verdict(run).text


def result(cost):
    timetable = Timetable((Lesson("c", cost),))
    return Result(Status.FEASIBLE, Phase.IMPROVING, 1, timetable, 0, (Goal(1, "Wishes", cost),))


def test_a_fault_in_the_search_fails_the_run_and_keeps_the_last_best(monkeypatch):
    def crash(school, *, on_progress, **_):
        for cost in range(1000, 0, -1):
            on_progress(result(cost))
        raise KeyError

    monkeypatch.setattr(working, "solve_together", crash)
    run = worked(start_run(year_of(small()), 60))
    assert (run.state, run.timetable) == ("failed", result(1).timetable)
    assert "KeyError" in verdict(run).text
    assert len(run.history) <= working.MOST_POINTS
    assert [run.history[0][2], run.history[-1][2]] == [[1000], [1]]


def test_the_last_best_is_written_although_the_database_fails_at_first(monkeypatch):
    monkeypatch.setattr(working, "SECONDS_BETWEEN_LAST_WRITES", 0)
    run = claimed(start_run(year_of(small()), 60))
    faults = [OperationalError("database is locked")] * 2

    def locked(execute, *args):
        if faults:
            raise faults.pop()
        return execute(*args)

    recorder = Recorder(run)
    recorder.start()
    recorder.note(result(7))
    with connection.execute_wrapper(locked):
        recorder.finish("finished", "", lambda: False)
    assert (faults, fresh(run).state, fresh(run).timetable) == ([], "finished", result(7).timetable)


def test_a_stored_timetable_is_checked_and_never_called_best():
    lessons = tuple(Lesson("c", n + 1, 1, 0, n, ("T1",)) for n in range(3))
    year = year_of(small())
    good = fresh(store_timetable(year, small(), Timetable(lessons), "From a file"))
    clash = Timetable((*lessons[:2], replace(lessons[2], period=0)))
    bad = fresh(store_timetable(year, small(), clash))
    assert (str(good), good.result.goals[0].cost) == ("Run 1: From a file", 6)
    assert not good.is_outdated
    assert [verdict(run)[:2] for run in (good, bad)] == [("Imported", "good"), ("Imported", "warn")]
