"""What the tables mean, which defaults they have, and how their faults are told."""

from datetime import date, time
from io import BytesIO
from random import Random

import openpyxl
import pytest

from solver import InputError
from solver.catalogue.defaults import paper_rules
from solver.formats.files import read_upload, render, template
from solver.formats.upload import Upload
from solver.model.school import Course, Day, Group, LessonRef, Period, Rule, SchoolClass, Teacher
from tests.solver.formats.tables.saving import (
    as_csv,
    as_ods,
    as_xls,
    as_xlsx,
    lesni,
    problems_of,
    rows_of,
    saved,
    small,
    source_of,
)

GRID = "Subject,5A,5B\nMaths,4,3\nArt,2+1,"
CHOSEN = {"choose_teacher": True, "choose_room": True}


def periods_of(files):
    return {course.key: course.periods for course in source_of(files).school.courses}


def test_the_six_tables_of_the_demo():
    source = source_of(as_csv(lesni()))
    school = source.school

    assert (school.name, source.format, source.notes) == ("Lesní primary school", "tables", ())
    assert school.week.days[4] == Day("Friday", 9)
    assert school.classes[0] == SchoolClass("1.A", 1, 0, "R1", "T1", 0)
    assert school.classes[4] == SchoolClass("5.A", 5, 0, "R5", "", None)
    assert school.teachers[5] == Teacher("T6", "", ("Geography", "Biology"), 14, 22)
    assert [s.name for s in school.subjects if s.specialist_only] == ["English", "German"]
    assert school.courses[0] == Course("1.A Czech", "Czech", ("1.A",), (1,) * 7, **CHOSEN)
    assert sum(course.periods for course in school.courses) == 238
    assert school.rules == paper_rules(no_afternoon_on=[4])


def test_the_curriculum_and_the_teachers_are_enough_and_the_defaults_are_shown():
    source = source_of(small(curriculum=GRID))

    assert [(c.key, c.lessons) for c in source.school.courses] == [
        ("5A Maths", (1, 1, 1, 1)),
        ("5A Art", (2, 1)),
        ("5B Maths", (1, 1, 1)),
    ]
    assert source.school.rules == paper_rules(canteen=2, max_afternoons=5)
    assert {
        'Default for "Days": Monday, Tuesday, Wednesday, Thursday, Friday.',
        'Default for "Periods per day": 9.',
        'Default for "Lunch periods": 5, 6, 7.',
        "With no table of classes, they are: 5A and 5B.",
        "With no table of rooms, lessons are given no room.",
    } <= set(source.notes)


def test_where_only_a_gym_is_named_each_class_gets_a_room():
    files = small(curriculum=GRID, subjects="Subject,Rooms\nMaths,\nArt,Studio")

    school = source_of(files).school

    assert [room.name for room in school.rooms] == ["Studio", "5A", "5B"]
    assert [item.home_room for item in school.classes] == ["5A", "5B"]


@pytest.mark.parametrize("name", ["courses", "curriculum", "Sheet1"])
def test_one_row_for_each_course(name):
    rows = """
        Class,Subject,Teacher,Hours/week
        5A,Maths,T1,4
        Total 5A,,,4
        5a; 5B,Art,t1; T2,2+2
        5B,Maths,,3
        -,Meeting,T1,1
        5B,Latin,T1,0
        Kokku,,,12
    """
    school = source_of(small(teachers="", **{name: rows})).school

    assert school.courses == (
        Course("5A Maths", "Maths", ("5A",), (1,) * 4, ("T1",), choose_room=True),
        Course("5A 5B Art", "Art", ("5A", "5B"), (2, 2), ("T1", "T2"), choose_room=True),
        Course("5B Maths", "Maths", ("5B",), (1,) * 3, **CHOSEN),
        Course("Meeting", "Meeting", (), (1,), ("T1",), choose_room=True),
    )
    assert [teacher.name for teacher in school.teachers] == ["T1", "T2"]


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_a_class_merged_down_its_courses_holds_for_each(save):
    rows = rows_of("Class,Subject,Teacher,Periods\n5A,Maths,T1,4\n,Art,T2,2")

    assert periods_of(save({"Courses": rows}, [("Courses", 1, 0, 2, 0)])) == {
        "5A Maths": 4,
        "5A Art": 2,
    }
    assert problems_of(as_csv({"Courses": rows})) == [
        "Courses.csv, row 3, column A: give the class, or a dash for a meeting."
    ]


