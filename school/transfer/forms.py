"""The forms of the import pages."""

from hashlib import sha256
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from solver import InputError, limits
from solver.formats.tables import settings
from solver.formats.tables.layout import TABLES
from solver.formats.text import ENCODINGS
from solver.formats.upload import UnknownColumn, Upload

UNANSWERED, IGNORE = "", "-"
# Other answers are the school's own names.
HEADERS = {
    *(table.name for table in TABLES),
    *(column.header for table in TABLES for column in table.columns),
    *(setting.header for setting in settings.ALL),
}


class FilesInput(forms.FileInput):
    """It tells the browser the limits, since the web server cuts a huge upload off with no page."""

    allow_multiple_selected = True

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        own = {
            "class": "form-control",
            "data-most-bytes": str(limits.UPLOAD.most),
            "data-too-large": limits.UPLOAD.refusal,
            "data-most-files": str(limits.FILES.most),
            "data-too-many": limits.FILES.refusal,
        }
        return super().get_context(name, value, own | (attrs or {}))


class FilesField(forms.Field):
    """Gives each file's content by its name, with zip archives unpacked."""

    widget = FilesInput

    def to_python(self, value: list[UploadedFile] | None) -> dict[str, bytes]:
        files = value or []
        try:
            limits.FILES.check(len(files))
            limits.UPLOAD.check(sum(file.size or 0 for file in files))
            contents = {str(file.name): file.read() for file in files}
            if len(contents) < len(files):
                raise InputError(_("Two of the files have the same name."))
            return Upload.of(contents).files
        except InputError as error:
            raise forms.ValidationError(list(error.problems)) from None


class FilesForm(forms.Form):
    chosen = FilesField(
        label=gettext_lazy("Files"),
        error_messages={"required": gettext_lazy("Choose at least one file.")},
    )


class QuestionsForm(forms.Form):
    """What the files leave open. A question that is answered stays, so that it can be changed."""

    def __init__(self, upload: Upload, data: Any = None) -> None:
        super().__init__(data)
        self.upload = upload
        if (count := len(upload.instances)) > 1:
            choices = [(UNANSWERED, _("Choose…")), *((name, name) for name in upload.instances)]
            text = ngettext(
                "The file holds {count}, and a school year holds one.",
                "The file holds {count}, and a school year holds one.",
                count,
            ).format(count=count)
            self._ask("instance", _("Which school or term?"), text, choices, upload.instance)
        if upload.guesses or upload.encoding:
            self._ask_encoding()
        self.columns = {_field_name(c): c for c in upload.unknown_columns}
        for name, column in self.columns.items():
            choices = [
                (UNANSWERED, _("Choose…")),
                (IGNORE, _("Nothing: leave it out")),
                *(
                    (choice, _(choice) if choice in HEADERS else choice)
                    for choice in column.choices
                ),
            ]
            label = _("What is “{header}”?").format(header=column.header)
            text = column.place + (f": {', '.join(column.samples)}…" if column.samples else "")
            answer = upload.columns.get(column.key)
            self._ask(
                name, label, text, choices, UNANSWERED if answer is None else answer or IGNORE
            )

    def _ask_encoding(self) -> None:
        automatic, samples, text = (
            _("Let Chalkline guess"),
            {},
            _("Choose another if accents look wrong."),
        )
        for guess in self.upload.guesses[:1]:
            automatic = _("{encoding}, as guessed: {sample}").format(
                encoding=_(ENCODINGS[guess.encoding]), sample=guess.sample
            )
            samples = dict(guess.others)
            text = _("{file} does not say. Is “{sample}” spelt rightly?").format(
                file=guess.file, sample=guess.sample
            )
        choices = [
            (page, f"{_(label)}: {samples[page]}" if page in samples else _(label))
            for page, label in ENCODINGS.items()
        ]
        choices.insert(0, (UNANSWERED, automatic))
        self._ask("encoding", _("Which encoding?"), text, choices, self.upload.encoding)

    def _ask(
        self, name: str, label: str, text: str, choices: list[tuple[str, str]], answer: str
    ) -> None:
        widget = forms.Select(attrs={"class": "form-select"})
        self.fields[name] = forms.ChoiceField(
            label=label,
            help_text=text,
            choices=choices,
            initial=answer,
            widget=widget,
            required=False,
        )

    def answers(self) -> dict[str, Any]:
        given, columns = self.cleaned_data, dict(self.upload.columns)
        for name, column in self.columns.items():
            columns.pop(column.key, None)
            if given[name] != UNANSWERED:
                columns[column.key] = "" if given[name] == IGNORE else given[name]
        return {
            "instance": given.get("instance", ""),
            "encoding": given.get("encoding", ""),
            "columns": columns,
        }


def _field_name(column: UnknownColumn) -> str:
    return f"column-{sha256(column.key.encode()).hexdigest()[:12]}"


class ConfirmForm(forms.Form):
    seal = forms.CharField(widget=forms.HiddenInput)
    name = forms.CharField(
        label=gettext_lazy("Name of the new school year"),
        max_length=100,
        required=False,
        widget=forms.TextInput(attrs={"class": "form-control"}),
    )
