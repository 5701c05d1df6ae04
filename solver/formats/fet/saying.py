"""Our rules as FET's constraints. What FET cannot say is left out and named."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, zip_longest
from typing import Any

from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Values
from solver.formats.fet import vocabulary as words
from solver.formats.fet.elements import Constraint, Fields, Phrases
from solver.formats.fet.layout import Entry, Layout
from solver.formats.fet.vocabulary import Form
from solver.language import _
from solver.model.school import Kind, Rule, Weeks

Said = Iterator[Constraint]

SET_TAGS = {form.kind: (tag, form) for tag, form in words.SETS.items()}
# With A/B weeks, FET sees one week of twice the days, and would count these over both.
WEEKLY = ("max_days", "min_days", "rest", "occupy_at_most", "occupy_at_least")
WEEKLY_ABOVE_ZERO = ("max_gaps_weekly", "early_start", "max_changes_weekly")
WEEK_BY_WEEK = ("min_days_apart", "max_days_apart")


class Unsayable(Exception):  # noqa: N818
    """FET has no such rule. The text is a sentence that says why."""


def only_as_must(rule: Rule) -> None:
    if not rule.must:
        raise Unsayable(_("FET has it only as a must."))


class Speaker:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.build = layout, layout.build
        self.phrases = Phrases(layout.days, layout.hours)
        self.fortnight = layout.school.week.cycle > 1

    def say(self, rule: Rule) -> Said:
        kind, values = rule.kind, DEFINITIONS[rule.kind].read(rule.values)
        who, _joint, limit = kind.partition("_")
        if self.fortnight and (
            {kind, limit} & set(WEEKLY)
            or (limit in WEEKLY_ABOVE_ZERO and values.most)
            or getattr(values, "one_longer", False)
        ):
            raise Unsayable(_("FET cannot count weeks A and B apart."))
        if who in ("teacher", "pupils") and any(f.kind == limit for f in words.LIMITS.values()):
            return self._limit(rule, who, limit, values)
        for kinds, method in (
            (SET_TAGS, self._set),
            (("consecutive", "side_by_side", "in_order"), self._sequence),
            (words.PREFERRED_TIMES, self._preferred_times),
            (words.UNAVAILABLE, self._unavailable),
            (words.HOME_ROOMS, self._home_rooms),
            (words.DAY_ENDS, self._day_end),
            (("breaks",), self._breaks),
            (("lesson_rooms",), self._lesson_rooms),
        ):
            if kind in kinds:
                return method(rule, values)
        raise Unsayable(_("FET has no such rule."))

    def teachers(self, values: Values) -> list[str]:
        return [self.build.resources[teacher].name for teacher in self.build.teachers(values)]

    def students(self, values: Values) -> list[str]:
        if not values.class_tags:
            return list(values.pupils or self.build.classes)
        return [self.layout.leaves[atom] for atom in self.build.atoms(values)]

    def _limit_form(self, limit: str, values: Values) -> tuple[str, Form]:
        tags, periods = getattr(values, "tags", ()), getattr(values, "periods", ())
        extra = "tag" if tags else "interval" if periods else ""
        extra = "tag pair" if hasattr(values, "first_tags") else extra
        pair = (*getattr(values, "first_tags", ()), *getattr(values, "second_tags", ()))
        if getattr(values, "subjects", ()) or len(tags) > 1 or len(pair) > 2 or (tags and periods):
            raise Unsayable(_("FET can count only the lessons of one tag."))
        if periods and len(set(periods)) <= max(periods) - min(periods):
            raise Unsayable(_("FET needs periods that follow one another."))
        for end, form in words.LIMITS.items():
            if (form.kind, form.extra) == (limit, extra) and _implies(form, values):
                return end, form
        raise Unsayable(_("FET has no such rule."))

    def _limit(self, rule: Rule, who: str, limit: str, values: Values) -> Said:
        teacher = who == "teacher"
        if limit == "max_daily" and values.periods and not values.subjects and not values.tags:
            yield from self._daily_in_interval(rule, teacher, values)
            return
        end, form = self._limit_form(limit, values)
        if not form.may_be_wish:
            only_as_must(rule)
        if limit == "max_days":  # FET cannot read a file that allows more days than there are
            values.most = min(values.most, len(self.layout.days))
        fields = _settings(form, values)
        suffix = "_Name" if teacher else ""
        if form.extra == "tag":
            fields.append((f"Activity_Tag{suffix}", values.tags[0]))
        elif form.extra == "tag pair":
            fields.append(("First_Activity_Tag", values.first_tags[0]))
            fields.append(("Second_Activity_Tag", values.second_tags[0]))
        elif form.extra == "interval":
            hours = [*self.layout.hours, ""]
            fields.append(("Interval_Start_Hour", hours[min(values.periods)]))
            fields.append(("Interval_End_Hour", hours[max(values.periods) + 1]))
        if limit == "min_daily":
            if teacher and values.every_day:
                days = Rule("teacher_min_days", _whom(rule) | {"least": len(self.layout.days)})
                yield from self.say(days)
            fields.append(("Allow_Empty_Days", teacher or not values.every_day))
            if values.least < 1 + (teacher or not values.every_day):
                return  # it asks for nothing, and FET refuses it
        if not any(_whom(rule).values()):
            yield Constraint(("Teachers" if teacher else "Students") + end, fields)
            return
        plain = "Changes" in end or form.extra == "tag pair" or not teacher
        field = ("Teacher" if teacher else "Students") + ("" if plain else suffix)
        for name in self.teachers(values) if teacher else self.students(values):
            yield Constraint(
                ("Teacher" if teacher else "StudentsSet") + end, [(field, name), *fields]
            )

    def _daily_in_interval(self, rule: Rule, teacher: bool, values: Values) -> Said:
        """Version 7 has a type for this. These say the same in every version."""
        only_as_must(rule)
        held = defaultdict(list)
        for entry in self.layout.lessons:
            teachers = (self.build.resource(Kind.TEACHER, name) for name in entry.teachers)
            for resource in teachers if teacher else self.build.pupils.atoms_of(*entry.students):
                held[resource].append(entry.id)
        people = self.build.teachers(values) if teacher else self.build.atoms(values)
        for ids in dict.fromkeys(tuple(held[person]) for person in people if held[person]):
            for day in self.build.calendar.days:
                slots = [day[period] for period in sorted(set(values.periods)) if period < len(day)]
                if len(slots) > values.most:
                    yield self.counting("occupy_at_most", ids, slots, values.most)

    def counting(self, kind: str, ids: Iterable[int], slots: Iterable[int], n: int) -> Constraint:
        tag, form = SET_TAGS[kind]
        times = self.phrases.times(words.SELECTED_TIMES, map(self.layout.time_of, slots))
        return Constraint(tag, [*self.phrases.ids(ids), *times, (form.field, n)])

    def _rows(self, values: Values) -> Iterator[list[Entry]]:
        """The lessons that a rule pairs, week by week."""
        columns = []
        for key, number in dict.fromkeys(values.lessons):
            lessons = defaultdict(list)
            for entry in self.layout.by_course[key]:
                if number in (0, entry.number):
                    lessons[entry.number].append(entry)
            columns.append(lessons.values())
        for row in zip_longest(*columns):
            held = [lesson for lesson in row if lesson]
            if len({lesson[0].course.weeks for lesson in held}) > 1:
                raise Unsayable(_("FET cannot pair lessons of different weeks."))
            yield from map(list, zip(*held, strict=True))

    def _sets(self, kind: str, values: Values) -> Iterable[list[Entry]]:
        if kind in words.PAIRING_KINDS:
            return self._rows(values)
        sets = defaultdict(list)
        for entry in self.layout.select(values):
            if kind in WEEK_BY_WEEK and entry.course.weeks is Weeks.EITHER:
                raise Unsayable(_("FET cannot count days for lessons whose week is open."))
            course = getattr(values, "each_course", False) and entry.course.key
            sets[course, kind in WEEK_BY_WEEK and entry.week].append(entry)
        return sets.values()

    def _set(self, rule: Rule, values: Values) -> Said:
        tag, form = SET_TAGS[rule.kind]
        if not form.may_be_wish:
            only_as_must(rule)
        fields = _settings(form, values)
        if form.extra == "times":
            slots = self.build.calendar.slots(values.times) or range(self.build.calendar.slot_count)
            fields[:0] = self.phrases.times(words.SELECTED_TIMES, map(self.layout.time_of, slots))
        for entries in self._sets(rule.kind, values):
            if len(entries) > 1 or form.extra == "times":
                yield Constraint(tag, [*self.phrases.ids(e.id for e in entries), *fields])

    def _sequence(self, rule: Rule, values: Values) -> Said:
        for row in self._rows(values):
            runs: Iterable[Iterable[Entry]] = pairwise(row)
            tag = "TwoActivitiesConsecutive"
            if rule.kind == "in_order":
                runs = combinations(row, 2)
                tag = "TwoActivitiesOrdered" + ("IfSameDay" if values.if_same_day else "")
            elif rule.kind == "side_by_side" and len(row) > 1:
                if len(row) > 3:
                    raise Unsayable(_("FET can group at most three activities."))
                runs, tag = [row], ("Two" if len(row) == 2 else "Three") + "ActivitiesGrouped"
            for run in runs:
                yield Constraint(tag, list(zip(words.ORDINALS, (e.id for e in run), strict=False)))

    def _filters(self, values: Values, suffix: str = "_Name") -> Fields | None:
        """FET's own filter, if it reaches just the same activities as the rule's."""
        names = [getattr(values, param) for param in words.FILTERS]
        if values.lessons or max(map(len, names)) > 1:
            return None
        if self.layout.lunches and not (values.subjects or values.tags or values.of_teachers):
            return None
        if (values.of_teachers or values.of_pupils) and any(
            course.choose_teacher or course.roles for course in self.layout.school.courses
        ):
            return None
        tags = words.FILTERS.values()
        return [(tag + suffix, "".join(name)) for tag, name in zip(tags, names, strict=True)]

    def _preferred_times(self, rule: Rule, values: Values) -> Said:
        end, shape = words.PREFERRED_TIMES[rule.kind]
        allowed = self.layout.in_every_week(values.times)
        times, filters = self.phrases.times(shape, allowed), self._filters(values)
        entries = [
            entry
            for entry in self.layout.select(values)
            if values.nth in (None, entry.number) and values.length in (None, entry.length)
        ]
        if filters and not (values.nth and self.fortnight):
            nth: Fields = [("Component_Number", values.nth)] if values.nth else []
            fields = [*nth, *filters, ("Duration", values.length or ""), *times]
            yield Constraint(
                ("Subactivities" if nth else "Activities") + end,
                fields,
                active=_any_active(entries),
            )
            return
        for entry in entries:
            if rule.kind == "start_times" and len(allowed) == 1:
                yield self.phrases.pin(entry.id, allowed[0], rule.note != words.LOCK_NOTE)
            else:
                yield Constraint("Activity" + end, [("Activity_Id", entry.id), *times])

    def _day_end(self, rule: Rule, values: Values) -> Said:
        only_as_must(rule)
        end = words.DAY_ENDS[rule.kind]
        if filters := self._filters(values):
            yield Constraint(
                f"ActivitiesEnd{end}", filters, active=_any_active(self.layout.select(values))
            )
            return
        for entry in self.layout.select(values):
            yield Constraint(f"ActivityEnds{end}", [("Activity_Id", entry.id)])

    def _breaks(self, rule: Rule, values: Values) -> Said:
        times = self.layout.in_every_week(values.times)
        yield Constraint("BreakTimes", self.phrases.times(words.BREAK_TIMES, times))

    def _unavailable(self, rule: Rule, values: Values) -> Said:
        tag, field, param = words.UNAVAILABLE[rule.kind]
        times = self.phrases.times(words.AWAY_TIMES, self.layout.in_every_week(values.times))
        whom = {"teachers": self.teachers, "pupils": self.students}.get(param)
        for name in whom(values) if whom else values.rooms:
            yield Constraint(tag, [(field, name), *times])

    def _home_rooms(self, rule: Rule, values: Values) -> Said:
        tag, field, param = words.HOME_ROOMS[rule.kind]
        if self.layout.lunches and param == "pupils":
            raise Unsayable(_("FET would hold lunch in that room too."))
        for name in self.teachers(values) if param == "teachers" else values.pupils:
            yield self.phrases.rooms(tag, [(field, name)], values.rooms)

    def _lesson_rooms(self, rule: Rule, values: Values) -> Said:
        entries = self.layout.select(values)
        filters = [field for field in self._filters(values, "") or () if field[1]]
        if (
            filters
            and not (values.of_teachers or values.of_pupils or values.parts)
            and not any(entry.fixed_room for entry in entries)
        ):
            whose = "".join(tag.replace("_", "") for tag, _ in filters)
            yield self.phrases.rooms(f"{whose}PreferredRoom", filters, values.rooms)
            return
        for entry in entries:
            if not entry.fixed_room:
                yield self.room_for(entry, values.rooms, values.parts, rule.note != words.LOCK_NOTE)

    def room_for(
        self, entry: Entry, rooms: Iterable[str], parts: Iterable[str] = (), lasting: bool = True
    ) -> Constraint:
        first, *others = names = tuple(rooms)
        if others:
            return self.phrases.rooms("ActivityPreferredRoom", [("Activity_Id", entry.id)], names)
        return self.phrases.room_lock(entry.id, self.layout.rooms[first], tuple(parts), lasting)


def _any_active(entries: list[Entry]) -> bool:
    """FET refuses a file in which an active filter reaches no activity."""
    return any(entry.course.active for entry in entries)


def _whom(rule: Rule) -> dict[str, Any]:
    names = ("teachers", "teacher_tags", "pupils", "class_tags")
    return {name: rule.values[name] for name in names if name in rule.values}


def _implies(form: Form, values: Values) -> bool:
    return all(getattr(values, name) == value for name, value in form.fixed.items())


def _settings(form: Form, values: Values) -> Fields:
    fields: Fields = [(form.field, getattr(values, form.param) or 0)] if form.field else []
    if form.flag:
        fields.append((form.flag[0], getattr(values, form.flag[1])))
    return fields
