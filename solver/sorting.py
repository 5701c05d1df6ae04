"""The order in which people expect names: 2.A before 10.A, and Č after C."""

import re
import unicodedata
from functools import lru_cache

from solver import language

_AFTER = "\uffff"  # sorts a letter after all words that begin with the letter before it
# Every alphabet that has these four counts them as letters of their own.
_OWN_LETTERS = {"č": "c" + _AFTER, "ř": "r" + _AFTER, "š": "s" + _AFTER, "ž": "z" + _AFTER}
_OWN_LETTERS_IN = {"cs": {"ch": "h" + _AFTER}}
# Unicode does not take these apart into a letter and an accent.
_PLAIN = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})

NameKey = tuple[tuple[str | tuple[int, str], ...], str, str]


def name_key(name: str) -> NameKey:
    """A sort key for the language in use. Accents and then capitals only break ties."""
    return _key(str(name), language.current())


@lru_cache(maxsize=20_000)
def _key(name: str, code: str) -> NameKey:
    folded = letters = unicodedata.normalize("NFKC", name).strip().casefold()
    for letter, place in (_OWN_LETTERS_IN.get(code, {}) | _OWN_LETTERS).items():
        letters = letters.replace(letter, place)
    letters = unicodedata.normalize("NFD", letters.translate(_PLAIN))
    letters = "".join(c for c in letters if not unicodedata.combining(c))
    # Texts and numbers alternate, so like is always compared with like.
    parts = re.split(r"([0-9]+)", letters)
    key = tuple(_number(part) if index % 2 else part for index, part in enumerate(parts))
    return key, unicodedata.normalize("NFD", folded), name


def _number(digits: str) -> tuple[int, str]:
    """Compared as text, since `int` refuses very long numbers."""
    digits = digits.lstrip("0")
    return len(digits), digits
