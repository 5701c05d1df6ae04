"""Walks every route, by GET and by POST, as each kind of person who must be kept out."""

import re
from contextlib import contextmanager
from urllib.parse import urlencode, urljoin, urlsplit

import lxml.html
import pytest
from django.apps import apps
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.http import HttpResponse
from django.test import Client
from django.urls import path, resolve

from school import urls
from school.access import administrator, anyone, editors, logged_in, owners, rule_of, viewers
from tests.school.access.worlds import World, routes
from tests.support.people import logged_in_as

SECRET = "confidential"
# Parameters that name one row in the whole installation. The others count within a year.
OBJECTS = {"run_id", "pk", "user_id", "invitation_id", "entry_id", "token"}
WRITE = re.compile(r'(?:INSERT(?: OR \w+)? INTO|UPDATE|DELETE FROM) "(\w+)"')
urlpatterns = [path("forgotten/", lambda request: HttpResponse(SECRET)), *urls.urlpatterns]


@pytest.fixture
def world():
    return World(SECRET)


@contextmanager
def noting_writes():
    tables = set()

    def note(execute, sql, parameters, many, context):
        result = execute(sql, parameters, many, context)
        if (found := WRITE.match(sql)) and (context["cursor"].rowcount or "INSERT" in found[0]):
            tables.add(found[1])
        tables.discard("django_session")
        return result

    with connection.execute_wrapper(note):
        yield tables


def ask(client, method, address, data=None):
    """The response, and the tables that it wrote to."""
    with noting_writes() as written:
        response = getattr(client, method)(address, data)
    return response, written


def leaks(response):
    return SECRET.encode() in response.getvalue() or SECRET in str(response.headers)


def all_rows():
    return {
        (model, row[model._meta.pk.attname]): row
        for model in apps.get_models()
        if model._meta.app_label in ("school", "auth")
        for row in model.objects.values()
    }


def walk(world, chosen):
    for route in filter(chosen, routes()):
        for method in ("get", "post"):
            yield route, method, world.address(route)


def test_every_route_states_a_rule():
    assert [route.pattern for route in routes() if route.rule is None] == []


@pytest.mark.urls(__name__)
def test_a_route_with_no_rule_is_noticed_and_refused_even_to_the_administrator(admin_client):
    assert [route.pattern for route in routes() if route.rule is None] == ["/forgotten/"]
    response = admin_client.get("/forgotten/")
    assert response.status_code == 403 and not leaks(response)


def test_only_these_routes_need_no_role():
    by_secret = ("/setup/<", "/invitation/<", "/reset/<", "/t/<", "/teacher/<")
    rules = {r.pattern: r.rule for r in routes() if not r.pattern.startswith(by_secret)}
    assert {pattern: rule for pattern, rule in rules.items() if rule in (anyone, logged_in)} == {
        **dict.fromkeys(["/health/", "/language/", "/login/", "/logout/"], anyone),
        **dict.fromkeys(["/", "/password/"], logged_in),
    }


def test_the_walk_reaches_real_objects_and_would_notice_a_leak_or_a_change(world):
    admin, shown = world.administrator(), 0
    for route in routes():
        response = admin.get(world.address(route))
        assert response.status_code in (200, 302, 405, 409) or route.pattern == "/health/", route
        shown += leaks(response)
    assert shown > 60
    response, written = ask(admin, "post", f"/years/{world.year.pk}/delete/")
    assert "school_schoolyear" in written


def test_a_stranger_is_sent_to_log_in(world):
    stranger = Client()
    for _, method, address in walk(world, lambda route: route.rule is not anyone):
        response, written = ask(stranger, method, address)
        assert (response.status_code, written, response.content) == (302, set(), b""), address
        assert response.url.startswith("/login/?next="), address


def test_open_routes_show_and_change_nothing_without_their_secret(world):
    stranger = Client()
    for route, method, _ in walk(world, lambda route: route.rule is anyone):
        address = route.address(world.values(route) | {"token": "guess", "secret": "guess"})
        response, written = ask(stranger, method, address)
        assert not written and not leaks(response), address
        assert "guess" not in address or response.status_code in (302, 404, 405), address


