"""Users with roles, and clients that are logged in as them."""

from django.contrib.auth.models import User
from django.test import Client

from school.models import Member

PASSWORD = "chalk and slate"


def logged_in_as(user):
    client = Client()
    client.force_login(user)
    client.user = user
    return client


def member(school, role, name=""):
    user = User.objects.create_user(name or f"{role.name.lower()}{school.pk}", password=PASSWORD)
    Member.objects.create(school=school, user=user, role=role)
    return logged_in_as(user)
