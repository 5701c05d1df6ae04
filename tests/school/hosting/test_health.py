import os
import threading
import time

import pytest
from django.db import OperationalError, connection

from school.hosting.presence import SILENT_SECONDS, Presence, count_workers
from tests.support.tools import wait_until

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def own_data_folder(settings, tmp_path):
    settings.DATA_DIR = tmp_path


def test_healthy_only_while_a_worker_is_there(client):
    presence = Presence("one")
    beating = threading.Thread(target=presence.keep_up, daemon=True)
    beating.start()
    wait_until(count_workers, "the first beat")
    response = client.get("/health/")
    assert response.status_code == 200
    assert response.json() == {"database": True, "broker": True, "workers": 1, "disk": True}

    presence.withdraw()
    beating.join()
    response = client.get("/health/")
    assert response.status_code == 503
    assert response.json() == {"database": True, "broker": True, "workers": 0, "disk": True}


def test_a_worker_that_fell_silent_is_not_counted(tmp_path):
    sign = tmp_path / "workers" / "killed"
    sign.parent.mkdir()
    sign.touch()
    assert count_workers() == 1
    long_ago = time.time() - SILENT_SECONDS - 1
    os.utime(sign, (long_ago, long_ago))
    assert count_workers() == 0


def test_a_database_that_does_not_answer(client):
    def refuse(*query):
        raise OperationalError

    with connection.execute_wrapper(refuse):
        response = client.get("/health/")
    assert (response.status_code, response.json()["database"]) == (503, False)
