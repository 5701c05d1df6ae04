"""Reading and writing any supported file. A format's code is loaded only when it is used."""

import os
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name
from secrets import token_hex
from typing import NamedTuple

from solver import sizing
from solver.catalogue.sentences import listed
from solver.errors import InputError
from solver.formats.export import Export
from solver.formats.source import Source
from solver.formats.untis.records import is_untis
from solver.formats.upload import Upload, is_binary
from solver.language import _
from solver.model.school import School
from solver.model.timetable import Timetable
from solver.validation import validate


class Reader(NamedTuple):
    function: str  # takes an Upload and gives a Source
    recognises: Callable[[Upload], bool]


# The first that recognises the content reads it. Tables take whatever is left.
READERS = (
    Reader("solver.formats.fet.reading:read", lambda upload: upload.xml_tag == "fet"),
    Reader(
        "solver.formats.xhstt.reading:read",
        lambda upload: upload.xml_tag == "HighSchoolTimetableArchive",
    ),
    Reader("solver.formats.asc.reading:read", lambda upload: upload.xml_tag == "timetable"),
    Reader("solver.formats.untis.reading:read", is_untis),
    Reader("solver.formats.own_json:read", lambda upload: upload.opening.startswith("{")),
    Reader("solver.formats.tables.reading:read", lambda upload: not upload.xml_tag),
)
# Each takes an Export and gives the content, and notes on what it could not keep.
WRITERS = {
    ".fet": "solver.formats.fet.writing:write",
    ".xml": "solver.formats.xhstt.writing:write",
    ".csv": "solver.formats.timetable_csv:write",
    ".json": "solver.formats.own_json:write",
    ".xlsx": "solver.formats.tables.writing:write",
}


def read(path: str | Path) -> Source:
    """The school in a file, a folder or a zip archive. The content decides the format."""
    return read_upload(Upload.at(path))


def read_upload(upload: Upload) -> Source:
    names = ", ".join(upload.files)
    if all(not data or data.isspace() for data in upload.files.values()):
        raise InputError(
            _("{file} is empty.").format(file=names) if names else _("The upload is empty.")
        )
    reader = next((reader for reader in READERS if reader.recognises(upload)), None)
    if reader is None:
        sentence = _("{file}: Chalkline does not read XML that begins <{tag}>.")
        raise InputError(sentence.format(file=names, tag=upload.xml_tag))
    if reader is READERS[-1] and _is_no_table(upload):
        sentence = _(
            "{file} does not begin as XML or JSON does. Remove whatever stands before its first "
            "< or {{, or export it again."
        )
        raise InputError(sentence.format(file=names))
    source: Source = resolve_name(reader.function)(upload)
    try:
        validate(source.school)
        sizing.check(sizing.of_timetables(source.timetables))
    except InputError as error:
        place = f"{listed(list(upload.files), 3)}: "
        raise type(error)(*(place + problem for problem in error.problems)) from None
    guesses = (guess.note for guess in upload.guesses)
    return replace(source, notes=tuple(dict.fromkeys((*guesses, *source.notes))))


def _is_no_table(upload: Upload) -> bool:
    if len(upload.files) > 1:
        return False
    name, data = upload.only
    return name.lower().endswith((".fet", ".xml", ".json")) and not is_binary(data)


def read_timetables(
    path: str | Path, school: School, origin: Upload | None = None
) -> tuple[Timetable, ...]:
    """The timetables for `school` in a file: rows of lessons, or a school's file with its own.

    `origin` is what the school was read from.
    """
    from solver.formats import timetable_csv

    upload = Upload.at(path, origin.encoding, origin.instance) if origin else Upload.at(path)
    if origin and upload.xml_tag == origin.xml_tag == "HighSchoolTimetableArchive":
        from solver.formats.xhstt.reading import read_solutions

        return read_solutions(upload, origin)  # such an archive often holds solutions alone
    timetable = timetable_csv.read(upload, school)
    return (timetable,) if timetable else read_upload(upload).timetables


def render(
    ending: str,
    school: School,
    timetable: Timetable | None = None,
    source: Source | None = None,
    upload: Upload | None = None,
) -> tuple[bytes, tuple[str, ...]]:
    """A file's content, and notes on it. With no timetable, those of `source` are kept."""
    timetables = (timetable,) if timetable else source.timetables if source else ()
    content, notes = resolve_name(WRITERS[ending])(Export(school, timetables, source, upload))
    return content, tuple(notes)


def write(
    path: str | Path,
    school: School,
    timetable: Timetable | None = None,
    source: Source | None = None,
    upload: Upload | None = None,
) -> tuple[str, ...]:
    """Write in the format that the ending names. A failure leaves an existing file as it was."""
    ensure_writable(path)
    content, notes = render(Path(path).suffix.lower(), school, timetable, source, upload)
    target = Path(path).resolve()
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        draft.unlink(missing_ok=True)
    return notes


def template() -> bytes:
    """The empty workbook, with notes."""
    from solver.formats.tables import writing

    return writing.template()


def ensure_writable(path: str | Path) -> None:
    """Refuse an output that `write` would refuse, so that no search is spent on it."""
    if Path(path).suffix.lower() not in WRITERS:
        sentence = _("{file}: the output's name must end in one of {endings}.")
        raise InputError(sentence.format(file=path, endings=", ".join(WRITERS)))
    try:
        target = Path(path).resolve()
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            sentence = _("{file} cannot be written: it is read-only, or not a file.")
            raise InputError(sentence.format(file=path))
        draft = _draft_beside(target)
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: str | Path, error: OSError) -> InputError:
    sentence = _("{file} cannot be written: {cause}.")
    return InputError(sentence.format(file=path, cause=error.strerror))


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".chalkline-{token_hex(6)}.tmp")
