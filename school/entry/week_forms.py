"""The week with its bells, and the numbers for lunch and afternoons."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from school import models
from school.bridge import Contents, week_of
from school.entry.changes import Change
from school.entry.conflicts import Raw
from school.entry.fields import Days, Flag, Indices, Number, Text
from school.entry.saving import EntryForm, repeated
from school.log.rows import WEEK, period_words, record_of
from solver import limits
from solver.catalogue import DEFINITIONS
from solver.model.school import Day, Period, Week

# The week is compared in three parts. Two are lists of lines, with these fields.
LINES = {"days": ("was", "day", "periods"), "bells": ("start", "end", "label")}


class Clock(Text):
    def clean(self, value: Any) -> str:
        text = super().clean(value)
        found = re.fullmatch(r"([01]?[0-9]|2[0-3])(?:[:. ]?([0-5][0-9]))?", text)
        if text and not found:
            raise ValidationError(_("Write a time, such as 8:45."))
        return f"{int(found[1]):02}:{found[2] or '00'}" if found else ""


class DayForm(forms.Form):
    was = forms.IntegerField(required=False, widget=forms.HiddenInput)  # its place so far
    day = Text(gettext_lazy("Day"), required=True)
    periods = Number(
        gettext_lazy("Periods"),
        least=1,
        most=limits.PERIODS.most,
        required=True,
        error_messages={"max_value": lazy(lambda: limits.PERIODS.refusal, str)()},
    )


class BellForm(forms.Form):
    start = Clock(gettext_lazy("Starts"))
    end = Clock(gettext_lazy("Ends"))
    label = Text(gettext_lazy("Label"))

    def clean_end(self) -> str:
        end: str = self.cleaned_data["end"]
        if end and end <= self.cleaned_data.get("start", ""):
            raise ValidationError(_("This must be after the start."))
        return end


class WeekForm(EntryForm):
    two_weeks = Flag(
        gettext_lazy("Alternate A and B weeks"),
        help_text=gettext_lazy("Lets a course be taught every second week."),
    )

    def __init__(self, contents: Contents, data: Any = None) -> None:
        self.week = week = week_of(contents.year)
        super().__init__(contents, data, initial={"two_weeks": week.cycle > 1})
        days = [{"was": n, "day": d.name, "periods": d.periods} for n, d in enumerate(week.days)]
        bells = [{"start": p.start, "end": p.end, "label": p.name} for p in week.periods]
        bells = (bells + [{}] * week.longest_day)[: week.longest_day]
        self.lines: dict[str, list[Any]] = {"days": days, "bells": bells}
        self.refusals = [
            limit.refusal
            for limit, field in ((limits.DAYS, "day"), (limits.PERIODS, "start"))
            if data and len(data.getlist(field)) > limit.most
        ]
        self.differences()
        data = self.data if self.is_bound and not self.refusals else None
        self.days, self.bells = repeated(DayForm, data, days), repeated(BellForm, data, bells)
        self.new_day = DayForm(initial={"periods": week.longest_day}, auto_id=False)
        self.new_bell = BellForm(auto_id=False)

    def records(self) -> list[str]:
        return [WEEK]

    def log_message(self) -> tuple[str, dict[str, Any]]:
        return gettext_noop("Changed the week"), {}

    def stored(self) -> dict[str, Raw]:
        return super().stored() | {
            part: _part([[str(line.get(f, "")) for f in LINES[part]] for line in lines])
            for part, lines in self.lines.items()
        }

    def typed(self, name: str) -> Raw | None:
        if name not in LINES:
            return super().typed(name)
        data: Any = self.data
        return _part(list(zip(*map(data.getlist, LINES[name]), strict=False)))

    def put(self, name: str, value: Raw) -> None:
        if name not in LINES:
            return super().put(name, value)
        lines = _lines(value)
        if name == "bells":
            lines += [["", "", ""]] * (self.week.longest_day - len(lines))
        for place, field in enumerate(LINES[name]):
            super().put(field, [line[place] for line in lines])
        return None

    def label_of(self, name: str) -> str:
        return {"days": _("Days"), "bells": _("Bell times")}.get(name) or super().label_of(name)

    def words(self, name: str, value: Raw) -> str:
        if name == "days":
            return ", ".join(f"{day} ({periods})" for _was, day, periods in _lines(value))
        if name == "bells":
            bells = (Period(label, start, end) for start, end, label in _lines(value))
            return ", ".join(period_words(*numbered) for numbered in enumerate(bells))
        return super().words(name, value)

    def catch_up(self, was: dict[str, Raw]) -> None:
        """Each line says which stored day it is, so that rules' times can follow it."""
        if (moved := self.moved()) is None or "days" not in was:
            return
        places = {str(old): str(new) for old, new in moved.items()}

        def renumbered(days: Raw) -> Raw:
            return _part([[places.get(old, ""), *rest] for old, *rest in _lines(days)])

        was["days"] = renumbered(was["days"])
        self.put("days", renumbered(self.typed("days") or []))

    def clean(self) -> None:
        if self.refusals:
            raise ValidationError(self.refusals)
        if not self.days:
            raise ValidationError(_("The week needs at least one day."))
        names = set()
        for day in self.days:
            if day.is_valid():
                if (name := day.cleaned_data["day"]) in names and self._is_new_name(day):
                    day.add_error("day", _("Another day has this name."))
                names.add(name)
        latest = ""
        for bell in self.bells:
            if bell.is_valid():
                start, end = bell.cleaned_data["start"], bell.cleaned_data["end"]
                if start and start < latest:
                    bell.add_error(
                        "start", _("The period before lasts until {time}.").format(time=latest)
                    )
                latest = end or start or latest
        if any(line.errors for line in (*self.days, *self.bells)):
            raise ValidationError(_("Nothing is saved yet: see the fields that are marked."))

    def _old_day(self, line: DayForm) -> Day | None:
        was = line.cleaned_data["was"]
        return self.week.days[was] if was in range(len(self.week.days)) else None

    def _is_new_name(self, line: DayForm) -> bool:
        old = self._old_day(line)
        return not old or line.fields["day"].has_changed(old.name, line.data["day"])

    def apply(self, change: Change) -> None:
        days, moved = [], {}
        for place, line in enumerate(self.days):
            name = line.cleaned_data["day"]
            if old := self._old_day(line):
                moved[line.cleaned_data["was"]] = place
                name = name if self._is_new_name(line) else old.name
            days.append(Day(name, line.cleaned_data["periods"]))
        periods = [
            Period(bell.data["label"].strip(), bell.cleaned_data["start"], bell.cleaned_data["end"])
            for bell in self.bells[: max(day.periods for day in days)]
        ]
        while len(periods) > len(self.week.periods) and periods[-1] == Period():
            periods.pop()
        cycle = 2 if self.cleaned_data["two_weeks"] else 1
        change.set_week(Week(tuple(days), tuple(periods), cycle), moved)


