"""aSc's lessons become courses and rules, and its cards become the timetable."""

from collections import Counter, defaultdict
from dataclasses import replace
from math import ceil

from solver import limits
from solver.formats.asc.cycle import Cycle, Options
from solver.formats.asc.document import Document, text
from solver.formats.asc.resources import Resources
from solver.formats.peers import Names, Slot, find_starts, lessons_at
from solver.formats.xml import Element, place
from solver.language import _
from solver.model.school import Course, LessonRef, Room, Rule, Time, Weeks
from solver.model.timetable import Lesson

Rooms = tuple[str, ...]
Card = tuple[Slot, Rooms]


class Lessons:
    def __init__(self, document: Document, cycle: Cycle, resources: Resources, term: int) -> None:
        self.document, self.cycle, self.resources, self.term = document, cycle, resources, term
        self.courses: list[Course] = []
        self.placed: list[Lesson] = []
        self.suites: list[Room] = []
        self.tally = Counter[str]()  # lessons that need a note, by its cause
        self._keys = Names()
        self._by_rooms: dict[Rooms, list[LessonRef]] = defaultdict(list)
        self._by_days: dict[tuple[int, ...], list[LessonRef]] = defaultdict(list)
        self._daily: list[LessonRef] = []
        self._lessons = 0
        records = document.by_id("lessons")
        cards = self._read_cards(records)
        for record in records.values():
            self._add(record, cards[record])

    def rules(self) -> list[Rule]:
        periods = range(self.cycle.week.longest_day)
        limits.RULE_VALUES.check(sum(map(len, self._by_days)) * len(periods), self.document.file)
        rules = [
            Rule("lesson_rooms", {"lessons": tuple(lessons), "rooms": rooms})
            for rooms, lessons in self._by_rooms.items()
        ]
        for days, lessons in self._by_days.items():
            times = tuple(Time(day, period) for day in days for period in periods)
            rules.append(Rule("lesson_times", {"lessons": tuple(lessons), "times": times}))
        if self._daily:
            rules.append(Rule("spread_evenly", {"lessons": tuple(self._daily)}))
        return rules

    def _rooms_of(self, record: Element) -> Rooms:
        rooms = self.document.linked(record, "classroomids", self.resources.rooms)
        if record.tag == "card":
            limits.SUITE_ROOMS.check(len(rooms), self.document.file)
        return tuple(room.name for room in rooms)

    def _read_cards(self, lessons: dict[str, Element]) -> dict[Element, list[Card]]:
        cards: dict[Element, list[Card]] = defaultdict(list)
        periods = 0
        for card in self.document.table("cards"):
            if not text(card, "lessonid"):
                self.document.refuse(
                    card, _('it has no lessonid. Export as "aSc Timetables 2012 XML"')
                )
                break
            for lesson in self.document.linked(card, "lessonid", lessons):
                if self.term in self.cycle.options(card, "terms")[0]:
                    rooms, slots = self._rooms_of(card), self.cycle.slots(card)
                    limits.TIMETABLE_LESSONS.check(
                        periods := periods + len(slots), self.document.file
                    )
                    cards[lesson] += [(slot, rooms) for slot in slots]
        return cards

    def _add(self, record: Element, cards: list[Card]) -> None:
        document, resources, week = self.document, self.resources, self.cycle.week
        subjects = document.linked(record, "subjectid", resources.subjects)
        if not text(record, "subjectid"):
            document.refuse(record, _("it has no subject"))
        teachers = document.linked(record, "teacherids", resources.teachers)
        week_options, terms = (self.cycle.allowed(record, unit) for unit in ("weeks", "terms"))
        weeks = self._weeks(week_options)
        # With a choice of terms, only the cards tell in which one the lesson is taught.
        in_term = all(self.term in option for option in terms) or bool(cards)
        if weeks is Weeks.EVERY:
            cards = [card for card in cards if card[0].day < len(week.days)]
        lengths = self._lengths(record, week_options, terms, len(cards))
        if not subjects or not lengths:
            self.tally["empty"] += 1
            return
        if not in_term:
            self.tally["other term"] += 1
        subject = subjects[0].name
        groups = self._pupils(record, subject)
        course = Course(
            self._keys.take(" ".join([*groups[:1], subject])),
            subject,
            groups,
            lengths,
            tuple(teacher.name for teacher in teachers),
            weeks=weeks or Weeks.EITHER,
            active=in_term and weeks is not None,
        )
        course, suite = self._with_rooms(course, self._rooms_of(record), [c[1] for c in cards])
        self.courses.append(course)
        self._limit_days(course, self.cycle.allowed(record, "days"))
        rooms_at = dict(cards)
        starts = find_starts(lengths, [slot for slot, _rooms in cards])
        for number, start in enumerate(starts if course.active else (), 1):
            chosen = tuple(r for r in rooms_at[start] if r not in course.rooms) if start else ()
            if suite and len(chosen) == len(suite.sets):
                chosen = (suite.name, *chosen)
            self.placed += lessons_at(week, course, number, start, chosen)

    def _weeks(self, options: Options) -> Weeks | None:
        """None for a lesson that is taught only after the second week."""
        cycle = self.cycle.week.cycle
        kept = {tuple(week for week in option if week < cycle) for option in options} - {()}
        if tuple(range(cycle)) in kept:
            return Weeks.EVERY
        if len(kept) == 1:
            return Weeks.A if (0,) in kept else Weeks.B
        return Weeks.EITHER if kept else None

    def _lengths(
        self, record: Element, weeks: Options, terms: Options, held: int
    ) -> tuple[int, ...]:
        """`periodsperweek` is an average over all weeks and terms: a fortnightly double has 1."""
        document, sizes = self.document, self.cycle.sizes
        field = "durationperiods" if record.get("periodspercard") is None else "periodspercard"
        length = document.whole(record, field, limits.PERIODS.most) or 1
        average = document.number(record, "periodsperweek", limits.COURSE_PERIODS.most) or 0
        periods = round(average * sizes["weeks"] / len(weeks[0]) * sizes["terms"] / len(terms[0]))
        if len(terms) > 1 and held:
            periods = held
        elif held > periods:
            self.tally["more cards"] += 1
            periods = ceil(held / length) * length
        if periods > limits.COURSE_PERIODS.most:
            raise limits.COURSE_PERIODS.error(place(document.file, record))
        whole, rest = divmod(periods, length)
        self._lessons += whole + bool(rest)
        limits.LESSONS.check(self._lessons, document.file)
        return (length,) * whole + (rest,) * bool(rest)

    def _pupils(self, record: Element, subject: str) -> tuple[str, ...]:
        resources = self.resources
        groups = self.document.linked(record, "groupids", resources.pupils)
        classes = self.document.linked(record, "classids", resources.classes)
        if seminar := text(record, "seminargroup").lstrip("0"):
            self.tally["seminar"] += 1
            return tuple(
                resources.add_group(c, f"{subject} {seminar}", "Seminars") for c in classes
            )
        return tuple(dict.fromkeys(groups or [school_class.name for school_class in classes]))

    def _with_rooms(
        self, course: Course, listed: Rooms, cards: list[Rooms]
    ) -> tuple[Course, Room | None]:
        """A lesson lists the rooms to choose from. Only its cards show that it needs several."""
        if len(listed) == 1 and all(card == listed for card in cards):
            return replace(course, rooms=listed), None
        cards = list(filter(None, cards))
        needed = max(map(len, cards), default=1)
        always = [room for room in cards[0] if all(room in card for card in cards)] if cards else []
        fixed = sorted(always, key=listed.__contains__)[: needed - 1]
        seen = (room for card in cards for room in card)
        choices = tuple(room for room in dict.fromkeys([*listed, *seen]) if room not in fixed)
        course, suite = replace(course, rooms=tuple(fixed), choose_room=bool(choices)), None
        if (count := needed - len(fixed)) > 1:
            name = self.resources.room_names.take(f"Rooms for {course.key}")
            suite = Room(name, sets=(choices,) * count)
            self.suites.append(suite)
            alone = (room for card in cards if len(card) == len(fixed) + 1 for room in card)
            choices = tuple(dict.fromkeys([name, *(room for room in alone if room not in fixed)]))
        if choices:
            self._by_rooms[choices].append(LessonRef(course.key))
        self.tally["several rooms"] += needed > 1
        return course, suite

    def _limit_days(self, course: Course, options: Options) -> None:
        days = tuple(sorted({day for option in options for day in option}))
        if len(days) < len(self.cycle.week.days):
            self._by_days[days].append(LessonRef(course.key))
        if len(options[0]) > 1:
            self.tally["daily"] += 1
            if len(course.lessons) <= len(days):
                self._daily.append(LessonRef(course.key))
