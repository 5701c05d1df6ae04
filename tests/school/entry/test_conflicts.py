"""Two people open a page; the colleague saves first, and then the admin."""

import json

import pytest

from school import models
from school.entry.days import moved_days
from solver.model.school import Time
from tests.support.entry import Raw


def told(page):
    assert not page.was_saved
    [text] = page.texts("//*[@id='conflict']")
    assert "colleague" in text
    return text


def choose(page, label):
    [radio] = page.html.xpath("//*[@id='conflict']//label[strong=$l]/input", l=f"{label}:")
    return page.submit(**{radio.name: Raw(radio.get("value"))})


def rule_page(person, kind):
    return person.open(person.row("rules", kind).get_absolute_url())


def times(admin, teacher="T1"):
    rules = [r for r in admin.school.rules if tuple(r.values.get("teachers", ())) == (teacher,)]
    return {time for rule in rules for time in rule.values["times"]}


def reverse_days(person):
    person.open("week/").submit(was=[2, 1, 0], day=["Wed", "Tue", "Mon"])


@pytest.mark.parametrize(("choice", "kept"), [("Yours", 20), ("Theirs", 10)])
def test_the_second_sees_both_values_and_chooses(admin, colleague, choice, kept):
    page = admin.edit("teachers", "T1")
    colleague.edit("teachers", "T1").submit(max_lessons=10)
    page = page.submit(max_lessons=20, short_name="typed")
    assert "Most lessons a week: you both changed this" in told(page)
    assert "Yours: 20 Theirs: 10" in told(page)
    assert (admin.school.teachers[0].max_lessons, admin.school.teachers[0].short_name) == (10, "")
    assert choose(page, choice).was_saved
    teacher = admin.school.teachers[0]
    assert (teacher.max_lessons, teacher.short_name) == (kept, "typed")


def test_a_renaming_is_told_and_not_undone(admin, colleague):
    page = admin.edit("teachers", "T1")
    colleague.edit("teachers", "T1").submit(name="T9")
    page = page.submit(max_lessons=20)
    assert "Name: T1 → T9" in told(page)
    assert page.submit().was_saved
    assert (admin.school.teachers[0].name, admin.school.teachers[0].max_lessons) == ("T9", 20)


def test_a_further_change_during_the_choice_is_told_too(admin, colleague):
    page = admin.edit("rooms", "R1")
    colleague.edit("rooms", "R1").submit(capacity=1)
    page = page.submit(capacity=2)
    colleague.edit("rooms", "R1").submit(capacity=3)
    assert "Yours: 2 Theirs: 3" in told(choose(page, "Yours"))
    assert admin.school.rooms[0].capacity == 3


def test_other_records_and_the_same_edit_do_not_conflict(admin, colleague):
    page = admin.edit("classes", "5A")
    colleague.edit("classes", "5B").submit(size=9)
    colleague.edit("teachers", "T1").submit(name="T9")  # the class names this teacher
    colleague.edit("classes", "5A").submit(grade=5)
    assert page.submit(grade=5, size=30).was_saved
    assert [(c.size, c.home_room_teacher) for c in admin.school.classes] == [(30, "T9"), (9, "")]


def test_lists_can_take_both_changes(admin, colleague):
    page = admin.edit("teachers", "T2")
    colleague.edit("teachers", "T2").submit(subjects=["Art", "Sport", "Maths"])
    page = page.submit(subjects=["Sport"])
    assert "Both changes: Sport, Maths Yours: Sport Theirs: Art, Sport, Maths" in told(page)
    page.submit()
    assert admin.school.teachers[1].subjects == ("Sport", "Maths")


def test_what_was_typed_for_a_deleted_row_can_be_saved_as_new(admin, colleague):
    address = admin.row("teachers", "T2").get_absolute_url()
    page = admin.open(address)
    colleague.delete("teachers", "T2").confirm()
    page = page.submit(short_name="typed")
    assert "“T2” has been deleted (colleague" in page.text and len(admin.school.teachers) == 1
    assert "“T2” has been deleted (colleague" in admin.open(address).text
    assert page.submit().was_saved
    again = admin.school.teachers[1]
    assert (again.name, again.short_name, again.subjects) == ("T2", "typed", ("Art", "Sport"))


def test_a_row_that_changed_is_not_deleted_unseen(admin, colleague):
    page = admin.delete("equipment", "Laptops")
    colleague.edit("equipment", "Laptops").submit(tags=["new"])
    page = page.confirm()
    assert "nothing was deleted" in page.text and "colleague" in page.text
    assert admin.school.equipment and page.confirm().was_saved and not admin.school.equipment


def test_a_rule_is_guarded_and_outlives_its_deletion(admin, colleague):
    page, late = rule_page(admin, "max_afternoons"), rule_page(admin, "max_afternoons")
    rule_page(colleague, "max_afternoons").submit(value_most=1)
    assert "Yours: 2 Theirs: 1" in told(page.submit(value_most=2))
    pk = admin.row("rules", "max_afternoons").pk
    colleague.open("rules/").submit(rule=pk, action="Delete").confirm()
    late = late.submit(value_most=2, note="typed")
    assert "has been deleted (colleague" in late.text and late.submit().was_saved
    assert (admin.school.rules[-1].values["most"], admin.school.rules[-1].note) == (2, "typed")


def test_many_rules_are_not_changed_over_somebody_elses_edit(admin, colleague):
    page = admin.open("rules/")
    rule_page(colleague, "max_afternoons").submit(value_most=1)
    assert page.submit(rule=admin.row("rules", "lunch").pk, action="Switch off").was_saved
    page = page.submit(rule=admin.row("rules", "max_afternoons").pk, action="Switch off")
    assert "somebody changed" in page.text and "colleague" in page.text
    assert admin.row("rules", "max_afternoons").active
    assert page.confirm().was_saved and not admin.row("rules", "max_afternoons").active


