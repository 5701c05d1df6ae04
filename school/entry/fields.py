"""Form fields for what a school holds. Each cleans to a value as the rows store it."""

import json
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any, TypeAlias

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from school.bridge import Contents
from school.entry import widgets
from school.entry.days import day_names, follow, times_in_words
from solver import limits
from solver.model.school import Week
from solver.sorting import name_key

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Label: TypeAlias = "StrOrPromise"
GONE = gettext_lazy("One of these is no longer there. Please choose again.")


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())


def by_name(rows: Iterable[Any]) -> list[Any]:
    return sorted(rows, key=lambda row: name_key(row.name))


def token(row: Any) -> str:
    """How a form names a row. Unlike its name, it survives a renaming in another tab."""
    return f"{row._meta.model_name}:{row.pk}"


class Text(forms.CharField):
    """Tidies what is typed. Imported text that was not touched stays exactly as it is."""

    def __init__(self, label: Label, required: bool = False, **kwargs: Any) -> None:
        super().__init__(label=label, required=required, strip=False, **kwargs)

    def to_python(self, value: Any) -> str:
        return tidy(value or "")

    def has_changed(self, initial: Any, data: Any) -> bool:
        # A browser drops line breaks from a one-line field.
        return re.sub("[\r\n]", "", initial or "") != re.sub("[\r\n]", "", data or "")


class Number(forms.IntegerField):
    def __init__(
        self, label: Label, least: int = 0, most: int = limits.NUMBER.most, **kwargs: Any
    ) -> None:
        kwargs.setdefault("required", False)
        super().__init__(label=label, min_value=least, max_value=most, **kwargs)


class Count(Number):
    """A number that is stored as 0 while it is left empty."""

    def prepare_value(self, value: Any) -> Any:
        return value or None

    def clean(self, value: Any) -> int:
        return super().clean(value) or 0


class Flag(forms.BooleanField):
    def __init__(self, label: Label, **kwargs: Any) -> None:
        super().__init__(label=label, required=False, **kwargs)


class NameLines(forms.CharField):
    """Names, one to a line, as when a column is pasted from a spreadsheet."""

    def __init__(self, label: Label, rows: int, **kwargs: Any) -> None:
        super().__init__(label=label, widget=forms.Textarea({"rows": rows}), **kwargs)

    def clean(self, value: Any) -> list[str]:
        names = [name for line in super().clean(value).splitlines() if (name := tidy(line))]
        if len(names) > limits.RESOURCES.most:
            raise ValidationError(limits.RESOURCES.refusal)
        seen = set()
        for name in names:
            if name in seen:
                raise ValidationError(_("{name} is listed twice.").format(name=name))
            seen.add(name)
        return names


def cut_text(lessons: Sequence[int]) -> str:
    if set(lessons) == {1}:
        return str(len(lessons))
    if 1 < len(lessons) <= 4:
        return "+".join(map(str, lessons))
    runs = [(len(list(run)), length) for length, run in groupby(lessons)]
    return "+".join(
        f"{n}×{length}" if n > 1 or len(runs) == 1 else str(length) for n, length in runs
    )


def read_cut(text: str) -> list[int]:
    """Lesson lengths from "4" (four singles), "2+2+1" or "1×2" (one double); none from "0"."""
    text = re.sub(r"\s*([+x×*])\s*", r"\1", text.strip().lower())
    if text in ("", "-", "–", "—"):
        return []
    if whole := re.fullmatch(r"(\d{1,6})(?:[.,]0+)?", text):
        parts = [(int(whole[1]), 1)]
    else:
        parts = []
        for term in text.split("+"):
            found = re.fullmatch(r"(?:(\d{1,6})[x×*])?(\d{1,6})", term)
            if not found or not int(found[2]):
                raise ValidationError(_("Write a number, such as 4, or lengths, such as 2+2+1."))
            parts.append((int(found[1] or 1), int(found[2])))
    if sum(count * length for count, length in parts) > limits.COURSE_PERIODS.most:
        raise ValidationError(limits.COURSE_PERIODS.refusal)
    return [length for count, length in parts for _ in range(count)]


