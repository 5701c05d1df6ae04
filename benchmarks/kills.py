"""Kills a process at random moments during edits, imports and runs, and looks for what is lost.

    python -m benchmarks.kills [--database sqlite|postgresql] [--kills N] [--seed N]

It sets up an installation of its own, and kills nothing else. A change counts as confirmed once
the server has answered its form with a redirect. It measures no time. SIGINT, sent to
this process alone, ends the killing early; what was done until then is checked.
"""

import io
import signal
import sqlite3
import sys
import time
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout, suppress
from functools import partial
from http.client import HTTPException
from itertools import count
from random import Random
from threading import Event

import psutil
import psycopg

from solver import check
from tests.support.admin import Refused
from tests.support.installation import Installation, OnPostgreSQL, OnSQLite
from tests.support.run_schools import endless, named, small
from tests.support.tools import wait_until

DATABASES = {"sqlite": OnSQLite, "postgresql": OnPostgreSQL}
VICTIMS = {
    "sqlite": ("server", "worker", "server and worker"),
    "postgresql": ("server", "worker", "worker's keeper", "worker and keeper", "db", "redis"),
}
RUN_SECONDS = 10
LONGEST_PAUSE = 2  # seconds for which a search is left in peace
LONGEST_HEAD_START = 0.08  # seconds from the next form setting off to the kill
SLOW_PAUSE = 3
PATIENCE = 300  # seconds for the last runs to end


class Work:
    """Two people who edit, one who imports and two who generate, and what they were told."""

    def __init__(self, site: Installation) -> None:
        self.site, self.admin = site, site.admin
        self.edited = self.admin.import_school(named(small()))
        self.searched = [self.admin.import_school(named(endless())) for _ in range(2)]
        self.saves: list[int] = []
        self.imports: list[str] = []
        self.best_seen: dict[int, float | None] = {}  # for each confirmed run
        self.cut_off = 0
        self.errors: list[str] = []
        self.over = Event()
        self.hurry = Event()  # between kills they slow down, and leave the cores to the restart
        self._numbers = count()

    def jobs(self) -> list[Callable[[], None]]:
        generating = [partial(self._generate, year) for year in self.searched]
        paced = [(self._save, 0.2), (self._save, 0.2), (self._import, 1.0)]
        paced += [(step, 0.5) for step in generating]
        return [partial(self._repeat, step, pause) for step, pause in paced]

    def _repeat(self, step: Callable[[], None], pause: float) -> None:
        while not self.over.wait(pause):
            self.hurry.wait(SLOW_PAUSE)
            try:
                step()
            except Refused as refusal:
                if refusal.answer.status != 503:  # which is the page for a lost database
                    self.errors.append(str(refusal))
            except (OSError, HTTPException) as error:
                self.cut_off += not isinstance(getattr(error, "reason", 0), ConnectionRefusedError)
            except (psycopg.OperationalError, sqlite3.OperationalError):
                pass  # this benchmark's own look at a database that is down

    def _save(self) -> None:
        number = next(self._numbers)
        self.admin.add_teachers(self.edited, f"A{number}", f"B{number}")
        self.saves.append(number)

    def _import(self) -> None:
        school = named(small())
        self.admin.confirmed(self.admin.preview(school), name=school.name)
        self.imports.append(school.name)

    def _generate(self, year: int) -> None:
        active = (
            f"SELECT id FROM school_run WHERE year_id={year} AND state IN ('waiting','running')"
        )
        if not (runs := self.site.column(active)):
            self.best_seen.setdefault(self.admin.generate(year, RUN_SECONDS), None)
        elif (result := self.site.run(runs[0]).result) and result.hard == 0:
            seen = self.best_seen.get(runs[0])
            cost = result.goals[0].cost
            self.best_seen[runs[0]] = cost if seen is None else min(seen, cost)


def kill(site: Installation, victim: str, random: Random) -> None:
    """And start again whatever nothing of Chalkline's starts by itself."""
    name = f"worker {random.randint(1, 2)}" if "keeper" in victim else victim
    name = "web" if victim.startswith("server") else name
    if victim == "worker":
        searchers = list(wait_until(site.searchers, "a worker").values())
        with suppress(psutil.NoSuchProcess):
            searchers[int(random.random() * len(searchers))].kill()
    else:
        site.kill(name, with_children=" and " in victim or victim == "db")
        site.start(name)


