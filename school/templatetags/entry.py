"""Small helpers for the pages on which a school is entered."""

import json
from collections.abc import Iterable
from urllib.parse import urlencode

from django import forms, template
from django.core.paginator import Page
from django.utils.translation import gettext as _

from school.entry.fields import cut_text
from school.models import Course
from solver import language
from solver.catalogue.sentences import listed
from solver.model.school import Kind

register = template.Library()
register.filter(cut_text)
register.filter("catalogued", language._)  # the texts of a rule's definition are kept in English


@register.filter
def some(names: Iterable[str], most: int = 5) -> str:
    return listed(list(names), most)


@register.filter
def booked(course: Course, kind: str) -> list[str]:
    """A course's teachers or rooms, with those of its roles."""
    roles = [name or _("one to be chosen") for _role, of, name, _load in course.roles if of == kind]
    return [*(course.teachers if kind == Kind.TEACHER else course.rooms), *roles]


@register.simple_tag(takes_context=True)
def from_list(context: template.Context) -> str:
    """Ends a link from a list, so that saving returns to the same search and page."""
    query = context["request"].GET.urlencode()
    return "?" + urlencode({"list": query}) if query else ""


@register.simple_tag
def unlabelled(field: forms.BoundField) -> str:
    """A field whose label is the heading of its column."""
    style = "form-select" if isinstance(field.field.widget, forms.Select) else "form-control"
    invalid = " is-invalid" if field.errors else ""
    return field.as_widget(attrs={"class": style + invalid, "aria-label": str(field.label)})


@register.simple_tag(takes_context=True)
def page_links(context: template.Context, page: Page, name: str) -> list[tuple[int | str, str]]:
    """Page numbers with their addresses. An ellipsis has none."""
    query, links = context["request"].GET.copy(), []
    for number in page.paginator.get_elided_page_range(page.number, on_each_side=2, on_ends=1):
        query[name] = number
        links.append((number, f"?{query.urlencode()}" if isinstance(number, int) else ""))
    return links


@register.simple_tag
def picker_words() -> str:
    return json.dumps(
        {
            "choices": _("Choices"),
            "earlier": _("Move {name} earlier"),
            "remove": _("Remove {name}"),
            "add": _("Add “{name}”"),
            "more": _("{count} more: type to find them"),
            "typeNew": _("Type a new one"),
            "nothing": _("Nothing to choose"),
            "added": _("Added {name}"),
            "removed": _("Removed {name}"),
        },
        ensure_ascii=False,
    )
