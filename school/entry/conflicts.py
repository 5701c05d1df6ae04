"""Keeps two people who edit one record from overwriting each other unseen.

A form carries the values that its page first showed. If others are stored by the time it is sent,
nothing is saved: the page comes back with what was typed, and with what the other person did.
"""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from school.models import LogEntry

Raw = str | list[str]  # a field's value as a browser sends it


@dataclass
class Option:
    label: str
    words: str
    posted: str  # the value as JSON; empty for the one that is in the form


@dataclass
class Difference:
    """A value that somebody else has changed. It has options if both have changed it."""

    name: str
    label: str
    was: str
    now: str
    options: list[Option]


class Guarded(forms.Form):
    """Give it the stored values as `initial`, read under the lock that is held until it is saved.

    Its page includes "entry/parts/conflict.html" inside the <form>.
    """

    independent = False  # each field is a record of its own, so only a clash needs telling
    log_entries: Iterable[LogEntry] = ()  # who changed it; looked at only if somebody has
    _differences: list[Difference] | None = None

    def stored(self) -> dict[str, Raw]:
        return {
            name: _raw(field, self.get_initial_for_field(field, name))
            for name, field in self.fields.items()
            if not field.widget.is_hidden
        }

    def typed(self, name: str) -> Raw | None:
        field = self.fields[name]
        return _as_sent(field, field.widget.value_from_datadict(self.data, self.files, name))

    def put(self, name: str, value: Raw) -> None:
        assert isinstance(self.data, QueryDict)
        self.data.setlist(name, value if isinstance(value, list) else [value])

    def label_of(self, name: str) -> str:
        return str(self[name].label)

    def words(self, name: str, value: Raw) -> str:
        field = self.fields[name]
        if isinstance(field, forms.BooleanField):
            return _("Yes") if value else _("No")
        if hasattr(field, "words"):
            return str(field.words(value))
        labels = {str(key): str(label) for key, label in getattr(field, "choices", ())}
        parts = value if isinstance(value, list) else [value]
        return ", ".join(labels.get(part, _("(deleted)")) if labels else part for part in parts)

    def joined(self, name: str, was: Raw, mine: Raw, theirs: Raw) -> Raw | None:
        """A value with the changes of both, where that has a meaning."""
        join = getattr(self.fields.get(name), "joined", None)
        return join(was, mine, theirs) if join else None

    def snapshot(self) -> dict[str, Any]:
        return {"values": self.stored()}

    def seen(self) -> str:
        return json.dumps(self.snapshot(), ensure_ascii=False)

    def sent_snapshot(self) -> dict[str, Any]:
        sent = _parsed(self.data.get("seen", ""))
        return sent if isinstance(sent, dict) else {}

    def catch_up(self, was: dict[str, Raw]) -> None:
        """For forms whose values mean something else since their page was made."""

    def differences(self) -> list[Difference]:
        """Brings the others' changes into the form, wherever it has none of its own."""
        if self._differences is None:
            self._differences = []
            if self.is_bound and isinstance(values := self.sent_snapshot().get("values"), dict):
                self._compare({name: value for name, value in values.items() if _is_raw(value)})
        return self._differences

    def clashes(self) -> list[Difference]:
        return [difference for difference in self.differences() if difference.options]

    def taken_over(self) -> list[Difference]:
        return [difference for difference in self.differences() if not difference.options]

    def has_conflict(self) -> bool:
        return bool(self.differences())

    def full_clean(self) -> None:
        self.differences()
        super().full_clean()

    def is_valid(self) -> bool:
        return super().is_valid() and not self.has_conflict()

    def _compare(self, was: dict[str, Raw]) -> None:
        assert isinstance(self.data, QueryDict) and self._differences is not None
        self.data, stored = self.data.copy(), self.stored()
        for name in stored:
            if _is_raw(chosen := _parsed(self.data.get(f"use-{name}", ""))):
                self.put(name, chosen)
        self.catch_up(was)
        for name, theirs in stored.items():
            if name not in was or same(was[name], theirs):
                continue
            mine, options = self.typed(name), []
            if mine is not None and same(mine, theirs):
                continue
            if mine is None or same(mine, was[name]):
                self.put(name, theirs)
                if self.independent:
                    continue
            else:
                options = self._options(name, was[name], mine, theirs)
            old, new = self.words(name, was[name]), self.words(name, theirs)
            self._differences.append(Difference(name, self.label_of(name), old, new, options))

    def _options(self, name: str, was: Raw, mine: Raw, theirs: Raw) -> list[Option]:
        values = [(_("Yours"), mine), (_("Theirs"), theirs)]
        both = self.joined(name, was, mine, theirs)
        if both is not None and not same(both, mine) and not same(both, theirs):
            values.insert(0, (_("Both changes"), both))
        self.put(name, values[0][1])
        return [
            Option(label, self.words(name, value), json.dumps(value) if place else "")
            for place, (label, value) in enumerate(values)
        ]


def same(one: Raw, other: Raw) -> bool:
    return bool(_plain(one) == _plain(other))


def _plain(value: Raw) -> Any:
    if isinstance(value, list):
        return [_plain(part) for part in value]
    if value.startswith("[") and (items := _parsed(value)) is not None:
        return items
    return re.sub("[\r\n]", "", value)  # browsers drop line breaks, or change them


def _parsed(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        value = json.loads(text)
        json.dumps(value, ensure_ascii=False).encode()  # half a character could not be shown
        return value
    return None


def _is_raw(value: Any) -> bool:
    return all(isinstance(part, str) for part in (value if isinstance(value, list) else [value]))


def _raw(field: forms.Field, value: Any) -> Raw:
    return _as_sent(field, field.prepare_value(value))


def _as_sent(field: forms.Field, value: Any) -> Raw:
    if isinstance(field, forms.BooleanField):
        return "on" if value else ""
    if isinstance(field, forms.MultipleChoiceField):
        return sorted(str(part) for part in value or ())
    return "" if value is None else str(value)
