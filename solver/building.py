"""From a school to a problem. Rule definitions see the school through the builder."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import product

from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Type, Values
from solver.catalogue.limits import places
from solver.catalogue.lunch import add_lunches
from solver.catalogue.sentences import Wording, course_name
from solver.drafts import ROOM, TEACHER, Calendar, Draft, LunchDraft
from solver.language import _
from solver.model.costs import HARD
from solver.model.problem import Event, Need, Problem, Resource, Slots, Term, Track
from solver.model.pupils import Pupils
from solver.model.school import Course, Kind, LessonRef, Room, Rule, School, SchoolClass, Weeks
from solver.model.suites import in_set_order, ways_of
from solver.model.timetable import Timetable
from solver.rules.base import Primitive
from solver.rules.relation import Pairs, Relation
from solver.rules.resource_cost import ResourceCost
from solver.rules.sameness import Sameness

ONE = Fraction(1)


class Builder:
    """Atoms are the first resources, so an atom's index is also its resource's."""

    def __init__(self, school: School, timetables: Iterable[Timetable] = ()) -> None:
        """Give the timetables that will be read, so that their suites are among the ways."""
        self.school = school
        self.wording = Wording(school)
        self.calendar = Calendar(school.week)
        self.pupils = Pupils(school)
        self.subjects = {subject.name: subject for subject in school.subjects}
        self.classes = {school_class.name: school_class for school_class in school.classes}
        self.courses = {course.key: course for course in school.courses}
        self.rules = (*school.rules, *self._implied_rules())
        self.rule = Rule("")  # the one being built
        self.origin: int | None = None

        # What the rules' `prepare` steps fill in.
        self.breaks: set[int] = set()
        self.blocked: dict[int, set[int]] = defaultdict(set)
        self.lunch_plans: dict[str, Values] = {}
        self.lunches: list[LunchDraft] = []
        self.seats_a_class = 1
        self.balance_loads = False

        self.exhaustive = True  # False where a suite has more ways than are offered to the search
        self.places = cache(partial(places, self))
        self._add_resources(timetables)
        self.lessons: list[Draft] = []
        self.by_course: dict[str, list[Draft]] = {}
        self.problem = self._build()

    # Selectors for definitions.

    def resource(self, kind: Kind, name: str) -> int:
        return self._index[kind, name]

    def bookable(self, kind: Kind) -> range:
        """The resources of a kind that the admin has entered; for pupils, the atoms."""
        return self._of_kind[kind]

    def room_picks(self, names: Iterable[str]) -> frozenset[int]:
        """What can be picked for these rooms: the room, or each way to make up a suite."""
        return frozenset(pick for name in names for pick in self._room_picks[name])

    def made_of(self, name: str, parts: tuple[str, ...]) -> list[int]:
        """The pick for a suite that takes just these rooms, if they make it up."""
        suite = self._suites.get(name)
        return [self._way(name, parts)] if suite and in_set_order(suite, parts) else []

    def may_book(self, resource: int) -> list[Draft]:
        """The lessons of pupils or a teacher, with those whose teacher is yet to be chosen."""
        return self._may_book[resource]

    def teachers(self, values: Values) -> list[int]:
        names = values.teachers or self._teacher_tags
        wanted = set(values.teacher_tags)
        return [
            self._index[Kind.TEACHER, name]
            for name in names
            if not wanted or wanted.intersection(self._teacher_tags[name])
        ]

    def atoms(self, values: Values) -> list[int]:
        atoms = (
            self.pupils.atoms_of(*values.pupils) if values.pupils else self.bookable(Kind.PUPILS)
        )
        wanted = set(values.class_tags)
        return [
            atom
            for atom in atoms
            if not wanted or wanted.intersection(self.classes[self.pupils.atoms[atom][0]].tags)
        ]

    def drafts(self, *refs: LessonRef) -> list[Draft]:
        """The drafts of these lessons, in order. An inactive course has none."""
        return [
            draft
            for ref in refs
            for draft in self.by_course.get(ref.course, ())
            if not ref.number or ref.number in draft.numbers
        ]

    def select(self, values: Values) -> list[Draft]:
        """The drafts that pass all the filters of `params.LESSONS`."""
        atoms = set(self.pupils.atoms_of(*values.of_pupils))
        named = dict.fromkeys(values.lessons)
        drafts = self.drafts(*named) if named else self._narrowed(values, atoms)
        teachers, tags = set(values.of_teachers), set(values.tags)
        return [
            draft
            for draft in drafts
            if (not values.subjects or draft.course.subject in values.subjects)
            and (not values.of_pupils or not atoms.isdisjoint(draft.atoms))
            and (not teachers or not teachers.isdisjoint(draft.course.teachers))
            and (not tags or not tags.isdisjoint(draft.course.tags))
        ]

    def _narrowed(self, values: Values, atoms: set[int]) -> list[Draft]:
        """Those that pass the narrowest filter: thousands of rules cannot each look at all."""
        filters = (values.subjects, atoms, values.of_teachers, values.tags)
        passing = [
            [indices[key] for key in keys if key in indices]
            for indices, keys in zip(self._by_filter, filters, strict=True)
            if keys
        ]
        if not passing:
            return self.lessons
        fewest = min(passing, key=lambda lists: sum(map(len, lists)))
        return [self.lessons[index] for index in sorted(set().union(*fewest))]

    def only_class(self, draft: Draft) -> SchoolClass | None:
        names = {self.pupils.atoms[atom].school_class for atom in draft.atoms}
        return self.classes[names.pop()] if len(names) == 1 else None

    def open_days(self, resource: int) -> tuple[Slots, ...]:
        """The days of the cycle, less breaks and the times at which the resource is away."""
        away = self.breaks | self.blocked[resource]
        if not away:
            return self.calendar.days
        return tuple(tuple(s for s in day if s not in away) for day in self.calendar.days)

    def taught(self, atom: int) -> Track:
        """An atom's lessons, without its lunches."""
        return self._taught[atom]

    def lunch_track(self, atom: int) -> Track | None:
        return self._lunch_tracks.get(atom)

    def must(self, primitive: Primitive) -> Term:
        """A part of the current rule that holds even where the rule is a wish."""
        return Term(primitive, origin=self.origin)

    def priced(self, primitive: Primitive, times: float = 1) -> Term:
        """A part of the current rule, at a multiple of its weight."""
        level = HARD if self.rule.must else self.rule.priority
        return Term(primitive, level, self.rule.weight * times, self.rule.shape, self.origin)

    @property
    def next_index(self) -> int:
        return len(self.lessons) + len(self.lunches)

    @cached_property
    def _teacher_tags(self) -> dict[str, tuple[str, ...]]:
        return {teacher.name: teacher.tags for teacher in self.school.teachers}

    @cached_property
    def _may_book(self) -> dict[int, list[Draft]]:
        drafts = defaultdict(list)
        for draft in self.lessons:
            for resource in {*draft.resources, *draft.needs.get(TEACHER, ())}:
                drafts[resource].append(draft)
        return drafts

    @cached_property
    def _by_filter(self) -> list[dict[Hashable, list[int]]]:
        tables: list[dict[Hashable, list[int]]] = [defaultdict(list) for _filter in range(4)]
        for draft in self.lessons:
            course = draft.course
            held = ([course.subject], draft.atoms, course.teachers, course.tags)
            for indices, keys in zip(tables, held, strict=True):
                for key in keys:
                    indices[key].append(draft.index)
        return tables

    @cached_property
    def _taught(self) -> list[Track]:
        return _tracks_of_atoms(len(self.pupils.atoms), self.lessons)

    @cached_property
    def _lunch_tracks(self) -> dict[int, Track]:
        tracks = _tracks_of_atoms(len(self.pupils.atoms), self.lunches)
        return {atom: track for atom, track in enumerate(tracks) if track.events}

    # The build itself.

    def _implied_rules(self) -> list[Rule]:
        if not self.school.built_in_rules:
            return []
        kinds = {rule.kind for rule in self.school.rules}
        return [Rule(kind) for kind, d in DEFINITIONS.items() if d.basic and kind not in kinds]

    def _add_resources(self, timetables: Iterable[Timetable]) -> None:
        self.resources: list[Resource] = []
        self._index: dict[tuple[Kind, str], int] = {}
        self._of_kind: dict[Kind, range] = {}
        school = self.school
        for kind, names in (
            (Kind.PUPILS, [atom.name for atom in self.pupils.atoms]),
            (Kind.TEACHER, [teacher.name for teacher in school.teachers]),
            (Kind.ROOM, [room.name for room in school.rooms]),
            (Kind.EQUIPMENT, [item.name for item in school.equipment]),
        ):
            self._of_kind[kind] = range(len(self.resources), len(self.resources) + len(names))
            self._index.update(zip(((kind, n) for n in names), self._of_kind[kind], strict=True))
            self.resources += [Resource(name, kind) for name in names]
        self.canteen = len(self.resources)
        self.resources.append(Resource(_("Canteen"), Kind.EQUIPMENT))
        self._room_picks: dict[str, list[int]] = {}
        self._ways: dict[Resource, int] = {}
        self._suites = {room.name: room for room in school.rooms if room.sets}
        for room in school.rooms:
            self._add_ways(room)
        for lesson in (lesson for timetable in timetables for lesson in timetable.lessons):
            for place, name in enumerate(lesson.rooms):
                if name in self._suites:
                    self.made_of(name, lesson.rooms[place + 1 :])
        self._any_room = sorted(self.room_picks(self._room_picks))

    def _add_ways(self, room: Room) -> None:
        self._room_picks[room.name] = [] if room.sets else [self._index[Kind.ROOM, room.name]]
        if room.sets:
            ways, complete = ways_of(room)
            self.exhaustive &= complete
            for way in sorted(map(sorted, ways)):
                self._way(room.name, way)

    def _way(self, suite: str, names: Iterable[str]) -> int:
        own, *parts = (self._index[Kind.ROOM, name] for name in (suite, *names))
        resource = Resource(suite, Kind.ROOM, (own, *sorted(parts)))
        if resource not in self._ways:
            self._ways[resource] = len(self.resources)
            self._room_picks[suite].append(len(self.resources))
            self.resources.append(resource)
        return self._ways[resource]

    def _separated(self, rules: list[tuple[int, Rule, Values]]) -> set[str]:
        """The courses whose lessons some rule tells apart."""
        keys: set[str] = set()
        for _origin, rule, values in rules:
            definition = DEFINITIONS[rule.kind]
            names = (param.name for param in definition.params if param.type is Type.LESSONS)
            refs = [ref for name in names for ref in getattr(values, name)]
            separates = bool(definition.separates and definition.separates(values))
            if separates and not refs:
                return set(self.courses)
            keys.update(ref.course for ref in refs if separates or ref.number)
        return keys

    def _add_course(self, course: Course, separate: bool) -> None:
        cycle, numbers = self.school.week.cycle, tuple(range(1, len(course.lessons) + 1))
        apart = (separate or cycle > 1) and not course.free_cut
        weeks = {Weeks.EVERY: range(cycle), Weeks.B: [1]}.get(course.weeks, [0])
        atoms = self.pupils.atoms_of(*course.groups)
        resources = [
            *atoms,
            *(self._index[Kind.TEACHER, name] for name in course.teachers),
            *(self._index[Kind.ROOM, name] for name in course.rooms),
        ]
        workloads = [ONE] * len(resources)
        needs: dict[str, Iterable[int]] = {}
        rates = {}
        if course.choose_teacher:
            needs[TEACHER] = [t for t in self.bookable(Kind.TEACHER) if t not in resources]
        if course.choose_room and self._any_room:
            needs[ROOM] = self._any_room
        for role in course.roles:
            rate = ONE if role.workload is None else Fraction(role.workload, course.periods)
            if not role.name:
                needs[role.role], rates[role.role] = self.bookable(role.kind), rate
                continue
            pupils = role.kind is Kind.PUPILS
            held = (
                self.pupils.atoms_of(role.name) if pupils else [self._index[role.kind, role.name]]
            )
            resources += held
            workloads += [rate] * len(held)
        drafts = self.by_course[course.key] = []
        for held_numbers, week in product([(n,) for n in numbers] if apart else [numbers], weeks):
            lengths = tuple(course.lessons[number - 1] for number in held_numbers)
            draft = Draft(
                self.next_index, course, held_numbers, week, lengths, atoms, resources, workloads
            )
            draft.needs, draft.need_workloads = dict(needs), rates
            if course.start:
                draft.starts = {self.calendar.weeks[week][course.start.day][course.start.period]}
            elif cycle > 1 and course.weeks is not Weeks.EITHER:
                draft.starts = {slot for day in self.calendar.weeks[week] for slot in day}
            self.lessons.append(draft)
            drafts.append(draft)

    def _weekly_repeats(self) -> Iterator[Term]:
        """With A/B weeks, a weekly lesson has the same time and room in both."""
        for key, drafts in self.by_course.items():
            if self.school.week.cycle > 1 and self.courses[key].weeks is Weeks.EVERY:
                for a, b in zip(drafts[::2], drafts[1::2], strict=True):
                    shift = self.calendar.week_length
                    yield Term(Pairs(Relation.SAME_START, (a.index,), (b.index,), shift))
                    for role in a.needs:
                        yield Term(Sameness(((a.index, a.need(role)), (b.index, b.need(role)))))

    def _build(self) -> Problem:
        rules = [
            (origin, rule, DEFINITIONS[rule.kind].read(rule.values))
            for origin, rule in enumerate(self.rules)
            if rule.active
        ]
        separated = self._separated(rules)
        for course in self.school.courses:
            if course.active:
                self._add_course(course, course.key in separated)
        for self.origin, self.rule, values in rules:
            if prepare := DEFINITIONS[self.rule.kind].prepare:
                prepare(self, values)
        add_lunches(self)
        terms = list(self._weekly_repeats())
        for self.origin, self.rule, values in rules:
            made = DEFINITIONS[self.rule.kind].terms(self, values)
            terms += (item if isinstance(item, Term) else self.priced(item) for item in made)
        terms = [term for term in terms if term.weight]
        return Problem(
            self.calendar.day_lengths,
            tuple(self.resources),
            (*self._lesson_events(terms), *map(self._lunch_event, self.lunches)),
            tuple(terms),
            self.balance_loads,
            self.exhaustive,
        )

    def _lesson_events(self, terms: list[Term]) -> Iterator[Event]:
        allowed: dict[tuple[int, int], frozenset[int]] = {}
        for primitive, level, *_price in terms:
            if level != HARD or not isinstance(primitive, ResourceCost):
                continue
            if primitive.allowed is not None:
                key = primitive.event, primitive.need
                allowed[key] = primitive.allowed & allowed.get(key, primitive.allowed)
        for draft in self.lessons:
            needs = []
            for number, (role, offered) in enumerate(draft.needs.items()):
                kept = allowed.get((draft.index, number))
                candidates = tuple(offered if kept is None else filter(kept.__contains__, offered))
                needs.append(Need(candidates, draft.need_workloads.get(role, ONE)))
            plain = all(rate is ONE for rate in draft.workloads)
            yield Event(
                course_name(draft.course),
                draft.lengths,
                tuple(draft.resources),
                tuple(needs),
                None if draft.starts is None else frozenset(draft.starts),
                free_cut=draft.course.free_cut and not draft.course.start,
                crosses_days=draft.course.free_cut,
                timed=draft.course.start is not None,
                workloads=() if plain else tuple(draft.workloads),
            )

    def _lunch_event(self, draft: LunchDraft) -> Event:
        name = _("{name} lunch on {day}").format(
            name=draft.school_class, day=self.wording.day(draft.day)
        )
        return Event(name, (1,), (*draft.atoms, *draft.seats), starts=frozenset(draft.starts))


def _tracks_of_atoms(count: int, drafts: Iterable[Draft | LunchDraft]) -> list[Track]:
    events: list[list[int]] = [[] for _atom in range(count)]
    for draft in drafts:
        for atom in draft.atoms:
            events[atom].append(draft.index)
    return [Track(atom, frozenset(held)) for atom, held in enumerate(events)]
