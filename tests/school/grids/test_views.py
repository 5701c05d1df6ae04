import csv
from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from school.bridge import replace_contents
from school.grids import views
from school.runs.actions import store_timetable
from solver import School, Timetable
from solver.formats.plain import from_plain, to_plain
from tests.school.grids.samples import crowded, divided, with_lunches
from tests.school.runs.schools import address, small, year_of

PAGES = ("class/", "class/1/", "group/1/", "teacher/", "room/1/", "school/", "who-teaches-what/")


def test_a_year_with_no_timetable_points_to_generate(admin_client):
    page = admin_client.get(reverse("timetable", args=[year_of(small()).pk]))
    assertContains(page, "No timetable yet")


def test_grids_keep_the_school_as_it_was_and_say_so(admin_client):
    school, timetable = divided()
    year = year_of(school)
    url = reverse("grids", args=[year.pk, store_timetable(year, school, timetable).pk])
    assertNotContains(admin_client.get(url, follow=True), "The school has changed")
    replace_contents(year, small())
    page = admin_client.get(url, follow=True)
    assertContains(page, "The school has changed")
    assertContains(page, "Monday, periods 1–2: Mathematics, 7.A, T1, R1")


def test_names_stay_text(admin_client):
    def marked_up(data):
        if isinstance(data, dict):
            return {key: marked_up(item) for key, item in data.items()}
        if isinstance(data, list):
            return list(map(marked_up, data))
        names = ("T1", "R1", "7.A", "Mathematics", "Ma", "Monday", "Divided school")
        return f'{data}"><em>' if data in names else data

    school, timetable = map(marked_up, map(to_plain, divided()))
    url = address(from_plain(School, school), from_plain(Timetable, timetable))
    for path in (*PAGES, "broken/1/"):
        page = admin_client.get(url + path)
        assertContains(page, "T1&quot;&gt;&lt;em&gt;")
        assertNotContains(page, "<em>")


def test_the_download_has_a_row_for_each_period_and_a_safe_name(admin_client):
    school, timetable = crowded(days=2, periods=3)
    url = address(replace(school, name='A "B"/ č'), timetable)
    response = admin_client.get(f"{url}timetable.csv")
    rows = list(csv.reader(response.content.decode("utf-8-sig").splitlines()))
    assert rows[0][:6] == ["Class", "Day", "Period", "Subject", "Teacher", "Room"]
    assert len(rows) == 1 + sum(lesson.length for lesson in timetable.lessons)
    assert response["Content-Disposition"].endswith("''a-b-%C4%8D-timetable-1.csv")


@pytest.mark.parametrize("path", ["class/0/", "class/3/", "pets/", "equipment/1/", "broken/99/"])
def test_what_the_timetable_lacks_is_not_found(admin_client, path):
    assert admin_client.get(address(*divided()) + path).status_code == 404


def test_a_run_is_not_found_through_another_year(admin_client):
    run = store_timetable(year_of(small()), small(), Timetable(()))
    for route in "run", "whole_school", "timetable_csv", "timetable_css":
        assert admin_client.get(reverse(route, args=[run.year_id, run.pk])).status_code == 200
        other = year_of(small())
        assert admin_client.get(reverse(route, args=[other.pk, run.pk])).status_code == 404


def test_queries_do_not_grow_with_the_school(admin_client):
    counts = []
    for classes in 1, 12:
        url = address(*crowded(classes=classes, periods=3))
        admin_client.get(url)
        with CaptureQueriesContext(connection) as queries:
            for path in PAGES:
                assert admin_client.get(url + path).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.parametrize("part", ["class/", "school/"])
def test_a_large_schools_grids_take_several_pages_and_lose_no_lesson(
    admin_client, monkeypatch, part
):
    school, timetable = crowded(classes=25, days=2, periods=4)
    url = address(school, timetable) + part
    assert not admin_client.get(url).context["page"].has_other_pages()
    monkeypatch.setattr(views, "TILES_A_PAGE", 100)
    numbers = admin_client.get(url).context["page"].paginator.page_range
    pages = [admin_client.get(url, {"page": number}).text for number in numbers]
    assert len(pages) > 1 and 'href="?page=2"' in pages[0]
    assert sum(page.count('role="img"') for page in pages) == len(timetable.lessons)


def test_a_timetable_is_read_once_but_anew_in_another_language(admin_client):
    school, timetable = divided()
    url = f"{address(school, with_lunches(timetable))}class/1/"
    assert "Lunch" in admin_client.get(url).text
    with CaptureQueriesContext(connection) as queries:
        assert "Lunch" in admin_client.get(url).text
    assert not any("snapshot" in query["sql"] for query in queries)
    assert "Lunch" not in admin_client.get(url, headers={"Accept-Language": "cs"}).text
