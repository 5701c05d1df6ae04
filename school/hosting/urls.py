from django.contrib.auth.views import LogoutView
from django.urls import path

from school.access import anyone, logged_in
from school.hosting import accounts
from school.hosting.health import health
from school.hosting.language_choice import choose_language

urlpatterns = [
    path("health/", anyone(health), name="health"),
    path("language/", anyone(choose_language), name="language"),
    path("login/", anyone(accounts.LoginView.as_view()), name="login"),
    # Open to all, or logging out of a lapsed session would ask for a login first.
    path("logout/", anyone(LogoutView.as_view()), name="logout"),
    path("password/", logged_in(accounts.PasswordView.as_view()), name="password_change"),
    path("setup/<str:token>/", anyone(accounts.setup), name="setup"),
]
