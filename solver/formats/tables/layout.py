"""The tables and their columns. Reading, writing and the template's notes all follow this.

Names and headers are the same in every language. People are also shown their translations.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from solver.catalogue.definition import Type
from solver.formats.names import fold
from solver.formats.tables import values as forms
from solver.formats.tables.values import Form, choice, one, sets_of, several
from solver.language import _, gettext_noop
from solver.model.costs import Shape
from solver.model.school import Equipment, Group, Room, SchoolClass, Subject, Teacher, Weeks


def heading(text: str) -> str:
    """A header without letter case, spaces, punctuation and remarks in brackets."""
    return re.sub(r"\([^()]*\)|[\W_]", "", fold(text))


def glossed(name: str) -> str:
    """A table's or a column's name, after what it means in the user's language."""
    return name if _(name) == name else f"{_(name)} ({name})"


def explained(name: str, help: str) -> str:
    """The help for something with a fixed name, after that name's translation if it has one."""
    return _(help) if _(name) == name else f"{_(name)}. {_(help)}".strip()


@dataclass(frozen=True)
class Column:
    header: str
    field: str
    form: Form
    help: str
    also: str = ""  # other headers for it, separated by commas
    rare: bool = False  # written only where some row needs it

    @cached_property
    def headings(self) -> set[str]:
        return {heading(text) for text in (self.header, *self.also.split(","))} - {""}


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    help: str
    columns: tuple[Column, ...]  # a row must fill the first
    also: str = ""
    record: Any = None  # the dataclass of its rows, where it defines names
    names: Type | None = None
    rare: bool = False

    @cached_property
    def by_heading(self) -> dict[str, Column]:
        return {text: column for column in self.columns for text in column.headings}

    @cached_property
    def headings(self) -> set[str]:
        return {heading(text) for text in (self.name, *self.also.split(","))} - {""}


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
PRICE = (
    Column(
        gettext_noop("Must or wish"),
        "must",
        choice({"must": True, "wish": False, "hard": True, "soft": False}),
        gettext_noop("Empty is a must."),
    ),
    Column(
        gettext_noop("Priority"),
        "priority",
        forms.COUNT,
        gettext_noop("Of a wish: any gain at 1 outweighs all at 2."),
    ),
    Column(
        gettext_noop("Weight"),
        "weight",
        forms.DECIMAL,
        gettext_noop("Among wishes of one priority. Empty is 1."),
    ),
    Column(
        gettext_noop("Cost shape"),
        "shape",
        choice({shape.value: shape for shape in Shape}),
        gettext_noop("linear, quadratic or step."),
        rare=True,
    ),
    Column(
        gettext_noop("Switched off"),
        "active",
        forms.SWITCHED_OFF,
        gettext_noop("yes: kept, but not applied."),
    ),
    Column(
        gettext_noop("Note"),
        "note",
        forms.TEXT,
        gettext_noop("Your own words."),
        "Notes, Comment, Reason",
    ),
)
PERIODS_HELP = gettext_noop(
    "A number of single lessons, or a sum such as 2+2+1 for doubles. 1×2 is one double."
)

