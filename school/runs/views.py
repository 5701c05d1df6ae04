"""The pages of runs: generating, watching, stopping and comparing."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models.functions import Now
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from school import bridge
from school.access import in_year
from school.editor.drafts import go_on_from
from school.hosting.presence import count_workers
from school.hosting.troubles import disk_has_room
from school.log import record
from school.models import Run, SchoolYear
from school.models.runs import State
from school.runs import actions
from school.runs.broken import broken_rules
from school.runs.forms import GenerateForm
from school.runs.helping import count_searching
from school.runs.progress import PHASES, figures
from solver import Status

RUNS_A_PAGE = 25
RULES_A_PAGE = 100
LONG_WAIT = timedelta(seconds=15)
LONG_SILENCE = timedelta(seconds=8)


class Score(NamedTuple):
    cost: float | None
    lowest: bool


@never_cache
@in_year
def generate(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    form = GenerateForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with _logging_the_start(request, year):
            run = actions.start_run(year, **form.cleaned_data)
        return redirect(run)
    runs = year.runs.light().defer("history")
    page = Paginator(runs, RUNS_A_PAGE).get_page(request.GET.get("page"))
    context = {"year": year, "form": form, "active": runs.active().first(), "page": page}
    return render(request, "runs/generate.html", context | _comparison(page))


@never_cache
@in_year
def run_page(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    run = get_object_or_404(year.runs.light(), pk=run_id)
    context = {"year": year, "run": run, "figures": figures(run), "section": "generate"}
    if run.is_active:
        context |= _activity(run)
    if request.headers.get("HX-Request"):
        if not run.is_active:
            return HttpResponseClientRefresh()
        return render(request, "runs/progress.html", context)
    if not run.is_active and (report := actions.report_of(run)):
        pages = Paginator(broken_rules(run, report), RULES_A_PAGE)
        context["page"] = pages.get_page(request.GET.get("page"))
    unsettled = run.result is not None and run.result.status in (Status.FEASIBLE, Status.TIMEOUT)
    return render(
        request,
        "runs/run.html",
        context | {"form": GenerateForm(), "can_go_on": run.is_outdated or unsettled},
    )


@require_POST
@in_year
def stop(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    run = get_object_or_404(year.runs.light(), pk=run_id)
    with transaction.atomic():
        if actions.stop_run(run):
            record(request, year, gettext_noop("Stopped run {number}"), number=run.number)
    return redirect(run)


@require_POST
@in_year
def go_on(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    run = get_object_or_404(year.runs.light().with_timetable(), pk=run_id)
    form = GenerateForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("Choose for how long to search."))
        return redirect(run)
    with _logging_the_start(request, year):
        started, lost = go_on_from(run, **form.cleaned_data)
    if started.start_number != run.number:
        messages.warning(request, _("This run is still under way. Let it end, or stop it, first."))
    elif lost:
        messages.warning(
            request,
            _("Pins that no longer fit the school were left out: {count}.").format(count=lost),
        )
    return redirect(started)


@require_POST
@in_year
def delete(request: HttpRequest, year: SchoolYear, run_id: int) -> HttpResponse:
    run = get_object_or_404(year.runs.light(), pk=run_id)
    if run.is_active:
        messages.error(request, _("Stop the run before you delete it."))
        return redirect(run)
    with transaction.atomic():
        run.delete()
        record(request, year, gettext_noop("Deleted run {number}"), number=run.number)
    messages.success(request, _("Run {number} is deleted.").format(number=run.number))
    return redirect("generate", year.pk)


@contextmanager
def _logging_the_start(request: HttpRequest, year: SchoolYear) -> Iterator[None]:
    """The second click of two starts nothing, and so is not logged."""
    with transaction.atomic():
        bridge.lock(year)
        numbers = year.runs.values_list("number", flat=True)
        before = numbers.first()
        yield
        if (number := numbers.first()) != before:
            record(request, year, gettext_noop("Started run {number}"), number=number)


def _activity(run: Run) -> dict[str, Any]:
    phases = list(PHASES)
    return {
        "phases": PHASES.values(),
        "phase": phases.index(run.result.phase) if run.result and run.result.phase in phases else 0,
        "hold_up": _hold_up(run),
        "searching": count_searching(run) if run.state == State.RUNNING else 0,
    }


def _hold_up(run: Run) -> str:
    """Why the run is not getting on, and what to do about it; "" if all is well."""
    row = Run.objects.filter(pk=run.pk)
    if not disk_has_room():
        return _(
            "The disk is full, so progress may not be saved. Free some space, or ask whoever "
            "looks after Chalkline. The run then carries on by itself."
        )
    if run.state == State.RUNNING:
        if not row.filter(heartbeat__lt=Now() - LONG_SILENCE).exists():
            return ""
        return _(
            "The worker has fallen silent. If it does not come back, the run goes on by itself "
            "with another worker, from its best timetable."
        )
    if not run.queued:
        return _(
            "The queue does not answer, so no worker can be asked. This run keeps its place and "
            "starts by itself when the queue is back. If it lasts, start Chalkline again, or ask "
            "whoever looks after it."
        )
    if not row.filter(created__lt=Now() - LONG_WAIT).exists():
        return ""
    if not (workers := count_workers()):
        # After a crash the next worker is on its way, so this must not sound final.
        return _(
            "No worker is running. This run keeps its place. If it lasts, start Chalkline again, "
            "or ask whoever looks after it."
        )
    if Run.objects.filter(state=State.RUNNING).count() >= workers:
        return _("Every worker is busy with another run. This one starts as soon as one is free.")
    return ""


def _comparison(runs: Iterable[Run]) -> dict[str, Any]:
    """A column for each goal. Among the timetables that keep every must, the lowest is marked."""
    # A repair's own goals, which have priorities below 1, mean nothing beside other runs.
    costs = {
        run: {g.name: g.cost for g in run.result.goals if g.priority > 0} if run.result else {}
        for run in runs
    }
    goals = list(dict.fromkeys(name for named in costs.values() for name in named))
    valid = [run for run in costs if run.result and run.result.hard == 0]
    scores: dict[Run, list[Score]] = {run: [] for run in costs}
    for name in goals:
        rivals = {costs[run][name] for run in valid if name in costs[run]}
        for run, named in costs.items():
            lowest = len(rivals) > 1 and run in valid and named.get(name) == min(rivals)
            scores[run].append(Score(named.get(name), lowest))
    return {"goals": goals, "scores": scores.items()}
