"""The model's values as plain data for JSON, and back. The dataclasses' own fields drive both."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from functools import cache
from itertools import chain, cycle, islice
from math import isfinite
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from solver import limits
from solver.errors import InputError
from solver.hints import did_you_mean
from solver.language import _, gettext_noop, ngettext
from solver.model.school import Course, Day, Rule
from solver.model.timetable import Lesson, Lunch, Timetable

T = TypeVar("T")
Loader = Callable[[Any, str], Any]  # from plain data and its place

MOST_PROBLEMS = 50
CONTAINERS: dict[type, str] = {list: gettext_noop("a list"), dict: gettext_noop("an object")}
MUST_BE = {
    str: gettext_noop("{place} must be text, not {found}."),
    int: gettext_noop("{place} must be a whole number, not {found}."),
    float: gettext_noop("{place} must be a number, not {found}."),
    bool: gettext_noop("{place} must be true or false, not {found}."),
    list: gettext_noop("{place} must be a list, not {found}."),
    dict: gettext_noop("{place} must be an object, not {found}."),
}
LIMIT_OF_LIST = {
    Day: limits.DAYS,
    Course: limits.LESSONS,
    Rule: limits.RULES,
    Timetable: limits.TIMETABLES,
    Lesson: limits.TIMETABLE_LESSONS,
    Lunch: limits.TIMETABLE_LESSONS,
}


def parse_json(text: str, place: str) -> Any:
    """JSON from outside, within the limits."""
    limits.PARTS.check(sum(map(text.count, ",[{")), place)
    try:
        data = json.loads(text)
        _ensure_shallow(data, place)
        json.dumps(data, ensure_ascii=False).encode()  # JSON can spell half a character
    except json.JSONDecodeError as error:
        raise InputError(
            _("{file}, line {line}, column {column}: this is not valid JSON ({cause}).").format(
                file=place, line=error.lineno, column=error.colno, cause=error.msg
            )
        ) from None
    except RecursionError:
        raise limits.NESTING.error(place) from None
    except ValueError:
        sentence = _("{file}: the JSON holds half a character, or a number with no end.")
        raise InputError(sentence.format(file=place)) from None
    return data


def _ensure_shallow(data: Any, place: str) -> None:
    level, depth = [data], 0
    while level := [item for item in level if type(item) in CONTAINERS]:
        limits.NESTING.check(depth := depth + 1, place)
        level = [*chain.from_iterable(x.values() if type(x) is dict else x for x in level)]


def to_plain(value: Any) -> Any:
    """Fields that hold their default are left out."""
    if isinstance(value, Enum):
        return value.value
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple | list):
        return [to_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: to_plain(item) for key, item in value.items()}
    defaults = _defaults(value.__class__)
    held = ((name, getattr(value, name), default) for name, default in defaults)
    return {name: to_plain(item) for name, item, default in held if item != default}


def from_plain(kind: type[T], data: Any, place: str = "") -> T:
    """Data of the wrong shape raises InputError, with the path to each fault."""
    value: T = _loader(kind)(data, place or kind.__name__.lower())  # type: ignore[arg-type]
    return value


@cache
def _defaults(kind: Any) -> list[tuple[str, Any]]:
    return [
        (field.name, field.default if field.default_factory is MISSING else field.default_factory())
        for field in fields(kind)
    ]


def _expect(holds: bool, data: Any, place: str, kind: type) -> None:
    if not holds:
        raise InputError(_(MUST_BE[kind]).format(place=place, found=_found(data)))


def _found(data: Any) -> str:
    return _(CONTAINERS.get(type(data), "")) or repr(data)[:60]


def _load_all(parts: Iterable[tuple[Loader, Any, str]], problems: list[str]) -> list[Any]:
    values = []
    for load, data, place in parts:
        try:
            values.append(load(data, place))
        except limits.LimitError:
            raise
        except InputError as error:
            problems += error.problems
            if len(problems) >= MOST_PROBLEMS:
                break
    if problems:
        raise InputError(*problems[:MOST_PROBLEMS])
    return values


@cache
def _loader(kind: Any) -> Loader:
    origin, args = get_origin(kind), get_args(kind)
    if origin is UnionType:
        [load] = [_loader(arg) for arg in args if arg is not NoneType]
        return lambda data, place: None if data is None else load(data, place)
    if origin is Mapping:
        return _load_values
    if origin is tuple:
        return _tuple_loader(args, tuple)
    if is_dataclass(kind):
        return _dataclass_loader(kind)
    if issubclass(kind, tuple):
        return _tuple_loader(tuple(get_type_hints(kind).values()), lambda items: kind(*items))
    return _enum_loader(kind) if issubclass(kind, Enum) else _scalar_loader(kind)


def _scalar_loader(kind: type) -> Loader:
    def load(data: Any, place: str) -> Any:
        if type(data) is kind and kind is not float:
            return data
        if kind is float:
            fits = (type(data) is int and abs(data) < 1e300) or (
                type(data) is float and isfinite(data)
            )
        else:
            fits = type(data) is kind
        _expect(fits, data, place, kind)
        return data

    return load


def _enum_loader(kind: type[Enum]) -> Loader:
    known = [member.value for member in kind]

    def load(data: Any, place: str) -> Enum:
        if data not in known:
            raise InputError(
                _("{place} must be one of {choices}, not {found}.").format(
                    place=place, choices=", ".join(known), found=_found(data)
                )
            )
        return kind(data)

    return load


def _tuple_loader(args: tuple[Any, ...], make: Callable[[list[Any]], Any]) -> Loader:
    loaders = [_loader(arg) for arg in args if arg is not ...]
    limit = LIMIT_OF_LIST.get(args[0])

    def load(data: Any, place: str) -> Any:
        _expect(isinstance(data, list | tuple), data, place, list)
        if ... not in args and len(data) != len(args):
            sentence = ngettext(
                "{place} must have {count} item, not {found}.",
                "{place} must have {count} items, not {found}.",
                len(args),
            )
            raise InputError(sentence.format(place=place, count=len(args), found=len(data)))
        if limit:
            limit.check(len(data), place)
        try:  # naming each place takes longer than loading, so that waits for a fault
            return make([loader(item, place) for loader, item in zip(cycle(loaders), data)])
        except InputError:
            items = enumerate(zip(cycle(loaders), data))
        parts = ((loader, item, f"{place}[{at}]") for at, (loader, item) in items)
        return make(_load_all(parts, []))

    return load


def _dataclass_loader(kind: Any) -> Loader:
    loaders = {name: _loader(hint) for name, hint in get_type_hints(kind).items()}
    required = [name for name, default in _defaults(kind) if default is MISSING]

    def load(data: Any, place: str) -> Any:
        _expect(isinstance(data, dict), data, place, dict)
        try:
            return kind(**{name: loaders[name](item, place) for name, item in data.items()})
        except (InputError, KeyError, TypeError):
            pass  # now find every fault, with its place
        problems = [
            _('{place} lacks "{name}".').format(place=place, name=name)
            for name in required
            if name not in data
        ]
        for name in islice((name for name in data if name not in loaders), MOST_PROBLEMS):
            problem = _('{place} has no field "{name}".').format(place=place, name=name)
            problems.append(problem + did_you_mean(name, loaders))
        names = [name for name in data if name in loaders]
        parts = [(loaders[name], data[name], f"{place}.{name}") for name in names]
        return kind(**dict(zip(names, _load_all(parts, problems), strict=True)))

    return load


def _load_values(data: Any, place: str) -> dict[str, Any]:
    """A rule's values. Their types are the rule's own affair, but lists become tuples."""

    def frozen(item: Any) -> Any:
        if isinstance(item, dict):
            raise InputError(_("{place} must be plain values, not an object.").format(place=place))
        return tuple(map(frozen, item)) if isinstance(item, list) else item

    _expect(isinstance(data, dict), data, place, dict)
    return {name: frozen(item) for name, item in data.items()}
