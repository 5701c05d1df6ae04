"""A FET file as a school, with its timetable if every activity is locked."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import cast

from solver import limits, sizing
from solver.formats import xml
from solver.formats.fet import vocabulary as words
from solver.formats.fet.activities import (
    Activity,
    lessons_by_id,
    read_activity,
    runs_that_agree,
    to_course,
)
from solver.formats.fet.constraints import READERS, Context, identity, read_rule
from solver.formats.fet.locks import Locks
from solver.formats.fet.odds import doubt
from solver.formats.fet.records import Record
from solver.formats.fet.students import Arrangement, Students
from solver.formats.source import Source
from solver.formats.upload import Upload
from solver.language import _, ngettext
from solver.model.pupils import Sizes
from solver.model.school import Day, Period, Room, Rule, School, Subject, Teacher, Week
from solver.model.timetable import Lesson, Timetable

ANY_CAPACITY = 30000  # what FET gives a room whose capacity nobody entered
REPEAT_NOTE = "FET passes over this repeat"
COUNTED = {
    limits.DAYS: ("Days_List/Day",),
    limits.PERIODS: ("Hours_List/Hour",),
    limits.SUBJECTS: ("Subjects_List/Subject",),
    limits.RESOURCES: ("Teachers_List/Teacher", "Rooms_List/Room"),
    limits.LESSONS: ("Activities_List/Activity",),
    limits.RULES: ("Time_Constraints_List/*", "Space_Constraints_List/*"),
}


def read(upload: Upload) -> Source:
    file, data = upload.only
    root = xml.parse(data, file)
    for limit, paths in COUNTED.items():
        limit.check(sum(cast(float, root.xpath(f"count({path})")) for path in paths), file)
    return _Reading(Record(root, file)).source()


class _Reading:
    def __init__(self, root: Record) -> None:
        self.root = root
        self.unsupported: list[str] = []
        self.notes: list[str] = []

    def _items(self, lists: str, *tags: str) -> Iterator[Record]:
        file = self.root.file
        for holder in self.root.element.iterchildren(lists):
            for element in holder.iterchildren(*tags):
                yield Record(element, file)

    def _by_name(self, lists: str, tag: str) -> dict[str, Record]:
        named: dict[str, Record] = {}
        for record in self._items(lists, tag):
            if named.setdefault(name := record.required("Name"), record) is not record:
                raise record.error(_('the name "{name}" is used twice.').format(name=name))
        return named

    def _numbered(self, lists: str, tag: str) -> dict[str, int]:
        """Days or hours. Early files of version 5 list bare names."""
        names = list(self._by_name(lists, tag))
        for holder in self.root.records(lists):
            names = names or holder.texts("Name")
        if not names:
            raise self.root.error(
                _("<Days_List> names no day.") if tag == "Day" else _("<Hours_List> names no hour.")
            )
        return {name: number for number, name in enumerate(dict.fromkeys(names))}

    def source(self) -> Source:
        root = self.root
        if (mode := root.text("Mode").strip()) not in ("", "Official"):
            self.unsupported.append(
                _("FET's mode {mode} is not supported.").format(mode=mode.replace("_", " "))
            )
        days, hours = self._numbered("Days_List", "Day"), self._numbered("Hours_List", "Hour")
        limits.DAYS.check(len(days), root.file)
        limits.PERIODS.check(len(hours), root.file)
        limits.TIMES.check(len(days) * len(hours), root.file)
        subjects = self._by_name("Subjects_List", "Subject")
        teachers = self._by_name("Teachers_List", "Teacher")
        rooms = self._by_name("Rooms_List", "Room")
        students = Students(self._items("Students_List", "Year"))
        limits.ATOMS.check(len(students.sizes), root.file)
        activities: dict[int, Activity] = {}
        for record in self._items("Activities_List", "Activity"):
            activity = read_activity(record, subjects, teachers, students.sizes)
            if activities.setdefault(activity.id, activity) is not activity:
                raise record.error(_("the id {id} is used twice.").format(id=activity.id))
        courses = [to_course(run, run[0].size) for run in runs_that_agree([*activities.values()])]
        context = Context(
            days,
            hours,
            {"Teacher": teachers, "Students": students.sizes, "Subject": subjects, "Room": rooms},
            students.leaves,
            activities,
            lessons_by_id(courses),
            {course.key: len(course.lessons) for course in courses},
        )
        locks = Locks(days, hours)
        rules = self._rules(context, locks)
        taught: Counter[str] = Counter()
        for course in courses:
            for name in course.groups:
                taught[name] += course.periods if len(course.groups) == 1 else 0
        classes, groups = Arrangement(students, taught, {*taught, *context.students_named}).result()
        school = School(
            root.text("Institution_Name"),
            Week(tuple(Day(name, len(hours)) for name in days), tuple(map(Period, hours))),
            tuple(map(Subject, subjects)),
            tuple(_teacher(name, record, subjects) for name, record in teachers.items()),
            classes,
            groups,
            tuple(_room(name, record, rooms) for name, record in rooms.items()),
            rules=rules,
        )
        sizes = Sizes(school)
        for place, course in enumerate(courses):
            size = sum(students.sizes[name] for name in course.groups)
            if course.size is None and size != sizes.of_course(course):
                courses[place] = replace(course, size=size)
        school = replace(school, courses=tuple(courses))
        timetables = _locked(school, locks)
        return Source(school, timetables, "fet", (*self.unsupported,), (*self.notes,), doubt)

    def _rules(self, context: Context, locks: Locks) -> tuple[Rule, ...]:
        rules = [Rule(kind) for kinds in words.BASICS.values() for kind in kinds]
        unknown: Counter[tuple[str, bool]] = Counter()
        empty: Counter[str] = Counter()
        seen, repeats, size = set(), 0, 0
        for lists in ("Time_Constraints_List", "Space_Constraints_List"):
            for record in self._items(lists):
                if record.tag not in READERS:
                    if record.tag.removeprefix("Constraint") not in words.BASICS:
                        unknown[record.tag, record.flag("Active", True)] += 1
                    continue
                rule = read_rule(context, record)
                size += sizing.values_in(rule.values) if rule else 0
                limits.RULE_VALUES.check(size, record.file)
                locks.notice(record)
                key = identity(record, rule)
                if rule is None:
                    empty[record.tag] += 1
                elif key and key in seen and rule.active:
                    repeats += 1
                    rules.append(replace(rule, active=False, note=rule.note or REPEAT_NOTE))
                else:
                    rules.append(rule)
                seen.add(key)
        self._tell_of(repeats, unknown, empty)
        return tuple(rules)

    def _tell_of(
        self, repeats: int, unknown: Counter[tuple[str, bool]], empty: Counter[str]
    ) -> None:
        if repeats:
            self.notes.append(
                ngettext(
                    "Switched off {count} rule that FET passes over as a repeat of an earlier one.",
                    "Switched off {count} rules that FET passes over as a repeat of an earlier "
                    "one.",
                    repeats,
                ).format(count=repeats)
            )
        for (tag, active), count in unknown.items():
            if active:
                self.unsupported.append(
                    ngettext(
                        "{tag} is not supported ({count} rule).",
                        "{tag} is not supported ({count} rules).",
                        count,
                    ).format(tag=tag, count=count)
                )
            else:
                self.notes.append(
                    ngettext(
                        "Left out {count} inactive rule of type {tag}.",
                        "Left out {count} inactive rules of type {tag}.",
                        count,
                    ).format(count=count, tag=tag)
                )
        for tag, count in empty.items():
            self.notes.append(
                ngettext(
                    "Left out {count} rule of type {tag} with no time or activity to apply to.",
                    "Left out {count} rules of type {tag} with no time or activity to apply to.",
                    count,
                ).format(count=count, tag=tag)
            )


def _teacher(name: str, record: Record, subjects: Iterable[str]) -> Teacher:
    lists = record.records("Qualified_Subjects")
    qualified = {subject for held in lists for subject in held.texts("Qualified_Subject")}
    return Teacher(
        name,
        subjects=tuple(filter(qualified.__contains__, subjects)) if qualified else (),
        max_lessons=record.number("Target_Number_of_Hours", 0) or None,
    )


def _room(name: str, record: Record, rooms: dict[str, Record]) -> Room:
    sets = []
    for held in record.records("Set_of_Real_Rooms") if record.flag("Virtual") else ():
        parts = tuple(held.known(part, rooms, "room") for part in held.texts("Real_Room"))
        if not parts or any(rooms[part].flag("Virtual") for part in parts):
            raise held.error(_("a set must list real rooms, at least one."))
        sets.append(parts)
    capacity = record.number("Capacity", ANY_CAPACITY)
    limit = None if capacity == ANY_CAPACITY else capacity
    return Room(name, limit, record.text("Building"), sets=tuple(sets))


def _locked(school: School, locks: Locks) -> tuple[Timetable, ...]:
    """The timetable that the locks spell out, if every lesson has one."""
    lessons = []
    for course in school.courses:
        for place, length in enumerate(course.lessons if course.active else ()):
            id = int(course.key) + place
            if id not in locks.starts:
                return ()
            (day, period), rooms = locks.starts[id], locks.rooms.get(id, ())
            lessons.append(
                Lesson(course.key, place + 1, length, day, period, course.teachers, rooms)
            )
    return (Timetable(tuple(lessons)),) if lessons else ()
