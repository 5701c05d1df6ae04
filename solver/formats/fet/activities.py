"""FET's activities as courses. A course's key is the id of its first activity."""

from collections.abc import Container, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from solver import limits
from solver.formats import xml
from solver.formats.fet.records import Record
from solver.model.school import Course, LessonRef


class Activity(NamedTuple):
    id: int
    group: int  # the id of the first of a split activity, or else 0
    length: int
    subject: str
    teachers: tuple[str, ...]
    students: tuple[str, ...]
    tags: tuple[str, ...]
    size: int | None
    active: bool

    @property
    def component(self) -> int:
        return self.id - self.group + 1 if self.group else 1


def read_activity(
    record: Record, subjects: Container[str], teachers: Container[str], students: Container[str]
) -> Activity:
    activity = Activity(
        record.number("Id"),
        record.number("Activity_Group_Id", 0),
        record.number("Duration", least=1),
        record.known(record.required("Subject"), subjects, "subject"),
        record.names("Teacher"),
        record.names("Students"),
        record.names("Activity_Tag"),
        record.number("Number_Of_Students") if record.text("Number_Of_Students") else None,
        record.flag("Active", True),
    )
    if activity.length > limits.COURSE_PERIODS.most:
        raise limits.COURSE_PERIODS.error(xml.place(record.file, record.element))
    for name in activity.teachers:
        record.known(name, teachers, "teacher")
    for name in activity.students:
        record.known(name, students, "set of students")
    return activity


def runs_that_agree(activities: Sequence[Activity]) -> Iterable[list[Activity]]:
    """The parts of a split activity that differ only in length, and so make one course."""

    def likeness(numbered: tuple[int, Activity]) -> tuple[object, ...]:
        place, activity = numbered
        # Lessons of one course never overlap, but activities that book nobody may.
        if not activity.group or not (activity.teachers or activity.students):
            return (place,)
        return (activity.id - place, activity.group, *activity[3:])

    return ([a for _, a in run] for _, run in groupby(enumerate(activities), likeness))


def to_course(run: list[Activity], size: int | None) -> Course:
    first = run[0]
    return Course(
        str(first.id),
        first.subject,
        first.students,
        tuple(activity.length for activity in run),
        first.teachers,
        tags=first.tags,
        size=size,
        active=first.active,
    )


def lessons_by_id(courses: Iterable[Course]) -> dict[int, LessonRef]:
    return {
        int(course.key) + place: LessonRef(course.key, place + 1)
        for course in courses
        for place in range(len(course.lessons))
    }
