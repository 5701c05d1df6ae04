"""Courses, from the curriculum's grid and from the table with one row for each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from solver import limits
from solver.catalogue.definition import Type
from solver.catalogue.sentences import course_name
from solver.formats.names import NOTHING, quote, unquote
from solver.formats.sheets import Cell
from solver.formats.tables.finding import Found, Row
from solver.formats.tables.grid import read_grids
from solver.formats.tables.layout import COURSE_KEYS, COURSES
from solver.formats.tables.records import read_row, write_row
from solver.formats.tables.values import LESSON_LENGTHS, Words
from solver.language import _
from solver.model.school import Course, School

Cells = dict[str, Any]
Placed = tuple[Course, Cell]


def usual_key(groups: Sequence[str], subject: str) -> str:
    return " ".join((*groups, subject))


def grid_course(pupils: str, subject: str, lessons: tuple[int, ...]) -> Course:
    key = usual_key([pupils], subject)
    return Course(key, subject, (pupils,), lessons, choose_teacher=True, choose_room=True)


class _Keys:
    """Gives each course that has no key of its own the usual one, numbered where it is taken."""

    def __init__(self) -> None:
        self.taken: set[str] = set()
        self.numbers: dict[str, int] = {}

    def fresh(self, key: str) -> str:
        fresh = key
        while fresh in self.taken:
            self.numbers[key] = self.numbers.get(key, 1) + 1
            fresh = f"{key} ({self.numbers[key]})"
        self.taken.add(fresh)
        return fresh


def read_courses(found: Found, words: Words) -> list[Placed]:
    grid: dict[tuple[str, str], Placed] = {}
    total = 0
    for name, subject, lessons, cell in read_grids(found, words):
        total += len(lessons)
        limits.LESSONS.check(total, cell.sheet)
        if (name, subject) in grid:
            found.problems.add(
                cell,
                _("{name} is also in {place}.").format(
                    name=f"{name} {subject}", place=grid[name, subject][1].place
                ),
            )
        grid[name, subject] = grid_course(name, subject, lessons), cell
    order = [{n: at for at, n in enumerate(words.names[k])} for k in (Type.PUPILS, Type.SUBJECTS)]
    grid = dict(sorted(grid.items(), key=lambda item: (order[0][item[0][0]], order[1][item[0][1]])))
    listed = [{name: unquote(c.text) for name, c in row.items()} for row in found.rows(COURSE_KEYS)]
    kept = {(row.get("class", ""), row.get("subject", "")): row["key"] for row in listed}
    own_keys: dict[Cell, str] = {cell: kept[at] for at, (_, cell) in grid.items() if at in kept}
    further = list(_listed_courses(found, words, grid, own_keys))
    keys = _Keys()
    keys.taken.update(own_keys.values())
    courses = [
        (replace(course, key=own_keys[cell] if cell in own_keys else keys.fresh(course.key)), cell)
        for course, cell in (*grid.values(), *further)
    ]
    seen: dict[str, Cell] = {}
    for course, cell in courses:
        if seen.setdefault(course.key, cell) is not cell:
            found.problems.add(
                cell,
                _('the key "{key}" is also in {place}.').format(
                    key=course.key, place=seen[course.key].place
                ),
            )
        words.courses.add(course.key)
    position = {row["key"]: at for at, row in enumerate(listed)}
    return sorted(courses, key=lambda placed: position.get(placed[0].key, len(listed)))


def _listed_courses(
    found: Found, words: Words, grid: dict[tuple[str, str], Placed], own_keys: dict[Cell, str]
) -> Iterator[Placed]:
    """Rows with no periods change the grid's course instead."""
    seen: dict[Course, Cell] = {}
    plain, total = set(grid), sum(len(course.lessons) for course, _cell in grid.values())
    for row in found.rows(COURSES):
        cell = row["subject"]
        if (given := _read_course(row, found, words)) is None:
            continue
        at = (", ".join(given.get("groups", ())), given["subject"])
        refines = "lessons" not in given
        if refines and at in plain:
            plain.remove(at)
            given["lessons"], cell = grid[at][0].lessons, grid[at][1]
        elif refines:
            found.problems.add(row.get("lessons", cell), _("give the periods a week."))
            continue
        if "key" in given:
            own_keys[cell] = given["key"]
        course = Course(**(_implied(given) | given))
        if refines:
            grid[at] = course, cell
        elif course.lessons:
            total += len(course.lessons)
            limits.LESSONS.check(total, cell.sheet)
            twin = grid[at][1] if at in grid else seen.setdefault(course, cell)
            if twin is not cell and "key" not in given:
                name = course_name(course)
                found.notes.append(
                    _("{place}: {name} is also in {other}. Both are taught.").format(
                        place=cell.place, name=name, other=twin.place
                    )
                )
            yield course, cell


