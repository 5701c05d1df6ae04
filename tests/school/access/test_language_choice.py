import re

import pytest
from django.test import Client

from school.models.members import Role
from tests.support.people import logged_in_as, member


def language(client, address, browser="en"):
    page = client.get(address, headers={"Accept-Language": browser}).text
    return re.search('<html lang="(.*?)"', page)[1]


@pytest.mark.parametrize(
    ("browser", "shown"), [("cs-CZ,cs;q=0.9", "cs"), ("en-US", "en-gb"), ("de", "en-gb")]
)
def test_the_browsers_language_is_the_default(owner, client, browser, shown):
    assert language(client, "/login/", browser) == language(owner, "/", browser) == shown


def test_a_strangers_choice_holds_in_that_browser_and_needs_no_token(owner):
    client = Client(enforce_csrf_checks=True)
    assert client.post("/language/", {"language": "cs", "next": "/login/"}).url == "/login/"
    page = client.get("/login/").text
    assert "Přihlásit se" in page and ">English</button>" in page
    assert language(client, "/t/gone/") == language(client, "/nowhere/") == "cs"


def test_a_users_choice_follows_them_and_nobody_else(school, owner):
    owner.post("/language/", {"language": "cs"})
    assert language(logged_in_as(owner.user), "/") == "cs"
    assert language(member(school, Role.VIEWER), "/") == "en-gb"
    owner.post("/language/", {"language": "en-gb"})
    assert language(logged_in_as(owner.user), "/", browser="cs") == "en-gb"


@pytest.mark.parametrize("back", ["https://example.org/", "//example.org", "/\\example.org", "x"])
def test_the_switch_never_leads_to_another_site(client, back):
    assert client.post("/language/", {"language": "cs", "next": back}).url == "/"


def test_an_unknown_language_is_refused(client):
    assert client.post("/language/", {"language": "xx"}).status_code == 400
