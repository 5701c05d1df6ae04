from dataclasses import replace

from school.bridge import to_school
from school.demo_school import load_demo
from school.entry import home
from school.models import Rule, SchoolYear
from school.runs.actions import start_run, store_timetable
from solver import Timetable, solve
from solver.catalogue.defaults import paper_rules
from tests.support.entry import SMALL, Page, with_rules


def next_step(admin):
    return admin.open("").texts("//h2[@id='next-step']")[0]


def test_an_empty_installation_offers_the_demo_and_loads_it_once(newcomer):
    assert "Load the demo school" in newcomer.open("/").text
    page = Page(newcomer, newcomer.client.post("/years/demo/", follow=True))
    assert "9 classes" in page.text
    assert load_demo() == SchoolYear.objects.get()
    week = to_school(load_demo()).week
    assert len([period for period in week.periods if period.start]) == week.longest_day


def test_a_new_year_has_the_papers_rules_and_asks_for_subjects(newcomer):
    page = newcomer.open("/").submit(school_name="Hill school", name="Next")
    school = to_school(SchoolYear.objects.get(name="Next"))
    assert (school.name, len(school.week.days), school.rules) == ("Hill school", 5, paper_rules())
    assert "Enter the subjects" in page.text
    assert "Load the demo school" in page.text


def test_a_year_needs_a_name(newcomer):
    page = newcomer.open("/years/new/").submit(school_name="Hill school", name=" ")
    assert page.error_at("name") == "This field is required."
    assert page.value("school_name") == "Hill school"


def test_the_next_step_is_the_first_thing_missing(newcomer):
    bare = replace(SMALL, courses=(), groups=(), classes=())
    assert next_step(newcomer.has(replace(bare, teachers=()))) == "Enter the teachers"
    assert next_step(newcomer.has(bare)) == "Enter the classes"
    assert next_step(newcomer.has(replace(SMALL, courses=()))) == "Enter the curriculum"


def test_sums_that_cannot_work_come_before_generating(newcomer):
    long = replace(SMALL.courses[0], lessons=(1,) * 30)
    page = newcomer.has(replace(with_rules(), courses=(long,))).open("")
    assert "Some sums do not work out" in page.text
    assert any("5A" in problem and "30" in problem for problem in page.texts("//main//li"))
    assert "No lessons yet: 5B" in page.text


def test_the_next_step_follows_the_runs(newcomer):
    admin = newcomer.has(with_rules())
    assert next_step(admin) == "Generate the timetable"
    store_timetable(admin.year, admin.school, Timetable(()))
    assert next_step(admin) == "There is no timetable yet"
    admin.edit("rooms", "R1").submit(capacity=40)
    assert next_step(admin) == "Generate again"
    store_timetable(admin.year, admin.school, solve(admin.school, first=True, workers=1).timetable)
    assert next_step(admin) == "Your timetable is ready"
    admin.edit("rooms", "R1").submit(capacity=30)
    assert next_step(admin) == "Bring the timetable up to date"
    start_run(admin.year, 10)
    assert next_step(admin) == "A timetable is being made"


def test_a_large_schools_sums_follow_the_page(newcomer, monkeypatch):
    monkeypatch.setattr(home, "LARGE", 1)
    page = newcomer.has(with_rules()).open("")
    (url,) = page.html.xpath("//*[starts-with(@hx-trigger, 'load')]/@hx-get")
    assert "Generate the timetable" in newcomer.client.get(url, headers={"HX-Request": "true"}).text


def test_home_returns_to_the_year_that_was_last_open(admin):
    first = admin.year
    admin.has(SMALL)
    assert admin.open("/").url == admin.year.get_absolute_url()
    admin.open(f"/years/{first.pk}/teachers/")
    assert admin.open("/").url == first.get_absolute_url()


def test_renaming_a_year(admin):
    assert "Spring" in admin.open("rename/").submit(name="Spring", school_name="New").text
    assert admin.school == replace(SMALL, name="New")


def test_deleting_a_year_spares_the_others(admin):
    kept = admin.year
    page = admin.has(SMALL).open("delete/")
    assert "Courses: 4" in page.text
    page.submit()
    assert SchoolYear.objects.get() == kept
    assert Rule.objects.count() == len(SMALL.rules)


def test_a_row_is_not_reached_through_another_year(admin):
    teacher = admin.row("teachers", "T1")
    other = admin.has(SMALL).year
    assert admin.client.get(f"/years/{other.pk}/teachers/{teacher.pk}/").status_code == 404
    admin.open("teachers/delete/", id=teacher.pk)
    assert admin.school == SMALL
