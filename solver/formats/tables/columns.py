"""What a table and a column are, and how their fixed names are matched and explained."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from solver.catalogue.definition import Type
from solver.formats.names import fold
from solver.formats.tables.values import Form
from solver.language import _


def heading(text: str) -> str:
    """A header without letter case, spaces, punctuation and remarks in brackets."""
    return re.sub(r"\([^()]*\)|[\W_]", "", fold(text))


def glossed(name: str) -> str:
    """A table's or a column's name, after what it means in the user's language."""
    return name if _(name) == name else f"{_(name)} ({name})"


def explained(name: str, help: str) -> str:
    """The help for something with a fixed name, after that name's translation if it has one."""
    return _(help) if _(name) == name else f"{_(name)}. {_(help)}".strip()


@dataclass(frozen=True)
class Column:
    header: str
    field: str
    form: Form
    help: str
    also: str = ""  # other headers for it, separated by commas
    rare: bool = False  # written only where some row needs it

    @cached_property
    def headings(self) -> set[str]:
        return {heading(text) for text in (self.header, *self.also.split(","))} - {""}


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    help: str
    columns: tuple[Column, ...]  # a row must fill the first
    also: str = ""
    record: Any = None  # the dataclass of its rows, where it defines names
    names: Type | None = None
    rare: bool = False

    @cached_property
    def by_heading(self) -> dict[str, Column]:
        return {text: column for column in self.columns for text in column.headings}

    @cached_property
    def headings(self) -> set[str]:
        return {heading(text) for text in (self.name, *self.also.split(","))} - {""}
