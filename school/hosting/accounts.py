"""Logging in, changing a password, and creating the first admin."""

from datetime import timedelta
from math import ceil
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms, login, views
from django.contrib.auth.models import User
from django.contrib.messages.views import SuccessMessageMixin
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop, ngettext
from django.views.decorators.cache import never_cache

from school.hosting.attempts import Attempt, mark_browser
from school.hosting.data_folder import stored_secret
from school.log import record
from school.models import PasswordReset


class LoginForm(forms.AuthenticationForm):
    error_messages = {
        **forms.AuthenticationForm.error_messages,
        "invalid_login": gettext_lazy(
            "The username or the password is wrong. Capital letters matter in both."
        ),
    }

    def clean(self) -> dict[str, Any]:
        if self.errors or self.request is None:
            return self.cleaned_data
        attempt = Attempt(self.request, self.cleaned_data["username"])
        if wait := attempt.begin():
            raise ValidationError(_please_wait(wait), code="too_soon")
        cleaned = super().clean()
        attempt.succeeded()
        return cleaned


def _please_wait(wait: timedelta) -> str:
    seconds = ceil(wait.total_seconds())
    return ngettext(
        "Too many wrong passwords for this username. Try again in {count} second.",
        "Too many wrong passwords for this username. Try again in {count} seconds.",
        seconds,
    ).format(count=seconds)


class LoginView(views.LoginView):
    form_class = LoginForm
    template_name = "accounts/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(has_admin=User.objects.exists(), **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        return welcome(self.request, form.get_user(), self.get_success_url())

    def form_invalid(self, form: Any) -> HttpResponse:
        status = 429 if form.has_error(NON_FIELD_ERRORS, "too_soon") else 200
        return self.render_to_response(self.get_context_data(form=form), status=status)


def welcome(request: HttpRequest, user: User, to: str = "/") -> HttpResponse:
    """Log in somebody who has proved who they are."""
    login(request, user)
    response = redirect(to)
    mark_browser(request, response, user)
    return response


class NewPasswordForm(forms.SetPasswordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _reword(self.fields["new_password1"], self.fields["new_password2"], _("New password again"))


class PasswordForm(NewPasswordForm, forms.PasswordChangeForm):
    pass


class PasswordView(SuccessMessageMixin, views.PasswordChangeView):
    form_class = PasswordForm
    template_name = "accounts/password.html"
    success_url = settings.LOGIN_REDIRECT_URL
    success_message = gettext_lazy("Your password has been changed.")

    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        PasswordReset.objects.filter(user=form.user).delete()
        record(form.user, None, gettext_noop("Changed their own password"))
        mark_browser(self.request, response, form.user)
        return response


class NewAccountForm(forms.UserCreationForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].help_text = _("One word, or an email address.")
        _reword(self.fields["password1"], self.fields["password2"], _("Password again"))


def _reword(password: Any, repeated: Any, label: str) -> None:
    password.help_text = _("At least 8 characters. Not only digits, and not a common password.")
    repeated.label, repeated.help_text = label, ""


def setup_path() -> str:
    """The path of the one-time link that creates the first admin; "" once there is one."""
    if User.objects.exists():
        _token_file().unlink(missing_ok=True)
        return ""
    return reverse("setup", args=[stored_secret(_token_file())])


@never_cache
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if User.objects.exists():
        return redirect(settings.LOGIN_REDIRECT_URL)
    if not _is_current(token):
        return render(request, "accounts/wrong_link.html", status=404)
    form = NewAccountForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "accounts/setup.html", {"form": form})
    admin = form.save(commit=False)
    admin.is_superuser = True
    try:
        with transaction.atomic():
            admin.save()
            record(admin, None, gettext_noop("Made {name} an administrator"), name=admin.username)
            # Of two forms sent at once, only one can remove the file; the other is rolled back.
            _token_file().unlink()
    except (FileNotFoundError, IntegrityError):
        return redirect(settings.LOGIN_REDIRECT_URL)
    messages.success(request, _("Your account is ready."))
    return welcome(request, admin)


def _is_current(token: str) -> bool:
    try:
        return constant_time_compare(token, _token_file().read_bytes().strip())
    except FileNotFoundError:
        return False


def _token_file() -> Path:
    return settings.DATA_DIR / "setup-token"
