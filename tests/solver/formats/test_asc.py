import random
import re
from collections import Counter

import pytest
from lxml import etree

from solver import InputError, Status, check, solve
from solver.formats.files import read, read_upload
from solver.formats.upload import Upload
from solver.model.pupils import Pupils
from solver.model.school import Period, Weeks
from tests.solver.formats.peer_files import asc_export, asc_lesson, card


def source_of(text, **answers):
    return read_upload(Upload({"school.xml": text.encode()}, **answers))


def placed(source):
    return [(x.day, x.period, x.length, x.rooms) for x in source.timetables[0].lessons]


def musts_broken(source):
    report = check(source.school, source.timetables[0])
    return {source.school.rules[v.rule].kind for v in report.violations if v.must}


def test_people_places_and_the_week():
    school = source_of(asc_export([asc_lesson(teacherids="t1,t2")])).school
    assert [(day.name, day.periods) for day in school.week.days] == [("Po", 4), ("Út", 4)]
    assert school.week.periods[0] == Period("0", "07:10", "07:55")
    [first, _] = school.classes
    assert (first.grade, first.size, first.home_room, first.home_room_teacher) == (
        5,
        28,
        "R1",
        "T1",
    )
    assert [(room.capacity, room.building) for room in school.rooms[:2]] == [
        (30, "Main"),
        (None, ""),
    ]
    assert school.courses[0].teachers == ("T1", "T2")
    assert school.teachers[0].subjects == ("Čeština",)


def test_groups_of_one_division_share_no_pupils_and_classes_join():
    lessons = [
        asc_lesson("a", groupids="a1,b0", classids="a,b"),
        asc_lesson("b", groupids="a2", teacherids="t2"),
        asc_lesson("c", groupids="a3", teacherids="t3"),
    ]
    apart = [card("a", 0), card("b", 0), card("c", 1)]
    source = source_of(asc_export(lessons, apart))
    assert source.school.courses[0].groups == ("5A Boys", "5B")
    assert len(Pupils(source.school).atoms_of("5A")) == 4
    assert musts_broken(source) == set()
    across_divisions = [card("a", 0), card("b", 1), card("c", 1)]
    assert musts_broken(source_of(asc_export(lessons, across_divisions))) == {"pupils_never_clash"}


def test_divisions_that_no_lesson_uses_are_left_out():
    source = source_of(asc_export([asc_lesson(groupids="a1")]))
    assert [group.name for group in source.school.groups] == ["5A Boys", "5A Girls"]
    assert any("1 division" in note for note in source.notes)


def test_cards_are_joined_into_doubles_and_the_rest_has_no_time():
    lesson = asc_lesson(periodspercard=2, periodsperweek="5,0")
    source = source_of(asc_export([lesson], [card("l", period) for period in (3, 0, 2, 1)]))
    assert source.school.courses[0].lessons == (2, 2, 1)
    assert placed(source) == [(0, 0, 2, ()), (0, 2, 2, ()), (None, None, 1, ())]


@pytest.mark.parametrize(
    ("definition", "average", "mask", "weeks", "days"),
    [
        ("all", 2, "11", Weeks.EVERY, [1, 3]),
        ("a", 1, "10", Weeks.A, [1]),
        ("also-a", 1, "10", Weeks.A, [1]),
        ("b", 1, "01", Weeks.B, [3]),
        ("any", 1, "01", Weeks.EITHER, [3]),
    ],
)
def test_two_weeks(definition, average, mask, weeks, days):
    lesson = asc_lesson(periodspercard=2, periodsperweek=average, weeksdefid=definition)
    cards = [card("l", period, days="01", weeks=mask) for period in (1, 2)]
    definitions = {"all": "11", "a": "10", "also-a": "10", "b": "01", "any": "10,01"}
    source = source_of(asc_export([lesson], cards, weeks=definitions))
    [course] = source.school.courses
    assert (course.weeks, course.lessons) == (weeks, (2,))
    assert placed(source) == [(day, 1, 2, ()) for day in days]
    assert musts_broken(source) == set()


def test_a_longer_cycle_is_named_as_unsupported():
    lessons = [asc_lesson(), asc_lesson("m", weeksdefid="third", periodsperweek=0.33)]
    source = source_of(asc_export(lessons, weeks={"all": "111", "third": "001"}))
    assert [(c.lessons, c.active) for c in source.school.courses] == [((1,), True), ((1,), False)]
    assert "3 weeks" in source.unsupported[0]


def test_terms_come_in_one_at_a_time():
    lessons = [asc_lesson(key, termsdefid=key, periodsperweek=0.5) for key in ("Autumn", "Spring")]
    cards = [card("Autumn", 0, terms="10"), card("Spring", 3, terms="01")]
    text = asc_export(lessons, cards, terms={"Autumn": "10", "Spring": "01"})
    assert placed(source_of(text)) == [(0, 0, 1, ())]
    spring = source_of(text, instance="Spring")
    assert [course.active for course in spring.school.courses] == [False, True]
    assert placed(spring) == [(0, 3, 1, ())]
    with pytest.raises(InputError, match='no term "Winter", only Autumn and Spring'):
        source_of(text, instance="Winter")


