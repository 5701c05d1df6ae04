"""A school laid out as FET sees one: a single week, sets of students and numbered activities."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count

from solver.building import Builder
from solver.catalogue.definition import Values
from solver.language import _, ngettext
from solver.model.pupils import Sizes
from solver.model.school import Course, Kind, Room, School, Time, Weeks
from solver.model.timetable import Lesson, Timetable

# The rules that decide who has lunch when. No other is needed to lay a school out.
LUNCH_KINDS = ("lunch", "breaks", "pupils_unavailable")
LARGEST_ID = 10**9


@dataclass
class Entry:
    """One activity: a lesson in one week of the cycle, or a lunch."""

    id: int
    course: Course
    number: int
    week: int
    teachers: tuple[str, ...] = ()
    students: tuple[str, ...] = ()
    fixed_room: str = ""
    equipment: tuple[str, ...] = ()
    start: Time | None = None  # in the timetable, with its day in the cycle
    rooms: tuple[str, ...] = ()  # in the timetable; a suite is followed by the rooms it takes
    starts: tuple[int, ...] = ()  # the slots open to a lunch

    @property
    def length(self) -> int:
        return self.course.lessons[self.number - 1]


def unused(name: str, taken: set[str]) -> str:
    """This name, or the first numbered form of it that is free. It is then taken."""
    forms = (f"{name} ({number})" if number > 1 else name for number in count(1))
    taken.add(free := next(form for form in forms if form not in taken))
    return free


class Layout:
    def __init__(self, school: School, timetable: Timetable | None) -> None:
        self.notes: list[str] = []
        self._placed: dict[str, list[Lesson]] = defaultdict(list)
        timetable = timetable and self._fitting(school, timetable)
        for lesson in timetable.lessons if timetable else ():
            self._placed[lesson.course].append(lesson)
        self.school = school = replace(school, courses=tuple(map(self._cut, school.courses)))
        everything = tuple(replace(course, active=True, start=None) for course in school.courses)
        rules = tuple(rule for rule in school.rules if rule.kind in LUNCH_KINDS)
        self.build = Builder(replace(school, courses=everything, rules=rules, built_in_rules=False))
        self.sizes = Sizes(school)
        self._name_times()
        self._name_students()
        self.rooms = {room.name: room for room in school.rooms}
        self._suites: dict[tuple[str, ...], str] = {}
        self.by_course = dict(self._number(school.courses))
        self.lessons = [entry for entries in self.by_course.values() for entry in entries]
        self.lunch_subject = unused("Lunch", {subject.name for subject in school.subjects})
        self.lunches = list(self._lunches(timetable))
        self._note_open_choices()

    def _fitting(self, school: School, timetable: Timetable) -> Timetable:
        """Without the lessons whose time, people or rooms the school does not have."""
        days = {None, *range(len(school.week.days) * school.week.cycle)}
        periods = {None, *range(school.week.longest_day)}
        known = {
            Kind.TEACHER: {teacher.name for teacher in school.teachers},
            Kind.PUPILS: {c.name for c in school.classes} | {group.name for group in school.groups},
            Kind.ROOM: {room.name for room in school.rooms},
            Kind.EQUIPMENT: {item.name for item in school.equipment},
        }
        kinds = {(c.key, role.role): role.kind for c in school.courses for role in c.roles}

        def fits(lesson: Lesson) -> bool:
            filled = ((kinds.get((lesson.course, role)), name) for role, name in lesson.roles)
            return (
                lesson.day in days
                and lesson.period in periods
                and known[Kind.TEACHER].issuperset(lesson.teachers)
                and known[Kind.ROOM].issuperset(lesson.rooms)
                and all(name in known[kind] for kind, name in filled if kind and name)
            )

        lessons = tuple(filter(fits, timetable.lessons))
        lunches = tuple(x for x in timetable.lunches if x.day in days and x.period in periods)
        if lost := len(timetable.lessons + timetable.lunches) - len(lessons + lunches):
            self.notes.append(
                ngettext(
                    "{count} lesson was left unplaced: the school lacks its time, teacher or room.",
                    "{count} lessons were left unplaced: the school lacks their times, teachers "
                    "or rooms.",
                    lost,
                ).format(count=lost)
            )
        return replace(timetable, lessons=lessons, lunches=lunches)

    def select(self, values: Values) -> list[Entry]:
        """The activities that pass the filters of `params.LESSONS`."""
        keys = dict.fromkeys(draft.course.key for draft in self.build.select(values))
        refs = set(values.lessons)
        return [
            entry
            for key in keys
            for entry in self.by_course[key]
            if not refs or (key, 0) in refs or (key, entry.number) in refs
        ]

    def time_of(self, slot: int) -> Time:
        return Time(self.build.problem.day_of[slot], self.build.problem.period_of[slot])

    def in_every_week(self, times: Iterable[Time]) -> list[Time]:
        return [self.time_of(slot) for slot in self.build.calendar.slots(times)]

    def _cut(self, course: Course) -> Course:
        """FET does not cut a course into lessons, so it gets the timetable's cut."""
        if not course.free_cut:
            return course
        held = sorted(self._placed[course.key], key=lambda lesson: lesson.number)
        self._placed[course.key] = [replace(x, number=n) for n, x in enumerate(held, 1)]
        lengths = tuple(lesson.length for lesson in held)
        whole = sum(lengths) == course.periods
        return replace(course, free_cut=False, lessons=lengths if whole else course.lessons)

    def _name_times(self) -> None:
        week = self.school.week
        taken: set[str] = set()
        endings = [""] if week.cycle == 1 else [" A", " B"]
        self.days = [unused(day.name + end or "Day", taken) for end in endings for day in week.days]
        labels = [period.name or period.start for period in week.periods]
        labels += [""] * week.longest_day
        taken = set()
        self.hours = [unused(labels[n] or str(n + 1), taken) for n in range(week.longest_day)]

    def _name_students(self) -> None:
        """A class is a year, its parts are groups, and their crossings are subgroups."""
        school, pupils = self.school, self.build.pupils
        taken = {item.name for item in school.classes} | {group.name for group in school.groups}
        self.leaves = [
            unused(atom.name, taken) if len(atom.groups) > 1 else atom.name for atom in pupils.atoms
        ]
        self.years: dict[str, list[str]] = {item.name: [] for item in school.classes}
        self.subgroups: dict[str, list[str]] = defaultdict(list)
        for group in school.groups:
            if group.school_class:
                self.years[group.school_class].append(group.name)
                leaves = (self.leaves[atom] for atom in pupils.atoms_of(group.name))
                self.subgroups[group.name] = [leaf for leaf in leaves if leaf != group.name]
        unions = {group.name: group for group in school.groups if not group.school_class}

        def groups_of(name: str) -> list[str]:
            if name in self.subgroups:
                return [name]
            if name not in self.years:
                below = (group for member in unions[name].members for group in groups_of(member))
                self.years[name] = list(dict.fromkeys(below))
            elif not self.years[name] and name not in unions:
                # A year cannot stand in another, so an undivided class gets one group to share.
                self.years[name] = [unused(f"{name} (all)", taken)]  # in English
            return self.years[name]

        for name in unions:
            groups_of(name)

    def _number(self, courses: tuple[Course, ...]) -> Iterator[tuple[str, list[Entry]]]:
        """A course that came from FET keeps its ids, so that its timetable fits the first file."""
        cycle = self.school.week.cycle
        weeks = {Weeks.EVERY: range(cycle), Weeks.A: [0], Weeks.B: [1], Weeks.EITHER: [0]}
        firsts: dict[str, int] = {}
        taken: set[int] = set()
        for course in courses:
            if course.key.isdecimal() and len(course.key) < 10 and int(course.key) < LARGEST_ID:
                first = int(course.key)
                ids = range(first, first + len(course.lessons) * len(weeks[course.weeks]))
                if taken.isdisjoint(ids) and (first or len(ids) == 1):
                    firsts[course.key] = first
                    taken.update(ids)
        fresh = count(max(taken, default=0) + 1)
        for course in courses:
            numbering = count(firsts[course.key]) if course.key in firsts else fresh
            yield (
                course.key,
                [
                    self._entry(next(numbering), course, number, week)
                    for number in range(1, len(course.lessons) + 1)
                    for week in weeks[course.weeks]
                ],
            )

    def _entry(self, id: int, course: Course, number: int, week: int) -> Entry:
        size = len(self.school.week.days)
        lesson = next(
            (
                lesson
                for lesson in self._placed[course.key]
                if lesson.number == number
                and (course.weeks is not Weeks.EVERY or (lesson.day or 0) // size == week)
            ),
            Lesson(course.key, number),
        )
        held: dict[Kind, list[str]] = defaultdict(list)
        for role in course.roles:
            if name := role.name or dict(lesson.roles).get(role.role):
                held[role.kind].append(name)
        chosen = tuple(name for name in lesson.rooms if name not in course.rooms)
        fixed = (*course.rooms, *held[Kind.ROOM])
        if fixed and chosen:  # FET gives an activity one room, so together they make a suite
            fixed += chosen[1:] or chosen
        entry = Entry(
            id,
            course,
            number,
            week,
            tuple(dict.fromkeys((*course.teachers, *lesson.teachers, *held[Kind.TEACHER]))),
            tuple(dict.fromkeys((*course.groups, *held[Kind.PUPILS]))),
            self._as_one_room(tuple(dict.fromkeys(fixed))),
            tuple(held[Kind.EQUIPMENT]),
        )
        if lesson.day is not None and lesson.period is not None:
            entry.start = Time(lesson.day, lesson.period)
            entry.rooms = chosen
            if entry.fixed_room:
                sets = self.rooms[entry.fixed_room].sets
                entry.rooms = (entry.fixed_room, *(names[0] for names in sets))
        return entry

    def _as_one_room(self, names: tuple[str, ...]) -> str:
        if len(names) < 2:
            return "".join(names)
        if names not in self._suites:
            name = self._suites[names] = unused(" + ".join(names), set(self.rooms))
            sets = tuple((part,) for part in names)
            self.rooms[name] = Room(name, building=self.rooms[names[0]].building, sets=sets)
        return self._suites[names]

    def _lunches(self, timetable: Timetable | None) -> Iterator[Entry]:
        ids = count(max((entry.id for entry in self.lessons), default=0) + 1)
        eaten = defaultdict(list)
        for lunch in timetable.lunches if timetable else ():
            eaten[lunch.school_class, lunch.day].append(lunch)
        for draft in self.build.lunches:
            whole = draft.atoms == self.build.pupils.atoms_of(draft.school_class)
            students = draft.school_class if whole else self.leaves[draft.atoms[0]]
            entry = Entry(next(ids), Course("", self.lunch_subject), 1, 0, students=(students,))
            entry.starts = tuple(sorted(draft.starts))
            groups = set(self.build.pupils.atoms[draft.atoms[0]].groups)
            for lunch in eaten[draft.school_class, draft.day]:
                if groups.issuperset(lunch.groups):
                    entry.start = Time(lunch.day, lunch.period)
            yield entry

    def _note_open_choices(self) -> None:
        courses = self.school.courses
        if total := sum(c.choose_teacher or any(not r.name for r in c.roles) for c in courses):
            self.notes.append(
                ngettext(
                    "FET does not choose teachers or fill roles. {count} course with such a "
                    "choice got those of the timetable, or none if there is no timetable.",
                    "FET does not choose teachers or fill roles. {count} courses with such a "
                    "choice got those of the timetable, or none if there is no timetable.",
                    total,
                ).format(count=total)
            )
        if total := sum(bool(course.rooms) and course.choose_room for course in courses):
            self.notes.append(
                ngettext(
                    "FET cannot add a room to fixed ones. {count} course that asked for one got "
                    "that of the timetable, or none if there is no timetable.",
                    "FET cannot add a room to fixed ones. {count} courses that asked for one got "
                    "that of the timetable, or none if there is no timetable.",
                    total,
                ).format(count=total)
            )
        if self.lunches:
            self.notes.append(
                _(
                    "Lunch is written as an activity. FET counts it as a lesson in its limits on "
                    "pupils' days, and a wait for lunch as a gap."
                )
            )
