import random
from collections import Counter
from dataclasses import replace

import pytest

from school.grids.faces import short_names
from school.grids.layout import MOST_COLUMNS, MOST_LANES, Layout
from school.grids.staffing import loads
from school.grids.tiles import Owner, Tiling, View
from solver.model.school import (
    Course,
    Day,
    Equipment,
    Kind,
    Role,
    School,
    SchoolClass,
    Subject,
    Teacher,
    Week,
)
from solver.model.timetable import Lesson, Timetable
from tests.school.grids.samples import crowded, divided, with_lunches


def sheet_of(school, timetable, view, name):
    [sheet] = Layout(Tiling(school, timetable)).sheets_of(Owner(view, name))
    return sheet


def shown(column):
    return [
        (cell.row, cell.length, f"{cell.lane}/{cell.lanes}", face.subject.full, face.note)
        for cell in column.cells
        for face in cell.faces
    ]


def faces(sheet):
    return [face for column in sheet.columns for cell in column.cells for face in cell.faces]


def bare(days, *lessons, course=None, **parts):
    course = course or Course("c", "Maths", teachers=("T1",))
    week = Week(tuple(Day(f"Day {n}", periods) for n, periods in enumerate(days, 1)))
    school = School("S", week, (Subject("Maths"),), (Teacher("T1"),), courses=(course,), **parts)
    return school, Timetable(tuple(replace(lesson, teachers=("T1",)) for lesson in lessons))


def test_doubles_are_one_tile_and_groups_stand_side_by_side():
    monday, tuesday, *_ = sheet_of(*divided(), View.CLASS, "7.A").columns
    assert shown(monday) == [
        (1, 2, "1/1", "Mathematics", ""),
        (3, 1, "1/2", "French", "French"),
        (3, 1, "2/2", "German", "German"),
    ]
    assert shown(tuesday) == [
        (1, 2, "1/2", "Sport", "boys · with 7.B"),
        (2, 1, "2/2", "Arts", "girls"),
    ]


def test_a_weekly_lesson_shows_once_and_the_others_name_their_week():
    sheet = sheet_of(*divided(), View.CLASS, "7.A")
    assert [(face.tile.key, face.tile.week) for face in faces(sheet)] == [
        *[(key, "") for key in ("ma", "fr", "ge", "pe", "ar")],
        ("a", "A"),
        ("b", "B"),
    ]
    assert [cell.lane for cell in sheet.columns[2].cells if cell.faces] == [1, 2]


def test_a_weekly_lesson_that_changes_room_shows_for_each_week():
    school, timetable = divided()
    first, second, *rest = timetable.lessons
    moved = Timetable((first, replace(second, rooms=("R2",)), *rest))
    found = faces(sheet_of(school, moved, View.CLASS, "7.A"))
    assert [(face.tile.week, face.left.full) for face in found[:2]] == [("A", "R1"), ("B", "R2")]


def test_lunch_names_whole_groups_and_not_their_parts():
    school, timetable = divided()
    monday, tuesday, *_ = sheet_of(school, with_lunches(timetable), View.CLASS, "7.A").columns
    assert shown(monday)[3:] == [(4, 1, "1/1", "Lunch", "French"), (5, 1, "1/1", "Lunch", "German")]
    assert shown(tuesday)[2:] == [(4, 1, "1/1", "Lunch", "")]


@pytest.mark.parametrize(
    ("view", "name", "corners"),
    [
        (View.CLASS, "7.A", ("R1", "T1")),
        (View.TEACHER, "T1", ("R1", "7.A")),
        (View.ROOM, "R1", ("7.A", "T1")),
    ],
)
def test_the_room_is_left_and_the_teacher_right_but_in_their_own_grids(view, name, corners):
    face = faces(sheet_of(*divided(), view, name))[0]
    assert (face.left.full, face.right.full) == corners
    assert face.description == "Monday, periods 1–2: Mathematics, 7.A, T1, R1"


def test_a_group_sees_only_what_its_pupils_may_attend():
    keys = {face.tile.key for face in faces(sheet_of(*divided(), View.GROUP, "7.A girls"))}
    assert keys == {"ma", "fr", "ge", "ar", "a", "b"}


def test_a_short_day_ends_early_and_rows_have_bell_times():
    sheet = sheet_of(*divided(), View.CLASS, "7.B")
    assert [len(column.cells) for column in sheet.columns[3:]] == [6, 4]
    assert sheet.rows[1][:2] == ("2", "09:00–09:45")


def test_a_lesson_that_crosses_the_end_of_a_day_goes_on_in_the_next():
    sheet = sheet_of(*bare([3, 3], Lesson("c", 1, 3, 0, 2)), View.TEACHER, "T1")
    assert [shown(column) for column in sheet.columns] == [
        [(3, 1, "1/1", "Maths", "")],
        [(1, 2, "1/1", "Maths", "continued")],
    ]


def test_lessons_with_no_time_or_outside_the_week_are_listed():
    lessons = Lesson("c", 1, 2), Lesson("c", 2, 1, 7, 0), Lesson("c", 3, 2, 0, 2)
    sheet = sheet_of(*bare([3], *lessons), View.TEACHER, "T1")
    assert [(face.subject.full, periods) for face, periods in sheet.untimed] == [("Maths", 4)]
    assert shown(sheet.columns[0]) == [(3, 1, "1/1", "Maths", "")]


