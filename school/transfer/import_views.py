"""The import pages: upload, preview, confirm, and the record with its undo."""

from collections import defaultdict
from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.contrib import messages
from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from django.views.decorators.http import require_POST

from school.access import current_year, may_manage, school_of
from school.models import Import, SchoolYear
from school.runs.actions import report_of
from school.transfer import actions
from school.transfer.forms import ConfirmForm, FilesForm, QuestionsForm
from school.transfer.preview import Plan, Reading
from school.waiting import may_wait
from solver import InputError, Report
from solver.checking import with_remark

View = Callable[..., HttpResponse]
RECENT = 20
MOST_PLACES = 3


def _user(request: HttpRequest) -> User:
    return cast(User, request.user)


def _imports_of(request: HttpRequest) -> QuerySet[Import]:
    """The user's own that await a decision, and the school's whose year is still there."""
    staged = Q(confirmed=None, user=_user(request))
    done = Q(confirmed__isnull=False, year__isnull=False)
    imports = Import.objects.filter(staged | done, school=school_of(request))
    return imports.select_related("year").defer("before")


def _on_import(view: View) -> View:
    """The view gets the import itself. An old tab or a second click may find it gone."""

    @wraps(view)
    def with_import(request: HttpRequest, pk: int) -> HttpResponse:
        try:
            record = _imports_of(request).get(pk=pk)
            try:
                return view(request, record)
            except InputError as error:
                messages.error(request, " ".join(error.problems))
                return redirect(_same_preview(request, record))
        except (Import.DoesNotExist, SchoolYear.DoesNotExist):
            messages.info(
                request,
                _(
                    "That import is no longer there: it was undone or discarded, or belongs to "
                    "another school or user."
                ),
            )
            return redirect("import")

    return with_import


def _same_preview(request: HttpRequest, record: Import) -> str:
    return record.get_absolute_url() + ("?update" if "update" in request.GET else "")


def upload(request: HttpRequest) -> HttpResponse:
    form = FilesForm(request.POST, request.FILES) if request.method == "POST" else FilesForm()
    if form.is_valid():
        files = form.cleaned_data["chosen"]
        school, year = school_of(request), current_year(request)
        return redirect(actions.start_import(school, _user(request), year, files))
    context = {"form": form, "imports": _imports_of(request).order_by("-pk")[:RECENT]}
    return render(request, "transfer/upload.html", context)


@may_wait
@_on_import
def detail(request: HttpRequest, record: Import) -> HttpResponse:
    if record.confirmed and record.year:
        report = report_of(record.run) if record.run else None
        undoing = actions.Undoing(record, record.year)
        context = {"record": record, "year": record.year, "undoing": undoing, **_broken(report)}
        return render(request, "transfer/record.html", context | {"section": "import"})
    reading = Reading(record)
    plan = _plan(request, record, reading)
    context = {
        "record": record,
        "reading": reading,
        "plan": plan,
        "query": "?update" if "update" in request.GET else "",
        "questions": QuestionsForm(reading.upload),
        "files": FilesForm(),
        "confirm": plan and ConfirmForm(initial={"seal": plan.seal, "name": _year_name(plan)}),
    }
    return render(request, "transfer/preview.html", context | _broken(reading.report))


def _broken(report: Report | None) -> dict[str, Any]:
    """A line for each must that is broken, however often."""
    places: dict[str, dict[str, None]] = defaultdict(dict)
    for violation in report.violations if report else ():
        if violation.must:
            places[violation.sentence or violation.text][violation.where] = None
    lines = []
    for rule, found in places.items():
        remarks = [*found] if len(found) <= MOST_PLACES else [*[*found][:MOST_PLACES], "…"]
        lines.append(with_remark(rule, "; ".join(remarks)) if any(remarks) else rule)
    return {"broken": lines}


def _plan(request: HttpRequest, record: Import, reading: Reading) -> Plan | None:
    target = record.year if "update" in request.GET and reading.can_update else None
    return Plan(record, reading.source, reading.timetable, target) if reading.source else None


def _year_name(plan: Plan) -> str:
    taken = set(plan.pending.school.years.values_list("name", flat=True))
    wanted = plan.school.name.strip()[:90] or pgettext("a year's name", "Imported")
    names = [wanted, *(f"{wanted} ({number})" for number in range(2, len(taken) + 2))]
    return next(name for name in names if name not in taken)


@require_POST
@_on_import
def files(request: HttpRequest, record: Import) -> HttpResponse:
    form = FilesForm(request.POST, request.FILES)
    if "remove" in request.POST:
        actions.remove_file(record, request.POST["remove"])
    elif form.is_valid():
        actions.change_files(record, form.cleaned_data["chosen"], keep="add" in request.POST)
    else:
        raise InputError(*map(str, form.errors["chosen"]))
    return redirect(_same_preview(request, record))


@require_POST
@_on_import
def answer(request: HttpRequest, record: Import) -> HttpResponse:
    form = QuestionsForm(Reading(record).upload, request.POST)
    if not form.is_valid():
        raise InputError(_("The files changed while the page was open. Please answer again."))
    Import.objects.filter(pk=record.pk, confirmed=None).update(answers=form.answers())
    return redirect(_same_preview(request, record))


@require_POST
@_on_import
def confirm(request: HttpRequest, record: Import) -> HttpResponse:
    if not record.confirmed:
        form, plan = ConfirmForm(request.POST), _plan(request, record, Reading(record))
        if not form.is_valid():
            raise InputError(
                _("Nothing was imported: give the year a name of up to 100 characters.")
            )
        if plan:
            name = form.cleaned_data["name"] or _year_name(plan)
            actions.confirm(plan, form.cleaned_data["seal"], name, _user(request))
        elif Import.objects.filter(pk=record.pk, confirmed=None).exists():
            raise InputError(str(actions.STALE))
    return redirect(record)


@require_POST
@_on_import
def discard(request: HttpRequest, record: Import) -> HttpResponse:
    return redirect("import" if actions.discard(record) else record)


@require_POST
@_on_import
def undo(request: HttpRequest, record: Import) -> HttpResponse:
    if not (record.confirmed and record.year):
        return redirect(record)
    year = record.year
    seal = request.POST.get("seal", "")
    actions.undo(record, year, seal, _user(request), is_owner=may_manage(request))
    if record.is_update:
        messages.success(
            request, _('The import is undone: "{year}" is as it was before.').format(year=year)
        )
        return redirect(year)
    messages.success(request, _('The import is undone: "{year}" was removed.').format(year=year))
    return redirect("import")
