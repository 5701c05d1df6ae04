"""The pages that are filled in as a whole: the week, lunch, the curriculum and availability."""

import json
from collections import Counter

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from school.access import in_year
from school.bridge import TABLES, week_of
from school.entry.availability import OWNERS, AvailabilityForm, times_of
from school.entry.curriculum import LessonsForm, TeachersForm
from school.entry.fields import by_name, token
from school.entry.listing import matching, page_of
from school.entry.proposals import waiting_in
from school.entry.related import worded
from school.entry.saving import posted, turn
from school.entry.tables import BY_NAME
from school.entry.week_forms import LunchForm, WeekForm
from school.entry.widgets import TimeGrid
from school.log.reading import deleted_words, deletion_of
from school.log.rows import record_of
from school.models import SchoolYear

SUBJECTS_A_PAGE, CLASSES_A_PAGE = 50, 24


@in_year
def week(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    with turn(request, year) as contents:
        form = WeekForm(contents, posted(request))
        saved = form.save(request)
    if saved:
        messages.success(request, _("Saved the week."))
        return redirect("week", year.pk)
    return render(request, "entry/week.html", {"year": year, "form": form})


@in_year
def lunch(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    with turn(request, year) as contents:
        form = LunchForm(contents, posted(request))
        saved = form.save(request)
    if saved:
        messages.success(request, _("Saved lunch and afternoons."))
        return redirect("lunch", year.pk)
    return render(request, "entry/lunch.html", {"year": year, "form": form})


@in_year
def curriculum(request: HttpRequest, year: SchoolYear, teachers: bool = False) -> HttpResponse:
    asked, form_class = request.GET, TeachersForm if teachers else LessonsForm
    with turn(request, year) as contents:
        # Subjects keep the school's own order, so that a block from its spreadsheet can be pasted.
        subjects = matching(
            contents.subjects, asked.get("q", ""), lambda s: f"{s.name} {s.category}"
        )
        classes = matching(by_name(contents.classes), asked.get("classes", ""), str)
        subject_page = page_of(request, subjects, SUBJECTS_A_PAGE)
        class_page = page_of(request, classes, CLASSES_A_PAGE, "columns")
        form = form_class(contents, posted(request), list(subject_page), list(class_page))
        saved = form.save(request)
    if saved:
        messages.success(request, _("Saved the curriculum."))
        return redirect(request.get_full_path())
    context = {
        "year": year,
        "form": form,
        "teachers": teachers,
        "is_empty": not (contents.subjects and contents.classes),
        "is_large": len(contents.subjects) > SUBJECTS_A_PAGE
        or len(contents.classes) > CLASSES_A_PAGE,
        "subject_page": subject_page,
        "class_page": class_page,
        "week_periods": sum(day.periods for day in week_of(year).days),
    }
    return render(request, "entry/curriculum.html", context)


@in_year
def availability(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    asked, form = request.GET, None
    tab = asked["of"] if asked.get("of") in OWNERS else "teachers"
    owners = OWNERS[tab]
    with turn(request, year) as contents:
        rows = by_name(row for table in owners.tables for row in getattr(contents, table))
        page = page_of(request, matching(rows, asked.get("q", ""), str))
        chosen = [row for row in rows if token(row) == asked.get("who")]
        if asked.get("who") and not chosen:
            messages.warning(request, _gone(year, owners.tables, asked["who"]))
            return redirect(f"{request.path}?of={tab}")
        if rows:
            form = AvailabilityForm(contents, posted(request), owners, [*chosen, *page, *rows][0])
        saved = form is not None and form.save(request)
    if form is not None and saved:
        messages.success(request, _("Saved the times of {name}.").format(name=form.row.name))
        return redirect(request.get_full_path())
    marked: Counter[str | None] = Counter()
    for rule in contents.rules:
        if rule.kind == owners.kind:
            marked[owners.sole_owner(rule)] += len(rule.values["times"])
    context = {
        "year": year,
        "tab": tab,
        "table": BY_NAME[tab],
        "tabs": OWNERS,
        "page": page,
        "lines": [(row, token(row), marked[row.name]) for row in page],
        "is_empty": not rows,
        "waiting": waiting_in(year).count(),
    }
    if form is not None:
        context |= {
            "row": form.row,
            "who": token(form.row),
            "form": form,
            "grid": TimeGrid(week_of(year)).context,
            "shared_rules": worded(contents, form.shared_rules),
            "shared_times": json.dumps(sorted(times_of(form.shared_rules))),
        }
    return render(request, "entry/availability.html", context)


def _gone(year: SchoolYear, tables: tuple[str, ...], row_token: str) -> str:
    model, _colon, pk = row_token.partition(":")
    for table in tables:
        is_meant = TABLES[table][0]._meta.model_name == model and pk.isdecimal()
        if is_meant and (found := deletion_of(year, record_of(table, pk))):
            return deleted_words(found)
    return _("That one has been deleted.")
