"""Runs are started from several pages. Each of them tells of the limit in the same way."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from school.runs.actions import TooManyRuns


class TooManyRunsMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, TooManyRuns) or not request.resolver_match:
            return None
        messages.error(request, str(error))
        return redirect("generate", request.resolver_match.kwargs["year_id"])
