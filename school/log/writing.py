"""Writes the log, so that each reader can have it in their own language."""

from collections.abc import Callable, Iterable
from typing import Any

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser
from django.http import HttpRequest
from django.utils import translation
from django.utils.functional import Promise

from school.entry.searching import searchable
from school.models import LogDetail, LogEntry, School, SchoolYear

Actor = HttpRequest | AbstractBaseUser | str | None


def record(
    by: Actor,
    place: SchoolYear | School | None,
    message: str,
    /,
    changes: Iterable[tuple[str, Any, Any]] = (),
    **values: Any,
) -> LogEntry:
    """Log an action. Call it inside the transaction that makes the change.

    `by` is a request, a user, the name of somebody with no account, or None for Chalkline itself.
    `place` is None for what concerns the whole installation. `message`, and the label of each
    (label, old, new) in `changes`, are marked with `gettext_noop`. A value that has to be
    translated is a lazy text, or a function that returns the text.
    """
    year = place if isinstance(place, SchoolYear) else None
    user = by.user if isinstance(by, HttpRequest) else by
    known = user if isinstance(user, AbstractBaseUser) else None
    texts = {name: _stored(value) for name, value in values.items()}
    entry = LogEntry.objects.create(
        school_id=year.school_id if year else place.pk if place else None,
        year=year,
        year_name=year.name if year else "",
        revision=year.revision if year else 0,
        user_id=known.pk if known else None,
        user_name=known.get_username() if known else user if isinstance(user, str) else "",
        message=message,
        values=texts,
        searched=words_in(list(texts.values())),
    )
    differing = [[label, _stored(old), _stored(new)] for label, old, new in changes if old != new]
    if differing:
        LogDetail.objects.create(entry=entry, changes=differing, searched=words_in(differing))
    return entry


def in_each_language(make: Callable[[], Any]) -> Any:
    """What `make` gives, a text or lists of texts, with each text by language where they differ."""
    made = {}
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            made[code] = make()
    return _merged(made)


def words_in(value: Any) -> str:
    """For searching: all the texts in a value, in every language."""
    if isinstance(value, str):
        return searchable(value)
    return " ".join(map(words_in, value.values() if isinstance(value, dict) else value))


def _merged(made: dict[str, Any]) -> Any:
    first = next(iter(made.values()))
    if all(value == first for value in made.values()):
        return first
    if isinstance(first, str):
        return made
    parts = zip(*made.values(), strict=True)
    return [_merged(dict(zip(made, versions, strict=True))) for versions in parts]


def _stored(value: Any) -> Any:
    if isinstance(value, Promise) or callable(value):
        return in_each_language(lambda: str(value() if callable(value) else value))
    return "" if value is None else str(value)
