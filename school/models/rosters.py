"""Which row had which name, so that an old timetable can follow a renaming."""

from django.db import models

from school.models.years import SchoolYear


class Roster(models.Model):
    """Kept for each revision of a year that has a timetable."""

    year = models.ForeignKey(SchoolYear, models.CASCADE, related_name="rosters")
    revision = models.IntegerField()
    names = models.JSONField()  # by table: [id, name] for each row

    class Meta:
        constraints = (models.UniqueConstraint(fields=("year", "revision"), name="one_roster"),)

    def __str__(self) -> str:
        return f"Names at revision {self.revision}"  # in English
