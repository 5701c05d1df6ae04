"""Chalkline's own file: a school and its timetables, with nothing lost."""

import json
from dataclasses import dataclass

from solver import limits
from solver.errors import InputError
from solver.formats.export import Export
from solver.formats.plain import from_plain, parse_json, to_plain
from solver.formats.source import Source
from solver.formats.upload import Upload
from solver.language import _
from solver.model.school import School
from solver.model.timetable import Timetable

FORMAT = "chalkline"
VERSION = 1


@dataclass(frozen=True)
class _Document:
    format: str
    version: int
    school: School
    timetables: tuple[Timetable, ...] = ()
    unsupported: tuple[str, ...] = ()  # kept, or converting would make a lesser school look whole


def read(upload: Upload) -> Source:
    name = upload.only[0]
    data = parse_json(upload.text(name), name)
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        text = _('{file} is not a Chalkline file: it lacks "format": "{format}".')
        raise InputError(text.format(file=name, format=FORMAT))
    version = data.get("version")
    if isinstance(version, int) and version > VERSION:
        text = _(
            "{file} was written by a newer Chalkline, in format version {version}. "
            "This one reads up to version {known}: update Chalkline to open it."
        )
        raise InputError(text.format(file=name, version=version, known=VERSION))
    limits.TIMETABLE_LESSONS.check(_lessons_in(data.get("timetables")), name)
    document = from_plain(_Document, data, f"{name}: $")
    return Source(document.school, document.timetables, "json", document.unsupported)


def _lessons_in(timetables: object) -> int:
    """Counted before any is loaded. What has the wrong shape is left for the loader to name."""
    listed = timetables if isinstance(timetables, list) else []
    lessons = (one.get("lessons") for one in listed if isinstance(one, dict))
    return sum(len(one) for one in lessons if isinstance(one, list))


def write(export: Export) -> tuple[bytes, tuple[str, ...]]:
    unsupported = export.source.unsupported if export.source else ()
    document = _Document(FORMAT, VERSION, export.school, export.timetables, unsupported)
    return (json.dumps(to_plain(document), ensure_ascii=False, indent=1) + "\n").encode(), ()
