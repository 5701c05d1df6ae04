"""What an import would do. Working this out writes nothing."""

from collections import Counter
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property, partial
from hashlib import sha256
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from school import bridge
from school.models import Import, SchoolYear
from school.remembering import remembering
from school.transfer.changes import Changes, compare, fingerprint
from school.waiting import soon
from solver import InputError, Report, School, Timetable
from solver.building import Builder
from solver.checking import report_on
from solver.formats.files import read_upload
from solver.formats.plain import to_plain
from solver.formats.source import Source
from solver.formats.upload import Upload

FORMAT_NAMES = {
    "tables": gettext_noop("Spreadsheets"),
    "json": "Chalkline",
    "fet": "FET",
    "xhstt": "XHSTT",
    "asc": "aSc TimeTables",
    "untis": "Untis",
}
OWN_FORMATS = ("tables", "json")  # only these can say all that a year holds


class Found(NamedTuple):
    upload: Upload  # with the questions that it leaves open
    source: Source | None = None
    timetable: Timetable | None = None
    report: Report | None = None
    problems: tuple[str, ...] = ()


@remembering(1)
def _read(files: dict[str, bytes], answers: dict[str, Any]) -> Found:
    """Once for the preview, its questions and the confirmation."""
    upload = Upload(dict(files), **answers)
    try:
        return _with_best_timetable(upload, read_upload(upload))
    except InputError as error:
        return Found(upload, problems=error.problems)


def _prepared(files: dict[str, bytes], answers: dict[str, Any]) -> Found:
    """With what the preview of a new year will ask for."""
    found = _read(files, answers)
    if found.source:
        _fingerprint(found.source.school)
        _compare(None, found.source.school)
    return found


def _with_best_timetable(upload: Upload, source: Source) -> Found:
    build = Builder(source.school, source.timetables)  # refuses what no search could start on
    checked = [(report_on(build, timetable), timetable) for timetable in source.timetables]
    if not checked:
        return Found(upload, source)
    report, timetable = min(checked, key=lambda x: (x[0].hard, x[0].soft))
    if len(checked) > 1:
        note = ngettext(
            "The file holds {count} timetable. The best of them is imported.",
            "The file holds {count} timetables. The best of them is imported.",
            len(checked),
        ).format(count=len(checked))
        source = replace(source, notes=(*source.notes, note))
    return Found(upload, source, timetable, report)


class Reading:
    """The files as the answers so far make them out: a school, or the problems with them."""

    def __init__(self, pending: Import) -> None:
        files = {file.name: bytes(file.content) for file in pending.files.all()}
        kilobytes = sum(map(len, files.values())) // 1000
        found = soon(partial(_prepared, files, deepcopy(pending.answers)), kilobytes)
        self.upload, self.source, self.timetable, self.report, self.problems = found

    @property
    def format_name(self) -> str:
        return _(FORMAT_NAMES[self.source.format]) if self.source else ""

    @property
    def can_update(self) -> bool:
        return self.source is not None and self.source.format in OWN_FORMATS


@dataclass
class Plan:
    """Writing a file's school as a new year, or over the year `target`."""

    pending: Import
    source: Source
    timetable: Timetable | None
    target: SchoolYear | None

    @cached_property
    def before(self) -> School | None:
        return bridge.to_school(self.target) if self.target else None

    @property
    def school(self) -> School:
        return self.source.school

    @cached_property
    def fingerprint(self) -> str:
        return _fingerprint(self.school)

    @cached_property
    def changes(self) -> list[Changes]:
        return _compare(self.before, self.school)

    @property
    def removes(self) -> bool:
        return any(changes.removed for changes in self.changes)

    @cached_property
    def seal(self) -> str:
        """Differs once the files, the answers or the year are no longer those of the preview."""
        before = self.before and _fingerprint(self.before)
        return sha256(repr((self.fingerprint, before, self.timetable)).encode()).hexdigest()

    @cached_property
    def earlier_years(self) -> list[SchoolYear]:
        """Those into which this very school was imported, whatever became of them since."""
        unnamed = self.fingerprint.partition(" ")[0]
        records = Import.objects.filter(school=self.pending.school, fingerprint__startswith=unnamed)
        return list(SchoolYear.objects.filter(imports__in=records).distinct())

    @cached_property
    def twin(self) -> SchoolYear | None:
        """A year that already holds all that the files do. Then there is nothing to import."""
        if self.target:
            same = not any(changes.any for changes in self.changes)
            return self.target if same and not self.adds_timetable(self.target) else None
        for year in dict.fromkeys(filter(None, [*self.earlier_years, self.pending.year])):
            held = replace(bridge.to_school(year), name=self.school.name)
            same = held == self.school or _say_the_same(held, self.school)
            if same and not self.adds_timetable(year):
                return year
        return None

    def adds_timetable(self, year: SchoolYear) -> bool:
        if self.timetable is None:
            return False
        stored = year.runs.with_timetable().values_list("best", flat=True)
        return _entries(to_plain(self.timetable)) not in map(_entries, stored.iterator())


_fingerprint, _compare = remembering(2)(fingerprint), remembering(2)(compare)


def _say_the_same(one: School, other: School) -> bool:
    sizes = [[len(getattr(school, table)) for table in bridge.TABLES] for school in (one, other)]
    return sizes[0] == sizes[1] and not any(changes.any for changes in compare(one, other))


def _entries(timetable: Any) -> Counter[str]:
    """A plain timetable without the order and numbers of its lessons, which a file may not keep."""
    entries = (*timetable["lessons"], *timetable.get("lunches", ()))
    return Counter(repr(sorted({**entry, "number": 0}.items())) for entry in entries)
