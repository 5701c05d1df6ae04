from dataclasses import fields
from random import Random

import pytest
from django.contrib.auth.models import User

from school import bridge
from school.log import record
from school.log.rows import LABELS
from school.models import LogEntry, School
from school.models.members import Role
from tests.support.entry import SMALL, Admin, random_school
from tests.support.people import member


@pytest.fixture
def admin(admin_client):
    return Admin(admin_client).has(SMALL)


def actions(page):
    return page.texts("//ol/li//h2")


def details(page):
    return page.texts("//*[@class='log-detail']")


def test_an_edit_is_told_with_old_and_new_values_in_the_readers_language(admin):
    admin.edit("teachers", "T1").submit(name="T9", subjects=["Art"])
    admin.open(admin.row("rules", "max_afternoons").get_absolute_url()).submit(value_most=2)
    page = admin.open("/log/")
    assert actions(page) == ["Changed a rule", "Changed T9"]
    rule, teacher = details(page)  # the courses that name the teacher only followed the name
    assert teacher == "Teacher: T1 → T9 Qualified in: Maths → Art"
    assert "at most 3 afternoons" in rule and "at most 2 afternoons" in rule
    admin.client.post("/language/", {"language": "cs"})
    page = admin.open("/log/")
    assert actions(page) == ["Změněno pravidlo", "Změněno: T9"]
    assert "Aprobace: Maths → Art" in details(page)[1] and "afternoon" not in details(page)[0]
    assert actions(admin.open("/log/", q="zmeneno PRAVIDLO")) == ["Změněno pravidlo"]


def test_a_deletion_lists_all_that_it_took_along(admin):
    admin.delete("classes", "5A").confirm()
    [address] = admin.open("/log/").html.xpath("//ol//a/@href")
    lines = details(admin.open(address))
    assert "Deleted 5A Home room: R1 Home-room teacher: T1" in lines
    assert "Changed Team Joins: 5A boys, 5B → 5B" in lines and len(lines) == 6


def test_what_is_not_saved_is_not_logged(admin):
    admin.edit("teachers", "T1").submit()
    admin.edit("teachers", "T1").submit(name="T2")
    admin.delete("teachers", "T1")
    assert not LogEntry.objects.exists()


def test_entries_outlive_their_year_and_their_user(admin):
    user = User.objects.create(username="gone")
    record(user, admin.year, "Changed {name}", name="<b>{x}")
    user.delete()
    admin.year.delete()
    page = admin.open("/log/", year="was:This year", who="gone")
    assert actions(page) == ["Changed <b>{x}"] and "This year (deleted)" in page.text


def test_filters_and_pages(admin):
    other = bridge.create_year(admin.year.school, SMALL, "Other")
    for number in range(60):
        record("A", admin.year, "Added {name}", name=number)
    old = record(None, other, "Deleted {name}", name="Čeština")
    LogEntry.objects.filter(pk=old.pk).update(at="2020-05-05T12:00Z")
    admin.edit("rooms", "R1").submit(building="Annexe")
    assert [len(actions(admin.open("/log/", who="A", page=n))) for n in (1, 2)] == [50, 10]
    day = {"first": "2020-05-05", "last": "2020-05-05"}
    for asked in ({"who": "-"}, {"year": f"id:{other.pk}"}, {"q": "deleted cestina"}, day):
        assert actions(admin.open("/log/", **asked)) == ["Deleted Čeština"]
    for asked in ({"q": "annexe"}, {"record": f"rooms-{admin.row('rooms', 'R1').pk}"}):
        assert actions(admin.open("/log/", **asked)) == ["Changed R1"]
    for wrong in ({"first": "soon"}, {"q": "\0"}, {"record": "\0"}, {"year": "id:x"}):
        assert actions(admin.open("/log/", **wrong)) == []


def test_a_school_sees_only_its_own_log(admin):
    own = record(None, admin.year, "Added {name}", name="own")
    foreign = record(None, School.objects.create(name="Other"), "Added {name}", name="foreign")
    general = record(None, None, "Added {name}", name="general")
    editor = Admin(member(admin.year.school, Role.EDITOR))
    assert actions(editor.open("/log/")) == ["Added own"]
    answers = [editor.client.get(f"/log/{e.pk}/").status_code for e in (own, foreign, general)]
    assert answers == [200, 404, 404]
    assert actions(admin.open("/log/")) == ["Added general", "Added own"]


def test_every_field_of_a_row_has_a_label():
    names = {field.name for _, kind in bridge.TABLES.values() for field in fields(kind)}
    assert names - LABELS.keys() == {"key", "kind", "values"}  # a row's name tells of these


@pytest.mark.parametrize("seed", range(2))
def test_any_change_to_any_school_can_be_told(admin, seed):
    random = Random(seed)
    for _ in range(2):
        school = random_school(random)
        bridge.replace_contents(admin.year, school, None, "Changed the week")
    told = LogEntry.objects.first().details.all()
    assert len(told) > 50
    assert [d.record for d in told if not d.title or (d.action == "changed" and not d.lines)] == []
