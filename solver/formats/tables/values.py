"""The kinds of value that a cell holds: how each is read, however it is typed, and written."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import isfinite
from typing import Any

from solver import limits
from solver.catalogue.definition import Type
from solver.errors import InputError
from solver.formats.names import SEPARATORS, Names, fold, quote, split, tidy, unquote
from solver.formats.timetable_csv import day_names
from solver.language import _
from solver.model.school import Kind, LessonRef, Role, School, Time, Week
from solver.validation import NOUNS, TYPE_OF_KIND

SPECIAL = ';|"'  # they separate what lists are nested in
YES = {"yes", "y", "x", "1", "true", "✓", "✔", "ano", "áno", "ja", "oui", "sí", "si", "sim", "tak"}
YES |= {"да", "ναι", "pravda", "wahr", "vrai", "verdadero"}
NO = {"no", "n", "0", "false", "ne", "nie", "nein", "non", "não", "нет", "όχι"}
NO |= {"nepravda", "falsch", "faux", "falso"}
WHOLE = re.compile(r"([-+]?\d{1,15})(?:[.,](?!000$)0*)?")  # "1,000" may be a thousand
RANGE = r"(\d{1,4})(?: ?[-–—] ?(\d{1,4}))?"
LENGTHS = re.compile(r"(?:(\d{1,4})[x×*])?(\d{1,4})")
EMPTY_SET = "()"


class Words:
    """The school's names and week, which give cells their meaning."""

    def __init__(self, school: School) -> None:
        things: dict[Type, Sequence[Any]] = {
            Type.TEACHERS: school.teachers,
            Type.CLASSES: school.classes,
            Type.PUPILS: (*school.classes, *school.groups),
            Type.SUBJECTS: school.subjects,
            Type.ROOMS: school.rooms,
            Type.EQUIPMENT: school.equipment,
        }
        self.names = {kind: Names(NOUNS[kind], (x.name for x in things[kind])) for kind in things}
        self.courses = Names("course", (course.key for course in school.courses))
        self.open: set[Type] = set()  # kinds with no table: naming one makes it
        self.set_week(school.week)

    def set_week(self, week: Week) -> None:
        self.week = week
        self.day_names = day_names(School("", week))
        self.days = Names("day", self.day_names)
        for name in self.day_names:
            for short in {name[:2], name[:3], name[:4]}:
                self.days.alias(short, name)

    def name(self, kind: Type, text: str) -> str:
        names = self.names[kind]
        if (name := names.find(text)) is not None:
            return name
        if kind not in self.open:
            raise InputError(names.unknown(text))
        self.define(kind, name := new_name(text))
        return name

    def define(self, kind: Type, name: str) -> None:
        self.names[kind].add(name)
        if kind is Type.CLASSES or (kind is Type.PUPILS and kind in self.open):
            self.names[Type.CLASSES].add(name)
            self.names[Type.PUPILS].add(name)

    def day(self, text: str) -> int:
        if (name := self.days.find(text)) is None:
            raise InputError(self.days.unknown(text))
        return self.day_names.index(name)


@dataclass(frozen=True)
class Form:
    """`read` is given a cell that is not blank, and raises InputError with the cause."""

    read: Callable[[str, Words], Any]
    write: Callable[[Any, Words], str | int | float]


def looks_like_a_date(text: str) -> bool:
    months = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    spellings = (
        r"\d{4}-\d\d-\d\d([ T][\d:]+)?",
        r"\d\d?([./-]) ?\d\d?\2 ?(19|20)\d\d",
        r"\d\d?/\d\d?/\d\d",
        rf"\d\d?[-./]({months})(-\d+)?|({months})-\d\d",
        r"\d\d?:\d\d(:\d\d)? ?[ap]m",
    )
    return re.fullmatch("|".join(spellings), text, re.IGNORECASE) is not None


def new_name(text: str) -> str:
    if looks_like_a_date(text):
        raise InputError(
            _(
                '"{text}" looks like a name that the spreadsheet has turned into a date. Format '
                "the cell as text and type it again. If it is right, put it in quotation marks."
            ).format(text=text)
        )
    return unquote(text)


def each(read: Callable[[str], Any], items: Sequence[str]) -> tuple[Any, ...]:
    """Reads all the items, and refuses all the bad ones at once."""
    values: list[Any] = []
    problems: list[str] = []
    size = 0
    for item in items:
        try:
            values.append(value := read(item))
            size += len(value) if type(value) in (list, tuple, range) else 1
            limits.RULE_VALUES.check(size)  # one word can stand for a whole day
        except limits.LimitError:
            raise
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return tuple(values)


