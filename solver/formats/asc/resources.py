"""The subjects, teachers, rooms, classes and groups of an aSc export, each by its id."""

from collections import Counter

from solver import limits
from solver.formats.asc.document import Document, items, text
from solver.formats.peers import Names
from solver.formats.xml import Element
from solver.language import _, ngettext
from solver.model.school import Group, Room, SchoolClass, Subject, Teacher


class Resources:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.room_names, self._pupil_names = Names(), Names()
        names = Names()
        self.subjects = {
            key: Subject(document.name(record, names), text(record, "short"))
            for key, record in document.by_id("subjects").items()
        }
        names = Names()
        self.teachers = {
            key: Teacher(document.name(record, names), text(record, "short"))
            for key, record in document.by_id("teachers").items()
        }
        buildings = {key: text(r, "name") for key, r in document.by_id("buildings").items()}
        self.rooms = {
            key: Room(
                document.name(record, self.room_names),
                document.whole(record, "capacity") or None,
                buildings.get(text(record, "buildingid"), ""),
            )
            for key, record in document.by_id("classrooms").items()
        }
        groups = document.by_id("groups")
        sizes = {
            text(record, "classid"): document.whole(record, "studentcount") or 0
            for record in groups.values()
            if _is_whole_class(record)
        }
        self.classes = {
            key: self._school_class(record, sizes.get(key, 0))
            for key, record in document.by_id("classes").items()
        }
        self.groups: list[Group] = []
        self.pupils: dict[str, str] = {}  # the id of an aSc group to its class's or group's name
        self._read_groups(groups)

    def _school_class(self, record: Element, size: int) -> SchoolClass:
        document = self.document
        rooms = document.linked(record, "classroomids", self.rooms)
        teachers = document.linked(record, "teacherids", self.teachers)
        grade = text(record, "grade")
        return SchoolClass(
            document.name(record, self._pupil_names),
            int(grade) if grade.isdecimal() and len(grade) < 3 else None,
            size,
            rooms[0].name if rooms else "",
            teachers[0].name if teachers else "",
        )

    def _read_groups(self, records: dict[str, Element]) -> None:
        """aSc gives every class some divisions unasked; those that no lesson uses are left out."""
        document = self.document
        taught = {key for lesson in document.table("lessons") for key in items(lesson, "groupids")}
        division = {key: (text(r, "classid"), text(r, "divisiontag")) for key, r in records.items()}
        used = {division[key] for key in taught.intersection(records)}
        unused = Counter[tuple[str, str]]()
        for key, record in records.items():
            for school_class in document.linked(record, "classid", self.classes)[:1]:
                if _is_whole_class(record):
                    self.pupils[key] = school_class.name
                elif division[key] in used:
                    size = document.whole(record, "studentcount") or 0
                    title = _("Division {number}").format(number=division[key][1]).strip()
                    self.pupils[key] = self.add_group(
                        school_class, text(record, "name"), title, size
                    )
                else:
                    unused[division[key]] += 1
        if unused:
            note = ngettext(
                "Left out, as no lesson uses them: {count} division of classes.",
                "Left out, as no lesson uses them: {count} divisions of classes.",
                len(unused),
            )
            document.notes.append(note.format(count=len(unused)))

    def add_group(self, school_class: SchoolClass, name: str, division: str, size: int = 0) -> str:
        limits.RESOURCES.check(len(self.groups) + 1, self.document.file)
        name = self._pupil_names.take(f"{school_class.name} {name or 'group'}")
        self.groups.append(Group(name, school_class.name, division, size=size))
        return name


def _is_whole_class(group: Element) -> bool:
    return text(group, "entireclass") == "1"
