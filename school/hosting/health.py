"""The health route, for Docker and for monitoring."""

from django.contrib.auth import get_user_model
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from school.hosting.presence import count_workers
from school.hosting.troubles import disk_has_room
from school.runs.queueing import broker_answers


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    report = {
        "database": _database_answers(),
        "broker": broker_answers(),
        "workers": count_workers(),
        "disk": disk_has_room(),
    }
    return JsonResponse(report, status=200 if all(report.values()) else 503)


def _database_answers() -> bool:
    try:
        get_user_model().objects.exists()
    except DatabaseError:
        return False
    return True
