"""Read, update, check and compile the catalogues: one .po file for each language and area."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

import polib

from solver.language import ENGLISH, LANGUAGES, compiled_file
from translations.extracting import AREAS, ROOT, Message, messages_of

TRANSLATED = [code for code in LANGUAGES if code != ENGLISH]
PLURAL_FORMS = {"cs": "nplurals=3; plural=(n == 1) ? 0 : (n >= 2 && n <= 4) ? 1 : 2;"}
TRANSLATORS = {"cs": "A language model; not yet reviewed by a native speaker"}

_PLACEHOLDER = re.compile(r"%\(\w+\)[a-z]|%[sd%]|{[^{}]*}|</?[a-z]+")
_COUNTS = {"{count}", "%(count)s"}


def path_of(code: str, area: str) -> Path:
    return ROOT / "translations" / code / f"{area}.po"


def read(code: str, area: str) -> list[polib.POEntry]:
    path = path_of(code, area)
    entries = polib.pofile(path.read_text("utf-8")) if path.exists() else []
    return [entry for entry in entries if not entry.obsolete]


def message_of(entry: polib.POEntry) -> Message:
    return Message(entry.msgid, entry.msgid_plural, entry.msgctxt)


def forms_of(entry: polib.POEntry) -> list[str]:
    return [form for _, form in sorted(entry.msgstr_plural.items())] or [entry.msgstr]


def update(code: str, area: str) -> None:
    """Make the catalogue list the area's texts. What any area has translated is filled in."""
    known = {
        message_of(entry): entry
        for other in sorted(AREAS, key=lambda name: name == area)
        for entry in read(code, other)
        if any(forms_of(entry))
    }
    catalogue = _empty(code)
    catalogue.header = f"Chalkline in {LANGUAGES[code]}: {area}.\nTranslator: {TRANSLATORS[code]}."
    for message, paths in messages_of(area).items():
        entry = known.get(message) or _untranslated(code, message)
        entry.occurrences = [(path, "") for path in paths]
        catalogue.append(entry)
    _write(path_of(code, area), str(catalogue).encode())


def compiled(code: str) -> bytes:
    """All areas in one .mo file."""
    entries = (entry for area in AREAS for entry in read(code, area) if entry.translated())
    catalogue = _empty(code)
    catalogue.extend({message_of(entry): entry for entry in entries}.values())
    return catalogue.to_binary()


def compile_all(code: str) -> None:
    _write(compiled_file(code), compiled(code))


def faults(code: str) -> Iterator[tuple[str, str]]:
    """(area, what is wrong) for all that a translator has left to do."""
    # gettext finds a plural by its singular alone.
    users: dict[tuple[str, bool, str | None], dict[tuple[str, ...], list[str]]] = {}
    for area in AREAS:
        for entry in read(code, area):
            if fault := fault_of(code, entry):
                yield area, f"{fault}: {entry.msgid!r}"
            else:
                key = entry.msgid, bool(entry.msgid_plural), entry.msgctxt
                users.setdefault(key, {}).setdefault(tuple(forms_of(entry)), []).append(area)
    for (text, *_), ways in users.items():
        for area in {area for areas in ways.values() for area in areas} if len(ways) > 1 else ():
            yield area, f"translated in two ways: {text!r}: {ways}"


def fault_of(code: str, entry: polib.POEntry) -> str:
    forms = forms_of(entry)
    if not entry.translated():
        return "fuzzy" if entry.fuzzy else "not translated"
    if entry.msgid_plural and len(forms) != _form_count(code):
        return f"needs {_form_count(code)} plural forms"
    needed = _placeholders(entry.msgid_plural or entry.msgid)
    allowed = needed | _placeholders(entry.msgid)
    for index, form in enumerate(forms):
        # The form for one may leave the number out, as "a lesson" does.
        for_one = index == 0 and entry.msgid_plural
        spared = _COUNTS | (needed - _placeholders(entry.msgid)) if for_one else set()
        if not needed - spared <= _placeholders(form) <= allowed:
            return "placeholders differ"
        if allowed and _strays(form) - _strays(entry.msgid):
            return "a brace or a per cent sign stands alone"
    return ""


def _placeholders(text: str) -> set[str]:
    return set(_PLACEHOLDER.findall(text))


def _strays(text: str) -> set[str]:
    """What would make filling in the placeholders fail."""
    return set(_PLACEHOLDER.sub("", text)) & set("{}%")


def _form_count(code: str) -> int:
    return int(PLURAL_FORMS[code].removeprefix("nplurals=").partition(";")[0])


def _untranslated(code: str, message: Message) -> polib.POEntry:
    forms = dict.fromkeys(range(_form_count(code)), "") if message.plural else {}
    return polib.POEntry(
        msgid=message.text,
        msgid_plural=message.plural,
        msgctxt=message.context,
        msgstr_plural=forms,
    )


def _empty(code: str) -> polib.POFile:
    catalogue = polib.POFile(wrapwidth=100)
    catalogue.metadata = {
        "Project-Id-Version": "Chalkline",
        "Last-Translator": TRANSLATORS[code],
        "Language": code,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": PLURAL_FORMS[code],
    }
    return catalogue


def _write(path: Path, content: bytes) -> None:
    """In one step, since a running server may be reading the file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}.tmp")
    draft.write_bytes(content)
    draft.replace(path)
