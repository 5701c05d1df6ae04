"""Changes many rules at once."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop, ngettext

from school.bridge import Contents
from school.entry.changes import Change
from school.entry.fields import Number
from school.entry.related import Worded
from school.entry.rule_form import weight_field
from school.entry.saving import EntryForm, revision_in
from school.log.reading import details_since, signed
from school.log.rows import record_of
from solver import language
from solver.catalogue import DEFINITIONS

ACTIONS = {
    "on": gettext_lazy("Switch on"),
    "off": gettext_lazy("Switch off"),
    "must": gettext_lazy("Make musts"),
    "wish": gettext_lazy("Make wishes"),
    "delete": gettext_lazy("Delete"),
}
SWITCHED = {True: gettext_noop("Switched a rule on"), False: gettext_noop("Switched a rule off")}


class ManyRulesForm(EntryForm):
    action = forms.ChoiceField(label=gettext_lazy("Action"), choices=ACTIONS)
    weight = weight_field(required=False)
    priority = Number(gettext_lazy("Priority"), least=1)
    user_name = ""

    def __init__(self, contents: Contents, data: Any, found: Sequence[Worded]) -> None:
        super().__init__(contents, data)
        self.ticked = set(data.getlist("rule")) if data else set()
        self.everything = bool(data and data.get("everything"))
        self.chosen = [w for w in found if self.everything or str(w.rule.pk) in self.ticked]
        # Kept while the page asks for a confirmation, which is thus of the same list.
        self.revision = revision_in(data.get("revision") if data else None, contents.year)

    def log_message(self) -> tuple[str, dict[str, Any]]:
        if self.cleaned_data["action"] == "delete":
            return gettext_noop("Deleted rules: {count}"), {"count": len(self.chosen)}
        return gettext_noop("Changed rules: {count}"), {"count": len(self.chosen)}

    def outcome(self) -> str:
        count = len(self.chosen)
        if self.cleaned_data["action"] == "delete":
            words = ngettext("Deleted {count} rule.", "Deleted {count} rules.", count)
        else:
            words = ngettext("Changed {count} rule.", "Changed {count} rules.", count)
        return words.format(count=count)

    def _changed_meanwhile(self) -> list[str]:
        ids = self.ticked | {str(item.rule.pk) for item in self.chosen}
        records = {record_of("rules", pk) for pk in ids}
        user = self.user_name
        return [
            f"{detail.title} ({signed(detail.entry)}: {detail.entry.text})"
            for detail in details_since(self.contents.year, self.revision)
            if detail.record in records
            # The switches on this very page change rules without reloading it.
            and not (detail.entry.message in SWITCHED.values() and detail.entry.user_name == user)
        ]

    def save(self, request: HttpRequest) -> bool:
        self.user_name = request.user.get_username()
        return super().save(request)

    def clean(self) -> None:
        if not self.chosen and (lines := self._changed_meanwhile()):
            raise forms.ValidationError([_("The ticked rules have gone meanwhile."), *lines])
        if not self.chosen:
            raise forms.ValidationError(_("Tick the rules that you want to change."))

    def apply(self, change: Change) -> None:
        ids, action = {w.rule.pk for w in self.chosen}, self.cleaned_data["action"]
        rules = [rule for rule in change.contents.rules if rule.pk in ids]
        for line in self._changed_meanwhile():
            change.note(_("Rules that somebody changed after you opened this page"), line)
        if action == "delete":
            change.remove("rules", rules)
            for item in self.chosen:
                change.note(_("Rules that are deleted"), item.sentence)
                if item.definition.basic and self.contents.year.built_in_rules:
                    change.note(
                        _("Rules that still hold, unless switched off instead"), item.sentence
                    )
        for rule in rules:
            if action in ("on", "off"):
                rule.active = action == "on"
            elif action == "must" and DEFINITIONS[rule.kind].wish_only:
                change.note(
                    _("Rules that cannot be musts, and stay"),
                    language._(DEFINITIONS[rule.kind].title),
                )
            elif action == "must":
                rule.must = True
            elif action == "wish" and DEFINITIONS[rule.kind].must_only:
                change.note(
                    _("Rules that cannot be wishes, and stay"),
                    language._(DEFINITIONS[rule.kind].title),
                )
            elif action == "wish":
                rule.must = False
                for name in ("weight", "priority"):
                    if self.cleaned_data[name] is not None:
                        setattr(rule, name, self.cleaned_data[name])
