"""Who belongs to which school, and the one-time links that let people in."""

from django.contrib.auth.models import User
from django.db import models
from django.utils.translation import gettext_lazy as _

from school.models.years import School


class Role(models.IntegerChoices):
    """Each may do all that the lower ones may."""

    VIEWER = 1, _("Viewer")
    EDITOR = 2, _("Editor")
    OWNER = 3, _("Owner")


class Member(models.Model):
    school = models.ForeignKey(School, models.CASCADE, related_name="members")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.IntegerField(choices=Role.choices)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("school", "user"), name="one_role"),)

    def __str__(self) -> str:
        return self.user.username


class OneTimeLink(models.Model):
    digest = models.CharField(max_length=64, unique=True)  # so that a backup holds no usable link
    expires = models.DateTimeField()

    class Meta:
        abstract = True


class Invitation(OneTimeLink):
    school = models.ForeignKey(School, models.CASCADE, related_name="invitations")
    issuer = models.ForeignKey(User, models.CASCADE, related_name="+")
    role = models.IntegerField(choices=Role.choices)
    name = models.TextField()  # of whom it is for, to tell it from the others

    def __str__(self) -> str:
        return self.name


class PasswordReset(OneTimeLink):
    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    issuer = models.ForeignKey(User, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return self.user.username


class Preference(models.Model):
    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    language = models.CharField(max_length=16)

    def __str__(self) -> str:
        return self.language


class LoginFailure(models.Model):
    """Wrong passwords in a row, for one username from one known browser or from all others."""

    key = models.CharField(max_length=64, unique=True)
    count = models.IntegerField(default=0)
    last = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key