def whole(text: str, least: int | None = None, limit: limits.Limit | None = None) -> int:
    if not (match := WHOLE.fullmatch(text := tidy(text))):
        raise InputError(_('"{text}" is not a whole number.').format(text=text))
    number = int(match[1])
    if least is not None and number < least:
        raise InputError(
            _("{number} is less than the least, {least}.").format(number=number, least=least)
        )
    if limit:
        limit.check(number)
    return number


def numbers(text: str) -> list[str]:
    """The items of a list of numbers. "4,0" is one."""
    if WHOLE.fullmatch(tidy(text)):
        return [str(whole(text))]
    return [re.sub(r"\.0$", "", item) for item in split(text)]


def _read_decimal(text: str, _words: Words) -> float:
    text = tidy(text)
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            _('"{text}" could be thousands or decimals. Write it with no comma.').format(text=text)
        )
    try:
        if isfinite(number := float(text.replace(",", "."))):
            return int(number) if number.is_integer() else number
    except ValueError:
        pass
    raise InputError(_('"{text}" is not a number.').format(text=text))


def _read_flag(text: str, _words: Words) -> bool:
    word = re.sub(r"[.,]0+$", "", fold(tidy(text)))
    if word not in YES | NO:
        raise InputError(_('"{text}" is neither yes nor no.').format(text=tidy(text)))
    return word in YES


def choice(words: Mapping[str, Any]) -> Form:
    """Of several words for one value, the first is written."""
    spelling = {value: word for word, value in reversed(list(words.items()))}

    def read(text: str, _words: Words) -> Any:
        names = Names("", words)
        if (word := names.find(tidy(text))) is None:
            raise InputError(
                _('"{text}" is not one of: {choices}.').format(
                    text=tidy(text), choices=", ".join(spelling.values())
                )
            )
        return words[word]

    return Form(read, lambda value, _: quote(spelling[value], SPECIAL))


def lesson_lengths(text: str) -> tuple[int, ...]:
    """ "3" is three single lessons, "2+1" a double and a single, and "1×2" one double."""
    if WHOLE.fullmatch(text := tidy(text)):
        return (1,) * whole(text, 0, limits.COURSE_PERIODS)
    lengths: list[int] = []
    for term in fold(text).split("+"):
        if not (match := LENGTHS.fullmatch(term)) or not int(match[2]):
            raise InputError(
                _('"{text}" is not a whole number of periods, nor a sum such as 2+2+1.').format(
                    text=text
                )
            )
        count, length = int(match[1] or 1), int(match[2])
        limits.COURSE_PERIODS.check(sum(lengths) + count * length)
        lengths += [length] * count
    return tuple(lengths)


def _write_lengths(lengths: tuple[int, ...], _: Words) -> str | int:
    if set(lengths) == {1}:
        return len(lengths)
    return "+".join(map(str, lengths)) if len(lengths) > 1 else f"1×{lengths[0]}"


def one(kind: Type) -> Form:
    return Form(lambda text, words: words.name(kind, tidy(text)), lambda name, _: quote(name))


def several(kind: Type) -> Form:
    def read(text: str, words: Words) -> tuple[str, ...]:
        items = words.names[kind].split(text)
        if kind is Type.TEACHERS and kind in words.open and len(split(text, ",")) > 1:
            raise InputError(
                _(
                    '"{text}" could be one teacher or several. Separate teachers with a '
                    "semicolon, or list them in a table of teachers."
                ).format(text=tidy(text))
            )
        return each(lambda item: words.name(kind, item), items)

    return Form(read, lambda names, words: words.names[kind].write(names, SEPARATORS + SPECIAL))


def sets_of(form: Form) -> Form:
    def read(text: str, words: Words) -> tuple[Any, ...]:
        return each(lambda x: () if x == EMPTY_SET else form.read(x, words), split(text, "|"))

    def write(sets: Sequence[Any], words: Words) -> str:
        texts = (str(form.write(items, words)) for items in sets)
        return " | ".join(f'"{x}"' if x == EMPTY_SET else x or EMPTY_SET for x in texts)

    return Form(read, write)


def _period_range(text: str, words: Words) -> range:
    if not (match := re.fullmatch(RANGE, text)):
        raise InputError(_('"{text}" is not a period, nor a range such as 5-7.').format(text=text))
    first, last = int(match[1]), int(match[2] or match[1])
    if not 1 <= first <= last <= words.week.longest_day:
        raise InputError(
            _("{text} is not within periods 1 to {last}.").format(
                text=text, last=words.week.longest_day
            )
        )
    return range(first - 1, last)


def _read_periods(text: str, words: Words) -> tuple[int, ...]:
    ranges = each(lambda item: _period_range(item, words), numbers(text))
    return tuple(period for periods in ranges for period in periods)


