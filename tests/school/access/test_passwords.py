"""Wrong passwords, and forgotten ones."""

import re
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db.models import F
from django.test import Client

from school.hosting import attempts
from school.models import LoginFailure, Member, PasswordReset, School
from school.models.members import Role
from tests.support.people import PASSWORD, member

NEW = "board and duster"
NEW_FORM = {"new_password1": NEW, "new_password2": NEW}
IN, WRONG, WAIT = 302, 200, 429


@pytest.fixture
def teacher(school):
    return member(school, Role.EDITOR, "T1")


def log_in(password=PASSWORD, username="T1", client=None, **more):
    form = {"username": username, "password": password}
    return (client or Client()).post("/login/", form, **more)


def guess(times=5, **more):
    return [log_in("guess", **more).status_code for _ in range(times)]


def let_pass(seconds):
    LoginFailure.objects.update(last=F("last") - timedelta(seconds=seconds))


def reset_link(issuer, school, user):
    page = issuer.post(f"/schools/{school.pk}/people/{user.pk}/reset/", follow=True).text
    return (re.findall(r"/reset/[\w-]+/", page) or [None])[0]


@pytest.mark.parametrize("username", ["T1", "nobody"])
def test_the_wait_doubles_up_to_five_minutes_whether_or_not_the_user_exists(teacher, username):
    assert guess(username=username) == [WRONG] * 5
    for seconds in (10, 20, 40, 80, 160, 300, 300):
        let_pass(seconds / 2)
        assert log_in(username=username).status_code == WAIT
        let_pass(seconds / 2)
        assert guess(1, username=username) == [WRONG]


def test_after_the_wait_the_right_password_works_and_clears_the_count(teacher):
    guess()
    assert re.search(r"Try again in \d+ seconds", log_in().text)
    let_pass(10)
    assert log_in().status_code == IN
    assert guess() == [WRONG] * 5


def test_guesses_keep_out_neither_colleagues_nor_the_users_own_browser(teacher, owner, client):
    """All come from one address, as they do behind a proxy."""
    log_in(client=client)
    log_in(username=owner.user.username, client=client)
    client.post("/logout/")
    assert guess(6)[-1] == WAIT
    assert log_in(username=owner.user.username).status_code == IN
    assert log_in(client=client).status_code == IN
    assert guess(1) == [WAIT]
    assert guess(6, client=client)[-1] == WAIT


def test_nothing_that_a_guesser_can_send_earns_more_guesses(teacher, owner, client):
    guess()
    assert guess(1, headers={"X-Forwarded-For": "192.0.2.1"}, REMOTE_ADDR="192.0.2.2") == [WAIT]
    assert guess(1, username=" Ｔ1 ") == [WAIT]
    log_in(username=owner.user.username, client=client)
    assert guess(1, client=client) == [WAIT]
    client.cookies[attempts.COOKIE] = "0x0.x..é"
    assert guess(1, client=client) == [WAIT]


def test_guesses_sent_at_once_are_all_counted(teacher, rf):
    begun = [attempts.Attempt(rf.post("/login/"), "T1").begin() for _ in range(7)]
    assert begun.count(None) == 5


def test_old_failures_are_forgotten():
    guess(1, username="nobody")
    let_pass(24 * 3600)
    guess(1, username="nobody else")
    assert LoginFailure.objects.count() == 1


def test_an_owners_link_sets_a_password_once_and_ends_other_logins(school, owner, teacher, client):
    guess()
    link = reset_link(owner, school, teacher.user)
    assert teacher.get("/password/").status_code == 200
    assert "Your password has been changed" in client.post(link, NEW_FORM, follow=True).text
    assert teacher.get("/password/").status_code == 302
    assert Client().get(link).status_code == 404
    assert (log_in().status_code, log_in(NEW).status_code) == (WRONG, IN)


@pytest.mark.parametrize("end", ["expired", "replaced", "remembered", "issuer demoted", "removed"])
def test_a_link_that_has_ended_sets_no_password(school, owner, teacher, client, end):
    link = reset_link(owner, school, teacher.user)
    assert client.get(link).status_code == 200
    if end == "expired":
        PasswordReset.objects.update(expires=F("expires") - timedelta(days=1))
    elif end == "replaced":
        reset_link(owner, school, teacher.user)
    elif end == "remembered":
        teacher.post("/password/", NEW_FORM | {"old_password": PASSWORD})
    elif end == "issuer demoted":
        owner.user.memberships.update(role=Role.EDITOR)
    else:
        teacher.user.memberships.all().delete()
    assert client.post(link, NEW_FORM).status_code == 404


@pytest.mark.parametrize("right", ["another school", "administrator"])
def test_an_owner_cannot_take_over_an_account_with_rights_elsewhere(
    school, owner, teacher, client, admin_client, right
):
    earlier, user = reset_link(owner, school, teacher.user), teacher.user
    if right == "administrator":
        admin_client.post(f"/accounts/{user.pk}/", {"administrator": "on"})
    else:
        other = School.objects.create(name="School B")
        Member.objects.create(school=other, user=user, role=Role.VIEWER)
        Member.objects.create(school=other, user=owner.user, role=Role.EDITOR)
    assert reset_link(owner, school, user) is None
    assert client.post(earlier, NEW_FORM).status_code == 404
    assert log_in().status_code == IN

    page = admin_client.post(f"/accounts/{user.pk}/reset/", follow=True).text
    client.post(re.search(r"/reset/[\w-]+/", page)[0], NEW_FORM)
    assert log_in(NEW).status_code == IN


def test_the_command_lets_the_last_administrator_in_at_once(monkeypatch):
    User.objects.create_superuser("T1", password=PASSWORD)
    assert guess(6)[-1] == WAIT
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW)
    call_command("changepassword", "T1")
    assert log_in(NEW).status_code == IN
