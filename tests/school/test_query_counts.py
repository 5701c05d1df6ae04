"""No page asks the database more often for a larger school. It walks the whole URL conf."""

from dataclasses import replace

from solver.model.school import Course, Equipment, Group, Room, SchoolClass, Subject, Teacher, Time
from solver.model.timetable import Lesson, Timetable
from tests.support.czech_schools import unavailable, varied
from tests.support.furnished import Furnished, visit


def school_of(size):
    """With `size` of everything, and its timetable."""
    numbers = range(size)
    school = replace(
        varied(),
        subjects=tuple(Subject(f"S{n}") for n in numbers),
        teachers=tuple(Teacher(f"T{n}") for n in numbers),
        classes=tuple(SchoolClass(f"C{n}") for n in numbers),
        groups=tuple(Group(f"G{n}", f"C{n}", "Halves") for n in numbers),
        rooms=tuple(Room(f"R{n}") for n in numbers),
        equipment=tuple(Equipment(f"E{n}") for n in numbers),
        courses=tuple(
            Course(f"c{n}", f"S{n}", (f"C{n}",), (1,), (f"T{n}",), rooms=(f"R{n}",))
            for n in numbers
        ),
        rules=tuple(unavailable(f"T{n}", Time(1, 0)) for n in numbers),
    )
    school = replace(school, week=replace(school.week, cycle=1))
    lessons = (Lesson(f"c{n}", 1, 1, 1, 0, (f"T{n}",), (f"R{n}",)) for n in numbers)
    return school, Timetable(tuple(lessons))


def counts(client, admin, size):
    furnished = Furnished(*school_of(size), admin)
    client.get(furnished.year.get_absolute_url())
    visits = {label: visit(client, address) for label, address in furnished.addresses().items()}
    served = (200, 302, 503)  # the last is the health route's, while no worker has been seen
    return {label: one.queries for label, one in visits.items() if one.status in served}


def test_no_page_makes_more_queries_for_a_larger_school(admin_client, admin_user, monkeypatch):
    monkeypatch.setattr("tests.support.furnished.FILES", ("timetable.xlsx",))  # the quickest
    small, large = (counts(admin_client, admin_user, size) for size in (2, 7))
    assert len(small) > 80 and small.keys() == large.keys()
    assert {label: (small[label], n) for label, n in large.items() if n > small[label]} == {}
