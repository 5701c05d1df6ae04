"""What every page's frame needs: the navigation, and the switch of year and school."""

from typing import Any, NamedTuple

from django import template
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from school.access import current_year, may_edit, may_manage, schools_of, standing_of, years_of
from school.models import SchoolYear
from solver.sorting import name_key

register = template.Library()

# Each link is a route and its label. The route also names its icon.
MENU = {
    "": {"year": gettext_noop("Home")},
    gettext_noop("School"): {
        "week": gettext_noop("Week"),
        "subjects": gettext_noop("Subjects"),
        "rooms": gettext_noop("Rooms"),
        "teachers": gettext_noop("Teachers"),
        "classes": gettext_noop("Classes"),
    },
    gettext_noop("Teaching"): {
        "curriculum": gettext_noop("Curriculum"),
        "courses": gettext_noop("Courses"),
        "availability": gettext_noop("Availability"),
        "rules": gettext_noop("Rules"),
    },
    gettext_noop("Timetable"): {
        "generate": gettext_noop("Generate"),
        "timetable": gettext_noop("Timetables"),
        "publishing": gettext_noop("Publish"),
    },
    gettext_noop("Office"): {
        "import": gettext_noop("Import"),
        "export": gettext_noop("Export"),
        "log": gettext_noop("Change log"),
        "people": gettext_noop("People"),
        "backups": gettext_noop("Backups"),
    },
}


class Link(NamedTuple):
    route: str
    label: str
    url: str


@register.inclusion_tag("parts/navigation.html", takes_context=True)
def navigation(context: template.Context) -> dict[str, Any]:
    request: HttpRequest = context["request"]
    year, school = context.get("year") or current_year(request), standing_of(request).school
    menu = [
        (title and _(title), links)
        for title, routes in MENU.items()
        if (links := _links(request, year, routes))
    ]
    # A page belongs to the link with the longest address that its own starts with.
    above = [link for _title, links in menu for link in links if request.path.startswith(link.url)]
    current = max(above, key=lambda link: len(link.url)).route if above else ""
    others = [other for other in schools_of(request.user) if other != school]
    return {
        "request": request,
        "csrf_token": context.get("csrf_token"),
        "school": school,
        "other_schools": sorted(others, key=lambda other: name_key(other.title)),
        "year": year,
        "years": years_of(request).only("name", "school_name"),
        "menu": menu,
        "current": context.get("section") or current,
    }


def _links(request: HttpRequest, year: SchoolYear | None, routes: dict[str, str]) -> list[Link]:
    return [
        Link(route, _(label), url)
        for route, label in routes.items()
        if (url := _address(request, year, route))
    ]


def _address(request: HttpRequest, year: SchoolYear | None, route: str) -> str:
    """Empty for a page that this user is not offered."""
    school = standing_of(request).school
    if route == "backups":
        return reverse(route) if request.user.is_superuser else ""
    if route == "people":
        return reverse(route, args=[school.pk]) if school and may_manage(request) else ""
    if route == "log" or (route == "import" and year):
        return reverse(route) if may_edit(request) else ""
    if year is None:
        return reverse("home") if route == "year" else ""
    return reverse(route, args=[year.pk])


@register.simple_tag
def own_names_of_languages() -> list[tuple[str, str]]:
    """Django's own tag would translate them, for a reader who may not know this language."""
    return list(settings.LANGUAGES)


@register.inclusion_tag("parts/icon.html")
def icon(name: str) -> dict[str, str]:
    return {"name": name}