def _read_times(text: str, words: Words) -> tuple[Time, ...]:
    """ "Monday 1-3, 5, Friday": a day alone is all of it, and periods alone go on with a day."""
    days: list[int] = []

    def read(item: str) -> list[Time]:
        parts = re.fullmatch(rf"(.*?)[ :]*(?<!\d)({RANGE})", item[:2000])
        if not parts or words.days.find(item) is not None:
            days.append(words.day(item))
            return [Time(days[-1], period) for period in range(words.week.days[days[-1]].periods)]
        if parts[1]:
            days.append(words.day(parts[1]))
        elif not days:
            raise InputError(
                _('"{text}" needs a day, as in "{day} {text}".').format(
                    text=item, day=words.day_names[0]
                )
            )
        return [Time(days[-1], period) for period in _period_range(parts[2], words)]

    return tuple(time for times in each(read, split(text)) for time in times)


def _write_times(times: Sequence[Time], words: Words) -> str:
    def runs() -> Iterator[str]:
        for (day, _offset), run in groupby(enumerate(times), lambda x: (x[1][0], x[1][1] - x[0])):
            periods, name = [time[1] + 1 for _, time in run], words.day_names[day]
            if (periods[0], periods[-1]) == (1, words.week.days[day].periods):
                yield quote(name, SEPARATORS + SPECIAL + "(")
                continue
            span = f"{periods[0]}-{periods[-1]}" if len(periods) > 1 else str(periods[0])
            clear = name.isalpha() and words.days.find(name + span) is None
            yield f"{quote(name, always=not clear)} {span}"

    return ", ".join(runs())


def _read_time(text: str, words: Words) -> Time:
    if len(times := _read_times(text, words)) != 1:
        raise InputError(
            _('give one day and one period, as in "{day} 1".').format(day=words.day_names[0])
        )
    return times[0]


def _read_lesson(item: str, words: Words) -> LessonRef:
    numbered = re.fullmatch(r"(.+?) ?#(\d{1,4})", item) if "#" in item[-6:] else None
    text, number = (numbered[1], int(numbered[2])) if numbered else (item, 0)
    if (key := words.courses.find(text)) is None:
        raise InputError(words.courses.unknown(text))
    return LessonRef(key, number)


def _read_role(item: str, words: Words) -> Role:
    parts = split(item, ":")
    if not 2 <= len(parts) <= 4:
        raise InputError(
            _('"{text}" is not "role: kind", "role: kind: name" or those and a load.').format(
                text=item
            )
        )
    role, kind, name, workload = (*parts, '""', '""')[:4]
    held = KINDS.read(kind, words)
    name = unquote(name) and words.name(TYPE_OF_KIND[held], name)
    return Role(unquote(role), held, name, whole(workload) if unquote(workload) else None)


def _write_role(role: Role) -> str:
    parts = [role.role, role.kind.value, role.name, str(role.workload)]
    used = 4 if role.workload is not None else 3 if role.name else 2
    return ": ".join(quote(part, SEPARATORS + ':"') for part in parts[:used])


def list_of(read: Callable[[str, Words], Any], write: Callable[[Any, Words], str]) -> Form:
    return Form(
        lambda text, words: each(lambda item: read(item, words), split(text)),
        lambda items, words: ", ".join(write(item, words) for item in items),
    )


def _item(name: str, special: str = "") -> str:
    return quote(name, SEPARATORS + SPECIAL + special)


TEXT = Form(lambda text, _: unquote(tidy(text)), lambda text, _: quote(text))
CLOCK = Form(TEXT.read, TEXT.write)  # text that a spreadsheet may rightly hold as a time
INTEGER = Form(lambda text, _: whole(text), lambda number, _: number)
COUNT = Form(lambda text, _: whole(text, 0), lambda number, _: number)
# A spreadsheet keeps 15 digits of a number, but all of a text.
DECIMAL = Form(_read_decimal, lambda x, _: x if float(f"{x:.15g}") == x else repr(x))
FLAG = Form(_read_flag, lambda flag, _: "yes" if flag else "no")
SWITCHED_OFF = Form(lambda text, words: not _read_flag(text, words), lambda *_: "yes")
KINDS = choice({kind.value: kind for kind in Kind})
LESSON_LENGTHS = Form(lambda text, _: lesson_lengths(text), _write_lengths)
PERIODS = Form(_read_periods, lambda periods, _: ", ".join(str(p + 1) for p in periods))
TIMES = Form(_read_times, _write_times)
TIME = Form(_read_time, lambda time, words: _write_times([time], words))
TAGS = list_of(lambda item, _: unquote(item), lambda tag, _: _item(tag))
DAYS = list_of(lambda item, words: words.day(item), lambda day, words: _item(words.day_names[day]))
ROLES = list_of(_read_role, lambda role, _: _write_role(role))
LESSONS = list_of(_read_lesson, lambda x, _: _item(x[0], "#") + (f" #{x[1]}" if x[1] else ""))
