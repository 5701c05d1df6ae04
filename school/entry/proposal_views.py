"""The school's side of teachers' links: handing them out, and deciding on what comes back."""

from hashlib import sha256

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.http import require_POST

from school.access import in_year
from school.bridge import Contents, editing
from school.entry.changes import Change
from school.entry.fields import by_name
from school.entry.listing import matching, page_of
from school.entry.proposals import (
    accepted,
    in_present_week,
    lines_between,
    preferences_of,
    store,
    waiting_in,
)
from school.entry.saving import turn
from school.entry.teacher_views import LONGEST_NOTE, note_field
from school.log import record
from school.models import Proposal, SchoolYear, TeacherLink
from solver import InputError
from solver.catalogue.sentences import listed

PROPOSALS_A_PAGE = 20


class Review:
    """A waiting proposal, set against the school as it is now."""

    def __init__(self, contents: Contents, proposal: Proposal) -> None:
        self.proposal, year = proposal, contents.year
        self.now = preferences_of(contents, proposal.teacher.name)
        self.result = accepted(proposal, self.now, year)
        self.lines = lines_between(self.now, self.result, year)
        self.is_overtaken = self.now != in_present_week(proposal, proposal.before, year)
        # A decision is on what the page showed.
        self.token = sha256(repr((proposal.pk, self.now, self.result)).encode()).hexdigest()


@in_year
def proposals(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    return _list(request, year)


def _list(request: HttpRequest, year: SchoolYear, problem: str = "") -> HttpResponse:
    contents = Contents(year)
    waiting = list(waiting_in(year).select_related("teacher").order_by("pk"))
    page = page_of(request, waiting, PROPOSALS_A_PAGE)
    context = {
        "year": year,
        "section": "availability",
        "page": page,
        "waiting": len(waiting),
        "reviews": [Review(contents, proposal) for proposal in page],
        "problem": problem,
        "longest_note": LONGEST_NOTE,
    }
    return render(request, "entry/teacher/proposals.html", context)


@in_year
@require_POST
def decide(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    try:
        with turn(request, year) as contents:
            outcome = _decide(request, contents)
    except ValidationError as error:
        return _list(request, year, " ".join(error.messages))
    except InputError as error:
        return _list(request, year, " ".join(error.problems))
    messages.success(request, outcome)
    return redirect("proposals", year.pk)


def _decide(request: HttpRequest, contents: Contents) -> str:
    year, sent = contents.year, request.POST
    reply = note_field("").clean(sent.get("reply"))
    teacher = next((t for t in contents.teachers if str(t.pk) == sent.get("teacher")), None)
    proposal = teacher.proposals.filter(state=Proposal.WAITING).first() if teacher else None
    if not proposal or sent.get("state") not in (Proposal.ACCEPTED, Proposal.DECLINED):
        raise ValidationError(
            _("That proposal is no longer waiting: it was decided or withdrawn meanwhile.")
        )
    review, name = Review(contents, proposal), proposal.teacher.name
    if review.token != sent.get("shown"):
        changed = _(
            "The proposal or the times of {name} have changed meanwhile. Please look again."
        )
        raise ValidationError(changed.format(name=name))
    proposal.state, proposal.reply, proposal.decided = sent["state"], reply, timezone.now()
    proposal.save()
    if proposal.state == Proposal.DECLINED:
        message = gettext_noop("Declined the proposal of {name}")
        record(request, year, message, [(gettext_noop("Reply"), "", reply)], name=name)
        return _(message).format(name=name) + "."
    message, revision = gettext_noop("Accepted the proposal of {name}"), year.revision
    with editing(year, request, message, name=name) as edited:
        store(Change(edited), name, review.now, review.result)
    if year.revision == revision:  # it was only a note
        record(request, year, message, name=name)
    return _(message).format(name=name) + "."


@in_year
def links(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    if request.method == "POST":
        with turn(request, year) as contents:
            outcome = _change_links(request, contents)
        messages.success(request, outcome)
        return redirect(request.get_full_path())
    teachers = by_name(Contents(year).teachers)
    held = {link.teacher_id: link for link in TeacherLink.objects.filter(teacher__year=year)}
    sent = Proposal.objects.filter(teacher__year=year).only("teacher", "state", "sent")
    latest = {proposal.teacher_id: proposal for proposal in sent.order_by("pk")}
    page = page_of(request, matching(teachers, request.GET.get("q", ""), str))
    context = {
        "year": year,
        "section": "availability",
        "page": page,
        "lines": [(teacher, held.get(teacher.pk), latest.get(teacher.pk)) for teacher in page],
        "origin": settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/"),
        "is_local": not settings.PUBLIC_URL,
        "is_empty": not teachers,
        "some_lack_one": len(held) < len(teachers),
        "waiting": waiting_in(year).count(),
    }
    return render(request, "entry/teacher/links.html", context)


def _change_links(request: HttpRequest, contents: Contents) -> str:
    year, sent = contents.year, request.POST
    held = TeacherLink.objects.filter(teacher__year=year).select_related("teacher")
    for link in held:
        if str(link.pk) == sent.get("revoke"):
            link.delete()
            message = gettext_noop("Revoked the availability link of {name}")
            record(request, year, message, name=link.teacher.name)
            return _(message).format(name=link.teacher.name) + "."
    served = {link.teacher_id for link in held}
    teachers = [
        teacher
        for teacher in by_name(contents.teachers)
        if teacher.pk not in served and sent.get("make") in ("all", str(teacher.pk))
    ]
    if not teachers:
        return _("That has been done already.")
    TeacherLink.objects.bulk_create(TeacherLink(teacher=teacher) for teacher in teachers)
    names = [teacher.name for teacher in teachers]
    message = gettext_noop("Made an availability link for {name}")
    record(request, year, message, name=lambda: listed(names))
    return _(message).format(name=listed(names)) + "."
