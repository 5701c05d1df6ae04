from school.hosting.policy import POLICY
from tests.support.servers import CHALKLINE, Program


def test_djangos_deployment_check_is_clean_behind_https(tmp_path):
    env = {"CHALKLINE_DATA_DIR": tmp_path, "CHALKLINE_URL": "https://timetable.example.org"}
    with Program([*CHALKLINE, "manage", "check", "--deploy"], env=env) as check:
        assert check.process.wait(120) == 0
        assert "System check identified no issues (0 silenced)." in check.output


def test_pages_errors_and_files_carry_a_policy_that_allows_only_our_own_files(client):
    for address in ("/login/", "/", "/nowhere/", "/static/chalkline/logo.svg"):
        assert client.get(address)["Content-Security-Policy"] == POLICY
    sources = {name: rest for name, *rest in map(str.split, POLICY.split(";"))}
    assert sources["default-src"] == sources["frame-ancestors"] == ["'none'"]
    assert sources.pop("img-src") == ["'self'", "data:"]
    assert {source for rest in sources.values() for source in rest} == {"'self'", "'none'"}
