"""Invitations, roles, and several schools."""

import random
import re
from contextlib import suppress
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.db.models import F
from django.test import Client

from school.members import links, roles
from school.models import Invitation, LogEntry, Member, School
from school.models.members import Role
from solver import InputError
from tests.support.people import PASSWORD, logged_in_as, member

ACCOUNT = {"username": "T1", "password1": PASSWORD, "password2": PASSWORD}


def invited(owner, school, role=Role.EDITOR):
    form = {"name": "Teacher A", "role": role}
    page = owner.post(f"/schools/{school.pk}/people/", form, follow=True).text
    return re.search(r"/invitation/[\w-]+/", page)[0]


def roles_in(school):
    return dict(school.members.values_list("user__username", "role"))


def set_role(client, school, user, role, seen=Role.OWNER):
    address = f"/schools/{school.pk}/people/{user.pk}/"
    return client.post(address, {"role": role, "seen": seen}, follow=True)


def new_year(client, name):
    return client.post("/years/new/", {"school_name": name, "name": "2026/27"}).url


def test_an_invitation_is_shown_once_and_makes_one_account(school, owner, client):
    link = invited(owner, school)
    assert link not in owner.get(f"/schools/{school.pk}/people/").text
    stored = [*Invitation.objects.values(), *LogEntry.objects.values(), *owner.session.items()]
    assert link.split("/")[2] not in str(stored)

    assert (
        "too common"
        in client.post(link, ACCOUNT | dict.fromkeys(["password1", "password2"], "password")).text
    )
    assert 'value="School A"' in client.post(link, ACCOUNT, follow=True).text
    assert Client().post(link, ACCOUNT | {"username": "T2"}).status_code == 404
    assert roles_in(school) == {owner.user.username: Role.OWNER, "T1": Role.EDITOR}
    assert not User.objects.filter(is_superuser=True).exists()
    assert [entry.text for entry in LogEntry.objects.filter(school=school)] == [
        "Accepted the invitation for Teacher A (Editor)",
        "Invited Teacher A (Editor)",
    ]


@pytest.mark.parametrize("end", ["expired", "revoked", "issuer demoted", "issuer removed"])
def test_an_invitation_that_has_ended_lets_nobody_in(school, owner, client, end):
    link, other = invited(owner, school), member(school, Role.OWNER, "other")
    assert client.get(link).status_code == 200
    if end == "expired":
        Invitation.objects.update(expires=F("expires") - timedelta(days=7))
    elif end == "revoked":
        other.post(f"/schools/{school.pk}/invitations/{Invitation.objects.get().pk}/revoke/")
    elif end == "issuer demoted":
        set_role(other, school, owner.user, Role.EDITOR)
    else:
        other.post(f"/schools/{school.pk}/people/{owner.user.pk}/remove/")
    assert client.post(link, ACCOUNT).status_code == 404
    assert "not yet accepted" not in other.get(f"/schools/{school.pk}/people/").text


def test_of_two_who_accept_at_once_only_one_gets_an_account(school, owner):
    secret = invited(owner, school).split("/")[2]
    first, second = links.invitation_for(secret), links.invitation_for(secret)
    links.accept(first, User(username="T1"))
    with pytest.raises(InputError):
        links.accept(second, User(username="T2"))
    assert not User.objects.filter(username="T2").exists()


def test_an_invitation_never_lowers_a_role_and_trying_it_does_not_use_it_up(school, owner):
    link, viewer = invited(owner, school), member(school, Role.VIEWER)
    assert "has these rights already" in owner.post(link).text
    viewer.post(link)
    assert sorted(roles_in(school).values()) == [Role.EDITOR, Role.OWNER]


def test_somebody_in_two_schools_switches_and_has_each_ones_role(school, owner):
    other = School.objects.create(name="School B")
    inviter = member(other, Role.OWNER)
    ours, theirs = new_year(owner, "School A"), new_year(inviter, "School B")
    assert "Other schools" not in owner.get(ours).text

    page = owner.post(invited(inviter, other, Role.VIEWER), follow=True)
    assert page.redirect_chain[-1][0] == theirs
    assert f'href="/schools/{school.pk}/"' in page.text and ours not in page.text
    assert owner.get("/import/").status_code == 403
    assert owner.post(f"{ours}rename/", {"school_name": "A", "name": "B"}).status_code == 302
    assert owner.post(f"{theirs}rename/", {"school_name": "A", "name": "B"}).status_code == 403
    assert owner.get(f"/schools/{school.pk}/", follow=True).redirect_chain[-1][0] == ours


