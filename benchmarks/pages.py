"""The time and the query count of every page, on the largest schools beside small ones.

    python -m benchmarks.pages [--all] [--files] [--profile TEXT] [SCHOOL ...]

With no school named, it takes the largest files of FET's corpus by lessons, by resources and by
rules. Each route of the URL conf is asked for twice, through all of Django but with no socket.
The first time counts: it has only what earlier pages have left in the server's memory. A page that
says it is still working is asked for again, as by a browser. Its slowest answer counts, and the
time until it is whole is given too. The printed files of the whole school are no pages: `--files`
times them too. No download has the target.
"""

import gc
import sys
from argparse import ArgumentParser
from cProfile import Profile
from dataclasses import replace
from http import HTTPStatus
from pathlib import Path
from pstats import Stats
from time import perf_counter, sleep

from benchmarks.fet_corpus import corpus, markdown, saved
from benchmarks.installation import RESULTS, installation, solved
from school.demo import LESNI
from solver import InputError, School, Timetable, read, solve

CORPUS = Path("/usr/share/doc/fet-data/examples")
TARGET_SECONDS = 1
SLOWEST_SHOWN = 15
POLL_SECONDS = 0.5


def sizes(school: School) -> dict[str, int]:
    resources = (school.teachers, school.classes, school.groups, school.rooms, school.equipment)
    return {
        "lessons": sum(len(course.lessons) for course in school.courses),
        "resources": sum(map(len, resources)),
        "rules": len(school.rules),
    }


def largest_files() -> list[Path]:
    def choose() -> dict[str, str]:
        found = {}
        for path in corpus(CORPUS).values():
            try:
                found[str(path)] = sizes(read(path).school)
            except InputError as error:
                print(f"Left out {path}: {error}", file=sys.stderr)
        measures = ("lessons", "resources", "rules")
        return {by: max(found, key=lambda path: found[path][by]) for by in measures}

    return list(map(Path, dict.fromkeys(saved(RESULTS / "largest.json", False, choose).values())))


def flawed_school() -> tuple[School, Timetable]:
    """A small school with a row of each kind, sums that fail and lessons with no time."""
    from tests.support.czech_schools import impossible, varied

    timetable = solve(varied(), time_limit=30, first=True).timetable
    untimed = (replace(lesson, day=None, period=None) for lesson in timetable.lessons)
    return impossible(), Timetable(tuple(untimed))


def measure(
    name: str, school: School, timetable: Timetable, profiled: str | None, with_files: bool = False
) -> dict[str, tuple]:
    """For each page, its first visit and its second."""
    from django.contrib.auth.models import User
    from django.test import Client

    from tests.support.furnished import Furnished, visit

    placed = sum(lesson.day is not None for lesson in timetable.lessons)
    counts = ", ".join(f"{count:,} {what}" for what, count in sizes(school).items())
    print(f"\n{name}: {counts}; {placed:,} lessons are placed.", flush=True)
    admin = User.objects.get_or_create(username="admin", is_superuser=True)[0]
    year = Furnished(school, timetable, admin)
    client = Client(headers={"Host": "localhost"}, raise_request_exception=False)
    client.force_login(admin)
    client.get(year.year.get_absolute_url())  # which makes it the year that is open
    visits = {}
    for label, address in year.addresses().items():
        if "/FILE" in label and not with_files:
            continue
        if profiled and profiled in label:
            with Profile() as profile:
                client.get(address)
            print(label)
            Stats(profile).sort_stats("cumulative").print_stats("school|solver", 30)
        elif profiled is None:
            visits[label] = _first_visit(client, address), visit(client, address)
    return visits


def _first_visit(client, address: str):
    from tests.support.furnished import visit

    began, answers = perf_counter(), [visit(client, address, Accept="text/html")]
    while answers[-1].status == HTTPStatus.ACCEPTED:
        sleep(POLL_SECONDS)
        answers.append(visit(client, address, Accept="text/html"))
    slowest = max(answer.seconds for answer in answers)
    return answers[-1]._replace(seconds=slowest, whole_seconds=perf_counter() - began)


def report(small: dict[str, tuple], large: dict[str, tuple], shown: int | None) -> bool:
    """Print the slowest pages, and all that miss a target. Returns whether none does."""
    rows, pages, missed = [], [], 0
    for label, (first, second) in sorted(large.items(), key=lambda item: -item[1][0].seconds):
        usual = small[label][0]
        if first.status in (404, 405):  # an action, or a row of a kind that the school lacks
            continue
        faults = {
            f"status {first.status}": first.status == 500,
            "slow": first.seconds > TARGET_SECONDS and not first.is_download,
            "more queries": first.queries > usual.queries,
        }
        notes = [fault for fault, found in faults.items() if found]
        missed += bool(notes)
        pages += [first.seconds] * (not first.is_download)
        was_put_off = first.whole_seconds > first.seconds + POLL_SECONDS
        if notes or was_put_off or shown is None or len(pages) <= shown:
            times = (usual.seconds, first.seconds, first.whole_seconds, second.seconds)
            figures = [*(round(1000 * time) for time in times), first.size // 1000]
            notes += ["download"] * first.is_download
            rows.append((label, *figures, usual.queries, first.queries, ", ".join(notes)))
    headings = ("Page", "Small, ms", "Large, ms", "Whole, ms", "Again, ms", "kB")
    print(f"\n{markdown((*headings, 'Queries, small', 'Large', 'Notes'), rows)}\n")
    print(f"{len(pages)} pages, the slowest in {max(pages):.2f} s. {missed} miss a target.")
    return not missed


def main() -> int:
    parser = ArgumentParser(description="Time every page on the largest schools.")
    parser.add_argument("schools", nargs="*", type=Path, metavar="SCHOOL")
    parser.add_argument("--all", action="store_true", help="list every page, not the slowest")
    parser.add_argument("--files", action="store_true", help="also the PDFs and the workbook")
    parser.add_argument("--profile", metavar="TEXT", help="profile the pages that hold this text")
    args, met = parser.parse_args(), True
    paths = args.schools or largest_files()
    with installation():
        # Some parts of a page, with their queries, are there only if something is wrong.
        flawed = measure("flawed", *flawed_school(), args.profile and "no page", args.files)
        small = measure(LESNI.name, *solved(LESNI), args.profile and "no page", args.files)
        for label, (first, second) in small.items():
            queries = max(first.queries, flawed[label][0].queries)
            small[label] = first._replace(queries=queries), second
        gc.freeze()  # as `serve` does
        for path in paths:
            large = measure(path.name, *solved(path), args.profile, args.files)
            met &= not large or report(small, large, None if args.all else SLOWEST_SHOWN)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
