import re
from dataclasses import replace
from datetime import date
from io import BytesIO

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from school.bridge import editing, to_school
from school.entry.references import rename
from school.models import Link, Run, Version
from school.publishing.actions import go_back_to, publish, withdraw
from school.publishing.dates import calendar_of, today
from school.runs.actions import store_timetable
from solver.carrying import Carrier
from solver.model.timetable import Timetable
from tests.school.grids.samples import crowded, divided
from tests.school.publishing.samples import (
    FAR_AHEAD,
    LONG_AGO,
    events,
    link_to,
    moved,
    named,
    published,
    stored,
)

pytestmark = pytest.mark.django_db
PARTS = ("", "colours.css", "timetable.pdf", "calendar.ics")


def maths_day(client, url):
    return re.search(r'title="(\w+), periods [^"]*Mathematics', client.get(url).text)[1]


def exchanged(version, **names):
    """A run of the same timetable, after teachers have taken each other's names."""
    year = version.year
    for step in ({old: f"{new}*" for old, new in names.items()}, {f"{n}*": n for n in names}):
        with editing(year) as contents:
            for row in [row for row in contents.teachers if row.name in step]:
                rename(contents, "teachers", row, step[row.name])
    school = to_school(year)
    carrier = Carrier(version.school, school, {"teachers": names})
    return store_timetable(year, school, carrier.timetable(version.timetable))


def test_a_version_is_a_copy_and_a_double_click_makes_one(admin_client):
    run = stored()
    url = reverse("publish", args=[run.year_id, run.pk])
    for _ in range(2):
        response = admin_client.post(url, {"name": "Autumn", "holds_from": "2020-09-01"})
    Run.objects.all().delete()
    version = Version.objects.get()
    assert (version.name, version.holds_from) == ("Autumn", date(2020, 9, 1))
    assert (version.school, version.timetable) == divided()
    assert maths_day(admin_client, response.url) == "Monday"


@pytest.mark.parametrize(
    ("data", "error"),
    [
        ({"name": " "}, "This field is required"),
        ({"holds_from": "2026-02-30"}, "Enter a valid date"),
        ({"holds_from": "0026-09-01"}, "26 cannot be meant"),
    ],
)
def test_a_bad_name_or_date_publishes_nothing(admin_client, data, error):
    run = stored()
    url = reverse("publish", args=[run.year_id, run.pk])
    assert error in admin_client.post(url, {"name": "A", "holds_from": "2026-09-01"} | data).text
    assert not Version.objects.exists()


def test_broken_musts_need_a_tick_and_a_search_must_end_first(admin_client):
    school, timetable = divided()
    run = stored(school, Timetable(timetable.lessons[2:]))
    url, data = reverse("publish", args=[run.year_id, run.pk]), {"holds_from": "2026-09-01"}
    assert "Tick this" in admin_client.post(url, data | {"name": "A"}).text
    Run.objects.update(state="running")
    assert "still searching" in admin_client.post(url, data | {"name": "B", "despite": "on"}).text
    Run.objects.update(state="finished")
    admin_client.post(url, data | {"name": "C", "despite": "on"})
    assert list(Version.objects.values_list("name", "breaks_musts")) == [("C", True)]


def test_a_link_shows_what_holds_today_and_what_is_to_come(client, admin_client):
    past = published()
    link, day = link_to(past, "class", "7.A"), today(calendar_of(past.year))
    publish(moved(past, "ma", 2, 2), "Mistake", day)
    current = publish(moved(past, "ma", 3, 0), "Current", day)
    publish(moved(past, "ma", 4, 0), "Coming", FAR_AHEAD)
    shown = [maths_day(client, f"{link}?version={asked}") for asked in ("", 1, 2, 3, 4, "x")]
    assert shown == ["Thursday"] * 4 + ["Friday", "Thursday"]
    listed = admin_client.get(reverse("publishing", args=[past.year_id])).text
    labels = re.findall(r'class="tag \w*">([\w ]+)<', listed)
    assert labels == ["To come", "Holds now", "Replaced", "Past"]
    url = reverse("withdraw", args=[past.year_id, current.number])
    assert "“Mistake” holds in its place" in admin_client.get(url).text
    admin_client.post(url)
    assert maths_day(client, f"{link}?version=3") == "Wednesday"


