"""Leads a browser to every page of the URL conf, and into the states that no address leads to."""

import re
from dataclasses import replace
from datetime import date
from urllib.parse import urljoin

from django.conf import settings
from django.urls import URLResolver, get_resolver, reverse
from django.utils.translation import get_language, override
from playwright.sync_api import expect

from school import bridge
from school.access import the_school
from school.backups.folder import Kind, keep
from school.editor.drafts import draft_from
from school.log import record
from school.members.links import invite, offer_reset
from school.models import Link, Run, Teacher, TeacherLink
from school.models.members import Role
from school.publishing.actions import make_links, publish, save_calendar
from school.runs.actions import stop_run, store_timetable
from school.transfer.actions import start_import
from solver.catalogue import DEFINITIONS
from solver.formats import files
from solver.model.school import School, Time
from solver.model.timetable import Status, Timetable
from tests.support import czech_schools
from tests.support.people import logged_in_as, member
from tests.support.tools import wait_until

REDIRECTS = re.compile(
    r"^/$|^/setup/|^/schools/<[^/]*>/$|/timetables/$|/timetables/<[^/]*>/(edit/)?$"
)
PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")
FIELD_NAMES = "form => [...form.elements].map(field => field.name).join()"
# With its required fields emptied, the page's main form is refused and changes nothing.
SEND_EMPTY = """form => {
  for (const field of form.querySelectorAll("[required]")) field.value = "";
  form.noValidate = true;
  form.requestSubmit();
}"""


def routes(patterns=None, prefix="/"):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, prefix + str(entry.pattern))
        else:
            yield prefix + str(entry.pattern)


def new_year(school, name):
    return bridge.create_year(the_school(), school, name)


