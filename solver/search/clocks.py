"""The clock by which the searches take turns."""

import time


class Clock:
    """Real time."""

    counts_work = False

    def now(self) -> float:
        return time.monotonic()

    def spend(self, seconds: float) -> None:
        """Take note of work that takes about so long on an ordinary core."""


class WorkClock(Clock):
    """It moves only with the work done, so a lone search takes the same turns on every run."""

    counts_work = True

    def __init__(self) -> None:
        self._spent = 0.0

    def now(self) -> float:
        return self._spent

    def spend(self, seconds: float) -> None:
        self._spent += seconds
