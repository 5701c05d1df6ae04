"""What `solve --from` adds to the command: reading the old timetable, and listing the changes."""

from typing import Any

from school.changing.lines import Line, Place, Side, lines_of
from school.commands.console import timetables_in
from solver import InputError, Result, check
from solver.carrying import Carrier
from solver.closeness import MOVES
from solver.comparing import compare
from solver.formats.files import read_upload
from solver.formats.source import Source
from solver.formats.upload import Upload
from solver.language import _, ngettext, pgettext
from solver.model.timetable import Timetable

MOST_LINES = 40


class OldTimetable:
    def __init__(self, path: str, source: Source, upload: Upload) -> None:
        """Of several in the file, the best. One that comes with its school is known through it."""
        self._school = was = source.school
        timetables = timetables_in(path, source, upload)
        try:
            own = read_upload(Upload.at(path, upload.encoding, upload.instance))
        except InputError:  # rows of lessons, which name the input's own things
            pass
        else:
            if own.timetables:
                was, timetables = own.school, own.timetables

        def costs(timetable: Timetable) -> list[float]:
            report = check(was, timetable)
            return [report.hard, *(goal.cost for goal in report.goals)]

        self._original = min(timetables, key=costs) if len(timetables) > 1 else timetables[0]
        self._carrier = Carrier(was, self._school)
        self.timetable = self._carrier.timetable(self._original)
        keys = {course.key for course in self._school.courses}
        if keys and not any(lesson.course in keys for lesson in self.timetable.lessons):
            raise InputError(
                _("{path} has no lesson of this school, so there is nothing to repair.").format(
                    path=path
                )
            )

    def changes(self, result: Result) -> tuple[dict[str, Any], list[str]]:
        """As data, and in words."""
        if result.timetable is None or result.hard != 0:
            return {"moved": None, "moved_proved_least": False, "changes": []}, []
        comparison = compare(self._school, self._original, result.timetable, self._carrier)
        sides = Side(self._carrier.was, self._original), Side(self._school, result.timetable)
        lines = list(lines_of(comparison, *sides))
        proved = all(g.cost <= (g.bound or 0) for g in result.goals if g.priority == MOVES)
        data = {
            "moved": comparison.moved,
            "moved_proved_least": proved,
            "changes": list(map(_as_data, lines)),
        }
        moved = comparison.moved
        if proved:
            words = [
                ngettext(
                    "Moved {count} lesson, which is proved least.",
                    "Moved {count} lessons, which is proved least.",
                    moved,
                ).format(count=moved)
            ]
        else:
            words = [
                ngettext(
                    "Moved {count} lesson, and a longer search may move fewer.",
                    "Moved {count} lessons, and a longer search may move fewer.",
                    moved,
                ).format(count=moved)
            ]
        words += (
            f"  {line.what}: {_words(line.before)} -> {_words(line.after)}"
            for line in lines[:MOST_LINES]
        )
        if rest := lines[MOST_LINES:]:
            words.append(
                "  "
                + ngettext(
                    "and {count} more change; --json lists them all",
                    "and {count} more changes; --json lists them all",
                    len(rest),
                ).format(count=len(rest))
            )
        return data, words


def _words(place: Place | None) -> str:
    if place is None:
        return pgettext("no value", "none")
    return place.when + (f" ({place.who_and_where})" if place.who_and_where else "")


def _as_data(line: Line) -> dict[str, Any]:
    return {
        "lesson": line.what,
        "before": line.before and _words(line.before),
        "after": line.after and _words(line.after),
        "for": [party.name for party in line.parties],
    }
