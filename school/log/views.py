"""The log as pages: a school's actions with filters, and all that one action did."""

from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import (
    Count,
    Exists,
    OuterRef,
    Prefetch,
    Q,
    QuerySet,
    prefetch_related_objects,
)
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from school.access import school_of
from school.entry.searching import searchable
from school.models import LogDetail, LogEntry
from solver.sorting import name_key

ENTRIES_A_PAGE, DETAILS_A_PAGE, DETAILS_IN_THE_LIST, MOST_WORDS = 50, 100, 3, 10
ITSELF = "-"  # in the filter, for what Chalkline did by itself


def _day_field(label: Any) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    return forms.DateField(label=label, required=False, widget=widget)


class Filters(forms.Form):
    q = forms.CharField(label=gettext_lazy("Search"), required=False, max_length=200)
    who = forms.ChoiceField(label=gettext_lazy("Who"), required=False)
    year = forms.ChoiceField(label=gettext_lazy("School year"), required=False)
    first = _day_field(gettext_lazy("From"))
    last = _day_field(gettext_lazy("Until"))
    record = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, entries: QuerySet[LogEntry]) -> None:
        super().__init__(data, label_suffix="")
        self.entries, self.unordered = entries, entries.order_by()
        users = sorted(self.unordered.values_list("user_name", flat=True).distinct(), key=name_key)
        years = {
            f"id:{pk}" if pk else f"was:{was}": name or _("{name} (deleted)").format(name=was)
            for pk, name, was in self.unordered.values_list("year", "year__name", "year_name")
            .exclude(year_name="")
            .distinct()
        }
        self.fields["who"].choices = [  # type: ignore[attr-defined]
            ("", _("Anybody")),
            *((name or ITSELF, name or "Chalkline") for name in users),
        ]
        self.fields["year"].choices = [  # type: ignore[attr-defined]
            ("", _("All years")),
            *sorted(years.items(), key=lambda pair: name_key(pair[1])),
        ]

    def found(self) -> QuerySet[LogEntry]:
        if not self.is_valid():
            return self.entries.none()
        asked, found = self.cleaned_data, self.entries
        if asked["who"]:
            found = found.filter(user_name="" if asked["who"] == ITSELF else asked["who"])
        kind, _colon, year = asked["year"].partition(":")
        if kind:
            found = found.filter(Q(year=year) if kind == "id" else Q(year=None, year_name=year))
        if asked["first"]:
            found = found.filter(at__date__gte=asked["first"])
        if asked["last"]:
            found = found.filter(at__date__lte=asked["last"])
        details = LogDetail.objects.filter(entry=OuterRef("pk"))
        if asked["record"]:
            found = found.filter(Exists(details.filter(record=asked["record"])))
        messages = self.unordered.values_list("message", flat=True).distinct()
        for word in searchable(asked["q"]).split()[:MOST_WORDS]:
            saying = [m for m in messages if word in searchable(LogEntry(message=m).text)]
            found = found.filter(
                Q(message__in=saying)
                | Q(searched__contains=word)
                | Exists(details.filter(searched__contains=word))
            )
        return found


def _readable(request: HttpRequest) -> QuerySet[LogEntry]:
    """What concerns the whole installation is for its administrator alone."""
    own = Q(school=school_of(request))
    return LogEntry.objects.filter(own | Q(school=None) if request.user.is_superuser else own)


def log(request: HttpRequest) -> HttpResponse:
    filters = Filters(request.GET, _readable(request))
    found, details = filters.found(), LogDetail.objects.defer("searched")
    if record := filters.cleaned_data.get("record"):
        details = details.filter(record=record)
    page = Paginator(found, ENTRIES_A_PAGE).get_page(request.GET.get("page"))
    entries = list(page)
    prefetch_related_objects(entries, Prefetch("details", details[:DETAILS_IN_THE_LIST], "shown"))
    sizes = LogDetail.objects.filter(entry__in=entries).order_by().values_list("entry")
    counts = dict(sizes.annotate(Count("pk")))
    context = {
        "filters": filters,
        "page": page,
        "lines": [(entry, counts.get(entry.pk, 0)) for entry in entries],
        "is_filtered": filters.has_changed(),
    }
    return render(request, "log/log.html", context)


def log_entry(request: HttpRequest, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(_readable(request), pk=entry_id)
    page = Paginator(entry.details.all(), DETAILS_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "log/entry.html", {"entry": entry, "page": page})