class Cut(forms.CharField):
    def __init__(self) -> None:
        super().__init__(
            label=_("Lessons a week"),
            help_text=_("4 is four singles, 2+2+1 two doubles and a single, 1x2 a double."),
        )

    def prepare_value(self, value: Any) -> Any:
        return cut_text(value) if isinstance(value, list | tuple) else value

    def clean(self, value: Any) -> list[int]:
        if lessons := read_cut(super().clean(value)):
            return lessons
        raise ValidationError(_("Give at least one lesson."))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return self.prepare_value(initial) != data


class OneName(forms.ChoiceField):
    def __init__(self, label: Label, rows: Iterable[Any], blank: str = "", **kwargs: Any) -> None:
        self.names = {token(row): row.name for row in by_name(rows)}
        kwargs.setdefault("required", False)
        choices = [("", blank or pgettext("no row is chosen", "None")), *self.names.items()]
        super().__init__(label=label, choices=choices, widget=widgets.LongSelect, **kwargs)

    def prepare_value(self, value: Any) -> Any:
        if value in self.names:
            return value
        return next((key for key, name in self.names.items() if name == value), "")

    def clean(self, value: Any) -> str:
        return self.names.get(super().clean(value), "")

    def has_changed(self, initial: Any, data: Any) -> bool:
        return self.names.get(data, "") != (initial or "")


