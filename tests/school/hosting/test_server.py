"""`chalkline serve`, as real processes."""

import os
import signal
import socket
import subprocess
import sys
from http.client import HTTPConnection

import psutil
import pytest
from playwright.sync_api import expect

from tests.support.browser import create_first_admin, watched_page
from tests.support.servers import CHALKLINE, Server, serve
from tests.support.tools import ROOT, free_port, is_alive, wait_until

needs_signals = pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals")


def refusal(data_dir, *options, **env):
    result = subprocess.run(
        [*CHALKLINE, "serve", "--no-browser", "--port", "0", "--data-dir", data_dir, *options],
        env=os.environ | env,
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert result.returncode != 0
    assert "Traceback" not in result.stderr
    return result.stderr


def head(port, path, host):
    connection = HTTPConnection("127.0.0.1", port)
    connection.request("GET", path, headers={"Host": host})
    with connection.getresponse() as response:
        connection.close()
        return response


@needs_signals
def test_first_start_ctrl_c_and_second_start(tmp_path, browser):
    # A stand-in for the user's browser, which notes the link that it is told to open.
    opener, opened = tmp_path / "browser", tmp_path / "opened"
    opener.write_text(f'#!/bin/sh\necho "$1" > "{opened}.new" && mv "{opened}.new" "{opened}"\n')
    opener.chmod(0o700)
    folder = "škola 100%25?"  # relative, and awkward in a URL
    command = [*CHALKLINE, "serve", "--demo", "--port", free_port(), "--data-dir", folder]
    options = {"env": {"BROWSER": opener, "PYTHONPATH": ROOT}, "cwd": tmp_path}

    with Server(command, start_new_session=True, **options) as first:
        wait_until(opened.exists, "the browser to be opened")
        assert opened.read_text().strip() == first.setup_link
        listening = psutil.Process(first.process.pid).net_connections()
        assert {each.laddr.ip for each in listening} == {"127.0.0.1"}
        with watched_page(browser, first.url) as page:
            create_first_admin(page, first.setup_link)
            expect(page.get_by_text("Lesní").first).to_be_visible()
            logged_in = page.context.cookies()
        wait_until(lambda: first.get("/health/")[0] == 200, "the worker")

        started = first.children()
        os.killpg(first.process.pid, signal.SIGINT)  # what a terminal does
        assert first.process.wait(60) == 0
        assert started and not any(map(is_alive, started))
        assert first.output.endswith("Press Ctrl-C to stop.\nChalkline has stopped.\n")
    assert {"chalkline.sqlite3", "broker.sqlite3", "secret"} <= set(os.listdir(tmp_path / folder))
    assert sorted(os.listdir(tmp_path)) == ["browser", "opened", folder]

    opened.unlink()
    with Server(command, **options) as second, watched_page(browser, second.url) as page:
        wait_until(opened.exists, "the browser to be opened")
        assert opened.read_text().strip() == f"{second.url}/"
        assert "/setup/" not in second.output
        page.context.add_cookies(logged_in)
        page.goto("/password/")
        expect(page.get_by_role("heading", name="Change password")).to_be_visible()


@needs_signals
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGHUP", "SIGKILL"])
def test_no_process_outlives_the_server(tmp_path, ending):
    def forget_nohup():
        signal.signal(signal.SIGHUP, signal.SIG_DFL)

    with serve(tmp_path, preexec_fn=forget_nohup) as server:
        started = server.children()
        assert started
        status = server.stop(getattr(signal, ending))
        if ending == "SIGKILL":
            wait_until(lambda: not any(map(is_alive, started)), "the children to notice")
        else:
            assert (status, any(map(is_alive, started))) == (0, False)


def test_behind_an_https_proxy(tmp_path):
    port = free_port()
    public = "timetable.example.org"
    with serve(tmp_path, "--port", port, env={"CHALKLINE_URL": f"https://{public}"}) as server:
        assert server.setup_link.startswith(f"https://{public}/setup/")
        path = server.setup_link.removeprefix(server.url)
        assert "; Secure" in head(port, path, public).getheader("Set-Cookie")
        assert head(port, path, "other.example.org").status == 400


def test_a_port_in_use(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        said = refusal(tmp_path, "--port", str(port))
    assert said.startswith(f"Port {port} is in use.")
    assert "--port" in said


@pytest.mark.parametrize("port", ["-1", "65536", "eighty"])
def test_a_port_that_is_none(tmp_path, port):
    assert "is not a number from 0 to 65535" in refusal(tmp_path, f"--port={port}")


def test_a_data_folder_that_is_a_file(tmp_path):
    (tmp_path / "file").touch()
    assert f"Cannot keep data in {tmp_path / 'file'}: it is a file" in refusal(tmp_path / "file")


def test_a_damaged_database_is_named_and_left_alone(tmp_path):
    database = tmp_path / "chalkline.sqlite3"
    database.write_bytes(b"damaged " * 1000)
    assert f"Cannot use the database {database}: file is not a database" in refusal(tmp_path)
    assert database.read_bytes() == b"damaged " * 1000


def test_the_command_line_loads_neither_django_nor_celery():
    code = "import sys, school.cli as c; c._parser(); print({'django', 'celery'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"set()"


def test_the_migrations_match_the_models(tmp_path):
    command = [sys.executable, ROOT / "manage.py", "makemigrations", "--check", "--dry-run"]
    env = os.environ | {"CHALKLINE_DATA_DIR": str(tmp_path)}
    assert subprocess.check_output(command, env=env, text=True).strip() == "No changes detected"
