"""The sums on the data pages, and a run's reasons with the button that applies a change."""

from dataclasses import replace

import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from school.bridge import Contents, editing, to_school
from school.models import LogEntry, Run, SchoolYear
from school.runs.actions import start_run, store_timetable
from school.runs.working import work_on
from school.templatetags import why
from solver.editing.desk import Desk
from solver.editing.pins import pin_rules, pins_in
from solver.model.school import Teacher
from solver.model.timetable import Lesson, Timetable
from tests.school.runs.schools import small, year_of
from tests.support.impossible import added, lesni_cases, times

pytestmark = pytest.mark.django_db(transaction=True)  # a run is recorded by a thread of its own

GYM = "Physical education needs 19 periods in Gym, which has 18 open for them."
TIMETABLE = Timetable(tuple(Lesson("c", n + 1, 1, 0, n, ("T1",)) for n in range(3)))


def url_of(year, table, name):
    return next(r for r in getattr(Contents(year), table) if str(r) == name).get_absolute_url()


def finished(year, **options):
    run = start_run(year, 60, **options)
    work_on(run.pk)
    return Run.objects.get(pk=run.pk)


def one_a_day():
    return added(small(), "teacher_max_daily", teachers=("T1",), most=1).school


def apply(client, run, number=0):
    return client.post(reverse("apply_change", args=[run.year_id, run.pk, number]), follow=True)


def test_a_sum_shows_where_its_cause_is_and_nowhere_else(admin_client):
    year = year_of(lesni_cases()["gym shut for three days"].school)
    for route in ("rooms", "subjects", "curriculum", "availability", "rules", "generate"):
        assertContains(admin_client.get(reverse(route, args=[year.pk])), GYM)
    for route in ("teachers", "classes", "lunch"):
        assertNotContains(admin_client.get(reverse(route, args=[year.pk])), GYM)
    for row in (
        ("rooms", "Gym"),
        ("rules", "room_unavailable"),
        ("courses", "1.A Physical education"),
    ):
        page = admin_client.get(url_of(year, *row))
        assertContains(page, GYM)
        assertContains(page, f'href="{url_of(year, "rules", "room_unavailable")}"')
    for row in (("rooms", "Lab"), ("rules", "lunch")):
        assertNotContains(admin_client.get(url_of(year, *row)), GYM)

    with editing(year) as contents:
        contents.rules.pop()
    assertNotContains(admin_client.get(reverse("rooms", args=[year.pk])), "not work out")


def test_a_large_schools_sums_follow_the_page(admin_client, monkeypatch):
    monkeypatch.setattr(why, "LARGE", 0)
    year = year_of(small(lessons=7))
    page = admin_client.get(reverse("teachers", args=[year.pk]))
    later = reverse("sums", args=[year.pk, "teachers", 0])
    assertNotContains(page, "T1 has 7 periods")
    assertContains(page, f'hx-get="{later}"')
    assertContains(admin_client.get(later), "T1 has 7 periods")
    assert admin_client.get(reverse("sums", args=[year.pk, "nothing", 0])).status_code == 404


def test_names_stay_text(admin_client):
    name, school = "<b>{T}{}</b>", small()
    courses = (replace(school.courses[0], teachers=(name,)),)
    school = replace(school, teachers=(Teacher(name, max_lessons=2),), courses=courses)
    page = admin_client.get(
        finished(year_of(added(school, "teacher_loads").school)).get_absolute_url()
    )
    assertContains(page, "Let &lt;b&gt;{T}{}&lt;/b&gt; teach up to 3 lessons a week (now 2).")
    assertNotContains(page, name)


def test_applying_changes_the_rule_in_place_and_starts_one_run_however_often_it_is_clicked(
    admin_client,
):
    year = year_of(one_a_day())
    run, rule = finished(year), url_of(year, "rules", "teacher_max_daily")
    assertContains(admin_client.get(run.get_absolute_url()), f'href="{rule}"')
    assert admin_client.get(reverse("apply_change", args=[year.pk, run.pk, 0])).status_code == 405
    assert apply(admin_client, run, 9).status_code == 404
    first, second = apply(admin_client, run), apply(admin_client, run)
    again = Run.objects.get(number=2)
    assert first.redirect_chain == second.redirect_chain == [(again.get_absolute_url(), 302)]
    assert to_school(year) == again.school
    assert again.school.rules[-1].values == {"teachers": ("T1",), "most": 2}
    assert url_of(year, "rules", "teacher_max_daily") == rule


def test_a_change_is_refused_once_the_school_has_moved_on_but_links_still_lead_right(admin_client):
    year = year_of(one_a_day())
    run = finished(year)
    with editing(year) as contents:
        del contents.rules[0]
    before, page = to_school(year), apply(admin_client, run)
    assertContains(page, "nothing was applied")
    assertNotContains(page, "Apply and generate")
    assertContains(page, f'href="{url_of(year, "rules", "teacher_max_daily")}"')
    assert (to_school(year), Run.objects.count()) == (before, 1)


def test_nothing_is_applied_while_another_run_is_under_way(admin_client):
    year = year_of(one_a_day())
    run = finished(year)
    start_run(year, 60)
    assertContains(apply(admin_client, run), "Another run is under way")
    assert to_school(year) == one_a_day()


def test_only_the_pin_in_the_way_is_taken_out(admin_client):
    school = added(small(), "teacher_unavailable", times=times([0], [1])).school
    year = year_of(school)
    run = finished(year, pins=pin_rules(Desk(small(), TIMETABLE), range(3)))
    assert run.result.explanation.changes[0].text == "Unpin 1.A Maths (lesson 2)."
    apply(admin_client, run)
    pins = pins_in(Run.objects.get(number=2).school)
    assert [pin.values["times"][0][1] for pin in pins] == [0, 2]
    assert to_school(year) == school


def test_a_repair_is_tried_again_as_a_repair(admin_client):
    year = year_of(one_a_day())
    old = store_timetable(year, one_a_day(), TIMETABLE)
    apply(admin_client, finished(year, start_from=old, repair=True))
    assert Run.objects.get(number=3).repaired == old.number


def test_each_reader_gets_the_sums_in_their_own_language(admin_client):
    url = reverse("rooms", args=[year_of(lesni_cases()["gym shut for three days"].school).pk])
    assertContains(admin_client.get(url), GYM)
    page = admin_client.get(url, headers={"Accept-Language": "cs"})
    assertContains(page, "Jeden součet nevychází")
    assertContains(page, "potřebuje 19 hodin v učebně Gym, která jich má k dispozici jen 18.")


def test_sums_are_not_kept_from_another_school_of_the_same_revision(admin_client):
    year = year_of(lesni_cases()["gym shut for three days"].school)
    url, revision = reverse("rooms", args=[year.pk]), year.revision
    assertContains(admin_client.get(url), GYM)
    with editing(year, None, "Saved") as contents:
        contents.rules[-1].active = False
    SchoolYear.objects.update(revision=revision)  # as after restoring a backup and editing
    assertNotContains(admin_client.get(url), GYM)


def test_an_applied_change_is_logged(admin_client):
    run = finished(year_of(one_a_day()))
    apply(admin_client, run)
    entry = LogEntry.objects.get(message__startswith="Applied")
    assert (entry.who, entry.year) == ("admin", run.year)
    assert run.result.explanation.changes[0].text in entry.text
