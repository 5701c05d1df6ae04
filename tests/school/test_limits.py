"""Both ways in name the limit. Each limit is tried in tests/solver/test_limits.py."""

from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from school import bridge
from school.access import the_school
from school.cli import main
from school.models import SchoolYear
from solver import limits
from tests.support import oversize

# One for each stage at which an upload is refused: as it comes, unpacking, reading, counting.
STAGES = ("UPLOAD, one file", "FILES, folder", "FILES, zip", "DAYS, FET", "CONDITIONS, JSON")
CASES = [case for case in (*oversize.FILES, *oversize.SCHOOLS) if str(case) in STAGES]


@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_import_page_and_the_command_name_the_limit(case, admin_client, tmp_path, capsys):
    files = case.just_past()
    chosen = [SimpleUploadedFile(name, data) for name, data in files.items()]
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)

    assert case.limit.refusal in admin_client.post("/import/", {"chosen": chosen}, follow=True).text
    assert not SchoolYear.objects.exists()
    assert main(["check", str(tmp_path)]) == 2
    assert case.limit.refusal in capsys.readouterr().err


def test_a_form_cannot_take_a_school_past_a_limit(admin_client):
    school = oversize.school_of(limits.CONDITIONS, limits.CONDITIONS.most)
    year = bridge.create_year(the_school(), school, "Full")

    page = admin_client.post(
        f"/years/{year.pk}/teachers/several/", {"names": "One more"}, follow=True
    )

    assert limits.CONDITIONS.refusal in page.text
    assert len(bridge.to_school(year).teachers) == len(school.teachers)


def test_the_server_refuses_a_huge_request_before_it_is_sent(server):
    connection = HTTPConnection(urlsplit(server.url).netloc, timeout=60)
    connection.request("POST", "/import/", headers={"Content-Length": limits.REQUEST.most + 1})
    response = connection.getresponse()

    assert response.status == 413
    assert str(limits.REQUEST.most) in response.read().decode()
    connection.close()
