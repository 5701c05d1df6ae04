"""Files, calendars and the order of names in Czech. The browser's tests cover the pages."""

import re
from datetime import date
from io import BytesIO

import pytest
from django.urls import reverse
from django.utils import translation
from openpyxl import load_workbook
from pypdf import PdfReader

from school.grids.tiles import in_order
from school.publishing.actions import publish, save_calendar
from school.publishing.dates import weekdays_of
from solver.model.school import Day, SchoolClass, Week
from solver.model.timetable import Lesson, Lunch, Timetable
from tests.school.publishing.samples import SPRING, events, link_to, named, stored
from tests.support import czech_schools
from tests.support.english import english_among

pytestmark = pytest.mark.django_db
CZECH = {"Accept-Language": "cs"}


@pytest.fixture
def version():
    lessons = (
        Lesson("c1", 1, 2, 0, 0, ("T1",), ("R1",)),
        Lesson("c2", 1, 1, None, None, ("T2",)),
        Lesson("c3", 1, 1, 1, 0, ("T1",), ("Hala",)),
        Lesson("c4", 1, 1, 1, 0, ("T2",)),
    )
    run = stored(czech_schools.varied(), Timetable(lessons, (Lunch("9.A", 0, 2),)))
    with translation.override("cs"):
        save_calendar(run.year, **SPRING)
        return publish(run, "Podzim", date(2020, 9, 1))


@pytest.mark.parametrize("file", ["classes.pdf", "teachers.pdf", "wall.pdf", "timetable.xlsx"])
def test_files_have_no_english(admin_client, version, file):
    response = admin_client.get(f"{version.get_absolute_url()}files/{file}", headers=CZECH)
    if file.endswith(".pdf"):
        pages = PdfReader(BytesIO(response.content)).pages
        # Texts that stand side by side come out joined.
        text = re.sub(r"(?=[A-ZÚ][a-zěř])", " ", "\n".join(page.extract_text() for page in pages))
        texts = [line.strip() for line in text.splitlines()]
    else:
        book = load_workbook(BytesIO(response.content))
        cells = (value for page in book for row in page.values for value in row)
        texts = [*book.sheetnames, *(value for value in cells if isinstance(value, str))]
    assert "Podzim · od 1. září 2020" in " ".join(texts)
    assert not english_among(texts, f"{czech_schools.NAMES} Podzim")


def test_a_calendar_keeps_the_language_in_which_it_was_published(client, version):
    found = events(client, link_to(version, "teacher", "T2"))
    assert {event.description.value for event in found} == {"T2\nTýden A"}


def test_days_are_known_by_their_czech_names():
    week = Week(tuple(Day(name, 1) for name in ("Úterý", "čtvrtek", "So", "Sunday")))
    assert weekdays_of(week, {}) == [1, 3, 5, 6]


def test_names_are_listed_as_people_expect_and_keep_their_addresses(admin_client):
    pairs = [("10.A", "Ch"), ("2.A", "Čb"), ("2.B", "Cz"), ("1.A", "H")]
    run = stored(*named(*((f"S{n}", *pair, f"R{n}") for n, pair in enumerate(pairs))))

    def listed(view, **options):
        page = admin_client.get(reverse("grid", args=[run.year_id, run.pk, view, 1]), **options)
        nav = page.text.partition('class="owners"')[2].partition("</nav>")[0]
        return [f"{name} {n}" for n, name in re.findall(r'/(\d)/"[^>]*>([^<]+)', nav)]

    assert listed("class") == ["1.A 4", "2.A 2", "2.B 3", "10.A 1"]
    assert listed("teacher") == ["Ch 1", "Cz 3", "Čb 2", "H 4"]
    assert listed("teacher", headers=CZECH) == ["Cz 3", "Čb 2", "H 4", "Ch 1"]
    graded = [SchoolClass("Kvarta", 9), SchoolClass("Prima", 6)]
    assert list(in_order(graded)) == ["Prima", "Kvarta"]
