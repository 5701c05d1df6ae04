"""FET's constraints as rules: one rule for each."""

from collections import Counter
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from solver.catalogue import DEFINITIONS
from solver.formats.fet import vocabulary as words
from solver.formats.fet.activities import Activity
from solver.formats.fet.records import Record
from solver.formats.fet.vocabulary import Form, TimeList
from solver.language import _
from solver.model.costs import Shape
from solver.model.school import LessonRef, Rule, Time

Found = tuple[str, dict[str, Any]] | None  # kind and values; None where it is about nothing

NOUNS = {"Teacher": "teacher", "Students": "set of students", "Subject": "subject", "Room": "room"}


@dataclass
class Context:
    """What the constraints refer to."""

    days: Mapping[str, int]
    hours: Mapping[str, int]
    names: Mapping[str, Container[str]]  # by element: Teacher, Students, Subject and Room
    leaves: Mapping[str, frozenset[str]]
    activities: Mapping[int, Activity]
    lessons: Mapping[int, LessonRef]
    lesson_counts: Mapping[str, int]  # by course
    students_named: set[str] = field(default_factory=set)

    def name(self, record: Record, tag: str, required: bool = True) -> tuple[str, ...]:
        name = (record.required if required else record.text)(tag, f"{tag}_Name")
        if name and tag in NOUNS:
            record.known(name, self.names[tag], NOUNS[tag])
        if name and tag == "Students":
            self.students_named.add(name)
        return (name,) if name else ()

    def rooms(self, record: Record, *tags: str) -> tuple[str, ...]:
        names = (name for tag in tags for name in record.texts(tag))
        return tuple(dict.fromkeys(record.known(n, self.names["Room"], "room") for n in names))

    def times(self, record: Record, shape: TimeList) -> tuple[Time, ...]:
        times = {
            Time(
                item.index(item.text(shape.day, "Day"), self.days, "day"),
                item.index(item.text(shape.hour, "Hour"), self.hours, "hour"),
            )
            for item in record.records(shape.item)
        }
        return tuple(sorted(times))

    def lesson(self, record: Record, text: str) -> LessonRef:
        ref = self.lessons.get(record.whole(text, "Activity_Id"))
        if ref is None:
            raise record.error(_("there is no activity {id}.").format(id=text))
        return ref

    def one_lesson(self, record: Record) -> tuple[LessonRef, ...]:
        ref = self.lesson(record, record.required("Activity_Id"))
        return (LessonRef(ref.course) if self.lesson_counts[ref.course] == 1 else ref,)

    def whole_courses(self, refs: list[LessonRef]) -> tuple[LessonRef, ...]:
        """The same lessons, with each course that is wholly among them named once."""
        counts = Counter([ref.course for ref in refs])
        whole = {key for key, count in counts.items() if count == self.lesson_counts[key]}
        return tuple(dict.fromkeys(LessonRef(r.course) if r.course in whole else r for r in refs))

    def filters(self, record: Record) -> dict[str, Any]:
        named = ((param, self.name(record, tag, False)) for param, tag in words.FILTERS.items())
        return {param: names for param, names in named if names}

    def matching(self, values: Mapping[str, Any]) -> list[Activity]:
        pupils = self.leaves[values["of_pupils"][0]] if "of_pupils" in values else None
        return [
            activity
            for activity in self.activities.values()
            if all(name == activity.subject for name in values.get("subjects", ()))
            and all(name in activity.teachers for name in values.get("of_teachers", ()))
            and all(name in activity.tags for name in values.get("tags", ()))
            and (not pupils or any(pupils & self.leaves[name] for name in activity.students))
        ]


def _settings(form: Form, record: Record) -> dict[str, Any]:
    values: dict[str, Any] = dict(form.fixed)
    if form.field:
        values[form.param] = record.number(form.field)
    if form.flag and record.flag(form.flag[0]):
        values[form.flag[1]] = True
    return values


