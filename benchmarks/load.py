"""Page times under load, with a solve running and with none.

    python -m benchmarks.load [--seconds S] [--pause S] [SCHOOL]

A real `serve` of its own listens on loopback. Readers open the published grids of random classes
and teachers, each with its stylesheet. Editors take turns at changing a teacher, and at picking up
and pinning a lesson in a draft of their own. Everybody pauses between pages, for a random time.
"""

import json
import sys
from argparse import ArgumentParser
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, redirect_stdout
from http.client import HTTPConnection, HTTPException
from http.cookies import SimpleCookie
from pathlib import Path
from random import Random
from statistics import median, quantiles
from time import monotonic, sleep
from urllib.parse import urlencode, urlsplit

import lxml.html

from benchmarks.fet_corpus import markdown
from benchmarks.installation import compile_search, installation, solved
from tests.support.servers import serve
from tests.support.tools import wait_until

CORPUS = Path("/usr/share/doc/fet-data/examples/FET-5-official")
# So hard that its solve goes on to the end.
SCHOOL = CORPUS / "Malta/Klikk-SLP/Klikks-SLP.fet"
READERS, EDITORS = 50, 5
MOST_RATIO = 3
WARM_UP_SECONDS = 5


class Failure(Exception):
    pass


class Tally:
    def __init__(self) -> None:
        self.times: dict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []
        self.solving: list[bool] = []  # second by second

    @property
    def all_times(self) -> list[float]:
        return [time for times in self.times.values() for time in times]


class Person:
    """One browser: a connection that is kept open, and its cookies."""

    def __init__(self, url: str, seed: int, pause: float) -> None:
        self.connection = HTTPConnection(urlsplit(url).netloc, timeout=60)
        self.cookies, self.random, self.pause = SimpleCookie(), Random(seed), pause

    def work(self, tally: Tally, until: float) -> None:
        self.tally = tally
        with closing(self.connection):
            while monotonic() < until:
                try:
                    self.take_turn()
                except (Failure, OSError, HTTPException) as error:
                    tally.errors.append(f"{type(error).__name__}: {error}")
                    self.connection.close()

    def take_turn(self) -> None:
        raise NotImplementedError

    def timed(self, kind: str, step: Callable[[], bytes]) -> bytes:
        sleep(self.random.uniform(0, 2 * self.pause))
        began = monotonic()
        body = step()
        self.tally.times[kind].append(monotonic() - began)
        return body

    def ask(self, address: str, form: list | None = None, expected: int = 200) -> bytes:
        headers = {"Cookie": "; ".join(f"{c.key}={c.coded_value}" for c in self.cookies.values())}
        if form is None:
            self.connection.request("GET", address, headers=headers)
        else:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
            headers["X-CSRFToken"] = self.cookies["csrftoken"].value
            self.connection.request("POST", address, urlencode(form), headers)
        response = self.connection.getresponse()
        body = response.read()
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        if response.status != expected:
            raise Failure(f"{response.status} from {address}")
        return self.ask(response.headers["Location"]) if expected == 302 else body


class Reader(Person):
    links: list[str]

    def take_turn(self) -> None:
        link = self.random.choice(self.links)
        page = self.timed("Published grid", lambda: self.ask(link) + self.ask(f"{link}colours.css"))
        if b'class="tile ' not in page:
            raise Failure(f"No grid on {link}")


class Editor(Person):
    def log_in(self, year, draft, teacher) -> None:
        from django.contrib.auth.models import User
        from django.test import Client

        from school.models.members import Member, Role

        user, client = User.objects.create(username=f"editor-{teacher.pk}"), Client()
        Member.objects.create(school=year.school, user=user, role=Role.EDITOR)
        client.force_login(user)
        self.cookies.update(client.cookies)
        self.teacher, self.saved = teacher, teacher.short_name
        self.grid = f"/years/{year.pk}/timetables/{draft.pk}/edit/class/1/"

    def take_turn(self) -> None:
        self.change_teacher()
        self.edit_draft()

    def change_teacher(self) -> None:
        address, name = self.teacher.get_absolute_url(), f"S{self.random.randrange(10**6)}"
        page = lxml.html.fromstring(self.timed("Form", lambda: self.ask(address)).decode())
        [form] = page.xpath("//form[.//*[@name='short_name']]")
        form.fields["short_name"] = name
        self.timed("Save, and the list", lambda: self.ask(address, form.form_values(), 302))
        self.saved = name

    def edit_draft(self) -> None:
        page = lxml.html.fromstring(self.timed("Editor", lambda: self.ask(self.grid)).decode())
        scripts = map(json.loads, page.xpath("//script[@type='application/json']/text()"))
        state = next(script["state"] for script in scripts if "state" in script)
        pieces = self.random.choice(state["tiles"])["pieces"]
        sent = [("version", state["version"]), ("pieces", json.dumps(pieces))]
        self.timed("Picking up", lambda: self.ask(f"{self.grid}slots/?{urlencode(sent)}"))
        sent.append(("action", "unpin all" if state["anyPins"] else "pin"))
        self.timed("Pinning", lambda: self.ask(f"{self.grid}change/", sent))


