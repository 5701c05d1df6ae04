"""Changing who may do what. A school keeps its last owner, and Chalkline its last administrator."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from school.access import role_in
from school.log import record
from school.models import Invitation, Member, School
from school.models.members import Role
from solver import InputError


@transaction.atomic
def change_role(by: User, member: Member, role: Role | None) -> None:
    """None removes the member. `member.role` is the role that `by` saw."""
    school = School.objects.select_for_update().get(pk=member.school_id)
    if not school.members.filter(pk=member.pk, role=member.role).exists():
        raise InputError(_("Somebody else has just changed this role. Please look at it again."))
    if role == member.role:
        return
    name, owners = str(member), school.members.filter(role=Role.OWNER)
    if member.role == Role.OWNER and not owners.exclude(pk=member.pk).exists():
        text = _("{name} is the last owner of {school}. Make somebody else an owner first.")
        raise InputError(text.format(name=name, school=school.title))
    if role is None:
        record(by, school, gettext_noop("Removed {name} from the school"), name=name)
        school.members.filter(pk=member.pk).delete()
    else:
        changes = [(gettext_noop("Role"), Role(member.role).label, role.label)]
        record(by, school, gettext_noop("Changed the role of {name}"), changes, name=name)
        school.members.filter(pk=member.pk).update(role=role)
    _revoke_what_is_beyond(member.user)


@transaction.atomic
def set_administrator(by: User, user: User, wanted: bool) -> None:
    if not wanted:
        _keep_an_administrator(without=user)
    if user.is_superuser == wanted:
        return
    user.is_superuser = wanted
    user.save(update_fields=["is_superuser"])
    _revoke_what_is_beyond(user)
    made = gettext_noop("Made {name} an administrator")
    ended = gettext_noop("Took the administrator's rights from {name}")
    record(by, None, made if wanted else ended, name=user.username)


@transaction.atomic
def delete_account(by: User, user: User) -> None:
    _keep_an_administrator(without=user)
    for member in user.memberships.order_by("school"):
        change_role(by, member, None)
    record(by, None, gettext_noop("Deleted the account {name}"), name=user.username)
    user.delete()


def _keep_an_administrator(without: User) -> None:
    if list(User.objects.filter(is_superuser=True).order_by("pk").select_for_update()) == [without]:
        text = _("{name} is the last administrator. Make somebody else one first.")
        raise InputError(text.format(name=without.username))


def _revoke_what_is_beyond(issuer: User) -> None:
    for invitation in Invitation.objects.filter(issuer=issuer):
        if role_in(invitation.school, issuer) < Role.OWNER:
            invitation.delete()
