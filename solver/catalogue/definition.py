"""What a named rule is made of: a sentence, typed parameters and the primitives behind it.

Its texts are English, which files store and parse. They are translated where they are shown.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from solver.model.problem import Term
from solver.model.school import LessonRef, Time
from solver.rules.base import Primitive

if TYPE_CHECKING:
    from solver.building import Builder


class Topic(StrEnum):
    BASICS = "Basics"
    STAFFING = "Who teaches what"
    WEEK = "The week"
    PUPILS = "Classes and groups"
    LUNCH = "Lunch and afternoons"
    TEACHERS = "Teachers"
    ROOMS = "Rooms and buildings"
    LESSONS = "Lessons"
    BETWEEN = "Between lessons"
    GENERAL = "General forms"


class Type(StrEnum):
    """What a parameter holds. All but the first four are tuples."""

    NUMBER = "number"  # an int, or None where the parameter is not required
    FLAG = "flag"
    CHOICE = "choice"  # a key of the parameter's `choices`
    TEXT = "text"
    TEACHERS = "teachers"  # names
    CLASSES = "classes"
    PUPILS = "pupils"  # names of classes and groups
    SUBJECTS = "subjects"
    ROOMS = "rooms"
    EQUIPMENT = "equipment"
    TAGS = "tags"
    LESSONS = "lessons"  # LessonRef, in an order that may matter
    DAYS = "days"  # indices in the week
    PERIODS = "periods"  # indices in the day
    TIMES = "times"  # Time
    TIME_SETS = "time sets"  # tuples of Time

    @property
    def is_list(self) -> bool:
        return self not in (Type.NUMBER, Type.FLAG, Type.CHOICE, Type.TEXT)


@dataclass(frozen=True)
class Param:
    name: str
    type: Type
    label: str
    default: Any = None  # a list that is left out is empty
    required: bool = False
    empty: str = ""  # the sentence's words for no value, such as "all teachers"
    phrase: str = "{}"  # the sentence's words around a value, or for a flag that is set
    unit: tuple[str, str] | None = None  # after a number: ("day", "days")
    least: int = 0  # the smallest number, or the fewest items of a list that is not empty
    most: int | None = None
    choices: tuple[tuple[str, str], ...] = ()  # (key, words)
    help: str = ""
    joiner: str = "and"  # before the last of several names
    pattern: str = ""  # a regular expression that a text must match

    def value_in(self, values: Mapping[str, Any]) -> Any:
        """This parameter's value in its proper type, also where it came from JSON as lists."""
        value = values.get(self.name, self.default)
        if self.type is Type.FLAG:
            return bool(value)
        if self.type is Type.TEXT:
            return value or ""
        if self.type is Type.LESSONS:
            return tuple(LessonRef(*item) for item in value or ())
        if self.type is Type.TIMES:
            return tuple(Time(*item) for item in value or ())
        if self.type is Type.TIME_SETS:
            return tuple(tuple(Time(*item) for item in times) for times in value or ())
        return tuple(value or ()) if self.type.is_list else value


Values = SimpleNamespace  # a rule's values as attributes, with defaults filled in
Terms = Iterable[Primitive | Term]  # a bare primitive gets the rule's own price


@dataclass(frozen=True)
class Definition:
    kind: str
    topic: Topic
    title: str
    sentence: str  # with {name} for each parameter; {a+b} joins those given, {a~b} is a range
    params: tuple[Param, ...]
    terms: Callable[["Builder", Values], Terms]
    help: str = ""  # exactly what is counted
    # Runs for all rules before any `terms`: it may add drafts, offer rooms and block slots.
    prepare: Callable[["Builder", Values], None] | None = None
    # Whether these values tell a course's lessons apart, other than by a numbered LessonRef.
    # Then each lesson of the courses that it names (all, if it names none) is its own event.
    separates: Callable[[Values], bool] | None = None
    basic: bool = False  # holds as a must unless the school lists it
    must_only: bool = False
    wish_only: bool = False  # its cost is never 0

    def read(self, values: Mapping[str, Any]) -> Values:
        return Values(**{param.name: param.value_in(values) for param in self.params})


DEFINITIONS: dict[str, Definition] = {}

TermsFunction = Callable[["Builder", Values], Terms]


def rule(
    topic: Topic, title: str, sentence: str, *params: Param, **options: Any
) -> Callable[[TermsFunction], TermsFunction]:
    """Define a rule. The function's name is its stored kind, and its docstring is its help."""

    def register(terms: TermsFunction) -> TermsFunction:
        kind = terms.__name__
        if kind in DEFINITIONS:
            raise ValueError(f"the rule {kind} is defined twice")
        text = " ".join((terms.__doc__ or "").split())
        DEFINITIONS[kind] = Definition(kind, topic, title, sentence, params, terms, text, **options)
        return terms

    return register
