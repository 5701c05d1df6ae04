"""The links on which teachers say when they can teach, and what they have sent."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from school.models.publishing import new_token
from school.models.rows import Teacher


class TeacherLink(models.Model):
    """Whoever has the token may propose in this teacher's name. Revoking a link deletes it."""

    teacher = models.OneToOneField(Teacher, models.CASCADE, related_name="link")
    token = models.TextField(unique=True, default=new_token)

    def __str__(self) -> str:
        return f"Link for {self.teacher}"

    def get_absolute_url(self) -> str:
        return reverse("propose", args=[self.token])


class Proposal(models.Model):
    """Never reworded: sending again replaces a waiting proposal with a new one."""

    WAITING, ACCEPTED, DECLINED = "waiting", "accepted", "declined"

    teacher = models.ForeignKey(Teacher, models.CASCADE, related_name="proposals")
    days = models.JSONField()  # the names of the days that its times are counted in
    before = models.JSONField()  # the teacher's times and wishes when it was sent
    wanted = models.JSONField()
    note = models.TextField(default="")
    sent = models.DateTimeField(default=timezone.now)
    state = models.TextField(default=WAITING)
    reply = models.TextField(default="")
    decided = models.DateTimeField(null=True)

    class Meta:
        ordering = ("-pk",)
        constraints = (
            models.UniqueConstraint(
                fields=("teacher",), condition=models.Q(state="waiting"), name="one_waiting"
            ),
        )

    def __str__(self) -> str:
        return f"Proposal of {self.teacher}"
