"""Sends every form of every page, and fails for a change that its transaction does not log."""

import json
import re
from collections import defaultdict
from contextlib import contextmanager
from copy import deepcopy
from functools import partial
from urllib.parse import urljoin, urlsplit

import lxml.html
import pytest
from django.db import connection, transaction
from django.http import HttpResponse
from django.urls import include, path, resolve

from school import bridge
from school.access import anyone
from school.log import record
from school.models import Run, School
from school.models.members import Role
from school.transfer.actions import start_import
from solver.formats import files
from solver.formats.plain import to_plain
from solver.model.explanation import Change, Edit, Explanation
from solver.model.timetable import Phase, Result, Status
from tests.school.access.worlds import World, routes, small_school

WRITE = re.compile(r'(?:INSERT(?: OR \w+)? INTO|UPDATE|DELETE FROM) "(\w+)"')
LOG = "school_logentry"
# These hold nothing of a school.
UNLOGGED_TABLES = {"django_session", "school_loginfailure", "school_preference", "school_logdetail"}
# Routes that take a POST and change nothing of a school.
UNLOGGED_ROUTES = {
    *("/language/", "/login/", "/logout/"),
    # An upload is only staged here. Confirming it is the change.
    *("/backups/", "/import/"),
    *(f"/import/<int:pk>/{step}/" for step in ("answer", "discard", "files")),
}


def picked(world, model, table):
    return f"{model}:{world.rows[table]}"


def cell(world):
    return f"cell-{world.rows['subjects']}-{world.rows['classes']}"


def whole_class(world):
    with bridge.editing(world.year) as contents:
        contents.courses[0].groups = [contents.classes[0].name]
    return {cell(world): "", "seen": ""}


def division(world):
    return {
        "classes": json.dumps([picked(world, "schoolclass", "classes")]),
        "subject": [picked(world, "subject", "subjects")] * 2,
        **{"name": "Block", "division": "Halves", "lessons": "1", "parts": "One\nTwo"},
        **{"teacher": ["", ""], "room": ["", ""]},
    }


def imported(world):
    [(address, data), *_] = [
        sending
        for sending in forms_of("/", world.owner.get(world.upload.get_absolute_url()))
        if "/confirm/" in sending[0]
    ]
    world.owner.post(address, data)
    page = world.owner.get(world.upload.get_absolute_url())
    return next(data for address, data in forms_of("/", page) if address.endswith("/undo/"))


def waiting(world):
    Run.objects.filter(pk=world.run.pk).update(state="waiting")
    return {}


def advised(world):
    change = Change("Drop the wish", (Edit("rules", 0, {"active": False}),))
    result = Result(
        Status.INFEASIBLE, next(iter(Phase)), 0, explanation=Explanation(changes=(change, change))
    )
    Run.objects.filter(pk=world.run.pk).update(progress=to_plain(result))
    return {}


def emptied(world):
    world.school.years.all().delete()
    return {}


def undrafted(world):
    Run.objects.filter(pk=world.draft.pk).delete()
    return {}


# By the end of a route: what else to send, where typing into its page changes nothing.
SENT = {
    "/availability/": lambda world: {"never": "[[1, 1]]"},
    "/divide/": division,
    "/option-block/": division,
    "/courses/new/": lambda w: {"subject": picked(w, "subject", "subjects"), "lessons": "1"},
    "/courses/<int:pk>/": lambda world: {"lessons": "2"},
    "/curriculum/": lambda world: {cell(world): "1"},
    "/curriculum/teachers/": whole_class,
    "/groups/new/": lambda world: {"members": division(world)["classes"]},
    "/rules/": lambda world: {"rule": world.rows["rules"], "action": "off"},
    "/rules/<int:pk>/": lambda world: {"weight": 7},
    "/rules/new/<slug:kind>/": lambda world: {"value_times": "[[1, 1]]"},
    "/lunch/": lambda world: {"lunch": [1]},
    "/people/<int:user_id>/": lambda world: {"role": Role.EDITOR.value},
    "/accounts/<int:user_id>/": lambda world: {"administrator": "on"},
    "/schools/<int:school_id>/delete/": emptied,
    "/undo/": imported,
    "/stop/": waiting,
    "/apply/<int:number>/": advised,
    "/edit/new/": undrafted,
    "/change/": lambda w: {"action": "pin", "pieces": "[0]", "version": w.draft.draft.version},
}


