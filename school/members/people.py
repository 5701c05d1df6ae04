"""An owner's pages: the school's people, their roles, and invitations."""

from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from school.access import role_in, school_of, user_of
from school.entry.saving import posted
from school.members import links, roles
from school.members.forms import InvitationForm, RoleForm
from school.models import Member, School
from school.models.members import Role
from school.publishing.public import full_address
from solver import InputError
from solver.sorting import name_key

NEW_LINK = "new_link"  # the session holds a link until the next page has shown it


@contextmanager
def telling_refusals(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        messages.error(request, " ".join(error.problems))


def hand_over(request: HttpRequest, kind: str, name: str, path: str) -> None:
    url = full_address(request, path)
    is_local = urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1")
    request.session[NEW_LINK] = {"kind": kind, "name": name, "url": url, "is_local": is_local}


def hand_over_reset(request: HttpRequest, user: User, school: School | None) -> None:
    with telling_refusals(request):
        path = links.offer_reset(user_of(request), user, school)
        hand_over(request, "reset", user.username, path)


def open_school(request: HttpRequest, school_id: int) -> HttpResponse:
    """Asking for a school's address has already made it the open one."""
    return redirect("home")


@never_cache
def people(request: HttpRequest, school_id: int) -> HttpResponse:
    school, form = school_of(request), InvitationForm(posted(request))
    if form.is_valid():
        path = links.invite(user_of(request), school, **form.cleaned_data)
        hand_over(request, "invitation", form.cleaned_data["name"], path)
        return redirect("people", school_id)
    members = list(school.members.select_related("user"))
    context = {
        "school": school,
        "form": form,
        "members": sorted(members, key=lambda member: name_key(str(member))),
        "administrators": User.objects.filter(is_superuser=True)
        .exclude(memberships__school=school)
        .order_by("username"),
        "invitations": links.open_invitations().filter(school=school),
        "link": request.session.pop(NEW_LINK, None),
    }
    return render(request, "members/people.html", context)


@require_POST
def revoke_invitation(request: HttpRequest, school_id: int, invitation_id: int) -> HttpResponse:
    if invitation := school_of(request).invitations.filter(pk=invitation_id).first():
        links.revoke(user_of(request), invitation)
        messages.success(request, _("The invitation is revoked."))
    else:
        messages.warning(request, _("That invitation has already been used or revoked."))
    return redirect("people", school_id)


def member(request: HttpRequest, school_id: int, user_id: int) -> HttpResponse:
    one = _member(request, user_id)
    form = RoleForm(posted(request), initial={"role": one.role, "seen": one.role})
    if form.is_valid():
        one.role = form.cleaned_data["seen"]
        return _change(request, one, form.cleaned_data["role"], _("Saved."))
    context = {"member": one, "form": form, "section": "people"}
    context["may_reset"] = links.may_reset(user_of(request), one.user)
    return render(request, "members/member.html", context)


@require_POST
def remove(request: HttpRequest, school_id: int, user_id: int) -> HttpResponse:
    one = _member(request, user_id)
    done = _("{name} no longer has access to this school.").format(name=one)
    return _change(request, one, None, done)


@require_POST
def reset(request: HttpRequest, school_id: int, user_id: int) -> HttpResponse:
    one = _member(request, user_id)
    hand_over_reset(request, one.user, one.school)
    return redirect("people", school_id)


def _member(request: HttpRequest, user_id: int) -> Member:
    return get_object_or_404(school_of(request).members, user=get_object_or_404(User, pk=user_id))


def _change(request: HttpRequest, one: Member, role: Role | None, done: str) -> HttpResponse:
    with telling_refusals(request):
        roles.change_role(user_of(request), one, role)
        messages.success(request, done)
    if role_in(one.school, request.user) < Role.OWNER:
        return redirect("home")
    return redirect("people", one.school_id)
