"""A school year with something on every page, and the address of each route of the URL conf."""

from dataclasses import replace
from datetime import date
from itertools import product
from time import perf_counter
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db import connection

from school import bridge, models
from school.backups import folder
from school.editor.drafts import draft_from
from school.entry.proposals import preferences_of
from school.log import record
from school.models.members import Role
from school.publishing.actions import make_links, publish, save_calendar
from school.runs.actions import store_timetable
from school.transfer.actions import start_import
from solver.formats import files
from solver.model.school import Rule, Time
from tests.support.tour import PARAMETER, routes

VIEWS = ("class", "teacher", "room")
FILES = ("classes.pdf", "wall.pdf", "timetable.xlsx")


class Visit(NamedTuple):
    status: int
    is_download: bool
    queries: int
    seconds: float
    size: int
    whole_seconds: float = 0  # with the answers that said to wait


def publish_for_all(run):
    """Publish it, with a link for the school and for each class and teacher."""
    version = publish(run, "Autumn", date(2020, 1, 6))
    make_links(run.year, models.Link.SCHOOL, [0])
    for view in ("class", "teacher"):
        make_links(run.year, view, version.owner_ids[view].values())
    return version


class Furnished:
    """What a school has one of for each teacher or class, it has here, so that it grows too."""

    def __init__(self, school, timetable, admin):
        self.owner = models.School.objects.create(name=school.name)
        self.year = year = bridge.create_year(self.owner, school, "This year")
        # Another timetable with the same lessons, so that there is much to compare.
        shifted = [replace(one, day=0) if one.day == 1 else one for one in timetable.lessons]
        store_timetable(year, school, replace(timetable, lessons=tuple(shifted)))
        self.run = store_timetable(year, school, timetable)
        self.version = publish_for_all(self.run)
        save_calendar(year, terms=[["Term", "2089-09-01", "2090-06-30"]])
        self.draft = draft_from(self.run)
        content, _ = files.render(".json", school, timetable)
        self.upload = start_import(self.owner, admin, year, {"school.json": content})
        # Timetables that are out of date are the slowest to show.
        away = {"teachers": (school.teachers[0].name,), "times": (Time(0, 0),)}
        rules = (*school.rules, Rule("teacher_unavailable", away))
        bridge.replace_contents(year, replace(school, rules=rules))
        self._add_people()
        self.backup = folder.keep(folder.Kind.DAILY)

    def _add_people(self):
        contents = bridge.Contents(self.year)
        teachers = contents.teachers
        days = [name for name, _ in self.year.days]
        for teacher in teachers:
            self.user = User.objects.create(username=f"user-{teacher.pk}")
            models.Member.objects.create(school=self.owner, user=self.user, role=Role.VIEWER)
            self.teacher_link = models.TeacherLink.objects.create(teacher=teacher)
            before = preferences_of(contents, teacher.name)
            wanted = before | {"never": [[0, 0]]}
            models.Proposal.objects.create(teacher=teacher, days=days, before=before, wanted=wanted)
            record(self.user, self.year, "Restored the backup {name}", name=teacher)
        self.entry = record(self.user, self.year, "Downloaded a backup")
        models.LogDetail.objects.bulk_create(
            models.LogDetail(entry=self.entry, name=teacher.name, changes=[["Name", "a", "b"]])
            for teacher in teachers
        )

    def addresses(self):
        """By a label that is the same for every school."""
        found = {}
        for route in routes():
            values = self._values(route)
            names = PARAMETER.findall(route)
            missing = set(names) - set(values)
            assert not missing, f"Say in {__name__} what {missing} of {route} can be"
            several = [name for name in names if isinstance(values[name], tuple)]
            for chosen in product(*(values[name] for name in several)):
                given = values | dict(zip(several, chosen, strict=True))
                if "owner_id" in names:
                    given["owner_id"] = min(self.version.owner_ids[given["view"]].values() or [0])
                label = PARAMETER.sub(lambda name: name[1].upper(), route)
                address = PARAMETER.sub(lambda name, given=given: str(given[name[1]]), route)
                found[" ".join((label, *chosen))] = address + self._query(route)
        return found

    def _values(self, route):
        links = self.year.links
        values = {
            "year_id": self.year.pk,
            "school_id": self.owner.pk,
            "user_id": self.user.pk,
            "run_id": self.run.pk,
            "view": VIEWS,
            "file": FILES,
            "number": 1,
            "owner_id": 1,
            "kind": "teacher_unavailable",
            "backup": self.backup.name,
            "token": links.get(view=models.Link.SCHOOL).token,
            "entry_id": self.entry.pk,
            "secret": "none",
            "invitation_id": 0,
        }
        special = {
            "/edit/": {"run_id": self.draft.pk},
            "/teacher/": {"token": self.teacher_link.token},
            "/import/": {"pk": self.upload.pk},
            "/sums/": {"page": "generate", "pk": 0},
            "/revoke/": {"token": links.filter(view="teacher").first().token},
        }
        for table, (model, _) in bridge.TABLES.items():
            row = model.objects.filter(year=self.year).first() if f"/{table}/" in route else None
            special[f"/{table}/"] = {"pk": row.pk if row else 0}
        for part, given in special.items():
            values |= given if part in route else {}
        return values

    def _query(self, route):
        if route.endswith(("/slots/", "/picks/")):
            return f"?pieces=[0]&version={self.draft.draft.version}"
        if route.endswith("/delete/") and (pk := self._values(route).get("pk")):
            return f"?id={pk}"
        return ""


def visit(client, address, **headers):
    queries = []

    def count(execute, *query):
        queries.append(query[0])
        return execute(*query)

    began = perf_counter()
    with connection.execute_wrapper(count):
        response = client.get(address, headers=headers)
        body = response.getvalue()
    seconds = perf_counter() - began
    is_download = "attachment" in response.get("Content-Disposition", "")
    return Visit(response.status_code, is_download, len(queries), seconds, len(body))
