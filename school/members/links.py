"""Invitations and links for a new password. Each works once, and for a short time."""

import secrets
from datetime import timedelta
from hashlib import sha256

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from school.access import role_in
from school.log import record
from school.models import Invitation, Member, PasswordReset, School
from school.models.members import Role
from solver import InputError

INVITATION_LASTS = timedelta(days=7)
RESET_LASTS = timedelta(days=1)


def _digest(token: str) -> str:
    return sha256(token.encode()).hexdigest()


@transaction.atomic
def invite(issuer: User, school: School, name: str, role: Role) -> str:
    """The path of a new invitation. It cannot be had again later."""
    token, now = secrets.token_urlsafe(24), timezone.now()
    school.invitations.filter(expires__lte=now).delete()
    school.invitations.create(
        issuer=issuer, name=name, role=role, digest=_digest(token), expires=now + INVITATION_LASTS
    )
    record(issuer, school, gettext_noop("Invited {name} ({role})"), name=name, role=role.label)
    return reverse("invitation", args=[token])


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires__gt=timezone.now()).order_by("pk")


def invitation_for(token: str) -> Invitation | None:
    """An invitation holds only as long as its issuer could still make it."""
    found = open_invitations().filter(digest=_digest(token)).first()
    return found if found and role_in(found.school, found.issuer) == Role.OWNER else None


@transaction.atomic
def revoke(by: User, invitation: Invitation) -> None:
    message = gettext_noop("Revoked the invitation for {name}")
    record(by, invitation.school, message, name=invitation.name)
    invitation.delete()


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    """`user` may be new, and is then saved only if the invitation is still there."""
    _use_up(invitation)
    if user.pk is None:
        user.save()
    role = Role(max(invitation.role, role_in(invitation.school, user)))
    Member.objects.update_or_create(school=invitation.school, user=user, defaults={"role": role})
    message = gettext_noop("Accepted the invitation for {name} ({role})")
    record(user, invitation.school, message, name=invitation.name, role=role.label)


def may_reset(issuer: User, user: User) -> bool:
    """Whoever holds the link holds the account, so it must give the issuer no new right."""
    if issuer.is_superuser:
        return True
    theirs = set(user.memberships.values_list("school", flat=True))
    owned = set(issuer.memberships.filter(role=Role.OWNER).values_list("school", flat=True))
    return not user.is_superuser and bool(theirs) and theirs <= owned


@transaction.atomic
def offer_reset(issuer: User, user: User, school: School | None) -> str:
    """The path of a link for a new password. It takes the place of any earlier one."""
    if not may_reset(issuer, user):
        raise InputError(
            _("This account has rights outside your school. Ask the administrator for the link.")
        )
    token, expires = secrets.token_urlsafe(24), timezone.now() + RESET_LASTS
    PasswordReset.objects.update_or_create(
        user=user, defaults={"issuer": issuer, "digest": _digest(token), "expires": expires}
    )
    record(issuer, school, gettext_noop("Made a password link for {name}"), name=user.username)
    return reverse("password_reset", args=[token])


def reset_for(token: str) -> PasswordReset | None:
    """Rights are checked anew: either account's may have changed since the link was made."""
    found = PasswordReset.objects.filter(digest=_digest(token), expires__gt=timezone.now()).first()
    return found if found and may_reset(found.issuer, found.user) else None


@transaction.atomic
def complete_reset(reset: PasswordReset, user: User) -> None:
    """Save the new password that was set on `user`."""
    _use_up(reset)
    user.save(update_fields=["password"])
    schools: list[School | None] = list(School.objects.filter(members__user=user))
    for school in schools or [None]:
        record(user, school, gettext_noop("Chose a new password by link"))


def _use_up(link: Invitation | PasswordReset) -> None:
    """Of two forms sent at once, only one can delete the row."""
    deleted, _kinds = type(link).objects.filter(digest=link.digest).delete()
    if not deleted:
        raise InputError(_("This link has just been used or revoked."))
