"""What the benchmarks of pages share: an installation of their own, and solved schools."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.fet_corpus import ROOT, saved
from school.hosting.startup import load_django, migrate
from solver import School, Timetable, read, solve
from solver.formats.plain import from_plain, to_plain

RESULTS = ROOT / "benchmarks" / "results" / "pages"


@contextmanager
def installation() -> Iterator[str]:
    """Its data folder. Django is loaded, on a new SQLite database."""
    for name in ("DATABASE_URL", "REDIS_URL", "CHALKLINE_URL"):
        os.environ.pop(name, None)
    with TemporaryDirectory() as data:
        os.environ["CHALKLINE_DATA_DIR"] = data
        load_django()
        migrate()
        yield data


def compile_search() -> None:
    subprocess.run([sys.executable, "-m", "solver.search.warm"], check=True)


def solved(path: Path, seconds: float = 30) -> tuple[School, Timetable]:
    """With the best timetable that was found, valid or not. It is kept for the next time."""
    school = read(path).school

    def search() -> dict:
        compile_search()
        timetable = solve(school, time_limit=seconds, first=True).timetable
        if timetable is None:
            sys.exit(f"No timetable at all was found for {path}.")
        return to_plain(timetable)

    kept = RESULTS / f"{path.parent.name}-{path.stem}.json"
    return school, from_plain(Timetable, saved(kept, False, search))
