"""Ways to loosen a rule or a figure, each as steps from the smallest up."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from solver.catalogue import DEFINITIONS, amounts
from solver.catalogue.definition import Param, Type
from solver.catalogue.sentences import Wording, course_name, listed, period_ordinals
from solver.language import _, ngettext
from solver.model.explanation import Change, Edit, Item
from solver.model.school import Course, LessonRef, School, Time

Ladder = list[Change]  # each step allows all that the one before does

MOST_STEPS = 24
MOST_COURSES_CUT = 3
# Which way a rule's number allows more.
LOOSER = {"most": 1, "longest": 1, "classes": 1, "least": -1, "shortest": -1, "grade": -1}
# The lists that forbid what they name. Other lists of times allow it.
FORBIDDING = {
    "teacher_unavailable": "times",
    "pupils_unavailable": "times",
    "room_unavailable": "times",
    "avoid_unavailable_times": "times",
    "breaks": "times",
    "no_afternoon_on": "days",
    "no_double_across": "periods",
}
ALLOWING = {"start_times", "lesson_times", "prefer_times"}


class Loosening:
    def __init__(self, school: School) -> None:
        self.school, self.wording = school, Wording(school)

    def _sentence(self, index: int, **values: Any) -> str:
        rule = self.school.rules[index]
        return self.wording.sentence(replace(rule, values={**rule.values, **values}))

    def _rule_change(self, index: int, remark: str, **values: Any) -> Change:
        text = _("Change the rule to “{rule}” ({remark}).")
        text = text.format(rule=self._sentence(index, **values), remark=remark)
        return Change(text, (Edit("rules", index, values=values),))

    def as_wish(self, index: int) -> Change:
        if DEFINITIONS[self.school.rules[index].kind].must_only:
            return self.switched_off(index)
        text = _("Make “{rule}” a wish instead of a must.").format(rule=self._sentence(index))
        return Change(text, (Edit("rules", index, {"must": False}),))

    def unpinned(self, *indices: int) -> Change:
        names = []
        for values in (self.school.rules[index].values for index in indices):
            names += [self.wording.lesson(LessonRef(*ref)) for ref in values.get("lessons", ())]
            if "lessons" not in values:
                names.append(_("a lunch of {pupils}").format(pupils=listed(values["pupils"])))
        edits = tuple(Edit("rules", index, {"active": False}) for index in indices)
        return Change(_("Unpin {names}.").format(names=listed(names)), edits)

    def switched_off(self, index: int) -> Change:
        text = _("Switch off “{rule}”.").format(rule=self._sentence(index))
        return Change(text, (Edit("rules", index, {"active": False}),))

    def numbers(self, index: int) -> Iterator[Ladder]:
        rule = self.school.rules[index]
        for param in DEFINITIONS[rule.kind].params:
            now = param.value_in(rule.values)
            if param.type is Type.NUMBER and param.name in LOOSER and now is not None:
                steps = (now + LOOSER[param.name] * step for step in range(1, MOST_STEPS))
                # "At least 0" would be no rule at all; making it a wish is the better way.
                least = max(param.least, param.name == "least")
                yield [self._number(index, param, now, new) for new in steps if new >= least]
        if rule.kind == "lunch":
            periods = sorted(rule.values["periods"])
            for more in (range(periods[-1] + 1, self.school.week.longest_day), range(periods[0])):
                extra = sorted(more, key=lambda period: abs(period - periods[0]))
                yield [self._lunch(index, periods, extra[: n + 1]) for n in range(len(extra))]

    def _number(self, index: int, param: Param, now: int, new: int) -> Change:
        if self.school.rules[index].kind == "canteen_capacity":
            text = _("Let the canteen hold {classes} at once (now {now}).")
            text = text.format(classes=amounts.classes(new), now=now)
            return Change(text, (Edit("rules", index, values={param.name: new}),))
        return self._rule_change(index, _("now {now}").format(now=now), **{param.name: new})

    def _lunch(self, index: int, periods: list[int], extra: list[int]) -> Change:
        remark = _("{periods} more").format(periods=amounts.periods(len(extra)))
        return self._rule_change(index, remark, periods=tuple(sorted(periods + extra)))

    def forbidden(self, index: int) -> list[Any]:
        """The times, days or periods that the rule forbids."""
        rule = self.school.rules[index]
        if rule.kind in ALLOWING:
            days, allowed = self.school.week.days, set(rule.values.get("times", ()))
            week = (Time(d, period) for d, day in enumerate(days) for period in range(day.periods))
            return [time for time in week if time not in allowed]
        name = FORBIDDING.get(rule.kind)
        params = (param for param in DEFINITIONS[rule.kind].params if param.name == name)
        return [item for param in params for item in dict.fromkeys(param.value_in(rule.values))]

    def allowing(self, index: int, freed: list[Any]) -> Change:
        """The rule with some of what it forbids allowed."""
        rule, sentence = self.school.rules[index], self._sentence(index)
        if rule.kind in ALLOWING:
            times = tuple(sorted([*rule.values.get("times", ()), *freed]))
            text = _("Add {times} to “{rule}”.").format(times=self._times(freed), rule=sentence)
            return Change(text, (Edit("rules", index, values={"times": times}),))
        name, kept = (
            FORBIDDING[rule.kind],
            tuple(i for i in self.forbidden(index) if i not in freed),
        )
        if not kept:
            return self.switched_off(index)
        if name != "times":
            remark = _("{count} fewer").format(count=len(freed))
            return self._rule_change(index, remark, **{name: kept})
        text = _("Take {times} out of “{rule}”.").format(times=self._times(freed), rule=sentence)
        return Change(text, (Edit("rules", index, values={name: kept}),))

    def _times(self, times: list[Time]) -> str:
        """Such as "Monday and period 1 on Tuesday and Friday"."""
        days_with = defaultdict(list)
        for number, day in enumerate(self.school.week.days):
            if periods := tuple(sorted(time.period for time in times if time.day == number)):
                days_with[periods if len(periods) < day.periods else ()].append(day.name)
        return listed([_periods_on(periods, listed(days)) for periods, days in days_with.items()])

    def figures(self, kinds: set[str], about: list[Item]) -> Iterator[Ladder]:
        """The figures of teachers and classes that rules of these kinds read."""
        for index, teacher in enumerate(self.school.teachers):
            if "teacher_loads" in kinds and Item("teachers", teacher.name) in about:
                least, most = teacher.min_lessons, teacher.max_lessons
                if most is not None:
                    text = _("Let {name} teach up to {amount} a week (now {now}).")
                    steps = range(most + 1, most + MOST_STEPS)
                    yield self._ladder(
                        text, amounts.lessons, "teachers", index, "max_lessons", steps
                    )
                text = _("Let {name} teach as few as {amount} a week (now {now}).")
                steps = range(least - 1, -1, -1)
                yield self._ladder(text, amounts.lessons, "teachers", index, "min_lessons", steps)
        for index, pupils in enumerate(self.school.classes):
            named, now = Item("classes", pupils.name) in about, pupils.max_afternoons
            if "max_afternoons" in kinds and named and now is not None:
                text = _("Let {name} have {amount} a week (now {now}).")
                steps = range(now + 1, len(self.school.week.days) + 1)
                yield self._ladder(
                    text, amounts.afternoons, "classes", index, "max_afternoons", steps
                )

    def _ladder(
        self,
        text: str,
        amount: Callable[[int], str],
        table: str,
        index: int,
        field: str,
        steps: range,
    ) -> Ladder:
        item = getattr(self.school, table)[index]
        return [
            Change(
                text.format(name=item.name, amount=amount(new), now=getattr(item, field)),
                (Edit(table, index, {field: new}),),
            )
            for new in steps
        ]

    def qualifications(self, name: str) -> Iterator[Change]:
        """Another teacher for a subject: first those who teach others of its category."""
        category = {subject.name: subject.category for subject in self.school.subjects}
        alike = {other for other in category if category[other] == category[name]}
        others = [(n, t) for n, t in enumerate(self.school.teachers) if name not in t.subjects]
        others.sort(key=lambda row: (alike.isdisjoint(row[1].subjects), len(row[1].subjects) or 99))
        for index, teacher in others[:MOST_STEPS]:
            edit = Edit("teachers", index, {"subjects": (*teacher.subjects, name)})
            text = _("Let {name} teach {subject} as well.").format(name=teacher.name, subject=name)
            yield Change(text, (edit,))

    def fewer_lessons(self, keys: set[str]) -> Iterator[Ladder]:
        """Lessons taken from the longest of these courses, one at a time. Each keeps one."""
        courses = {n: c for n, c in enumerate(self.school.courses) if c.key in keys}
        cut: dict[int, Course] = {}
        ladder = []
        for _step in range(MOST_STEPS // 2):
            index = max(courses, key=lambda n: len(cut.get(n, courses[n]).lessons), default=None)
            if index is None or len((course := cut.get(index, courses[index])).lessons) < 2:
                break
            cut[index] = replace(course, lessons=course.lessons[:-1])
            if len(cut) > MOST_COURSES_CUT:
                break
            parts = [
                _("{course} from {now} to {periods}").format(
                    course=course_name(new),
                    now=courses[n].periods,
                    periods=amounts.periods(new.periods),
                )
                for n, new in cut.items()
            ]
            edits = tuple(Edit("courses", n, {"lessons": new.lessons}) for n, new in cut.items())
            ladder.append(Change(_("Cut {courses} a week.").format(courses=listed(parts)), edits))
        yield ladder


def _periods_on(periods: tuple[int, ...], days: str) -> str:
    """With no periods, the whole days."""
    text = ngettext("period {periods} on {days}", "periods {periods} on {days}", len(periods))
    return text.format(periods=period_ordinals(periods), days=days) if periods else days
