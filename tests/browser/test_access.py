import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import watched_page
from tests.support.people import PASSWORD


def test_a_colleague_is_invited_and_looks_around_as_a_viewer(page, browser, server):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto("/")
    page.get_by_role("button", name="Load the demo school").click()
    page.get_by_role("link", name="People").click()
    page.get_by_label("Who is it for?").fill("Teacher A")
    page.get_by_label("Viewer").check()
    page.get_by_role("button", name="Make an invitation link").click()
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_text("Copied")).to_be_visible()

    with watched_page(browser, server.url) as guest:
        guest.goto(page.evaluate("navigator.clipboard.readText()"))
        guest.get_by_label("Username").fill("T1")
        guest.locator("[name=password1]").fill(PASSWORD)
        guest.get_by_label("Password again").fill(PASSWORD)
        guest.get_by_role("button", name="Create my account").click()
        expect(guest.get_by_text("You are a viewer")).to_be_visible()
        expect(guest.get_by_role("link", name=re.compile("People|Import|Backups"))).to_have_count(0)
        guest.get_by_role("button", name="Čeština").click()
        expect(guest.get_by_role("button", name="Odhlásit se")).to_be_visible()


def test_an_inline_script_is_not_run_and_fails_the_test_that_meets_it(browser, server):
    with (
        pytest.raises(AssertionError, match="(?i)content security policy"),
        watched_page(browser, server.url) as page,
    ):
        page.goto("/login/")
        page.evaluate("""() => new Promise(done => {
          addEventListener("securitypolicyviolation", () => done());
          const script = document.createElement("script");
          script.textContent = "document.title = 'ran'";
          document.body.append(script);
          if (document.title === "ran") done();
        })""")
        title = page.title()
    assert title != "ran"
