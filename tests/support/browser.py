"""Chromium pages that fail a test on a script error, on a request that leaves the server, and on
anything that the content security policy refuses."""

from contextlib import contextmanager

from playwright.sync_api import expect

# Generous, since these limits only end a test that would hang.
PATIENCE_MS = 30_000
expect.set_options(timeout=PATIENCE_MS)


@contextmanager
def watched_page(browser, url, **options):
    faults = []

    def note_request(request):
        if not request.url.startswith((f"{url}/", "data:", "blob:")):
            faults.append(f"Request that leaves the server: {request.url}")

    def note_response(response):
        if response.status >= 500 or (response.status >= 400 and "/static/" in response.url):
            faults.append(f"Status {response.status}: {response.url}")

    def note_message(message):
        if "Content Security Policy" in message.text:
            faults.append(f"{message.text} At {message.location['url']}")

    options = {"viewport": {"width": 1280, "height": 900}} | options
    with browser.new_context(base_url=url, **options) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.on("request", note_request)
        context.on("response", note_response)
        context.on("console", note_message)
        context.on("weberror", lambda error: faults.append(f"Script error: {error.error}"))
        yield context.new_page()
    assert not faults, "\n".join(faults)


def create_first_admin(page, link, username="admin", password="chalk and slate"):
    page.goto(link)
    page.get_by_label("Username").fill(username)
    page.locator("[name=password1]").fill(password)
    page.get_by_label("Password again").fill(password)
    page.get_by_role("button", name="Create my account").click()
    expect(page.get_by_text("Your account is ready.")).to_be_visible()
