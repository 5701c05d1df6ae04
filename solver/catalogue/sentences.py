"""Rules, times and courses in the school's own words."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from itertools import groupby
from typing import Any

from solver.catalogue.definition import DEFINITIONS, Definition, Param, Type
from solver.language import _, ngettext, npgettext, pgettext
from solver.model.school import Course, LessonRef, Rule, School, Time

MOST_NAMED = 6
# Names cannot be declined, so a language may put a noun before them, in the singular or plural.
NAMING = {
    Type.TEACHERS, Type.CLASSES, Type.PUPILS, Type.SUBJECTS, Type.ROOMS, Type.EQUIPMENT, Type.TAGS,
    Type.LESSONS,
}  # fmt: skip


def listed(items: Sequence[str], most: int = MOST_NAMED, joiner: str = "and") -> str:
    if len(items) > most:
        rest = len(items) - most + 1
        more = ngettext("{count} more", "{count} more", rest).format(count=rest)
        items = [*items[: most - 1], more]
    if len(items) < 2:
        return "".join(items)
    text = _("{others} or {last}") if joiner == "or" else _("{others} and {last}")
    return text.format(others=", ".join(items[:-1]), last=items[-1])


def course_name(course: Course) -> str:
    return course.name or " ".join(filter(None, [listed(course.groups, 3), course.subject]))


def period_ranges(periods: Iterable[int]) -> str:
    """Periods from 0 as people write them: "1-3, 5"."""
    numbered = enumerate(sorted(set(periods)))
    runs = ([p + 1 for _, p in run] for _, run in groupby(numbered, lambda x: x[1] - x[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def period_ordinals(periods: Iterable[int]) -> str:
    """The same for a sentence, in which some languages say "1st-3rd"."""
    ordinal = pgettext("number of a period", "{number}")
    return re.sub(r"\d+", lambda found: ordinal.format(number=found[0]), period_ranges(periods))


def unit_texts(unit: tuple[str, str]) -> tuple[str, str]:
    return "{count} " + unit[0], "{count} " + unit[1]


def _amount(definition: Definition, param: Param, count: int) -> str:
    """Each rule has its units translated for itself, since its sentence decides their case."""
    if not param.unit:
        return str(count)
    return npgettext(definition.title, *unit_texts(param.unit), count).format(count=count)


def _span(least: int, most: int | None, amount: str) -> str:
    if most is None:
        return _("at least {amount}").format(amount=amount)
    if least == most:
        return amount
    text = _("{least} to {amount}") if least else _("at most {amount}")
    return text.format(least=least, amount=amount)


def phrase_of(param: Param, count: int = 1) -> str:
    """The words around a value; `count` is the number of names in it."""
    if param.type in NAMING:
        return npgettext(param.label, param.phrase, param.phrase, count)
    return pgettext(param.label, param.phrase)


class Wording:
    def __init__(self, school: School) -> None:
        self.school = school

    @cached_property
    def _courses(self) -> dict[str, Course]:
        return {course.key: course for course in self.school.courses}

    def sentence(self, rule: Rule) -> str:
        """The rule as a sentence, with no full stop."""
        definition = DEFINITIONS[rule.kind]
        sentence, params = _(definition.sentence), {p.name: p for p in definition.params}
        words = {name: self._part(definition, p, rule) for name, p in params.items()}
        for joined in re.findall(r"{(\w+\+[\w+]+)}", sentence):
            names = joined.split("+")
            given = [words[name] for name in names if rule.values.get(name)]
            words[joined] = reduce(lambda a, b: listed([a, b]), given or [words[names[0]]])
        for least, most in re.findall(r"{(\w+)~(\w+)}", sentence):
            low, high = (params[name].value_in(rule.values) for name in (least, most))
            amount = _amount(definition, params[most], low if high is None else high)
            words[f"{least}~{most}"] = _span(low, high, amount)
        text = sentence.format(**words)
        # A name keeps its own spelling at the start of a sentence.
        opening = sentence.partition("}")[0].removeprefix("{").split("+")
        first = next((params[n] for n in opening if n in params and rule.values.get(n)), None)
        if first and first.type in NAMING and phrase_of(first).startswith("{}"):
            return text
        return text[:1].upper() + text[1:]

    def _part(self, definition: Definition, param: Param, rule: Rule) -> str:
        value = param.value_in(rule.values)
        if param.unit and value is not None:
            return phrase_of(param).format(_amount(definition, param, value))
        return self._words(param, value)

    def day(self, day: int) -> str:
        """A day of the cycle."""
        week, day = divmod(day, len(self.school.week.days))
        name = self.school.week.days[day].name
        if self.school.week.cycle == 1:
            return name
        return _("{day} of week {week}").format(day=name, week="AB"[week])

    def times(self, times: Iterable[Time]) -> str:
        periods = defaultdict(set)
        for time in times:
            periods[time.day].add(time.period)
        days = self.school.week.days
        if len(periods) == len(days) > 1 and len({frozenset(p) for p in periods.values()}) == 1:
            return _("every day ({periods})").format(periods=period_ordinals(periods[0]))
        part = pgettext("periods of a day", "{day} ({periods})")
        return listed([
            part.format(day=days[day].name, periods=period_ordinals(held))
            if len(held) < days[day].periods else days[day].name
            for day, held in sorted(periods.items())
        ])  # fmt: skip

    def lesson(self, ref: LessonRef) -> str:
        course = self._courses[ref.course]
        if not ref.number or len(course.lessons) < 2:
            return course_name(course)
        return _("{course} (lesson {number})").format(course=course_name(course), number=ref.number)

    def _words(self, param: Param, value: Any) -> str:
        if value is None or value is False or value in ((), ""):
            return param.empty and pgettext(param.label, param.empty)
        match param.type:
            case Type.NUMBER:
                text = str(value)
            case Type.FLAG:
                text = ""
            case Type.CHOICE:
                text = pgettext(param.label, dict(param.choices)[value])
            case Type.TEXT:
                text = value
            case Type.LESSONS:
                text = listed([self.lesson(ref) for ref in value])
            case Type.DAYS:
                text = listed([self.school.week.days[day].name for day in value])
            case Type.PERIODS:
                text = period_ordinals(value)
            case Type.TIMES:
                text = self.times(value)
            case Type.TIME_SETS:
                text = listed([self.times(times) for times in value])
            case _:
                text = listed(value, joiner=param.joiner)
        return phrase_of(param, len(value) if param.type.is_list else 1).format(text)
