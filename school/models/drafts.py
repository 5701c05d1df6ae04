"""What a timetable has while it is edited by hand: pins and a history. Its run holds the rest."""

from secrets import token_hex

from django.db import models
from django.utils.translation import get_language

from school.models.runs import Run


def new_version() -> str:
    """Random, so that a change that was rolled back never shares a version with a later one."""
    return token_hex(8)


class Draft(models.Model):
    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="draft")
    version = models.TextField(default=new_version)
    position = models.IntegerField(default=0)  # of the last edit in force; later ones are undone
    pins = models.JSONField(default=list)  # the numbers of pieces on the draft's desk

    def __str__(self) -> str:
        return str(self.run)


class Edit(models.Model):
    draft = models.ForeignKey(Draft, models.CASCADE, related_name="edits")
    position = models.IntegerField()  # from 1
    summary = models.JSONField()  # as the log stores a text: by language, where they differ
    # What only that side has: {"lessons": [[index, lesson]], "lunches": [lunch], "pins": [index]}
    before = models.JSONField()
    after = models.JSONField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("draft", "position"), name="one_edit_a_position"),
        )

    def __str__(self) -> str:
        if isinstance(self.summary, str):
            return self.summary
        return self.summary.get(get_language()) or next(iter(self.summary.values()))
