"""The main job on the compose file's topology: web, two workers, PostgreSQL and Redis."""

import io
import os
import signal
from types import SimpleNamespace

import psycopg
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from school.demo import LESNI
from solver.formats.files import read
from tests.browser.test_entering import add_several, add_teacher, field, go, save, start_school
from tests.install.compose import PASSWORD, Compose
from tests.support.browser import create_first_admin, watched_page
from tests.support.tools import wait_until

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Redis does not run on Windows")

HEALTHY = {"database": True, "broker": True, "workers": 2, "disk": True}
LOAD_DEMO = "from school.demo_school import load_demo; load_demo()"
BY_HAND, DEMO = 1, 2  # the years, in the order in which they are made


@pytest.fixture
def site(browser):
    """Everything but the workers, with an admin logged in."""
    with Compose() as compose:
        db, redis, web = map(compose.start, ["db", "redis", "web"])
        with watched_page(browser, web.url) as page:
            create_first_admin(page, web.setup_link)
            yield SimpleNamespace(compose=compose, db=db, redis=redis, web=web, page=page)


def connect(compose, **options):
    url = compose.environment("web")["DATABASE_URL"]
    return psycopg.connect(url, password=PASSWORD, **options)


def generate(page, year):
    page.goto(f"/years/{year}/runs/")
    page.get_by_role("button", name="Generate timetable").click()
    expect(page.get_by_role("link", name="All runs")).to_be_visible()
    return page.url


def expect_proof(page, run_url):
    page.goto(run_url)
    expect(page.get_by_role("heading", name="Proved best")).to_be_visible(timeout=300_000)


def test_the_main_job_with_two_workers(site):
    """One story in four parts, since setting up the five services is most of its cost."""
    start_the_workers(site)
    enter_a_school(site.page)
    share_two_runs(site)
    restart_the_stores(site)
    assert [worker.stop() for worker in site.workers] == [0, 0]
    assert site.web.health()["workers"] == 0


def start_the_workers(site):
    compose = site.compose
    assert site.web.health() == HEALTHY | {"workers": 0}
    assert not compose.is_healthy("web") and not compose.is_healthy("worker")
    site.workers = [compose.start("worker", replica) for replica in (1, 2)]
    for service, replica in [("worker", 1), ("worker", 2), ("web", 1)]:
        compose.wait_until_healthy(service, replica)
    assert site.web.health() == HEALTHY


def enter_a_school(page):
    start_school(page)
    add_several(page, "Subjects", "Čeština")
    add_several(page, "Classes", "1.A")
    add_teacher(page, "T1", "Čeština")
    go(page, "Curriculum")
    field(page, "Čeština, 1.A").fill("6")
    save(page)


def share_two_runs(site):
    compose, page = site.compose, site.page
    compose.run("web", "chalkline", "manage", "shell", "-c", LOAD_DEMO)

    # With both rows locked, a worker stands still at the run that it took. So each took one.
    with connect(compose) as holder, connect(compose, autocommit=True) as onlooker:
        searchers = [child for worker in site.workers for child in worker.children()]
        for searcher in searchers:
            searcher.suspend()
        runs = [generate(page, year) for year in (BY_HAND, DEMO)]
        page.goto("about:blank")
        holder.execute("SELECT id FROM school_run FOR UPDATE")
        for searcher in searchers:
            searcher.resume()
        claims = """SELECT count(DISTINCT query) FROM pg_stat_activity
                    WHERE wait_event_type = 'Lock' AND query LIKE '%SET "state" = ''running''%'"""
        wait_until(lambda: onlooker.execute(claims).fetchone() == (2,), "each worker to take a run")
    for run_url in runs:
        expect_proof(page, run_url)
    assert page.locator(".goal-cost strong").all_inner_texts()[-4:] == ["775", "0", "0", "0"]

    page.get_by_role("link", name="See the timetable").click()
    page.add_init_script("window.print = () => {}")  # an open print dialogue would block the PDF
    page.get_by_role("link", name="Print all classes").click()
    classes = read(LESNI).school.classes
    expect(page.locator(".sheet")).to_have_count(len(classes))
    page.wait_for_load_state()
    assert len(PdfReader(io.BytesIO(page.pdf(landscape=True))).pages) == len(classes)


def restart_the_stores(site):
    site.redis.stop()
    assert site.web.health() == HEALTHY | {"broker": False, "workers": 0}
    site.db.stop(signal.SIGINT)
    assert site.web.health()["database"] is False
    for service in ("db", "redis"):
        site.compose.start(service)
    wait_until(lambda: site.web.health() == HEALTHY, "everything to be healthy again")
    expect_proof(site.page, generate(site.page, BY_HAND))
    site.page.get_by_role("link", name="See the timetable").click()
    expect(site.page.get_by_role("img", name="Čeština, 1.A, T1")).to_have_count(6)