class JsonList(forms.Field):
    """A list that a control posts as JSON. Subclasses turn its items both ways."""

    default_error_messages = {"required": gettext_lazy("Choose at least one.")}

    def __init__(self, label: Label, required: bool = False, **kwargs: Any) -> None:
        super().__init__(label=label, required=required, **kwargs)

    def shown(self, item: Any) -> Any:
        return item

    def stored(self, item: Any) -> Any:
        raise NotImplementedError

    def listing(self, items: list[Any]) -> str:
        """Posted items in words."""
        return ", ".join(map(str, items))

    def words(self, posted: str) -> str:
        try:
            return self.listing(json.loads(posted or "[]"))
        except (ValueError, TypeError, LookupError, RecursionError):
            return "?"

    def joined(self, was: str, mine: str, theirs: str) -> str | None:
        """Their list, with what was added to mine and without what was taken from it."""
        try:
            old, own, other = (
                dict.fromkeys(map(json.dumps, json.loads(text or "[]")))
                for text in (was, mine, theirs)
            )
        except (ValueError, TypeError, RecursionError):
            return None
        kept = (item for item in other | own if item not in old or (item in own and item in other))
        return f"[{', '.join(kept)}]"

    def prepare_value(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        return json.dumps([self.shown(item) for item in value or ()])

    def to_python(self, value: Any) -> list[Any]:
        try:
            items = json.loads(value or "[]")
            if not isinstance(items, list):
                raise TypeError
            return [self.stored(item) for item in items]
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise ValidationError(GONE) from error

    def has_changed(self, initial: Any, data: Any) -> bool:
        try:
            return self.prepare_value(initial) != self.prepare_value(self.to_python(data))
        except ValidationError:
            return True


class Pick(JsonList):
    """Several of `options`, each a (token, label, stored value)."""

    def __init__(
        self,
        label: Label,
        options: Sequence[tuple[str, str, Any]],
        placeholder: str = "",
        ordered: bool = False,
        **kwargs: Any,
    ) -> None:
        self.values = {key: value for key, _label, value in options}
        self.tokens = {value: key for key, value in self.values.items()}
        shown = [(key, label) for key, label, _value in options]
        self.labels = dict(shown)
        widget = widgets.Picker(shown, placeholder=placeholder, ordered=ordered)
        super().__init__(label, widget=widget, **kwargs)

    def shown(self, item: Any) -> str:
        return self.tokens[tuple(item) if isinstance(item, list) else item]

    def stored(self, item: Any) -> Any:
        return self.values[item]

    def listing(self, items: list[Any]) -> str:
        return ", ".join(self.labels.get(item, _("(deleted)")) for item in items)


class Names(Pick):
    def __init__(self, label: Label, rows: Iterable[Any], **kwargs: Any) -> None:
        options = [(token(row), row.name, row.name) for row in by_name(rows)]
        super().__init__(label, options, **kwargs)


class Tags(JsonList):
    def __init__(self, label: Label, known: Iterable[str], **kwargs: Any) -> None:
        options = [(tag, tag) for tag in sorted(set(known), key=name_key)]
        widget = widgets.Picker(options, takes_new=True, placeholder=_("Choose, or type a new tag"))
        super().__init__(label, widget=widget, **kwargs)

    def stored(self, item: Any) -> str:
        if not isinstance(item, str) or not item or b"\0" in item.encode():
            raise TypeError
        return item


def tags_in(contents: Contents, *tables: str) -> list[str]:
    return [tag for table in tables for row in getattr(contents, table) for tag in row.tags]


class Sets(JsonList):
    """A list of the lists that `inner` holds."""

    def __init__(self, label: Label, inner: JsonList, **kwargs: Any) -> None:
        self.inner = inner
        super().__init__(label, **kwargs)

    def shown(self, item: Any) -> list[Any]:
        return [self.inner.shown(part) for part in item]

    def stored(self, item: Any) -> list[Any]:
        return [self.inner.stored(part) for part in item]

    def listing(self, items: list[Any]) -> str:
        return "; ".join(map(self.inner.listing, items))

    def joined(self, was: str, mine: str, theirs: str) -> None:
        """A set that both have changed would be there twice."""


class TimeSets(Sets):
    def __init__(self, label: Label, week: Week, **kwargs: Any) -> None:
        self.week = week
        super().__init__(label, Times(label, week), widget=widgets.TimeGridSets(week), **kwargs)

    def following(self, posted: str, moved: Mapping[int, int]) -> str:
        return json.dumps([follow(times, moved, self.week) for times in json.loads(posted or "[]")])


class Times(JsonList):
    default_error_messages = {"required": gettext_lazy("Mark at least one time.")}

    def __init__(self, label: Label, week: Week, **kwargs: Any) -> None:
        self.week = week
        self.times = {
            (day, period): (day, period)
            for day in range(len(week.days))
            for period in range(week.longest_day)
        }
        kwargs.setdefault("widget", widgets.TimeGrid(week))
        super().__init__(label, **kwargs)

    def stored(self, item: Any) -> tuple[int, int]:
        return self.times[tuple(item)]

    def listing(self, items: list[Any]) -> str:
        return times_in_words([item for item in items if tuple(item) in self.times], self.week)

    def following(self, posted: str, moved: Mapping[int, int]) -> str:
        return json.dumps(follow(json.loads(posted or "[]"), moved, self.week))


class OneTime(forms.ChoiceField):
    def __init__(self, label: Label, week: Week, **kwargs: Any) -> None:
        words = _("{day}, period {period}")
        times = [
            (f"{number} {period}", words.format(day=day.name, period=period + 1))
            for number, day in enumerate(week.days)
            for period in range(day.periods)
        ]
        choices = [("", pgettext("no row is chosen", "None")), *times]
        super().__init__(
            label=label, required=False, choices=choices, widget=widgets.LongSelect, **kwargs
        )

    def following(self, posted: str, moved: Mapping[int, int]) -> str:
        day, period = map(int, posted.split()) if posted else (-1, 0)
        return f"{moved[day]} {period}" if day in moved else ""


class Indices(forms.TypedMultipleChoiceField):
    """Periods or days, as a row of boxes to tick."""

    def __init__(self, label: Label, names: Iterable[Any], **kwargs: Any) -> None:
        kwargs.setdefault("required", False)
        super().__init__(
            label=label,
            choices=list(enumerate(names)),
            coerce=int,
            widget=forms.CheckboxSelectMultiple({"data-in-a-row": True}),
            error_messages={"required": _("Tick at least one.")},
            **kwargs,
        )


class Days(Indices):
    def __init__(self, label: Label, week: Week, **kwargs: Any) -> None:
        super().__init__(label, day_names(week), **kwargs)

    def following(self, posted: list[str], moved: Mapping[int, int]) -> list[str]:
        return sorted(str(moved[day]) for day in map(int, posted) if day in moved)
