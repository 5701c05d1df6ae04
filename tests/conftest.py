"""Fixtures for all tests."""

import os

import pytest

from run import find_chromium
from tests.support.servers import serve
from tests.support.tools import ROOT, need

os.environ["LANGUAGE"] = "en"  # the commands that tests start would follow the terminal's


@pytest.fixture(scope="session")
def shared():
    """The folder of reference schools and judges, which lies beside the checkout."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("../shared, the folder of reference material, is absent")
    return folder


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """Each pytest process has a data folder of its own, so its database keeps the usual name."""


@pytest.fixture(scope="session")
def _session_server(django_db_setup):
    from django.conf import settings

    with serve(settings.DATA_DIR) as server:
        yield server


@pytest.fixture
def server(_session_server, transactional_db):
    """A real `chalkline serve` with its worker, on the test's own database, emptied after it."""
    earlier = len(_session_server.output)
    yield _session_server
    print(_session_server.output[earlier:])


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        path = need(find_chromium(playwright.chromium.executable_path), "Chromium")
        # Playwright already turns off Chromium's own use of the network.
        with playwright.chromium.launch(executable_path=path) as chromium:
            yield chromium


@pytest.fixture
def page(server, browser, client, django_user_model, settings):
    """A Chromium page on `server`, logged in as the admin; `page.goto("/")` starts it."""
    from tests.support.browser import watched_page

    client.force_login(
        django_user_model.objects.get_or_create(username="admin", is_superuser=True)[0]
    )
    cookie = client.cookies[settings.SESSION_COOKIE_NAME]
    with watched_page(browser, server.url) as page:
        page.context.add_cookies([{"name": cookie.key, "value": cookie.value, "url": server.url}])
        yield page
