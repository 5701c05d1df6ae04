"""Seeded schools that use every field and kind of rule, under names that are hard to keep."""

import re
from dataclasses import replace
from random import Random

from solver.catalogue import DEFINITIONS
from solver.catalogue.defaults import paper_rules
from solver.catalogue.definition import Type
from solver.model.costs import Shape
from solver.model.school import (
    Course,
    Day,
    Equipment,
    Group,
    Kind,
    LessonRef,
    Period,
    Role,
    Room,
    Rule,
    School,
    SchoolClass,
    Subject,
    Teacher,
    Time,
    Week,
    Weeks,
)
from solver.model.timetable import Lesson, Lunch, Timetable
from solver.validation import TYPE_OF_KIND

NAMES = (
    *("=1+1", "+420", "-x", "@home", "'=quoted", "-", "()", "#N/A", "_x000D_", "yes"),
    *("a", "A", "b", "a, b", "a; b", "a | b", "a: b", "a #2", "a b", "ab", '"a"', 'a"b', "a\\b"),
    *(
        " a ",
        "two  spaces",
        "two\nlines",
        "tab\t",
        "bell\a",
        "e\u0301",
        "é",
        "Čeština",
        "数学",
        "🙂",
    ),
    *("1", "2", "3", "2.0", "2+2", "1-3", "2025-01-05", "Monday", "Monday 1", "Mo", "Lunch"),
    *("Total", "Total 5", "Room", "Name", "Class", "Subject", "Teacher", "Periods", "(continued)"),
)


