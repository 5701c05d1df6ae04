"""Listing, adding, changing and deleting the rows of every table but the rules."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from school import models
from school.access import in_year
from school.bridge import Contents
from school.colours import subject_colours
from school.entry import row_forms
from school.entry.changes import Change, name_of
from school.entry.course_forms import BlockForm, DivideForm
from school.entry.curriculum import weekly_periods
from school.entry.fields import by_name
from school.entry.listing import back_to, matching, page_of, texts_in
from school.entry.related import Related, about, worded
from school.entry.saving import Unconfirmed, deletion, find, make_change, posted, revision_in, turn
from school.entry.tables import Table
from school.log.reading import changes_to, deleted_words, deletion_of
from school.log.rows import record_of
from school.models import SchoolYear
from solver.catalogue.sentences import listed
from solver.sorting import name_key

MOST_BESIDE_A_FORM = 12


def _context(year: SchoolYear, table: Table, **more: Any) -> dict[str, Any]:
    back = reverse(table.name, args=[year.pk])
    return {"year": year, "table": table, "section": table.menu, "back": back, **more}


@in_year
def list_rows(request: HttpRequest, year: SchoolYear, table: Table) -> HttpResponse:
    contents = Contents(year)
    rows = everything = getattr(contents, table.name)
    related = about(contents, request.GET.get("about", "")) if table.name == "courses" else None
    if related:
        subjects = request.GET.getlist("subject")
        rows = [c for c in related.courses() if not subjects or c.subject in subjects]
    found = matching(rows, request.GET.get("q", ""), lambda row: texts_in([*vars(row).values()]))
    page = page_of(request, sorted(found, key=_place_in_list))
    context = _context(year, table, page=page, related=related, is_empty=not everything)
    context["lines"] = list(zip(page, _details(contents, table.name, page), strict=True))
    return render(request, f"entry/lists/{table.name}.html", context)


def _place_in_list(row: Any) -> list[Any]:
    if isinstance(row, models.Course):
        return [name_key(" ".join(row.groups[:1])), name_key(row.subject)]
    return [
        name_key(getattr(row, "school_class", "")),
        name_key(getattr(row, "division", "")),
        name_key(row.name),
    ]


def _details(contents: Contents, table: str, rows: Sequence[Any]) -> list[Any]:
    """For each row, what its line shows that the row itself does not hold."""
    if table in ("subjects", "courses"):
        colours = subject_colours(contents.subjects)
        return [colours[row.subject if table == "courses" else row.name] for row in rows]
    if table == "classes":
        divisions = _divisions(contents)
        return [divisions[row.name] for row in rows]
    if table == "teachers":
        fixed: dict[str, float] = defaultdict(float)
        for course in contents.courses:
            for name in course.teachers:
                fixed[name] += weekly_periods(course)
        return [fixed[row.name] for row in rows]
    return [None] * len(rows)


def _divisions(contents: Contents) -> dict[str, dict[str, list[models.Group]]]:
    divisions: dict[str, dict[str, list[models.Group]]] = defaultdict(dict)
    for group in by_name(contents.groups):
        divisions[group.school_class].setdefault(group.division, []).append(group)
    return divisions


@in_year
def edit_row(
    request: HttpRequest, year: SchoolYear, table: Table, pk: int | None = None
) -> HttpResponse:
    back = back_to(request, reverse(table.name, args=[year.pk]))
    with turn(request, year) as contents:
        row = None if pk is None else find(contents, table.name, pk)
        gone = deletion(year, table.name, pk) if pk is not None and not row else None
        form = table.form(contents, posted(request), row)
        saved = not gone and form.save(request)
    if gone and not form.is_bound:
        messages.warning(request, deleted_words(gone))
        return redirect(back)
    if gone:
        form.keep_as_new()
    if saved:
        messages.success(request, _("Saved {name}.").format(name=name_of(form.saved)))
        return redirect(table.new_route, year.pk) if "another" in request.POST else redirect(back)
    context = _context(
        year, table, form=form, row=row, back=back, gone=gone and deleted_words(gone)
    )
    if row:
        related = Related(contents, table.name, row)
        own, courses = related.own_rules(), [] if table.name == "courses" else related.courses()
        courses.sort(key=_place_in_list)
        shown = own[:MOST_BESIDE_A_FORM]
        rules = worded(contents, shown + related.common_rules())
        context |= {
            "related": related,
            "record": form.records()[0],
            "last_changes": changes_to(year, form.records()),
            "rules": rules[: len(shown)],
            "rule_count": len(own),
            "common_rules": rules[len(shown) :],
            "courses": [(course, name_of(course)) for course in courses[:MOST_BESIDE_A_FORM]],
            "course_count": len(courses),
            "divisions": list(_divisions(contents)[row.name].items())
            if table.name == "classes"
            else [],
        }
    return render(request, "entry/row.html", context)


@in_year
def add_several(request: HttpRequest, year: SchoolYear, table: Table) -> HttpResponse:
    with turn(request, year) as contents:
        form = row_forms.SeveralForm(contents, posted(request), table.name)
        saved = form.save(request)
    if saved:
        count = len(form.cleaned_data["names"])
        messages.success(
            request,
            _("Added {things}. Open one to fill in its details.").format(
                things=table.counted(count)
            ),
        )
        return redirect(table.name, year.pk)
    return render(request, "entry/several.html", _context(year, table, form=form))


@in_year
def delete_rows(request: HttpRequest, year: SchoolYear, table: Table) -> HttpResponse:
    """Shows all that a deletion would do, by trying it; a POST confirms just that."""
    ids = {pk for pk in request.GET.getlist("id") if pk.isdecimal()}
    try:
        with turn(request, year) as contents:
            rows = [row for row in getattr(contents, table.name) if str(row.pk) in ids]
            rows.sort(key=_place_in_list)
            if rows:
                _delete(request, year, table, rows)
    except Unconfirmed as unconfirmed:
        records = [record_of(table.name, pk) for pk in ids]
        since = revision_in(request.POST.get("revision"), year)
        context = _context(year, table, unconfirmed=unconfirmed, count=len(rows))
        context |= {"what": _counted(table, rows), "entries": changes_to(year, records, since)}
        return render(request, "entry/delete.html", context)
    if rows:
        messages.success(request, _("Deleted {name}.").format(name=_counted(table, rows)))
    elif len(ids) == 1 and (gone := deletion_of(year, record_of(table.name, *ids))):
        messages.info(request, deleted_words(gone))
    else:
        messages.info(request, _("Nothing was ticked, or it has been deleted already."))
    return redirect(table.name, year.pk)


def _delete(request: HttpRequest, year: SchoolYear, table: Table, rows: list[Any]) -> None:
    def apply(change: Change) -> None:
        for row in rows:
            change.note(_("You are deleting"), row)
        change.remove(table.name, rows)

    def names() -> str:
        return listed([name_of(row) for row in rows])

    make_change(request, year, apply, gettext_noop("Deleted {name}"), name=names)


def _counted(table: Table, rows: list[Any]) -> str:
    count = len(rows)
    return name_of(rows[0]) if count == 1 else table.counted(count)


@in_year
def divide(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    with turn(request, year) as contents:
        form = DivideForm(contents, posted(request), request.GET.get("about", ""))
        saved = form.save(request)
    if saved:
        messages.success(request, _("Divided. Give the new groups their lessons under Courses."))
        return redirect("classes", year.pk)
    return render(request, "entry/divide.html", {"year": year, "form": form})


@in_year
def option_block(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    with turn(request, year) as contents:
        form = BlockForm(contents, posted(request))
        saved = form.save(request)
    if saved:
        messages.success(
            request,
            _(
                "Made {name}: a group and a course for each option, and the "
                "rule that they start together."
            ).format(name=form.cleaned_data["name"]),
        )
        return redirect("courses", year.pk)
    return render(request, "entry/block.html", {"year": year, "form": form})
