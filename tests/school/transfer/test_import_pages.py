import io
import zipfile
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from school import bridge
from school.access import the_school
from school.models import Import, ImportFile, Run, SchoolYear
from school.runs.actions import store_timetable
from solver import Timetable
from solver.formats.files import read_upload, render
from solver.formats.upload import Upload
from solver.model.school import Teacher
from solver.model.timetable import Lesson
from tests.school.transfer.test_changes import SCHOOL
from tests.solver.formats.peer_files import (
    asc_export,
    asc_lesson,
    card,
    gpu,
    untis_lesson,
    untis_placement,
)

BIGGER = replace(SCHOOL, teachers=(Teacher("T1", max_lessons=9), Teacher("T3")))
CLASHING = asc_export([asc_lesson("a"), asc_lesson("b")], [card("a", 1), card("b", 1)]).encode()


def timetable(period):
    return Timetable(tuple(Lesson("m", n + 1, 1, n, period, ("T1",)) for n in range(2)))


def as_json(school, timetable=None):
    return {"school.json": render(".json", school, timetable)[0]}


def attached(files):
    return {"chosen": [SimpleUploadedFile(name, data) for name, data in files.items()]}


class Tab:
    """One import, open in a browser tab."""

    def __init__(self, client, files, query=""):
        self.client, self.query = client, query
        self.url = client.post("/import/", attached(files)).url
        self.load()

    def load(self):
        self.page = self.client.get(self.url + self.query)
        return self

    def post(self, action, **data):
        self.page = self.client.post(f"{self.url}{action}/{self.query}", data, follow=True)
        return self

    def confirm(self, name="New"):
        return self.post("confirm", seal=self.page.context["plan"].seal, name=name)

    def undo(self):
        return self.post("undo", seal=self.page.context["undoing"].seal)

    def __contains__(self, words):
        return words in self.page.text


@pytest.fixture
def year(db):
    return bridge.create_year(the_school(), SCHOOL, "This year")


def edit(year):
    with bridge.editing(year) as contents:
        contents.teachers[0].short_name = "edited"


def test_nothing_is_written_until_confirmed_and_no_year_is_overwritten(admin_client, year):
    tab = Tab(admin_client, as_json(BIGGER))
    assert "What would be added" in tab
    assert list(SchoolYear.objects.all()) == [year]
    tab.confirm()
    assert bridge.to_school(SchoolYear.objects.get(name="New")) == BIGGER
    assert bridge.to_school(year) == SCHOOL
    assert not ImportFile.objects.exists()


def test_the_stored_timetable_becomes_the_first_with_its_broken_rules(admin_client):
    tab = Tab(admin_client, {"export.xml": CLASHING})
    assert "A teacher gives one lesson at a time: not so for T1" in tab
    assert "carries no time off" in tab
    assert "A teacher gives one lesson at a time: not so for T1" in tab.confirm()
    run = Run.objects.get()
    assert (run.number, run.is_outdated) == (1, False)
    assert run.timetable == read_upload(Upload({"export.xml": CLASHING})).timetables[0]


