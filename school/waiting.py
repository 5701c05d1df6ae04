"""Slow work on a large school goes on in a thread, while the browser says so and asks again."""

from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import lru_cache, wraps
from threading import Lock, Thread
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import translation
from django.utils.cache import add_never_cache_headers
from django_htmx.http import HttpResponseClientRefresh

T = TypeVar("T")
View = Callable[..., HttpResponse]

LARGE = 300  # courses, lessons or kilobytes: with fewer, the work is over in a moment
PATIENCE = 0.2  # seconds

_request: ContextVar[HttpRequest | None] = ContextVar("request", default=None)
_lock = Lock()


class _NotYet(Exception):
    pass


class _Ready(Exception):
    pass


def may_wait(view: View) -> View:
    """For a view that calls `soon`. Only browsers are put off: a program waits for its answer."""

    @wraps(view)
    def patient(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        is_part = "HX-Request" in request.headers
        is_browser = is_part or "text/html" in request.headers.get("Accept", "")
        token = _request.set(request if is_browser and request.method == "GET" else None)
        try:
            # Reading the database beside that thread would be slow, and would slow it down.
            if _request.get() and any(thread.is_alive() for thread in _threads_of(request)):
                raise _NotYet
            response = view(request, *args, **kwargs)
            return HttpResponseClientRefresh() if _is_from_waiting_page(request) else response
        except _Ready:
            response = HttpResponseClientRefresh()
        except _NotYet:
            page = "" if is_part else render(request, "waiting.html").content
            response = HttpResponse(page, status=204 if is_part else 202)
        finally:
            _request.reset(token)
            if not _is_from_waiting_page(request):
                _forget_ended(request)
        add_never_cache_headers(response)
        return response

    return patient


def soon(work: Callable[[], T], size: int) -> T:
    """What `work` gives. It must remember its answer, and must not use the database."""
    if (request := _request.get()) and size > LARGE:
        with _lock:
            held, args = _threads_of(request), [work, translation.get_language()]
            if not held:
                held.append(Thread(target=_work_ahead, args=args, daemon=True))
                held[0].start()
            thread = held[0]
        thread.join(PATIENCE)
        if thread.is_alive():
            raise _NotYet
        if _is_from_waiting_page(request):
            raise _Ready  # the thread stays, so that work which fails is not waited for again
    return work()


def _is_from_waiting_page(request: HttpRequest) -> bool:
    return request.headers.get("HX-Trigger") == "waiting"


def _forget_ended(request: HttpRequest) -> None:
    with _lock:
        held = _threads_of(request)
        held[:] = filter(Thread.is_alive, held)


def _threads_of(request: HttpRequest) -> list[Thread]:
    """The one that works for this page, or none."""
    return _place(request.get_full_path(), translation.get_language())


@lru_cache(64)
def _place(address: str, language: str) -> list[Thread]:
    return []


def _work_ahead(work: Callable[[], object], language: str) -> None:
    # What goes wrong does so again in the request, which can tell of it.
    with translation.override(language), suppress(Exception):
        work()
