"""The forms about schools and their people."""

from django import forms
from django.utils.translation import gettext_lazy as _

from school.entry.conflicts import Guarded
from school.models.members import Role

LONGEST_NAME = 100
ROLES = {
    Role.VIEWER: _("Viewer: sees everything, changes nothing"),
    Role.EDITOR: _("Editor: enters the school, makes and publishes timetables"),
    Role.OWNER: _("Owner: also invites and removes people, and deletes years"),
}


class RoleField(forms.TypedChoiceField):
    widget = forms.RadioSelect

    def __init__(self) -> None:
        super().__init__(
            label=_("Role"),
            choices=list(ROLES.items()),
            coerce=lambda value: Role(int(value)),
            initial=Role.EDITOR,
        )


class InvitationForm(forms.Form):
    name = forms.CharField(
        label=_("Who is it for?"),
        max_length=LONGEST_NAME,
        help_text=_("To tell your invitations apart. They choose their own username."),
    )
    role = RoleField()


class RoleForm(forms.Form):
    role = RoleField()
    seen = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=max(Role))


class SchoolForm(Guarded):
    name = forms.CharField(label=_("Name of the school"), max_length=LONGEST_NAME)
