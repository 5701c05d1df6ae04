from dataclasses import replace
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone, translation
from pytest_django.asserts import assertContains, assertNotContains

from school.bridge import replace_contents
from school.models import Run
from school.runs import views
from school.runs.actions import report_of, start_run, store_timetable
from school.runs.working import work_on
from solver import Timetable, limits
from solver.model.timetable import Lesson
from tests.school.grids.samples import divided
from tests.school.runs.schools import small, year_of

pytestmark = pytest.mark.django_db(transaction=True)


def stored(year, *times):
    lessons = (Lesson("c", n, 1, *time, ("T1",)) for n, time in enumerate(times, 1))
    return store_timetable(year, small(), Timetable(tuple(lessons)))


def test_only_a_post_with_an_offered_time_starts_a_run(admin_client):
    url = reverse("generate", args=[year_of(small()).pk])
    assertContains(admin_client.get(url), "Generate timetable")
    assertContains(admin_client.post(url, {"time_limit": "-1"}), "Select a valid choice")
    assert not Run.objects.exists()
    response = admin_client.post(url, {"time_limit": "60"})
    assert response.url == Run.objects.get(time_limit=60).get_absolute_url()
    assertNotContains(admin_client.get(url), "Generate timetable")


def test_an_impossible_school_is_told_why(admin_client):
    run = start_run(year_of(small(lessons=7)), 60)
    work_on(run.pk)
    page = admin_client.get(run.get_absolute_url())
    reasons = page.context["run"].result.reasons
    assert any("1.A" in reason and "7" in reason for reason in reasons)
    assertContains(page, "<h2>Impossible</h2>")
    assertContains(page, f"<p>{reasons[0]}</p>", html=True)


def test_the_progress_reloads_the_page_when_the_run_is_over(admin_client):
    run = start_run(year_of(small()), 60)
    url, htmx = run.get_absolute_url(), {"HX-Request": "true"}
    assertContains(admin_client.get(url, headers=htmx), "Waiting for a worker")
    admin_client.post(f"{url}stop/")
    assert admin_client.get(url, headers=htmx)["HX-Refresh"] == "true"


def test_a_long_wait_says_that_no_worker_is_running(admin_client, monkeypatch):
    monkeypatch.setattr(views, "count_workers", lambda: 0)
    run = start_run(year_of(small()), 60)
    assertNotContains(admin_client.get(run.get_absolute_url()), "No worker")
    Run.objects.update(created=timezone.now() - timedelta(minutes=1))
    assertContains(admin_client.get(run.get_absolute_url()), "No worker is running")


def test_the_run_just_past_the_limit_on_waiting_runs_is_refused(admin_client):
    years = [year_of(small()) for _ in range(limits.WAITING_RUNS.most + 1)]
    runs = [start_run(year, 60) for year in years[1:]]
    url = reverse("generate", args=[years[0].pk])
    refused = admin_client.post(url, {"time_limit": "60"}, follow=True)
    assertContains(refused, f"The limit of {limits.WAITING_RUNS.most} waiting runs")
    assert not years[0].runs.exists()
    admin_client.post(f"{runs[0].get_absolute_url()}stop/")
    assert (
        admin_client.post(url, {"time_limit": "60"}).url == years[0].runs.get().get_absolute_url()
    )


def test_a_silent_worker_is_told_of_before_it_is_given_up_on(admin_client):
    url = start_run(year_of(small()), 60).get_absolute_url()
    Run.objects.update(state="running")
    assertNotContains(admin_client.get(url), "fallen silent")
    Run.objects.update(heartbeat=timezone.now() - views.LONG_SILENCE - timedelta(seconds=1))
    assertContains(admin_client.get(url), "The worker has fallen silent")


def test_what_a_timetable_breaks_is_told_in_the_readers_language(admin_client):
    run = stored(year_of(small()), (0, 0), (0, 1), (None, None))
    english = report_of(run).violations[0].text
    with translation.override("cs"):
        assert report_of(run).violations[0].text != english


