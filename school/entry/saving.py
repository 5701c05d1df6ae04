"""Saves a form's change, or puts on the form why it was not saved."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from typing import Any

from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy

from school.bridge import Contents, editing, lock, week_of
from school.entry.changes import Change
from school.entry.conflicts import Guarded, Raw, same
from school.entry.days import day_names, moved_days
from school.log.reading import changes_to, deletion_of
from school.log.rows import WEEK, record_of
from school.models import LogDetail, LogEntry, SchoolYear
from solver import InputError


class Unconfirmed(Exception):
    """A change has effects that the admin has not yet seen. Raising it undoes the change."""

    def __init__(self, effects: dict[str, list[str]], at_stake: list[Any]) -> None:
        self.effects = effects
        self.token = sha256(repr((effects, at_stake)).encode()).hexdigest()


@contextmanager
def turn(request: HttpRequest, year: SchoolYear) -> Iterator[Contents]:
    """The year's rows. For a POST, nobody can change them between their reading and the saving.

    Say that something is saved only after the block, when it is.
    """
    if request.method != "POST":
        yield Contents(year)
        return
    with transaction.atomic():
        try:
            lock(year)
        except SchoolYear.DoesNotExist:
            raise Http404 from None
        yield Contents(year)


class EntryForm(Guarded):
    """A form on a year. After `save` fails, its conflict, errors or `unconfirmed` say why."""

    widths: dict[str, int] = {}  # of 12 columns; other fields take the whole row
    folded: tuple[str, ...] = ()  # seldom needed: hidden until asked for, unless in use
    folded_title: Any = gettext_lazy("More")
    days_moved = False
    unconfirmed: Unconfirmed | None = None

    def __init__(self, contents: Contents, data: Any = None, **kwargs: Any) -> None:
        super().__init__(data, label_suffix="", **kwargs)
        self.contents = contents

    def apply(self, change: Change) -> None:
        raise NotImplementedError

    def log_message(self) -> tuple[str, dict[str, Any]]:
        """For `log.record`: the message and its values."""
        raise NotImplementedError

    def records(self) -> list[str]:
        """What the form edits, as the log names it."""
        return []

    def snapshot(self) -> dict[str, Any]:
        year = self.contents.year
        days = day_names(week_of(year))
        return super().snapshot() | {"revision": year.revision, "days": days, "of": self.records()}

    def seen_revision(self) -> int:
        return revision_in(self.sent_snapshot().get("revision"), self.contents.year)

    @cached_property
    def log_entries(self) -> QuerySet[LogEntry]:  # type: ignore[override]
        # Some of those that the page showed may have been deleted.
        shown = re.findall(r"[a-z]+-[0-9]+", str(self.sent_snapshot().get("of")))
        records = [*self.records(), *shown, *[WEEK] * self.days_moved]
        return changes_to(self.contents.year, records, self.seen_revision())

    def moved(self) -> dict[int, int] | None:
        """Where the days of the page now are, if any is no longer in its place."""
        old = self.sent_snapshot().get("days")
        if not isinstance(old, list):
            return None
        moved = moved_days(old, day_names(week_of(self.contents.year)))
        return None if all(moved.get(day) == day for day in range(len(old))) else moved

    def catch_up(self, was: dict[str, Raw]) -> None:
        if (moved := self.moved()) is None:
            return
        for name, field in self.fields.items():
            typed = self.typed(name)
            if hasattr(field, "following") and name in was and typed is not None:
                with suppress(ValueError, TypeError, AttributeError):  # the field will refuse it
                    self.days_moved |= not same(typed, was[name])
                    was[name] = field.following(was[name], moved)
                    self.put(name, field.following(typed, moved))

    def keep_as_new(self) -> None:
        """The row has been deleted: all that was typed stays, to be compared with nothing."""
        self._differences = []
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.catch_up({name: self.typed(name) or "" for name in self.fields})

    def has_conflict(self) -> bool:
        return super().has_conflict() or self.days_moved

    def save(self, request: HttpRequest) -> bool:
        """Call it within `turn`."""
        if not self.is_valid():
            return False
        message, values = self.log_message()
        try:
            make_change(request, self.contents.year, self.apply, message, **values)
        except Unconfirmed as unconfirmed:
            self.unconfirmed = unconfirmed
        except InputError as error:
            for problem in error.problems:
                self.add_error(None, problem)
        else:
            return True
        self.contents.year.refresh_from_db()
        return False

    def main_fields(self) -> list[tuple[forms.BoundField, int]]:
        return [pair for pair in self._laid_out() if pair[0].name not in self.folded]

    def folded_fields(self) -> list[tuple[forms.BoundField, int]]:
        return [pair for pair in self._laid_out() if pair[0].name in self.folded]

    def unfolded(self) -> bool:
        return any(self.initial.get(f.name) or f.errors for f, _ in self.folded_fields())

    def _laid_out(self) -> list[tuple[forms.BoundField, int]]:
        return [(field, self.widths.get(field.name, 12)) for field in self]


def repeated(
    form_class: Callable[..., forms.Form], data: Any, initial: list[dict[str, Any]]
) -> list[Any]:
    """A form for each line of a list that the admin can lengthen, shorten and reorder.

    The lines' fields share their names, so the page's order is the order in which they come.
    """
    if data is None:
        return [form_class(initial=values, auto_id=False) for values in initial]
    names = list(form_class().fields)
    lines = zip(*(data.getlist(name) for name in names), strict=False)
    return [form_class(dict(zip(names, line, strict=True)), auto_id=False) for line in lines]


def make_change(
    request: HttpRequest,
    year: SchoolYear,
    apply: Callable[[Change], None],
    message: str,
    /,
    **values: Any,
) -> None:
    """Raises Unconfirmed if the change has effects other than those that the request confirms."""
    with editing(year, request, message, **values) as contents:
        change = Change(contents)
        apply(change)
        if effects := change.effects():
            unconfirmed = Unconfirmed(effects, change.at_stake)
            if unconfirmed.token != request.POST.get("confirm"):
                raise unconfirmed


def revision_in(sent: Any, year: SchoolYear) -> int:
    """The revision that a page says it showed."""
    return int(sent) if re.fullmatch("[0-9]{1,9}", str(sent)) else year.revision


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def find(contents: Contents, table: str, pk: int) -> Any:
    return next((row for row in getattr(contents, table) if row.pk == pk), None)


def deletion(year: SchoolYear, table: str, pk: int) -> LogDetail:
    """How a row that is not there went. Raises Http404 if the year never had it."""
    if found := deletion_of(year, record_of(table, pk)):
        return found
    raise Http404
