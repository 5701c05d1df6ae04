import pytest

from school.backups import automatic
from tests.support.backups import fill_database


@pytest.fixture(autouse=True)
def own_folder(settings, tmp_path, monkeypatch):
    """So that no test sees another's backups."""
    settings.DATA_DIR = tmp_path / "data"
    settings.DATA_DIR.mkdir()
    monkeypatch.setattr(automatic, "last_failure", "")


@pytest.fixture(autouse=True)
def real_passwords(settings):
    """The samples' passwords are hashed as the product hashes them."""
    real = "django.contrib.auth.hashers.PBKDF2PasswordHasher"
    settings.PASSWORD_HASHERS = [*settings.PASSWORD_HASHERS, real]


@pytest.fixture
def filled(db):
    fill_database()
