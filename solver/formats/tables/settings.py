"""The table of settings: the week, and the numbers in the standard rules."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from solver import limits
from solver.catalogue.defaults import paper_rules
from solver.errors import InputError
from solver.formats.names import SEPARATORS, Names, fold, is_quoted, quote, split, tidy, unquote
from solver.formats.sheets import Cell
from solver.formats.tables import values as forms
from solver.formats.tables.columns import Column, explained, glossed, heading
from solver.formats.tables.finding import Found, column_key
from solver.formats.tables.layout import PERIODS, SETTINGS
from solver.formats.tables.records import read_cell, read_row
from solver.formats.tables.values import Form, Words, each, numbers, whole
from solver.language import _, gettext_noop, ngettext, pgettext
from solver.model.school import Day, Period, Rule, School, Week

WEEKDAYS = (
    gettext_noop("Monday"),
    gettext_noop("Tuesday"),
    gettext_noop("Wednesday"),
    gettext_noop("Thursday"),
    gettext_noop("Friday"),
    gettext_noop("Saturday"),
    gettext_noop("Sunday"),
)
USUAL_WEEK = Week(tuple(Day(name, 9) for name in WEEKDAYS[:5]))
USUAL_LUNCH = (4, 5, 6)
USUAL_GRADE = 4


def _read_days(text: str, _words: Words) -> tuple[str, ...]:
    """A list of names, a number of days, or a range such as Monday-Friday."""
    items = split(text)
    limits.DAYS.check(len(items))
    if len(numbers(text)) == 1 and not is_quoted(items[0]):
        if forms.WHOLE.fullmatch(tidy(text)):
            if (count := whole(text, 1, limits.DAYS)) > len(WEEKDAYS):
                raise InputError(_("a week has only 7 days. For more, list their names."))
            return WEEKDAYS[:count]
        ends = [
            [at for at, day in enumerate(WEEKDAYS) if end[1:] and fold(day).startswith(fold(end))]
            for end in re.split("[-–—]| to ", items[0])
        ]
        if len(ends) == 2 and all(ends):
            return (WEEKDAYS * 2)[ends[0][0] :][: (ends[1][0] - ends[0][0]) % 7 + 1]
        if not items[0].isalpha():
            raise InputError(
                _('"{text}" is not a list of days. Separate them with commas.').format(
                    text=items[0]
                )
            )
    plain = [fold(item) for item in items if not is_quoted(item)]
    if len(set(plain)) < len(plain) or not items:
        raise InputError(_("give each day once."))
    return tuple(map(unquote, items))


def _write_days(names: Sequence[str], _: Words) -> str:
    alike = len(set(map(fold, names))) < len(names) or (len(names) == 1 and not names[0].isalpha())
    return ", ".join(quote(name, SEPARATORS + '"', always=alike) for name in names)


LENGTHS = Form(
    lambda text, _: each(lambda item: whole(item, 1, limits.PERIODS), numbers(text)),
    lambda lengths, _: lengths[0] if len(set(lengths)) == 1 else ", ".join(map(str, lengths)),
)
OF_THE_WEEK = (
    Column(
        gettext_noop("School"),
        "name",
        forms.TEXT,
        gettext_noop("The school's name."),
        "School name, Name",
    ),
    Column(
        gettext_noop("Days"),
        "days",
        Form(_read_days, _write_days),
        gettext_noop("Separated by commas."),
        "School days",
    ),
    Column(
        gettext_noop("Periods per day"),
        "lengths",
        LENGTHS,
        gettext_noop("With lunch. One number, or one for each day."),
        "Periods a day, Periods",
    ),
    Column(
        gettext_noop("A/B weeks"),
        "two_weeks",
        forms.FLAG,
        gettext_noop("yes: the timetable repeats every two weeks."),
    ),
    Column(
        gettext_noop("Standard rules"),
        "standard",
        forms.FLAG,
        gettext_noop("no: only the table of rules holds."),
    ),
    Column(
        gettext_noop("Built-in rules"),
        "built_in",
        forms.FLAG,
        gettext_noop("no: even clashes need a rule."),
        rare=True,
    ),
)
# Their fields are the arguments of `paper_rules`.
OF_THE_RULES = (
    Column(
        gettext_noop("Lunch periods"),
        "lunch_periods",
        forms.PERIODS,
        gettext_noop("Empty: no lunch in the timetable."),
    ),
    Column(
        gettext_noop("Canteen capacity"),
        "canteen",
        forms.COUNT,
        gettext_noop("Classes at once. Empty: all of them."),
    ),
    Column(
        gettext_noop("Max afternoons per week"),
        "max_afternoons",
        forms.COUNT,
        gettext_noop("Days with a lesson after lunch. Empty: any."),
        "Max afternoons, Max afternoons a week",
    ),
    Column(
        gettext_noop("No afternoon on"),
        "no_afternoon_on",
        forms.DAYS,
        gettext_noop("Days with no lesson after lunch."),
    ),
    Column(
        gettext_noop("Home-room teaching up to grade"),
        "home_room_grade",
        forms.COUNT,
        gettext_noop("So far, the home-room teacher takes all but the specialist subjects."),
    ),
)
ALL = (*OF_THE_WEEK, *OF_THE_RULES)


class Settings:
    def __init__(self, found: Found, words: Words) -> None:
        self.found, self.words = found, words
        self.cells: dict[str, Cell] = {}
        known = {text: setting for setting in ALL for text in setting.headings}
        headers = [setting.header for setting in ALL]
        settings = Names("setting", headers)
        for row in found.rows(SETTINGS):
            name, answer = row["name"], found.answer_for(row["name"])
            setting = known.get(heading(name.text if answer is None else answer))
            if setting and setting.field in self.cells:
                found.problems.add(
                    name, _('"{setting}" is set twice.').format(setting=setting.header)
                )
            elif setting:
                self.cells[setting.field] = row["value"]
            elif answer is None and row["value"].blank:
                found.notes.append(
                    _('{place}: "{text}" is no setting, and is left out.').format(
                        place=name.place, text=name.text
                    )
                )
            elif answer is None:
                found.problems.add(name, name.fault or settings.unknown(name.text))
            if answer is not None or not (setting or row["value"].blank):
                found.ask(column_key(name), name.place, name.text, headers, [row["value"]])
        self.given = read_row(self.cells, OF_THE_WEEK, words, found.problems)

    def school(self) -> School:
        """The school, with nothing in it yet but its week."""
        days = self._or_default("days", WEEKDAYS[:5])
        if (
            "lengths" in self.cells
            and "lengths" not in self.given
            and not self.cells["lengths"].blank
        ):
            lengths = (limits.PERIODS.most,)  # the fault is told; a default would only cause more
        else:
            lengths = self._or_default("lengths", (USUAL_WEEK.longest_day,))
        if len(lengths) not in (1, len(days)):
            cause = ngettext(
                "give one number for the {count} day.",
                "give one number, or one for each of the {count} days.",
                len(days),
            ).format(count=len(days))
            self.found.problems.add(self.cells["lengths"], cause)
        week = Week(
            tuple(Day(name, lengths[at % len(lengths)]) for at, name in enumerate(days)),
            cycle=2 if self.given.get("two_weeks") else 1,
        )
        self.words.set_week(week)
        week = replace(week, periods=self._periods())
        name = self._or_default("name", "School")
        return School(name, week, built_in_rules=self.given.get("built_in", True))

    def standard_rules(self, classes: int) -> tuple[Rule, ...]:
        """Defaults rule out as little as they can: they are no limit that the school has set."""
        if not self.given.get("standard", True):
            for cell in (self.cells.get(setting.field) for setting in OF_THE_RULES):
                if cell and not cell.blank:
                    self.found.notes.append(
                        _("{place}: not used, as standard rules are off.").format(place=cell.place)
                    )
            return ()
        self.given |= read_row(self.cells, OF_THE_RULES, self.words, self.found.problems)
        week = self.words.week
        if "lunch_periods" in self.cells:
            self.given.setdefault("lunch_periods", ())
        fits = week.longest_day > len(USUAL_LUNCH) + USUAL_LUNCH[0]
        return paper_rules(
            lunch_periods=self._or_default("lunch_periods", USUAL_LUNCH if fits else ()),
            canteen=self._or_default("canteen", max(classes, 1)),
            max_afternoons=self._or_default("max_afternoons", len(week.days)),
            no_afternoon_on=self.given.get("no_afternoon_on", ()),
            home_room_grade=self._or_default("home_room_grade", USUAL_GRADE),
        )

    def _or_default(self, name: str, default: Any) -> Any:
        if name not in self.given:
            setting = next(setting for setting in ALL if setting.field == name)
            shown = setting.form.write(default, self.words) or pgettext("no value", "none")
            self.found.notes.append(
                _('Default for "{setting}": {value}.').format(
                    setting=glossed(setting.header), value=shown
                )
            )
        return self.given.get(name, default)

    def _periods(self) -> tuple[Period, ...]:
        periods: dict[int, Period] = {}
        number_form = Form(
            lambda text, _: whole(text.strip(". "), 1, limits.PERIODS), forms.COUNT.write
        )
        for row in self.found.rows(PERIODS):
            number = read_cell(row["number"], number_form, self.words, self.found.problems)
            if number in periods or row["number"].blank:
                self.found.problems.add(row["number"], _("each period needs a number of its own."))
            given = read_row(row, PERIODS.columns[1:], self.words, self.found.problems)
            periods[number or 0] = Period(**given)
        return tuple(periods.get(n, Period()) for n in range(1, max(periods, default=0) + 1))


def arguments_of(rules: Sequence[Rule]) -> dict[str, Any] | None:
    """The settings that the first of these rules would have come from, were they standard."""
    values = {rule.kind: rule.values for rule in reversed(rules[: len(paper_rules()) + 1])}
    try:
        return {
            "lunch_periods": tuple(values.get("lunch", {}).get("periods", ())),
            "canteen": values["canteen_capacity"]["classes"],
            "max_afternoons": values["max_afternoons"]["most"],
            "no_afternoon_on": tuple(values.get("no_afternoon_on", {}).get("days", ())),
            "home_room_grade": values["home_room_teaching"]["grade"],
        }
    except KeyError:
        return None


def write_settings(
    school: School, arguments: dict[str, Any] | None, words: Words
) -> Iterator[dict[str, Any]]:
    values = {
        "name": school.name,
        "days": [day.name for day in school.week.days],
        "lengths": [day.periods for day in school.week.days],
        "two_weeks": school.week.cycle > 1,
        "standard": arguments is not None,
        **({} if school.built_in_rules else {"built_in": False}),
        **(arguments or {}),
    }
    for setting in (setting for setting in ALL if setting.field in values):
        value = values[setting.field]
        cell = "" if value is None else setting.form.write(value, words)
        yield {"name": setting.header, "value": cell, "": explained(setting.header, setting.help)}
