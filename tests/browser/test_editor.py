"""Editing by hand in Chromium. tests/support/editing.py draws the timetable."""

import re

import pytest
from playwright.sync_api import expect

from school.models import Run
from school.runs.actions import store_timetable
from tests.school.runs.schools import year_of
from tests.support.editing import places, small_school, small_timetable


@pytest.fixture
def editor(page):
    school = small_school()
    run = store_timetable(year_of(school), school, small_timetable())
    page.goto(run.get_absolute_url())
    page.get_by_role("button", name="Edit by hand").click()
    expect(tile(page, "Monday, period 2: Art")).to_be_visible()
    return page


def tile(page, words):
    return page.locator(f".board .tile[aria-label^='{words}']")


def slot(page, words):
    return page.locator(f".slot[aria-label^='{words}']")


def middle(locator):
    expect(locator).to_be_visible()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, source, target):
    """Leaves the button pressed."""
    x, y = middle(source)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 10, y + 10)
    page.mouse.move(*middle(target), steps=3)


def stored(course):
    return places(Run.objects.first().timetable, course)


def test_dragging_colours_the_slots_and_moves_and_undo_outlasts_a_reload(editor):
    drag(editor, tile(editor, "Tuesday, period 2: Music"), slot(editor, "Monday, period 4"))
    expect(slot(editor, "Monday, period 4")).to_contain_class("must")
    expect(slot(editor, "Monday, period 3")).to_contain_class("wish")
    expect(slot(editor, "Monday, period 2")).to_contain_class("free")
    expect(editor.locator("#why")).to_contain_text("T3 cannot teach on Monday (4)")
    editor.mouse.move(*middle(slot(editor, "Monday, period 3")))
    editor.mouse.up()
    expect(tile(editor, "Monday, period 3: Music")).to_be_visible()
    assert stored("1.A Music") == [(0, 2, "T3", "R1")]

    editor.reload()
    editor.get_by_role("button", name="Undo").click()
    expect(tile(editor, "Tuesday, period 2: Music")).to_be_visible()
    assert stored("1.A Music") == [(1, 1, "T3", "R1")]
    editor.reload()
    expect(editor.get_by_role("button", name="Undo")).to_be_disabled()
    editor.get_by_role("button", name="Redo").click()
    expect(tile(editor, "Monday, period 3: Music")).to_be_visible()

    drag(editor, tile(editor, "Monday, period 3: Music"), editor.locator("#tray"))
    editor.mouse.up()
    expect(tile(editor, "Parked: Music")).to_be_visible()
    expect(editor.locator("#faults")).to_contain_text("not so for 1.A Music")
    drag(editor, tile(editor, "Parked: Music"), slot(editor, "Tuesday, period 2"))
    editor.mouse.up()
    expect(editor.locator("#verdict")).to_have_text("Keeps every must")


def test_a_taken_slot_offers_chains_with_a_preview(editor):
    drag(editor, tile(editor, "Monday, period 2: Art"), slot(editor, "Tuesday, period 2"))
    editor.mouse.up()
    expect(editor.locator(".way").first).to_contain_text("Swap")
    expect(tile(editor, "Monday, period 2: Music")).to_be_visible()
    way = editor.locator(".way", has_text="to Tuesday, period 3")
    way.hover()
    expect(tile(editor, "Tuesday, period 3: Music")).to_contain_class("moved")
    assert stored("1.A Art") == [(0, 1, "T2", "R1")]
    way.get_by_role("button").dblclick()
    expect(editor.locator("#said")).to_contain_text("to Tuesday, period 2, with 1 other")
    assert (stored("1.A Art")[0][:2], stored("1.A Music")[0][:2]) == ((1, 1), (1, 2))


