"""Every name in this school holds markup, quotes, template syntax and line breaks."""

import json
import re
from email.message import Message
from io import BytesIO

import lxml.html
import pytest
import vobject
from openpyxl import load_workbook
from pypdf import PdfReader

from tests.school.access.worlds import World, routes

MARKUP = """' planted='"planted="></script></title><planted>**{0}%s&lt;\\,;/.."""
NAME = f"{MARKUP}\r\nPlanted: 1\nEND:VEVENT\rx"


@pytest.fixture
def world():
    return World(NAME)


def assert_plain_headers(response):
    assert "Planted" not in response
    assert all(value.isprintable() for value in response.headers.values())
    if disposition := response.get("Content-Disposition"):
        header = Message()
        header["Content-Disposition"] = disposition
        assert header.get_content_disposition() == "attachment"
        assert re.fullmatch(r"[\w-]+\.[a-z]+", header.get_filename())


def test_in_every_page_header_and_file_name(world):
    admin, pages, files = world.administrator(), 0, 0
    export = f"/years/{world.year.pk}/export/?run=1&download&format="
    exports = [export + ending for ending in ("json", "xlsx", "fet", "xml")]
    for address in [*map(world.address, routes()), *exports]:
        response = admin.get(address)
        assert_plain_headers(response)
        files += "Content-Disposition" in response
        if response["Content-Type"].startswith("text/html") and response.content.strip():
            page = lxml.html.fromstring(response.text)
            assert not page.xpath("//planted | //@planted"), address
            for data in page.xpath("//script[not(@src)]"):
                json.loads(data.text)
            pages += MARKUP in page.text_content()
        elif response["Content-Type"].startswith("text/css"):
            assert "planted" not in response.text, address
    assert pages > 50 and files > 8


def test_in_a_message_and_a_new_link(world):
    people = f"/schools/{world.school.pk}/people/"
    for address, form, part in [
        (people, {"name": NAME, "role": 1}, "//label[@for='new-link']"),
        (f"/years/{world.year.pk}/delete/", {}, "//*[@role='status']"),
    ]:
        page = lxml.html.fromstring(world.owner.post(address, form, follow=True).text)
        assert MARKUP in page.xpath(part)[0].text_content()
        assert not page.xpath("//planted | //@planted")


def test_in_a_calendar(world, client):
    content = client.get(f"/t/{world.tokens['class']}/calendar.ics").content.decode()
    lines = content.replace("\r\n ", "").split("\r\n")
    assert not any("\n" in line or "\r" in line or line.startswith("Planted") for line in lines)
    events = vobject.readOne(content, validate=True).vevent_list
    assert lines.count("END:VEVENT") == len(events)
    for event in events:
        assert event.summary.value.startswith(f"S{MARKUP}")
        assert event.location.value.startswith(f"R{MARKUP}")


def test_in_a_pdf_and_a_workbook(world):
    files = f"/years/{world.year.pk}/published/1/files/"
    for name in ("classes.pdf", "teachers.pdf", "rooms.pdf", "wall.pdf"):
        [page] = PdfReader(BytesIO(world.owner.get(files + name).content)).pages
        assert MARKUP.replace(" ", "") in "".join(page.extract_text().split()), name
        assert not page.annotations
    book = load_workbook(BytesIO(world.owner.get(f"{files}timetable.xlsx").content))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value]
    assert any(f"T{MARKUP}" in str(cell.value) for cell in cells)
    assert all(cell.data_type != "f" for cell in cells)
