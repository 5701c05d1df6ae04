"""Follows a run's timetable through the changes to its year."""

from typing import Any

from school.bridge import TABLES
from school.grids.shown import shown_run
from school.models import Roster, Run, SchoolYear
from solver.carrying import Carrier, Renamed
from solver.formats.plain import from_plain, to_plain
from solver.model.school import School
from solver.model.timetable import Timetable

NAMED = ("subjects", "teachers", "classes", "groups", "rooms", "equipment")
Names = dict[str, list[tuple[int, str]]]


def remember_names(year: SchoolYear) -> None:
    """Call it while the year is locked."""
    Roster.objects.get_or_create(
        year=year, revision=year.revision, defaults={"names": lambda: _names_now(year)}
    )


def renamed_between(year: SchoolYear, since: int, until: int) -> Renamed:
    """Between two revisions, each of which has had a run or is the present one."""
    return {} if since == until else _renamed(_names_at(year, since), _names_at(year, until))


def carrier_to_today(run: Run, today: School) -> Carrier:
    renamed = renamed_between(run.year, run.revision, run.year.revision)
    return Carrier(shown_run(run).school, today, renamed)


def carrier_between(before: Run, after: Run) -> Carrier:
    """Across years no row is the same, so there the names alone decide."""
    was, now = (_names_at(run.year, run.revision) for run in (before, after))
    return Carrier(shown_run(before).school, shown_run(after).school, _renamed(was, now))


def starting_points(run: Run, today: School, repair: bool) -> dict[str, Any]:
    """The fields of a run that repairs this one or goes on from it. A repair goes on as one."""
    carrier = carrier_to_today(run, today)

    def carried(stored: Any) -> Any:
        return stored and to_plain(carrier.timetable(from_plain(Timetable, stored)))

    if repair:
        return {"close_to": carried(run.best), "repaired": run.number}
    return {
        "start_from": carried(run.best),
        "start_number": run.number,
        "close_to": carried(run.close_to),
        "repaired": run.repaired,
    }


def _names_now(year: SchoolYear) -> Names:
    return {
        table: list(TABLES[table][0].objects.filter(year=year).values_list("pk", "name"))
        for table in NAMED
    }


def _names_at(year: SchoolYear, revision: int) -> Names:
    if revision == year.revision:
        return _names_now(year)
    roster = Roster.objects.filter(year=year, revision=revision).first()
    return roster.names if roster else {}


def _renamed(was: Names, now: Names) -> Renamed:
    """A deleted row that was entered again under its name counts as the same one."""
    renamed: dict[str, dict[str, str]] = {}
    for table, rows in was.items():
        today = dict(now.get(table, ()))
        taken = {today[pk] for pk, _ in rows if pk in today}
        renamed[table] = {
            name: today.get(pk, "") for pk, name in rows if pk in today or name in taken
        }
    return renamed