def _limit(who: str, one: bool, form: Form, context: Context, record: Record) -> Found:
    values = _settings(form, record)
    if one and who == "teacher":
        values["teachers"] = context.name(record, "Teacher")
    elif one:
        values["pupils"] = context.name(record, "Students")
    if form.extra == "tag":
        values["tags"] = context.name(record, "Activity_Tag")
    elif form.extra == "tag pair":
        values["first_tags"] = (record.required("First_Activity_Tag"),)
        values["second_tags"] = (record.required("Second_Activity_Tag"),)
    elif form.extra == "interval":
        first = record.index(record.text("Interval_Start_Hour"), context.hours, "hour")
        end = record.text("Interval_End_Hour")
        last = record.index(end, context.hours, "hour") if end else len(context.hours)
        if last <= first:
            raise record.error(_("the interval must end after it starts."))
        values["periods"] = tuple(range(first, last))
    if form.kind == "early_start" and not values["most"]:
        del values["most"]
    if form.kind == "min_daily" and not record.flag("Allow_Empty_Days", who == "teacher"):
        values["every_day"] = True
    return f"{who}_{form.kind}", values


def _set(form: Form, context: Context, record: Record) -> Found:
    ids = dict.fromkeys([record.whole(text, "Activity_Id") for text in record.texts("Activity_Id")])
    refs = [ref for id in ids if (ref := context.lessons.get(id))]  # FET passes over the others
    values = _settings(form, record)
    if form.extra == "times":
        values["times"] = context.times(record, words.SELECTED_TIMES)
    pairing = form.kind in words.PAIRING_KINDS
    if len(refs) < 1 + pairing or values.get("times") == ():
        return None
    values["lessons"] = tuple(refs) if pairing else context.whole_courses(refs)
    return form.kind, values


def _sequence(form: Form, count: int, context: Context, record: Record) -> Found:
    refs = tuple(context.lesson(record, record.required(tag)) for tag in words.ORDINALS[:count])
    if len(set(refs)) < count:
        raise record.error(_("it names the same activity twice."))
    return form.kind, {"lessons": refs, **form.fixed}


def _breaks(context: Context, record: Record) -> Found:
    times = context.times(record, words.BREAK_TIMES)
    return ("breaks", {"times": times}) if times else None


def _unavailable(kind: str, context: Context, record: Record) -> Found:
    _, tag, param = words.UNAVAILABLE[kind]
    times = context.times(record, words.AWAY_TIMES)
    return (kind, {param: context.name(record, tag), "times": times}) if times else None


def _pin(context: Context, record: Record) -> Found:
    day, hour = record.text("Preferred_Day", "Day"), record.text("Preferred_Hour", "Hour")
    days = [record.index(day, context.days, "day")] if day else context.days.values()
    hours = [record.index(hour, context.hours, "hour")] if hour else context.hours.values()
    times = tuple([Time(day, hour) for day in days for hour in hours])
    return "start_times", {"lessons": context.one_lesson(record), "times": times}


def _preferred_times(kind: str, whose: str, context: Context, record: Record) -> Found:
    values: dict[str, Any] = {"times": context.times(record, words.PREFERRED_TIMES[kind][1])}
    if whose == "Activity":
        return kind, {"lessons": context.one_lesson(record), **values}
    values |= context.filters(record)
    if record.text("Duration") not in ("", "-1"):
        values["length"] = record.number("Duration", least=1)
    if whose == "Subactivities":
        nth, reached = record.number("Component_Number", least=1), context.matching(values)
        meant = [context.lessons[a.id] for a in reached if a.component == nth]
        if meant == [ref for a in reached if (ref := context.lessons[a.id]).number == nth]:
            values["nth"] = nth
        elif meant:  # a split activity whose parts differ became several courses
            values["lessons"] = tuple(meant)
        else:
            return None
    return kind, values


def _day_end(kind: str, one: bool, context: Context, record: Record) -> Found:
    return kind, {"lessons": context.one_lesson(record)} if one else context.filters(record)