def test_going_back_makes_a_draft_and_changes_no_version(admin_client, client):
    first = published()
    publish(moved(first, "ma", 3, 0), "Second", date(2021, 1, 1))
    response = admin_client.post(reverse("go_back", args=[first.year_id, 1]), follow=True)
    draft = first.year.runs.first()
    assert draft.is_draft and "new draft of “First”" in response.text
    assert set(draft.timetable.lessons) == set(first.timetable.lessons)
    link = link_to(first, "class", "7.A")
    assert maths_day(client, link) == "Thursday"
    publish(draft, "Third", date(2022, 1, 1))
    assert maths_day(client, link) == "Monday"


def test_a_link_shows_only_what_it_is_for(client):
    version = published(*named(("Maths", "1.A", "T1", "R1"), ("Music", "2.B", "T2", "R2")))
    link = link_to(version, "class", "1.A")
    page = client.get(link)
    paper = PdfReader(BytesIO(client.get(f"{link}timetable.pdf").content)).pages[0].extract_text()
    for text in (page.text, paper):
        assert "Maths" in text and not re.search(r"Music|2\.B|T2|R2|/years/", text)
    assert not page.cookies and page["X-Robots-Tag"].startswith("noindex")
    assert re.fullmatch("/t/[0-9a-f]{32}/", link)
    for part in PARTS:
        assert client.get(f"{link}class/2/{part}").status_code == 404
    assert Client().post(link).status_code == 405


def test_the_schools_link_leads_to_every_grid(client):
    link = link_to(published())
    grids = re.findall(rf'href="({link}\w+/\d+/)"', client.get(link).text)
    titles = [re.search("<h1><bdi>(.*?)<", client.get(url).text)[1] for url in grids]
    assert titles == ["7.A", "7.B", "T1", "T2", "T3", "Gym", "R1", "R2"]
    assert {event.location.value for event in events(client, grids[5])} == {"Gym"}
    for wrong in ("calendar.ics", "timetable.pdf", "group/1/", "class/9/calendar.ics"):
        assert client.get(link + wrong).status_code == 404


def test_revoking_ends_all_that_a_link_gave_and_no_other_link(client, admin_client):
    version = published()
    link, other = link_to(version, "class", "7.A"), link_to(version, "class", "7.B")
    assert [client.get(link + part).status_code for part in PARTS] == [200] * 4
    url = reverse("revoke", args=[version.year_id, link.split("/")[2]])
    assert client.post(url).url.startswith(reverse("login"))
    admin_client.post(url)
    fresh = link_to(version, "class", "7.A")
    admin_client.post(url)  # from a page that was left open
    assert [client.get(link + part).status_code for part in PARTS] == [404] * 4
    assert [client.get(one).status_code for one in (fresh, other)] == [200, 200]


def test_a_link_follows_its_teacher_through_renames_and_back(client):
    first = published()
    link = link_to(first, "teacher", "T3")
    ids = {event.uid.value for event in events(client, link)}
    publish(exchanged(first, T3="T2", T2="T3"), "Exchanged", date(2021, 1, 1))
    page = client.get(link).text
    assert "<bdi>T2</bdi>" in page and "German" in page and "French" not in page
    assert {event.uid.value for event in events(client, link)} == ids
    publish(go_back_to(first), "As it was", date(2022, 1, 1))
    page = client.get(link).text
    assert "<bdi>T3</bdi>" in page and "German" in page


def test_the_link_of_one_who_left_passes_to_nobody_and_can_be_revoked(client, admin_client):
    first = published(*named(("Maths", "1.A", "T1", "R1")))
    link = link_to(first, "teacher", "T1")
    run = store_timetable(first.year, *named(("Maths", "1.A", "T9", "R1")))
    publish(run, "Second", LONG_AGO)
    assert "has no timetable for this link" in client.get(link).text
    listed = admin_client.get(reverse("links", args=[first.year_id])).text
    assert "Not in the newest version" in listed and "Revoke the link for T1" in listed


def test_with_every_version_withdrawn_a_link_shows_nothing(client):
    version = published()
    link = link_to(version, "class", "7.A")
    withdraw(version)
    assert "No timetable is published" in client.get(link).text and events(client, link) == []


