"""XML from bytes, safely: no entity is expanded and nothing outside the file is read."""

import codecs
import re
from typing import cast

from lxml import etree

from solver import limits
from solver.errors import InputError
from solver.language import _

Element = etree._Element

# How a file in a wide encoding begins, with its mark or without. UTF-32 first: it starts alike.
WIDE_STARTS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
NOT_FOR_FILES = ("punycode", "idna", "unicode-escape", "raw-unicode-escape")  # Python's own
LAST_EXACT_LINE = 65535
DECLARATION = re.compile(r"(\s*<\?xml\s[^>]*\?>)")
ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
SKIPPED = r"(?:\s+|<\?.*?\?>|<!--.*?-->)*+"
DOCTYPE = re.compile(SKIPPED + r"""(<!DOCTYPE(?:[^>\["']|"[^"]*"|'[^']*')*+[>\[])""", re.DOTALL)
TOO_DEEP = etree.XPath(f"({'/*' * (limits.NESTING.most + 1)})[1]")
CONTROL = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def parse(data: bytes, file: str) -> Element:
    """The root element, without comments. `place` and `line_of` locate its elements."""
    text = _decode(data, file)
    if not text.strip():
        raise InputError(_("{file} is empty.").format(file=file))
    text = _without(text, DECLARATION.match(text))
    doctype = DOCTYPE.match(text)
    if doctype and doctype[1].endswith("["):
        raise InputError(
            _(
                "{place}: the DOCTYPE has definitions of its own, such as entities. These are "
                "refused for safety."
            ).format(place=at_line(file, text.count("\n", 0, doctype.end()) + 1))
        )
    text = _without(text, doctype)
    if DOCTYPE.match(text):
        sentence = _("{file}: the XML is damaged: it has more than one DOCTYPE.")
        raise InputError(sentence.format(file=file))
    # The parser never sees a DOCTYPE, so it knows no entity and has no other file to read.
    root = _tree(text.encode(errors="replace"), file)
    for element in cast(list[Element], TOO_DEEP(root)):
        raise limits.NESTING.error(at_line(file, line_of(element)))
    return root


def parts_in(data: bytes) -> int:
    """At most so many tags and attributes."""
    return data.count(b"<") + data.count(b"=")


def _tree(data: bytes, file: str) -> Element:
    limits.PARTS.check(parts_in(data), file)
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        where = at_line(file, error.lineno or 1)
        if "Excessive depth" in error.msg:
            raise limits.NESTING.error(where) from None
        cause = re.sub(r"\s*, line \d+, column \d+$", "", error.msg).rstrip(". \n")
        sentence = _("{place}: the XML is damaged: {cause}.")
        raise InputError(sentence.format(place=where, cause=cause)) from None


def place(file: str, element: Element) -> str:
    """The start of a message about an element: 'a.xml, line 12, <Event>'."""
    return f"{at_line(file, line_of(element))}, <{element.tag}>"


def at_line(file: str, line: int) -> str:
    return _("{file}, line {line}").format(file=file, line=line)


def line_of(element: Element) -> int:
    """Past line 65,534 the parser reports the line where the text next to the tag ends."""
    line = cast(int | None, element.sourceline) or 0
    if line < LAST_EXACT_LINE:
        return line
    beside = element.text if element.text or len(element) else element.tail
    return line - (beside or "").count("\n")


def writable(text: str) -> str:
    """Text without the control characters that XML cannot hold."""
    return CONTROL.sub(" ", text)


def _without(text: str, found: re.Match[str] | None) -> str:
    """Leave out a part, but not its line breaks. A comment keeps its place."""
    if not found:
        return text
    breaks = "\n" * found[1].count("\n")
    return f"{text[: found.start(1)]}<!--{breaks}-->{text[found.end(1) :]}"


def _wide_encoding(data: bytes) -> str | None:
    return next((encoding for start, encoding in WIDE_STARTS if data.startswith(start)), None)


def _decode(data: bytes, file: str) -> str:
    declared = ENCODING.match(data)
    encoding = _wide_encoding(data) or "utf-8-sig"
    # A declaration that can be read as single bytes is wrong to say UTF-16: editors leave it so.
    if declared and not declared[1].lower().startswith(b"utf"):
        encoding = declared[1].decode()
    try:
        if codecs.lookup(encoding).name in NOT_FOR_FILES:
            raise LookupError
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        where = at_line(file, data.count(b"\n", 0, error.start) + 1)
        name = encoding.removesuffix("-sig").upper()
        sentence = _("{place}: the text is not {encoding}. Save the file as UTF-8 and try again.")
        raise InputError(sentence.format(place=where, encoding=name)) from None
    except (LookupError, UnicodeError):
        sentence = _('{place}: the encoding "{encoding}" is not known.')
        raise InputError(sentence.format(place=at_line(file, 1), encoding=encoding)) from None
