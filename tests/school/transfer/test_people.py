"""Whose an import is, who may undo it, what the log says of it, and in which language."""

from datetime import date

import pytest
from django.test import Client

from school import bridge
from school.access import the_school
from school.models import Import, ImportFile, LogEntry, Member, School, SchoolYear
from school.models.members import Role
from school.publishing.actions import publish
from solver import limits
from tests.school.transfer.test_changes import SCHOOL
from tests.school.transfer.test_import_pages import (
    BIGGER,
    CLASHING,
    Tab,
    as_json,
    attached,
    edit,
    timetable,
)
from tests.solver.formats.tables.saving import small


@pytest.fixture
def member(db, django_user_model):
    def member(name, role=Role.EDITOR, school=None):
        user, client = django_user_model.objects.create(username=name), Client()
        Member.objects.create(school=school or the_school(), user=user, role=role)
        client.force_login(user)
        return client

    return member


def logged():
    entries = LogEntry.objects.order_by("pk")
    return [(entry.user_name, entry.message.format(**entry.values)) for entry in entries]


def test_a_staged_upload_is_its_users_alone_until_it_is_confirmed(member):
    tab = Tab(member("A"), {"secret.xml": CLASHING})
    colleague = member("B", Role.OWNER)
    outsider = member("C", Role.OWNER, School.objects.create(name="Other"))
    data = {"seal": tab.page.context["plan"].seal, "encoding": "cp1251"}
    for other in (colleague, outsider):
        assert "secret" not in other.get(tab.url, follow=True).text
        for action in ("files", "answer", "confirm", "discard"):
            response = other.post(f"{tab.url}{action}/", data | attached(as_json(SCHOOL)))
            assert response.url == "/import/"
    assert (ImportFile.objects.get().name, Import.objects.get().answers) == ("secret.xml", {})
    assert not SchoolYear.objects.exists()

    tab.confirm()
    assert "secret" in colleague.get(tab.url).text
    assert "secret" not in outsider.get(tab.url, follow=True).text
    outsider.post(f"{tab.url}undo/", {"seal": tab.page.context["undoing"].seal})
    assert SchoolYear.objects.get().school == the_school()


def test_an_editor_can_undo_an_import_but_not_delete_a_years_work_by_it(member):
    editor, owner = member("A"), member("B", Role.OWNER)
    assert "was removed" in Tab(editor, as_json(SCHOOL)).confirm().undo()
    tab = Tab(editor, as_json(SCHOOL)).confirm()
    edit(SchoolYear.objects.get())
    assert "Undo this import" not in tab.load()
    assert "only an owner" in tab.undo()
    assert SchoolYear.objects.exists()
    tab.client = owner
    assert "was removed" in tab.load().undo()


def test_undo_warns_of_a_published_timetable(admin_client):
    tab = Tab(admin_client, as_json(SCHOOL, timetable(0))).confirm()
    publish(Import.objects.get().run, "Autumn", date(2020, 1, 6))
    assert "Nothing was undone" in tab.undo()
    assert "1 published version" in tab


def test_imports_exports_and_undoing_are_logged_and_looking_is_not(member):
    editor = member("A")
    first = Tab(editor, as_json(SCHOOL)).confirm()
    export = f"/years/{SchoolYear.objects.get().pk}/export/?format=fet"
    viewer = member("B", Role.VIEWER)
    viewer.get(export)
    viewer.get(f"{export}&download")
    Tab(editor, as_json(BIGGER), "?update").confirm().undo()
    Tab(editor, as_json(SCHOOL, timetable(0)), "?update").confirm().undo()
    first.load().undo()
    assert logged() == [
        ("A", "Imported the year from school.json"),
        ("B", "Exported the year as new.fet"),
        ("A", "Updated the year from school.json"),
        ("A", "Undid the import of school.json"),
        ("A", "Imported a timetable from school.json"),
        ("A", "Undid the import of school.json"),
        ("A", "Undid the import of school.json"),
    ]


def test_an_update_or_an_undoing_that_fails_at_its_end_leaves_no_trace(admin_client, monkeypatch):
    year = bridge.create_year(the_school(), SCHOOL, "This year")
    tab = Tab(admin_client, as_json(BIGGER, timetable(0)), "?update")
    for method, act, school in (("save", tab.confirm, SCHOOL), ("delete", tab.undo, BIGGER)):
        before = logged(), year.runs.count()
        with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
            patch.setattr(Import, method, lambda *_: 1 / 0)
            act()
        assert (bridge.to_school(year), logged(), year.runs.count()) == (school, *before)
        act()


def test_too_many_files_are_refused_by_the_limits_name(admin_client):
    files = {f"{number}.csv": b"a" for number in range(limits.FILES.most + 1)}
    assert limits.FILES.refusal in admin_client.post("/import/", attached(files)).text
    assert not Import.objects.exists()


def test_a_preview_in_czech_can_be_confirmed_in_english(admin_client):
    admin_client.defaults["HTTP_ACCEPT_LANGUAGE"] = "cs"
    files = small(teachers="Teacher,Aprobace\nT1,Maths", curriculum="Subject,5A\nMaths,2")
    tab = Tab(admin_client, files)
    assert '<option value="Subjects">Předměty</option>' in tab
    tab.post("answer", **dict.fromkeys(tab.page.context["questions"].columns, "Subjects"))
    assert "5 dnů po 9 hodinách" in tab
    admin_client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    assert "Imported “New”" in tab.confirm()
    assert bridge.to_school(SchoolYear.objects.get()).teachers[0].subjects == ("Maths",)