def test_the_keyboard_moves_swaps_changes_the_room_and_undoes(editor):
    def press(*keys):
        for key in keys:
            editor.keyboard.press(key)

    tile(editor, "Monday, period 1: Maths").focus()
    press("ArrowDown", "Enter", "ArrowRight", "ArrowDown")
    expect(slot(editor, "Tuesday, period 3: Costs wishes")).to_be_focused()
    press("Enter")
    expect(tile(editor, "Tuesday, period 3: Art")).to_be_focused()

    press("Enter", "ArrowUp", "Enter")
    expect(editor.get_by_role("button", name="Apply: Swap")).to_be_focused()
    press("Escape")
    expect(slot(editor, "Tuesday, period 2: Swap with 1.A Music")).to_be_focused()
    press("Enter")
    expect(editor.get_by_role("button", name="Apply: Swap")).to_be_focused()
    press("Enter")
    expect(tile(editor, "Tuesday, period 2: Art")).to_be_focused()

    press("Enter")
    editor.get_by_label("Room", exact=True).select_option(label="R3: costs wishes")
    editor.get_by_role("button", name="Change room").press("Enter")
    expect(tile(editor, "Tuesday, period 2: Art, 1.A, T2, R3")).to_be_focused()
    assert stored("1.A Art") == [(1, 1, "T2", "R3")]

    press("Control+z", "Control+z", "Control+z")
    expect(tile(editor, "Monday, period 2: Art, 1.A, T2, R1")).to_be_focused()
    assert Run.objects.first().timetable == small_timetable()


def test_a_pinned_lesson_stays_put_and_is_generated_around(editor):
    for name, time in (("Monday, period 2: Art", "4"), ("Tuesday, period 2: Music", "3")):
        tile(editor, name).click()
        slot(editor, f"Tuesday, period {time}").click()
        expect(tile(editor, name)).to_have_count(0)
    art = tile(editor, "Tuesday, period 4: Art")
    art.click()
    editor.get_by_role("button", name="Pin", exact=True).click()
    expect(art).to_have_accessible_name(re.compile("pinned"))
    art.click()
    expect(editor.locator("#hand")).to_contain_text("unpin it to move it")
    expect(slot(editor, "Monday, period 3")).to_be_hidden()
    editor.keyboard.press("Escape")

    for name, count in (("Pin Monday for the whole school", 4), ("Pin 1.A", 4)):
        editor.get_by_role("button", name=name).click()
        expect(editor.locator("#pin-count")).to_have_text(f"{count} lessons pinned")
        editor.get_by_role("button", name="Undo").click()
        expect(editor.locator("#pin-count")).to_have_text("1 lesson pinned")

    editor.get_by_role("button", name="Generate around the pins").click()
    expect(editor.get_by_role("heading", name="Proved best")).to_be_visible(timeout=90_000)
    assert stored("1.A Art") == [(1, 3, "T2", "R1")]
    assert stored("1.A Music")[0][1] < 2


def test_a_finger_taps_and_drags_and_a_stale_tab_is_refused(editor):
    phone = editor.context.new_page()
    phone.set_viewport_size({"width": 390, "height": 1400})
    screen = phone.context.new_cdp_session(phone)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    phone.goto(editor.url)

    def swipe(*locators):
        for number, (x, y) in enumerate([middle(locator) for locator in locators]):
            kind = "touchMove" if number else "touchStart"
            screen.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    swipe(tile(phone, "Monday, period 2: Art"))
    swipe(*(slot(phone, f"Monday, period {period}") for period in (2, 3, 4)))
    expect(phone.locator(".way")).to_contain_text("costs 2 more")
    swipe(phone.get_by_role("button", name="Apply: 1 move"))
    # The preview shows the lesson there already, so only this says that the move is saved.
    expect(phone.get_by_role("button", name="Undo")).to_be_enabled()
    expect(tile(phone, "Monday, period 4: Art")).to_be_visible()

    editor.get_by_role("button", name="Pin 1.A").click()
    expect(editor.get_by_role("alert")).to_contain_text("changed in another tab")
    expect(tile(editor, "Monday, period 4: Art")).to_be_visible()
    assert Run.objects.first().draft.pins == []
