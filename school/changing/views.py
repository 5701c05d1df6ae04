"""The pages that show what breaks, start a repair, and compare two timetables."""

from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.cache import never_cache

from school.access import in_year, years_of
from school.bridge import lock
from school.changing.breakage import breakage_of
from school.changing.following import carrier_between
from school.changing.lines import Side, lines_of
from school.entry.saving import posted
from school.grids.layout import Layout, Sheet
from school.grids.phrases import PLURALS
from school.grids.shown import shown_run
from school.grids.tiles import Owner, Tiling, View
from school.log import record
from school.models import Run, SchoolYear
from school.runs.actions import start_run
from school.runs.forms import GenerateForm
from school.waiting import may_wait
from solver import Timetable
from solver.comparing import Comparison, How, Party, compare
from solver.model.school import Kind, School
from solver.sorting import name_key

LINES_A_PAGE = 200
MOST_MUSTS = 50
MOST_GRIDS = 3
REPAIR_SECONDS = 60
VIEWS = {
    Kind.PUPILS: View.CLASS,
    Kind.TEACHER: View.TEACHER,
    Kind.ROOM: View.ROOM,
    Kind.EQUIPMENT: View.EQUIPMENT,
}


class Affected(NamedTuple):
    party: Party
    key: str
    changes: int


@never_cache
@in_year
@may_wait
def repair(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    run = get_object_or_404(year.runs.with_timetable().light().defer("history"), pk=run_id)
    form = GenerateForm(posted(request), initial={"time_limit": REPAIR_SECONDS})
    if form.is_valid():
        with transaction.atomic():
            lock(year)
            newest = year.runs.values_list("number", flat=True)[0]
            started = start_run(year, start_from=run, repair=True, **form.cleaned_data)
            if started.number > newest:  # the second click of two starts nothing
                message = gettext_noop("Started run {number} to repair run {old}")
                record(request, year, message, number=started.number, old=run.number)
        if started.repaired != run.number:
            messages.warning(
                request, _("This run is still under way. Let it end, or stop it, first.")
            )
        return redirect(started)
    breakage = breakage_of(run)
    context: dict[str, Any] = {"year": year, "run": run, "breakage": breakage}
    if request.headers.get("HX-Request"):
        return render(request, "changing/summary.html", context)
    musts = list(breakage.musts())
    context |= {
        "form": form,
        "section": "timetable",
        "musts": musts[:MOST_MUSTS],
        "more_musts": len(musts[MOST_MUSTS:]),
        "page": Paginator(breakage.changes(), LINES_A_PAGE).get_page(request.GET.get("page")),
        "sheets": _marked_sheets(run, breakage.marked),
    }
    return render(request, "changing/repair.html", context)


def _marked_sheets(run: Run, marked: set[int]) -> list[Sheet]:
    """The few grids that hold most of the marked lessons."""
    if not marked:
        return []
    tiling, owners = shown_run(run).layout.tiling, list[Owner]()
    left = [tile for tile in tiling.tiles if not marked.isdisjoint(tile.lessons)]
    while len(owners) < MOST_GRIDS and (
        counts := Counter(o for t in left for o in tiling.owners_of(t))
    ):
        owners.append(counts.most_common(1)[0][0])
        left = [tile for tile in left if owners[-1] not in tiling.owners_of(tile)]
    layout = Layout(tiling, marked)
    return [sheet for owner in owners for sheet in layout.sheets_of(owner)]


@in_year
def compare_page(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    runs = Run.objects.filter(year__in=years_of(request)).with_timetable().select_related("year")
    choices = list(runs.light().defer("history").order_by("-year_id", "-number"))
    own = [run for run in choices if run.year_id == year.pk]
    after = _chosen(request, "after", choices, own[0] if own else None)
    before = _chosen(request, "before", choices, after and _forerunner(after, choices))
    context = {"year": year, "section": "generate", "choices": choices}
    context |= {"before": before, "after": after}
    if before and after:
        context |= _differences(request, before, after)
    return render(request, "changing/compare.html", context)


def _chosen(request: HttpRequest, name: str, choices: list[Run], usual: Run | None) -> Run | None:
    if name not in request.GET:
        return usual
    for run in choices:
        if str(run.pk) == request.GET[name]:
            return run
    raise Http404


def _forerunner(after: Run, choices: list[Run]) -> Run | None:
    """The run that this one came from, or else the one before it."""
    earlier, origin = choices[choices.index(after) + 1 :], after.repaired or after.start_number
    came_from = (run for run in earlier if (run.year_id, run.number) == (after.year_id, origin))
    return next(came_from, earlier[0] if earlier else None)


def _differences(request: HttpRequest, before: Run, after: Run) -> dict[str, Any]:
    was, now = shown_run(before), shown_run(after)
    carrier = carrier_between(before, after)
    comparison = compare(now.school, was.timetable, now.timetable, carrier)
    sides = Side(was.school, was.timetable), Side(now.school, now.timetable)
    lines, affected = list(lines_of(comparison, *sides)), _affected(comparison)
    context: dict[str, Any] = {
        "run": after,
        "affected": affected,
        "counts": {how.value: comparison.count(how) for how in How},
        "comparison": comparison,
    }
    everyone = (one for group in affected.values() for one in group)
    if chosen := next((one for one in everyone if one.key == request.GET.get("for")), None):
        lines = [line for line in lines if chosen.party in line.parties]
        changes = [change for change in comparison.changes if chosen.party in change.parties]
        # Both grids are drawn in the later school's names and colours.
        gone = {change.before for change in changes}
        carried = [
            (index in gone, new)
            for index, lesson in enumerate(was.timetable.lessons)
            for new in carrier.lesson(lesson)
        ]
        old_marks = [index for index, (marked, _new) in enumerate(carried) if marked]
        new_marks = [change.after for change in changes if change.after is not None]
        context["chosen"] = chosen
        context["grids"] = [
            (
                _("Before"),
                before,
                _sheets(now.school, carrier.timetable(was.timetable), old_marks, chosen.party),
            ),
            (_("After"), after, _sheets(now.school, now.timetable, new_marks, chosen.party)),
        ]
    return context | {"page": Paginator(lines, LINES_A_PAGE).get_page(request.GET.get("page"))}


def _affected(comparison: Comparison) -> dict[str, list[Affected]]:
    counts = comparison.parties()
    parties = sorted(counts, key=lambda party: name_key(party.name))
    groups = {
        str(PLURALS[view]): [
            Affected(p, f"{view}:{p.name}", counts[p]) for p in parties if p.kind is kind
        ]
        for kind, view in VIEWS.items()
    }
    return {heading: group for heading, group in groups.items() if group}


def _sheets(
    school: School, timetable: Timetable, marked: Collection[int], party: Party
) -> list[Sheet]:
    tiling, view = Tiling(school, timetable), VIEWS[party.kind]
    if view is View.CLASS and party.name not in tiling.names[view]:
        return []
    return Layout(tiling, marked).sheets_of(Owner(view, party.name))
