import pytest

from tests.support.entry import SMALL, Admin


@pytest.fixture
def newcomer(client, django_user_model):
    """The admin of an installation that has no school year yet."""
    client.force_login(django_user_model.objects.create(username="admin", is_superuser=True))
    return Admin(client)


@pytest.fixture
def admin(newcomer):
    return newcomer.has(SMALL)
