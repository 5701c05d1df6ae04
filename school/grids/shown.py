"""The timetables last shown. Reading a large one takes far longer than drawing one of its grids."""

from collections.abc import Callable, Hashable
from functools import cached_property, lru_cache
from threading import Lock
from typing import Any, TypeVar

from django.utils.translation import get_language

from school.grids.layout import Layout
from school.grids.tiles import Tiling
from school.models import Run, Version
from solver.formats.plain import from_plain
from solver.model.school import School
from solver.model.timetable import Timetable

Made = TypeVar("Made")
KEPT = 12


class Shown:
    """Requests share it, so nothing in it may change."""

    def __init__(self, snapshot: dict[str, Any], placed: dict[str, Any]) -> None:
        self.school = from_plain(School, snapshot | {"rules": []})  # no grid shows them
        self.timetable = from_plain(Timetable, placed)

    @cached_property
    def layout(self) -> Layout:
        return Layout(Tiling(self.school, self.timetable))


@lru_cache(KEPT)
def _place(key: Hashable, language: str) -> tuple[Lock, list[Any]]:
    return Lock(), []


def remembered(key: Hashable, make: Callable[[], Made]) -> Made:
    """Made once for each language, however many ask at once. A restored backup brings ids back
    with other contents, so the key needs a time as well."""
    lock, held = _place(key, get_language())
    with lock:
        if not held:
            held.append(make())
    made: Made = held[0]
    return made


def key_of(run: Run) -> Hashable:
    """Each change of its timetable comes with a heartbeat."""
    return run.pk, run.created, run.heartbeat, run.state


def shown_run(run: Run) -> Shown:
    def read() -> Shown:
        stored: tuple[Any, Any] = Run.objects.values_list("snapshot", "best").get(pk=run.pk)
        return Shown(*stored)

    return read() if run.is_active else remembered(key_of(run), read)


def shown_version(version: Version) -> Shown:
    def read() -> Shown:
        return Shown(*Version.objects.values_list("snapshot", "placed").get(pk=version.pk))

    return remembered(("version", version.pk, version.created), read)
