"""The tables and their columns. Reading, writing and the template's notes all follow this.

Names and headers are the same in every language. People are also shown their translations.
"""

from solver.catalogue.definition import Type
from solver.formats.tables import values as forms
from solver.formats.tables.columns import Column, Table
from solver.formats.tables.things import (
    CLASSES,
    EQUIPMENT,
    GROUPS,
    ROOMS,
    SIZE,
    SUBJECTS,
    TAGS,
    TEACHERS,
)
from solver.formats.tables.values import choice, one, several
from solver.language import gettext_noop
from solver.model.costs import Shape
from solver.model.school import Weeks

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
