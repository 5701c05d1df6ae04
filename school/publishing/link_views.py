"""The admin's page for making and revoking links."""

from typing import NamedTuple
from urllib.parse import urlsplit

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop
from django.views.decorators.http import require_POST

from school.access import in_year
from school.grids.phrases import ONE, PLURALS
from school.grids.tiles import View
from school.log import record
from school.models import Link, SchoolYear
from school.publishing.actions import make_links
from school.publishing.downloads import XLSX, attachment
from school.publishing.public import full_address
from school.publishing.showing import choices
from school.publishing.views import render_page
from solver.catalogue.sentences import listed
from solver.formats.workbook.writing import Page, write_workbook

TITLES = {
    Link.SCHOOL: gettext_lazy("Whole school"),
    View.CLASS: PLURALS[View.CLASS],
    View.TEACHER: PLURALS[View.TEACHER],
}


class Reader(NamedTuple):
    """Someone who has a link or may be given one."""

    name: str
    owner_id: int
    token: str
    address: str
    has_left: bool


@in_year
def links(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    readers = _readers(request, year)
    context = {
        "lists": [
            (view, TITLES[view], found, not all(reader.token for reader in found))
            for view, found in readers.items()
        ],
        "any_link": year.links.exists(),
        "is_local": urlsplit(full_address(request, "/")).hostname
        in ("localhost", "127.0.0.1", "::1"),
    }
    return render_page(request, year, "links", context)


@require_POST
@in_year
def make(request: HttpRequest, year: SchoolYear, view: str) -> HttpResponse:
    asked = request.POST.get("owner")
    readers = _readers(request, year).get(view, [])
    chosen = [reader for reader in readers if asked in ("all", str(reader.owner_id))]
    if not chosen:
        raise Http404
    with transaction.atomic():
        make_links(year, view, [reader.owner_id for reader in chosen])
        if names := [reader.name for reader in chosen if not reader.token]:
            record(
                request, year, gettext_noop("Made links for {names}"), names=lambda: listed(names)
            )
    return redirect(f"{reverse('links', args=[year.pk])}#{view}-{chosen[0].owner_id}")


@in_year
def revoke(request: HttpRequest, year: SchoolYear, token: str) -> HttpResponse:
    """By token, so that a page left open cannot revoke a link that was made since."""
    readers = (reader for found in _readers(request, year).values() for reader in found)
    reader = next((reader for reader in readers if reader.token == token), None)
    if reader and request.method != "POST":
        return render_page(request, year, "revoke", {"reader": reader})
    if reader:
        with transaction.atomic():
            year.links.filter(token=token).delete()
            record(request, year, gettext_noop("Revoked the link for {name}"), name=reader.name)
    messages.success(request, _("The link is revoked."))
    return redirect("links", year.pk)


@in_year
def download(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    rows = [
        (_("School") if view == Link.SCHOOL else str(ONE[View(view)]), reader.name, reader.address)
        for view, found in _readers(request, year).items()
        for reader in found
        if reader.token
    ]
    content = write_workbook([Page(_("Links"), [(_("For"), _("Name"), _("Link")), *rows])])
    return attachment(content, XLSX, f"{year.school_name[:40]} {_('Links')}", "xlsx")


def _readers(request: HttpRequest, year: SchoolYear) -> dict[str, list[Reader]]:
    """Those in the newest version, and whoever is only in older ones but still has a link."""
    versions = list(year.versions.light())
    if not versions:
        return {}
    newest = next((version for version in versions if not version.withdrawn), versions[0])
    found: dict[tuple[str, int], str] = {(Link.SCHOOL, 0): year.school_name}
    for kind in choices(newest):
        found |= {(kind.view, number): name for name, number in kind.owners if kind.view in TITLES}
    present, made = set(found), {(link.view, link.owner_id): link for link in year.links.all()}
    for key in sorted(made.keys() - present):
        found[key] = next(filter(None, (version.name_of(*key) for version in versions)))
    readers: dict[str, list[Reader]] = {}
    for key, name in found.items():
        link = made.get(key)
        address = full_address(request, link.get_absolute_url()) if link else ""
        reader = Reader(name, key[1], link.token if link else "", address, key not in present)
        readers.setdefault(key[0], []).append(reader)
    return readers
