"""The page that a large school's admin sees while the server works."""

from django.contrib.auth.models import User
from django.template.loader import render_to_string
from playwright.sync_api import expect

from school.access import the_school
from school.bridge import create_year
from tests.support.accessibility import assert_accessible
from tests.support.entry import SMALL


def test_it_gives_way_to_the_real_page(page, rf):
    year = create_year(the_school(), SMALL, "This year")
    address = f"/years/{year.pk}/"
    request = rf.get(address)
    request.user, request.session = User.objects.first(), {}
    waiting = render_to_string("waiting.html", request=request)
    page.route(f"**{address}", lambda route: route.fulfill(status=204))
    page.route(
        f"**{address}", lambda route: route.fulfill(body=waiting, content_type="text/html"), times=1
    )
    page.goto(address)
    expect(page.get_by_role("heading", name="Working on it…")).to_be_visible()
    assert_accessible(page)
    page.unroute_all()
    expect(page.get_by_role("heading", name="What is entered")).to_be_visible()
