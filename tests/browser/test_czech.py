"""The main job in a Czech browser, from the first account to a published timetable."""

import io
import re

from django.utils import translation
from playwright.sync_api import expect
from pypdf import PdfReader

from school.hosting.accounts import setup_path
from tests.support.accessibility import assert_accessible
from tests.support.browser import watched_page
from tests.support.english import english_among, english_on

SUBJECTS = {"Čeština": "3", "Dějepis": "2", "Chemie": "1"}
SHORTENED = "Češt. Děje. Chem."  # as the grids show them
ENTERED = f"Škola Na Kopci Podzim {' '.join(SUBJECTS)} {SHORTENED}"


def czech(text, context=None):
    with translation.override("cs"):
        found = translation.pgettext(context, text) if context else translation.gettext(text)
    assert found != text
    return found


class Admin:
    """Finds all by its Czech name, and reads each page before leaving it."""

    def __init__(self, page):
        self.page, self.main = page, page.get_by_role("main")

    def read(self):
        assert not english_on(self.page, ENTERED), self.page.url

    def press(self, name, role="button", within=None):
        self.read()
        with self.page.expect_navigation():
            (within or self.main).get_by_role(role, name=name, exact=True).first.click()

    def go(self, section, *links):
        self.press(section, "link", self.page.get_by_role("navigation").first)
        for link in links:
            self.press(link, "link")

    def field(self, label):
        return self.main.get_by_label(re.compile(rf"^\s*{label}\*?\s*$"))

    def add_several(self, section, *names):
        self.go(section, czech("Add several"))
        self.field(czech("Names")).fill("\n".join(names))
        self.press(czech("Add them"))


def test_the_main_job(server, browser):
    with watched_page(browser, server.url, locale="cs-CZ") as page:
        admin = Admin(page)
        page.goto("/setup/0/")
        admin.read()
        assert_accessible(page)
        page.goto(setup_path())
        assert_accessible(page)  # these three pages exist only on a new installation
        admin.field("Uživatelské jméno").fill("T0")
        for field in admin.main.locator("[type=password]").all():
            field.fill("křída a tabule")
        admin.press(czech("Create my account"))
        assert_accessible(page)
        admin.field("Škola").fill("Škola Na Kopci")
        admin.press(czech("Start", "button"))

        admin.add_several("Předměty", *SUBJECTS)
        admin.add_several("Učebny", "R1", "R2")
        admin.add_several("Třídy", "10.A", "2.A")
        for name in ("T1", "T2"):
            admin.go("Vyučující", czech("Add a teacher"))
            admin.main.locator("[name=name]").fill(name)
            for subject in SUBJECTS:
                admin.field(czech("Qualified in")).fill(subject)
                page.keyboard.press("Enter")
            admin.press("Uložit")
        admin.go("Učební plán")
        for subject, lessons in SUBJECTS.items():
            for name in ("2.A", "10.A"):
                admin.field(f"{subject}, {name}").fill(lessons)
        admin.press("Uložit")

        admin.go(czech("Generate"))
        admin.press(czech("Generate timetable"))
        expect(page.get_by_role("heading", name=czech("Proved best"))).to_be_visible(
            timeout=120_000
        )
        admin.press(czech("See the timetable"), "link")
        expect(page.locator(".owners a")).to_have_text(["Vše", "2.A", "10.A"])
        expect(page.locator(".column-head").first).to_have_text("Pondělí")
        expect(page.get_by_role("img", name=re.compile(r"\d\. hodina: Čeština"))).to_have_count(3)

        page.add_init_script("window.print = () => { document.body.dataset.printed = 'yes'; }")
        admin.press("Vytisknout všechny třídy", "link")
        expect(page.locator("body")).to_have_attribute("data-printed", "yes")
        paper = [one.extract_text() for one in PdfReader(io.BytesIO(page.pdf())).pages]
        assert [(text.split()[0][:3], text.count("Dějepis")) for text in paper] == [
            ("2.A", 2),
            ("10.", 2),
        ]
        assert not english_among("\n".join(paper).splitlines(), ENTERED)

        admin.press("Zveřejnit…", "link")
        admin.field("Název").fill("Podzim")
        admin.press("Zveřejnit")
        expect(page.get_by_text("Právě platí")).to_be_visible()
        admin.press("Sdílet odkazy", "link")
        admin.press("Vytvořit odkaz: 2.A")
        admin.read()
        address = page.locator("a.address").inner_text()

    with watched_page(browser, server.url, locale="cs-CZ") as pupil:
        pupil.goto(address)
        expect(pupil.get_by_role("main")).to_contain_text("Podzim: platí od")
        expect(pupil.get_by_role("img", name=re.compile("|".join(SUBJECTS)))).to_have_count(6)
        assert not english_on(pupil, ENTERED)