SETTINGS = Table(
    gettext_noop("Settings"),
    gettext_noop(
        "The week, lunch and afternoons. What is left out has a default, which the import shows."
    ),
    (
        Column(gettext_noop("Setting"), "name", forms.TEXT, "", "Name, Option, Key"),
        Column(gettext_noop("Value"), "value", forms.TEXT, "", "Values"),
        Column(
            gettext_noop("Explanation"), "", forms.TEXT, gettext_noop("Not read."), "Note, Notes"
        ),
    ),
    "Setting, Options",
)
CURRICULUM = Table(
    gettext_noop("Curriculum"),
    gettext_noop(
        "Periods a week: a row for each subject, and a column for each class, headed by its name. "
        "Chalkline chooses the teachers and rooms."
    ),
    (
        Column(
            gettext_noop("Subject"),
            "subject",
            one(Type.SUBJECTS),
            PERIODS_HELP,
            "Subjects, Subject name",
        ),
    ),
    "Lesson plan, Study plan",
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
COURSES = Table(
    gettext_noop("Courses"),
    gettext_noop(
        "One row for each course, instead of the curriculum or beside it. A row with no periods "
        "gives a teacher or a room to a course of the curriculum."
    ),
    (
        Column(
            gettext_noop("Subject"),
            "subject",
            one(Type.SUBJECTS),
            gettext_noop("What is taught."),
            "Subjects",
        ),
        Column(
            gettext_noop("Class"),
            "groups",
            several(Type.PUPILS),
            gettext_noop("The classes and groups that are taught together. A dash for a meeting."),
            "Classes, Form, Class or group",  # in English
        ),
        Column(
            gettext_noop("Teacher"),
            "teachers",
            several(Type.TEACHERS),
            gettext_noop("Empty: Chalkline chooses."),
            "Teachers",
        ),
        Column(
            gettext_noop("Periods a week"),
            "lessons",
            forms.LESSON_LENGTHS,
            PERIODS_HELP,
            "Periods, Lessons, Hours, Periods per week, Periods/week, Lessons a week, "
            "Lessons per week, Lessons/week, Hours a week, Hours per week, Hours/week, "
            "Weekly periods, Weekly lessons, Weekly hours",  # in English
        ),
        Column(
            gettext_noop("Room"),
            "rooms",
            several(Type.ROOMS),
            gettext_noop("Empty: Chalkline chooses."),
            "Rooms",
        ),
        Column(
            gettext_noop("Group"),
            "parts",
            forms.TEXT,
            gettext_noop(
                "Where only a part of the class is taught: its name in the table of groups."
            ),
            "Groups",
            rare=True,
        ),
        Column(
            gettext_noop("Weeks"),
            "weeks",
            choice({weeks.value: weeks for weeks in Weeks}),
            gettext_noop("With A/B weeks: every, A, B or either."),
            "Week",
        ),
        TAGS,
        SIZE,
        Column(
            gettext_noop("Switched off"),
            "active",
            forms.SWITCHED_OFF,
            gettext_noop("yes: not taught."),
            rare=True,
        ),
        Column(
            gettext_noop("Course name"),
            "name",
            forms.TEXT,
            gettext_noop("Shown instead of class and subject."),
            rare=True,
        ),
        Column(
            gettext_noop("Choose a teacher"),
            "choose_teacher",
            forms.FLAG,
            gettext_noop("Besides those named."),
            rare=True,
        ),
        Column(
            gettext_noop("Choose a room"),
            "choose_room",
            forms.FLAG,
            gettext_noop("Besides those named."),
            rare=True,
        ),
        Column(
            gettext_noop("Roles"),
            "roles",
            forms.ROLES,
            gettext_noop('Further places: "role: kind: name".'),
            rare=True,
        ),
        Column(
            gettext_noop("Free cut"),
            "free_cut",
            forms.FLAG,
            gettext_noop("Rules decide the lengths."),
            rare=True,
        ),
        Column(
            gettext_noop("Fixed at"),
            "start",
            forms.TIME,
            gettext_noop("A day and a period."),
            rare=True,
        ),
        Column(
            gettext_noop("Key"),
            "key",
            forms.TEXT,
            gettext_noop("Rules name it so. Empty: class and subject."),
            rare=True,
        ),
    ),
    "Course, Lessons, Allocation",
)
AVAILABILITY = Table(
    gettext_noop("Availability"),
    gettext_noop(
        "When a teacher, class or room is not available. Each row fills one of these three."
    ),
    (
        Column(
            gettext_noop("Not available"),
            "times",
            forms.TIMES,
            gettext_noop('Whole days and periods: "Monday, Friday 6-9".'),
            "Unavailable, Not available on, Away",  # in English
        ),
        Column(
            gettext_noop("Teacher"),
            "teachers",
            several(Type.TEACHERS),
            gettext_noop("Who is away."),
            "Teachers",
        ),
        Column(
            gettext_noop("Class"),
            "pupils",
            several(Type.PUPILS),
            gettext_noop("Or which classes."),
            "Classes, Group",
        ),
        Column(
            gettext_noop("Room"),
            "rooms",
            several(Type.ROOMS),
            gettext_noop("Or which rooms."),
            "Rooms",
        ),
        *PRICE,
        Column(
            gettext_noop("Position"),
            "position",
            forms.COUNT,
            gettext_noop("Among the rules. May be empty."),
            rare=True,
        ),
    ),
    "Unavailability, Not available, Unavailable",
)
RULES = Table(
    gettext_noop("Rules"),
    gettext_noop(
        "Rules beyond the standard ones. A row with no details for a standard rule replaces it."
    ),
    (
        Column(
            gettext_noop("Rule"),
            "kind",
            forms.TEXT,
            gettext_noop('Its name on the sheet "Kinds of rule".'),
            "Kind",
        ),
        Column(
            gettext_noop("Details"),
            "details",
            forms.TEXT,
            gettext_noop('Such as "Teachers: T1, T2; Times: Monday 1".'),
        ),
        *PRICE,
        Column(
            gettext_noop("In words"),
            "",
            forms.TEXT,
            gettext_noop("Written on export, and not read."),
        ),
    ),
    "Rule, Constraints",
)
PERIODS = Table(
    gettext_noop("Periods"),
    gettext_noop("Labels and bell times."),
    (
        Column(gettext_noop("Period"), "number", forms.COUNT, gettext_noop("Its number, from 1.")),
        Column(
            gettext_noop("Label"),
            "name",
            forms.TEXT,
            gettext_noop("Shown instead of the number."),
            "Name",
        ),
        Column(
            gettext_noop("Start"),
            "start",
            forms.CLOCK,
            gettext_noop("Such as 08:00."),
            "From, Begins",
        ),
        Column(gettext_noop("End"), "end", forms.CLOCK, gettext_noop("Such as 08:45."), "To, Ends"),
    ),
    "Bells, Bell times",
)
COURSE_KEYS = Table(
    gettext_noop("Course keys"),
    gettext_noop(
        "Keeps the order of the courses, and the keys by which rules name them. Leave it as it is."
    ),
    (
        Column(gettext_noop("Key"), "key", forms.TEXT, gettext_noop("Leave this sheet as it is.")),
        Column(gettext_noop("Class"), "class", forms.TEXT, ""),
        Column(gettext_noop("Subject"), "subject", forms.TEXT, ""),
    ),
    rare=True,
)
TABLES = (
    *(SETTINGS, CURRICULUM, TEACHERS, CLASSES, SUBJECTS, ROOMS, GROUPS, EQUIPMENT, COURSES),
    *(AVAILABILITY, RULES, PERIODS, COURSE_KEYS),
)
# Sheets that an export has beside its tables.
NOTES, KINDS_OF_RULE, TIMETABLE = "Notes", "Kinds of rule", "Timetable"  # in English
