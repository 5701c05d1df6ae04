"""Who may reach what. Each route states one of the rules below, and one that does not is refused.

A request is about one school: that of the year in its address, or else the one last opened.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, NamedTuple

from django.contrib.auth.models import AnonymousUser, User
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject
from django_htmx.http import HttpResponseClientRefresh

from school.models import Member, School, SchoolYear
from school.models.members import Role

View = Callable[..., HttpResponseBase]
LAST_SCHOOL, LAST_YEAR = "school", "year"  # the session's keys for what was last opened


@dataclass(frozen=True)
class Rule:
    """The least role that may read a page, and the least that may send anything to it."""

    name: str
    to_read: Role | None = None
    to_change: Role | None = None

    def __call__(self, view: View) -> View:
        @wraps(view)
        def ruled(*args: Any, **kwargs: Any) -> HttpResponseBase:
            return view(*args, **kwargs)

        ruled.access_rule = self  # type: ignore[attr-defined]
        return ruled


anyone = Rule("anyone")  # the view shows nothing of a school, or checks a secret in its address
logged_in = Rule("logged_in")  # the view shows only what is the user's own
viewers = Rule("viewers", Role.VIEWER, Role.EDITOR)
editors = Rule("editors", Role.EDITOR, Role.EDITOR)
owners = Rule("owners", Role.OWNER, Role.OWNER)
administrator = Rule("administrator")


class Standing(NamedTuple):
    """The school that a request is about, and the user's role in it."""

    school: School | None = None
    role: int = 0


def rule_of(view: View) -> Rule | None:
    return getattr(view, "access_rule", None)


class AccessMiddleware(MiddlewareMixin):
    def process_view(
        self, request: HttpRequest, view: View, args: Any, address: dict[str, Any]
    ) -> HttpResponseBase | None:
        rule = rule_of(view)
        if rule is None:
            raise PermissionDenied
        if rule is anyone:
            return None
        if not request.user.is_authenticated:
            if request.headers.get("HX-Request"):
                # htmx would follow a redirect and put the login page inside the current one.
                return HttpResponseClientRefresh()
            return redirect_to_login(request.get_full_path())
        if rule is administrator and not request.user.is_superuser:
            return _refusal(request, rule.name)
        _follow_address(request, address)
        needed = rule.to_read if request.method in ("GET", "HEAD") else rule.to_change
        if needed and standing_of(request).role < needed:
            return _refusal(request, needed.name.lower())
        return None


def _follow_address(request: HttpRequest, address: dict[str, Any]) -> None:
    """What belongs to another school is as good as not there."""
    schools = schools_of(request.user)
    if "year_id" in address:
        years = SchoolYear.objects.filter(school__in=schools).select_related("school")
        school = get_object_or_404(years, pk=address["year_id"]).school
    elif "school_id" in address:
        school = get_object_or_404(schools, pk=address["school_id"])
    else:
        return
    vars(request)["standing"] = Standing(school, role_in(school, request.user))
    _remember(request, LAST_SCHOOL, school.pk)


def _remember(request: HttpRequest, key: str, pk: int) -> None:
    """A page that keeps itself fresh in another tab does not count as opened."""
    if request.session.get(key) != pk and "HX-Request" not in request.headers:
        request.session[key] = pk


def _refusal(request: HttpRequest, needed: str) -> HttpResponseBase:
    return render(request, "accounts/refused.html", {"needed": needed}, status=403)


def user_of(request: HttpRequest) -> User:
    """For views whose rule lets no stranger in."""
    if isinstance(request.user, User):
        return request.user
    raise PermissionDenied


def schools_of(user: User | AnonymousUser) -> QuerySet[School]:
    if not user.is_authenticated:
        return School.objects.none()
    schools = School.objects.order_by("pk")
    return schools if user.is_superuser else schools.filter(members__user=user)


def role_in(school: School, user: User | AnonymousUser) -> int:
    """The administrator is as an owner of every school. 0 for someone with no role."""
    if user.is_superuser:
        return Role.OWNER
    member = Member.objects.filter(school=school, user=user.pk or 0).first()
    return member.role if member else 0


def standing_of(request: HttpRequest) -> Standing:
    if "standing" not in vars(request):
        user = getattr(request, "user", AnonymousUser())
        schools, last = schools_of(user), getattr(request, "session", {}).get(LAST_SCHOOL, 0)
        school = schools.filter(pk=last).first() or schools.first()
        if school is None and user.is_superuser:
            school = the_school()
        vars(request)["standing"] = Standing(school, role_in(school, user) if school else 0)
    standing: Standing = vars(request)["standing"]
    return standing


def may_edit(request: HttpRequest) -> bool:
    return standing_of(request).role >= Role.EDITOR


def may_manage(request: HttpRequest) -> bool:
    return standing_of(request).role >= Role.OWNER


def rights(request: HttpRequest) -> dict[str, Any]:
    """For templates. Lazy, since error pages must do without the database."""
    return {
        "may_edit": SimpleLazyObject(lambda: may_edit(request)),
        "may_manage": SimpleLazyObject(lambda: may_manage(request)),
    }


def the_school() -> School:
    """The installation's first school. It takes its name from its years until it is given one."""
    return School.objects.order_by("pk").first() or School.objects.create(name="")


def school_of(request: HttpRequest) -> School:
    """The school that this request is about."""
    if school := standing_of(request).school:
        return school
    raise Http404


def years_of(request: HttpRequest) -> QuerySet[SchoolYear]:
    """The years of the school that this request is about, the newest first."""
    school = standing_of(request).school
    return SchoolYear.objects.filter(school=school) if school else SchoolYear.objects.none()


def current_year(request: HttpRequest) -> SchoolYear | None:
    """The year of that school that this user last opened, or else the newest."""
    years = years_of(request)
    return years.filter(pk=request.session.get(LAST_YEAR, 0)).first() or years.first()


def in_year(view: View) -> View:
    """For routes with `<int:year_id>`: the view gets the year itself, after the request."""

    @wraps(view)
    def with_year(request: HttpRequest, year_id: int, **kwargs: Any) -> HttpResponseBase:
        year = get_object_or_404(years_of(request), pk=year_id)
        _remember(request, LAST_YEAR, year.pk)
        return view(request, year, **kwargs)

    return with_year
