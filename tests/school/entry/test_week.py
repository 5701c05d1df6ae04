from dataclasses import replace

import pytest

from solver.model.school import Day, Period, Rule, Time, Week, Weeks
from tests.support.entry import SMALL, with_rules


def away(*times):
    return Rule("teacher_unavailable", {"teachers": ("T1",), "times": times})


def submit_days(admin, *days):
    """Each day is (its old place or "", its name, its periods)."""
    was, names, periods = map(list, zip(*days, strict=True))
    return admin.open("week/").submit(was=was, day=names, periods=periods)


def test_bell_times_and_two_weeks(admin):
    admin.open("week/").submit(
        start=["8", "9.05"], end=["8:45", "0950"], label=["", "Second"], two_weeks=True
    )
    bells = (Period("", "08:00", "08:45"), Period("Second", "09:05", "09:50"))
    assert admin.school.week == Week(SMALL.week.days, bells, 2)


@pytest.mark.parametrize(
    ("start", "end", "message"),
    [
        (["25:00", ""], ["", ""], "Write a time, such as 8:45."),
        (["9:00", ""], ["8:00", ""], "This must be after the start."),
        (["8:00", "8:30"], ["8:45", ""], "The period before lasts until 08:45."),
    ],
)
def test_a_wrong_bell_is_marked_and_nothing_typed_is_lost(admin, start, end, message):
    page = admin.open("week/").submit(start=start, end=end, day=["A", "B", "C"])
    assert page.texts("//td/*[@class='invalid-feedback']") == [message]
    assert (page.value("start"), page.value("day")) == (start[0], "A")
    assert admin.school == SMALL


def test_days_need_names_of_their_own(admin):
    assert "Another day has this name." in submit_days(admin, (0, "Mon", 8), (1, "Mon", 8)).text
    assert "at least one day" in admin.open("week/").submit(day=[]).text


def test_rules_follow_days_that_move_and_are_renamed(newcomer):
    admin = newcomer.has(with_rules(away(Time(0, 1)), Rule("no_afternoon_on", {"days": (2,)})))
    page = submit_days(admin, ("", "Sun", 4), (2, "Wed", 8), (0, "Monday", 8), (1, "Tue", 8))
    assert page.was_saved
    assert admin.school.week.days[:2] == (Day("Sun", 4), Day("Wed", 8))
    assert admin.school.rules == (away(Time(2, 1)), Rule("no_afternoon_on", {"days": (1,)}))


def test_a_smaller_week_first_says_what_is_lost(newcomer):
    school = with_rules(
        away(Time(0, 0)),
        away(Time(1, 0), Time(1, 7)),
        Rule("lunch", {"periods": (4, 5, 6)}),
        Rule("limit_idle_times", {"time_sets": ((Time(0, 0),), (Time(2, 0),))}),
        Rule("limit_idle_times", {"time_sets": ((Time(0, 0),),)}),
    )
    fixed = replace(SMALL.courses[2], start=Time(0, 0))
    admin = newcomer.has(school := replace(school, courses=(fixed,)))
    page = submit_days(admin, (1, "Tue", 6), (2, "Wed", 6))
    assert "T1 cannot teach on Tue (1, 8) → T1 cannot teach on Tue (1)" in page.text
    assert "Courses that lose their fixed time" in page.text
    assert admin.school == school
    page.confirm()
    assert admin.school.rules == (
        away(Time(0, 0)),
        Rule("lunch", {"periods": (4, 5)}),
        Rule("limit_idle_times", {"time_sets": ((), (Time(1, 0),))}),
    )
    assert admin.school.courses[0].start is None


def test_a_whole_day_off_stays_whole_when_the_day_grows(newcomer):
    def monday(periods):
        return away(*(Time(0, period) for period in range(periods)))

    admin = newcomer.has(with_rules(monday(8), away(Time(0, 7))))
    submit_days(admin, (0, "Mon", 10), (1, "Tue", 8), (2, "Wed", 8)).confirm()
    assert admin.school.rules == (monday(10), away(Time(0, 7)))


def test_going_back_to_one_week_names_the_courses_that_change(newcomer):
    courses = (replace(SMALL.courses[0], weeks=Weeks.B),)
    admin = newcomer.has(replace(SMALL, week=replace(SMALL.week, cycle=2), courses=courses))
    page = admin.open("week/").submit(two_weeks=False)
    assert "now taught every week 1 5A Maths" in page.text
    page.confirm()
    assert admin.school.courses == SMALL.courses[:1]


def test_lunch_numbers_are_the_school_wide_rules(newcomer):
    own = Rule("max_afternoons", {"pupils": ("5A",), "most": 1})
    admin = newcomer.has(with_rules(*SMALL.rules, own))
    page = admin.open("week/lunch/")
    assert page.value("max_afternoons") == "3"
    page.submit(lunch=[3, 4], canteen_capacity="", max_afternoons=0, no_afternoon_on=[2])
    assert [rule for rule in admin.school.rules if rule not in (*SMALL.rules, own)] == [
        Rule("lunch", {"periods": (3, 4)}),
        Rule("canteen_capacity", {"classes": 3}, active=False),
        Rule("max_afternoons", {"most": 0}),
        Rule("no_afternoon_on", {"days": (2,)}),
    ]
    assert own in admin.school.rules