@pytest.mark.parametrize(
    ("role", "may_read", "may_send"),
    [
        ("viewer", [viewers], []),
        ("editor", [viewers, editors], [viewers, editors]),
        ("owner", [viewers, editors, owners], [viewers, editors, owners]),
    ],
)
def test_a_member_is_refused_all_that_is_above_their_role(world, role, may_read, may_send):
    client = getattr(world, role)
    for route, method, address in walk(world, lambda route: route.rule not in (anyone, logged_in)):
        if route.rule not in (may_read if method == "get" else may_send):
            response, written = ask(client, method, address)
            assert (response.status_code, written) == (403, set()), (method, address)


def test_a_viewers_pages_change_nothing_and_offer_nothing_that_would_be_refused(world):
    offered = set()
    for route in filter(lambda route: route.rule in (viewers, logged_in), routes()):
        address = world.address(route)
        response, written = ask(world.viewer, "get", address)
        assert response.status_code in (200, 302) and not written, address
        for target, is_sent in targets(response):
            rule = rule_of(resolve(urlsplit(urljoin(address, target)).path).func)
            if rule not in (anyone, logged_in) and (is_sent or rule is not viewers):
                offered.add(f"{route.pattern} offers {'POST ' * is_sent}{target}")
    assert not offered, "\n".join(sorted(offered))


def targets(response):
    """Where a page leads, and whether by POST. A form with no button leads nowhere."""
    if response.status_code == 302:
        yield response.url, False
    elif response["Content-Type"].startswith("text/html") and response.content.strip():
        page = lxml.html.fromstring(response.text)
        yield from ((url, False) for url in page.xpath("//a/@href | //@hx-get | //@formaction"))
        yield from ((url, True) for url in page.xpath("//@hx-post"))
        enabled = "not(ancestor-or-self::*[@disabled])"
        for form in page.xpath(f"//form[.//button[not(@type='button') and {enabled}]]"):
            yield form.get("action", ""), form.method == "POST"


@pytest.mark.parametrize("has_school", [True, False])
def test_an_outsider_finds_nothing_at_the_schools_addresses(world, has_school):
    outsider = World("ours").owner if has_school else logged_in_as(User.objects.create_user("T1"))
    for route, method, address in walk(world, lambda route: route.rule is not anyone):
        if method == "get" or route.parameters or not has_school:
            response, written = ask(outsider, method, address)
            assert not written and not leaks(response), (method, address)
            if route.rule is administrator:
                assert response.status_code == 403, (method, address)
            elif {"year_id", "school_id"} & set(route.parameters):
                assert response.status_code == 404, (method, address)


def test_ones_own_year_does_not_open_another_schools_objects(world):
    ours, tried = World("ours"), 0
    for route, method, _ in walk(world, lambda route: route.rule not in (anyone, administrator)):
        for name in OBJECTS.intersection(route.parameters):
            address = route.address(ours.values(route) | {name: world.values(route)[name]})
            response, written = ask(ours.owner, method, address)
            assert not written and not leaks(response), (method, address)
            # The sums' page finds no row, and is empty; the others say that it is gone.
            assert response.status_code in (302, 404, 405) or "/sums/" in address, (method, address)
            tried += 1
    assert tried > 80


def test_another_schools_ids_in_a_query_or_a_form_reach_nothing(world):
    theirs, ours = all_rows(), World("ours")
    sent = dict.fromkeys(["before", "after", "run"], world.run.pk) | {
        "id": list(world.rows.values()),
        **dict.fromkeys(["teacher", "make"], world.rows["teachers"]),
        "revoke": world.teacher_link.pk,
        "record": f"teachers-{world.rows['teachers']}",
        "year": world.year.pk,
        "school": world.school.pk,
        "user": world.owner.user.pk,
    }
    query = urlencode(sent, doseq=True)
    for _, method, address in walk(ours, lambda route: route.rule in (viewers, editors, owners)):
        with transaction.atomic():
            response, written = ask(ours.owner, method, f"{address}?{query}", sent)
            assert not leaks(response), (method, address)
            assert not written or theirs.items() <= all_rows().items(), (method, address)
            transaction.set_rollback(True)


def test_a_number_too_large_for_the_database_is_not_found(world):
    for route in filter(lambda route: route.rule in (viewers, owners), routes()):
        for name in {"year_id", "school_id", "user_id"}.intersection(route.parameters[-1:]):
            address = route.address(world.values(route) | {name: 10**30})
            assert world.owner.get(address).status_code in (404, 405), address