def _implied(given: Cells) -> Cells:
    return {
        "key": usual_key(given.get("groups", ()), given["subject"]),
        "choose_teacher": not given.get("teachers"),
        "choose_room": not given.get("rooms"),
    }


def _read_course(row: Row, found: Found, words: Words) -> Cells | None:
    before = len(found.problems)
    given = read_row(row, COURSES.columns, words, found.problems)
    if row["subject"].blank:
        found.problems.add(row["subject"], _("give the subject."))
    if row["groups"].blank and not row["groups"].text and "parts" not in given:
        found.problems.add(row["groups"], _("give the class, or a dash for a meeting."))
    if "lessons" in row and row["lessons"].text in NOTHING - {""}:
        given["lessons"] = ()
    if given.pop("parts", None):
        given["groups"] = _parts(row["parts"], given.get("groups", ()), found, words)
    return given if len(found.problems) == before and "subject" in given else None


def _parts(cell: Cell, classes: Sequence[str], found: Found, words: Words) -> tuple[str, ...]:
    """A group goes by its name, which may leave out that of its class."""
    names = words.names[Type.PUPILS]
    parts: list[str] = []
    for item in names.split(cell.raw):
        named = [name for prefix in classes if (name := names.find(f"{prefix} {item}"))]
        parts += named or filter(None, [names.find(item)])
        if not named and names.find(item) is None:
            found.problems.add(
                cell, " ".join([names.unknown(item), _("Groups are listed in the table Groups.")])
            )
    return tuple(parts)


def write_courses(school: School, words: Words) -> tuple[list[list[Any]], list[Cells], list[Cells]]:
    """The grid's rows, the rows of the other courses, and their keys if those need keeping."""
    classes = {item.name: at for at, item in enumerate(school.classes)}
    subjects = {item.name: at for at, item in enumerate(school.subjects)}
    grid: dict[tuple[str, str], Course] = {}
    further = []
    for course in school.courses:
        at = (*course.groups, "")[0], course.subject
        plain = course == replace(grid_course(*at, course.lessons), key=course.key)
        if plain and at[0] in classes and at not in grid:
            grid[at] = course
        else:
            further.append(course)
    in_order = sorted(grid.values(), key=lambda c: (classes[c.groups[0]], subjects[c.subject]))
    keys = _Keys()
    usual = all(c.key == keys.fresh(usual_key(c.groups, c.subject)) for c in (*in_order, *further))
    listed = []
    if not usual or (*in_order, *further) != school.courses:
        places = {course.key: at for at, course in grid.items()}
        listed = [
            dict(zip(("key", "class", "subject"), cells, strict=False))
            for course in school.courses
            for cells in [
                [quote(x, always=True) for x in (course.key, *places.get(course.key, ()))]
            ]
        ]
    rows = [
        [
            LESSON_LENGTHS.write(grid[name, subject].lessons, words)
            if (name, subject) in grid
            else ""
            for name in classes
        ]
        for subject in subjects
    ]
    return rows if grid else [], [_write_course(c, not usual, words) for c in further], listed


def _write_course(course: Course, keyed: bool, words: Words) -> Cells:
    cells = {"groups": "-"} | write_row(course, COURSES.columns, words)
    cells["lessons"] = LESSON_LENGTHS.write(course.lessons, words)
    for name, implied in _implied(vars(course)).items():
        if name != "key":
            held = getattr(course, name)
            cells[name] = "" if held == implied else "yes" if held else "no"
    return cells if keyed else cells | {"key": ""}
