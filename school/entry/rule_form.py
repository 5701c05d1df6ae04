"""The one form for every kind of rule, built from its definition."""

import re
from collections import Counter
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop, ngettext

from school import models
from school.bridge import Contents, item_of, week_of
from school.entry.changes import Change, name_of
from school.entry.fields import (
    Days,
    Flag,
    Indices,
    Names,
    Number,
    Pick,
    Tags,
    Text,
    Times,
    TimeSets,
    tags_in,
    token,
)
from school.entry.references import TABLES_OF_TYPE
from school.entry.saving import EntryForm, find
from school.log.rows import SHAPES, record_of
from solver import language, limits
from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Param, Type
from solver.catalogue.sentences import Wording
from solver.sorting import name_key

# A parameter's field has this before its name, which may be that of one of the rule's own.
VALUE = "value_"


def weight_field(**kwargs: Any) -> forms.FloatField:
    return forms.FloatField(label=gettext_lazy("Weight"), min_value=0, max_value=1e9, **kwargs)


def field_for(param: Param, contents: Contents) -> forms.Field:
    week = week_of(contents.year)
    label, help_text = language._(param.label), language._(param.help)
    common: dict[str, Any] = {"required": param.required, "help_text": help_text}
    match param.type:
        case Type.NUMBER:
            return Number(
                label,
                param.least,
                limits.NUMBER.most if param.most is None else param.most,
                **common,
            )
        case Type.FLAG:
            return Flag(label, help_text=help_text)
        case Type.CHOICE:
            choices = [
                (key, language._(words).strip(" ,") or _("As usual"))
                for key, words in param.choices
            ]
            if not param.required and param.default is None:
                choices.insert(0, ("", _("Not chosen")))
            return forms.TypedChoiceField(label=label, choices=choices, empty_value=None, **common)
        case Type.TEXT:
            return Text(label, **common)
        case Type.TAGS:
            tagged = ("teachers", "classes", "rooms", "equipment", "courses")
            return Tags(label, tags_in(contents, *tagged), **common)
        case Type.LESSONS:
            return Pick(label, _lesson_options(contents), ordered=True, **common)
        case Type.DAYS:
            return Days(label, week, **common)
        case Type.PERIODS:
            return Indices(label, range(1, week.longest_day + 1), **common)
        case Type.TIMES:
            return Times(label, week, **common)
        case Type.TIME_SETS:
            return TimeSets(label, week, **common)
    rows = [row for table in TABLES_OF_TYPE[param.type] for row in getattr(contents, table)]
    return Names(label, rows, **common)


def _lesson_options(contents: Contents) -> list[tuple[str, str, Any]]:
    """Each course, followed by its lessons."""
    named = [(name_of(course), course) for course in contents.courses]
    uses = Counter(name for name, _course in named)
    numbered = {
        tuple(ref)
        for rule in contents.rules
        for param in DEFINITIONS[rule.kind].params
        if param.type is Type.LESSONS
        for ref in rule.values.get(param.name) or ()
    }
    options, words = [], _("{name}, lesson {number}")
    for name, course in sorted(named, key=lambda pair: name_key(pair[0])):
        if uses[name] > 1:
            name += f" ({', '.join([*course.teachers[:2], course.key])})"
        options.append((token(course), name, (course.key, 0)))
        for number in range(1, len(course.lessons) + 1):
            if len(course.lessons) > 1 or (course.key, number) in numbered:
                label = words.format(name=name, number=number)
                options.append((f"{token(course)}:{number}", label, (course.key, number)))
    return options