@pytest.mark.parametrize(
    ("listed", "on_cards", "fixed"),
    [
        ("r1", ["r1", "r1"], ("R1",)),
        ("r1,r2", ["r1", "r2"], ()),
        ("r1,r2", ["r1,r3", "r2,r3"], ("R3",)),
        ("r1,r2,r3", ["r1,r2", "r3,r3"], ()),
        ("", ["r2", "r3"], ()),
    ],
)
def test_each_card_keeps_its_rooms(listed, on_cards, fixed):
    cards = [card("l", n, classroomids=rooms) for n, rooms in enumerate(on_cards)]
    source = source_of(asc_export([asc_lesson(periodsperweek=2, classroomids=listed)], cards))
    assert source.school.courses[0].rooms == fixed
    held = [{room for room in rooms if len(room) == 2} for *_, rooms in placed(source)]
    assert held == [set(rooms.upper().split(",")) for rooms in on_cards]
    assert musts_broken(source) == set()


def test_a_lesson_is_held_to_its_days():
    lesson = asc_lesson(daysdefid="tu")
    assert musts_broken(source_of(asc_export([lesson], [card("l", 0)]))) == {"lesson_times"}
    assert musts_broken(source_of(asc_export([lesson], [card("l", 0, days="01")]))) == set()


def test_a_card_for_every_day_is_a_lesson_on_each():
    lesson = asc_lesson(daysdefid="every", periodsperweek=2)
    source = source_of(asc_export([lesson], [card("l", 1, days="11")]))
    assert placed(source) == [(0, 1, 1, ()), (1, 1, 1, ())]


def test_seminars_may_overlap_and_are_named_as_unsupported():
    lessons = [asc_lesson(n, seminargroup=n, teacherids=f"t{n}") for n in (1, 2)]
    source = source_of(asc_export(lessons, [card(1, 0), card(2, 0)]))
    assert musts_broken(source) == set()
    assert "seminars (2 lessons)" in source.unsupported[0]


def test_namesakes_are_told_apart():
    source = source_of(asc_export([asc_lesson(teacherids="t2")]).replace('name="T2"', 'name="t1 "'))
    assert source.school.courses[0].teachers == ("t1 (2)",)
    assert any('one is now "t1 (2)"' in note for note in source.notes)


def test_the_2008_format_numbers_its_days():
    text = asc_export([asc_lesson(daysdefid="")], ['<card lessonid="l" day="2" period="1"/>'])
    days = '<days><day day="1" name="Mo"/><day day="2" name="Tu"/></days>'
    source = source_of(re.sub("<daysdefs>.*</daysdefs>", days, text, flags=re.DOTALL))
    assert [day.name for day in source.school.week.days] == ["Mo", "Tu"]
    assert placed(source) == [(1, 1, 1, ())]


def test_all_problems_are_named_at_once_by_line():
    text = asc_export(
        [asc_lesson(teacherids="t9", periodsperweek="x")], [card("l", 9), card("z", 0)]
    )
    with pytest.raises(InputError) as raised:
        source_of(text)
    line = text[: text.index("<lesson ")].count("\n") + 1
    assert [problem.partition(": ")[2] for problem in raised.value.problems] == [
        "the export has no period 9.",
        'lessonid names "z", which is not in the file.',
        'teacherids names "t9", which is not in the file.',
        'periodsperweek is "x", but must be a number from 0 to 1000.',
    ]
    assert raised.value.problems[-1].startswith(f"school.xml, line {line}, <lesson>")


def test_a_damaged_value_is_read_or_refused_but_never_crashes():
    lessons = [asc_lesson(periodspercard=2, periodsperweek=2, classroomids="r1,r2", groupids="a1")]
    text = asc_export(lessons, [card("l", 1, classroomids="r1"), card("l", 2, classroomids="r1")])
    values = list(re.finditer(r'(?<==")[^"]*', text))[3:]
    chance, outcomes = random.Random(1), Counter()
    for value in values * 3:
        junk = chance.choice(["", "0", "-1", "1e9", "nan", "00", "111", ",", "r1", "²", "2.5"])
        try:
            source = source_of(text[: value.start()] + junk + text[value.end() :])
        except InputError as error:
            assert error.problems[0].startswith("school.xml")
            outcomes["refused"] += 1
        else:
            outcomes["read"] += all(check(source.school, t).hard >= 0 for t in source.timetables)
    assert outcomes["read"] and outcomes["refused"]


REAL = [
    ("asc-28-classes.xml", (28, 74, 264, 1348), {"all_lessons_placed", "teachers_never_clash"}),
    ("asc-63-classes-two-weeks.xml", (63, 124, 444, 979), set()),
]


@pytest.mark.parametrize(("name", "counts", "broken"), REAL)
def test_real_exports_keep_every_card(shared, name, counts, broken):
    source = read(shared / "imports" / name)
    school, days = source.school, len(source.school.week.days)
    periods = {
        (lesson.course, lesson.day % days, lesson.period + step)
        for lesson in source.timetables[0].lessons
        if lesson.day is not None
        for step in range(lesson.length)
    }
    assert (len(school.classes), len(school.teachers), len(school.courses), len(periods)) == counts
    root = etree.parse(shared / "imports" / name)
    keys = dict(zip(root.xpath("//lesson/@id"), (c.key for c in school.courses), strict=True))
    assert periods == {
        (keys[c.get("lessonid")], c.get("days").index("1"), int(c.get("period")) - 1)
        for c in root.iter("card")
    }
    assert musts_broken(source) == broken


@pytest.mark.parametrize("name", [name for name, *_ in REAL])
def test_real_exports_generate_a_valid_timetable(shared, name):
    school = read(shared / "imports" / name).school
    result = solve(school, time_limit=120, first=True, workers=2)
    assert result.status in (Status.FEASIBLE, Status.OPTIMAL)
    assert check(school, result.timetable).valid
