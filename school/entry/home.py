"""A year's first page: what is entered, what is missing, and the one next step."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.formats import localize
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from school.access import in_year, may_edit
from school.bridge import Contents, week_of
from school.entry.availability import OWNERS
from school.entry.curriculum import weekly_periods
from school.models import Course, SchoolYear
from school.waiting import LARGE, may_wait
from school.why.sums import failing_sums
from solver import language
from solver.catalogue.sentences import listed
from solver.model.pupils import Pupils
from solver.sorting import name_key


class Step(NamedTuple):
    title: str
    text: str
    url: str = ""
    button: str = ""
    problems: tuple[str, ...] = ()


class Part(NamedTuple):
    route: str
    title: str
    figure: str  # empty while nothing is entered
    detail: str = ""
    gap: str = ""  # what is worth adding
    first_step: Step | None = None  # what to do while it is empty
    needed: bool = True  # an imported school may do without teachers or classes

    @property
    def is_missing(self) -> bool:
        return bool(self.first_step and self.needed and not self.figure)


@in_year
@may_wait
def home(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    contents = Contents(year)
    parts = list(_parts(contents))
    is_empty = not (contents.subjects or contents.teachers or contents.classes or contents.rooms)
    context: dict[str, Any] = {"year": year, "parts": parts, "is_empty": is_empty}
    is_part = bool(request.headers.get("HX-Request"))
    if not may_edit(request):
        context["step"] = _step_of_a_viewer(year)
    elif is_part or len(contents.courses) <= LARGE:  # a larger school's sums follow the page
        context["step"] = _next_step(contents, parts)
    return render(request, "entry/parts/next_step.html" if is_part else "entry/home.html", context)


def _some(count: float, text: str) -> str:
    return text.format(count=count) if count else ""


def _lacking(text: str, names: list[str]) -> str:
    return text.format(names=listed(sorted(names, key=name_key), 3)) if names else ""


def _parts(contents: Contents) -> Iterator[Part]:
    courses = [course for course in contents.courses if course.active]
    yield _week(contents)
    yield from _subjects_and_rooms(contents)
    yield from _teaching(contents, courses)
    yield from _rules(contents)


def _week(contents: Contents) -> Part:
    week = week_of(contents.year)
    days, lengths = len(week.days), sorted({day.periods for day in week.days})
    periods = ngettext("{count} period a day", "{count} periods a day", lengths[-1]).format(
        count="–".join(map(str, sorted({lengths[0], lengths[-1]})))
    )
    return Part(
        "week",
        _("Week"),
        _some(days, ngettext("{count} day", "{count} days", days)),
        _("{periods}, A and B weeks").format(periods=periods) if week.cycle > 1 else periods,
        "" if any(period.start for period in week.periods) else _("No bell times yet"),
    )


def _subjects_and_rooms(contents: Contents) -> Iterator[Part]:
    subjects, kinds = len(contents.subjects), len({s.category for s in contents.subjects} - {""})
    yield Part(
        "subjects",
        _("Subjects"),
        _some(subjects, ngettext("{count} subject", "{count} subjects", subjects)),
        _some(kinds, ngettext("{count} category", "{count} categories", kinds)),
        first_step=Step(
            _("Enter the subjects"),
            _("List what the school teaches. You can paste all the names at once."),
            button=_("Go to subjects"),
        ),
    )
    rooms, buildings = len(contents.rooms), len({room.building for room in contents.rooms} - {""})
    yield Part(
        "rooms",
        _("Rooms"),
        _some(rooms, ngettext("{count} room", "{count} rooms", rooms)),
        _some(buildings, ngettext("{count} building", "{count} buildings", buildings))
        if rooms
        else _("Leave them out for a timetable without rooms"),
    )


def _teaching(contents: Contents, courses: list[Course]) -> Iterator[Part]:
    busy = {name for course in courses for name in course.teachers}
    busy.update(school_class.home_room_teacher for school_class in contents.classes)
    idle = [t.name for t in contents.teachers if not t.subjects and t.name not in busy]
    by_roles = any(course.roles for course in courses)  # rules then say who teaches whom
    teachers, classes, groups = len(contents.teachers), len(contents.classes), len(contents.groups)
    yield Part(
        "teachers",
        _("Teachers"),
        _some(teachers, ngettext("{count} teacher", "{count} teachers", teachers)),
        gap="" if by_roles else _lacking(_("No subjects yet: {names}"), idle),
        first_step=Step(
            _("Enter the teachers"),
            _("Say who can teach what. Chalkline shares out the classes among them."),
            button=_("Go to teachers"),
        ),
        needed=not courses or any(course.choose_teacher for course in courses),
    )
    yield Part(
        "classes",
        _("Classes"),
        _some(classes, ngettext("{count} class", "{count} classes", classes)),
        _some(groups, ngettext("{count} group", "{count} groups", groups)),
        first_step=Step(
            _("Enter the classes"),
            _("Name the classes. You can divide them into groups later."),
            button=_("Go to classes"),
        ),
        needed=not courses,
    )
    pupils = Pupils(contents.school("classes", "groups"))
    taught = set(pupils.classes_of(*{name for course in courses for name in course.groups}))
    untaught = [row.name for row in contents.classes if row.name not in taught]
    periods, count = sum(map(weekly_periods, courses)), len(courses)
    figure = language.ngettext("{count} period", "{count} periods", periods)  # it may be a half
    yield Part(
        "curriculum",
        _("Curriculum"),
        figure.format(count=localize(Decimal(f"{periods:g}"))) if periods else "",
        _some(count, ngettext("a week, in {count} course", "a week, in {count} courses", count)),
        _lacking(_("No lessons yet: {names}"), untaught) if courses and not by_roles else "",
        Step(
            _("Enter the curriculum"),
            _("Say how many lessons of each subject each class has in a week."),
            button=_("Go to curriculum"),
        ),
    )


def _rules(contents: Contents) -> Iterator[Part]:
    rules = [rule for rule in contents.rules if rule.active]
    kinds = {"avoid_unavailable_times", *(owners.kind for owners in OWNERS.values())}
    away = sum(rule.kind in kinds for rule in rules)
    yield Part(
        "availability",
        _("Availability"),
        _some(away, ngettext("{count} limit", "{count} limits", away)) or _("No limits"),
        _("When teachers, classes and rooms are away"),
    )
    musts = sum(rule.must for rule in rules)
    wishes = len(rules) - musts
    counts = (
        ngettext("{count} must", "{count} musts", musts).format(count=musts),
        ngettext("{count} wish", "{count} wishes", wishes).format(count=wishes),
    )
    figure = _some(len(rules), ngettext("{count} rule", "{count} rules", len(rules)))
    yield Part("rules", _("Rules"), figure, ", ".join(counts))


def _step_of_a_viewer(year: SchoolYear) -> Step:
    text = _("You are a viewer: you can look at everything, and change nothing.")
    if not year.runs.with_timetable().exists():
        return Step(_("There is no timetable yet"), text)
    url = reverse("timetable", args=[year.pk])
    return Step(_("Look at the timetable"), text, url, _("See the timetable"))


def _next_step(contents: Contents, parts: list[Part]) -> Step:
    year = contents.year
    for part in parts:
        if part.first_step and part.is_missing:
            return part.first_step._replace(url=reverse(part.route, args=[year.pk]))
    if running := year.runs.light().active().first():
        text, url = _("You can carry on working meanwhile."), running.get_absolute_url()
        return Step(_("A timetable is being made"), text, url, _("Watch it"))
    sums, contradictions = failing_sums(contents.stored())
    if problems := contradictions or tuple(reason.text for reason in sums):
        text = _("No timetable can be made until these are put right.")
        url = reverse("generate", args=[year.pk])
        return Step(_("Some sums do not work out"), text, url, _("Find a way out"), problems)
    return _step_after_entering(year)


def _step_after_entering(year: SchoolYear) -> Step:
    run, generate = year.runs.light().first(), reverse("generate", args=[year.pk])
    if not run:
        text = _("The sums work out. Chalkline can now choose teachers, times and rooms.")
        return Step(_("Generate the timetable"), text, generate, _("Go to generate"))
    if run.revision != year.revision:
        text = _("The school has changed since the last timetable was made.")
        if valid := year.runs.light().with_timetable().filter(progress__hard=0).first():
            text += " " + _("A repair moves as few lessons as it can.")
            repair = reverse("repair", args=[year.pk, valid.pk])
            return Step(_("Bring the timetable up to date"), text, repair, _("See what breaks"))
        return Step(_("Generate again"), text, generate, _("Go to generate"))
    if run.result and run.result.hard == 0:
        text = _("Look it over by class, teacher or room, and print it.")
        url = reverse("timetable", args=[year.pk])
        return Step(_("Your timetable is ready"), text, url, _("See the timetable"))
    text = _("The last run ended without a timetable that keeps every must.")
    return Step(_("There is no timetable yet"), text, run.get_absolute_url(), _("See why"))
