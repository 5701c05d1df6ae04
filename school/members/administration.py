"""The administrator's pages: every school and every account."""

from django.contrib import messages
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from school.access import school_of, standing_of, user_of
from school.entry.saving import posted
from school.log import record
from school.members import roles
from school.members.forms import SchoolForm
from school.members.people import NEW_LINK, hand_over_reset, telling_refusals
from school.models import Member, School
from solver.sorting import name_key


@never_cache
def overview(request: HttpRequest) -> HttpResponse:
    standing_of(request)  # which makes the first school, so that a new one does not take its place
    form = SchoolForm(posted(request))
    if form.is_valid():
        with transaction.atomic():
            school = School.objects.create(**form.cleaned_data)
            record(request, school, gettext_noop("Added the school {name}"), name=school.name)
        messages.success(request, _("The school is added. Now invite its owner."))
        return redirect("people", school.pk)
    schools = School.objects.annotate(member_count=Count("members"))
    memberships = Prefetch("memberships", Member.objects.prefetch_related("school"))
    users = User.objects.prefetch_related(memberships)
    context = {
        "form": form,
        "schools": sorted(schools, key=lambda school: name_key(school.title)),
        "accounts": sorted(users, key=lambda user: name_key(user.username)),
        "link": request.session.pop(NEW_LINK, None),
        "section": "people",
    }
    return render(request, "members/administration.html", context)


def rename_school(request: HttpRequest, school_id: int) -> HttpResponse:
    school = school_of(request)
    form = SchoolForm(initial={"name": school.title})
    if request.method == "POST":
        with transaction.atomic():
            school = get_object_or_404(School.objects.select_for_update(), pk=school_id)
            form = SchoolForm(request.POST, initial={"name": school.title})
            if form.is_valid():
                old, school.name = school.title, form.cleaned_data["name"]
                school.save()
                changes = [(gettext_noop("Name of the school"), old, school.name)]
                record(request, school, gettext_noop("Renamed the school"), changes)
                messages.success(request, _("Saved."))
                return redirect("administration")
    context = {"school": school, "form": form, "section": "people"}
    return render(request, "members/school.html", context)


@require_POST
@transaction.atomic
def delete_school(request: HttpRequest, school_id: int) -> HttpResponse:
    school = get_object_or_404(School.objects.select_for_update(), pk=school_id)
    if school.years.exists():
        messages.error(request, _("A school can be deleted once all its years have been deleted."))
    else:
        record(request, None, gettext_noop("Deleted the school {name}"), name=school.title)
        messages.success(request, _("Deleted {name}.").format(name=school.title))
        school.delete()
    return redirect("administration")


def account(request: HttpRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    if request.method != "POST":
        return render(request, "members/account.html", {"account": user, "section": "people"})
    with telling_refusals(request):
        roles.set_administrator(user_of(request), user, "administrator" in request.POST)
        messages.success(request, _("Saved."))
    return _back(request)


@require_POST
def reset(request: HttpRequest, user_id: int) -> HttpResponse:
    hand_over_reset(request, get_object_or_404(User, pk=user_id), None)
    return redirect("administration")


@require_POST
def delete_account(request: HttpRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    with telling_refusals(request):
        roles.delete_account(user_of(request), user)
        messages.success(request, _("Deleted {name}.").format(name=user.username))
    return _back(request)


def _back(request: HttpRequest) -> HttpResponse:
    """Administrators may have just given up their own rights."""
    still = User.objects.filter(pk=user_of(request).pk, is_superuser=True).exists()
    return redirect("administration" if still else "home")