def test_a_switch_on_a_changed_rule_first_shows_the_change(admin, colleague):
    def switch(revision):
        return admin.client.post(address, {"revision": revision}).content.decode()

    address = admin.row("rules", "max_afternoons").get_absolute_url() + "switch/"
    shown = admin.year.revision
    rule_page(colleague, "max_afternoons").submit(value_most=1)
    assert "changed meanwhile (colleague" in switch(shown)
    assert admin.row("rules", "max_afternoons").active
    switch(shown + 1)
    assert not admin.row("rules", "max_afternoons").active


def test_lunch_numbers_clash_one_by_one(admin, colleague):
    page = admin.open("week/lunch/")
    colleague.open("week/lunch/").submit(canteen_capacity=5)
    assert page.submit(max_afternoons=1).was_saved
    assert admin.row("rules", "canteen_capacity").values["classes"] == 5
    assert "Yours: 6 Theirs: 5" in told(page.submit(canteen_capacity=6))


def test_the_week_keeps_their_days_and_my_bells(admin, colleague):
    page = admin.open("week/")
    reverse_days(colleague)
    page = page.submit(start=["8:00"] + [""] * 7)
    assert "Mon (8), Tue (8), Wed (8) → Wed (8), Tue (8), Mon (8)" in told(page)
    assert page.submit().was_saved
    week = admin.school.week
    assert (week.days[0].name, week.periods[0].start) == ("Wed", "08:00")


def test_keeping_my_days_keeps_each_days_times(admin, colleague):
    admin.open("availability/").submit(never=Raw("[[0, 1]]"))
    page = admin.open("week/")
    reverse_days(colleague)
    page = page.submit(periods=[8, 8, 9])
    assert "Days: you both changed this" in told(page) and times(admin) == {Time(2, 1)}
    assert choose(page, "Yours").was_saved
    assert (admin.school.week.days[0].name, times(admin)) == ("Mon", {Time(0, 1)})


def test_availability_joins_the_marks_of_both(admin, colleague):
    who = f"teacher:{admin.row('teachers', 'T2').pk}"
    page, other = admin.open("availability/"), admin.open("availability/", who=who)
    colleague.open("availability/").submit(never=Raw("[[0, 0]]"))
    assert other.submit(never=Raw("[[2, 2]]")).was_saved
    page = page.submit(never=Raw("[[1, 1]]"))
    assert "Both changes: Mon (1), Tue (2)" in told(page) and times(admin) == {Time(0, 0)}
    page.submit()
    assert times(admin) == {Time(0, 0), Time(1, 1)}


def test_times_that_are_being_marked_follow_their_days(admin, colleague):
    page = admin.open("availability/")
    reverse_days(colleague)
    page = page.submit(never=Raw("[[0, 3]]"))
    assert "followed their days" in told(page)
    page.submit()
    assert times(admin) == {Time(2, 3)}


@pytest.mark.parametrize(
    ("new", "moved"),
    [("ABC", {0: 0, 1: 1}), ("BA", {0: 1, 1: 0}), ("AX", {0: 0, 1: 1}), ("B", {1: 0})],
)
def test_days_are_known_by_name_or_else_by_place(new, moved):
    assert moved_days("AB", new) == moved


def cell(admin, subject, pupils):
    return f"cell-{admin.row('subjects', subject).pk}-{admin.row('classes', pupils).pk}"


def test_cells_of_the_curriculum_clash_one_by_one(admin, colleague):
    maths, art = cell(admin, "Maths", "5A"), cell(admin, "Art", "5B")
    page = admin.open("curriculum/")
    colleague.open("curriculum/").submit(**{maths: "4"})
    page = page.submit(**{maths: "5", art: "1"})
    assert "Maths, 5A: you both changed this" in told(page) and page.value(art) == "1"
    choose(page, "Theirs")
    assert [admin.open("curriculum/").value(name) for name in (maths, art)] == ["4", "1"]


def test_fixed_teachers_clash_by_name(admin, colleague):
    maths, page = cell(admin, "Maths", "5A"), admin.open("curriculum/teachers/")
    first, second = (Raw(f"teacher:{admin.row('teachers', name).pk}") for name in ("T1", "T2"))
    colleague.open("curriculum/teachers/").submit(**{maths: first})
    assert "Yours: T2 Theirs: T1" in told(page.submit(**{maths: second}))


def test_a_cell_that_has_gone_is_not_dropped_in_silence(admin, colleague):
    art, maths = cell(admin, "Art", "5B"), cell(admin, "Maths", "5B")
    page = admin.open("curriculum/")
    colleague.delete("subjects", "Art").confirm()
    page = page.submit(**{art: "7", maths: "6"})
    assert "You had entered: 7" in told(page) and page.submit().was_saved
    assert admin.row("courses", "b").lessons == [1] * 6


@pytest.mark.parametrize("path", ["week/", "week/lunch/", "curriculum/", "availability/"])
def test_a_damaged_record_of_the_page_changes_nothing(admin, path):
    page, before = admin.open(path), admin.school
    seen = json.loads(page.value("seen"))
    for junk in (["[[9]]"], "[[0, 0], 5]", "\ud800"):
        damaged = {"values": dict.fromkeys(seen["values"], junk), "days": ["Tue", {}], "of": junk}
        page.submit(seen=Raw(json.dumps(damaged | {"revision": junk, "courses": junk})))
    assert admin.school == before and not models.LogEntry.objects.exists()
