"""Slows the guessing of passwords, and locks nobody else out.

A school's computers, or everyone behind a proxy, share one network address, so addresses play no
part. Failures count against one username. A browser in which that user has logged in carries a
mark and has a count of its own, so that guesses from elsewhere do not keep the user out.
"""

import secrets
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from school.models import LoginFailure

FREE_ATTEMPTS = 5
FIRST_WAIT = timedelta(seconds=10)  # it doubles with each further failure
LONGEST_WAIT = timedelta(minutes=5)
FORGOTTEN_AFTER = timedelta(days=1)
COOKIE = "chalkline_browser"
COOKIE_LASTS = timedelta(days=365)
MOST_MARKS = 20  # of the users of one staff-room computer


class Attempt:
    def __init__(self, request: HttpRequest, username: str) -> None:
        user = User.objects.filter(username=username).first()
        # The password's hash is part of the key, so that a new password starts afresh.
        account = user or User(username=username)
        mark = next((mark for mark in _marks(request) if _is_of(account, mark)), "")
        self._key = _signed(account, f"failures {mark}")

    @transaction.atomic
    def begin(self) -> timedelta | None:
        """How long is still to wait, if at all. If not, this is a failure until it `succeeded`.

        It is counted before the password is checked, or many guesses could be sent at once.
        """
        now, failures = timezone.now(), LoginFailure.objects.select_for_update()
        LoginFailure.objects.filter(last__lt=now - FORGOTTEN_AFTER).delete()
        row, _new = failures.get_or_create(key=self._key, defaults={"last": now})
        if row.count >= FREE_ATTEMPTS:
            wait = min(FIRST_WAIT * 2 ** min(row.count - FREE_ATTEMPTS, 20), LONGEST_WAIT)
            if now < row.last + wait:
                return row.last + wait - now
        row.count, row.last = row.count + 1, now
        row.save()
        return None

    def succeeded(self) -> None:
        LoginFailure.objects.filter(key=self._key).delete()


def mark_browser(request: HttpRequest, response: HttpResponse, user: User) -> None:
    others = [mark for mark in _marks(request) if not _is_of(user, mark)]
    response.set_cookie(
        COOKIE,
        ".".join([_mark(user, secrets.token_hex(8)), *others][:MOST_MARKS]),
        max_age=COOKIE_LASTS,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def _marks(request: HttpRequest) -> list[str]:
    marks = request.COOKIES.get(COOKIE, "").split(".")[:MOST_MARKS]
    return [mark for mark in marks if mark.isascii() and mark.isalnum()]


def _mark(user: User, browser: str) -> str:
    return f"{browser}x{_signed(user, f'browser {browser}')[:32]}"


def _is_of(user: User, mark: str) -> bool:
    return constant_time_compare(mark, _mark(user, mark.partition("x")[0]))


def _signed(user: User, text: str) -> str:
    value = repr((user.username, user.password, text))
    return salted_hmac(__name__, value, algorithm="sha256").hexdigest()