class RuleForm(EntryForm):
    must = forms.TypedChoiceField(
        label=gettext_lazy("How strict"),
        choices=[("must", gettext_lazy("Must")), ("wish", gettext_lazy("Wish"))],
        coerce=lambda value: value == "must",
        widget=forms.RadioSelect,
    )
    weight = weight_field(help_text=gettext_lazy("What one breach costs."))
    priority = Number(
        gettext_lazy("Priority"),
        least=1,
        required=True,
        help_text=gettext_lazy("Wishes at 1 come before all those at 2."),
    )
    shape = forms.ChoiceField(
        label=gettext_lazy("Cost"), choices={k: gettext_lazy(v) for k, v in SHAPES.items()}
    )
    note = Text(
        gettext_lazy("Note"), help_text=gettext_lazy("For yourself: why the rule is there.")
    )
    active = Flag(gettext_lazy("Switched on"))

    def __init__(self, contents: Contents, data: Any, rule: models.Rule) -> None:
        own = {name: getattr(rule, name) for name in self.base_fields}
        weight = int(rule.weight) if rule.weight == int(rule.weight) else rule.weight
        own |= {"must": "must" if rule.must else "wish", "weight": weight}
        super().__init__(contents, data, initial=own)
        self.rule, self.definition = rule, DEFINITIONS[rule.kind]
        self.params = {VALUE + param.name: param for param in self.definition.params}
        if self.definition.must_only:
            for name in ("must", "weight", "priority", "shape"):
                del self.fields[name]
        if self.definition.wish_only:
            self.fields["must"].choices = [("wish", _("Wish"))]  # type: ignore[attr-defined]
            self.initial["must"], rule.must = "wish", False
        self.widths = {}
        for name, param in self.params.items():
            self.fields[name] = field_for(param, contents)
            self.initial[name] = param.value_in(rule.values)
            if param.type is Type.NUMBER or (_is_filter(param) and len(self.initial[name]) < 6):
                self.widths[name] = 6
            if _is_awaited(param) and not rule.pk:
                self.fields[name].required = True

    def main_fields(self) -> list[tuple[forms.BoundField, int]]:
        return [pair for pair in super().main_fields() if pair[0].name in self.params]

    def clean(self) -> None:
        for name, param in self.params.items():
            if name in self.changed_data and (value := self.cleaned_data.get(name)):
                try:
                    _check(param, value)
                except ValidationError as error:
                    self.add_error(name, error)

    def records(self) -> list[str]:
        return [record_of("rules", self.rule.pk)]

    def log_message(self) -> tuple[str, dict[str, Any]]:
        if self.rule.pk:
            return gettext_noop("Changed a rule"), {}
        return gettext_noop("Added a rule"), {}

    def apply(self, change: Change) -> None:
        if self.rule.pk:
            rule = find(change.contents, "rules", self.rule.pk)
        else:
            rule = self.rule
            change.contents.rules.append(rule)
        self._fill(rule)

    def _fill(self, rule: models.Rule) -> None:
        for name in self.changed_data:
            if name in self.params and name in self.cleaned_data:
                rule.values[self.params[name].name] = self.cleaned_data[name]
            elif name in self.cleaned_data:
                setattr(rule, name, self.cleaned_data[name])

    def sentence(self) -> str:
        """The rule as the form now has it."""
        rule = models.Rule(kind=self.rule.kind, values=dict(self.rule.values))
        if self.is_bound:
            self.is_valid()
            self._fill(rule)
        return Drafting(self.contents.stored("courses")).sentence(item_of(rule))


class Drafting(Wording):
    """Words an unfinished rule, with dots for what is still to be given."""

    def _words(self, param: Param, value: Any) -> str:
        return (
            "…" if _is_awaited(param) and value in (None, (), "") else super()._words(param, value)
        )


def _is_awaited(param: Param) -> bool:
    """An imported rule may allow "no day", but nobody who writes one means that."""
    return param.required or (param.type is Type.TIMES and bool(param.empty))


def _is_filter(param: Param) -> bool:
    return param.type in (*TABLES_OF_TYPE, Type.TAGS) and param.phrase != "{}"


def _check(param: Param, value: Any) -> None:
    if param.pattern and not re.fullmatch(param.pattern, value):
        raise ValidationError(_("This cannot be read."))
    if param.type.is_list and len(value) < param.least:
        raise ValidationError(
            ngettext(
                "Choose at least {count} item.", "Choose at least {count} items.", param.least
            ).format(count=param.least)
        )
    if param.type.is_list and param.most is not None and len(value) > param.most:
        raise ValidationError(
            ngettext(
                "Choose at most {count} item.", "Choose at most {count} items.", param.most
            ).format(count=param.most)
        )