def is_searching(site: Installation) -> bool:
    time.sleep(0.3)  # looking is costly
    claims = site.column("SELECT claim FROM school_run WHERE state = 'running'")
    return any(map(site.searcher_with, claims))


def audit(site: Installation, work: Work) -> dict[str, int]:
    """Each count must be 0."""
    active = "SELECT id FROM school_run WHERE state IN ('waiting', 'running')"
    with suppress(AssertionError):
        wait_until(lambda: not site.column(active), "the runs to end", PATIENCE)
    teachers = site.teachers(work.edited) - {"T1"}
    halves = Counter(name[1:] for name in teachers)
    rows = site.sql("""SELECT y.name,
        (SELECT count(*) FROM school_course WHERE year_id = y.id),
        (SELECT count(*) FROM school_rule WHERE year_id = y.id) FROM school_schoolyear y""")
    runs = {pk: site.run(pk) for pk in site.column("SELECT id FROM school_run")}

    def is_worse(pk: int, seen: float) -> bool:
        report = runs[pk].timetable and check(site.school_of(pk), runs[pk].timetable)
        return not (report and report.valid and report.soft <= seen)

    seen = {pk: cost for pk, cost in work.best_seen.items() if pk in runs and cost is not None}
    failed = [run for run in runs.values() if run.state == "failed"]
    damaged = isinstance(site, OnSQLite) and site.column("PRAGMA integrity_check") != ["ok"]
    return {
        "Confirmed saves lost": sum(str(number) not in halves for number in work.saves),
        "Saves half made": sum(found != 2 for found in halves.values()),
        "Confirmed imports lost": len(set(work.imports) - {name for name, *_ in rows}),
        "Imports half made": sum(not all(sizes) for _, *sizes in rows),
        "Confirmed runs lost": len(work.best_seen.keys() - runs.keys()),
        "Runs that ended below their best": sum(is_worse(pk, cost) for pk, cost in seen.items()),
        "Runs that did not end": len(site.column(active)),
        "Runs that failed for another reason": sum("given up" not in run.error for run in failed),
        "Unexpected answers": len(work.errors),
        "Damaged databases": int(damaged),
    }


def measure(database: str, kills: int, seed: int) -> tuple[dict[str, object], dict[str, int]]:
    random, killed = Random(seed), Counter[str]()
    enough = Event()
    signal.signal(signal.SIGINT, lambda *_: enough.set())
    with DATABASES[database]() as site, ThreadPoolExecutor(5) as people:
        work = Work(site)
        working = [people.submit(job) for job in work.jobs()]
        try:
            for number in range(1, kills + 1):
                wait_until(lambda: is_searching(site), "a search", PATIENCE)
                work.hurry.set()
                time.sleep(random.uniform(0, LONGEST_PAUSE))
                site.admin.sending.clear()
                site.admin.sending.wait(PATIENCE)
                time.sleep(random.uniform(0, LONGEST_HEAD_START))
                victim = random.choice(VICTIMS[database])
                print(f"{number}: {victim}", file=sys.stderr)
                work.hurry.clear()
                kill(site, victim, random)
                killed[victim] += 1
                if enough.is_set():
                    break
        finally:
            work.over.set()
        for job in working:
            job.result()
        faults = audit(site, work)
        print(*work.errors, sep="\n", file=sys.stderr)
        return {
            "Kills": ", ".join(f"{victim} {times}" for victim, times in killed.most_common()),
            "Requests cut off": work.cut_off,
            "Confirmed saves": len(work.saves),
            "Confirmed imports": len(work.imports),
            "Confirmed runs": len(work.best_seen),
            "Interruptions that runs went on from": sum(
                site.column("SELECT interruptions FROM school_run")
            ),
            "Runs given up after three kills in a row": len(
                site.column("SELECT id FROM school_run WHERE state = 'failed'")
            ),
        }, faults


def main() -> int:
    parser = ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--database", choices=DATABASES, default="sqlite")
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    logs, passed = io.StringIO(), False
    try:
        with redirect_stdout(logs):
            figures, faults = measure(args.database, args.kills, args.seed)
        passed = not any(faults.values())
    finally:
        if not passed:
            print(logs.getvalue(), file=sys.stderr)
    print(f"| | {args.database} |\n|---|---|")
    for name, value in (figures | faults).items():
        print(f"| {name} | {value} |")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
