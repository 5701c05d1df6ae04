"""The one setting of a run."""

from secrets import token_hex

from django import forms
from django.utils.translation import gettext_lazy

from school.runs.progress import duration

TIME_LIMITS = (10, 60, 300, 1200, 3600, 4 * 3600, 12 * 3600)


class GenerateForm(forms.Form):
    time_limit = forms.TypedChoiceField(
        label=gettext_lazy("Search for at most"),
        choices=lambda: [(seconds, duration(seconds)) for seconds in TIME_LIMITS],
        coerce=int,
        initial=300,
        widget=forms.Select({"class": "form-select"}),
    )
    click = forms.SlugField(
        required=False, max_length=32, initial=lambda: token_hex(8), widget=forms.HiddenInput
    )
