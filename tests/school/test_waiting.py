"""Pages that a large school keeps waiting. Here every school is large, and its work is held up."""

from pkgutil import resolve_name
from threading import Event

import pytest
from django.urls import reverse

from school.access import the_school
from school.bridge import create_year
from school.editor.drafts import create_draft
from solver import InputError, solve
from tests.support.czech_schools import impossible
from tests.support.entry import SMALL


@pytest.fixture
def hold_up(monkeypatch):
    """Makes a function wait for the event that it gives."""

    go_on = Event()
    for module in ("waiting", "templatetags.why"):
        monkeypatch.setattr(f"school.{module}.LARGE", -1)

    def patch(name, instead=None):
        work = instead or resolve_name(name)
        monkeypatch.setattr(name, lambda *args: go_on.wait(30) and work(*args))
        return go_on

    yield patch
    go_on.set()


def a_draft():
    year = create_year(the_school(), SMALL, "This year")
    draft = create_draft(year, SMALL, solve(SMALL, time_limit=20, first=True).timetable)
    return f"/years/{year.pk}/timetables/{draft.pk}/edit/"


def answer_to(client, address, headers):
    while (answer := client.get(address, headers=headers)).status_code in (202, 204):
        pass
    return answer


def test_a_browser_is_put_off_until_the_work_is_done(admin_client, hold_up):
    address, go_on = a_draft(), hold_up("school.editor.desks.Desk")
    browser = {"Accept": "text/html"}
    first = admin_client.get(address, headers=browser)
    assert first.status_code == 202 and "Working on it" in first.text
    assert "no-store" in first["Cache-Control"]
    go_on.set()
    assert answer_to(admin_client, address, browser).url == f"{address}class/1/"


def test_sums_follow_their_page_when_they_are_ready(admin_client, hold_up):
    year, go_on = create_year(the_school(), impossible(), "Y"), hold_up("school.why.sums._failing")
    address, part = f"/years/{year.pk}/sums/generate/0/", {"HX-Request": "true"}
    assert f'hx-get="{address}"' in admin_client.get(reverse("generate", args=[year.pk])).text
    assert admin_client.get(address, headers=part).status_code == 204
    go_on.set()
    assert "not work out" in answer_to(admin_client, address, part).text


def test_work_that_fails_is_told_of_and_not_waited_for_again(admin_client, hold_up):
    def fail(*_args):
        raise InputError("No desk")

    address, go_on = a_draft(), hold_up("school.editor.desks.Desk", fail)
    asking = {"HX-Request": "true", "HX-Trigger": "waiting"}
    assert admin_client.get(address, headers={"Accept": "text/html"}).status_code == 202
    assert admin_client.get(address, headers=asking).status_code == 204
    go_on.set()
    assert answer_to(admin_client, address, asking)["HX-Refresh"] == "true"
    with pytest.raises(InputError, match="No desk"):
        admin_client.get(address, headers={"Accept": "text/html"})