def test_a_row_with_no_periods_fixes_the_teacher_of_a_course_in_the_grid():
    files = small(curriculum=GRID, courses="Class,Subject,Teacher\n5A,Art,T2")

    courses = source_of(files).school.courses

    assert len(courses) == 3
    assert courses[1] == Course("5A Art", "Art", ("5A",), (2, 1), ("T2",), choose_room=True)


def test_a_name_with_a_comma_is_one_teacher_only_where_the_teachers_say_so():
    courses = 'Class,Subject,Teacher,Periods\n5A,Art,"Teacher, A, Teacher,B",2'
    teachers = 'Teacher,Short name\n"Teacher, A",Teacher\n"Teacher, B",TB'

    [course] = source_of(small(courses=courses, teachers=teachers)).school.courses
    [problem] = problems_of(small(courses=courses, teachers=""))[-1:]

    assert course.teachers == ("Teacher, A", "Teacher, B")
    assert "row 2, column C" in problem
    assert "could be one teacher or several" in problem


def test_groups_availability_and_rules():
    files = small(
        curriculum=GRID,
        groups="Group,Class,Division\n5A boys,5A,Sex\n5A girls,5A,Sex",
        courses="Class,Group,Subject,Periods\n5A,Girls,Art,1",
        availability="""
            Teacher,Class,Not available,Must or wish
            T1,,"Mon 1-2, 4, tue 9",
            ,5B,Fri 8,wish
        """,
        rules="""
            Rule,Details,Must or wish,Weight,Switched off
            even spread,Lessons: 5a maths #2; Only in subjects: Maths,wish,"0,5",
            Start in period 1,,,,x
        """,
    )

    school = source_of(files).school

    assert school.groups[1] == Group("5A girls", "5A", "Sex")
    assert school.courses[-1].groups == ("5A girls",)
    assert school.rules[-3:] == (
        Rule(
            "teacher_unavailable", {"teachers": ("T1",), "times": ((0, 0), (0, 1), (0, 3), (1, 8))}
        ),
        Rule("pupils_unavailable", {"pupils": ("5B",), "times": ((4, 7),)}, must=False),
        Rule(
            "spread_evenly",
            {"lessons": (LessonRef("5A Maths", 2),), "subjects": ("Maths",)},
            must=False,
            weight=0.5,
        ),
    )
    assert [r.active for r in school.rules if r.kind == "start_in_first_period"] == [False]


@pytest.mark.parametrize(
    ("days", "count"), [("6", 6), ("Mon-Sat", 6), ("Sunday to Thursday", 5), ("Po; Út", 2)]
)
def test_ways_to_give_the_days(days, count):
    files = small(curriculum=GRID, settings=f"Setting,Value\nDays,{days}")
    assert len(source_of(files).school.week.days) == count


def test_bell_times_may_be_held_as_times():
    tables = lesni() | {"periods": [["Period", "Start", "End"], ["2", time(8, 55), "9:40"]]}
    assert source_of(as_xlsx(tables)).school.week.periods == (Period(), Period("", "08:55", "9:40"))


def test_all_faults_are_told_at_once_by_file_sheet_row_and_column():
    tables = lesni()
    tables["classes"][2][3] = "T22"
    tables["curriculum"][2][0] = "Matematics"
    tables["curriculum"][3][4] = "2.5"
    tables["settings"][4][1] = "5, 12"
    tables["subjects"][1][4] = "maybe"
    tables["teachers"][3][2] = "30"
    tables["teachers"].append(["t5"])
    tables["rules"] = [
        ["Rule", "Details"],
        ["Even spred", ""],
        ["Room not available", "Rooms: Gym"],
    ]

    assert [
        problem.removeprefix("school.xlsx, sheet ") for problem in problems_of(as_xlsx(tables))
    ] == [
        'classes, row 3, column D: there is no teacher "T22". Did you mean "T2"?',
        'curriculum, row 3, column A: there is no subject "Matematics". '
        'Did you mean "Mathematics"?',
        'curriculum, row 4, column E: "2.5" is not a whole number of periods, nor a sum such as '
        "2+2+1.",
        'rules, row 2, column A: there is no kind of rule "Even spred". '
        'Did you mean "Even spread"?',
        "rules, row 3, column A: Room not available, Times: this is required.",
        "settings, row 5, column B: 12 is not within periods 1 to 9.",
        'subjects, row 2, column E: "maybe" is neither yes nor no.',
        "teachers, row 4, column A: Teacher T3: no load lies between 30 and 22 lessons.",
        'teachers, row 16, column A: there already is a teacher "T5".',
    ]


