"""A page's language: the user's choice, else the one made in this browser, else the browser's."""

from contextlib import suppress

from django.conf import settings
from django.core.exceptions import BadRequest
from django.db import Error
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.middleware.locale import LocaleMiddleware
from django.urls import reverse
from django.utils import translation
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from school.models import Preference


class LanguageMiddleware(LocaleMiddleware):
    def process_request(self, request: HttpRequest) -> None:
        super().process_request(request)
        with suppress(Error):  # the pages that say the database is away must still be shown
            if request.path != reverse("health") and request.user.is_authenticated:
                chosen = Preference.objects.filter(user=request.user).first()
                if chosen and chosen.language in dict(settings.LANGUAGES):
                    translation.activate(chosen.language)
                    request.LANGUAGE_CODE = chosen.language


# Shared pages send no referrer, so their forms could not pass the check. Another site's form
# comes without the session's cookie, and so cannot change what is stored.
@csrf_exempt
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    language, back = request.POST.get("language", ""), request.POST.get("next", "")
    if language not in dict(settings.LANGUAGES):
        raise BadRequest
    if request.user.is_authenticated:
        Preference.objects.update_or_create(user=request.user, defaults={"language": language})
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    response = HttpResponseRedirect(back if is_ours else "/")
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        max_age=settings.LANGUAGE_COOKIE_AGE,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response