def set_up(path: Path, url: str, pause: float) -> tuple[object, list[Person]]:
    from school.access import the_school
    from school.bridge import create_year
    from school.editor.drafts import create_draft
    from school.models import Teacher
    from school.runs.actions import store_timetable
    from tests.support.furnished import publish_for_all

    school, timetable = solved(path)
    year = create_year(the_school(), school, path.stem)
    version = publish_for_all(store_timetable(year, school, timetable))
    teaching = {name for lesson in timetable.lessons for name in lesson.teachers}
    Reader.links = [
        link.get_absolute_url()
        for link in year.links.all()
        if link.view == "class"
        or (link.view == "teacher" and version.name_of("teacher", link.owner_id) in teaching)
    ]
    people: list[Person] = [Reader(url, seed, pause) for seed in range(READERS)]
    for teacher in Teacher.objects.filter(year=year)[:EDITORS]:
        people.append(editor := Editor(url, len(people), pause))
        editor.log_in(year, create_draft(year, school, timetable), teacher)
    return year, people


def put_under_load(year, people: list[Person], seconds: float) -> Tally:
    tally, until = Tally(), monotonic() + seconds
    with ThreadPoolExecutor(len(people)) as pool:
        working = [pool.submit(person.work, tally, until) for person in people]
        while monotonic() < until:
            tally.solving.append(year.runs.filter(state="running").exists())
            sleep(1)
        for one in working:
            one.result()
    for editor in people[READERS:]:
        editor.teacher.refresh_from_db()
        if editor.teacher.short_name != editor.saved:
            tally.errors.append(f"A change to {editor.teacher} was confirmed and lost")
    return tally


def measure(path: Path, seconds: float, pause: float) -> tuple[Tally, Tally]:
    compile_search()
    with installation() as data, serve(data) as server:
        from school.runs.actions import start_run

        year, people = set_up(path, server.url, pause)
        wait_until(lambda: server.health()["workers"], "the worker")
        warm_up = put_under_load(year, people, WARM_UP_SECONDS)
        quiet = put_under_load(year, people, seconds)
        quiet.errors += warm_up.errors
        start_run(year, round(seconds) + 3600)
        wait_until(lambda: not year.runs.filter(state="waiting").exists(), "the solve to begin")
        busy = put_under_load(year, people, seconds)
        server.stop()
    return quiet, busy


def p95(times: list[float]) -> float:
    return quantiles(times, n=20, method="inclusive")[-1] if len(times) > 1 else sum(times)


def report(quiet: Tally, busy: Tally) -> bool:
    kinds = {kind: (quiet.times[kind], busy.times[kind]) for kind in sorted(quiet.times)}
    rows = []
    for kind, both in (kinds | {"All": (quiet.all_times, busy.all_times)}).items():
        figures = [(len(t), round(1000 * median(t or [0])), round(1000 * p95(t))) for t in both]
        rows.append((kind, *figures[0], *figures[1], f"{p95(both[1]) / p95(both[0]):.2f}"))
    columns = ("median, ms", "95th, ms")
    print(markdown(("Page", "No solve", *columns, "With a solve", *columns, "Ratio"), rows))
    for error, count in Counter(quiet.errors + busy.errors).most_common(10):
        print(f"{count} × {error}")
    ratio = p95(busy.all_times) / p95(quiet.all_times)
    print(f"\nErrors: {len(quiet.errors)} with no solve, {len(busy.errors)} with one.")
    print(f"Ratio of the 95th percentiles: {ratio:.2f}; the target is at most {MOST_RATIO}.")
    if not all(busy.solving):
        print("The solve ended early, so this proves nothing. Take a harder school.")
    return all(busy.solving) and ratio <= MOST_RATIO and not quiet.errors + busy.errors


def main() -> int:
    parser = ArgumentParser(description="Time pages under load, with a solve and with none.")
    parser.add_argument("school", nargs="?", type=Path, default=SCHOOL, metavar="SCHOOL")
    parser.add_argument("--seconds", type=float, default=120, help="of each half; default 120")
    parser.add_argument("--pause", type=float, default=2, help="mean, between pages; default 2")
    args = parser.parse_args()
    with redirect_stdout(sys.stderr):  # the server's own output
        tallies = measure(args.school, args.seconds, args.pause)
    print(f"{args.school.name}: {READERS} readers, {EDITORS} editors, {args.seconds:g} s each.\n")
    return int(not report(*tallies))


if __name__ == "__main__":
    sys.exit(main())
