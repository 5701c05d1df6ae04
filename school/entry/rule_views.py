"""The rules as sentences: finding them, changing one, and changing many."""

from collections import Counter
from contextlib import nullcontext
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from school.access import in_year
from school.bridge import Contents, editing
from school.entry.listing import back_to, matching, page_of, texts_in
from school.entry.related import Worded, about, worded
from school.entry.rule_actions import SWITCHED, ManyRulesForm
from school.entry.rule_form import Drafting, RuleForm
from school.entry.saving import deletion, find, posted, revision_in, turn
from school.log.reading import changes_to, deleted_words, signed
from school.log.rows import record_of
from school.models import Rule, SchoolYear
from solver import language
from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Topic

STATES = {
    "must": (gettext_lazy("Musts"), lambda rule: rule.active and rule.must),
    "wish": (gettext_lazy("Wishes"), lambda rule: rule.active and not rule.must),
    "off": (gettext_lazy("Switched off"), lambda rule: not rule.active),
}
TOPICS = list(Topic)


@in_year
def rules(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    asked = request.GET
    with turn(request, year) as contents:
        related = about(contents, asked.get("about", ""))
        rows = related.own_rules() if related else contents.rules
        if asked.get("state") in STATES:
            rows = list(filter(STATES[asked["state"]][1], rows))
        found = matching(worded(contents, rows), asked.get("q", ""), _searched_text)
        counts = Counter(item.definition.topic for item in found)
        found = [item for item in found if asked.get("topic", "") in ("", item.definition.topic)]
        found.sort(key=lambda item: TOPICS.index(item.definition.topic))
        form = ManyRulesForm(contents, posted(request), found)
        saved = form.save(request)
    if saved:
        messages.success(request, form.outcome())
        return redirect(request.get_full_path())
    page = page_of(request, found)
    context = {
        "year": year,
        "form": form,
        "page": page,
        "ticked_elsewhere": form.ticked - {str(item.rule.pk) for item in page},
        "related": related,
        "implied": [] if any(asked.values()) else _implied(contents),
        "topics": [(topic, counts[topic]) for topic in Topic if counts[topic]],
        "total": counts.total(),
        "states": {key: label for key, (label, _test) in STATES.items()},
    }
    return render(request, "entry/rules.html", context)


def _implied(contents: Contents) -> list[Worded]:
    """The basic rules that hold although the school does not list them."""
    listed = {rule.kind for rule in contents.rules}
    basics = (kind for kind, d in DEFINITIONS.items() if d.basic and contents.year.built_in_rules)
    return worded(contents, [Rule(kind=kind) for kind in basics if kind not in listed])


def _searched_text(item: Worded) -> str:
    # A sentence names only the first few of a long list.
    values = texts_in(list(item.rule.values.values()))
    return f"{item.sentence} {language._(item.definition.title)} {item.rule.note} {values}"


@in_year
@require_POST
def switch_rule(request: HttpRequest, year: SchoolYear, pk: int) -> HttpResponse:
    """Answers with the rule's line. One that has changed since it was shown is not switched."""
    wanted, notice = request.POST.get("active") == "on", ""
    with turn(request, year) as contents:
        if not (rule := find(contents, "rules", pk)):
            context: dict[str, Any] = {"notice": deleted_words(deletion(year, "rules", pk))}
            return render(request, "entry/parts/rule_line.html", context)
        since = revision_in(request.POST.get("revision"), year)
        if others := changes_to(year, [record_of("rules", pk)], since):
            notice = _(
                "This rule was changed meanwhile ({who}). Look at it, and switch again."
            ).format(who=signed(others[0]))
        if rule.active == wanted:
            notice = ""
        elif not notice:
            with editing(year, request, SWITCHED[wanted]) as contents:
                rule = find(contents, "rules", pk)
                rule.active = wanted
    context = {"year": year, "item": worded(contents, [rule])[0], "notice": notice}
    return render(request, "entry/parts/rule_line.html", context)


@in_year
def kinds(request: HttpRequest, year: SchoolYear) -> HttpResponse:
    contents = Contents(year)
    related = about(contents, request.GET.get("about", ""))
    wording = Drafting(contents.stored("courses"))
    offered = []
    for definition in sorted(DEFINITIONS.values(), key=lambda d: TOPICS.index(d.topic)):
        rule = Rule(kind=definition.kind, values=related.as_value(definition) if related else {})
        if rule.values or not related:
            offered.append(Worded(rule, wording))
    found = matching(
        offered,
        request.GET.get("q", ""),
        lambda w: f"{language._(w.definition.topic)} {_searched_text(w)}",
    )
    context = {"year": year, "related": related, "kinds": found}
    return render(request, "entry/rule_kinds.html", context)


@in_year
def edit_rule(
    request: HttpRequest, year: SchoolYear, pk: int | None = None, kind: str = ""
) -> HttpResponse:
    previewing, gone = "preview" in request.POST, None
    with nullcontext(Contents(year)) if previewing else turn(request, year) as contents:
        related = about(contents, request.GET.get("about", ""))
        rule = None if pk is None else find(contents, "rules", pk)
        if pk is not None and not rule:
            gone, kind = deleted_words(deletion(year, "rules", pk)), request.POST.get("kind", "")
        if not rule and kind in DEFINITIONS:
            rule = Rule(kind=kind, values=related.as_value(DEFINITIONS[kind]) if related else {})
        if not rule and gone:
            messages.warning(request, gone)
            return redirect("rules", year.pk)
        if not rule:
            raise Http404
        form = RuleForm(contents, posted(request), rule)
        saved = not (previewing or gone) and form.save(request)
    if gone:
        form.keep_as_new()
    if previewing:
        return render(request, "entry/parts/rule_sentence.html", {"form": form})
    back = back_to(request, reverse("rules", args=[year.pk]))
    if related:
        back = related.row.get_absolute_url()
    if saved:
        messages.success(request, _("Saved: {rule}.").format(rule=form.sentence()))
        return redirect(back)
    context = {"year": year, "form": form, "rule": rule, "back": back, "related": related}
    context |= {"gone": gone, "record": form.records()[0]}
    context["last_changes"] = changes_to(year, form.records())
    return render(request, "entry/rule.html", context)
