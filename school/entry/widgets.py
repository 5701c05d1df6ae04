"""Controls that post their value as JSON in one field. static/chalkline/entry/ runs them."""

import json
from typing import Any

from django import forms
from django.template.loader import render_to_string
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from solver.model.school import Week


class Control(forms.Widget):
    template_name = ""

    def __init__(self, **context: Any) -> None:
        super().__init__()
        self.context = context

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        attrs = self.build_attrs(self.attrs, attrs)
        context = {
            "name": name,
            "value": value or "",
            "id": attrs.get("id"),
            "described_by": attrs.get("aria-describedby", ""),
            "invalid": bool(attrs.get("aria-invalid")),
        }
        return render_to_string(self.template_name, context | self.context)


class Picker(Control):
    """Type to find, among thousands; what is picked stays in its order."""

    template_name = "entry/widgets/picker.html"

    def __init__(self, options: list[tuple[str, str]], **context: Any) -> None:
        super().__init__(options=json.dumps(options, ensure_ascii=False), **context)


class PickerSets(Picker):
    template_name = "entry/widgets/picker_sets.html"
    use_fieldset = True

    def id_for_label(self, id_: str) -> str:
        return ""


class TimeGrid(Control):
    """The week, to click or drag over."""

    template_name = "entry/widgets/times.html"
    use_fieldset = True

    def __init__(self, week: Week, **context: Any) -> None:
        starts = [period.start for period in week.periods] + [""] * week.longest_day
        super().__init__(days=week.days, starts=starts[: week.longest_day], **context)

    def id_for_label(self, id_: str) -> str:
        return ""


class TimeGridSets(TimeGrid):
    template_name = "entry/widgets/time_sets.html"

    def __init__(self, week: Week) -> None:
        super().__init__(week, kind="of-times")


class Colour(Control):
    template_name = "entry/widgets/colour.html"


class LongSelect(forms.Select):
    """Django renders a template for each option, which takes seconds for a large school."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        empty = forms.Select(self.attrs).render(name, None, attrs, renderer)
        options = format_html_join(
            "",
            '<option value="{}"{}>{}</option>',
            ((key, " selected" if key == value else "", label) for key, label in self.choices),
        )
        return SafeString(empty.replace("</select>", f"{options}</select>"))


class Suggesting(forms.TextInput):
    def __init__(self, suggestions: list[str]) -> None:
        super().__init__({"autocomplete": "off"})
        self.suggestions = suggestions

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        list_id = f"{name}-suggestions"
        field = super().render(name, value, {**(attrs or {}), "list": list_id}, renderer)
        options = format_html_join("", '<option value="{}">', zip(self.suggestions))
        return field + format_html('<datalist id="{}">{}</datalist>', list_id, options)
