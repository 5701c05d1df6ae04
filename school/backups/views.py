"""The administrator's pages for downloading and restoring backups."""

from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import IO, Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from school.backups import automatic, folder
from school.backups.folder import Kept, Kind
from school.backups.reading import Backup
from school.backups.restoring import restore
from school.backups.writing import whole_or_absent, write_backup
from school.log import record
from solver import limits
from solver.errors import InputError
from solver.sorting import name_key

REASONS = {
    Kind.DAILY: gettext_lazy("Daily"),
    Kind.BEFORE_UPGRADE: gettext_lazy("Before an upgrade"),
    Kind.BEFORE_RESTORE: gettext_lazy("Before a restore"),
    Kind.UPLOADED: gettext_lazy("Uploaded"),
}


@never_cache
def backups(request: HttpRequest) -> HttpResponseBase:
    error = ""
    if request.method == "POST":
        try:
            return redirect("backup", _keep_upload(request.FILES.get("file")).name)
        except InputError as problem:
            error = str(problem)
    context = {
        "kept": [(kept, REASONS[kept.kind]) for kept in folder.all_kept()],
        "folder": folder.location(),
        "daily_failure": automatic.last_failure,
        "error": error,
        "most_mb": limits.REQUEST.most // limits.MB,
    }
    return render(request, "backups/backups.html", context)


@never_cache
@require_POST
def download_new(request: HttpRequest) -> HttpResponseBase:
    try:
        file = TemporaryFile(dir=settings.DATA_DIR)  # noqa: SIM115 (the response closes it)
        write_backup(file)
        file.seek(0)
    except OSError as error:
        text = _("The backup could not be made: {cause}")
        messages.error(request, text.format(cause=folder.cause_of(error)))
        return redirect("backups")
    record(request, None, gettext_noop("Downloaded a backup"))
    return _attachment(file, folder.download_name())


@never_cache
@require_safe
def download(request: HttpRequest, backup: str) -> HttpResponseBase:
    path = _find(backup).path
    record(request, None, gettext_noop("Downloaded a backup"))
    return _attachment(path.open("rb"), f"chalkline-{path.name}")


@never_cache
def confirm(request: HttpRequest, backup: str) -> HttpResponseBase:
    """Says what the backup holds, and restores it."""
    path = _find(backup).path
    try:
        with path.open("rb") as file:
            opened = Backup(file, path.name)
            if request.method != "POST":
                return render(request, "backups/confirm.html", _contents(request, opened))
            restore(opened, by=request.user.get_username())
    except InputError as problem:
        messages.error(request, _("Nothing was changed. {reason}").format(reason=problem))
        return redirect("backups")
    logout(request)
    return render(request, "backups/restored.html")


def _contents(request: HttpRequest, backup: Backup) -> dict[str, Any]:
    def texts(table: str, column: str) -> list[str]:
        return [str(value) for value in backup.values(table, column)]

    years = zip(
        texts("school_schoolyear", "school_name"), texts("school_schoolyear", "name"), strict=False
    )
    users = texts("auth_user", "username")
    rights = zip(users, backup.values("auth_user", "is_superuser"), strict=False)
    administrators = sorted((name for name, is_one in rights if is_one), key=name_key)
    return {
        "made": backup.made,
        "held_years": sorted(years, key=lambda year: tuple(map(name_key, year))),
        "runs": _count(backup, "school_run"),
        "versions": _count(backup, "school_version"),
        "accounts": len(users),
        "administrators": administrators,
        "is_stranger": request.user.get_username() not in administrators,
    }


def _count(backup: Backup, table: str) -> int:
    return backup.listings[table].rows if table in backup.listings else 0


def _keep_upload(upload: UploadedFile | None) -> Kept:
    if upload is None or upload.file is None:
        raise InputError(_("Choose a backup file first."))
    source: IO[bytes] = upload.file
    Backup(source, upload.name or "").verify()

    def save(path: Path) -> None:
        source.seek(0)
        with whole_or_absent(path) as file:
            copyfileobj(source, file)

    try:
        kept = folder.keep(Kind.UPLOADED, save)
    except OSError as error:
        text = _("The file could not be stored: {cause}")
        raise InputError(text.format(cause=folder.cause_of(error))) from error
    folder.thin()
    return kept


def _find(name: str) -> Kept:
    for kept in folder.all_kept():
        if kept.name == name:
            return kept
    raise Http404


def _attachment(file: IO[bytes], name: str) -> FileResponse:
    # Not as a zip archive, which some browsers would unpack.
    kind = "application/octet-stream"
    return FileResponse(file, as_attachment=True, filename=name, content_type=kind)