def test_a_failure_halfway_leaves_nothing(admin_client, monkeypatch):
    tab = Tab(admin_client, {"export.xml": CLASHING})
    monkeypatch.setattr("school.transfer.actions.store_timetable", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        tab.confirm()
    assert not SchoolYear.objects.exists()
    assert "What would be added" in tab.load()


def test_the_same_file_again_changes_nothing(admin_client):
    first, early = (Tab(admin_client, {name: CLASHING}) for name in ("a.xml", "b.xml"))
    seal = first.page.context["plan"].seal
    first.confirm().post("confirm", seal=seal, name="Second click")
    assert "already holds all of this" in early.confirm()
    assert "Nothing to import" in Tab(admin_client, {"renamed.xml": CLASHING})
    assert (SchoolYear.objects.count(), Run.objects.count()) == (1, 1)


def test_a_file_may_come_in_again_once_its_year_was_edited(admin_client):
    Tab(admin_client, as_json(SCHOOL)).confirm()
    edit(SchoolYear.objects.get())
    tab = Tab(admin_client, as_json(SCHOOL))
    assert "was imported before" in tab
    tab.confirm("Again")
    assert SchoolYear.objects.count() == 2


def test_an_update_shows_its_changes_and_can_be_undone(admin_client, year):
    earlier = store_timetable(year, SCHOOL, timetable(0))
    tab = Tab(admin_client, as_json(BIGGER, timetable(1)), "?update")
    for words in ("T1: most lessons none → 9", "1 added", "1 removed"):
        assert words in tab
    tab.confirm()
    assert (bridge.to_school(year), SchoolYear.objects.count(), year.runs.count()) == (BIGGER, 1, 2)
    assert "Nothing to import" in Tab(admin_client, as_json(BIGGER, timetable(1)), "?update")
    assert "You would also lose" not in tab
    tab.undo()
    assert (bridge.to_school(year), list(year.runs.all())) == (SCHOOL, [earlier])


def test_only_our_own_formats_update_a_year(admin_client, year):
    Tab(admin_client, {"export.xml": CLASHING}, "?update").confirm()
    assert (bridge.to_school(year), SchoolYear.objects.count()) == (SCHOOL, 2)


def test_a_preview_is_refused_once_the_year_has_changed(admin_client, year):
    tab = Tab(admin_client, as_json(BIGGER), "?update")
    edit(year)
    assert "Nothing was imported" in tab.confirm()
    assert bridge.to_school(year).teachers[0].short_name == "edited"
    assert "short name edited → none" in tab
    tab.confirm()
    assert bridge.to_school(year) == BIGGER


def test_a_preview_is_refused_once_the_year_or_the_files_are_gone(admin_client, year):
    update, new = (Tab(admin_client, as_json(BIGGER), query) for query in ("?update", ""))
    year.delete()
    admin_client.post(f"{new.url}files/", attached(as_json(SCHOOL)))
    assert "Nothing was imported" in update.confirm()
    assert "Nothing was imported" in new.confirm()
    assert not SchoolYear.objects.exists()


def test_undo_warns_of_later_work_and_refuses_what_it_did_not_warn_of(admin_client):
    tab = Tab(admin_client, as_json(SCHOOL)).confirm()
    year = SchoolYear.objects.get()
    store_timetable(year, SCHOOL, timetable(0))
    edit(year)
    assert "Nothing was undone" in tab.undo()
    assert "The changes made to the year since the import" in tab
    assert "1 timetable made since" in tab
    assert "was removed" in tab.undo()
    assert not SchoolYear.objects.exists()
    assert "no longer there" in tab.post("undo")


def test_updates_are_undone_in_turn_without_a_false_warning(admin_client, year):
    first = Tab(admin_client, as_json(BIGGER), "?update").confirm()
    second = Tab(admin_client, as_json(replace(BIGGER, rules=())), "?update").confirm()
    assert "You would also lose" in first.load()
    second.undo()
    assert "You would also lose" not in first.load()
    first.undo()
    assert bridge.to_school(year) == SCHOOL


def test_files_can_be_added_mended_and_removed(admin_client):
    times, lessons = (
        gpu([row]).encode() for row in (untis_placement(1, 1, 1), untis_lesson(1, "x"))
    )
    tab = Tab(admin_client, {"GPU001.TXT": times})
    assert "lessons are missing" in tab
    tab.post("files", add="", **attached({"GPU002.TXT": lessons}))
    assert "GPU002.TXT, row 1, column 2" in tab
    assert "Nothing was imported" in tab.post("confirm", seal="none")
    tab.post("files", **attached({"GPU002.TXT": gpu([untis_lesson(1, 1)]).encode()}))
    assert "Breaks no must" in tab
    assert "Breaks no must" not in tab.post("files", remove="GPU001.TXT")
    tab.post("files", **attached({"other.xml": CLASHING}))
    assert [file.name for file in ImportFile.objects.all()] == ["other.xml"]
    tab.post("discard")
    assert not Import.objects.exists()


def test_the_encoding_can_be_overridden(admin_client):
    tab = Tab(admin_client, {"GPU002.TXT": gpu([untis_lesson(1, 1, subject="Ä")]).encode("cp1252")})
    assert "Which encoding?" in tab
    assert "Which encoding?" in tab.post("answer", encoding="cp1251")
    tab.confirm()
    assert bridge.to_school(SchoolYear.objects.get()).subjects[0].name == "Д"


def test_an_instance_is_chosen_from_an_archive(admin_client):
    def instance(school):
        text = render(".xml", school)[0].decode().replace("Instance1", school.name)
        return text[text.index("<Instance ") : text.index("</Instances>")]

    both = instance(replace(SCHOOL, name="One")) + instance(replace(BIGGER, name="Two"))
    archive = (
        f"<HighSchoolTimetableArchive><Instances>{both}</Instances></HighSchoolTimetableArchive>"
    )
    tab = Tab(admin_client, {"archive.xml": archive.encode()})
    assert tab.page.context["plan"] is None
    tab.post("answer", instance="Two").confirm()
    assert [t.name for t in bridge.to_school(SchoolYear.objects.get()).teachers] == ["T1", "T3"]


def test_unsupported_rules_are_named_wherever_the_year_goes(admin_client):
    text = asc_export([asc_lesson(seminargroup=1)], [card("l", 0)])
    tab = Tab(admin_client, {"export.xml": text.encode()})
    assert "seminars (1 lesson)" in tab
    assert "Breaks no must" not in tab.confirm()
    year = SchoolYear.objects.get()
    export = f"/years/{year.pk}/export/?format=json"
    for url in (tab.url, export, Run.objects.get().get_absolute_url()):
        assert "seminars (1 lesson)" in admin_client.get(url).text
    content = admin_client.get(f"{export}&download").getvalue()
    assert "seminars" in read_upload(Upload({"a.json": content})).unsupported[0]


def test_a_zip_archive_is_unpacked(admin_client):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("export.xml", CLASHING)
    assert "aSc TimeTables" in Tab(admin_client, {"all.zip": packed.getvalue()})
    response = admin_client.post("/import/", attached({"all.zip": packed.getvalue()[:50]}))
    assert "all.zip is damaged" in response.text


@pytest.mark.parametrize("content", [b"", b"%PDF-1.7\0\0", b"<html></html>", b"{", b"\xff" * 99])
def test_a_file_that_is_no_school_is_named(admin_client, content):
    problems = Tab(admin_client, {"odd.bin": content}).page.context["reading"].problems
    assert "odd.bin" in " ".join(problems)


def test_names_stay_text(admin_client):
    markup = "<script>alert(1)</script>"
    school = replace(SCHOOL, name=markup, teachers=(*SCHOOL.teachers, Teacher(markup)))
    tab = Tab(admin_client, as_json(school))
    assert "&lt;script&gt;" in tab and markup not in tab
    assert markup not in tab.confirm(markup)


def test_a_number_that_cannot_be_stored_is_refused(admin_client):
    tab = Tab(admin_client, as_json(replace(SCHOOL, teachers=(Teacher("T1", max_lessons=10**30),))))
    if tab.page.context["plan"]:
        assert "too large" in tab.confirm()
    assert not SchoolYear.objects.exists()


def test_abandoned_uploads_are_cleared(admin_client):
    Tab(admin_client, as_json(SCHOOL)).confirm()
    Tab(admin_client, {"abandoned.xml": CLASHING})
    Import.objects.update(created=timezone.now() - timedelta(days=8))
    Tab(admin_client, {"fresh.xml": CLASHING})
    assert sorted(map(str, Import.objects.all())) == ["fresh.xml", "school.json"]


def test_the_preview_asks_no_more_of_the_database_for_a_bigger_school(admin_client, year):
    counts = []
    for size in (2, 200):
        school = replace(SCHOOL, teachers=tuple(Teacher(f"T{n}") for n in range(size)))
        bridge.replace_contents(year, replace(school, rules=()))
        tab = Tab(admin_client, as_json(school), "?update")
        with CaptureQueriesContext(connection) as queries:
            tab.load()
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_strangers_are_sent_to_the_login(admin_client, client, year):
    url = Tab(admin_client, as_json(BIGGER)).url
    for address in ("/import/", url, f"/years/{year.pk}/export/?download"):
        assert "/login" in client.get(address).url
    client.post(f"{url}discard/")
    assert Import.objects.exists()
