"""Each fault on real processes: once on SQLite, and once on PostgreSQL with Redis."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from solver import Status, check
from tests.faults.editors import save_at_once
from tests.faults.harm import broker_stopped, deliver, disk_full, kill_the_server_in
from tests.support.admin import Refused
from tests.support.installation import OnPostgreSQL
from tests.support.run_schools import endless, named, small
from tests.support.tools import is_alive, wait_until

HOUR = 3600
hosted_only = pytest.mark.parametrize(
    "installation", [OnPostgreSQL], indirect=True, ids=["postgresql"]
)


class Started:
    """A new year, and a run in it."""

    def __init__(self, site, school):
        self.site, self.year = site, site.admin.import_school(named(school))
        self.id = site.admin.generate(self.year, HOUR)

    def once(self, condition):
        def row_if_so():
            row = self.site.run(self.id)
            return condition(row) and row

        return wait_until(row_if_so, "the run to get there")

    def with_timetable(self):
        return self.once(lambda row: row.result and row.result.hard == 0)

    def taken_over_from(self, earlier):
        """Once another worker has it, and its clock has moved on."""
        taken = self.once(lambda row: row.claim not in ("", earlier.claim))
        return self.once(lambda row: row.result.seconds > taken.result.seconds)

    def ended(self):
        return self.once(lambda row: row.state not in ("waiting", "running"))

    def stopped(self):
        self.site.admin.stop(self.year, self.id)
        return self.ended()

    def page(self):
        return self.site.admin.get(f"/years/{self.year}/runs/{self.id}/").text


def assert_no_worse(run, seen):
    last = run.stopped()
    report = check(run.site.school_of(run.id), last.timetable)
    assert (last.state, report.valid) == ("finished", True)
    assert report.soft <= seen.result.goals[0].cost


def test_a_worker_killed_in_a_solve(site):
    run = Started(site, endless())
    seen = run.with_timetable()
    searcher = site.searcher_with(seen.claim)
    assert searcher.nice() >= 10  # so that pages go first
    assert os.getsid(searcher.pid) == os.getsid(searcher.ppid())  # or Linux would ignore that
    searcher.kill()
    assert run.taken_over_from(seen).interruptions == 1
    assert "This run was interrupted once" in run.page()
    assert_no_worse(run, seen)


def test_a_run_that_keeps_crashing_its_worker_is_given_up(site):
    run = Started(site, endless())
    seen = row = run.with_timetable()
    for _ in range(3):
        site.searcher_with(row.claim).send_signal(signal.SIGKILL)
        row = run.once(
            lambda now, was=row: now.state == "failed" or now.claim not in ("", was.claim)
        )
    assert (row.state, row.result.goals[0].cost <= seen.result.goals[0].cost) == ("failed", True)
    for words in ("given up", "runs out of memory", "MB of memory", "Go on from this timetable"):
        assert words in run.page()
    assert Started(site, small()).ended().result.status is Status.OPTIMAL


def test_a_power_cut_in_a_save_during_a_run(site):
    run = Started(site, endless())
    seen = run.with_timetable()
    site.admin.add_teachers(run.year, "Confirmed")
    form = site.admin.form(f"/years/{run.year}/teachers/several/", "names")

    def save():
        return site.admin.send(form, names="T1\nT2")

    kill_the_server_in(site, save, "school_schoolyear", with_children=True)
    workers = [name for name in site.programs if name.startswith("worker")]
    for name in workers:
        site.kill(name, with_children=True)
    # Nobody saw the worker die, so only silence tells. This spares the test half a minute.
    site.sql(f"UPDATE school_run SET heartbeat = '2000-01-01 00:00:00' WHERE id = {run.id}")
    for name in (*workers, "web"):
        site.start(name)

    assert site.teachers(run.year) == {"Confirmed"}
    assert save().status == 302  # the page that was open still works
    assert site.teachers(run.year) == {"Confirmed", "T1", "T2"}
    assert run.taken_over_from(seen).interruptions == 1
    assert_no_worse(run, seen)


def test_the_server_killed_in_an_import(site):
    def sizes():
        tables = "schoolyear", "teacher", "course", "rule"
        return [site.column(f"SELECT count(*) FROM school_{table}")[0] for table in tables]

    before, form = sizes(), site.admin.preview(named(small()))

    def confirm():
        return site.admin.send(form, name="Imported")

    orphans = kill_the_server_in(site, confirm, "school_import", with_children=False)
    site.start("web")
    wait_until(lambda: not any(map(is_alive, orphans)), "its worker to end")
    assert sizes() == before
    # The files are still there, and the preview with them.
    assert site.admin.form(form.action.removesuffix("confirm/"), "seal").action == form.action
    assert confirm().status == confirm().status == 302
    assert sizes() == [size + 1 for size in before]


def test_the_broker_stopped(site):
    with broker_stopped(site):
        run = Started(site, small())
        assert "The queue does not answer" in run.page()
        assert "starts by itself" in run.page()
        assert site.web.health()["broker"] is False
        site.admin.add_teachers(run.year, "Meanwhile")
    assert run.ended().result.status is Status.OPTIMAL
    assert "Meanwhile" in site.teachers(run.year)


def test_a_monitor_that_keeps_asking_uses_nothing_up(site):
    server = psutil.Process(site.web.process.pid)
    files = server.num_fds()
    for _ in range(100):
        assert all(site.web.health().values())
    assert server.num_fds() <= files + 24  # each of its 8 threads may open the database
    assert Started(site, small()).ended().result.status is Status.OPTIMAL


def test_the_disk_full_during_a_run(site):
    run = Started(site, endless())
    seen = run.with_timetable()
    site.admin.add_teachers(run.year, "Confirmed")
    many = [f"Teacher {number}" for number in range(2000)]
    with disk_full(site):
        with pytest.raises(Refused) as refusal:
            site.admin.add_teachers(run.year, *many)
        assert refusal.value.answer.status == 503
        for words in ("The disk is full", "Free some space", "may not have been saved"):
            assert words in refusal.value.answer.text
        assert "Confirmed" in site.admin.get(f"/years/{run.year}/teachers/").text
        assert "The disk is full, so progress may not be saved" in run.page()
        assert site.web.health()["disk"] is False
    assert site.teachers(run.year) == {"Confirmed"}
    site.admin.add_teachers(run.year, *many)
    assert site.teachers(run.year) == {"Confirmed", *many}
    assert_no_worse(run, seen)


def test_generate_clicked_twice(site):
    year = site.admin.import_school(named(small()))
    form = site.admin.form(f"/years/{year}/runs/", "time_limit")
    with ThreadPoolExecutor(4) as pool:
        pages = set(pool.map(lambda _: site.admin.confirmed(form, time_limit=60), range(4)))
    [run] = site.column(f"SELECT id FROM school_run WHERE year_id = {year}")
    assert pages == {f"/years/{year}/runs/{run}/"}
    starts = f"SELECT id FROM school_logentry WHERE year_id={year} AND message LIKE 'Started run%'"
    assert len(site.sql(starts)) == 1


def test_editors_who_save_at_the_same_moment(site):
    save_at_once(site)


@pytest.mark.filterwarnings("ignore:The ``noload`` loader")  # in Celery's SQLite transport
def test_a_task_delivered_twice_and_the_school_edited_during_its_run(site):
    run = Started(site, endless())
    seen, school = run.with_timetable(), site.school_of(run.id)
    deliver(site, run.id)
    site.admin.add_teachers(run.year, "New")
    assert "The school has changed since this run began" in run.page()
    assert run.once(lambda row: row.result.seconds > seen.result.seconds + 1).claim == seen.claim
    assert_no_worse(run, seen)
    last = run.ended()
    deliver(site, run.id)
    Started(site, small()).ended()  # whose task was queued behind both
    assert (site.run(run.id), last.interruptions) == (last, 0)
    assert (site.school_of(run.id), site.teachers(run.year)) == (school, {"New"})


def test_ctrl_c_pauses_a_run_until_the_next_start(site):
    run = Started(site, endless())
    seen = run.with_timetable()
    keeper = site.searcher_with(seen.claim).ppid()
    [name] = [name for name, program in site.programs.items() if program.process.pid == keeper]
    started = site.programs[name].children()
    assert site.programs[name].stop(signal.SIGINT) == 0
    assert not any(map(is_alive, started))
    site.start(name)
    assert run.taken_over_from(seen).interruptions == 1
    assert_no_worse(run, seen)


@hosted_only
def test_the_database_away_during_a_run(site):
    run = Started(site, endless())
    seen = run.with_timetable()
    site.admin.add_teachers(run.year, "Confirmed")
    site.kill("db", with_children=True)
    try:
        answer = site.admin.get(f"/years/{run.year}/")
        assert (answer.status, "The database does not answer" in answer.text) == (503, True)
        assert (site.web.get("/health/")[0], site.web.health()["database"]) == (503, False)
    finally:
        site.start("db")
    back = site.run(run.id)
    assert run.once(lambda row: row.result.seconds > back.result.seconds).claim == seen.claim
    assert site.teachers(run.year) == {"Confirmed"}
    assert_no_worse(run, seen)


@hosted_only
def test_a_free_worker_helps_gives_way_to_a_waiting_run_and_may_die(site):
    run = Started(site, endless())
    seen = run.with_timetable()

    def helper():
        searching = f"SELECT claim FROM school_helper WHERE run_id={run.id} AND stage='searching'"
        return wait_until(lambda: site.column(searching), "a helper")[0]

    first = helper()
    assert "2 workers are searching together" in run.page()
    assert Started(site, small()).ended().result.status is Status.OPTIMAL
    assert (second := helper()) != first
    site.searcher_with(second).kill()
    wait_until(lambda: "workers are searching" not in run.page(), "the page to count one")
    now = site.run(run.id)
    assert (now.claim, now.interruptions, now.crashes) == (seen.claim, 0, 0)
    assert_no_worse(run, seen)
