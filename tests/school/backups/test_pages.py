"""Backing up and restoring by click."""

from io import BytesIO

import pytest
from django.contrib.auth.models import User

from school import models
from school.backups import folder
from tests.samples.make import PASSWORD
from tests.support.backups import everything, with_cell, without_restores


@pytest.fixture
def admin(filled, client):
    client.force_login(User.objects.get(username="admin"))
    return client


def upload(client, data):
    file = BytesIO(data)
    file.name = "<b>.backup"
    return client.post("/backups/", {"file": file}, follow=True)


def test_a_download_restores_on_another_installation(admin):
    before = everything()
    download = admin.post("/backups/new/")
    assert download["Content-Disposition"].startswith('attachment; filename="chalkline-')
    models.School.objects.all().delete()
    User.objects.all().delete()
    admin.force_login(User.objects.create_superuser("first"))

    preview = upload(admin, download.getvalue())
    assert "Škola Na Kopci · 2026/27" in preview.text
    assert "You are not an administrator in this backup" in preview.text
    assert not models.SchoolYear.objects.exists()

    done = admin.post(preview.request["PATH_INFO"], follow=True)
    assert "The backup is restored" in done.text and admin.get("/backups/").status_code == 302
    assert without_restores(everything()) == before
    assert admin.login(username="admin", password=PASSWORD)
    assert "Before a restore" in admin.get("/backups/").text
    for kept in folder.all_kept():
        assert admin.get(f"/backups/{kept.name}/file/").getvalue() == kept.path.read_bytes()


def test_a_bad_file_is_refused_and_leaves_the_admin_logged_in(admin):
    data = admin.post("/backups/new/").getvalue()
    before = everything()
    assert "Choose a backup file first" in admin.post("/backups/").text
    assert "&lt;b&gt;.backup is damaged or cut short" in upload(admin, data[:-30]).text
    assert not folder.all_kept()
    preview = upload(admin, with_cell(data, "school_run", "year_id", 999))
    refused = admin.post(preview.request["PATH_INFO"], follow=True)
    assert "Nothing was changed." in refused.text and refused.request["PATH_INFO"] == "/backups/"
    assert everything() == before
    assert admin.get("/backups/2020-01-01-000000-daily/").status_code == 404
