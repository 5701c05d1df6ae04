"""The elements of a FET file, read with errors that name their place."""

from collections.abc import Container, Mapping
from math import isfinite

from solver.errors import InputError
from solver.formats.xml import Element, place
from solver.language import _, gettext_noop

UNKNOWN = {
    "teacher": gettext_noop('there is no teacher "{name}".'),
    "subject": gettext_noop('there is no subject "{name}".'),
    "room": gettext_noop('there is no room "{name}".'),
    "set of students": gettext_noop('there is no set of students "{name}".'),
    "day": gettext_noop('there is no day "{name}".'),
    "hour": gettext_noop('there is no hour "{name}".'),
}


class Record:
    """An element whose children are its fields. Of several spellings, the first found is taken."""

    __slots__ = ("element", "fields", "file", "tag")

    def __init__(self, element: Element, file: str) -> None:
        self.element = element
        self.file = file
        self.tag = str(element.tag)
        self.fields: dict[object, str | None] = {child.tag: child.text for child in element}

    def error(self, cause: str) -> InputError:
        return InputError(f"{place(self.file, self.element)}: {cause}")

    def text(self, *tags: str) -> str:
        for tag in tags:
            if text := self.fields.get(tag):
                return text
        return ""

    def required(self, *tags: str) -> str:
        if text := self.text(*tags):
            return text
        raise self.error(_("<{tag}> is missing or empty.").format(tag=tags[0]))

    def texts(self, tag: str) -> list[str]:
        if tag not in self.fields:
            return []
        return [text for child in self.element.iterchildren(tag) if (text := child.text)]

    def names(self, tag: str) -> tuple[str, ...]:
        """The same, each once. Most fields are not repeated, and then need no second pass."""
        if len(self.fields) == len(self.element):
            return (text,) if (text := self.fields.get(tag)) else ()
        return tuple(dict.fromkeys(self.texts(tag)))

    def records(self, *tags: str) -> list["Record"]:
        return [Record(child, self.file) for child in self.element.iterchildren(*tags)]

    def number(self, tag: str, default: int | None = None, least: int = 0) -> int:
        text = self.fields.get(tag)
        if not text and default is not None:
            return default
        return self.whole(text or self.required(tag), tag, least)

    def whole(self, text: str, tag: str, least: int = 0) -> int:
        try:
            if least <= (number := int(text)) < 2**31:
                return number
        except ValueError:
            pass
        raise self.error(
            _('<{tag}> must be a whole number from {least}, not "{text}".').format(
                tag=tag, least=least, text=text
            )
        )

    def flag(self, tag: str, default: bool = False) -> bool:
        text = self.fields.get(tag)
        if text == "true":
            return True
        word = (text or "").strip().lower()
        if word not in ("", "true", "false", "yes", "no", "1", "0"):
            raise self.error(
                _('<{tag}> must be true or false, not "{text}".').format(tag=tag, text=text)
            )
        return word in ("true", "yes", "1") if word else default

    def percentage(self) -> float:
        text = self.required("Weight_Percentage")
        try:
            if isfinite(percent := float(text)) and 0 <= percent <= 100:
                return percent
        except ValueError:
            pass
        raise self.error(_('the weight must be from 0 to 100, not "{text}".').format(text=text))

    def known(self, name: str, names: Container[str], noun: str) -> str:
        if name not in names:
            raise self.error(_(UNKNOWN[noun]).format(name=name))
        return name

    def index(self, name: str, names: Mapping[str, int], noun: str) -> int:
        return names[self.known(name, names, noun)]
