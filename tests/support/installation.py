"""A whole installation as real processes, each of which can be killed and started again."""

import json
import sqlite3
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import psutil
import psycopg

from solver import Result, School, Timetable
from solver.formats.plain import from_plain
from tests.install.compose import PASSWORD, Compose
from tests.support.admin import Admin
from tests.support.servers import serve
from tests.support.tools import free_port, is_alive, wait_until


class Installation(ExitStack):
    """`programs` holds each running service by its name."""

    workers = 1

    def __init__(self, disk=None):
        super().__init__()
        self.disk, self.programs = disk, {}

    def __enter__(self):
        super().__enter__()
        try:
            self._set_up()
            self.admin = Admin(self.web.url, self.web.setup_link)
            self.wait_until_healthy()
        except BaseException:
            self.close()
            raise
        return self

    @property
    def web(self):
        return self.programs["web"]

    def start(self, name):
        self.programs[name] = self._start(name)

    def kill(self, name, *, with_children=False):
        """With its children, this is what a power cut does to a service."""
        program = self.programs[name]
        children = program.children()
        self.callback(kill_all, children)  # orphans end by themselves, unless a test fails
        program.process.kill()
        program.process.wait()
        if with_children:
            kill_all(children)
        return children

    def searchers(self):
        """The workers' own processes, by the names that they claim runs with."""
        found = {}
        for program in self.programs.values():
            with suppress(psutil.NoSuchProcess):
                for child in program.children():
                    with suppress(psutil.NoSuchProcess):
                        if "school.hosting.worker" in (words := child.cmdline()):
                            found[words[-1]] = child
        return found

    def searcher_with(self, claim):
        return self.searchers().get(claim.partition(":")[0])

    def wait_until_healthy(self):
        def is_healthy():
            report = self.web.health()
            return all(report.values()) and report["workers"] >= self.workers

        wait_until(is_healthy, "everything to be healthy")

    def sql(self, query):
        with closing(self.connect()) as database:
            cursor = database.execute(query)
            return cursor.fetchall() if cursor.description else []

    def column(self, query):
        return [value for (value,) in self.sql(query)]

    def run(self, run_id):
        """The run's row, with its figures and its timetable."""
        plain = "state", "claim", "crashes", "interruptions", "error"
        columns = f"{', '.join(plain)}, CAST(progress AS text), CAST(best AS text)"
        [(*values, progress, best)] = self.sql(
            f"SELECT {columns} FROM school_run WHERE id={run_id}"
        )
        return SimpleNamespace(
            **dict(zip(plain, values, strict=True)),
            result=progress and from_plain(Result, json.loads(progress)),
            timetable=best and from_plain(Timetable, json.loads(best)),
        )

    def school_of(self, run_id):
        [snapshot] = self.column(f"SELECT CAST(snapshot AS text) FROM school_run WHERE id={run_id}")
        return from_plain(School, json.loads(snapshot))

    def teachers(self, year):
        return set(self.column(f"SELECT name FROM school_teacher WHERE year_id={year}"))


class OnSQLite(Installation):
    def _set_up(self):
        folder = self.enter_context(TemporaryDirectory(prefix="chalkline-", dir=self.disk))
        self.folder, self._port = Path(folder), free_port()
        self.environment = {"CHALKLINE_DATA_DIR": folder}
        self.start("web")

    def _start(self, name):
        return self.enter_context(serve(self.folder, "--port", self._port))

    def connect(self):
        return sqlite3.connect(self.folder / "chalkline.sqlite3", timeout=60, isolation_level=None)


class OnPostgreSQL(Installation):
    """The services of docker-compose.yml, with two workers."""

    workers = 2

    def _set_up(self):
        self._compose = self.enter_context(Compose(self.disk))
        self.environment = self._compose.environment("web")
        for name in ("db", "redis", "worker 1", "worker 2", "web"):
            self.start(name)

    def _start(self, name):
        service, _, replica = name.partition(" ")
        program = self._compose.start(service, int(replica or 1))
        if service in ("db", "redis"):
            self._compose.wait_until_healthy(service)
        return program

    def connect(self):
        return psycopg.connect(self.environment["DATABASE_URL"], password=PASSWORD, autocommit=True)


def kill_all(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    wait_until(lambda: not any(map(is_alive, processes)), "killed processes to end")
