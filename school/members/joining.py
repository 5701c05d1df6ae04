"""What an invitation or a link for a new password opens."""

from django.contrib import messages
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from school.access import role_in, user_of
from school.entry.saving import posted
from school.hosting.accounts import NewAccountForm, NewPasswordForm, welcome
from school.members import links
from school.models import Invitation
from solver import InputError


@never_cache
def invitation(request: HttpRequest, secret: str) -> HttpResponse:
    found = links.invitation_for(secret)
    if found is None:
        return _gone(request)
    try:
        return (_join if request.user.is_authenticated else _sign_up)(request, found)
    except InputError:
        return _gone(request)


def _join(request: HttpRequest, found: Invitation) -> HttpResponse:
    # An owner who tries the link before sending it must not use it up.
    needless = role_in(found.school, request.user) >= found.role
    if request.method == "POST" and not needless:
        links.accept(found, user_of(request))
        return redirect("school", found.school_id)
    return render(request, "members/invitation.html", {"invitation": found, "needless": needless})


def _sign_up(request: HttpRequest, found: Invitation) -> HttpResponse:
    form = NewAccountForm(posted(request))
    if form.is_valid():
        user = form.save(commit=False)
        try:
            links.accept(found, user)
        except IntegrityError:
            form.add_error("username", _("Somebody has just taken this username."))
        else:
            messages.success(request, _("Your account is ready."))
            return welcome(request, user)
    return render(request, "members/invitation.html", {"invitation": found, "form": form})


@never_cache
def password_reset(request: HttpRequest, secret: str) -> HttpResponse:
    found = links.reset_for(secret)
    if found is None:
        return _gone(request)
    form = NewPasswordForm(found.user, posted(request))
    if not form.is_valid():
        return render(request, "members/reset.html", {"form": form, "account": found.user})
    try:
        links.complete_reset(found, form.save(commit=False))
    except InputError:
        return _gone(request)
    response = welcome(request, found.user)
    messages.success(request, _("Your password has been changed."))
    return response


def _gone(request: HttpRequest) -> HttpResponse:
    return render(request, "members/gone.html", status=404)
