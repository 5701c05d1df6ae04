"""The pages of a timetable. They show the run's own copy of the school, never today's rows."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control

from school.access import in_year
from school.colours import subject_colours
from school.grids.layout import MOST_LINES, Layout, Sheet
from school.grids.phrases import ALL, PLURALS, PRINT_ALL
from school.grids.shown import shown_run
from school.grids.staffing import loads
from school.grids.tiles import Owner, Tiling, View, in_order
from school.models import Run, SchoolYear
from school.runs.actions import report_of
from solver.formats import files
from solver.model.school import School
from solver.model.timetable import Violation

MOST_MARKED_GRIDS = 4
TILES_A_PAGE = 1500
LIGHTEST_GRID = 20  # in tiles: its empty cells take time too
PLACING = ("rows", "row", "length", "column", "lane", "lanes")  # what grids.css places cells by


class Tab(NamedTuple):
    label: str
    url: str


@in_year
def newest(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    """The newest timetable that keeps every must, or else the newest attempt."""
    runs = year.runs.light().with_timetable()
    if run := runs.filter(progress__hard=0).first() or runs.first():
        return redirect("grids", year.pk, run.pk)
    return render(request, "grids/none.html", {"year": year})


@in_year
def first_grid(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    if numbers := list(in_order(shown_run(_run(year, run_id)).school.classes).values()):
        return redirect("grid", year.pk, run_id, View.CLASS, numbers[0])
    return redirect("whole_school", year.pk, run_id)


@in_year
def grid(
    request: HttpRequest, year: SchoolYear, run_id: int, view: str, number: int | None = None
) -> HttpResponse:
    """One grid, or with no number all of the kind that have lessons."""
    run, layout, tiling = _open(year, run_id)
    if view not in PLURALS:
        raise Http404
    kind = View(view)
    owners = {place: Owner(kind, name) for name, place in tiling.names[kind].items()}
    if number is not None and number not in owners:
        raise Http404
    asked = [owners[number]] if number else filter(tiling.tiles_of, owners.values())
    page, shown = _asked_page(request, asked, lambda owner: len(tiling.tiles_of(owner)))
    context = {
        "heading": shown[0].name if number else ALL[kind],
        "tab": PLURALS[kind],
        "print_all": PRINT_ALL[kind],
        "all_url": reverse("grid", args=[year.pk, run.pk, view]),
        "owners": owners.items(),
        "number": number,
        "page": page,
        "sheets": [sheet for owner in shown for sheet in layout.sheets_of(owner)],
    }
    return _page(request, "grids/grids.html", run, tiling, context)


@in_year
def whole_school(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    run, layout, tiling = _open(year, run_id)
    name = _("Whole school")
    page, sheets = _overview(request, layout)
    context = {"heading": name, "tab": name, "page": page, "sheets": sheets}
    return _page(request, "grids/grids.html", run, tiling, context)


@in_year
def staffing(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    run, layout, tiling = _open(year, run_id)
    found, name = loads(tiling), _("Who teaches what")
    scale = max((max(load.periods, load.teacher.max_lessons or 0) for load in found), default=0)
    context = {"heading": name, "tab": name, "loads": found, "scale": scale or 1}
    return _page(request, "grids/staffing.html", run, tiling, context)


@in_year
def broken(request: HttpRequest, year: SchoolYear, run_id: int, number: int) -> HttpResponse:
    """The grids in which a rule is broken, with the lessons marked."""
    run, layout, tiling = _open(year, run_id)
    report = report_of(run)
    if report is None or not 1 <= number <= len(report.violations):
        raise Http404
    violation = report.violations[number - 1]
    layout = Layout(tiling, violation.lessons)
    sheets = [sheet for owner in _owners(tiling, violation) for sheet in layout.sheets_of(owner)]
    page, sheets = (None, sheets) if sheets else _overview(request, layout)
    context = {
        "heading": _("Broken must") if violation.must else _("Broken wish"),
        "violation": violation,
        "page": page,
        "sheets": sheets,
    }
    return _page(request, "grids/grids.html", run, tiling, context)


@in_year
def download(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    run = _run(year, run_id)
    content = files.render(".csv", run.school, run.timetable)[0]
    title = _("{school} timetable {number}").format(school=run.school.name[:60], number=run.number)
    name = slugify(title, allow_unicode=True)
    disposition = content_disposition_header(True, f"{name}.csv")
    return HttpResponse(
        content, "text/csv; charset=utf-8", headers={"Content-Disposition": disposition}
    )


@cache_control(private=True, max_age=24 * 3600)
@in_year
def stylesheet(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    return colours_of(shown_run(_run(year, run_id)).school)


def colours_of(school: School) -> HttpResponse:
    """The school's own colours and sizes, so that no tile needs a style attribute."""
    rules = [
        f".colour-{number} {{ --fill: {fill}; --text: {ink}; --edge: {edge}; }}"
        for number, (fill, ink, edge) in enumerate(subject_colours(school.subjects).values())
    ]
    for size in range(1, max(MOST_LINES, school.week.longest_day) + 1):
        rules += (f".{name}-{size} {{ --{name}: {size}; }}" for name in PLACING)
    return HttpResponse("\n".join(rules), "text/css")


