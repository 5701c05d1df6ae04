"""One installation of each kind for all the faults, since starting it is most of their cost."""

import os
import subprocess
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.support.installation import OnPostgreSQL, OnSQLite
from tests.support.tools import wait_until


@contextmanager
def small_disk():
    """A folder with 256 MB of memory mounted on it; an ordinary one where that is not allowed."""
    with TemporaryDirectory(prefix="chalkline-disk-") as folder:
        os.chmod(folder, 0o755)  # PostgreSQL may run as another user
        mount = ["mount", "-t", "tmpfs", "-o", "size=256m", "tmpfs", folder]
        mounted = subprocess.run(mount, capture_output=True).returncode == 0
        try:
            yield Path(folder)
        finally:
            if mounted:
                subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture(scope="module", params=[OnPostgreSQL, OnSQLite], ids=["postgresql", "sqlite"])
def installation(request):
    if os.name == "nt":
        pytest.skip("Windows has no such signals")
    with small_disk() as disk, request.param(disk) as started:
        yield started


@pytest.fixture
def site(installation):
    """The installation, healthy and with no run under way."""
    installation.wait_until_healthy()
    yield installation
    active = "SELECT year_id, id FROM school_run WHERE state IN ('waiting', 'running')"
    for year, run in installation.sql(active):
        installation.admin.stop(year, run)
    wait_until(lambda: not installation.sql(active), "every run to end")
