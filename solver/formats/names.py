"""Names in cells: found however they are typed, and written so that they come back unchanged.

A name that typing would blur, such as one with a comma or two spaces, is a JSON string.
"""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from solver.hints import Speller, suggestion, there_is_no

NOTHING = {"", "-", "--", "–", "—", "−"}
SEPARATORS = ",;\n"
INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad\0-\x08\x0e-\x1b\ufffe\uffff]")
QUOTED = r'"(?:[^"\\\n]|\\["\\/bfnrt]|\\u(?![dD][89a-fA-F])[0-9a-fA-F]{4})*"'
EXCEL_ESCAPE = re.compile(r"_(?=x[0-9a-fA-F]{4}_)")
MOST_COMMAS_IN_A_NAME = 2
MOST_HINTS = 30


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", INVISIBLE.sub("", text)).split())


def fold(text: str) -> str:
    """Without letter case and spaces."""
    text = unicodedata.normalize("NFC", text.replace("İ", "i").replace("ı", "i").casefold())
    return "".join(text.replace("’", "'").replace("\u0307", "").split())


def is_quoted(text: str) -> bool:
    return text.startswith('"') and re.fullmatch(QUOTED, text) is not None


def unquote(text: str) -> str:
    return str(json.loads(text, strict=False)) if is_quoted(text) else text


def quote(name: str, special: str = "", always: bool = False) -> str:
    """The name as it stands, unless it would not be read back or holds a `special` character."""
    plain = name == tidy(name) and name not in NOTHING and not name.startswith('"')
    if plain and not always and not EXCEL_ESCAPE.search(name) and set(special).isdisjoint(name):
        return name
    text = EXCEL_ESCAPE.sub(r"\\u005f", json.dumps(name, ensure_ascii=False))
    text = re.sub(r"(?<= ) ", r"\\u0020", text)
    if text == tidy(text):
        return text
    return '"' + "".join(_escaped(letter) for letter in name) + '"'


def _escaped(letter: str) -> str:
    return (
        letter
        if letter.isascii() and letter.isalnum()
        else (f"\\u{ord(letter):04x}" if ord(letter) <= 0xFFFF else letter)
    )


@cache
def _piece(separators: str) -> re.Pattern[str]:
    ends = re.escape(separators)
    return re.compile(rf"(?:(?<![^\s{ends}=:,;(]){QUOTED}|[^{ends}])+")


def split(text: str, separators: str = SEPARATORS) -> list[str]:
    """The items of a list, each tidied but still in its quotes."""
    pieces = (tidy(piece) for piece in _piece(separators).findall(text))
    return [piece for piece in pieces if piece not in NOTHING]


class Names:
    """The names of one kind of thing."""

    def __init__(self, noun: str, names: Iterable[str] = ()) -> None:
        self.noun = noun
        self._exact: dict[str, None] = {}
        self._folded: dict[str, list[str]] = {}
        self._aliases: dict[str, list[str]] = {}
        self._hints: dict[str, str] = {}
        self._speller = Speller(cutoff=0.5)
        for name in names:
            self.add(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def __contains__(self, name: str) -> bool:
        return name in self._exact

    def add(self, name: str) -> None:
        if name not in self._exact:
            self._exact[name] = None
            self._folded.setdefault(fold(name), []).append(name)

    def alias(self, short: str, name: str) -> None:
        self._aliases.setdefault(fold(short), []).append(name)

    def alike(self, name: str) -> list[str]:
        return self._folded.get(fold(name), [])

    def find(self, text: str) -> str | None:
        """The one name that the text stands for."""
        name = unquote(text)
        if name in self._exact:
            return name
        if is_quoted(text):
            return None
        found = self.alike(name) or self._aliases.get(fold(name), [])
        return found[0] if len(found) == 1 else None

    def unknown(self, text: str) -> str:
        return there_is_no(self.noun, unquote(text)) + self.hint(text)

    def hint(self, text: str) -> str:
        name = unquote(text)
        if name not in self._hints and len(self._hints) < MOST_HINTS:
            close = self._speller.closest(fold(name), self._folded)
            self._hints[name] = suggestion(None if close is None else self._folded[close][0])
        return self._hints.get(name, "")

    def split(self, text: str) -> list[str]:
        """The items of a list. "Surname, First name" is one item where that is a known name."""
        pieces, items, at = split(text), [], 0
        known = [self.find(piece) is not None for piece in pieces]
        while at < len(pieces):
            item, used = pieces[at], 1
            if not all(known[at : at + 2]):
                spans = (pieces[at : at + n] for n in range(2, MOST_COMMAS_IN_A_NAME + 2))
                joined = ((joint.join(span), len(span)) for span in spans for joint in (", ", " "))
                item, used = next((j for j in joined if self.find(j[0]) is not None), (item, used))
            items.append(item)
            at += used
        return items

    def read(self, text: str) -> tuple[str, ...]:
        """The names in a list. Unknown ones stay as they are written."""
        return tuple(self.find(item) or unquote(item) for item in self.split(text))

    def write(self, names: Sequence[str], special: str = "") -> str:
        plain = ", ".join(quote(name, special) for name in names)
        if self.read(plain) == tuple(names):
            return plain
        return ", ".join(quote(name, always=True) for name in names)