def _rooms_of(context: Context, record: Record) -> tuple[str, ...]:
    if rooms := context.rooms(record, "Room", "Preferred_Room"):
        return rooms
    raise record.error(_("it names no room."))


def _preferred_rooms(tags: tuple[str, ...], context: Context, record: Record) -> Found:
    values: dict[str, Any] = {"rooms": _rooms_of(context, record)}
    if not tags:
        values["lessons"] = context.one_lesson(record)
    for param, tag in words.FILTERS.items():
        if tag in tags:
            values[param] = context.name(record, tag)
    if parts := context.rooms(record, "Real_Room"):
        values["parts"] = parts
    return "lesson_rooms", values


def _home_rooms(kind: str, context: Context, record: Record) -> Found:
    _, tag, param = words.HOME_ROOMS[kind]
    return kind, {param: context.name(record, tag), "rooms": _rooms_of(context, record)}


def _readers() -> dict[str, Callable[[Context, Record], Found]]:
    readers: dict[str, Callable[[Context, Record], Found]] = {
        "BreakTimes": _breaks,
        "ActivityPreferredStartingTime": _pin,
    }
    for start, (who, one) in words.WHO.items():
        for end, form in words.LIMITS.items():
            if f"{who}_{form.kind}" in DEFINITIONS:
                readers[start + end] = partial(_limit, who, one, form)
    for tag, form in words.SETS.items():
        readers[tag] = partial(_set, form)
    for tag, form in words.SEQUENCES.items():
        readers[tag] = partial(_sequence, form, 3 if tag.startswith("Three") else 2)
    for kind, (tag, *_rest) in words.UNAVAILABLE.items():
        readers[tag] = partial(_unavailable, kind)
    for kind, (end, _shape) in words.PREFERRED_TIMES.items():
        for whose in ("Activity", "Activities", "Subactivities"):
            readers[whose + end] = partial(_preferred_times, kind, whose)
    for kind, end in words.DAY_ENDS.items():
        readers[f"ActivityEnds{end}"] = partial(_day_end, kind, True)
        readers[f"ActivitiesEnd{end}"] = partial(_day_end, kind, False)
    for plural in ("", "s"):
        for whose, tags in (
            ("Activity", ()),
            ("Subject", ("Subject",)),
            ("ActivityTag", ("Activity_Tag",)),
            ("SubjectActivityTag", ("Subject", "Activity_Tag")),
        ):
            readers[f"{whose}PreferredRoom{plural}"] = partial(_preferred_rooms, tags)
        for kind, (tag, *_rest) in words.HOME_ROOMS.items():
            readers[tag + plural] = partial(_home_rooms, kind)
    return {f"Constraint{tag}": reader for tag, reader in readers.items()}


READERS = _readers()


def read_rule(context: Context, record: Record) -> Rule | None:
    """The rule for a constraint of a type in READERS, or None if it is about nothing."""
    found = READERS[record.tag](context, record)
    if found is None:
        return None
    kind, values = found
    percent, note = record.percentage(), record.text("Comments")
    if not note and record.fields.get("Permanently_Locked") == "false" and percent == 100:
        note = words.LOCK_NOTE
    must = percent == 100
    shape = Shape.LINEAR if must else words.shape_of(kind)
    weight = 1 if must else round(percent / 100, 10)
    return Rule(kind, values, must, weight, 1, shape, record.flag("Active", True), note)


def identity(record: Record, rule: Rule | None) -> tuple[object, ...] | None:
    """Of constraints with one identity FET reads only the first, even if that one is inactive."""
    tag = record.tag.removeprefix("Constraint")
    if tag in words.ONE_EACH:
        return tag, record.text("Teacher", "Students")
    if rule and tag == "MinDaysBetweenActivities":
        return tag, rule.must, rule.weight, *rule.values.items(), *record.texts("Activity_Id")
    if rule and tag == "ActivityPreferredStartingTime" and not rule.must:
        return tag, rule.weight, *rule.values.items()
    return None
