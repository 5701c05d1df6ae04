"""The page behind a teacher's link. It shows their own times and wishes, and nobody else's."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.cache import never_cache

from school.bridge import Contents, week_of
from school.entry.availability import MARKS, time_fields
from school.entry.days import day_names
from school.entry.fields import Number
from school.entry.proposals import (
    WISHES,
    accepted,
    in_present_week,
    lines_between,
    preferences_of,
)
from school.entry.saving import EntryForm, posted, turn
from school.entry.widgets import TimeGrid
from school.log import record
from school.models import Proposal, Teacher, TeacherLink

LONGEST_NOTE = 1000


def note_field(label: str) -> forms.CharField:
    widget = forms.Textarea({"rows": 3})
    return forms.CharField(label=label, required=False, max_length=LONGEST_NOTE, widget=widget)


class ProposalForm(EntryForm):
    """Starts from the waiting proposal, if there is one, and else from what the school has."""

    widths = dict.fromkeys(WISHES, 6)
    log_entries = ()  # type: ignore[assignment]  # the school's users are not the teacher's to know

    def __init__(self, contents: Contents, data: Any, teacher: Teacher) -> None:
        self.teacher, self.latest = teacher, teacher.proposals.first()
        self.waiting = (
            self.latest if self.latest and self.latest.state == Proposal.WAITING else None
        )
        self.now = preferences_of(contents, teacher.name)
        self.shown = accepted(self.waiting, self.now, contents.year) if self.waiting else self.now
        note = self.waiting.note if self.waiting else ""
        super().__init__(contents, data, initial=self.shown | {"note": note})
        week = week_of(contents.year)
        self.fields.update(time_fields(week))
        for kind, label in WISHES.items():
            most = len(week.days) if kind == "teacher_max_days" else week.longest_day
            least = 1
            if kind == "teacher_max_gaps_weekly":
                least, most = 0, most * len(week.days)
            if (given := self.shown[kind]) is not None:
                least, most = min(least, given), max(most, given)
            self.fields[kind] = Number(label, least, most)
        self.fields["note"] = note_field(_("Anything else that the school should know"))

    def main_fields(self) -> list[tuple[forms.BoundField, int]]:
        return [pair for pair in super().main_fields() if pair[0].name not in MARKS]

    def send(self) -> str:
        """Returns what to tell the teacher."""
        year, name, note = self.contents.year, self.teacher.name, self.cleaned_data["note"]
        wanted = {mark: sorted(set(self.cleaned_data[mark])) for mark in MARKS}
        wanted |= {kind: self.cleaned_data[kind] for kind in WISHES}
        if wanted == self.shown and note == self.initial["note"]:
            return _("You have changed nothing, so nothing new was sent.")
        if self.waiting:
            self.waiting.delete()
        if wanted == self.now and not note:
            record(name, year, gettext_noop("Withdrew a proposal on their own link"))
            return _("Your proposal is withdrawn.")
        days = day_names(week_of(year))
        self.teacher.proposals.create(days=days, before=self.now, wanted=wanted, note=note)
        record(name, year, gettext_noop("Sent a proposal on their own link"))
        return _("Sent. Come back to this page to see the school’s answer.")


@never_cache
def propose(request: HttpRequest, token: str) -> HttpResponse:
    response = _page(request, token)
    response["X-Robots-Tag"] = "noindex, nofollow"
    return response


def _link(token: str) -> TeacherLink | None:
    return TeacherLink.objects.select_related("teacher__year").filter(token=token).first()


def _page(request: HttpRequest, token: str) -> HttpResponse:
    if not (link := _link(token)):
        return render(request, "entry/teacher/no_link.html", status=404)
    year = link.teacher.year
    with turn(request, year) as contents:
        # It may have been revoked while this request waited for its turn.
        if not (link := _link(token)):
            return render(request, "entry/teacher/no_link.html", status=404)
        form = ProposalForm(contents, posted(request), link.teacher)
        outcome = form.send() if form.is_valid() else ""
    if outcome:
        messages.success(request, outcome)
        return redirect(link)
    context = {"year": year, "form": form, "grid": TimeGrid(week_of(year)).context}
    if latest := form.latest:
        before, wanted = (in_present_week(latest, p, year) for p in (latest.before, latest.wanted))
        context["lines"] = lines_between(before, wanted, year)
    return render(request, "entry/teacher/propose.html", context)
