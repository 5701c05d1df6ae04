"""Bytes to text. Unicode says what it is; a Windows code page can only be guessed."""

import codecs
import re
from collections.abc import Iterable
from itertools import islice, pairwise

from solver.errors import InputError
from solver.language import _, gettext_noop

ENCODINGS = {
    "cp1252": gettext_noop("Western European (Windows-1252)"),
    "cp1250": gettext_noop("Central European (Windows-1250)"),
    "cp1254": gettext_noop("Turkish (Windows-1254)"),
    "cp1257": gettext_noop("Baltic (Windows-1257)"),
    "cp1251": gettext_noop("Cyrillic (Windows-1251)"),
    "cp1253": gettext_noop("Greek (Windows-1253)"),
    "cp1255": gettext_noop("Hebrew (Windows-1255)"),
    "cp1256": gettext_noop("Arabic (Windows-1256)"),
    "cp1258": gettext_noop("Vietnamese (Windows-1258)"),
    "cp874": gettext_noop("Thai (Windows-874)"),
    "cp932": gettext_noop("Japanese (Shift JIS)"),
    "gbk": gettext_noop("Simplified Chinese (GBK)"),
    "cp950": gettext_noop("Traditional Chinese (Big5)"),
    "cp949": gettext_noop("Korean (Windows-949)"),
    "cp850": gettext_noop("Western European (DOS)"),
    "cp852": gettext_noop("Central European (DOS)"),
    "mac_roman": gettext_noop("Western European (Mac)"),
}
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A school's few names are too little text for statistical detectors. But read in the right code
# page, their accented letters all belong to one language. Ties go to the earlier code page.
LATIN_ALPHABETS = {
    "cp1252": (
        *("[äöüßé]", "[àâçéèêëîïôùû]|œ[ui]", "[áéíóúñü]", "[áàâãçéêíóôõú]", r"[àèéìòù]\b"),
        *("[æøåé]", "[åäöé]", "[àçèéíïòóúü]", "[áðéíóúýþæö]"),
    ),
    "cp1250": (*("[áčďéěíňóřšťúůýžäĺľôŕ]", "[ąćęłńóśźż]", "[áéíóöőúüű]", "[čćđšž]", "[ăâîşţ]"),),
    "cp1254": ("[çğıöşüâ]",),
    "cp1257": ("[ąčęėįšųūž]", "[āčēģīķļņšūž]", "[äöõüšž]"),
}
# Other scripts fill the same bytes with letters, so their most frequent letters decide.
SCRIPTS = {
    "cp1251": ("[а-џґ]", "оеаинтсрвлкмдіяу"),
    "cp1253": ("[ά-ώΐ]", "αοιετσνηυρκμλάέίόής"),
    "cp1255": ("[א-ת]", "יוהלארתבמשנ"),
    "cp1256": ("[ء-يپچژکگ]", "اليمونرتبةعد"),
    "cp874": ("[ก-๎]", "านรอกเงมยลวัี่้ิทสต"),
}
PUNCTUATION = re.compile("[\xa0–—‘’‚“”„«»…°ºª€×·•§]")
LINE_WITH_ACCENTS = re.compile(rb"(?<![^\r\n])[^\r\n\x80-\xff]*+[^\r\n]+")
PLAUSIBLE = 0.7
SAMPLE_BYTES = 20_000


def unicode_encoding(data: bytes) -> str | None:
    """The Unicode encoding that the bytes are in, or None for a code page."""
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > min(len(data), 2000) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    return "utf-8" if sound >= damaged else None


def decode(name: str, data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(_('There is no text encoding "{name}".').format(name=encoding)) from None
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(
            _(
                "{file}, line {line}: this is not text in the encoding {encoding}. Save the file "
                "again as UTF-8."
            ).format(file=name, line=line, encoding=encoding)
        ) from None
    return text.lstrip("\ufeff")


def likely_code_pages(contents: Iterable[bytes]) -> list[str]:
    """The code pages in which these files read as some language, the likeliest first."""
    lines = (line[0] for data in contents for line in LINE_WITH_ACCENTS.finditer(data))
    sample = b"\n".join(islice(lines, SAMPLE_BYTES))[:SAMPLE_BYTES]
    scores = {page: _plausibility(sample, page) for page in (*LATIN_ALPHABETS, *SCRIPTS)}
    return sorted((p for p in scores if scores[p] >= PLAUSIBLE), key=lambda page: -scores[page])


def _plausibility(sample: bytes, page: str) -> float:
    try:
        text = PUNCTUATION.sub(" ", sample.decode(page))
    except UnicodeDecodeError:
        return 0
    foreign = sum(not letter.isascii() for letter in text)
    if not foreign:
        return 1
    text = " ".join(filter(_is_cased_as_a_word, re.split(r"[\s,;\"/-]", text)))
    text = text.replace("İ", "ı").lower()
    if page in LATIN_ALPHABETS:
        text = re.sub(r"[^\0-\x7f]{4,}", " ", text)  # no Latin word is all accents
        return max(len(re.findall(letters, text)) for letters in LATIN_ALPHABETS[page]) / foreign
    letters, frequent = SCRIPTS[page]
    text = re.sub(r"\b\w*[a-z]\w*", " ", text)  # no word mixes two scripts
    return (len(re.findall(letters, text)) + sum(map(text.count, frequent))) / (2 * foreign)


def _is_cased_as_a_word(word: str) -> bool:
    return not any(a.islower() and b.isupper() for a, b in pairwise(word))
