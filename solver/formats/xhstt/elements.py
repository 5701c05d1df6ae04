"""Strict access to an archive's elements: whatever is wrong is refused with its line."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import TypeVar

from solver import limits
from solver.errors import InputError
from solver.formats.xml import Element, line_of, place
from solver.hints import did_you_mean
from solver.language import _, gettext_noop

Item = TypeVar("Item")

LARGEST = 2**31 - 1
UNKNOWN = {
    "Instance": gettext_noop('there is no instance "{name}".'),
    "Time": gettext_noop('there is no time "{name}".'),
    "TimeGroup": gettext_noop('there is no time group "{name}".'),
    "Day": gettext_noop('there is no day "{name}".'),
    "Week": gettext_noop('there is no week "{name}".'),
    "Resource": gettext_noop('there is no resource "{name}".'),
    "ResourceGroup": gettext_noop('there is no resource group "{name}".'),
    "ResourceType": gettext_noop('there is no resource type "{name}".'),
    "Event": gettext_noop('there is no event "{name}".'),
    "EventGroup": gettext_noop('there is no event group "{name}".'),
    "Course": gettext_noop('there is no course "{name}".'),
}


class Elements:
    def __init__(self, file: str) -> None:
        self.file = file

    def error(self, element: Element, cause: str) -> InputError:
        return InputError(f"{place(self.file, element)}: {cause}")

    def child(self, element: Element, tag: str) -> Element:
        child = element.find(tag)
        if child is None:
            raise self.error(element, _("<{tag}> is missing.").format(tag=tag))
        return child

    def only(self, element: Element, tags: Collection[str]) -> None:
        """Refuse other children, or one given twice: passing them over would change the costs."""
        seen = set()
        for child in element:
            if child.tag not in tags:
                hint = did_you_mean(str(child.tag), tags)
                raise self.error(
                    child, _("XHSTT has no such part of <{tag}>.").format(tag=element.tag) + hint
                )
            if child.tag in seen:
                raise self.error(
                    child, _("this is given twice in one <{tag}>.").format(tag=element.tag)
                )
            seen.add(child.tag)

    def items(self, element: Element, path: str, *tags: str) -> list[Element]:
        """The children of an optional list, all of which must have one of these tags."""
        items = element.findall(f"{path}/*")
        for item in items:
            if item.tag not in tags:
                raise self.error(
                    item,
                    _("<{list}> can hold only <{tag}>.").format(
                        list=path.rpartition("/")[2], tag=tags[0]
                    ),
                )
        return items

    def text(self, element: Element, tag: str) -> str:
        child = self.child(element, tag)
        if not (text := (child.text or "").strip()):
            raise self.error(child, _("this is empty."))
        return text

    def number(self, element: Element, tag: str, least: int = 0, most: int = LARGEST) -> int:
        text = self.text(element, tag)
        if not re.fullmatch(r"[+-]?[0-9]{1,18}", text) or not least <= int(text) <= most:
            raise self.error(
                self.child(element, tag),
                _('"{text}" is not a whole number from {least} to {most}.').format(
                    text=text[:40], least=least, most=most
                ),
            )
        if int(text) > limits.NUMBER.most and not tag.startswith("Max"):
            raise limits.NUMBER.error(place(self.file, self.child(element, tag)))
        return min(int(text), limits.NUMBER.most)  # a huge maximum stands for none

    def optional(self, element: Element, tag: str, least: int = 0) -> int | None:
        return None if element.find(tag) is None else self.number(element, tag, least)

    def attribute(self, element: Element, name: str) -> str:
        if not (value := element.get(name)):
            raise self.error(element, _("the attribute {name} is missing.").format(name=name))
        return value

    def by_id(self, elements: Iterable[Element]) -> dict[str, Element]:
        found: dict[str, Element] = {}
        for element in elements:
            key = self.attribute(element, "Id")
            if key in found:
                raise self.error(
                    element,
                    _('line {line} already has the Id "{id}".').format(
                        line=line_of(found[key]), id=key
                    ),
                )
            found[key] = element
        return found

    def reference(self, element: Element, known: Collection[str], tag: str) -> str:
        """The id that the element refers to. `tag` says of what, as a key of UNKNOWN."""
        key = self.attribute(element, "Reference")
        if key not in known:
            raise self.error(element, _(UNKNOWN[tag]).format(name=key) + did_you_mean(key, known))
        return key

    def references(
        self, element: Element, tag: str, known: Collection[str], *other_tags: str
    ) -> list[str]:
        """The ids in a list such as <TimeGroups>, given the tag of its items."""
        items = self.items(element, f"{tag}s", tag, *other_tags)
        return [self.reference(item, known, tag) for item in items]

    def choice(self, element: Element, tag: str, choices: Mapping[str, Item]) -> Item:
        text = self.text(element, tag)
        if text not in choices:
            raise self.error(
                self.child(element, tag),
                _('"{text}" is not one of {choices}.').format(
                    text=text[:40], choices=", ".join(choices)
                ),
            )
        return choices[text]


def name_of(element: Element) -> str:
    return " ".join((element.findtext("Name") or "").split()) or element.get("Id", "")