@contextmanager
def noting_writes():
    """The tables written, by transaction. Those written outside any are under None."""
    written, depth = defaultdict(set), len(connection.atomic_blocks)

    def note(execute, sql, parameters, many, context):
        result = execute(sql, parameters, many, context)
        if sql.startswith('UPDATE "auth_user" SET "last_login"'):
            return result
        if (found := WRITE.match(sql)) and (context["cursor"].rowcount or "INSERT" in found[0]):
            written[next(iter(connection.atomic_blocks[depth:]), None)].add(found[1])
        return result

    with connection.execute_wrapper(note):
        yield written


def post(client, address, data, prepare=dict):
    """Whether it logged, and the tables that it changed unlogged. The change is undone."""
    cookies = deepcopy(client.cookies)
    with transaction.atomic():
        data = data | prepare()
        with noting_writes() as written:
            client.post(address, data)
        transaction.set_rollback(True)
    client.cookies = cookies
    logged = [block for block, tables in written.items() if block and LOG in tables]
    unlogged = {table for block in written.keys() - logged for table in written[block]}
    return any(LOG in tables for tables in written.values()), unlogged - UNLOGGED_TABLES - {LOG}


def typed(field):
    kind = field.get("type", "text")
    if kind == "password":
        return "chalk and slate" if field.name == "old_password" else "another long phrase"
    if kind == "number":
        return field.value or field.get("min", "1")
    if kind == "date":
        return field.value or "2089-09-05"
    return "Typed\nTwice" if field.tag == "textarea" else "Typed"


def forms_of(address, response):
    """Each form with each of its buttons, once with its first text changed."""
    if response.status_code != 200 or b"<html" not in response.getvalue()[:500]:
        return
    page = lxml.html.fromstring(response.content.decode())
    for unused in page.xpath("//template"):
        unused.drop_tree()
    for form in page.xpath("//form[@method='post']"):
        visible = "(self::textarea or self::input[not(@type) or @type='text']) and @name"
        first = form.xpath(f".//*[{visible}]")[:1]
        for field in form.xpath(".//input[not(@value)][not(@type='checkbox')]"):
            field.set("value", "")
        data = defaultdict(list)
        for name, value in form.form_values():
            data[name].append(value)
        for field in first + [f for f in form.xpath(".//*[@required][@name]") if not f.value]:
            if field.tag != "select" and field.get("type") not in ("radio", "checkbox"):
                data[field.name][:1] = [typed(field)]
        for button in form.xpath(".//button[not(@type='button')][not(@hidden)]"):
            pressed = {button.get("name"): button.get("value", "")} if button.get("name") else {}
            yield urljoin(address, button.get("formaction") or form.action or ""), data | pressed
    for target in page.xpath("//@hx-post"):
        yield urljoin(address, target), {}


def route_of(address):
    return "/" + resolve(urlsplit(address).path).route


def test_every_route_that_changes_data_logs_it(db):
    world = World("x")
    content, _ = files.render(".json", small_school("y")[0])
    world.upload = start_import(world.school, world.owner.user, world.year, {"y.json": content})
    client, attempts = world.administrator(), defaultdict(list)
    for route in routes():
        address = world.address(route)
        if address.endswith("/delete/") and (pk := world.values(route).get("pk")):
            address += f"?id={pk}"
        response = client.get(address)
        if response.status_code == 405:
            attempts[route.pattern].append((address, {}))
        for target, data in forms_of(address, response):
            if (target, data) not in attempts[route_of(target)]:
                attempts[route_of(target)].append((target, data))
    faults = []
    for route in sorted(attempts.keys() - UNLOGGED_ROUTES):
        prepare = next((partial(f, world) for end, f in SENT.items() if route.endswith(end)), dict)
        outcomes = [post(client, address, data, prepare) for address, data in attempts[route]]
        if tables := {table for _, unlogged in outcomes for table in unlogged}:
            faults.append(f"{route} changes {sorted(tables)} and does not log it")
        elif not any(logged for logged, _ in outcomes):
            faults.append(f"{route} changed nothing: add it to SENT or to UNLOGGED_ROUTES")
    assert not faults, "\n".join(faults)
    assert len(attempts) > 60 and attempts.keys() >= UNLOGGED_ROUTES


def careless(request, how):
    with transaction.atomic():
        school = School.objects.create(name="New")
        if how == "inside":
            record(None, school, "Added {name}")
    if how == "after":
        with transaction.atomic():
            record(None, school, "Added {name}")
    return HttpResponse()


urlpatterns = [path("<how>/", anyone(careless)), path("", include("school.urls"))]


@pytest.mark.urls(__name__)
def test_a_missing_or_late_entry_is_noticed(db, client):
    assert [post(client, f"/{how}/", {})[1] for how in ("inside", "after", "never")] == [
        set(),
        {"school_school"},
        {"school_school"},
    ]
