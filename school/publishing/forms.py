"""The forms for publishing a version, and for the year's dates."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from functools import cache, cached_property, partial
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.http import QueryDict
from django.utils.dates import WEEKDAYS
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop, pgettext_lazy

from school.entry.conflicts import Guarded, Raw
from school.entry.fields import Label, Text
from school.models import Calendar
from school.publishing.dates import Span, long_date, spans, weekdays_of
from solver.formats.xml import writable
from solver.model.school import Week

EARLIEST, LATEST = date(2000, 1, 1), date(2099, 12, 31)
LONGEST_YEAR = 550  # days; a mistyped year must not make a feed of decades
MOST_SPANS = 100
LISTS = {"terms": gettext_noop("Terms"), "holidays": gettext_noop("Holidays")}
LABELS = {
    "time_zone": gettext_noop("Time zone"),
    "first_week": gettext_noop("The first term opens with"),
    "skips_free_weeks": gettext_noop("Weeks with no school do not count"),
}


class Day(forms.DateField):
    def __init__(self, label: Label, **kwargs: Any) -> None:
        limits = {"type": "date", "min": EARLIEST.isoformat(), "max": LATEST.isoformat()}
        super().__init__(label=label, widget=forms.DateInput(limits, "%Y-%m-%d"), **kwargs)

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not EARLIEST <= value <= LATEST:
            raise forms.ValidationError(
                _("Check the year: {year} cannot be meant.").format(year=value.year)
            )


class PublishForm(forms.Form):
    name = Text(
        pgettext_lazy("of a version or a term", "Name"),
        True,
        max_length=100,
        help_text=gettext_lazy("Readers see it, and so does each printout."),
    )
    holds_from = Day(
        gettext_lazy("Holds from"),
        help_text=gettext_lazy("Until this day, links show the version before it."),
    )
    despite = forms.BooleanField(
        label=gettext_lazy("Publish it although it breaks musts"),
        error_messages={"required": gettext_lazy("Tick this, or mend the timetable first.")},
    )

    def __init__(self, data: Any, *, breaks_musts: bool, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        if not breaks_musts:
            del self.fields["despite"]


class SpanForm(forms.Form):
    name = Text(pgettext_lazy("of a version or a term", "Name"), max_length=100)
    first = Day(gettext_lazy("First day"))
    last = Day(gettext_lazy("Last day"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.empty_permitted = True
        for field in self.fields.values():
            field.widget.attrs["class"] = "form-control"

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", _("The last day is before the first."))
        elif first and last and (last - first).days > LONGEST_YEAR:
            self.add_error("last", _("This is far more than a year after the first day."))

    def has_changed(self) -> bool:
        """Only a filled row is read, so emptying one removes it."""
        return any((field.data or "").strip() for field in self)


class TermForm(SpanForm):
    last = Day(gettext_lazy("Last day"))


@cache
def _time_zones() -> list[tuple[str, str]]:
    names = sorted(available_timezones() - {"localtime", "Factory"})
    return [(name, name.replace("_", " ")) for name in names]


class Dates(Guarded):
    """The year's calendar, with its two lists of dates."""

    time_zone = forms.ChoiceField(
        label=gettext_lazy(LABELS["time_zone"]),
        choices=_time_zones,
        widget=forms.Select({"translate": "no"}),
    )
    first_week = forms.TypedChoiceField(
        label=gettext_lazy(LABELS["first_week"]),
        choices=((0, gettext_lazy("Week A")), (1, gettext_lazy("Week B"))),
        coerce=int,
    )
    skips_free_weeks = forms.BooleanField(
        label=gettext_lazy(LABELS["skips_free_weeks"]),
        required=False,
        help_text=gettext_lazy(
            "If ticked, week B follows week A even when a holiday lies between them."
        ),
    )

    def __init__(self, data: Any, calendar: Calendar, week: Week) -> None:
        super().__init__(data, initial={name: getattr(calendar, name) for name in self.base_fields})
        self._lists = {"terms": calendar.terms, "holidays": calendar.holidays}
        self._known, self._days = calendar.weekdays, [day.name for day in week.days]
        if week.cycle == 1:
            del self.fields["first_week"]
            if len(week.days) <= len(WEEKDAYS):
                del self.fields["skips_free_weeks"]
        names = [(weekday, capfirst(name)) for weekday, name in WEEKDAYS.items()]
        for n, weekday in enumerate(weekdays_of(week, calendar.weekdays)):
            self.fields[f"day_{n}"] = forms.TypedChoiceField(
                label=self._days[n], choices=names, coerce=int, initial=weekday
            )

    @cached_property
    def terms(self) -> Any:
        return self._rows(TermForm, "terms")

    @cached_property
    def holidays(self) -> Any:
        return self._rows(SpanForm, "holidays")

    def _rows(self, form: type[SpanForm], name: str) -> Any:
        self.differences()  # which may put somebody else's rows into the data
        kind = forms.formset_factory(form, extra=1, max_num=MOST_SPANS, validate_max=True)
        initial = [span._asdict() for span in spans(self._lists[name])]
        return kind(self.data if self.is_bound else None, prefix=name, initial=initial)

    # To tell what two people have changed, each list counts as one value, with a text for each row.

    def stored(self) -> dict[str, Raw]:
        lists = {name: sorted(map(json.dumps, rows)) for name, rows in self._lists.items()}
        return super().stored() | lists

    def typed(self, name: str) -> Raw | None:
        if name not in LISTS:
            return super().typed(name)
        keys = [key for key in self.data if key.startswith(f"{name}-") and key.endswith("-first")]
        rows = (
            [self.data.get(key.removesuffix("first") + part, "") for part in Span._fields]
            for key in keys
        )
        filled = ([title, first, last or first] for title, first, last in rows)
        return sorted(json.dumps(row) for row in filled if any(row))

    def put(self, name: str, value: Raw) -> None:
        if name not in LISTS:
            return super().put(name, value)
        assert isinstance(self.data, QueryDict)
        rows = _read_rows(value)
        self.data[f"{name}-TOTAL_FORMS"], self.data[f"{name}-INITIAL_FORMS"] = str(len(rows)), "0"
        for key in [key for key in self.data if re.match(rf"{name}-\d", key)]:
            del self.data[key]
        for n, row in enumerate(rows):
            for part, text in zip(Span._fields, row, strict=True):
                self.data[f"{name}-{n}-{part}"] = text

    def joined(self, name: str, was: Raw, mine: Raw, theirs: Raw) -> Raw | None:
        if name not in LISTS:
            return None
        return sorted((set(mine) & set(theirs)) | ({*mine, *theirs} - set(was)))

    def label_of(self, name: str) -> str:
        return _(LISTS[name]) if name in LISTS else super().label_of(name)

    def words(self, name: str, value: Raw) -> str:
        if name not in LISTS:
            return super().words(name, value)
        return "; ".join(map(_span_words, _read_rows(value)))

    def changes(self) -> list[tuple[str, Any, Any]]:
        """For the log, once the form is valid."""
        labels = LISTS | {name: LABELS.get(name) or self.label_of(name) for name in self.fields}
        pairs = {name: (was, self.typed(name) or "") for name, was in self.stored().items()}
        return [
            (labels[name], partial(self.words, name, was), partial(self.words, name, now))
            for name, (was, now) in pairs.items()
            if (was or "") != now
        ]

    def day_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.base_fields]

    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in self.base_fields]

    def clean(self) -> None:
        if not all([self.terms.is_valid(), self.holidays.is_valid()]):
            raise forms.ValidationError(
                _("Nothing was saved. Mend the dates that are marked below.")
            )
        terms = _filled(self.terms)
        if terms and (max(term.last for term in terms) - terms[0].first).days > LONGEST_YEAR:
            raise forms.ValidationError(
                _("The terms span far more than a year. Check their years.")
            )

    def values(self) -> Mapping[str, object]:
        given = self.cleaned_data
        weekdays = {name: given[f"day_{n}"] for n, name in enumerate(self._days)}
        return {name: given[name] for name in self.base_fields if name in given} | {
            "terms": [list(map(str, span)) for span in _filled(self.terms)],
            "holidays": [list(map(str, span)) for span in _filled(self.holidays)],
            "weekdays": self._known | weekdays,  # older versions may have other days
        }


def _read_rows(value: Raw) -> list[list[str]]:
    """By date. They have been through a browser, so what is no row is left out."""
    rows = []
    for text in value if isinstance(value, list) else ():
        with suppress(ValueError, RecursionError):
            match json.loads(text):
                case [str(name), str(first), str(last)]:
                    rows.append([writable(part) for part in (name, first, last)])
    return sorted(rows, key=lambda row: row[1])


def _span_words(row: list[str]) -> str:
    name, *ends = row
    with suppress(ValueError):
        ends = [long_date(date.fromisoformat(end)) for end in ends]
    return f"{name} {' – '.join(dict.fromkeys(ends))}".strip()


def _filled(formset: Any) -> list[Span]:
    rows = filter(None, formset.cleaned_data)
    found = (Span(row["name"], row["first"], row["last"] or row["first"]) for row in rows)
    return sorted(found, key=lambda span: span.first)
