"""The tables that define names: of teachers, classes, subjects, rooms, groups and equipment."""

from solver.catalogue.definition import Type
from solver.formats.tables import values as forms
from solver.formats.tables.columns import Column, Table
from solver.formats.tables.values import one, sets_of, several
from solver.language import gettext_noop
from solver.model.school import Equipment, Group, Room, SchoolClass, Subject, Teacher


def _name(noun: str, also: str = "") -> Column:
    return Column(noun, "name", forms.TEXT, gettext_noop("The name."), f"Name, {noun} name, {also}")


SHORT_NAME = Column(
    gettext_noop("Short name"),
    "short_name",
    forms.TEXT,
    gettext_noop("For small cells."),
    "Short, Abbreviation, Initials, Code",
)
TAGS = Column(
    gettext_noop("Tags"),
    "tags",
    forms.TAGS,
    gettext_noop("Labels by which rules can pick rows."),
    "Tag",
    rare=True,
)
SIZE = Column(
    gettext_noop("Pupils"),
    "size",
    forms.INTEGER,
    gettext_noop("How many pupils."),
    "Size, Students",
    rare=True,
)
TEACHERS = Table(
    gettext_noop("Teachers"),
    gettext_noop("Who can teach what, and how much."),
    (
        _name(gettext_noop("Teacher"), "Teachers, Full name, Staff"),
        Column(
            gettext_noop("Subjects"),
            "subjects",
            several(Type.SUBJECTS),
            gettext_noop("What the teacher is qualified in, separated by commas."),
            "Subject, Qualifications, Teaches",
        ),
        Column(
            gettext_noop("Min lessons"),
            "min_lessons",
            forms.COUNT,
            gettext_noop("The least periods a week. Empty is 0."),
            "Min, Minimum, Minimum lessons, Least lessons, Min periods, Min hours",
        ),
        Column(
            gettext_noop("Max lessons"),
            "max_lessons",
            forms.COUNT,
            gettext_noop("The most periods a week. Empty is no limit."),
            "Max, Maximum, Maximum lessons, Most lessons, Max periods, Max hours",
        ),
        SHORT_NAME,
        TAGS,
    ),
    "Teacher, Staff",
    Teacher,
    Type.TEACHERS,
)
CLASSES = Table(
    gettext_noop("Classes"),
    gettext_noop("Left empty, the classes are those of the curriculum."),
    (
        _name(gettext_noop("Class"), "Classes, Form"),
        Column(
            gettext_noop("Grade"),
            "grade",
            forms.INTEGER,
            gettext_noop("Its year, as a number."),
            "Year, Level",
        ),
        Column(
            gettext_noop("Home room"),
            "home_room",
            one(Type.ROOMS),
            gettext_noop("Its own room."),
            "Room, Classroom",
        ),
        Column(
            gettext_noop("Home-room teacher"),
            "home_room_teacher",
            one(Type.TEACHERS),
            gettext_noop("In the lower grades, takes all but the specialist subjects."),
            "Class teacher, Form teacher, Tutor",
        ),
        Column(
            gettext_noop("Max afternoons"),
            "max_afternoons",
            forms.COUNT,
            gettext_noop("Empty is the school's setting."),
        ),
        SIZE,
        TAGS,
    ),
    "Class, Forms",
    SchoolClass,
    Type.CLASSES,
)
SUBJECTS = Table(
    gettext_noop("Subjects"),
    gettext_noop("Left empty, the subjects are those of the curriculum."),
    (
        _name(gettext_noop("Subject"), "Subjects"),
        SHORT_NAME,
        Column(
            gettext_noop("Category"),
            "category",
            forms.TEXT,
            gettext_noop("Subjects of one category share a colour."),
        ),
        Column(
            gettext_noop("Rooms"),
            "rooms",
            several(Type.ROOMS),
            gettext_noop(
                "It is taught only there, and those rooms host only subjects that name them."
            ),
            "Room",
        ),
        Column(
            gettext_noop("Specialist only"),
            "specialist_only",
            forms.FLAG,
            gettext_noop("yes: not left to the home-room teacher."),
            "Specialist",
        ),
        Column(
            gettext_noop("Colour"),
            "colour",
            forms.TEXT,
            gettext_noop("Such as #3366cc."),
            "Color",
            rare=True,
        ),
    ),
    "Subject",
    Subject,
    Type.SUBJECTS,
)
ROOMS = Table(
    gettext_noop("Rooms"),
    gettext_noop("Left empty, the rooms are those that other tables name."),
    (
        _name(gettext_noop("Room"), "Rooms, Classroom"),
        Column(
            gettext_noop("Capacity"),
            "capacity",
            forms.INTEGER,
            gettext_noop("How many pupils it holds."),
            "Seats",
        ),
        Column(
            gettext_noop("Building"),
            "building",
            forms.TEXT,
            gettext_noop("For rules on changing buildings."),
        ),
        TAGS,
        Column(
            gettext_noop("Made of"),
            "sets",
            sets_of(several(Type.ROOMS)),
            gettext_noop('A suite takes one room from each set: "R1, R2 | Lab".'),
            rare=True,
        ),
    ),
    "Room, Classrooms",
    Room,
    Type.ROOMS,
)
GROUPS = Table(
    gettext_noop("Groups"),
    gettext_noop("Parts of a divided class, and pupils joined from several classes."),
    (
        _name(gettext_noop("Group"), "Groups"),
        Column(
            gettext_noop("Class"),
            "school_class",
            one(Type.CLASSES),
            gettext_noop("The class that it is a part of."),
        ),
        Column(
            gettext_noop("Division"),
            "division",
            forms.TEXT,
            gettext_noop(
                "Such as Languages. The groups of one division can be taught at the same time."
            ),
        ),
        Column(
            gettext_noop("Members"),
            "members",
            several(Type.PUPILS),
            gettext_noop("Or the classes and groups it joins."),
        ),
        SIZE,
    ),
    "Group, Divisions",
    Group,
    Type.PUPILS,
)
EQUIPMENT = Table(
    gettext_noop("Equipment"),
    gettext_noop("Other things that lessons book."),
    (_name(gettext_noop("Equipment")), TAGS),
    record=Equipment,
    names=Type.EQUIPMENT,
    rare=True,
)
