"""The desks of the drafts last edited. Building one takes far longer than judging a move."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from threading import Lock

from django.utils.translation import get_language

from school.models import Draft, Run
from school.waiting import soon
from solver.editing.desk import Desk
from solver.formats.plain import from_plain
from solver.model.timetable import Timetable

KEPT = 3


@dataclass
class Shelf:
    """Judging a move tries it on the desk, so one request at a time may use it."""

    lock: Lock = field(default_factory=Lock)
    desk: Desk | None = None
    version: str = ""


@lru_cache(KEPT)
def _shelf(run_id: int, created: datetime, language: str) -> Shelf:
    """A desk names its goals and lessons when it is built, so each language has its own."""
    return Shelf()


def lay_out(run: Run) -> None:
    """Have the draft's desk built."""
    shelf = _shelf(run.pk, run.created, get_language())
    if shelf.version:
        return
    draft = Draft.objects.select_related("run").defer("run__report").get(run=run)

    def build() -> None:
        with shelf.lock:
            if shelf.desk is None:
                desk = Desk(draft.run.school, from_plain(Timetable, draft.run.best))
                shelf.desk, shelf.version = desk, draft.version

    soon(build, len(draft.run.snapshot.get("courses", ())))


@contextmanager
def desk_of(run: Run) -> Iterator[tuple[Draft, Desk]]:
    """The draft as it is stored, and a desk that shows it."""
    shelf = _shelf(run.pk, run.created, get_language())
    with shelf.lock:
        rows = Draft.objects.filter(run=run)
        draft, desk, version = rows.get(), shelf.desk, shelf.version
        # Until the request has ended well, nobody may trust the desk.
        shelf.desk = None
        if desk is None or version != draft.version:
            # One query, so that the version is that of the timetable.
            draft = rows.select_related("run").defer("run__snapshot", "run__report").get()
            timetable = from_plain(Timetable, draft.run.best)
            if desk is None:
                desk = Desk(run.school, timetable)
            else:
                desk.show(timetable)
        yield draft, desk
        shelf.desk, shelf.version = desk, draft.version