def _part(lines: list[Any]) -> Raw:
    """Lines of three fields as one list. Empty lines at the end say nothing."""
    while lines and not any(lines[-1]):
        lines.pop()
    return [value for line in lines for value in line]


def _lines(part: Raw) -> list[list[str]]:
    return [list(line) for line in zip(part[::3], part[1::3], part[2::3], strict=False)]


# Each field is one value of the rule of that kind which holds for the whole school.
SETTINGS = {
    "lunch": "periods",
    "canteen_capacity": "classes",
    "max_afternoons": "most",
    "no_afternoon_on": "days",
}


def school_wide(contents: Contents, kind: str) -> models.Rule | None:
    rules = [
        rule
        for rule in contents.rules
        if rule.kind == kind and not rule.values.get("pupils") and not rule.values.get("class_tags")
    ]
    return max(reversed(rules), key=lambda rule: rule.active, default=None)


class LunchForm(EntryForm):
    widths = {"canteen_capacity": 6, "max_afternoons": 6}
    independent = True

    def __init__(self, contents: Contents, data: Any = None) -> None:
        super().__init__(contents, data)
        week = week_of(contents.year)
        self.fields.update(
            lunch=Indices(
                _("Lunch periods"),
                range(1, week.longest_day + 1),
                help_text=_(
                    "Each class eats in one of them. Tick none if lunch is not timetabled."
                ),
            ),
            canteen_capacity=Number(
                _("Classes in the canteen at once"), least=1, help_text=_("Empty means no limit.")
            ),
            max_afternoons=Number(
                _("Most afternoons a week"),
                help_text=_("Days with lessons after lunch. A class can have a limit of its own."),
            ),
            no_afternoon_on=Days(_("No afternoon on"), week),
        )
        for kind, name in SETTINGS.items():
            if (rule := school_wide(contents, kind)) and rule.active:
                self.initial[kind] = getattr(DEFINITIONS[kind].read(rule.values), name)

    def records(self) -> list[str]:
        rules = (school_wide(self.contents, kind) for kind in SETTINGS)
        return [record_of("rules", rule.pk) for rule in rules if rule]

    def log_message(self) -> tuple[str, dict[str, Any]]:
        return gettext_noop("Changed lunch and afternoons"), {}

    def apply(self, change: Change) -> None:
        for kind in self.changed_data:
            rule, value = school_wide(change.contents, kind), self.cleaned_data[kind]
            if not rule:
                rule = models.Rule(kind=kind)
                change.contents.rules.append(rule)
            rule.active = value not in (None, [])
            if rule.active:
                rule.values[SETTINGS[kind]] = value
