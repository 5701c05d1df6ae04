"""Find the texts that are marked for translation in the source and the templates."""

import ast
import re
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.utils.translation.template import templatize

from translations.rule_texts import rule_texts

RULES = "solver/catalogue/"
ROOT = Path(__file__).resolve().parent.parent
AREAS: dict[str, list[str]] = tomllib.loads((ROOT / "translations/areas.toml").read_text("utf-8"))

# What the leading arguments of each marking function are.
MARKERS = {
    **dict.fromkeys(["_", "gettext", "gettext_lazy", "gettext_noop"], ("text",)),
    **dict.fromkeys(["ngettext", "ngettext_lazy"], ("text", "plural")),
    **dict.fromkeys(["pgettext", "pgettext_lazy"], ("context", "text")),
    **dict.fromkeys(["npgettext", "npgettext_lazy"], ("context", "text", "plural")),
}
_STRING = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_CALL = re.compile(rf"\b(_|n?p?gettext)\(((?:{_STRING}(?:, )?)+)")


class Message(NamedTuple):
    text: str
    plural: str = ""
    context: str | None = None


def area_of(path: str) -> str:
    matches = ((len(s), area) for area in AREAS for s in AREAS[area] if path.startswith(s))
    return max(matches)[1]


def source_files() -> list[str]:
    patterns = ("solver/**/*.py", "school/**/*.py", "templates/**/*.html", "templates/**/*.txt")
    return sorted(f.relative_to(ROOT).as_posix() for p in patterns for f in ROOT.glob(p))


@cache
def messages_of(area: str) -> dict[Message, list[str]]:
    """An area's texts in the order of the source, each with the files that use it."""
    found: dict[Message, list[str]] = {}
    if area == area_of(RULES):
        found = {Message(*text): [RULES] for text in rule_texts()}
    for path in source_files():
        if area_of(path) == area:
            source = (ROOT / path).read_text("utf-8")
            messages = in_python(source) if path.endswith(".py") else in_template(source)
            for message in dict.fromkeys(messages):
                found.setdefault(message, []).append(path)
    return found


def called(node: ast.Call) -> str:
    return getattr(node.func, "id", None) or getattr(node.func, "attr", "")


def in_python(source: str) -> Iterator[Message]:
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        if roles := MARKERS.get(called(call)):
            given = [getattr(a, "value", None) for a in call.args[: len(roles)]]
            if len(given) == len(roles) and all(isinstance(text, str) for text in given):
                yield Message(**dict(zip(roles, given, strict=True)))


def in_template(source: str) -> Iterator[Message]:
    for name, arguments in _CALL.findall(templatize(source)):
        texts = ast.literal_eval(f"[{arguments}]")
        yield Message(**dict(zip(MARKERS[name], texts, strict=False)))