def test_the_last_owner_stays_until_there_is_another(school, owner, admin_client):
    editor, user = member(school, Role.EDITOR), owner.user
    for refused in (
        set_role(owner, school, user, Role.VIEWER),
        owner.post(f"/schools/{school.pk}/people/{user.pk}/remove/", follow=True),
        admin_client.post(f"/accounts/{user.pk}/delete/", follow=True),
    ):
        assert "is the last owner of School A" in refused.text
    set_role(owner, school, editor.user, Role.OWNER, seen=Role.EDITOR)
    left = owner.post(f"/schools/{school.pk}/people/{user.pk}/remove/", follow=True)
    assert "belongs to no school" in left.text
    assert roles_in(school) == {editor.user.username: Role.OWNER}


def test_a_role_that_was_changed_meanwhile_is_not_overwritten(school, owner):
    editor = member(school, Role.EDITOR)
    assert "has just changed" in set_role(owner, school, editor.user, Role.OWNER, Role.VIEWER).text
    assert roles_in(school)[editor.user.username] == Role.EDITOR


@pytest.mark.parametrize("seed", range(3))
def test_no_series_of_changes_loses_the_last_owner_or_administrator(school, seed):
    rng, by = random.Random(seed), "somebody"
    for number in range(6):
        user = User.objects.create(username=f"T{number}", is_superuser=number % 2)
        Member.objects.create(school=school, user=user, role=Role.OWNER)
    stale = list(school.members.all())
    for _ in range(40):
        user, one = rng.choice(User.objects.all()), rng.choice([*stale, *school.members.all()])
        with suppress(InputError):
            match rng.randrange(4):
                case 0:
                    roles.delete_account(by, user)
                case 1:
                    roles.set_administrator(by, user, rng.random() < 0.3)
                case _:
                    roles.change_role(by, one, rng.choice([None, *Role]))
        assert Role.OWNER in roles_in(school).values()
        assert User.objects.filter(is_superuser=True).exists()


def test_a_lone_admin_meets_no_schools_or_roles(admin_client):
    page = admin_client.get(new_year(admin_client, "School A")).text
    assert "Other schools" not in page and "Schools and accounts" not in page
    assert School.objects.get().title == "School A"


def test_the_administrator_adds_renames_and_deletes_a_school(admin_client):
    people = admin_client.post("/schools/", {"name": "School B"}, follow=True).request["PATH_INFO"]
    address, year = people.removesuffix("people/"), new_year(admin_client, "B")
    admin_client.post(f"{address}rename/", {"name": "School C"})
    assert [school.years.count() for school in School.objects.order_by("pk")] == [0, 1]
    assert "School C" in admin_client.post(f"{address}delete/", follow=True).text
    assert School.objects.count() == 2
    admin_client.post(f"{year}delete/")
    admin_client.post(f"{address}delete/")
    assert School.objects.get().title == "Your school"


def test_administration_is_handed_over(admin_client, admin_user):
    user, own = User.objects.create_user("T1"), f"/accounts/{admin_user.pk}/"
    assert "is the last administrator" in admin_client.post(own, follow=True).text
    admin_client.post(f"/accounts/{user.pk}/", {"administrator": "on"})
    assert admin_client.post(own).url == "/"
    assert admin_client.get("/schools/").status_code == 403
    logged_in_as(user).post(f"{own}delete/")
    assert User.objects.get() == user


def test_a_viewer_of_an_empty_school_is_told_so(school):
    assert "School A has no school year yet" in member(school, Role.VIEWER).get("/").text


def test_two_who_rename_a_year_are_told(owner):
    rename = f"{new_year(owner, 'School A')}rename/"
    form = {"school_name": "School A", "seen": owner.get(rename).context["form"].seen()}
    assert owner.post(rename, form | {"name": "First"}).status_code == 302
    assert "Somebody else changed this" in owner.post(rename, form | {"name": "Second"}).text
    assert School.objects.get().years.get().name == "First"
