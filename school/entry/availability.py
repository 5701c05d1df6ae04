"""One teacher's, class's or room's own times, kept as ordinary rules."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from school import models
from school.bridge import Contents, week_of
from school.entry.changes import Change
from school.entry.fields import Times
from school.entry.saving import EntryForm
from school.log.rows import record_of
from solver.model.school import Week

# Enough to outweigh what a few lessons would gain by being earlier in the day.
RATHER_NOT_WEIGHT = 10


@dataclass(frozen=True)
class Owners:
    title: Any
    tables: tuple[str, ...]
    kind: str
    by_name: str
    by_tag: str = ""

    def sole_owner(self, rule: models.Rule) -> str | None:
        """Whose own rule this is, if it is in force and about nobody else."""
        if rule.kind != self.kind or not rule.active or rule.values.get(self.by_tag):
            return None
        names = rule.values.get(self.by_name) or []
        return names[0] if len(names) == 1 else None

    def reaches(self, rule: models.Rule, row: Any) -> bool:
        names, tags = rule.values.get(self.by_name), rule.values.get(self.by_tag)
        return (
            rule.kind == self.kind
            and rule.active
            and (not names or row.name in names or getattr(row, "school_class", None) in names)
            and (not tags or not set(tags).isdisjoint(getattr(row, "tags", ())))
        )


OWNERS = {
    "teachers": Owners(
        gettext_lazy("Teachers"), ("teachers",), "teacher_unavailable", "teachers", "teacher_tags"
    ),
    "classes": Owners(
        gettext_lazy("Classes"), ("classes", "groups"), "pupils_unavailable", "pupils", "class_tags"
    ),
    "rooms": Owners(gettext_lazy("Rooms"), ("rooms",), "room_unavailable", "rooms"),
}


def times_of(rules: list[models.Rule]) -> set[tuple[int, int]]:
    return {(day, period) for rule in rules for day, period in rule.values["times"]}


MARKS = {"never": True, "rather_not": False}  # whether each is a must


def own_rules(contents: Contents, owners: Owners, name: str, must: bool) -> list[models.Rule]:
    return [r for r in contents.rules if owners.sole_owner(r) == name and r.must == must]


def time_fields(week: Week) -> dict[str, Times]:
    return {"never": Times(_("Not available"), week), "rather_not": Times(_("Rather not"), week)}


def set_times(
    change: Change, owners: Owners, name: str, must: bool, wanted: set[tuple[int, int]]
) -> None:
    rules = own_rules(change.contents, owners, name, must)
    added = sorted(wanted - times_of(rules))
    if added and not rules:
        values = {owners.by_name: [name], "times": []}
        weight = 1 if must else RATHER_NOT_WEIGHT
        rules = [models.Rule(kind=owners.kind, values=values, must=must, weight=weight)]
        change.contents.rules += rules
    # An import may bring several rules, with different weights. Each keeps its own times.
    for rule in rules:
        kept = [tuple(time) for time in rule.values["times"] if tuple(time) in wanted]
        rule.values["times"] = sorted(kept + added) if added else kept
        added = []
    change.remove("rules", [rule for rule in rules if not rule.values["times"]])


class AvailabilityForm(EntryForm):
    def __init__(self, contents: Contents, data: Any, owners: Owners, row: Any) -> None:
        super().__init__(contents, data)
        self.owners, self.row = owners, row
        self.fields.update(time_fields(week_of(contents.year)))
        for mark, must in MARKS.items():
            self.initial[mark] = sorted(times_of(own_rules(contents, owners, row.name, must)))
        # These show on the grid, but are changed on their own pages.
        self.shared_rules = [
            rule
            for rule in contents.rules
            if (rule.kind == "breaks" and rule.active)
            or (owners.reaches(rule, row) and owners.sole_owner(rule) != row.name)
        ]

    def records(self) -> list[str]:
        rules = (r for r in self.contents.rules if self.owners.sole_owner(r) == self.row.name)
        return [record_of("rules", rule.pk) for rule in rules]

    def log_message(self) -> tuple[str, dict[str, Any]]:
        return gettext_noop("Changed the availability of {name}"), {"name": self.row.name}

    def apply(self, change: Change) -> None:
        for mark, must in MARKS.items():
            set_times(change, self.owners, self.row.name, must, set(self.cleaned_data[mark]))
