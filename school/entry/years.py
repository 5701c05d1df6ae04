"""School years: starting one, renaming it and deleting it."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.dates import WEEKDAYS
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop
from django.views.decorators.http import require_POST

from school.access import current_year, in_year, may_edit, school_of, standing_of, years_of
from school.bridge import TABLES, create_year, editing, lock
from school.demo_school import load_demo
from school.entry.conflicts import Guarded
from school.entry.fields import Text
from school.entry.saving import posted
from school.log import record
from school.models import SchoolYear
from solver.catalogue.defaults import paper_rules
from solver.model.school import Day, School, Week

WORKING_DAYS = 5
PERIODS_A_DAY = 8


class YearForm(Guarded):
    school_name = Text(
        gettext_lazy("School"),
        True,
        help_text=gettext_lazy("As it should be printed on the timetables."),
    )
    name = Text(gettext_lazy("School year"), True)


def _new_year_form(request: HttpRequest, data: Any = None) -> YearForm:
    today, latest = timezone.localdate(), years_of(request).filter(is_demo=False).first()
    first = today.year - (today.month < 3)  # from spring on, timetables are for the autumn
    initial = {
        "name": f"{first}/{(first + 1) % 100:02}",
        "school_name": latest.school_name if latest else school_of(request).name,
    }
    return YearForm(data, initial=initial)


def start(request: HttpRequest) -> HttpResponse:
    if year := current_year(request):
        return redirect(year)
    if not may_edit(request):
        return render(request, "members/nothing_yet.html", {"school": standing_of(request).school})
    return render(request, "entry/welcome.html", {"form": _new_year_form(request)})


def years(request: HttpRequest) -> HttpResponse:
    context = {"years": years_of(request), "current": current_year(request)}
    return render(request, "entry/years.html", context)


def new_year(request: HttpRequest) -> HttpResponse:
    form = _new_year_form(request, posted(request))
    if not form.is_valid():
        return render(request, "entry/year_form.html", {"form": form})
    days = (Day(str(capfirst(WEEKDAYS[day])), PERIODS_A_DAY) for day in range(WORKING_DAYS))
    school = School(form.cleaned_data["school_name"], Week(tuple(days)), rules=paper_rules())
    with transaction.atomic():
        year = create_year(school_of(request), school, form.cleaned_data["name"])
        record(request, year, gettext_noop("Started the school year {name}"), name=year.name)
    return redirect(year)


@require_POST
@transaction.atomic
def demo(request: HttpRequest) -> HttpResponse:
    is_new = not years_of(request).filter(is_demo=True).exists()
    year = load_demo(school_of(request))
    if is_new:
        record(request, year, gettext_noop("Loaded the demo school"))
    return redirect(year)


@in_year
def rename_year(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    form = YearForm(initial=_names(year))
    if request.method == "POST":
        with transaction.atomic():
            lock(year)
            form = YearForm(request.POST, initial=_names(year))
            if form.is_valid():
                _rename(request, year, form)
                messages.success(request, _("Saved {name}.").format(name=year.name))
                return redirect("years")
    return render(request, "entry/year_form.html", {"year": year, "form": form})


def _names(year: SchoolYear) -> dict[str, str]:
    return {"name": year.name, "school_name": year.school_name}


def _rename(request: HttpRequest, year: SchoolYear, form: YearForm) -> None:
    with editing(year):
        for name in form.changed_data:
            setattr(year, name, form.cleaned_data[name])
    changes = [
        (gettext_noop("School"), form.initial["school_name"], year.school_name),
        (gettext_noop("School year"), form.initial["name"], year.name),
    ]
    if form.has_changed():
        record(request, year, gettext_noop("Renamed the school year"), changes)


@in_year
def delete_year(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    if request.method == "POST":
        with transaction.atomic():
            record(request, year, gettext_noop("Deleted the school year {name}"), name=year.name)
            year.delete()
        messages.success(request, _("Deleted {name}.").format(name=year.name))
        return redirect("years" if years_of(request).exists() else "home")
    titles = {
        "subjects": _("Subjects"),
        "rooms": _("Rooms"),
        "equipment": _("Equipment"),
        "teachers": _("Teachers"),
        "classes": _("Classes"),
        "groups": _("Groups"),
        "courses": _("Courses"),
        "rules": _("Rules"),
    }
    counts = {title: TABLES[t][0].objects.filter(year=year).count() for t, title in titles.items()}
    counts[_("Runs, with their timetables")] = year.runs.count()
    counts[_("Published versions")] = year.versions.count()
    counts[_("Shared links")] = year.links.count()
    return render(request, "entry/delete_year.html", {"year": year, "counts": counts})
