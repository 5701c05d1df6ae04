"""Holds a school to the limits by counting, without making anything that it multiplies out to."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import chain
from math import lcm
from typing import Any

from solver import limits
from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Topic
from solver.catalogue.lunch import MOST_SITTINGS
from solver.language import _
from solver.limits import Limit
from solver.model.school import Course, Group, Kind, Room, Rule, School, Week, Weeks
from solver.model.suites import MOST_WAYS
from solver.model.timetable import Timetable

Sizes = dict[Limit, float]

FIELDS = ("subjects", "teachers", "classes", "groups", "rooms", "equipment", "courses", "rules")
OF_ONE_THING = (
    limits.COURSE_PERIODS,
    limits.SUITE_ROOMS,
    limits.PRIORITY,
    limits.NUMBER,
    limits.NAME,
)

# The rules that compare every two of their lessons. As musts, some need only a chain of them.
CHAINED_AS_MUSTS = {"same_start", "same_day", "never_together"}
PAIRED = CHAINED_AS_MUSTS | {
    "same_period", "min_days_apart", "max_days_apart", "min_periods_apart", "in_order",
    "same_room_if_adjacent",
}  # fmt: skip
DAY_BY_DAY = ("_daily", "_rest", "teacher_lunch", "limit_busy_times", "spread_events")


class CircularGroupError(Exception):
    def __init__(self, name: str) -> None:
        self.name = name


def culprit(school: School, limit: Limit) -> tuple[str, int] | None:
    """The field and index of a thing that is past the limit all by itself, if it is that kind."""
    if limit is limits.ATOMS and school.classes:
        atoms = [*_atoms_of_classes(school).values()][: len(school.classes)]
        return "classes", atoms.index(max(atoms))
    for field in FIELDS if limit in OF_ONE_THING else ():
        things, first, end = getattr(school, field), 0, len(getattr(school, field))
        while end > first and _is_past(limit, {field: things[first:end]}):
            if end - first == 1:
                return field, first
            middle = (first + end) // 2
            earlier = _is_past(limit, {field: things[first:middle]})
            first, end = (first, middle) if earlier else (middle, end)
    return None


def _is_past(limit: Limit, fields: dict[str, Any]) -> bool:
    return counts(School("", Week(()), **fields))[limit] > limit.most


def check(sizes: Sizes) -> None:
    for limit, size in sizes.items():
        limit.check(size)


def counts(school: School) -> Sizes:
    """What can be counted in any school, however it contradicts itself."""
    week, courses, rules = school.week, school.courses, school.rules
    resources = (*school.teachers, *school.classes, *school.groups, *school.rooms)
    named: tuple[Any, ...] = (*resources, *school.equipment, *school.subjects, *week.days)
    periods = [course.periods for course in courses]
    return {
        limits.DAYS: len(week.days),
        limits.PERIODS: max(week.longest_day, len(week.periods)),
        limits.TIMES: sum(day.periods for day in week.days) * min(week.cycle, 2),
        limits.SUBJECTS: len(school.subjects),
        limits.RESOURCES: len(resources) + len(school.equipment),
        limits.COURSE_PERIODS: max(periods, default=0),
        limits.LESSONS: sum(len(course.lessons) or 1 for course in courses),
        limits.TAUGHT_PERIODS: sum(periods),
        limits.SUITE_ROOMS: max((len(room.sets) for room in school.rooms), default=0),
        limits.RULES: len(rules),
        limits.RULE_VALUES: sum(values_in(rule.values) for rule in rules),
        limits.PRIORITY: max((rule.priority for rule in rules), default=0),
        limits.NUMBER: max(map(abs, filter(None, _numbers(school))), default=0),
        limits.NAME: max((len(item.name) for item in (*named, *courses)), default=0),
        limits.ATOMS: sum(_atoms_of_classes(school).values()),
    }


def of_timetables(timetables: Sequence[Timetable]) -> Sizes:
    lengths = [[abs(lesson.length) for lesson in timetable.lessons] for timetable in timetables]
    return {
        limits.TIMETABLES: len(timetables),
        limits.TIMETABLE_LESSONS: sum(map(len, lengths)),
        limits.COURSE_PERIODS: max(chain.from_iterable(lengths), default=0),
        limits.TAUGHT_PERIODS: max(map(sum, lengths), default=0) / 2,  # it may hold two weeks
    }


def values_in(values: Mapping[str, Any]) -> int:
    """How many names and times a rule lists."""
    count = 0
    for name, value in values.items():
        if isinstance(value, tuple | list):
            count += len(value)
            if name == "time_sets":
                count += sum(len(times) for times in value if isinstance(times, tuple | list))
    return count


def products(school: School) -> Sizes:
    """Upper bounds on what building makes. The school must have no unknown name."""
    return _Products(school).sizes()


def _numbers(school: School) -> Iterator[float | None]:
    for teacher in school.teachers:
        yield from (teacher.min_lessons, teacher.max_lessons)
    for item in school.classes:
        yield from (item.grade, item.size, item.max_afternoons)
    yield from (group.size for group in school.groups)
    yield from (room.capacity for room in school.rooms)
    for course in school.courses:
        yield course.size
        for role in course.roles:
            yield role.workload
    for rule in school.rules:
        yield rule.weight
        for value in rule.values.values():
            if type(value) is int:
                yield value


def _divisions(school: School) -> Counter[tuple[str, str]]:
    return Counter((g.school_class, g.division) for g in school.groups if g.school_class)


def _atoms_of_classes(school: School) -> dict[str, int]:
    atoms = {item.name: 1 for item in school.classes}
    for (name, _division), groups in _divisions(school).items():
        atoms[name] = min(atoms.get(name, 1) * groups, limits.ATOMS.most + 1)
    return atoms


@cache
def settings_of(kind: str) -> frozenset[str]:
    return frozenset(param.name for param in DEFINITIONS[kind].params)


class _Products:
    def __init__(self, school: School) -> None:
        self.school = school
        self.days = len(school.week.days) * school.week.cycle
        self.slots = sum(day.periods for day in school.week.days) * school.week.cycle
        self.bookings = self.choices = 0
        self._count_atoms()
        self.picks = {room.name: self._ways(room) for room in school.rooms}
        self.of_kind = {
            Kind.PUPILS: self.all_atoms,
            Kind.TEACHER: len(school.teachers),
            Kind.ROOM: sum(self.picks.values()),
            Kind.EQUIPMENT: len(school.equipment),
        }
        self.lessons: dict[str, int] = defaultdict(int)  # by course, in the whole cycle
        # Lessons, by each value of a rule's filter.
        self.having = {name: Counter[str]() for name in ("subjects", "of_teachers", "tags")}
        for course in school.courses:
            if course.active:
                self._add_course(course)
        limits.BOOKINGS.check(self.bookings)
        self.all_lessons = sum(self.lessons.values())
        self.longest_course = max(self.lessons.values(), default=0)

    def sizes(self) -> Sizes:
        rules = [rule for rule in self.school.rules if rule.active]
        if any(rule.kind == "lunch" for rule in rules):
            self._add_lunches()
        reached = conditions = searched = pairs = 0
        for rule in rules:
            settings = settings_of(rule.kind)
            if "tags" in settings and "lessons" in settings:
                reach = self._lessons_reached(rule)
                pairs += self._pairs(rule, reach)
            elif "lessons" in settings or "first" in settings:
                reach = self._named(rule, "lessons") + self._named(rule, "first")
                reach *= self._named(rule, "second") or 1
                pairs += self._pairs(rule, reach)
            else:
                reach = self._resources_reached(rule)
            conditions += reach * self._parts(rule)
            reached += reach
            searched += self._searched(rule)
            if rooms := rule.values.get("rooms") if "times" not in settings else ():
                self.choices += reach * sum(self.picks[name] for name in rooms)
        return {
            limits.BOOKINGS: self.bookings,
            limits.CHOICES: self.choices,
            limits.CONDITIONS: conditions,
            limits.CONDITION_TIMES: (reached + sum(self.of_kind.values())) * self.slots + searched,
            limits.PAIRS: pairs,
        }

    def _count_atoms(self) -> None:
        self.atoms = _atoms_of_classes(self.school)
        self.all_atoms = sum(self.atoms.values())
        divisions = _divisions(self.school)
        self._unions = {g.name: g for g in self.school.groups if not g.school_class}
        self._levels: dict[str, int] = {}
        self.classes = {name: {name} for name in self.atoms}  # that a name draws pupils from
        for group in self.school.groups:
            if name := group.school_class:
                self.atoms[group.name] = self.atoms[name] // divisions[name, group.division]
                self.bookings += self.atoms[group.name]
                self.classes[group.name] = self.classes[name]
        for union in self._unions.values():
            self._add_union(union, ())

    def _add_union(self, union: Group, within: tuple[str, ...]) -> int:
        """Gives the number of levels of groups in it."""
        if union.name in within:
            raise CircularGroupError(union.name)
        limits.NESTING.check(len(within))
        if union.name not in self._levels:
            inner = (self._unions[name] for name in union.members if name in self._unions)
            levels = 1 + max((self._add_union(g, (*within, union.name)) for g in inner), default=0)
            limits.NESTING.check(levels, _("Group {name}").format(name=union.name))
            self._levels[union.name] = levels
            self.bookings += (atoms := self._atoms_of(union.members))
            limits.BOOKINGS.check(self.bookings)
            self.atoms[union.name] = min(atoms, self.all_atoms)
            self.classes[union.name] = set().union(*map(self.classes.__getitem__, union.members))
        return self._levels[union.name]

    def _atoms_of(self, names: Iterable[str]) -> int:
        return sum(map(self.atoms.__getitem__, names))

    def _ways(self, room: Room) -> int:
        ways = 1
        for taken, names in enumerate(sorted(room.sets, key=len), 1):
            self.choices += ways * len(names) * taken
            ways = min(ways * len(names), MOST_WAYS)
        return ways

    def _add_course(self, course: Course) -> None:
        lessons = course.periods if course.free_cut else len(course.lessons)
        lessons *= self.school.week.cycle if course.weeks is Weeks.EVERY else 1
        self.lessons[course.key] = lessons
        booked = self._atoms_of(course.groups) + len(course.teachers) + len(course.rooms)
        offered = course.choose_teacher * self.of_kind[Kind.TEACHER]
        offered += course.choose_room * self.of_kind[Kind.ROOM]
        for role in course.roles:
            booked += self.atoms[role.name] if role.name and role.kind is Kind.PUPILS else 1
            offered += 0 if role.name else self.of_kind[role.kind]
        self.bookings += lessons * (booked + len(course.tags))
        self.choices += lessons * offered
        self.having["subjects"][course.subject] += lessons
        for setting, names in (("of_teachers", course.teachers), ("tags", course.tags)):
            for name in names:
                self.having[setting][name] += lessons

    def _add_lunches(self) -> None:
        atoms = [self.atoms[item.name] for item in self.school.classes]
        seats_a_class = lcm(*(count for count in atoms if count <= MOST_SITTINGS))
        self.bookings += self.days * self.all_atoms
        self.choices += self.days * len(atoms) * seats_a_class

    def _named(self, rule: Rule, setting: str) -> int:
        cycle = self.school.week.cycle
        refs = rule.values.get(setting) or ()
        return sum(cycle if ref[1:] and ref[1] else self.lessons[ref[0]] for ref in refs)

    def _lessons_reached(self, rule: Rule) -> int:
        values = rule.values
        bounds = [
            sum(lessons[name] for name in names)
            for setting, lessons in self.having.items()
            if (names := values.get(setting))
        ]
        if values.get("lessons"):
            bounds.append(self._named(rule, "lessons"))
        if DEFINITIONS[rule.kind].topic is Topic.GENERAL:  # its tags add lessons
            return sum(bounds) if bounds else self.all_lessons
        if not values.get("lessons") and (pupils := values.get("of_pupils")):
            bounds.append(sum(self._lessons_of[c] for name in pupils for c in self.classes[name]))
        return min([*bounds, self.all_lessons])

    def _pairs(self, rule: Rule, lessons: int) -> int:
        if rule.kind not in PAIRED or (rule.must and rule.kind in CHAINED_AS_MUSTS):
            return 0
        if rule.values.get("each_course"):
            return lessons * min(lessons, self.longest_course) // 2
        if "each_course" not in settings_of(rule.kind) and "tags" not in settings_of(rule.kind):
            return lessons * len(rule.values["lessons"]) // 2
        return lessons * lessons // 2

    def _resources_reached(self, rule: Rule) -> int:
        settings, values = settings_of(rule.kind), rule.values
        named = self._atoms_of(values.get("pupils") or ()) + len(values.get("teachers") or ())
        if "teacher_tags" in settings:
            return named or self.of_kind[Kind.TEACHER]
        if "class_tags" in settings:
            return named or self.all_atoms
        named += len(values.get("rooms") or ()) + len(values.get("equipment") or ())
        if "every" not in settings:
            return named or self.all_lessons + sum(self.of_kind.values())
        named += self.of_kind[Kind(values["every"])] if values.get("every") else 0
        named += sum(self._tagged[tag] for tag in values.get("resource_tags") or ())
        return named or sum(self.of_kind.values())

    def _searched(self, rule: Rule) -> int:
        """A general form looks through all lessons or resources for its tags."""
        if DEFINITIONS[rule.kind].topic is not Topic.GENERAL:
            return 0
        passes = len(rule.values.get("resource_tags") or ()) + (rule.kind == "prefer_resources")
        lessons = self.all_lessons if rule.values.get("tags") else 0
        return lessons + passes * sum(self.of_kind.values())

    def _parts(self, rule: Rule) -> int:
        """How many conditions a rule makes for each thing that it reaches."""
        if rule.kind == "ends_teachers_day" and self._teachers_are_chosen:
            return self.of_kind[Kind.TEACHER]
        if rule.kind == "avoid_clashes" and rule.values.get("separately"):
            return self.slots
        if sets := rule.values.get("time_sets"):
            return len(sets) * self.school.week.cycle
        return self.days if any(word in rule.kind for word in DAY_BY_DAY) else 1

    @cached_property
    def _teachers_are_chosen(self) -> bool:
        return any(course.choose_teacher for course in self.school.courses)

    @cached_property
    def _lessons_of(self) -> Counter[str]:
        """By class, with those of its groups."""
        lessons = Counter[str]()
        for course in self.school.courses:
            for name in course.groups if course.active else ():
                lessons.update(dict.fromkeys(self.classes[name], self.lessons[course.key]))
        return lessons

    @cached_property
    def _tagged(self) -> Counter[str]:
        school, tagged = self.school, Counter[str]()
        things: tuple[Any, ...] = (*school.teachers, *school.rooms, *school.equipment)
        tagged.update(tag for thing in things for tag in thing.tags)
        for item in school.classes:
            tagged.update(dict.fromkeys(item.tags, self.atoms[item.name]))
        return tagged
