"""Schools with no English name in them, so that any English on their pages is Chalkline's."""

import re
from dataclasses import replace

from solver.model.school import (
    Course,
    Day,
    Equipment,
    Group,
    Period,
    Room,
    Rule,
    School,
    SchoolClass,
    Subject,
    Teacher,
    Time,
    Week,
    Weeks,
)
from tests.school.runs.schools import endless

DAYS = ("Pondělí", "Úterý", "Středa")


def varied():
    """Small, but with a little of everything that a page can show."""
    bells = tuple(Period("", f"{8 + n:02}:00", f"{8 + n:02}:45") for n in range(4))
    return School(
        "Škola Na Kopci",
        Week(tuple(Day(name, 4) for name in DAYS), bells, cycle=2),
        (
            Subject("Matematika", "Ma"),
            Subject("Němčina", "Nj", "Jazyky"),
            Subject("Čeština", "Čj", "Jazyky"),
            Subject("Tělocvik", "Tv", colour="#102a6b", rooms=("Hala",)),
        ),
        (
            Teacher("T1", subjects=("Matematika", "Tělocvik"), min_lessons=2, max_lessons=9),
            Teacher("T2", subjects=("Čeština", "Němčina"), tags=("externí",)),
        ),
        (SchoolClass("9.A", 9, 20, "R1", "T1"), SchoolClass("10.A", 10, 25, "R2")),
        tuple(Group(f"9.A {name}", "9.A", "Tělocvik") for name in ("chlapci", "dívky")),
        (Room("R1", 30), Room("R2", building="Přístavba"), Room("Hala")),
        (Equipment("Projektor"),),
        (
            Course("c1", "Matematika", ("9.A",), (2, 1), choose_teacher=True, choose_room=True),
            Course("c2", "Čeština", ("10.A",), (1, 1), ("T2",), choose_room=True),
            Course("c3", "Tělocvik", ("9.A chlapci", "10.A"), (1,), ("T1",), rooms=("Hala",)),
            Course("c4", "Němčina", ("9.A dívky",), (1,), ("T2",), weeks=Weeks.A),
        ),
        (
            Rule("qualified_teachers"),
            Rule("teacher_loads"),
            Rule("subject_rooms"),
            Rule("early_lessons", must=False),
            Rule("no_teacher_gaps", must=False, weight=3),
            unavailable("T2", Time(2, 3)),
            Rule("lunch", {"pupils": ("9.A",), "periods": (2, 3)}),
        ),
    )


def unavailable(teacher, *times):
    return Rule("teacher_unavailable", {"teachers": (teacher,), "times": times})


def impossible():
    school = varied()
    busy = replace(school.teachers[1], max_lessons=1)
    return replace(school, teachers=(school.teachers[0], busy))


def never_done():
    """Its search goes on until it is stopped."""
    school = endless()
    courses = tuple(replace(course, subject="Matematika") for course in school.courses)
    week, subjects = Week((Day(DAYS[0], 5),)), (Subject("Matematika"),)
    return replace(school, name="Velká škola", week=week, subjects=subjects, courses=courses)


NAMES = " ".join(re.findall(r"'([^']*)'", repr(replace(varied(), rules=(), courses=())))) + " Velká"
