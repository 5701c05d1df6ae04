"""Files as responses. Their writers are slow to load, so each is loaded when it is first needed."""

from collections.abc import Sequence

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from school.grids.layout import Sheet
from school.grids.phrases import PLURALS
from school.grids.tiles import View
from school.publishing.printable import Printable

PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
BOOKLETS = {"classes.pdf": View.CLASS, "teachers.pdf": View.TEACHER, "rooms.pdf": View.ROOM}


def whole_file(printable: Printable, file: str) -> HttpResponse:
    from school.publishing.pdf import write_wall
    from school.publishing.workbook import write_workbook

    if file in BOOKLETS:
        view = BOOKLETS[file]
        sheets = printable.sheets(view) or [_blank(_("No lessons"))]
        return sheets_file(printable, sheets, str(PLURALS[view]))
    if file == "wall.pdf":
        return attachment(
            write_wall(printable), PDF, _name(printable, pgettext("file name", "wall")), "pdf"
        )
    if file == "timetable.xlsx":
        return attachment(write_workbook(printable), XLSX, _name(printable, ""), "xlsx")
    raise Http404


def sheets_file(printable: Printable, sheets: Sequence[Sheet], title: str) -> HttpResponse:
    from school.publishing.pdf import write_pdf

    return attachment(write_pdf(printable, sheets), PDF, _name(printable, title), "pdf")


def attachment(content: bytes, kind: str, name: str, ending: str) -> HttpResponse:
    file = f"{slugify(name, allow_unicode=True) or 'timetable'}.{ending}"
    disposition = content_disposition_header(True, file)
    return HttpResponse(content, kind, headers={"Content-Disposition": disposition})


def _blank(title: str) -> Sheet:
    return Sheet(title, "", [], [], [], [], [], has_weeks=False)


def _name(printable: Printable, title: str) -> str:
    return " ".join(part[:40] for part in (printable.school.name, printable.name, title))
