"""A run: one search for a timetable, with its own copy of the school."""

from dataclasses import replace
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext as _

from school.models.years import SchoolYear
from school.remembering import remembering
from solver.formats.plain import from_plain
from solver.goals import retranslated
from solver.model.school import School
from solver.model.timetable import Result, Timetable


class State(models.TextChoices):
    WAITING = "waiting"  # for its first worker, or for the next one after an interruption
    RUNNING = "running"
    FINISHED = "finished"
    FAILED = "failed"
    IMPORTED = "imported"
    DRAFT = "draft"  # edited by hand: the only state in which a timetable still changes at rest


ACTIVE = (State.WAITING, State.RUNNING)


@remembering(3)
def _school_in(snapshot: object) -> School:
    """A year's runs and drafts often hold the same one."""
    return from_plain(School, snapshot)


class RunQuerySet(models.QuerySet["Run"]):
    def light(self) -> "RunQuerySet":
        """Without the fields that grow with the school."""
        return self.defer("snapshot", "start_from", "close_to", "best", "report")

    def active(self) -> "RunQuerySet":
        return self.filter(state__in=ACTIVE)

    def with_timetable(self) -> "RunQuerySet":
        return self.filter(best__isnull=False)


class Run(models.Model):
    year = models.ForeignKey(SchoolYear, models.CASCADE, related_name="runs")
    number = models.IntegerField()  # within the year, from 1
    name = models.TextField(default="")
    created = models.DateTimeField(auto_now_add=True)
    click = models.TextField(default="")  # the same in both requests of a double click

    # The input, which never changes.
    snapshot = models.JSONField()
    revision = models.IntegerField()  # the year's, when the snapshot was taken
    language = models.TextField(default="")  # of whoever asked: its reasons are worded in it
    time_limit = models.IntegerField(default=0)  # in seconds
    start_from = models.JSONField(null=True)
    start_number = models.IntegerField(null=True)  # of the run that `start_from` came from
    close_to = models.JSONField(null=True)  # for a repair: the timetable to stay close to
    repaired = models.IntegerField(null=True)  # the number of the run that `close_to` came from

    state = models.TextField(choices=State, default=State.WAITING)
    heartbeat = models.DateTimeField(null=True)  # while it waits: when it was last published
    queued = models.BooleanField(default=True)  # whether the queue took its task at the last try
    claim = models.TextField(default="")  # the worker's name, and a token that is new each time
    stop_asked = models.BooleanField(default=False)
    error = models.TextField(default="")
    interruptions = models.IntegerField(default=0)
    crashes = models.IntegerField(default=0)  # workers that it has lost in quick succession
    memory = models.IntegerField(default=0)  # megabytes that its worker last used

    progress = models.JSONField(null=True)  # a Result without its timetable
    history = models.JSONField(default=list)  # [seconds, hard, [cost of each goal]] for each gain
    best = models.JSONField(null=True)
    report = models.JSONField(null=True)  # on `best`, once the run is over

    objects = RunQuerySet.as_manager()

    class Meta:
        ordering = ("-number",)
        constraints = (
            models.UniqueConstraint(fields=("year", "number"), name="one_run_number"),
            models.UniqueConstraint(
                fields=("year",),
                condition=models.Q(state__in=["waiting", "running"]),
                name="one_active_run",
            ),
        )

    def __str__(self) -> str:
        return _("Run {number}").format(number=self.number) + (
            f": {self.name}" if self.name else ""
        )

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.year_id, self.pk])

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE

    @property
    def is_draft(self) -> bool:
        return self.state == State.DRAFT

    @property
    def is_outdated(self) -> bool:
        return self.revision != self.year.revision

    @property
    def has_timetable(self) -> bool:
        return self.result is not None and self.result.hard is not None

    @cached_property
    def school(self) -> School:
        return _school_in(self.snapshot)

    @cached_property
    def timetable(self) -> Timetable | None:
        return None if self.best is None else from_plain(Timetable, self.best)

    @cached_property
    def result(self) -> Result | None:
        """The figures alone: it has no timetable, and so no `soft`."""
        if self.progress is None:
            return None
        result = from_plain(Result, self.progress)
        return replace(result, goals=tuple(map(retranslated, result.goals)))


class Helper(models.Model):
    """A free worker's part in another worker's run. It lasts no longer than the run is running."""

    class Stage(models.TextChoices):
        INVITED = "invited"
        SEARCHING = "searching"
        LEFT = "left"
        LOST = "lost"

    run = models.ForeignKey(Run, models.CASCADE, related_name="helpers")
    stage = models.TextField(choices=Stage, default=Stage.INVITED)
    claim = models.TextField(default="")
    heartbeat = models.DateTimeField()
    progress = models.JSONField(null=True)  # the figures of `best`
    best = models.JSONField(null=True)  # written only when it beats the run's

    def __str__(self) -> str:
        return str(self.run)
