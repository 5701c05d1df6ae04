"""The sums of a large school, which follow their page, and the button that applies a change."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from school.access import in_year
from school.models import SchoolYear
from school.waiting import may_wait
from school.why.changes import apply_and_generate, offered
from school.why.sums import PAGES, sums_on
from solver import InputError


@never_cache
@in_year
@may_wait
def sums(request: HttpRequest, year: SchoolYear, page: str, pk: int) -> HttpResponse:
    if page not in PAGES:
        raise Http404
    return render(request, "why/sums.html", sums_on(year, page, pk))


@require_POST
@in_year
def apply_change(request: HttpRequest, year: SchoolYear, run_id: int, number: int) -> HttpResponse:
    run = get_object_or_404(year.runs.light(), pk=run_id)
    changes, click = offered(run), f"change-{run_id}-{number}"
    if number >= len(changes):
        raise Http404
    try:
        started = apply_and_generate(run, changes[number], click, request)
    except InputError as error:
        if twin := year.runs.light().filter(click=click, revision=year.revision).first():
            return redirect(twin)  # the second half of a double click
        messages.error(request, str(error))
        return redirect(run)
    messages.success(request, _("Done: {change}").format(change=changes[number].text))
    return redirect(started)
