"""Keeps what is slow to work out from a school, for the next page that needs it."""

from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import ParamSpec, TypeVar

from django.utils.translation import get_language

P = ParamSpec("P")
T = TypeVar("T")


def remembering(most: int) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Like `lru_cache`, but by language too, and for arguments that cannot be hashed.

    They are compared by their contents, so neither an edit nor a restore can make an answer
    stale. Nobody may change an argument or an answer afterwards.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        kept: list[tuple[object, T]] = []
        lock = Lock()  # held while working: of many who ask at once, one does the work

        @wraps(function)
        def remembered(*args: P.args, **kwargs: P.kwargs) -> T:
            key = get_language(), args, kwargs
            for entry in kept:
                if entry[0] == key:
                    break
            else:
                with lock:
                    found = (entry for entry in kept if entry[0] == key)
                    entry = next(found, None) or (key, function(*args, **kwargs))
                    kept[:] = [entry, *(other for other in kept if other is not entry)][:most]
            return entry[1]

        return remembered

    return decorate
