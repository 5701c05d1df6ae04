"""An import: first uploaded files that await a decision, then the record that can undo it."""

from django.conf import settings
from django.db import models
from django.urls import reverse

from school.models.runs import Run
from school.models.years import School, SchoolYear


class Import(models.Model):
    school = models.ForeignKey(School, models.CASCADE, related_name="imports")
    # Until it is confirmed, nobody else may see it.
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)
    title = models.TextField(default="")  # the files' names
    answers = models.JSONField(default=dict)  # to what the files leave open
    # Until it is confirmed: the year that was open, which it may update. Then: the year it wrote.
    year = models.ForeignKey(SchoolYear, models.SET_NULL, null=True, related_name="imports")

    confirmed = models.DateTimeField(null=True)
    before = models.JSONField(null=True)  # the school that an update replaced
    fingerprint = models.TextField(default="")  # of the school that it wrote
    run = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")  # its timetable
    is_update = models.BooleanField(default=False)
    notes = models.JSONField(default=list)
    unsupported = models.JSONField(default=list)

    class Meta:
        ordering = ("-confirmed", "-pk")

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("import-detail", args=[self.pk])


class ImportFile(models.Model):
    """Kept in the database, so that any web server can go on with the import."""

    owner = models.ForeignKey(Import, models.CASCADE, related_name="files")
    name = models.TextField()
    content = models.BinaryField()

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name
