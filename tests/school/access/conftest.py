import pytest

from school.models import School
from school.models.members import Role
from tests.support.people import member


@pytest.fixture(autouse=True)
def own_data_folder(db, settings, tmp_path):
    settings.DATA_DIR = tmp_path


@pytest.fixture
def school():
    return School.objects.create(name="School A")


@pytest.fixture
def owner(school):
    return member(school, Role.OWNER)