@pytest.mark.parametrize("language", ["en-gb", "cs"])
def test_goals_stored_in_any_language_are_one_column_in_the_readers(admin_client, language):
    year, names = year_of(small()), {}
    for code in ("en-gb", "cs"):
        with translation.override(code):
            run = stored(year, (0, 0), (0, 1), (0, 2))
            names[code] = [goal["name"] for goal in run.progress["goals"]]
    page = admin_client.get(reverse("generate", args=[year.pk]), HTTP_ACCEPT_LANGUAGE=language)
    assert names["cs"] != names["en-gb"]
    assert page.context["goals"] == names[language]


def test_past_runs_are_compared_and_only_a_valid_one_can_be_lowest(admin_client):
    year = year_of(small())
    stored(year, (0, 0), (0, 1), (0, 2))
    stored(year, (0, 0), (0, 1), (1, 0))
    clashing = stored(year, (0, 0), (0, 0), (0, 0))
    scores = admin_client.get(reverse("generate", args=[year.pk])).context["scores"]
    assert [row for _, row in scores] == [[(3, False)], [(4, True)], [(6, False)]]
    newest = admin_client.get(reverse("timetable", args=[year.pk]))
    assert newest.url == reverse("grids", args=[year.pk, clashing.pk - 1])


def test_an_attempt_lists_its_broken_musts_first_and_its_grids_say_so(admin_client):
    run = stored(year_of(small()), (0, 0), (0, 1), (None, None))
    rules = admin_client.get(run.get_absolute_url()).context["page"]
    assert [(rule.must, rule.cost) for rule in rules] == [(True, 1), (False, 3)]
    grid = admin_client.get(reverse("grids", args=[run.year_id, run.pk]), follow=True)
    assertContains(grid, "This is an attempt")
    assertContains(grid, "Lessons with no time")


def test_a_broken_wish_has_its_cost_and_links_to_its_lessons_and_its_rule(admin_client):
    school, timetable = divided()
    year = year_of(school)
    run = store_timetable(year, school, timetable)
    page = admin_client.get(run.get_absolute_url())
    [rule] = page.context["page"]
    # In week B, T1 is free for three periods between Sport and the meeting, at a weight of 3.
    assert (rule.sentence, rule.cost) == ("Teachers have no gaps in their day", 9)
    link = reverse("broken", args=[year.pk, run.pk, rule.cases[0].number])
    assertContains(page, f'href="{link}"')
    assertContains(admin_client.get(rule.url), rule.sentence)
    marked = admin_client.get(link)
    assert [sheet.title for sheet in marked.context["sheets"]] == ["T1"]
    assertContains(marked, "week B: Sport, 7.A, T1, Gym (outlined)")
    assertNotContains(marked, "Mathematics, 7.A, T1, R1 (outlined)")

    replace_contents(year, replace(school, rules=()))
    page = admin_client.get(run.get_absolute_url())
    assertContains(page, "The school has changed")
    assert [(rule.cost, rule.url) for rule in page.context["page"]] == [(9, "")]


def test_going_on_makes_a_new_run_from_the_timetable(admin_client):
    run = stored(year_of(small()), (0, 0), (0, 1), (0, 2))
    admin_client.post(f"{run.get_absolute_url()}go-on/", {"time_limit": 10})
    assert Run.objects.get(number=2, start_number=1, time_limit=10).start_from == run.best


def test_a_run_is_deleted_only_by_a_post_and_once_it_is_over(admin_client):
    url = start_run(year_of(small()), 60).get_absolute_url()
    admin_client.post(f"{url}delete/")
    admin_client.post(f"{url}stop/")
    assert admin_client.get(f"{url}delete/").status_code == 405
    assert Run.objects.exists()
    admin_client.post(f"{url}delete/")
    assert not Run.objects.exists()