class Maker(Random):
    pool = NAMES

    def some(self, items, least=0, most=3):
        return tuple(self.sample(items, self.randint(least, min(most, len(items)))))

    def maybe(self, value, otherwise=""):
        return value if self.random() < 0.4 else otherwise

    def text(self):
        return self.maybe(self.choice(self.pool))

    def count(self, otherwise=0):
        return self.maybe(self.randint(0, 3), otherwise)

    def school(self):
        days = tuple(Day(name, self.randint(4, 6)) for name in self.some(self.pool, 1, 5))
        periods = tuple(Period(self.text(), self.maybe("08:00")) for _ in range(self.count()))
        self.week = Week(days, periods, self.choice([1, 2]))
        subjects, teachers, rooms, things = (self.some(self.pool, 1, 6) for _ in range(4))
        pupils = self.some(self.pool, 4, 9)
        classes = pupils[: self.randint(2, len(pupils))]
        self.names = {
            Type.TEACHERS: teachers,
            Type.CLASSES: classes,
            Type.PUPILS: pupils,
            Type.SUBJECTS: subjects,
            Type.ROOMS: rooms,
            Type.EQUIPMENT: things,
        }
        self.courses = self.curriculum() + tuple(map(self.course, self.some(self.pool, 1, 6)))
        self.courses = tuple({course.key: course for course in self.courses}.values())
        if self.maybe(True):
            self.courses = self.some(self.courses, len(self.courses), len(self.courses))
        return School(
            self.text(),
            self.week,
            tuple(map(self.subject, subjects)),
            tuple(map(self.teacher, teachers)),
            tuple(map(self.school_class, classes)),
            tuple(map(self.group, pupils[len(classes) :])),
            (*map(self.room, rooms), *self.maybe([self.suite()], [])),
            tuple(Equipment(name, self.some(self.pool)) for name in things),
            self.courses,
            self.rules(),
            self.random() < 0.8,
        )

    def subject(self, name):
        rooms, colour = self.some(self.names[Type.ROOMS]), self.maybe("#3366cc")
        return Subject(name, self.text(), self.text(), colour, rooms, self.maybe(True, False))

    def teacher(self, name):
        subjects, most = self.some(self.names[Type.SUBJECTS]), self.maybe(self.randint(3, 9), None)
        return Teacher(name, self.text(), subjects, self.count(), most, self.maybe(("a",), ()))

    def school_class(self, name):
        own = (self.maybe(self.choice(self.names[kind])) for kind in (Type.ROOMS, Type.TEACHERS))
        return SchoolClass(name, self.count(None), self.count(), *own, self.count(None))

    def group(self, name):
        classes = self.names[Type.CLASSES]
        part = Group(name, self.choice(classes), self.text(), size=self.count())
        return self.maybe(Group(name, members=self.some(classes, 1)), part)

    def room(self, name):
        return Room(name, self.count(None), self.text(), self.maybe(self.some(self.pool), ()))

    def suite(self):
        return Room("Suite", sets=tuple(self.some(self.names[Type.ROOMS], 1) for _ in range(3)))

    def lengths(self):
        return tuple(self.choice([1, 1, 1, 2]) for _ in range(self.randint(1, 3)))

    def curriculum(self):
        chosen = {"choose_teacher": True, "choose_room": True}
        return tuple(
            Course(f"{name} {subject}", subject, (name,), self.lengths(), **chosen)
            for name in self.names[Type.CLASSES]
            for subject in self.names[Type.SUBJECTS]
            if self.random() < 0.7
        )

    def course(self, key):
        lessons, weekly = self.lengths(), self.week.cycle == 1
        return Course(
            key,
            self.choice(self.names[Type.SUBJECTS]),
            self.some(self.names[Type.PUPILS]),
            lessons,
            self.some(self.names[Type.TEACHERS]),
            self.maybe(True, False),
            self.some(self.names[Type.ROOMS]),
            self.maybe(True, False),
            Weeks.EVERY if weekly else self.choice(list(Weeks)),
            self.some(self.pool),
            self.count(None),
            self.random() < 0.9,
            self.text(),
            tuple(map(self.role, self.maybe(self.some(self.pool), ()))),
            weekly and self.maybe(True, False),
            self.maybe(self.time(), None) if len(lessons) == 1 else None,
        )

    def role(self, role):
        kind = self.choice(list(Kind))
        return Role(role, kind, self.maybe(self.holder(kind)), self.count(None))

    def holder(self, kind):
        return self.choice(self.names[TYPE_OF_KIND[kind]])

    def time(self):
        return Time(self.randrange(len(self.week.days)), self.randrange(4))

    def rules(self):
        standard = list(paper_rules(lunch_periods=self.maybe((), (2, 3)), canteen=self.count(5)))
        for index in self.some(range(len(standard))):
            standard[index] = replace(standard[index], active=False)
        kinds = self.some(sorted(DEFINITIONS), 0, 8) + self.some(["teacher_unavailable"] * 3)
        further = map(self.rule, self.some(kinds, len(kinds), len(kinds)))
        return (*self.maybe((), standard), *further)

    def rule(self, kind):
        definition = DEFINITIONS[kind]
        params = [p for p in definition.params if p.required or self.maybe(True)]
        rule = Rule(kind, {param.name: self.value(param) for param in params}, note=self.text())
        if not definition.wish_only and (definition.must_only or self.maybe(True)):
            return rule
        weight, shape = self.choice([0, 2, 0.95, 1 / 3]), self.choice(list(Shape))
        return replace(rule, must=False, weight=weight, priority=self.randint(1, 3), shape=shape)

    def value(self, param):
        least = max(param.least, 1)
        size = self.randint(least, least + 3 if param.most is None else min(param.most, least + 3))
        match param.type:
            case Type.NUMBER:
                return size
            case Type.FLAG:
                return self.random() < 0.5
            case Type.CHOICE:
                return self.choice(param.choices)[0]
            case Type.TEXT:
                texts = (*self.pool, "0-1, 1-2")
                return self.choice([t for t in texts if re.fullmatch(param.pattern or ".+", t)])
        return tuple(self.item(param.type) for _ in range(size))

    def item(self, kind):
        match kind:
            case Type.LESSONS:
                return LessonRef(self.choice(self.courses).key, self.randint(0, 1))
            case Type.DAYS:
                return self.time().day
            case Type.PERIODS:
                return self.time().period
            case Type.TIMES:
                return self.time()
            case Type.TIME_SETS:
                return tuple(self.time() for _ in range(self.randint(0, 4)))
        return self.choice(self.names.get(kind, self.pool))

    def timetable(self, school):
        """It breaks rules freely, but has each lesson once, and a weekly one in each week."""
        days, lessons = len(school.week.days), []
        for course in school.courses:
            teachers = course.teachers + self.some(self.names[Type.TEACHERS], most=1)
            open_roles = (role for role in course.roles if not role.name)
            roles = tuple((role.role, self.holder(role.kind)) for role in open_roles)
            weeks = (
                range(school.week.cycle) if course.weeks is Weeks.EVERY else [self.randint(0, 1)]
            )
            for number, length in enumerate(course.lessons, 1):
                for week in weeks:
                    when = self.randrange(days) + week * days, self.randrange(3)
                    when = when if self.random() < 0.9 else (None, None)
                    held = teachers, course.rooms, roles
                    lessons.append(Lesson(course.key, number, length, *when, *held))
        lunches = [Lunch(item.name, *self.time()) for item in school.classes]
        lunches += [Lunch(g.school_class, 0, 1, (g.name,)) for g in school.groups if g.school_class]
        return Timetable(tuple(lessons), tuple(lunches))
