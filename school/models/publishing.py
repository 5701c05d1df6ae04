"""What a year has published: frozen versions, the links to them, and the dates they run on."""

import secrets
import uuid
from functools import cached_property

from django.db import models
from django.urls import reverse

from school.models.years import SchoolYear
from solver.formats.plain import from_plain
from solver.model.school import School
from solver.model.timetable import Timetable


class VersionQuerySet(models.QuerySet["Version"]):
    def light(self) -> "VersionQuerySet":
        """Without the fields that grow with the lessons."""
        return self.defer("snapshot", "placed", "lesson_ids")


class Version(models.Model):
    """A copy of a timetable and its school. It can be withdrawn, but it never changes."""

    year = models.ForeignKey(SchoolYear, models.CASCADE, related_name="versions")
    number = models.IntegerField()  # within the year, from 1
    name = models.TextField()
    holds_from = models.DateField()
    created = models.DateTimeField(auto_now_add=True)
    run_number = models.IntegerField()
    breaks_musts = models.BooleanField(default=False)
    withdrawn = models.BooleanField(default=False)

    snapshot = models.JSONField()
    revision = models.IntegerField()  # the year's, when the snapshot was taken
    placed = models.JSONField()
    # Numbers that stay the same from version to version, through renames and moves.
    owner_ids = models.JSONField()  # {view: {name: id}} for classes, teachers and rooms
    lesson_ids = models.JSONField()  # for each lesson, among those of its course and week

    objects = VersionQuerySet.as_manager()

    class Meta:
        ordering = ("-number",)
        constraints = (
            models.UniqueConstraint(fields=("year", "number"), name="one_version_number"),
        )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("version", args=[self.year_id, self.number])

    def name_of(self, view: str, owner_id: int) -> str | None:
        ids = self.owner_ids.get(view, {})
        return next((name for name in ids if ids[name] == owner_id), None)

    @cached_property
    def school(self) -> School:
        return from_plain(School, self.snapshot)

    @cached_property
    def timetable(self) -> Timetable:
        return from_plain(Timetable, self.placed)


def new_token() -> str:
    return secrets.token_hex(16)


class Link(models.Model):
    """Whoever has the token may read. Revoking a link deletes it."""

    SCHOOL = "school"

    year = models.ForeignKey(SchoolYear, models.CASCADE, related_name="links")
    token = models.TextField(unique=True, default=new_token)
    view = models.TextField()  # "class", "teacher" or "school"
    owner_id = models.IntegerField(default=0)  # as in the versions' `owner_ids`

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("year", "view", "owner_id"), name="one_link_each"),
        )

    def __str__(self) -> str:
        return f"Link for {self.view} {self.owner_id}"

    def get_absolute_url(self) -> str:
        return reverse("shared", args=[self.token])


class Calendar(models.Model):
    """When the year's lessons take place. Dates are in ISO form, and last days are included."""

    year = models.OneToOneField(SchoolYear, models.CASCADE, related_name="+")
    time_zone = models.TextField()
    terms = models.JSONField(default=list)  # [name, first day, last day] for each
    holidays = models.JSONField(default=list)  # likewise
    weekdays = models.JSONField(default=dict)  # by the name of a day; 0 is Monday
    first_week = models.IntegerField(default=0)  # 0 if the first term opens with week A
    skips_free_weeks = models.BooleanField(default=False)  # A and B pause for a week's holiday

    language = models.TextField(default="")  # of the feeds: calendar programs ask for none
    namespace = models.UUIDField(default=uuid.uuid4)  # of the events' ids
    edition = models.IntegerField(default=0)  # rises whenever the feeds may have changed
    changed = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"Calendar of {self.year}"
