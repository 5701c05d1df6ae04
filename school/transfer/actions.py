"""Uploading, confirming and undoing an import. Each is one transaction."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from hashlib import sha256

from django.contrib.auth.models import User
from django.db import DataError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop, ngettext

from school import bridge, log
from school.models import Import, ImportFile, School, SchoolYear
from school.models.drafts import Edit
from school.runs.actions import store_timetable
from school.transfer.changes import fingerprint
from school.transfer.preview import Plan
from solver import InputError
from solver import School as PlainSchool
from solver.formats.plain import from_plain, to_plain
from solver.formats.upload import Upload
from solver.sorting import name_key

NAMED_FILES = 3
KEPT_UNCONFIRMED = timedelta(days=7)
STALE = gettext_lazy(
    "Nothing was imported: the year or the files changed after the preview was made. This is the "
    "preview as it stands now."
)


@transaction.atomic
def start_import(
    school: School, user: User, year: SchoolYear | None, files: Mapping[str, bytes]
) -> Import:
    Import.objects.filter(confirmed=None, created__lt=timezone.now() - KEPT_UNCONFIRMED).delete()
    Import.objects.filter(confirmed__isnull=False, year=None).delete()
    pending = Import.objects.create(school=school, user=user, year=year)
    change_files(pending, files, keep=False)
    return pending


@transaction.atomic
def change_files(pending: Import, files: Mapping[str, bytes], *, keep: bool) -> None:
    """New files take the place of their namesakes. Unless `keep`, other new files replace all."""
    _lock(pending)
    if pending.confirmed:
        return
    old = {file.name: bytes(file.content) for file in pending.files.all()}
    if keep or files.keys() <= old.keys():
        files = Upload.of({**old, **files}).files  # which holds them to the limits
    elif len(old) == len(files) == 1:
        # A mended file is often saved under another name, with which its columns' keys begin.
        [old_name], [new_name] = old, files
        columns = pending.answers.get("columns", {})
        pending.answers["columns"] = {
            key.replace(old_name, new_name, 1): answer for key, answer in columns.items()
        }
    pending.files.all().delete()
    ImportFile.objects.bulk_create(
        ImportFile(owner=pending, name=name, content=data) for name, data in files.items()
    )
    pending.title = _title(files)
    pending.answers.pop("instance", None)
    pending.save()


@transaction.atomic
def remove_file(pending: Import, name: str) -> None:
    _lock(pending)
    if others := list(pending.files.exclude(name=name).values_list("name", flat=True)):
        pending.files.filter(name=name).delete()
        pending.title = _title(others)
        pending.save()


def _title(names: Iterable[str]) -> str:
    """It is stored, so it has no words of any language."""
    names = sorted(names, key=name_key)
    return ", ".join(names if len(names) <= NAMED_FILES else [*names[:NAMED_FILES], "…"])


@transaction.atomic
def discard(pending: Import) -> bool:
    """False where it was confirmed meanwhile."""
    _lock(pending)
    if not pending.confirmed:
        pending.delete()
    return not pending.confirmed


def confirm(plan: Plan, seal: str, year_name: str, by: User) -> None:
    """Write what the preview with this seal showed, or raise InputError and write nothing."""
    try:
        with transaction.atomic():
            # One import at a time, so that the second of two alike finds the first one's year.
            School.objects.select_for_update().get(pk=plan.pending.school_id)
            _lock(plan.pending)
            if not plan.pending.confirmed:
                _write(plan, seal, year_name, by)
    except (DataError, OverflowError):
        raise InputError(
            _(
                "Nothing was imported: the files hold a number that is too large, or a character "
                "that cannot be stored."
            )
        ) from None


def _write(plan: Plan, seal: str, year_name: str, by: User) -> None:
    record, year = plan.pending, plan.target
    if plan.seal != seal:
        raise InputError(str(STALE))
    if plan.twin:
        raise InputError(
            _('Nothing was imported: "{year}" already holds all of this.').format(year=plan.twin)
        )
    if year:
        message = gettext_noop("Updated the year from {files}")
        bridge.replace_contents(year, plan.school, by, message, files=record.title)
        record.is_update, record.before = True, to_plain(plan.before)
    else:
        year = bridge.create_year(record.school, plan.school, year_name)
        log.record(by, year, gettext_noop("Imported the year from {files}"), files=record.title)
    if plan.timetable and plan.adds_timetable(year):
        record.run = store_timetable(year, plan.school, plan.timetable)
        log.record(by, year, gettext_noop("Imported a timetable from {files}"), files=record.title)
    record.year, record.confirmed, record.fingerprint = year, timezone.now(), plan.fingerprint
    record.notes, record.unsupported = plan.source.notes, plan.source.unsupported
    record.save()
    record.files.all().delete()


class Undoing:
    """What undoing an import would lose besides the import."""

    def __init__(self, record: Import, year: SchoolYear) -> None:
        now = fingerprint(bridge.to_school(year))
        runs = versions = 0
        if not record.is_update:
            runs, versions = year.runs.exclude(pk=record.run_id or 0).count(), year.versions.count()
        edits = Edit.objects.filter(draft=record.run_id or 0).count()
        self.seal = sha256(f"{runs} {versions} {edits} {now}".encode()).hexdigest()
        self.losses = []
        if now != record.fingerprint:
            self.losses.append(_("The changes made to the year since the import"))
        if edits:
            self.losses.append(
                ngettext(
                    "{count} edit made by hand to its timetable",
                    "{count} edits made by hand to its timetable",
                    edits,
                ).format(count=edits)
            )
        if runs:
            self.losses.append(
                ngettext(
                    "{count} timetable made since", "{count} timetables made since", runs
                ).format(count=runs)
            )
        if versions:
            self.losses.append(
                ngettext(
                    "{count} published version", "{count} published versions", versions
                ).format(count=versions)
            )
        # It would delete a year that holds work, which only an owner may do.
        self.needs_owner = bool(self.losses) and not record.is_update


@transaction.atomic
def undo(record: Import, year: SchoolYear, seal: str, by: User, *, is_owner: bool) -> None:
    """Remove the year that an import made, or put back what it replaced."""
    _lock(record)
    undoing = Undoing(record, year)
    if undoing.seal != seal:
        raise InputError(_("Nothing was undone: the year changed while this page was open."))
    if undoing.needs_owner and not is_owner:
        raise InputError(_("Nothing was undone: only an owner can remove a year that holds work."))
    message, revision = gettext_noop("Undid the import of {files}"), year.revision
    if record.is_update:
        before = from_plain(PlainSchool, record.before)
        bridge.replace_contents(year, before, by, message, files=record.title)
    if year.revision == revision:  # no row changed, so the log has no word of it yet
        log.record(by, year, message, files=record.title)
    if not record.is_update:
        year.delete()
    elif record.run:
        record.run.delete()
    record.delete()


def _lock(record: Import) -> None:
    record.refresh_from_db(from_queryset=Import.objects.select_for_update())