def _run(year: SchoolYear, run_id: int) -> Run:
    return get_object_or_404(year.runs.with_timetable().light().defer("history"), pk=run_id)


def _open(year: SchoolYear, run_id: int) -> tuple[Run, Layout, Tiling]:
    run = _run(year, run_id)
    layout = shown_run(run).layout
    return run, layout, layout.tiling


def _asked_page(
    request: HttpRequest, items: Iterable[Any], tiles: Callable[[Any], int]
) -> tuple[Page, list[Any]]:
    """Only a very large school's grids take more than one page, which would be slow to open."""
    pages: list[list[Any]] = [[]]
    filled = 0
    for item in items:
        size = max(tiles(item), LIGHTEST_GRID)
        if pages[-1] and filled + size > TILES_A_PAGE:
            pages.append([])
            filled = 0
        pages[-1].append(item)
        filled += size
    page = Paginator(pages, 1).get_page(request.GET.get("page"))
    return page, page[0]


def _overview(request: HttpRequest, layout: Layout) -> tuple[Page, list[Sheet]]:
    parts = layout.overview_parts()
    page, shown = _asked_page(request, parts, lambda part: sum(len(c[2]) for c in part.columns))
    return page, layout.overview(shown)


def _page(
    request: HttpRequest, template: str, run: Run, tiling: Tiling, context: dict[str, Any]
) -> HttpResponse:
    ids = [run.year_id, run.pk]
    tabs = [
        Tab(
            str(plural), reverse("grid", args=[*ids, view, next(iter(tiling.names[view].values()))])
        )
        for view, plural in PLURALS.items()
        if tiling.names[view]
    ]
    tabs.append(Tab(_("Whole school"), reverse("whole_school", args=ids)))
    if tiling.names[View.TEACHER]:
        tabs.append(Tab(_("Who teaches what"), reverse("staffing", args=ids)))
    frame: dict[str, Any] = {"year": run.year, "run": run, "tabs": tabs, "section": "timetable"}
    frame["school"] = tiling.school
    return render(request, template, frame | context)


def _owners(tiling: Tiling, violation: Violation) -> list[Owner]:
    """A few grids that between them hold all the lessons; none if that takes too many."""
    lessons, chosen = set(violation.lessons), []
    left = [tile for tile in tiling.tiles if not lessons.isdisjoint(tile.lessons)]
    where = f" {violation.where or violation.text} "
    while counts := Counter(owner for tile in left for owner in tiling.owners_of(tile)):
        owner = max(counts, key=lambda owner: (counts[owner], f" {owner.name} " in where))
        chosen.append(owner)
        left = [tile for tile in left if owner not in tiling.owners_of(tile)]
        if len(chosen) > MOST_MARKED_GRIDS:
            return []
    return [] if left else chosen
