"""The page that starts the next school year from this one."""

import re
from collections import Counter
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from school.access import in_year
from school.bridge import Contents
from school.changing.next_year import copy_year, grade_of, suggested_names
from school.entry.fields import Text, tidy, token
from school.entry.saving import posted
from school.grids.tiles import in_order
from school.models import SchoolYear
from solver import InputError
from solver.catalogue.sentences import listed


def following_name(name: str) -> str:
    """ "2026/27" becomes "2027/28"."""

    def raised(match: re.Match[str]) -> str:
        return re.sub(r"\d+", lambda n: f"{int(n[0]) + 1:0{len(n[0])}}"[-len(n[0]) :], match[0])

    following = re.sub(r"(?<!\d)\d{4}(\s*[/–-]\s*(\d{4}|\d{2}))?(?!\d)", raised, name, count=1)
    return following if following != name else _("{name}, next year").format(name=name)


class NextYearForm(forms.Form):
    name = Text(gettext_lazy("Name of the new school year"), True)
    intake = forms.CharField(
        label=gettext_lazy("Classes of new pupils"),
        required=False,
        help_text=gettext_lazy("One on each line."),
        widget=forms.Textarea({"rows": 3}),
    )

    def __init__(self, year: SchoolYear, data: Any) -> None:
        contents = Contents(year)
        self._classes = dict(
            zip(map(token, contents.classes), contents.school("classes").classes, strict=True)
        )
        names, intake = suggested_names(list(self._classes.values()))
        initial = {"name": following_name(year.name), "intake": "\n".join(intake)}
        super().__init__(data, initial=initial)
        for key, item in self._classes.items():
            widget = forms.TextInput(
                {"class": "form-control", "placeholder": _("Leaves the school")}
            )
            self.fields[key] = Text(
                _("Next name of {name}").format(name=item.name),
                initial=names[item.name],
                widget=widget,
            )

    def lines(self) -> list[tuple[str, int | None, forms.BoundField]]:
        lines = {i.name: (i.name, grade_of(i), self[key]) for key, i in self._classes.items()}
        return [lines[name] for name in in_order(list(self._classes.values()))]

    def clean(self) -> dict[str, Any]:
        if not all(key in self.data for key in self._classes):
            raise forms.ValidationError(
                _("The classes have changed meanwhile. Open this page again.")
            )
        data = self.cleaned_data
        names = {item.name: data.get(key, "") for key, item in self._classes.items()}
        intake = list(filter(None, map(tidy, data.get("intake", "").splitlines())))
        counts = Counter([*filter(None, names.values()), *intake])
        if twice := [name for name, count in counts.items() if count > 1]:
            raise forms.ValidationError(
                _("Two classes cannot have one name: {names}.").format(names=listed(twice))
            )
        if intake and not names:
            raise forms.ValidationError(_("This year has no class that the new ones could follow."))
        return {"name": data.get("name"), "names": names, "intake": intake}


@in_year
def next_year(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    form = NextYearForm(year, posted(request))
    if form.is_valid():
        try:
            new_year, effects = copy_year(year, by=request, **form.cleaned_data)
        except InputError as error:
            for problem in error.problems:
                form.add_error(None, problem)
        else:
            messages.success(
                request, _("Started {name} from {old}.").format(name=new_year.name, old=year.name)
            )
            for heading, lines in effects.items():
                messages.warning(request, f"{heading}: {listed(list(dict.fromkeys(lines)))}.")
            return redirect("classes", new_year.pk)
    return render(request, "changing/next_year.html", {"year": year, "form": form})
