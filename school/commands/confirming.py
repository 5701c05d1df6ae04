"""A timetable is valid for a file only if the file's own program can confirm it."""

from dataclasses import replace

from solver import Result, Status
from solver.formats.source import Source
from solver.language import _


class Confirmable:
    """Watches a search, and keeps its best timetable that is beyond doubt."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.best: Result | None = None
        self._doubt = ""

    def look(self, result: Result) -> None:
        if result.hard == 0 and result.timetable:
            self._doubt = self._source.doubt(self._source.school, result.timetable)
            self.best = self.best if self._doubt else result

    def outcome(self, last: Result) -> Result:
        """The last result that was looked at, unless that is in doubt."""
        if last.hard != 0 or not self._doubt:
            return last
        if self.best:
            return replace(self.best, status=Status.FEASIBLE)
        if last.status is Status.OPTIMAL:
            advice = _("No timetable costs less, so more time will not help. Lower their weights.")
        else:
            advice = _("Try for longer, or lower their weights.")
        return replace(last, status=Status.TIMEOUT, hard=1, reasons=(f"{self._doubt} {advice}",))
