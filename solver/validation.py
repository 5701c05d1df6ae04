"""Refuses a school that contradicts itself or is past a limit, with every problem named at once."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, filterfalse, islice
from math import isfinite
from typing import Any

from solver import sizing
from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Param, Type
from solver.catalogue.sentences import course_name
from solver.errors import MOST_PROBLEMS, InputError
from solver.hints import Speller, suggestion, there_is_no
from solver.language import _, gettext_noop, ngettext
from solver.model.school import (
    Course,
    Group,
    Kind,
    Room,
    Rule,
    School,
    SchoolClass,
    Teacher,
    Time,
    Weeks,
)

# A field of the school, with the name or key of a thing in it, or the index of a rule.
About = tuple[str, str | int] | None
Fault = str | Callable[..., str]  # a cause, or what makes a sentence of `place`

NOUNS = {
    Type.TEACHERS: "teacher",
    Type.CLASSES: "class",
    Type.PUPILS: "class or group",
    Type.SUBJECTS: "subject",
    Type.ROOMS: "room",
    Type.EQUIPMENT: "equipment",
}
NAMED_TWICE = {
    Type.TEACHERS: gettext_noop('More than one teacher is named "{name}".'),
    Type.PUPILS: gettext_noop('More than one class or group is named "{name}".'),
    Type.SUBJECTS: gettext_noop('More than one subject is named "{name}".'),
    Type.ROOMS: gettext_noop('More than one room is named "{name}".'),
    Type.EQUIPMENT: gettext_noop('More than one item of equipment is named "{name}".'),
}
PLACES = {
    "subjects": gettext_noop("Subject {name}"),
    "teachers": gettext_noop("Teacher {name}"),
    "classes": gettext_noop("Class {name}"),
    "groups": gettext_noop("Group {name}"),
    "rooms": gettext_noop("Room {name}"),
    "equipment": gettext_noop("Equipment {name}"),
    "courses": gettext_noop("Course {name}"),
}
LONGEST_SHOWN = 200
TYPE_OF_KIND = {
    Kind.TEACHER: Type.TEACHERS,
    Kind.PUPILS: Type.PUPILS,
    Kind.ROOM: Type.ROOMS,
    Kind.EQUIPMENT: Type.EQUIPMENT,
}


def validate(school: School) -> None:
    if problems := [sentence for _about, sentence in problems_of(school)]:
        raise InputError(*problems)


def problems_of(school: School, numbered: bool = True) -> list[tuple[About, str]]:
    """The first problems, each with what it is about. A school too large raises LimitError.

    Unless `numbered`, a rule goes by its title alone.
    """
    for limit, size in sizing.counts(school).items():
        if size > limit.most:
            if not (found := sizing.culprit(school, limit)):
                raise limit.error()
            about, place = _locate(school, *found, numbered)
            return [(about, f"{place}: {limit.refusal}")]
    if problems := list(islice(_Validator(school, numbered).problems(), MOST_PROBLEMS)):
        return problems
    try:
        sizing.check(sizing.products(school))
    except sizing.CircularGroupError as error:
        return [
            (("groups", error.name), _("Group {name} contains itself.").format(name=error.name))
        ]
    return []


def _locate(school: School, field: str, index: int, numbered: bool) -> tuple[About, str]:
    """A thing of the school, for programs and in words."""
    thing = getattr(school, field)[index]
    if field != "rules":
        name, key = (course_name(thing), thing.key) if field == "courses" else (thing.name,) * 2
        return (field, key), _(PLACES[field]).format(name=name[:LONGEST_SHOWN])
    if thing.kind not in DEFINITIONS:
        return (field, index), _("Rule {number}").format(number=index + 1)
    title = _(DEFINITIONS[thing.kind].title)
    place = _("Rule {number} ({title})").format(number=index + 1, title=title)
    return (field, index), place if numbered else title


def _fits(kind: Type, value: Any) -> bool:
    """Whether a rule's value has its parameter's type. JSON can hold anything."""
    if not kind.is_list:
        return isinstance(value, {Type.NUMBER: int, Type.FLAG: bool}.get(kind, str))
    if kind is Type.LESSONS:
        return all(isinstance(key, str) and type(number) is int for key, number in value)
    if kind is Type.TIME_SETS:
        return all(_fits(Type.TIMES, times) for times in value)
    if kind in (Type.TIMES, Type.DAYS, Type.PERIODS):
        return {*map(type, chain.from_iterable(value) if kind is Type.TIMES else value)} <= {int}
    return all(isinstance(name, str) for name in value)


class _Validator:
    def __init__(self, school: School, numbered: bool) -> None:
        self.school, self.numbered = school, numbered
        self.speller = Speller()
        self.courses = {course.key: course for course in school.courses}
        self.suites = {room.name for room in school.rooms if room.sets}
        self.names: dict[Type, Counter[str]] = {
            Type.TEACHERS: Counter(teacher.name for teacher in school.teachers),
            Type.CLASSES: Counter(item.name for item in school.classes),
            Type.PUPILS: Counter(
                [*(c.name for c in school.classes), *(g.name for g in school.groups)]
            ),
            Type.SUBJECTS: Counter(subject.name for subject in school.subjects),
            Type.ROOMS: Counter(room.name for room in school.rooms),
            Type.EQUIPMENT: Counter(item.name for item in school.equipment),
        }

    def problems(self) -> Iterator[tuple[About, str]]:
        school = self.school
        yield from ((None, problem) for problem in self._whole())
        checks: dict[str, Callable[[Any], Iterable[Fault]]] = {
            "subjects": lambda subject: self._unknown(Type.ROOMS, subject.rooms),
            "teachers": self._teacher,
            "classes": self._class,
            "groups": self._group,
            "rooms": self._room,
            "courses": self._course,
            "rules": self._rule,
        }
        for field, check in checks.items():
            for index, thing in enumerate(getattr(school, field)):
                for fault in check(thing):
                    about, place = _locate(school, field, index, self.numbered)
                    yield (
                        about,
                        f"{place}: {fault}" if isinstance(fault, str) else fault(place=place),
                    )

    def _whole(self) -> Iterator[str]:
        week = self.school.week
        if not week.days:
            yield _("The week has no days.")
        for day in week.days:
            if day.periods < 1:
                yield _("{day} has no periods.").format(day=day.name)
        if week.cycle not in (1, 2):
            yield _("The cycle is 1 or 2 weeks, not {number}.").format(number=week.cycle)
        for kind, sentence in NAMED_TWICE.items():
            twice = (name for name, count in self.names[kind].items() if count > 1)
            yield from (_(sentence).format(name=name) for name in twice)
        for key, count in Counter(course.key for course in self.school.courses).items():
            if count > 1:
                yield _('More than one course has the key "{key}".').format(key=key)

    def _unknown(self, kind: Type, names: Iterable[str]) -> list[str]:
        known = self.names[kind]
        return [
            there_is_no(NOUNS[kind], name) + suggestion(self.speller.closest(name, known))
            for name in islice(filterfalse(known.__contains__, names), MOST_PROBLEMS)
        ]

    def _teacher(self, teacher: Teacher) -> list[str]:
        least, most = teacher.min_lessons, teacher.max_lessons
        causes = self._unknown(Type.SUBJECTS, teacher.subjects)
        if least < 0 or (most is not None and most < least):
            cause = _("no load lies between {least} and {most} lessons.")
            causes.append(cause.format(least=least, most="∞" if most is None else most))
        return causes

    def _class(self, item: SchoolClass) -> list[str]:
        causes = self._unknown(Type.ROOMS, filter(None, [item.home_room]))
        causes += self._unknown(Type.TEACHERS, filter(None, [item.home_room_teacher]))
        if (item.max_afternoons or 0) < 0:
            causes.append(_("the most afternoons cannot be below 0."))
        return causes + _negative(item.size)

    def _group(self, group: Group) -> Iterator[Fault]:
        yield from self._unknown(Type.CLASSES, filter(None, [group.school_class]))
        yield from self._unknown(Type.PUPILS, group.members) + _negative(group.size)
        if group.school_class and group.members:
            yield _("{place} is a part of a class, so it cannot also join other groups.").format

    def _room(self, room: Room) -> list[str]:
        return self._unknown(Type.ROOMS, chain.from_iterable(room.sets)) + _negative(room.capacity)

    def _course(self, course: Course) -> list[Fault]:
        causes = self._unknown(Type.SUBJECTS, [course.subject])
        causes += self._unknown(Type.PUPILS, course.groups)
        causes += self._unknown(Type.TEACHERS, course.teachers)
        causes += self._unknown(Type.ROOMS, course.rooms)
        for name in sorted(self.suites.intersection(course.rooms)):
            cause = _("{name} is a suite. Fix its rooms, or ask for it in a rule on rooms.")
            causes.append(cause.format(name=name))
        for role in course.roles:
            causes += self._unknown(TYPE_OF_KIND[role.kind], filter(None, [role.name]))
            causes += _negative(role.workload)
        causes += _negative(course.size)
        return [*causes, *(sentence.format for sentence in self._contradictions(course))]

    def _contradictions(self, course: Course) -> Iterator[str]:
        open_roles = [role.role for role in course.roles if not role.name]
        if len(set(open_roles)) < len(open_roles):
            yield _("{place} has two open roles of one name.")
        if not course.lessons or min(course.lessons) < 1:
            yield _("{place} needs at least one lesson, each of at least one period.")
        if course.weeks is not Weeks.EVERY and self.school.week.cycle == 1:
            yield _("{place} is taught every second week, but the school has no A/B weeks.")
        if course.free_cut and self.school.week.cycle > 1:
            yield _("{place} needs given lesson lengths, since the school has A/B weeks.")
        if course.start and not self._is_time(course.start, within_its_day=True):
            yield _("{place} is fixed at a time outside the week.")
        if course.start and len(course.lessons) > 1:
            yield _("{place} is fixed at one time, so it can have only one lesson.")

    def _is_time(self, time: Time, within_its_day: bool = False) -> bool:
        week = self.school.week
        return 0 <= time.day < len(week.days) and 0 <= time.period < (
            week.days[time.day].periods if within_its_day else week.longest_day
        )

    def _rule(self, rule: Rule) -> Iterator[Fault]:
        definition = DEFINITIONS.get(rule.kind)
        if definition is None:
            hint = suggestion(self.speller.closest(rule.kind, DEFINITIONS))
            yield there_is_no("kind of rule", rule.kind) + hint
            return
        if not isfinite(rule.weight) or rule.weight < 0 or rule.priority < 1:
            yield _("{place} needs a weight of 0 or more and a priority of 1 or more.").format
        if definition.must_only and not rule.must:
            yield _("{place} cannot be a wish.").format
        if definition.wish_only and rule.must:
            yield _("{place} cannot be a must.").format
        for name in sorted(rule.values.keys() - sizing.settings_of(rule.kind)):
            yield partial(_('{place} has no setting "{name}".').format, name=name)
        for param in definition.params:
            if param.name in rule.values or param.required:
                for cause in self._setting(param, rule):
                    yield partial("{place}, {}: {}".format, _(param.label), cause)

    def _setting(self, param: Param, rule: Rule) -> Iterable[str]:
        given = rule.values.get(param.name)
        try:
            value = param.value_in(rule.values)
        except TypeError:
            pass
        else:
            if value is None or value in ((), ""):
                return [_("this is required.")] if param.required else []
            if _fits(param.type, value) and not (param.type.is_list and isinstance(given, str)):
                return self._value(param, value)
        return [_("{value} is not a value that this setting takes.").format(value=f"{given!r:.60}")]

    def _value(self, param: Param, value: Any) -> Iterator[str]:
        week = self.school.week
        yield from _out_of_range(param, value)
        if param.type in self.names:
            yield from self._unknown(param.type, value)
        elif param.type is Type.CHOICE and value not in dict(param.choices):
            choices = ", ".join(dict(param.choices))
            yield _('"{value}" is not one of {choices}.').format(value=value, choices=choices)
        elif param.pattern and not re.fullmatch(param.pattern, value):
            yield _('"{value}" cannot be read. {help}').format(value=value, help=_(param.help))
        elif param.type is Type.LESSONS:
            for key, number in value:
                if key not in self.courses:
                    yield there_is_no("course", key)
                elif not 0 <= number <= len(self.courses[key].lessons):
                    name = course_name(self.courses[key])
                    yield _("{course} has no lesson {number}.").format(course=name, number=number)
        elif param.type is Type.DAYS and not all(0 <= day < len(week.days) for day in value):
            yield ngettext(
                "the week has only {count} day.", "the week has only {count} days.", len(week.days)
            ).format(count=len(week.days))
        elif param.type is Type.PERIODS and not all(0 <= p < week.longest_day for p in value):
            yield ngettext(
                "a day has at most {count} period.",
                "a day has at most {count} periods.",
                week.longest_day,
            ).format(count=week.longest_day)
        elif param.type in (Type.TIMES, Type.TIME_SETS):
            times = value if param.type is Type.TIMES else chain.from_iterable(value)
            if not all(map(self._is_time, set(times))):
                yield _("a time lies outside the week.")


def _negative(number: int | None) -> list[str]:
    below = number is not None and number < 0
    return [_("{number} cannot be below 0.").format(number=number)] if below else []


def _out_of_range(param: Param, value: Any) -> Iterator[str]:
    least, most = param.least, param.most
    if param.type is Type.NUMBER:
        if value < least:
            yield _("give at least {count}.").format(count=least)
        if most is not None and value > most:
            yield _("give at most {count}.").format(count=most)
    elif param.type.is_list:
        if len(value) < least:
            cause = ngettext("give at least {count} item.", "give at least {count} items.", least)
            yield cause.format(count=least)
        if most is not None and len(value) > most:
            cause = ngettext("give at most {count} item.", "give at most {count} items.", most)
            yield cause.format(count=most)
