"""Find texts that people would read in English, whatever their language.

In templates that is any word. In Python and JavaScript, a string is taken for such a text if it
reads like a sentence, or stands where only texts for people do.
"""

import ast
import html
import re
from collections.abc import Collection, Iterator

from translations.extracting import MARKERS, ROOT, area_of, called, source_files

# The rules' texts are extracted from their definitions, and their reference is an English page.
NOT_SEARCHED = ("solver/catalogue/", "school/migrations/")
KEPT_IN_ENGLISH = "# in English"  # at the end of a line, for a text that is stored or parsed
PROPER_NAMES = {
    "Chalkline", "FET", "XHSTT", "PDF", "CSV", "XML", "JSON", "Excel", "Untis", "aSc", "TimeTables",
}  # fmt: skip

_SHOWN_ATTRIBUTE = re.compile(
    r"""\s(?:title|alt|placeholder|label|aria-label|aria-description|hx-confirm)="([^"]*)\""""
)
_TRANSLATED = re.compile(r"{%\s*(blocktranslate|comment)\b.*?{%\s*end\1\s*%}", re.S)
_CLASSES = re.compile(r"{% block \w*class\w* %}.*?{% endblock %}")
_TEMPLATE_SYNTAX = re.compile(r"{%.*?%}|{{.*?}}|{#.*?#}")
_NOT_PROSE = re.compile(r"<(script|style|code|kbd|pre)\b.*?</\1>|<!--.*?-->", re.S)
_LITERAL = re.compile(r"""(_\(|translate |context )?(?:"([^"]*)"|'([^']*)')""")
_SCRIPT_TOKEN = re.compile(r"""//[^\n]*|/\*.*?\*/|"[^"\n]*"|'[^'\n]*'|`[^`]*`""", re.S)
_WORD = re.compile(r"(?<![\w.])[A-Za-z]{2,}\b")
_PHRASE = re.compile(r"[A-Z][a-z]+(?: [A-Za-z]+)*[.?]?")
_SENTENCE = re.compile(r"(?=.*\b[a-z]{2,} [a-z]{2,}\b)(?:[A-Z][a-z ]|{}).*|.* [a-z]{2,}\.", re.S)
_BESIDE_A_VALUE = re.compile(r"^{} \(?[a-z]{2,}\)?(?: {})?$|^[A-Z][a-z]+ {}$")
_FOR_PEOPLE = {"InputError", "ValidationError", "add_error"}
_SHOWN_KEYWORDS = {"label", "help_text", "help", "description", "verbose_name", "empty_label"}
_FOR_PROGRAMMERS = {
    "ValueError",
    "TypeError",
    "RuntimeError",
    "AssertionError",
    "ImproperlyConfigured",
    "compile",
}
_LOGGERS = {"log", "logger", "logging", "LOG"}


def unmarked(areas: Collection[str]) -> Iterator[str]:
    scripts = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("static/**/*.js"))
    for path in (*source_files(), *scripts):
        if area_of(path) in areas and not path.startswith(NOT_SEARCHED):
            search = {"py": in_python, "js": in_script}.get(path.rpartition(".")[2], in_template)
            yield from (f"{path}: {text}" for text in search((ROOT / path).read_text("utf-8")))


def in_script(source: str) -> Iterator[str]:
    for token in _SCRIPT_TOKEN.findall(source):
        text = re.sub(r"\${[^}]*}", "{}", token[1:-1]) if token[0] != "/" else ""
        if _SENTENCE.fullmatch(text) or re.match(r"[A-Z][a-z]+:? [a-z{]", text):
            yield f"not from the server: {text!r}"


def in_template(source: str) -> Iterator[str]:
    source = _CLASSES.sub(" ", _TRANSLATED.sub(" ", source))
    for tag in _TEMPLATE_SYNTAX.findall(source):
        for marker, double, single in _LITERAL.findall("" if tag.startswith("{#") else tag):
            if not marker and _PHRASE.fullmatch(text := double or single) and _has_words(text):
                yield f"not marked: {text!r}"
        if "|pluralize" in tag:
            yield f"an English plural: {tag}"
    source = _NOT_PROSE.sub(" ", _TEMPLATE_SYNTAX.sub(" ", source))
    for text in (*_SHOWN_ATTRIBUTE.findall(source), *re.split(r"<[^>]*>", source)):
        if _has_words(html.unescape(text)):
            yield f"not marked: {' '.join(text.split())!r}"


def _has_words(text: str) -> bool:
    return not PROPER_NAMES.issuperset(_WORD.findall(text))


def in_python(source: str) -> Iterator[str]:
    lines = source.split("\n")
    # Where `_` is lazy, it may be called at import.
    eager = "gettext_lazy as _" not in source
    for node, fault in _faults(ast.parse(source), shown=False, at_import=eager):
        if not any(KEPT_IN_ENGLISH in line for line in lines[node.lineno - 1 : node.end_lineno]):
            yield f"line {node.lineno}: {fault}"


def _faults(node: ast.AST, shown: bool, at_import: bool) -> Iterator[tuple[ast.expr, str]]:
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):  # a docstring
        return
    if isinstance(node, ast.Constant | ast.JoinedStr):
        text = _text_of(node)
        shown |= bool(_BESIDE_A_VALUE.search(text))
        if _SENTENCE.fullmatch(text) or (shown and _has_words(text)):
            yield node, f"not marked: {text!r}"
        return
    if isinstance(node, ast.Call):
        name, owner = called(node), getattr(getattr(node.func, "value", None), "id", "")
        if name in MARKERS:
            yield from _misuses(node, at_import)
            return
        if name in _FOR_PROGRAMMERS or owner in _LOGGERS:
            return
        for argument in node.args:
            last = argument is node.args[-1] and (name in _FOR_PEOPLE or owner == "messages")
            yield from _faults(argument, last, at_import)
        for keyword in node.keywords:
            yield from _faults(keyword.value, keyword.arg in _SHOWN_KEYWORDS, at_import)
        yield from _faults(node.func, False, at_import)
        return
    at_import &= not isinstance(node, ast.FunctionDef | ast.Lambda)
    for child in ast.iter_child_nodes(node):
        yield from _faults(child, shown and isinstance(node, ast.BinOp), at_import)


def _misuses(call: ast.Call, at_import: bool) -> Iterator[tuple[ast.expr, str]]:
    name = called(call)
    for text in call.args[: len(MARKERS[name])]:
        formatted = isinstance(text, ast.Call) and called(text) == "format"
        if formatted or isinstance(text, ast.JoinedStr | ast.BinOp):
            yield call, "filled in before it is translated"
    if at_import and not name.endswith(("_lazy", "_noop")):
        yield call, "translated once, at import"


def _text_of(node: ast.Constant | ast.JoinedStr) -> str:
    if isinstance(node, ast.Constant):
        return node.value if isinstance(node.value, str) else ""
    return "".join(_text_of(v) if isinstance(v, ast.Constant) else "{}" for v in node.values)
