import pytest

from school.models.members import Role
from tests.support.entry import SMALL, Admin
from tests.support.people import member


@pytest.fixture
def newcomer(client, django_user_model):
    """The admin of an installation that has no school year yet."""
    client.force_login(django_user_model.objects.create(username="admin", is_superuser=True))
    return Admin(client)


@pytest.fixture
def admin(newcomer):
    return newcomer.has(SMALL)


@pytest.fixture
def colleague(admin):
    """Another editor of the admin's year."""
    other = Admin(member(admin.year.school, Role.EDITOR, "colleague"))
    other.year = admin.year
    return other
