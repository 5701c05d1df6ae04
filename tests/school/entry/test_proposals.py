"""A teacher proposes on their link, and the admin decides."""

import pytest
from django.test import Client

from school.models import LogEntry, Proposal
from solver.model.school import Rule, Time
from tests.support.entry import SMALL, Admin, Raw

LINKS, WAITING = "availability/links/", "availability/proposals/"


@pytest.fixture
def link(admin):
    page = admin.open(LINKS).submit(make="all")
    return "/teacher/" + page.html.xpath("//input[@readonly]/@value")[0].split("/teacher/")[1]


def visit(link):
    return Admin(Client()).open(link)


def added_rules(admin):
    return admin.school.rules[len(SMALL.rules) :]


def test_nothing_changes_until_it_is_accepted(admin, link):
    page = visit(link).submit(
        never=Raw("[[0, 0], [0, 1]]"), rather_not=Raw("[[2, 7]]"), teacher_max_days=2, note="<b>"
    )
    assert "waiting for the school" in page.text and admin.school == SMALL
    assert "1 proposal from a teacher is waiting" in admin.open("availability/").text
    review = admin.open(WAITING)
    assert review.texts("//main//form//li") == [
        "Mon (1–2): Available → Not available",
        "Wed (8): Available → Rather not",
        "Most days a week: No wish → 2",
    ]
    assert "note: <b>" in review.text
    assert "No proposal is waiting" in review.submit(state="accepted", reply="Fine").text
    own = {"teachers": ("T1",)}
    assert added_rules(admin) == (
        Rule("teacher_unavailable", own | {"times": (Time(0, 0), Time(0, 1))}),
        Rule("teacher_unavailable", own | {"times": (Time(2, 7),)}, False, 10),
        Rule("teacher_max_days", own | {"most": 2}, False, 10),
    )
    assert "accepted your proposal" in visit(link).text and "reply: Fine" in visit(link).text
    assert [(entry.who, entry.text) for entry in LogEntry.objects.all()[:2]] == [
        ("admin", "Accepted the proposal of T1"),
        ("T1", "Sent a proposal on their own link"),
    ]
    visit(link).submit(never=Raw("[]"), rather_not=Raw("[]"), teacher_max_days="")
    admin.open(WAITING).submit(state="accepted")
    assert admin.school == SMALL


def test_a_declined_proposal_changes_nothing_and_the_teacher_sees_why(admin, link):
    visit(link).submit(never=Raw("[[0, 0]]"))
    review = admin.open(WAITING)
    review.submit(state="declined", reply="Needed then")
    assert "no longer waiting" in review.submit(state="accepted").text and admin.school == SMALL
    page = visit(link)
    assert "declined your proposal" in page.text and "Needed then" in page.text
    assert page.value("never") == "[]"


def test_only_what_the_admin_saw_is_accepted(admin, link):
    visit(link).submit(never=Raw("[[0, 0]]"))
    review = admin.open(WAITING)
    visit(link).submit(never=Raw("[[1, 1]]"))
    review = review.submit(state="accepted", reply="Typed")
    assert "have changed meanwhile" in review.text and review.value("reply") == "Typed"
    assert review.texts("//main//form//li") == ["Tue (2): Available → Not available"]
    assert admin.school == SMALL


def test_accepting_keeps_what_the_school_changed_since(admin, link):
    visit(link).submit(never=Raw("[[0, 0]]"))
    admin.open("availability/").submit(never=Raw("[[1, 5]]"))
    admin.open("week/").submit(was=[2, 1, 0], day=["Wed", "Tue", "Mon"])
    admin.edit("teachers", "T1").submit(name="T0")
    admin.open(WAITING).submit(state="accepted")
    values = {"teachers": ("T0",), "times": (Time(1, 5), Time(2, 0))}
    assert added_rules(admin) == (Rule("teacher_unavailable", values),)


def test_undoing_everything_withdraws_the_proposal(link):
    assert "nothing new was sent" in visit(link).submit().text
    visit(link).submit(teacher_max_daily=4)
    assert "withdrawn" in visit(link).submit(teacher_max_daily="").text
    assert not Proposal.objects.exists()


def test_the_page_shows_nobody_else(admin, colleague, link):
    shared = {"value_teachers": ["T1", "T2"], "value_times": Raw("[[2, 2]]")}
    assert admin.open("rules/new/teacher_unavailable/").submit(**shared).was_saved
    page = visit(link)
    colleague.open("availability/").submit(never=Raw("[[1, 1]]"))
    page = page.submit(never=Raw("[[0, 0]]"))
    assert "Somebody else changed this" in page.text
    response = Client().get(link)
    assert "no-store" in response["Cache-Control"] and "noindex" in response["X-Robots-Tag"]
    for name in ("T2", "5A", "Maths", "colleague"):
        assert name not in page.text and f">{name}" not in response.content.decode()


def test_bad_input_is_refused(link):
    for wrong in ({"never": Raw("[[3, 0]]")}, {"teacher_max_days": 4}, {"note": "x" * 1001}):
        assert not visit(link).submit(**wrong).was_saved
    assert not Proposal.objects.exists()


def test_a_revoked_link_neither_shows_nor_takes_anything(admin, link):
    page = admin.open(LINKS)
    page.submit(revoke=page.html.xpath("//button[@name='revoke']/@value")[0])
    for response in (Client().get(link), Client().post(link, {"note": "Late"})):
        assert response.status_code == 404 and b"does not work" in response.content
    assert not Proposal.objects.exists()
    again = admin.open(LINKS).submit(make="all").html.xpath("//input[@readonly]/@value")
    assert len(again) == 2 and not any(address.endswith(link) for address in again)