@pytest.mark.parametrize(
    ("save", "value", "cause"),
    [
        *(
            (save, date(2026, 1, 1), "into the date 2026-01-01")
            for save in (as_xlsx, as_xls, as_ods)
        ),
        *((save, "=A1&B1", "a formula with no value") for save in (as_xlsx, as_ods)),
        *((save, "#REF!", "error") for save in (as_xlsx, as_xls, as_ods, as_csv)),
    ],
)
@pytest.mark.parametrize("row", [0, 1])
def test_a_cell_that_cannot_be_trusted_is_named(save, value, cause, row):
    grid = rows_of(GRID)
    grid[row][2] = value

    [problem] = problems_of(save({"curriculum": grid, "teachers": [["Teacher"], ["T1"]]}))

    assert f"row {row + 1}, column C: " in problem
    assert cause in problem


def test_a_number_merged_over_two_classes_is_ambiguous():
    tables = {"curriculum": rows_of(GRID), "teachers": [["Teacher"], ["T1"]]}
    [problem] = problems_of(as_xlsx(tables, [("curriculum", 1, 1, 1, 2)]))
    assert "row 2, column C: a number is merged over several columns" in problem


@pytest.mark.parametrize(
    ("tables", "problem"),
    [
        ({"curriculum": "Subject,5A,1-Jan\nArt,1,1"}, 'row 1, column C: "1-Jan" looks like a name'),
        ({"curriculum": "Subject,5A,5a\nArt,1,1"}, '"5A" is already at row 1, column B'),
        ({"curriculum": "Subject,5A\nArt,1\nMaths,1.000"}, '"1.000" is not a whole number'),
        ({"curriculum": "Subject,5A\nArt,1\nMaths,-1"}, "-1 is less than the least"),
        (
            {"curriculum": "Subject,5A\nArt,1\nMaths,999999999"},
            "more periods than the limit of 1,000",
        ),
        ({"curriculum": f"{GRID}\nTotal,9,9"}, "seems to hold totals, but they are not the sums"),
        ({"curriculum": ""}, "there is no curriculum"),
        ({"teachers": ""}, "there are no teachers"),
        ({"teachers": "Teacher,Max lesons\nT1,4"}, 'Did you mean "Max lessons"?'),
        ({"teachers": "Teacher,Subjects\nT1,Math"}, 'no subject "Math". Did you mean "Maths"?'),
        (
            {"teachers": "Teacher,Subjects\nT1,Art,Maths"},
            'column C: "Maths" is in a column with no',
        ),
        ({"settings": "Setting,Value\nLunch periods,5,6,7"}, "in a column with no header"),
        ({"settings": "Setting,Value\nPeriod per day,6"}, 'Did you mean "Periods per day"?'),
        ({"settings": "Setting,Value\nDays,Mo Tu We"}, "is not a list of days"),
        ({"availability": "Teacher,Not available\nT1,Mondy 1"}, 'Did you mean "Monday"?'),
        ({"availability": "Teacher,Monday\nT1,x"}, 'needs a column "Not available"'),
        (
            {"courses": "Class,Subject,Periods,Weeks\n5A,Art,1,B"},
            "row 2, column B: Course 5A Art is",
        ),
    ],
)
def test_a_fault_is_named(tables, problem):
    assert problem in "\n".join(problems_of(small(**{"curriculum": GRID} | tables)))


def test_a_quotation_mark_that_never_closes():
    files = small(curriculum=GRID) | {"teachers.csv": b'Teacher,Subjects\nT1,"Art\nT2,Maths\n'}
    assert problems_of(files) == [
        "teachers.csv, row 2, column B: a quotation mark opens here and never closes."
    ]


def test_rows_that_add_up_by_chance_are_no_totals():
    files = small(
        curriculum="Subject,1A,2A,3A\nMusic,1,1,2\nMaths,1,1,2\nArt,2,2,4",
        classes="Class,Grade\n1A,1\n2A,2\n3A,3",
    )
    assert sum(periods_of(files).values()) == 16


def test_totals_in_doubt_are_left_out_with_a_note():
    source = source_of(small(curriculum="Subject,5A\nMaths,4\nArt,2\nKokku,6"))

    assert len(source.school.courses) == 2
    assert any('row 4, column A: the row "Kokku" holds totals' in note for note in source.notes)


