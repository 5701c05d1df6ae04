"""The language of the texts that the solver writes. See docs/languages.md."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

ENGLISH = "en-gb"
LANGUAGES = {ENGLISH: "English", "cs": "Čeština"}  # each by its own name
LOCALE_FOLDER = Path(__file__).with_name("locale")

_chosen: ContextVar[str | None] = ContextVar("language", default=None)
_sources: list[Callable[[], str | None]] = []


def current() -> str:
    """The code of the language in use: one of LANGUAGES."""
    return _supported(_chosen.get() or (_sources[-1]() if _sources else _of_terminal()))


def follow(source: Callable[[], str | None]) -> None:
    """Ask `source` for the language where none is chosen, in place of the terminal."""
    _sources[:] = [source]


def use(code: str) -> None:
    """Choose the language of this thread. A new thread inherits none, so pass it `current()`."""
    _chosen.set(code)


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = _chosen.set(code)
    try:
        yield
    finally:
        _chosen.reset(token)


def _of_terminal() -> str:
    """The language that the usual environment variables ask for."""
    asked = (os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    return next(filter(None, asked), "").partition(":")[0]


def compiled_file(code: str) -> Path:
    # Django reads the same file, and looks for it by this name.
    return LOCALE_FOLDER / code / "LC_MESSAGES" / "django.mo"


def _(text: str) -> str:
    # The empty text is gettext's key for the catalogue's header.
    return text and _catalogue(current()).gettext(text)


def pgettext(context: str, text: str) -> str:
    return _catalogue(current()).pgettext(context, text)


def ngettext(one: str, many: str, count: float) -> str:
    return _catalogue(current()).ngettext(one, many, _whole(count))


def npgettext(context: str, one: str, many: str, count: float) -> str:
    return _catalogue(current()).npgettext(context, one, many, _whole(count))


def gettext_noop(text: str) -> str:
    """Mark a text for the catalogue, to be translated by `_` when it is shown."""
    return text


def _whole(count: float) -> int:
    """Plural rules know whole numbers only. A fraction takes the form that two takes."""
    return abs(int(count)) if count % 1 == 0 else 2


@cache
def _supported(code: str | None) -> str:
    base = (code or "").lower().replace("_", "-").partition(".")[0]
    return next((c for c in (base, base.partition("-")[0]) if c in LANGUAGES), ENGLISH)


@cache
def _catalogue(code: str) -> NullTranslations:
    if code == ENGLISH:
        return NullTranslations()
    with compiled_file(code).open("rb") as file:
        return GNUTranslations(file)