def test_links_are_made_for_all_at_once_and_listed_at_the_public_address(admin_client, settings):
    settings.PUBLIC_URL = "https://school.example"
    version = published()
    kept = link_to(version, "teacher", "T2")
    admin_client.post(reverse("make_links", args=[version.year_id, "teacher"]), {"owner": "all"})
    response = admin_client.get(reverse("links_file", args=[version.year_id]))
    _, *rows = load_workbook(BytesIO(response.content)).active.values
    assert [row[1] for row in rows] == ["T1", "T2", "T3"]
    assert rows[1][2] == f"https://school.example{kept}"
    for view, owner in (("room", "all"), ("class", "9"), ("class", "")):
        url = reverse("make_links", args=[version.year_id, view])
        assert admin_client.post(url, {"owner": owner}).status_code == 404
    assert Link.objects.count() == 3


def test_names_stay_text_in_pages_and_headers(client, admin_client):
    name = '<i>"x"\n</i>'
    school, timetable = named((name, name, name, name))
    version = publish(stored(replace(school, name=name), timetable), name, LONG_AGO)
    own = link_to(version, "class", name)
    admin = [reverse(route, args=[version.year_id]) for route in ("publishing", "links")]
    for url in (own, link_to(version), version.get_absolute_url(), *admin):
        text = admin_client.get(url).text
        assert "&lt;i&gt;" in text and "<i>" not in text
    header = client.get(f"{own}timetable.pdf")["Content-Disposition"]
    assert header == 'attachment; filename="ix-i-ix-i-ix-i.pdf"'


def test_files_of_a_run_or_a_version_need_a_login(client, admin_client):
    version = published()
    run_url = reverse("grids", args=[version.year_id, version.year.runs.get().pk])
    for base in (version.get_absolute_url(), run_url):
        assert admin_client.get(f"{base}files/wall.pdf").content.startswith(b"%PDF")
        assert admin_client.get(f"{base}files/other.pdf").status_code == 404
        assert client.get(f"{base}files/wall.pdf").status_code == 302


def test_queries_do_not_grow_with_the_school(admin_client):
    counts = []
    for classes in (2, 12):
        version = published(*crowded(classes=classes, periods=2))
        admin_client.post(reverse("make_links", args=[version.year_id, "class"]), {"owner": "all"})
        link = link_to(version, "class", "C0")
        with CaptureQueriesContext(connection) as queries:
            for url in (reverse("links", args=[version.year_id]), link, f"{link}calendar.ics"):
                assert admin_client.get(url).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def dates_form(terms=(), holidays=(), **others):
    data = {"time_zone": "Europe/Athens", "first_week": 1} | {f"day_{n}": n for n in range(5)}
    for prefix, rows in (("terms", terms), ("holidays", holidays)):
        data |= {f"{prefix}-TOTAL_FORMS": len(rows)}
        data[f"{prefix}-INITIAL_FORMS"] = int(prefix == "terms")
        for n, row in enumerate(rows):
            data |= {f"{prefix}-{n}-{k}": v for k, v in zip(("first", "last"), row, strict=False)}
    return data | others


def test_dates_are_saved_and_an_emptied_row_is_removed(admin_client):
    year = published().year
    data = dates_form([(), ("2027-03-01", "2027-03-12")], [("2027-03-08",)])
    response = admin_client.post(reverse("dates", args=[year.pk]), data, follow=True)
    assert "Days of teaching in this year: 9." in response.text
    calendar = calendar_of(year)
    assert (calendar.time_zone, calendar.first_week) == ("Europe/Athens", 1)
    assert calendar.terms == [["", "2027-03-01", "2027-03-12"]]
    assert calendar.holidays == [["", "2027-03-08", "2027-03-08"]]


@pytest.mark.parametrize(
    ("data", "error"),
    [
        (dates_form([("2027-03-02", "2027-03-01")]), "The last day is before the first"),
        (dates_form([("2027-03-02",)]), "This field is required"),
        (dates_form([("2027-03-01", "2072-03-01")]), "far more than a year"),
        (dates_form([("2027-03-01",) * 2, ("2037-03-01",) * 2]), "Check their years"),
        (dates_form([()], time_zone="Nowhere"), "Select a valid choice"),
        ({"time_zone": "UTC"}, "Nothing was saved"),
    ],
)
def test_bad_dates_are_refused_and_the_old_ones_stay(admin_client, data, error):
    year = published().year
    assert error in admin_client.post(reverse("dates", args=[year.pk]), data).text
    assert calendar_of(year).terms == [["Spring", "2027-03-22", "2027-04-16"]]
