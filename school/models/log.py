"""Who changed what, and when. Written by `school.log.record`, and never changed."""

from collections import defaultdict

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import get_language, gettext

from school.models.years import School, SchoolYear


def read(text: str | dict[str, str]) -> str:
    """A stored text in the reader's language, or else in English."""
    if isinstance(text, str):
        return text
    return text.get(get_language() or "", text[settings.LANGUAGE_CODE])


class LogEntry(models.Model):
    """One action. It keeps the names of its year and its user, so that it outlives both."""

    school = models.ForeignKey(School, models.CASCADE, null=True, related_name="+")
    year = models.ForeignKey(SchoolYear, models.SET_NULL, null=True, related_name="+")
    year_name = models.TextField(default="")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    user_name = models.TextField(default="")  # empty for what Chalkline did by itself
    at = models.DateTimeField(default=timezone.now)
    message = models.TextField()  # in English, with its placeholders; translated when it is read
    values = models.JSONField(default=dict)
    searched = models.TextField(default="")  # the values, without case and accents
    revision = models.IntegerField(default=0)  # of the year, after the action

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.message

    @property
    def who(self) -> str:
        return self.user_name or "Chalkline"

    @property
    def text(self) -> str:
        """The message in the reader's language."""
        values = defaultdict(str, {name: read(value) for name, value in self.values.items()})
        return gettext(self.message).format_map(values)


class LogDetail(models.Model):
    """What an action did to one record."""

    entry = models.ForeignKey(LogEntry, models.CASCADE, related_name="details")
    record = models.TextField(default="", db_index=True)  # such as "teachers-12"
    action = models.TextField(default="changed")  # or "added", or "deleted"
    name = models.JSONField(default=str)
    changes = models.JSONField(default=list)  # [label, old, new] for each value
    searched = models.TextField(default="")  # its words, without case and accents

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.record

    @property
    def title(self) -> str:
        return read(self.name)

    @property
    def lines(self) -> list[tuple[str, str, str]]:
        return [(gettext(read(label)), read(old), read(new)) for label, old, new in self.changes]
