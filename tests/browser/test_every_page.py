"""Every page meets WCAG 2.2 AA, and has no English on it in Czech.

One tour serves both. Czech is the harder case for a narrow window, since its texts are longer.
"""

from django.conf import settings
from django.urls import reverse
from django.utils import translation
from lxml import html

from solver.catalogue import DEFINITIONS
from tests.support import czech_schools
from tests.support.accessibility import faults_when_zoomed, violations
from tests.support.browser import watched_page
from tests.support.english import english_among, english_on
from tests.support.people import logged_in_as
from tests.support.tour import Tour, new_year

ENTERED = f"{czech_schools.NAMES} Podzim Jaro Pololetí Prázdná Kde"


def test_every_page_is_accessible_and_all_in_czech(server, browser, django_user_model):
    admin = django_user_model.objects.create(username="T0", is_superuser=True)
    cookie, faults, seen = logged_in_as(admin).cookies[settings.SESSION_COOKIE_NAME], [], []

    def look(name, keyboard=True):
        seen.append(name)
        found = violations(page) + english_on(page, ENTERED)
        found += faults_when_zoomed(page, keyboard=keyboard)
        faults.extend(f"{name}: {fault}" for fault in found)

    options = {"locale": "cs-CZ", "reduced_motion": "reduce"}
    with watched_page(browser, server.url, **options) as page, translation.override("cs"):
        page.context.add_cookies([{"name": cookie.key, "value": cookie.value, "url": server.url}])
        tour = Tour(page, admin, look)
        for step in tour.everywhere():
            step()
    assert not faults, "\n".join(faults)
    assert len(seen) > 100


def test_the_form_of_every_kind_of_rule_is_all_in_czech(admin_client):
    year = new_year(czech_schools.varied(), "2026/27")
    for kind in DEFINITIONS:
        address = reverse("new_rule", args=[year.pk, kind])
        page = html.fromstring(admin_client.get(address, headers={"Accept-Language": "cs"}).text)
        texts = page.xpath("//main//text()[not(parent::script)] | //main//@placeholder")
        assert len(texts) > 20
        assert not english_among(map(str.strip, texts), ENTERED), kind


def test_the_checks_find_what_is_wrong(browser):
    with browser.new_page() as page:
        page.set_content(
            """<html lang="cs"><title>Rozvrh</title>
            <style>h1::after { content: "soon" } footer { position: fixed; inset: 0 0 50% }
            button { width: 8px; height: 8px; padding: 0; float: left }</style>
            <main><h1>Rozvrh</h1><p style="color: #aaa; width: 400px">Učebna beside T1</p>
            <input placeholder="Zebra"><button aria-label="Lunch">1</button><button>2</button>
            </main><footer></footer>"""
        )
        assert {"color-contrast", "target-size"} <= {v.split(":")[0] for v in violations(page)}
        zoomed = {fault.split(":")[0] for fault in faults_when_zoomed(page)}
        assert zoomed == {"wider than 320 px", "covered when focused"}
        english = [fault.split(": ")[1] for fault in english_on(page)]
        assert english == ["soon", "Učebna beside T1", "Zebra", "Lunch"]
    assert not english_among(["Zebra"], entered="zebra")
