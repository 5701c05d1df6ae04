"""Two editors on one record, and a teacher on a phone."""

from playwright.sync_api import expect

from school.access import the_school
from school.bridge import Contents, create_year, to_school
from solver.model.school import Rule, Time
from tests.support.accessibility import assert_accessible
from tests.support.browser import watched_page
from tests.support.entry import SMALL


def test_the_second_editor_keeps_what_they_typed_and_chooses(page):
    year = create_year(the_school(), SMALL, "This year")
    other = page.context.new_page()
    for tab, most in ((page, "20"), (other, "10")):
        tab.goto(Contents(year).teachers[0].get_absolute_url())
        tab.get_by_label("Most lessons a week").fill(most)
    page.get_by_label("Short name").fill("typed")
    other.get_by_role("button", name="Save", exact=True).click()
    expect(other.get_by_text("Saved T1.")).to_be_visible()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_label("Yours: 20")).to_be_focused()
    assert_accessible(page)
    page.get_by_label("Theirs: 10").check()
    page.get_by_role("button", name="Save again").click()
    expect(page.get_by_text("Saved T1.")).to_be_visible()
    teacher = to_school(year).teachers[0]
    assert (teacher.max_lessons, teacher.short_name) == (10, "typed")

    page.goto(f"/years/{year.pk}/rules/")
    switch = page.get_by_role("switch").last
    for wanted in (False, True):  # one's own switching is no conflict
        with page.expect_response("**/switch/*"):
            switch.click()
        expect(page.locator(".rule-line.off")).to_have_count(int(not wanted))
    assert all(rule.active for rule in to_school(year).rules)


def test_a_teacher_proposes_on_a_phone_and_sees_the_answer(page, browser, server):
    year = create_year(the_school(), SMALL, "This year")
    page.goto(f"/years/{year.pk}/availability/")
    page.get_by_role("link", name="Ask the teachers").click()
    page.get_by_role("button", name="Make a link").first.click()
    link = page.get_by_label("Link for T1").input_value()
    with watched_page(browser, server.url) as phone:
        phone.set_viewport_size({"width": 360, "height": 700})
        phone.goto(link)
        phone.get_by_role("button", name="Tue, period 2").click()
        phone.get_by_label("Most days a week").fill("2")
        phone.get_by_role("button", name="Send to the school").click()
        expect(phone.get_by_text("waiting for the school")).to_be_visible()
        assert phone.evaluate("document.documentElement.scrollWidth") <= 360
        assert_accessible(phone)
        page.get_by_role("link", name="Waiting proposals").click()
        page.get_by_label("Your reply").fill("Agreed")
        page.get_by_role("button", name="Accept").click()
        expect(page.get_by_text("No proposal is waiting")).to_be_visible()
        phone.reload()
        expect(phone.locator("#outcome")).to_contain_text("Agreed")
    assert to_school(year).rules[-2:] == (
        Rule("teacher_unavailable", {"teachers": ("T1",), "times": (Time(1, 1),)}),
        Rule("teacher_max_days", {"teachers": ("T1",), "most": 2}, False, 10),
    )
