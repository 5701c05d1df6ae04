"""Why there is no timetable, in templates."""

from collections import Counter
from typing import Any

from django import template
from django.urls import reverse

from school.models import Course, Run
from school.waiting import LARGE
from school.why.linking import Linker
from school.why.sums import MOST_SHOWN, PAGES, sums_on
from solver.catalogue.sentences import course_name

register = template.Library()


@register.inclusion_tag("why/sums.html", takes_context=True)
def sums_here(context: template.Context) -> dict[str, Any]:
    match, year = context["request"].resolver_match, context.get("year")
    if not year or match.url_name not in PAGES:
        return {}
    page, pk = match.url_name, match.kwargs.get("pk", 0)
    if Course.objects.filter(year=year).count() > LARGE:  # its sums follow the page
        return {"later": reverse("sums", args=[year.pk, page, pk])}
    return sums_on(year, page, pk)


@register.inclusion_tag("why/run.html", takes_context=True)
def why_no_timetable(context: template.Context, run: Run) -> dict[str, Any]:
    result = run.result
    if not result or not (result.explanation or result.struggles):
        return {}
    linker = Linker(run.year, run.school)
    shown = {"run": run, **{name: context.get(name) for name in ("csrf_token", "may_edit")}}
    if why := result.explanation:
        return shown | {
            "why": why,
            "sums": linker.linked(why.sums[:MOST_SHOWN]),
            "unshown": len(why.sums[MOST_SHOWN:]),
            "finding": linker.linked(filter(None, [why.finding])),
            "rules": linker.linked(why.rules),
        }
    names = {course.key: course_name(course) for course in run.school.courses}
    lessons = run.timetable.lessons if run.timetable else ()
    unplaced = Counter(names[lesson.course] for lesson in lessons if lesson.day is None)
    return shown | {
        "struggles": linker.linked(result.struggles),
        "unplaced": unplaced.most_common(),
        "unplaced_count": unplaced.total(),
    }
