"""A school from its tables, with every fault named at once by its cell."""

from dataclasses import replace
from typing import Any

from solver.catalogue.definition import Type
from solver.catalogue.sentences import listed
from solver.errors import InputError
from solver.formats.names import is_quoted, split, unquote
from solver.formats.sheets import Cell
from solver.formats.source import Source
from solver.formats.tables import layout
from solver.formats.tables.columns import Table
from solver.formats.tables.courses import read_courses
from solver.formats.tables.finding import Found, Row
from solver.formats.tables.records import read_cell, read_row
from solver.formats.tables.rules import merged, read_rules
from solver.formats.tables.settings import USUAL_WEEK, Settings
from solver.formats.tables.things import CLASSES, EQUIPMENT, GROUPS, ROOMS, SUBJECTS, TEACHERS
from solver.formats.tables.values import Form, Words, new_name
from solver.formats.timetable_csv import read_sheet
from solver.formats.upload import Upload
from solver.hints import Speller
from solver.language import _, gettext_noop
from solver.limits import LimitError
from solver.model.school import Room, School
from solver.model.timetable import Timetable
from solver.validation import problems_of

DEFINING = tuple(table for table in layout.TABLES if table.names)
MOST_SHOWN = 12
MISSPELT = 0.8
NAMELESS = {
    TEACHERS: gettext_noop("give the teacher's name."),
    CLASSES: gettext_noop("give the class's name."),
    SUBJECTS: gettext_noop("give the subject's name."),
    ROOMS: gettext_noop("give the room's name."),
    GROUPS: gettext_noop("give the group's name."),
    EQUIPMENT: gettext_noop("give the equipment's name."),
}
NAME_TAKEN = {
    TEACHERS: gettext_noop('there already is a teacher "{name}".'),
    CLASSES: gettext_noop('there already is a class or group "{name}".'),
    SUBJECTS: gettext_noop('there already is a subject "{name}".'),
    ROOMS: gettext_noop('there already is a room "{name}".'),
    GROUPS: gettext_noop('there already is a class or group "{name}".'),
    EQUIPMENT: gettext_noop('there already is equipment "{name}".'),
}
STANDS_ALONE = {
    TEACHERS: gettext_noop("this stands alone in its row, and is read as one of the teachers."),
    CLASSES: gettext_noop("this stands alone in its row, and is read as one of the classes."),
    SUBJECTS: gettext_noop("this stands alone in its row, and is read as one of the subjects."),
    ROOMS: gettext_noop("this stands alone in its row, and is read as one of the rooms."),
    GROUPS: gettext_noop("this stands alone in its row, and is read as one of the groups."),
    EQUIPMENT: gettext_noop("this stands alone in its row, and is read as equipment."),
}
IMPLIED = {
    TEACHERS: gettext_noop("With no table of teachers, they are: {names}."),
    CLASSES: gettext_noop("With no table of classes, they are: {names}."),
    SUBJECTS: gettext_noop("With no table of subjects, they are: {names}."),
    ROOMS: gettext_noop("With no table of rooms, they are: {names}."),
}


def read(upload: Upload) -> Source:
    return _Reader(upload).read()


