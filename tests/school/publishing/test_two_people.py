"""Nobody overwrites or publishes another's work unseen, and the log tells who did what."""

import pytest
from django.urls import reverse
from lxml import html

from school.editor.drafts import draft_from
from school.models import Link, LogEntry, Version
from school.publishing.actions import publish
from school.publishing.dates import calendar_of
from tests.school.publishing.samples import LONG_AGO, published, stored

pytestmark = pytest.mark.django_db
EASTER, MAY = ["Easter", "2027-03-26", "2027-03-29"], ["", "2027-04-01", "2027-04-01"]


def fields(response):
    """What a browser would send from the page's form."""
    return dict(html.fromstring(response.text).xpath("//main//form")[0].form_values())


def row(prefix, values):
    parts = zip(("name", "first", "last"), values, strict=True)
    return {f"{prefix}-{part}": value for part, value in parts}


@pytest.mark.parametrize(
    ("choice", "holidays"), [(0, [EASTER, MAY]), (1, [MAY]), (2, [EASTER])], ids=str
)
def test_two_who_change_the_dates_are_told_and_choose(admin_client, choice, holidays):
    year = published().year
    url = reverse("dates", args=[year.pk])
    opened = fields(admin_client.get(url))
    admin_client.post(url, opened | row("holidays-0", EASTER) | {"first_week": "1"})

    told = admin_client.post(url, opened | row("holidays-0", ["", MAY[1], ""]))
    assert "Easter 26 March 2027 – 29 March 2027" in told.text
    assert calendar_of(year).holidays == [EASTER]
    options = html.fromstring(told.text).xpath("//input[@name='use-holidays']/@value")
    assert (
        admin_client.post(url, fields(told) | {"use-holidays": options[choice]}).status_code == 302
    )
    calendar = calendar_of(year)
    assert (calendar.holidays, calendar.first_week) == (holidays, 1)
    assert calendar.terms == [["Spring", "2027-03-22", "2027-04-16"]]


def test_a_row_that_another_removed_does_not_come_back(admin_client):
    year = published(holidays=[EASTER]).year
    url = reverse("dates", args=[year.pk])
    opened = fields(admin_client.get(url))
    admin_client.post(url, opened | row("holidays-0", ["", "", ""]))
    told = admin_client.post(url, opened | {"time_zone": "Europe/Athens"})
    admin_client.post(url, fields(told))
    assert (calendar_of(year).holidays, calendar_of(year).time_zone) == ([], "Europe/Athens")


@pytest.mark.parametrize("meanwhile", ["edited", "published"])
def test_nothing_is_published_unseen(admin_client, meanwhile):
    draft = draft_from(stored())
    url = reverse("publish", args=[draft.year_id, draft.pk])
    opened = fields(admin_client.get(url)) | {"name": "Mine"}
    if meanwhile == "edited":
        grid = reverse("editor_grid", args=[draft.year_id, draft.pk, "class", 1])
        asked = {"version": draft.draft.version, "pieces": "[0]"}
        park = admin_client.get(f"{grid}slots/", asked).json()["park"]
        moves = str(park)
        admin_client.post(f"{grid}change/", asked | {"action": "move", "moves": moves})
        opened["despite"] = "on"
    else:
        publish(draft, "Theirs", LONG_AGO)
    told = admin_client.post(url, opened)
    assert "Nothing was published" in told.text
    assert not Version.objects.filter(name="Mine").exists()
    for _click in range(2):
        assert admin_client.post(url, fields(told)).status_code == 302
    assert Version.objects.filter(name="Mine").count() == 1


def test_each_action_is_logged_once(admin_client):
    run = stored()
    year = run.year_id
    for _click in range(2):
        sent = {"name": "Autumn", "holds_from": "2026-09-01"}
        admin_client.post(reverse("publish", args=[year, run.pk]), sent)
    for _click in range(2):
        admin_client.post(reverse("make_links", args=[year, "class"]), {"owner": "all"})
    token = Link.objects.order_by("owner_id")[0].token
    for _click in range(2):
        admin_client.post(reverse("revoke", args=[year, token]))
        admin_client.post(reverse("withdraw", args=[year, 1]))
    entries = LogEntry.objects.order_by("pk")
    assert [(entry.user_name, entry.values.get("name")) for entry in entries] == [
        ("admin", name) for name in ("Autumn", None, "7.A", "Autumn")
    ]
    page = admin_client.get(reverse("log")).text
    assert "to hold from 1 September 2026" in page and "Made links for 7.A and 7.B" in page
    assert token not in page
