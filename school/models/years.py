"""A school, and its years. Everything else belongs to one year."""

from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext as _


class School(models.Model):
    name = models.TextField()  # the first school needs none: see `title`

    def __str__(self) -> str:
        return self.title

    @cached_property
    def title(self) -> str:
        printed = self.years.order_by("is_demo", "-pk").values_list("school_name", flat=True)
        return self.name or printed.first() or _("Your school")


class SchoolYear(models.Model):
    """All that one timetable is made from. Each import makes a new one."""

    school = models.ForeignKey(School, models.CASCADE, related_name="years")
    name = models.TextField()
    school_name = models.TextField()  # as it is printed on this year's timetables
    days = models.JSONField(default=list)  # [name, periods] for each day
    periods = models.JSONField(default=list)  # [label, start, end] for each period
    cycle = models.IntegerField(default=1)
    built_in_rules = models.BooleanField(default=True)
    is_demo = models.BooleanField(default=False)
    revision = models.IntegerField(default=0)  # rises with each change to the week or the rows
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("year", args=[self.pk])