class _Reader:
    def __init__(self, upload: Upload) -> None:
        self.found = Found(upload)
        self.problems, self.notes = self.found.problems, self.found.notes
        self.words = Words(School("", USUAL_WEEK))
        self.defined: dict[Table, dict[str, Row]] = {}
        self.cells: dict[object, Cell] = {}  # of each thing, by what `problems_of` calls it

    def read(self) -> Source:
        self.found.sort_sheets()
        settings = Settings(self.found, self.words)
        school = settings.school()
        for table in DEFINING:
            self._define(table)
        self._open_absent_tables()
        courses = read_courses(self.found, self.words)
        self._require_tables()
        self._add_qualifications()
        self.words.open -= {Type.SUBJECTS, Type.PUPILS, Type.CLASSES} if courses else set()
        records = {table: self._records(table) for table in DEFINING}
        self.words.open.clear()
        further = read_rules(self.found, self.words)
        for table in DEFINING:
            records[table] += self._implied(table)
        things: dict[str, Any] = {table.name.lower(): tuple(records[table]) for table in DEFINING}
        school = replace(school, **things, courses=tuple(course for course, _cell in courses))
        rules = merged(settings.standard_rules(len(school.classes)), further)
        school = replace(self._with_rooms(school), rules=tuple(rule for rule, _cell in rules))
        self.cells |= {("courses", course.key): cell for course, cell in courses}
        self.cells |= {("rules", n): cell for n, (_rule, cell) in enumerate(rules) if cell}
        self._validate(school)
        self.problems.raise_any()
        self.notes += [_("{file} is empty.").format(file=place) for place in self.found.empty]
        if not school.courses:
            self.notes.append(_("The curriculum has no lessons."))
        timetables = self._timetables(school)
        return Source(school, timetables, "tables", notes=tuple(self.notes))

    def _define(self, table: Table) -> None:
        assert table.names
        rows = self.defined[table] = {}
        names = self.words.names[Type.PUPILS if table is CLASSES else table.names]
        name_form = Form(lambda _, __: new_name(cell.text), lambda name, _: name)
        for row in self.found.rows(table):
            cell = row["name"]
            name = read_cell(cell, name_form, self.words, self.problems)
            if cell.blank:
                self.problems.add(cell, _(NAMELESS[table]))
            elif name is not None and (
                name in names or (names.alike(name) and not is_quoted(cell.text))
            ):
                self.problems.add(cell, _(NAME_TAKEN[table]).format(name=names.alike(name)[0]))
            elif name is not None:
                rows[name] = row
                self.words.define(table.names, name)
                self.cells[table.name.lower(), name] = cell
                if "short_name" in row and not row["short_name"].blank:
                    names.alias(unquote(row["short_name"].text), name)
        bare = [row["name"] for row in rows.values() if sum(not c.blank for c in row.values()) == 1]
        if len(rows) > 3 and bare == [[*rows.values()][-1]["name"]]:  # a remark, perhaps
            cause = _(STANDS_ALONE[table])
            self.notes.append(f"{bare[0].place}: {cause}")

    def _open_absent_tables(self) -> None:
        for table in (CLASSES, SUBJECTS, TEACHERS, ROOMS):
            if not self.defined[table] and table.names:
                self.words.open |= {table.names, Type.PUPILS} if table is CLASSES else {table.names}

    def _require_tables(self) -> None:
        sheets = self.found.sheets
        if self.found.unreadable:
            return
        unused = [column.place for column in self.found.upload.unknown_columns]
        place = listed(list(self.found.upload.files))
        hints = [_("Not recognised: {places}.").format(places=listed(unused))] if unused else []
        if self.found.empty:
            hints.append(_("Empty: {places}.").format(places=listed(self.found.empty)))
        if not sheets[layout.CURRICULUM] and not sheets[layout.COURSES]:
            cause = _(
                'there is no curriculum. It is a sheet or file named "Curriculum" or "Courses".'
            )
            self.problems.add(place, " ".join([cause, *hints]))
        if not sheets[TEACHERS] and not list(self.words.names[Type.TEACHERS]):
            cause = _('there are no teachers. They are in a sheet or file named "Teachers".')
            self.problems.add(place, " ".join([cause, *hints]))

    def _add_qualifications(self) -> None:
        """With no table of subjects, a teacher may name one that nobody is taught this year."""
        subjects = self.words.names[Type.SUBJECTS]
        taught, speller = list(subjects), Speller(MISSPELT)
        rows = self.defined[TEACHERS].values() if Type.SUBJECTS in self.words.open else ()
        for cell in (row["subjects"] for row in rows if "subjects" in row):
            for item in subjects.split(cell.raw) if split(cell.raw) else ():
                name = unquote(item)
                if subjects.find(item) is None and speller.closest(name, taught) is None:
                    subjects.add(name)
                    self.notes.append(
                        _('{place}: "{name}" is not in the curriculum.').format(
                            place=cell.place, name=name
                        )
                    )

    def _records(self, table: Table) -> list[Any]:
        return [
            table.record(name, **read_row(row, table.columns[1:], self.words, self.problems))
            for name, row in self.defined[table].items()
        ]

    def _implied(self, table: Table) -> list[Any]:
        if self.defined[table] or table is GROUPS or table.names is None:
            return []
        names = list(self.words.names[table.names])
        if names:
            shown = listed(names, MOST_SHOWN)
            self.notes.append(_(IMPLIED[table]).format(names=shown))
        return [table.record(name) for name in names]

    def _with_rooms(self, school: School) -> School:
        """Where only a gym is named, the other lessons still need somewhere to be."""
        if self.defined[ROOMS] or not any(course.choose_room for course in school.courses):
            return school
        if not school.rooms:
            self.notes.append(_("With no table of rooms, lessons are given no room."))
            return school
        homeless = [item.name for item in school.classes if not item.home_room]
        if homeless:
            shown = listed(homeless, MOST_SHOWN)
            self.notes.append(
                _("Default: a home room with the class's name, for {classes}.").format(
                    classes=shown
                )
            )
        named = {room.name for room in school.rooms}
        return replace(
            school,
            rooms=(*school.rooms, *(Room(name) for name in homeless if name not in named)),
            classes=tuple(replace(c, home_room=c.home_room or c.name) for c in school.classes),
        )

    def _validate(self, school: School) -> None:
        """Adds what the school itself contradicts, but not what merely follows from a fault."""
        clean, faulty = not self.problems, self.problems.rows()
        for about, problem in problems_of(school, numbered=False):
            cell = self.cells.get(about)
            if cell and (cell.sheet, cell.row) not in faulty:
                self.problems.add(cell, problem)
            elif clean:
                self.problems.add(listed(list(self.found.upload.files)), problem)

    def _timetables(self, school: School) -> tuple[Timetable, ...]:
        """A timetable that no longer fits the tables must not keep the school from being read."""
        timetables = []
        for sheet in self.found.timetables:
            try:
                timetables.append(read_sheet(sheet, school))
            except LimitError:
                raise
            except InputError as error:
                self.notes.append(
                    _("A timetable is left out. {problem}").format(problem=error.problems[0])
                )
        return tuple(timetables)
