"""Writes the log, so that each reader can have it in their own language."""

from collections.abc import Callable, Iterable
from typing import Any

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser
from django.http import HttpRequest
from django.utils import translation
from django.utils.functional import Promise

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
    entry = LogEntry.objects.create(
        school_id=year.school_id if year else place and place.pk,
        year=year,
        year_name=year.name if year else "",
        user_id=known and known.pk,
        user_name=known.get_username() if known else user if isinstance(user, str) else "",
        message=message,
        values={name: stored(value) for name, value in values.items()},
    )
    differing = [[label, stored(old), stored(new)] for label, old, new in changes if old != new]
    if differing:
        LogDetail.objects.create(entry=entry, changes=differing)
    return entry


def stored(value: Any) -> str | dict[str, str]:
    """A value as text: by language, where the languages differ."""
    if isinstance(value, Promise):
        return _in_each_language(lambda: str(value))
    if callable(value):
        return _in_each_language(value)
    return "" if value is None else str(value)


def _in_each_language(text: Callable[[], str]) -> str | dict[str, str]:
    texts = {}
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            texts[code] = str(text())
    return texts if len(set(texts.values())) > 1 else texts.popitem()[1]
