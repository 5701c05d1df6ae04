"""What a link shows, with no login. All that these views find, they find through its token."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.cache import get_conditional_response, set_response_etag
from django.views.decorators.http import require_safe

from school.bridge import week_of
from school.grids.shown import shown_version
from school.grids.tiles import View
from school.grids.views import colours_of
from school.models import Link, Version
from school.publishing.dates import bells, calendar_of, today
from school.publishing.downloads import sheets_file
from school.publishing.printable import Printable
from school.publishing.schedule import from_day
from school.publishing.showing import choices, grid_context, owner_in

# Nothing is reused without asking, so that revoking takes effect at once.
HEADERS = {
    "Cache-Control": "private, no-cache",
    "Referrer-Policy": "no-referrer",
    "X-Robots-Tag": "noindex, nofollow",
}


def full_address(request: HttpRequest, path: str) -> str:
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


class Visit:
    """A link, and whose timetable is asked for. Only the school's link has a choice of that."""

    def __init__(self, request: HttpRequest, link: Link, view: str = "", owner_id: int = 0) -> None:
        if view and link.view != Link.SCHOOL:
            raise Http404
        self.link, self.calendar = link, calendar_of(link.year)
        self.view, self.owner_id = (view, owner_id) if view else (link.view, link.owner_id)
        self.path = reverse("shared", args=[link.token, *([view, owner_id] if view else [])])
        self.today = today(self.calendar)
        self.versions = list(link.year.versions.light())
        self.shown = from_day(self.versions, self.today)
        self._asked = request.GET.get("version")

    @property
    def version(self) -> Version | None:
        """Past and withdrawn versions are not to be had: asking for one gives today's."""
        asked = (version for version in self.shown if str(version.number) == self._asked)
        return next(asked, self.shown[0] if self.shown else None)


def by_link(view: Callable[[HttpRequest, Visit], HttpResponse]) -> Callable[..., HttpResponse]:
    @require_safe
    @wraps(view)
    def with_link(request: HttpRequest, token: str, **owner: Any) -> HttpResponse:
        try:
            link = Link.objects.select_related("year").get(token=token)
            response = view(request, Visit(request, link, **owner))
        except (Link.DoesNotExist, Http404):
            response = render(request, "publishing/gone.html", status=404)
        for name, value in HEADERS.items():
            response[name] = value
        return response

    return with_link


@by_link
def page(request: HttpRequest, visit: Visit) -> HttpResponse:
    version, year = visit.version, visit.link.year
    context: dict[str, Any] = {"visit": visit, "version": version, "year": year}
    if version and visit.view == Link.SCHOOL:
        context["choices"] = choices(version)
    elif version and (owner := owner_in(version, visit.view, visit.owner_id)):
        context |= grid_context(version, owner, visit.calendar, visit.today) | {"owner": owner}
        if visit.calendar.terms and bells(shown_version(version).school.week, week_of(year)):
            context["feed"] = address = full_address(request, f"{visit.path}calendar.ics")
            context["subscribe"] = f"webcal:{address.partition(':')[2]}"
    return render(request, "publishing/shared.html", context)


@by_link
def colours(request: HttpRequest, visit: Visit) -> HttpResponse:
    if visit.version is None:
        raise Http404
    return colours_of(shown_version(visit.version).school)


@by_link
def pdf(request: HttpRequest, visit: Visit) -> HttpResponse:
    version = visit.version
    if version is None or not (owner := owner_in(version, visit.view, visit.owner_id)):
        raise Http404
    printable = Printable.of_version(version)
    return sheets_file(printable, printable.layout.sheets_of(owner), owner.name)


@by_link
def feed(request: HttpRequest, visit: Visit) -> HttpResponse:
    from school.publishing.feeds import write_feed  # its library is slow to load

    if not any(owner_in(version, visit.view, visit.owner_id) for version in visit.versions):
        raise Http404
    content = write_feed(visit.calendar, visit.versions, View(visit.view), visit.owner_id)
    response = HttpResponse(content, "text/calendar; charset=utf-8")
    set_response_etag(response)
    return get_conditional_response(request, response["ETag"], response=response) or response