def test_unknown_sheets_columns_and_classes_can_be_mapped():
    files = as_csv({
        "curriculum": rows_of("Subject,5A,Fifth B,Spare\nArt,1,2,x"),
        "classes": rows_of("Class\n5A\n5B"),
        "učitelé": rows_of("Jméno,Úvazek,Telefon\nT1,20,123"),
    })  # fmt: skip
    wanted = {"učitelé": "Teachers", "Fifth B": "5B", "Spare": ""}
    wanted |= {"Jméno": "Teacher", "Úvazek": "Max lessons", "Telefon": ""}
    answers = {}
    for _ in range(2):  # a sheet's columns are asked about once its table is known
        upload = Upload.of(files, columns=answers)
        with pytest.raises(InputError):
            read_upload(upload)
        assert all(wanted[asked.header] in ("", *asked.choices) for asked in upload.unknown_columns)
        answers = {asked.key: wanted[asked.header] for asked in upload.unknown_columns}

    school = read_upload(upload := Upload.of(files, columns=answers)).school

    assert school.teachers == (Teacher("T1", max_lessons=20),)
    assert [course.key for course in school.courses] == ["5A Art", "5B Art"]
    assert {asked.header for asked in upload.unknown_columns} == wanted.keys()


def test_an_unknown_column_is_left_out_with_a_note():
    source = source_of(small(curriculum=GRID, teachers="Teacher,Telephone\nT1,123"))
    note = 'teachers.csv, row 1, column B: the column "Telephone" is not known, and is left out.'
    assert note in source.notes


def test_the_template_can_be_filled_in():
    workbook = openpyxl.load_workbook(BytesIO(template()))
    assert "Periods a week" in workbook["Curriculum"]["A1"].comment.text
    workbook["Curriculum"]["B1"] = "5A"
    workbook["Curriculum"].append(["Art", 2])
    workbook["Teachers"].append(["T1", "Art"])

    assert periods_of({"school.xlsx": saved(workbook)}) == {"5A Art": 2}


def test_an_export_can_be_edited_and_brought_back():
    school = source_of(as_csv(lesni())).school
    workbook = openpyxl.load_workbook(BytesIO(render(".xlsx", school)[0]))
    workbook["Curriculum"]["B2"] = 6
    workbook["Availability"].append(["T7", None, None, "Friday 9"])

    edited = source_of({"school.xlsx": saved(workbook)}).school

    assert (edited.courses[0].periods, edited.courses[1:]) == (6, school.courses[1:])
    absence = Rule("teacher_unavailable", {"teachers": ("T7",), "times": ((4, 8),)})
    assert edited.rules == (*school.rules, absence)


@pytest.mark.parametrize("seed", range(2))
def test_damaged_tables_give_a_school_or_a_clear_error(seed):
    random, outcomes = Random(seed), set()
    school = source_of(as_csv(lesni())).school
    exported = openpyxl.load_workbook(BytesIO(render(".xlsx", school)[0]))
    clean = {
        sheet.title: [
            ["" if value is None else str(value) for value in row] for row in sheet.values
        ]
        for sheet in exported.worksheets[:-2]
    }
    junk = ["", "-", ",", ";", '"', '""', "0", "99", "x", "T1", "Art", "1.A", "Total", "Class", ":"]
    junk += ["Lunch", "Monday 1", "Teachers: T1", "²", "0x1", "Subject", "|", "wish", "#REF!"]
    for _ in range(40):
        tables = {name: [list(row) for row in rows] for name, rows in clean.items()}
        for rows in random.sample(list(tables.values()), random.randint(1, 3)):
            rows.append([random.choice(["", *junk[:2] * 9, *junk]) for _ in rows[0]])
            row = random.choice(rows)
            row[random.randrange(len(row))] = random.choice(junk)
            del rows[random.randint(1, 30) :]
        try:
            outcomes.add(source_of(as_csv(tables)).format)
        except InputError as error:
            assert all(".csv" in problem for problem in error.problems[:200])
            outcomes.add("refused")
    assert "refused" in outcomes


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_a_workbook_cut_short_is_named(save):
    [(name, data)] = save(lesni()).items()
    [problem] = problems_of({name: data[: len(data) // 2]})
    assert problem.startswith(name)
    assert "damaged" in problem


def test_a_first_subject_with_mistyped_periods_is_not_taken_for_the_header():
    [problem] = problems_of(small(curriculum="Subject,5A\nMaths,two\nArt,2"))
    assert problem.startswith('curriculum.csv, row 2, column B: "two" is not a whole number')