class Tour:
    """`look` is called with a name for each page and state, while the browser shows it."""

    def __init__(self, page, admin, look):
        self.page, self.admin, self._look = page, admin, look
        self.school, self._refused = czech_schools.varied(), set()
        self.year = new_year(self.school, "2026/27")
        self.run = self._finished(self._generate(self.year))
        self.draft = draft_from(self.run, by=admin)
        self.version = publish(self.run, "Podzim", date(2020, 1, 6), admin)
        publish(self.run, "Jaro", date(2090, 1, 2), admin)
        save_calendar(self.year, terms=[["Pololetí", "2089-09-01", "2090-01-31"]])
        make_links(self.year, Link.SCHOOL, [0])
        make_links(self.year, "class", [1])
        content, _ = files.render(".json", self.school, self.run.timetable)
        self.upload = start_import(self.year.school, admin, self.year, {"skola.json": content})
        self._values = self._route_values()

    def _route_values(self):
        """By a part of the route; later ones win. A new route may need its parameters added."""
        year, school = self.year, self.year.school
        user = member(school, Role.OWNER, "T1").user
        teacher = Teacher.objects.filter(year=year).first()
        tokens = dict(year.links.values_list("view", "token"))
        entry = record(self.admin, year, "Changed the term dates", changes=[("Terms", "", "1")])
        usual = {"year_id": year.pk, "school_id": school.pk, "user_id": user.pk, "number": 1}
        usual |= {"run_id": self.run.pk, "view": "class", "owner_id": 1, "file": "classes.pdf"}
        usual |= {"kind": "teacher_unavailable", "invitation_id": 1, "entry_id": entry.pk}
        values = {
            "/": usual | {"token": tokens["class"], "backup": keep(Kind.DAILY).name},
            "/edit/": {"run_id": self.draft.pk},
            "/import/": {"pk": self.upload.pk},
            "/sums/": {"page": "generate", "pk": 0},
            "/t/<slug:token>/<": {"token": tokens[Link.SCHOOL]},
            "/teacher/": {"token": TeacherLink.objects.create(teacher=teacher).token},
            "/invitation/": {"secret": invite(user, school, "T2", Role.EDITOR).split("/")[2]},
            "/reset/": {"secret": offer_reset(user, user, None).split("/")[2]},
        }
        for table, (model, _) in bridge.TABLES.items():
            values[f"/{table}/"] = {"pk": model.objects.filter(year=year).first().pk}
        return values

    def address(self, route):
        values = {}
        for part, given in self._values.items():
            values |= given if part in route else {}
        query = f"?id={values['pk']}" if "pk" in values and route.endswith("/delete/") else ""
        return PARAMETER.sub(lambda found: str(values[found[1]]), route) + query

    def every_route(self):
        """Files, actions and fragments are no pages, and a redirect must be known to be one."""
        client, language = logged_in_as(self.admin), get_language()
        for route in routes():
            with override(language):  # a request in this thread would reset it
                response = client.get(self.address(route), headers={"Accept-Language": language})
            status = response.status_code
            assert status in (200, 405, 409) or (status == 302 and REDIRECTS.search(route)), (
                f"{route} gives {status}: say in {__name__} how to reach it"
            )
            if status == 200 and b"<html" in response.getvalue()[:200]:
                self.visit(self.address(route))
                self.with_errors()

    def visit(self, address):
        self.page.goto(address)
        self.look()

    def look(self, state="", **how):
        expect(self.page.locator(".htmx-request")).to_have_count(0)
        self.page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
        self._look(f"{re.sub('^.*?//[^/]*', '', self.page.url)} {state}".strip(), **how)

    def with_errors(self):
        form = self.page.locator("main form[method=post]:has(input[required]:not([type=radio]))")
        # Adding and changing a row share one form.
        fields = form.count() and (form.first.evaluate(FIELD_NAMES), self.page.url.split("/")[3])
        if fields and fields not in self._refused:
            self._refused.add(fields)
            with self.page.expect_navigation():
                form.first.evaluate(SEND_EMPTY)
            self.look("with errors")

    def every_kind_of_field(self):
        """The forms of rules are all made of the same few fields."""
        left = {param.type for rule in DEFINITIONS.values() for param in rule.params}
        while left:
            rule = max(
                DEFINITIONS.values(), key=lambda one: len(left & {p.type for p in one.params})
            )
            left -= {param.type for param in rule.params}
            self.visit(reverse("new_rule", args=[self.year.pk, rule.kind]))

    def open_controls(self):
        page = self.page
        page.goto(reverse("new_rule", args=[self.year.pk, "teacher_unavailable"]))
        page.locator("input[role=combobox]").first.click()
        expect(page.locator("[role=listbox]:visible")).to_have_count(1)
        self.look("with a picker open", keyboard=False)
        page.goto(self.version.get_absolute_url())
        for menu in ("main .dropdown-toggle", ".year-switch"):
            page.locator(menu).click()
            self.look(f"with {menu} open", keyboard=False)
            page.keyboard.press("Escape")

    def editing(self):
        page = self.page
        page.goto(reverse("editor", args=[self.year.pk, self.draft.pk]))
        page.locator(".board .tile.colour-0").first.click()
        expect(page.locator("#picks select").first).to_be_visible()
        page.locator(".slot.must").first.hover()
        self.look("with a lesson in the hand")
        page.locator(".slot.must").first.click()
        expect(page.locator(".way").first).to_be_visible()
        self.look("with ways to choose from", keyboard=False)
        page.locator(".way .btn-outline-danger").last.click()
        expect(page.locator(".faults")).to_be_visible()
        page.locator(".day-pin").first.click()
        expect(page.locator("#unpin-all")).to_be_visible()
        self.look("with a broken must and pins")

    def after_a_change(self):
        ids, timetable = [self.year.pk, self.run.pk], self.run.timetable
        first = next(lesson for lesson in timetable.lessons if lesson.teachers == ("T1",))
        away = czech_schools.unavailable("T1", Time(first.day % 3, first.period))
        bridge.replace_contents(self.year, replace(self.school, rules=(*self.school.rules, away)))
        for name in ("whole_school", "repair"):
            self.visit(reverse(name, args=ids))
        lessons = [replace(lesson, day=None, period=None) for lesson in timetable.lessons[:2]]
        broken = Timetable((*lessons, *timetable.lessons[2:]))
        attempt = store_timetable(self.year, self.school, broken)
        for name in ("run", "grids", "publish"):
            self.visit(reverse(name, args=[self.year.pk, attempt.pk]))
        compare = reverse("compare", args=[self.year.pk])
        self.visit(f"{compare}?before={self.run.pk}&after={attempt.pk}&for=class:9.A")

    def an_impossible_school(self):
        year = new_year(czech_schools.impossible(), "2027/28")
        for name in ("year", "teachers", "generate", "timetable", "publishing", "links"):
            self.visit(reverse(name, args=[year.pk]))
        run = self._finished(self._generate(year))
        assert run.result.status is Status.INFEASIBLE
        self.visit(run.get_absolute_url())

    def a_run_under_way(self):
        run = self._generate(new_year(czech_schools.never_done(), "2028/29"))
        expect(self.page.locator(".chart-line").first).to_be_attached(timeout=120_000)
        self.look("under way", keyboard=False)
        stop_run(run)
        self.visit(self._finished(run).get_absolute_url())

    def with_nothing_entered(self):
        year = new_year(School("Prázdná škola", self.school.week), "2029/30")
        for name in ("year", "subjects", "curriculum", "availability", "generate", "compare"):
            self.visit(reverse(name, args=[year.pk]))

    def importing(self):
        self.page.goto(self.upload.get_absolute_url())
        self._send("form[action*=confirm] button")
        self.visit(self.upload.get_absolute_url())
        faulty = {"teachers.csv": b"Teacher;Kde\nT1;x\nT1;y\n"}
        self.visit(start_import(self.year.school, self.admin, None, faulty).get_absolute_url())

    def with_a_proposal(self):
        self.page.goto(self.address("/teacher/<slug:token>/"))
        self.page.locator("[name=teacher_max_days]").fill("2")
        self._send("main form:has([name=note]) .btn-primary")
        self.look("after sending")
        self.visit(reverse("proposals", args=[self.year.pk]))

    def in_conflict(self):
        self.page.goto(reverse("dates", args=[self.year.pk]))
        save_calendar(self.year, holidays=[["", *["2089-10-28"] * 2]])
        self.page.locator("[name=holidays-0-first]").fill("2089-11-17")
        self._send("main .btn-primary")
        expect(self.page.locator("#conflict")).to_be_visible()
        self.look("in conflict")

    def as_a_viewer(self):
        viewer = member(self.year.school, Role.VIEWER, "T3")
        cookie = viewer.cookies[settings.SESSION_COOKIE_NAME]
        self.page.context.add_cookies(
            [{"name": cookie.key, "value": cookie.value, "url": urljoin(self.page.url, "/")}]
        )
        for name in ("year", "week", "availability", "timetable", "dates", "links"):
            self.visit(reverse(name, args=[self.year.pk]))

    def as_a_stranger(self):
        self.page.context.clear_cookies(name=settings.SESSION_COOKIE_NAME)
        self.visit(self.address("/invitation/<slug:secret>/"))
        self.with_errors()
        self.visit(self.year.links.get(view=Link.SCHOOL).get_absolute_url())
        for address in ("/t/0/", "/teacher/0/", "/invitation/0/", "/reset/0/", "/0/"):
            self.visit(address)
        size = self.page.viewport_size
        self.page.set_viewport_size({"width": 360, "height": 740})  # which has lists for grids
        self.visit(self.address("/t/<slug:token>/"))
        self.page.set_viewport_size(size)

    def everywhere(self):
        """In this order, since later steps change what earlier ones show."""
        return (
            self.every_route,
            self.every_kind_of_field,
            self.open_controls,
            self.editing,
            self.with_a_proposal,
            self.in_conflict,
            self.after_a_change,
            self.importing,
            self.with_nothing_entered,
            self.an_impossible_school,
            self.a_run_under_way,
            self.as_a_viewer,
            self.as_a_stranger,
        )

    def _send(self, button):
        with self.page.expect_navigation():
            self.page.locator(button).last.click()

    def _finished(self, run):
        wait_until(lambda: not Run.objects.active().exists(), "the end of the run")
        return Run.objects.get(pk=run.pk)

    def _generate(self, year):
        self.page.goto(reverse("generate", args=[year.pk]))
        self._send("main form:has([name=time_limit]) button")
        return year.runs.light().get()