def test_a_week_with_no_days_is_folded_into_columns():
    sheet = sheet_of(*bare([25], Lesson("c", 1, 1, 0, 22)), View.TEACHER, "T1")
    assert [c.label for c in sheet.columns] == ["Periods 1–10", "Periods 11–20", "Periods 21–25"]
    assert shown(sheet.columns[2]) == [(3, 1, "1/1", "Maths", "period 23")]


def test_the_whole_school_falls_back_on_teachers_and_omits_no_lesson():
    [sheet] = Layout(Tiling(*bare([3], Lesson("c", 1, 1, 0, 0)))).whole_school()
    assert [column.label for column in sheet.columns] == ["T1"]
    [sheet] = Layout(Tiling(*divided())).whole_school()
    assert [column.label for column in sheet.columns] == ["7.A", "7.B", "No class"]
    assert shown(sheet.columns[2]) == [(10, 1, "1/1", "Meeting", "")]


def test_a_lesson_with_no_pupils_shows_its_own_name():
    school, timetable = bare([3], Lesson("c", 1, 1, 0, 0), course=Course("c", "Maths", name="Club"))
    [sheet] = Layout(Tiling(school, timetable)).whole_school()
    assert [face.right.full for face in faces(sheet)] == ["Club"]


def test_roles_put_a_lesson_in_the_grids_of_those_who_fill_them():
    roles = Role("Kit", Kind.EQUIPMENT, "Trolley"), Role("Class", Kind.PUPILS)
    school, timetable = bare(
        [2],
        Lesson("c", 1, 1, 0, 0, roles=(("Class", "1.A"),)),
        course=Course("c", "Maths", roles=roles),
        classes=(SchoolClass("1.A"),),
        equipment=(Equipment("Trolley"),),
    )
    for owner in (View.CLASS, "1.A"), (View.EQUIPMENT, "Trolley"):
        [face] = faces(sheet_of(school, timetable, *owner))
        assert face.description == "Day 1, period 1: Maths, 1.A, T1, Trolley"


def test_made_up_short_names_never_collide():
    names = ["Physics", "Physiology", "Design and technology", "Arts", "Phys.", "10_English"]
    short = short_names([*map(Subject, names), Subject("German", "Ge")])
    assert [*short.values()] == [
        "Physi.",
        "Physio.",
        "Des. tec.",
        "Arts",
        "Phys.",
        "10_English",
        "Ge",
    ]


def test_loads_count_a_fortnightly_lesson_half():
    first, second, _ = loads(Tiling(*divided()))
    assert (first.periods, second.periods) == (5.5, 2.5)
    assert first.duties[1].pupils == [("7.A", 0.5), ("7.A boys, 7.B", 2)]
    assert first._replace(periods=9).warning == "Too many"
    assert first._replace(periods=1).warning == "Too few"
    assert first.warning == ""


def scattered(seed):
    """Lessons thrown anywhere: they clash, cross days, leave the week and lack times."""
    rng = random.Random(seed)
    days, periods = rng.choice([(1, 34), (5, 8), (10, 20), (13, 3), (2, 1), (2, 12)])
    school, timetable = crowded(
        days=days, periods=periods, parallel=rng.choice([1, 3, 9]), classes=rng.choice([1, 3, 11])
    )
    week = replace(school.week, cycle=rng.choice([1, 2]))
    lessons = [
        replace(
            lesson,
            length=rng.choice([1, 1, 2, 3, 5]),
            day=rng.choice([None, 0, *range(days * week.cycle + 1)]),
            period=rng.randrange(periods),
        )
        for lesson in rng.sample(timetable.lessons, min(300, len(timetable.lessons)))
    ]
    return replace(school, week=week), Timetable(tuple(lessons))


@pytest.mark.parametrize("seed", range(30))
def test_every_period_of_every_lesson_is_shown_once_and_no_cell_covers_another(seed):
    school, timetable = scattered(seed)
    layout = Layout(Tiling(school, timetable))
    by_class = [s for c in school.classes for s in layout.sheets_of(Owner(View.CLASS, c.name))]
    for sheets in by_class, layout.whole_school():
        periods = Counter()
        for sheet in sheets:
            assert len(sheet.columns) <= MOST_COLUMNS
            periods.update({face.tile.key: count for face, count in sheet.untimed})
            for face in faces(sheet):
                periods[face.tile.key] += face.tile.length * len(face.tile.lessons)
            for column in sheet.columns:
                rows = [(r, c) for c in column.cells for r in range(c.row, c.row + c.length)]
                assert all(1 <= row <= len(sheet.rows) for row, _ in rows)
                assert all(cell.lane <= cell.lanes <= MOST_LANES for _, cell in rows)
                assert len({(row, cell.lane) for row, cell in rows}) == len(rows)
                assert len({(row, cell.lanes) for row, cell in rows}) == len(dict(rows))
        assert periods == {lesson.course: lesson.length for lesson in timetable.lessons}
