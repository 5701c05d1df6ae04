"""The thread beside a search that talks to the database.

It is a thread so that a slow database never holds up the search, and a long step of the search
is never taken for a dead worker.
"""

import logging
from secrets import token_hex
from threading import Event, Thread

from django.db import Error, connection

from school.hosting import presence
from solver import Result, Timetable

logger = logging.getLogger(__name__)


def new_claim() -> str:
    """Every write names its claim, so a worker that was taken for dead can spoil nothing."""
    return f"{presence.own_name()}:{token_hex(8)}"


def beats(one: Result | None, other: Result | None) -> bool:
    """Whether `one` has the better timetable, by the figures alone."""
    if one is None or one.hard is None:
        return False
    if other is None or other.hard is None:
        return True
    return _costs(one) < _costs(other)


def _costs(result: Result) -> list[float]:
    return [result.hard or 0, *(goal.cost for goal in result.goals)]


class Reporter(Thread):
    seconds_between_turns = 0.5

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.latest: Result | None = None
        self.must_stop = False
        self._news: list[Timetable] = []
        self._over = Event()

    def news(self) -> Timetable | None:
        """A timetable that another worker found, once."""
        return self._news.pop() if self._news else None

    def run(self) -> None:
        failing = False
        while not self._over.wait(self.seconds_between_turns):
            try:
                self._take_turn()
                failing = False
            except Exception as problem:  # without this thread, nothing could stop the search
                if not failing:
                    unforeseen = not isinstance(problem, Error)
                    logger.warning("Progress cannot be saved: %s", problem, exc_info=unforeseen)
                failing = True
                connection.close()
        connection.close()

    def end(self) -> None:
        self._over.set()
        self.join()

    def _take_turn(self) -> None:
        raise NotImplementedError
