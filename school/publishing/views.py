"""The admin's pages for versions and for the year's dates."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop
from django.views.decorators.http import require_POST

from school.access import in_year, may_edit
from school.bridge import lock, week_of
from school.entry.saving import posted
from school.grids.shown import shown_version
from school.grids.views import colours_of
from school.log import record
from school.models import Calendar, LogEntry, Run, SchoolYear, Version
from school.publishing import actions
from school.publishing.dates import bells, calendar_of, school_days, spans, today
from school.publishing.downloads import whole_file
from school.publishing.forms import Dates, PublishForm
from school.publishing.printable import Printable
from school.publishing.schedule import spells
from school.publishing.showing import choices, owner_in

TABS = {
    "publishing": gettext_lazy("Versions"),
    "links": gettext_lazy("Links"),
    "dates": gettext_lazy("Term dates"),
}
DATES_CHANGED = gettext_noop("Changed the term dates")
OVERTAKEN = gettext_noop(
    "Nothing was published: since you opened this page, somebody has edited this timetable or "
    "published another version. Look it over, and then publish again."
)


def render_page(
    request: HttpRequest, year: SchoolYear, template: str, context: dict[str, Any]
) -> HttpResponse:
    tabs = {route: TABS[route] for route in TABS if route != "links" or may_edit(request)}
    frame = {"year": year, "section": "publishing", "tabs": tabs}
    return render(request, f"publishing/{template}.html", frame | context)


@in_year
def versions(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    runs = year.runs.light().with_timetable()
    newest = runs.filter(progress__hard=0).first() or runs.first()
    return render_page(request, year, "versions", {"standings": _standings(year), "run": newest})


@in_year
def publish(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    # To publish, the timetable is read at the same moment as the heartbeat that vouches for it.
    run, calendar = _run(year, run_id, whole=request.method == "POST"), calendar_of(year)
    count, opens = year.versions.count(), [term.first for term in spans(calendar.terms)[:1]]
    initial = {
        "name": _("Version {number}").format(number=count + 1),
        "holds_from": max([today(calendar), *opens]),
    }
    breaks_musts = bool(run.result and run.result.hard)
    form = PublishForm(posted(request), breaks_musts=breaks_musts, initial=initial)
    if not run.is_active and form.is_valid():
        name, holds_from = form.cleaned_data["name"], form.cleaned_data["holds_from"]
        try:
            version = actions.publish(run, name, holds_from, request, request.POST.get("seen", ""))
        except actions.Overtaken:
            form.add_error(None, _(OVERTAKEN))
        else:
            messages.success(request, _("Published “{name}”.").format(name=version))
            return redirect(version)
    context = {"run": run, "form": form, "seen": actions.state_of(run, count)}
    standing = [item for item in _standings(year) if item["tone"]]
    return render_page(request, year, "publish", context | {"standings": standing})


@in_year
def version(
    request: HttpRequest, year: SchoolYear, number: int, view: str = "", owner_id: int = 0
) -> HttpResponse:
    chosen = _version(year, number)
    kinds, layout = choices(chosen), Printable.of_version(chosen).layout
    if not view and kinds:
        view, owner_id = kinds[0].view, kinds[0].owners[0][1]
    owner = owner_in(chosen, view, owner_id) if view else None
    if view and owner is None:
        raise Http404
    context = {
        "version": chosen,
        "standing": next(item for item in _standings(year) if item["version"] == chosen),
        "choices": kinds,
        "owner": owner,
        "school": layout.tiling.school,
        "sheets": layout.sheets_of(owner) if owner else layout.whole_school(),
    }
    return render_page(request, year, "version", context)


@in_year
def colours(request: HttpRequest, year: SchoolYear, number: int) -> HttpResponse:
    return colours_of(shown_version(_version(year, number)).school)


@in_year
def version_file(request: HttpRequest, year: SchoolYear, number: int, file: str) -> HttpResponse:
    return whole_file(Printable.of_version(_version(year, number)), file)


@in_year
def run_file(request: HttpRequest, year: SchoolYear, run_id: int, file: str) -> HttpResponse:
    return whole_file(Printable.of_run(_run(year, run_id)), file)


@require_POST
@in_year
def go_back(request: HttpRequest, year: SchoolYear, number: int) -> HttpResponse:
    chosen = _version(year, number)
    draft = actions.go_back_to(chosen, request)
    messages.success(
        request,
        _("This is a new draft of “{name}”. Publish it to make it hold.").format(name=chosen),
    )
    return redirect("editor", year.pk, draft.pk)


@in_year
def withdraw(request: HttpRequest, year: SchoolYear, number: int) -> HttpResponse:
    chosen = _version(year, number)
    if request.method == "POST":
        actions.withdraw(chosen, request)
        messages.success(request, _("Withdrew “{name}”.").format(name=chosen))
        return redirect("publishing", year.pk)
    others = spells(year.versions.light().exclude(pk=chosen.pk))
    instead = next((spell.version for spell in others if spell.covers(chosen.holds_from)), None)
    return render_page(request, year, "withdraw", {"version": chosen, "instead": instead})


@in_year
def dates(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    if request.method == "POST":
        form, calendar = _save_dates(request, year)
        if form.is_valid():
            count = len({day.on for day in school_days(calendar, week_of(year))})
            text = _("Saved. Days of teaching in this year: {count}.")
            messages.success(request, text.format(count=count))
            return redirect("dates", year.pk)
    else:
        form = Dates(None, calendar_of(year), week_of(year))
    week = week_of(year)
    times = bells(week, week)
    silent = [period + 1 for period in range(week.longest_day) if period not in times]
    context = {"form": form, "silent": silent, "has_bells": bool(times)}
    return render_page(request, year, "dates", context)


@transaction.atomic
def _save_dates(request: HttpRequest, year: SchoolYear) -> tuple[Dates, Calendar]:
    lock(year)
    calendar = calendar_of(year)
    form = Dates(request.POST, calendar, week_of(year))
    form.log_entries = LogEntry.objects.filter(year=year, message=DATES_CHANGED)[:1]
    if form.is_valid():
        record(request, year, DATES_CHANGED, changes=form.changes())
        calendar = actions.save_calendar(year, **form.values())
    return form, calendar


def _run(year: SchoolYear, run_id: int, whole: bool = False) -> Run:
    runs = year.runs.with_timetable()
    return get_object_or_404(runs if whole else runs.light(), pk=run_id)


def _version(year: SchoolYear, number: int) -> Version:
    return get_object_or_404(year.versions.light(), number=number)


def _standings(year: SchoolYear) -> list[dict[str, Any]]:
    """Each version with its last day and a word on where it stands, the newest first."""
    published, day = list(year.versions.light()), today(calendar_of(year))
    held = {spell.version: spell for spell in spells(published)}
    found = []
    for one in published:
        spell = held.get(one)
        if spell is None:
            label, tone = _("Withdrawn") if one.withdrawn else _("Replaced"), ""
        elif spell.covers(day):
            label, tone = _("Holds now"), "good"
        else:
            label, tone = (_("To come"), "warn") if one.holds_from > day else (_("Past"), "")
        found.append({"version": one, "last": spell and spell.last, "label": label, "tone": tone})
    return found
