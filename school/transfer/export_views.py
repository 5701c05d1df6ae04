"""The export page: a year as a file, with what that file cannot say shown first."""

from io import BytesIO
from typing import Any, NamedTuple

from django.http import FileResponse, Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from school import bridge, log
from school.access import in_year
from school.entry.fields import Label
from school.models import Run, SchoolYear
from school.transfer.notices import missing_rules
from solver import InputError
from solver.formats import files
from solver.formats.source import Source


class Format(NamedTuple):
    title: Label
    purpose: Label


FORMATS = {
    "xlsx": Format(
        gettext_lazy("Workbook"), gettext_lazy("To edit in Excel or LibreOffice, and bring back.")
    ),
    "json": Format(
        gettext_lazy("Chalkline file"),
        gettext_lazy("To keep as a copy, or to move to another Chalkline."),
    ),
    "fet": Format("FET", gettext_lazy("To open in the FET timetabler.")),
    "xml": Format("XHSTT", gettext_lazy("The format that timetabling research uses.")),
}
# These lose nothing, so their page need not wait for the file to be written.
WHOLE = ("xlsx", "json")


@in_year
def export(request: HttpRequest, year: SchoolYear) -> HttpResponseBase:
    ending, number = request.GET.get("format", "xlsx"), request.GET.get("run", "")
    if ending not in FORMATS or not (number == "" or (number.isdecimal() and len(number) < 10)):
        raise Http404
    runs = year.runs.with_timetable()
    run = get_object_or_404(runs, number=int(number)) if number else None
    context: dict[str, Any] = {}
    content, missing, notes = b"", missing_rules(year), tuple[str, ...]()
    try:
        if "download" in request.GET or ending not in WHOLE:
            content, notes = _render(year, run, ending, missing)
    except InputError as error:
        context["problems"] = error.problems
    else:
        name = f"{slugify(year.name, allow_unicode=True)[:80] or 'school'}.{ending}"
        if "download" in request.GET:
            log.record(request, year, gettext_noop("Exported the year as {file}"), file=name)
            return FileResponse(BytesIO(content), as_attachment=True, filename=name)
        context |= {"name": name, "notes": [*_own_notes(run, missing), *notes]}
    context |= {
        "year": year,
        "formats": FORMATS,
        "ending": ending,
        "run": run,
        "runs": runs.light(),
    }
    return render(request, "transfer/export.html", context)


def _render(
    year: SchoolYear, run: Run | None, ending: str, missing: list[str]
) -> tuple[bytes, tuple[str, ...]]:
    """A timetable goes with the school that it was made for."""
    school = run.school if run else bridge.to_school(year)
    source = Source(school, unsupported=tuple(missing)) if ending == "json" else None
    return files.render(f".{ending}", school, run.timetable if run else None, source)


def _own_notes(run: Run | None, missing: list[str]) -> list[str]:
    ours = [
        _("Left out when the year was imported, so not in this file: {item}").format(item=text)
        for text in missing
    ]
    if run and run.is_outdated:
        ours.append(
            _(
                "The year has changed since this timetable was made. The file holds the school as "
                "it was then."
            )
        )
    return ours


def template(request: HttpRequest) -> HttpResponseBase:
    content = BytesIO(files.template())
    return FileResponse(content, as_attachment=True, filename="chalkline-template.xlsx")
