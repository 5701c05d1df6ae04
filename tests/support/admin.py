"""An admin who works on a real server through its pages and forms, with no browser."""

import re
from http.cookiejar import CookieJar
from threading import Event
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urljoin, urlsplit
from urllib.request import (
    HTTPCookieProcessor,
    HTTPRedirectHandler,
    ProxyHandler,
    Request,
    build_opener,
)

from lxml import html

from solver.formats.files import render

BOUNDARY = "between-the-fields"


class Answer(NamedTuple):
    status: int
    location: str
    body: str

    @property
    def text(self):
        return " ".join(html.fromstring(self.body).text_content().split())


class Form(NamedTuple):
    action: str
    fields: dict


class _Unfollowed(HTTPRedirectHandler):
    def redirect_request(self, *_):
        return None


class Admin:
    """A redirect is not followed: it is the server's word that a change is saved."""

    def __init__(self, url, setup_link):
        self.url, self.cookies = url, CookieJar()
        self.sending = Event()  # set whenever a form sets off
        self._opener = build_opener(
            ProxyHandler({}), HTTPCookieProcessor(self.cookies), _Unfollowed()
        )
        password = "chalk and slate"
        form = self.form(urlsplit(setup_link).path, "password1")
        self.confirmed(form, username="admin", password1=password, password2=password)

    def get(self, path):
        return self._open(Request(self.url + path))

    def form(self, path, field):
        """The page's form that has this field, with its hidden values."""
        answer = self.get(path)
        if answer.status != 200:
            raise Refused(answer)
        [form, *_] = html.fromstring(answer.body).xpath(f"//form[.//*[@name='{field}']]")
        hidden = {each.name: each.value or "" for each in form.xpath(".//input[@type='hidden']")}
        return Form(urljoin(path, form.action or ""), hidden)

    def send(self, form, **fields):
        """A value that is bytes goes as a file."""
        parts = []
        for name, value in (form.fields | fields).items():
            file = '; filename="school.json"' if isinstance(value, bytes) else ""
            head = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="{name}"{file}\r\n\r\n'
            parts += [head.encode(), value if file else str(value).encode(), b"\r\n"]
        body = b"".join([*parts, f"--{BOUNDARY}--\r\n".encode()])
        headers = {"Content-Type": f"multipart/form-data; boundary={BOUNDARY}"}
        self.sending.set()
        return self._open(Request(self.url + form.action, body, headers))

    def confirmed(self, form, **fields):
        """The path that the server leads to, once it has done as asked."""
        answer = self.send(form, **fields)
        if answer.status != 302:
            raise Refused(answer)
        return answer.location

    def add_teachers(self, year, *names):
        form = self.form(f"/years/{year}/teachers/several/", "names")
        self.confirmed(form, names="\n".join(names))

    def preview(self, school):
        """Upload a school, and return the form that confirms its import."""
        content, _ = render(".json", school)
        return self.form(self.confirmed(self.form("/import/", "chosen"), chosen=content), "seal")

    def import_school(self, school):
        """The id of the new year."""
        record = self.get(self.confirmed(self.preview(school), name=school.name))
        if record.status != 200:
            raise Refused(record)
        [main] = html.fromstring(record.body).xpath("//main")
        return int(re.search(r"/years/(\d+)/", " ".join(main.xpath(".//a/@href")))[1])

    def generate(self, year, seconds):
        """The id of the run."""
        form = self.form(f"/years/{year}/runs/", "time_limit")
        return int(self.confirmed(form, time_limit=seconds).split("/")[-2])

    def stop(self, year, run):
        token = next(cookie.value for cookie in self.cookies if "csrf" in cookie.name)
        self.confirmed(Form(f"/years/{year}/runs/{run}/stop/", {"csrfmiddlewaretoken": token}))

    def _open(self, request):
        try:
            response = self._opener.open(request, timeout=120)
        except HTTPError as error:
            response = error
        with response:
            location = response.headers.get("Location", "")
            return Answer(response.status, location, response.read().decode())


class Refused(Exception):
    def __init__(self, answer):
        super().__init__(f"{answer.status} {answer.location} {answer.body and answer.text}")
        self.answer = answer
