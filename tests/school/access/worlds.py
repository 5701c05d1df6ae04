"""A school with one of everything, and an address in it for every route."""

import re
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from django.urls import URLResolver, get_resolver

from school import bridge, models
from school.access import rule_of
from school.backups.folder import Kind, keep
from school.editor.drafts import draft_from
from school.entry.proposals import preferences_of
from school.log import record
from school.members import links
from school.models.members import Role
from school.publishing.actions import make_links, publish, save_calendar
from school.runs.actions import store_timetable
from school.transfer.actions import start_import
from solver.formats import files
from solver.model import school as plain
from solver.model.timetable import Lesson, Timetable
from tests.support.people import member

PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")


class Route(NamedTuple):
    pattern: str
    rule: object

    @property
    def parameters(self):
        return PARAMETER.findall(self.pattern)

    def address(self, values):
        missing = set(self.parameters) - values.keys()
        assert not missing, f"World.values has no {missing} for {self.pattern}"
        return PARAMETER.sub(lambda found: str(values[found[1]]), self.pattern)


def routes(patterns=None, prefix="/"):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, prefix + str(entry.pattern))
        else:
            yield Route(prefix + str(entry.pattern), rule_of(entry.callback))


def small_school(mark):
    """Every name ends in `mark`. The timetable breaks a wish."""
    subject, teacher, pupils, group, room, tool = (f"{letter}{mark}" for letter in "STCGRE")
    bells = tuple(plain.Period(f"{n}{mark}", f"0{7 + n}:00", f"0{7 + n}:45") for n in (1, 2))
    away = {"teachers": (teacher,), "times": (plain.Time(0, 0),)}
    school = plain.School(
        f"School {mark}",
        plain.Week((plain.Day(f"D1{mark}", 2), plain.Day(f"D2{mark}", 2)), bells),
        (plain.Subject(subject, category=f"K{mark}"),),
        (plain.Teacher(teacher, subjects=(subject,), tags=(f"L{mark}",)),),
        (plain.SchoolClass(pupils, home_room=room, home_room_teacher=teacher),),
        (plain.Group(group, pupils, f"V{mark}"), plain.Group(f"H{mark}", pupils, f"V{mark}")),
        (plain.Room(room, building=f"B{mark}"),),
        (plain.Equipment(tool),),
        (plain.Course("1", subject, (group,), (1,), (teacher,), rooms=(room,)),),
        (plain.Rule("teacher_unavailable", away, must=False),),
    )
    return school, Timetable((Lesson("1", 1, 1, 0, 0, (teacher,), (room,)),))


class World:
    def __init__(self, mark):
        self.school = models.School.objects.create(name=f"School {mark}")
        self.owner = member(self.school, Role.OWNER, f"owner{mark}")
        self.viewer = member(self.school, Role.VIEWER, f"viewer{mark}")
        self.editor = member(self.school, Role.EDITOR, f"editor{mark}")
        school, timetable = small_school(mark)
        year = self.year = bridge.create_year(self.school, school, f"Year {mark}")
        self.rows = {t: m.objects.filter(year=year)[0].pk for t, (m, _) in bridge.TABLES.items()}
        self.run = store_timetable(year, school, timetable)
        self.draft = draft_from(self.run)
        version = publish(self.run, f"Version {mark}", date(2020, 1, 6))
        [self.owner_id] = version.owner_ids["class"].values()
        save_calendar(year, terms=[[f"Term {mark}", "2089-09-05", "2089-09-16"]])
        make_links(year, models.Link.SCHOOL, [0])
        make_links(year, "class", [self.owner_id])
        content, _ = files.render(".json", replace(school, name=f"Other {mark}"), timetable)
        self.upload = start_import(self.school, self.owner.user, year, {f"{mark}.json": content})
        self.invitation = links.invite(self.owner.user, self.school, f"Guest {mark}", Role.VIEWER)
        self.reset = links.offer_reset(self.owner.user, self.viewer.user, self.school)
        changes = [("Name", f"Old {mark}", f"New {mark}")]
        self.entry = record(self.owner.user, year, "Saved {name}.", changes, name=mark)
        self.teacher_link = models.TeacherLink.objects.create(teacher_id=self.rows["teachers"])
        teacher = self.teacher_link.teacher
        now = preferences_of(bridge.Contents(year), teacher.name)
        days = [day.name for day in school.week.days]
        teacher.proposals.create(days=days, before=now, wanted=now, note=f"Note {mark}")
        self.tokens = dict(year.links.values_list("view", "token"))
        self.invitation_id = self.school.invitations.get().pk

    def values(self, route):
        """A new route may need its parameters added here."""
        values = {
            "school_id": self.school.pk,
            "year_id": self.year.pk,
            "run_id": self.run.pk,
            "user_id": self.viewer.user.pk,
            "invitation_id": self.invitation_id,
            "entry_id": self.entry.pk,
            "owner_id": self.owner_id,
            "view": "class",
            "number": 1,
            "file": "classes.pdf",
            "kind": "teacher_unavailable",
        }
        by_part = {
            "/edit/": {"run_id": self.draft.pk},
            "/edit/new/": {"run_id": self.run.pk},
            "/import/": {"pk": self.upload.pk},
            "/sums/": {"page": "teacher", "pk": self.rows["teachers"]},
            "/t/": {"token": self.tokens["class"]},
            "/t/<slug:token>/<slug:view>/": {"token": self.tokens[models.Link.SCHOOL]},
            "/published/links/": {"token": self.tokens["class"]},
            "/teacher/": {"token": self.teacher_link.token},
            "/setup/": {"token": "used"},
            "/invitation/": {"secret": self.invitation.split("/")[2]},
            "/reset/": {"secret": self.reset.split("/")[2]},
            **{f"/{table}/": {"pk": pk} for table, pk in self.rows.items()},
        }
        for part, given in by_part.items():
            values |= given if part in route.pattern else {}
        if "backup" in route.parameters:
            values["backup"] = self.backup
        return values

    def administrator(self):
        """The owner, since an import that awaits a decision is its uploader's alone."""
        self.owner.user.is_superuser = True
        self.owner.user.save()
        return self.owner

    @cached_property
    def backup(self):
        return keep(Kind.DAILY).name

    def address(self, route):
        return route.address(self.values(route))
