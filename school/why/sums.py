"""The sums that do not work out, picked for the page on which their cause can be changed."""

from collections.abc import Callable
from functools import partial
from typing import Any

from school.bridge import TABLES, Contents
from school.models import SchoolYear
from school.remembering import remembering
from school.waiting import soon
from school.why.linking import Linker
from solver import InputError
from solver.building import Builder
from solver.catalogue import DEFINITIONS
from solver.catalogue.definition import Topic
from solver.model.explanation import Item, Reason
from solver.model.school import School
from solver.search.counting import count
from solver.validation import validate

MOST_SHOWN = 20
MOST_OPEN = 3

ROW_PAGES = {model._meta.model_name: table for table, (model, _) in TABLES.items()}
# Other pages that show a table, and those that set rules of some kinds.
TABLE_PAGES = {"curriculum": "courses", "curriculum_teachers": "courses"} | {t: t for t in TABLES}
RULE_PAGES: dict[str, Callable[[str], bool]] = {
    "availability": lambda kind: "unavailable" in kind,
    "lunch": lambda kind: DEFINITIONS[kind].topic is Topic.LUNCH,
    "week": lambda kind: DEFINITIONS[kind].topic in (Topic.LUNCH, Topic.WEEK),
    "rules": lambda kind: True,
}
PAGES = {"generate", *ROW_PAGES, *TABLE_PAGES, *RULE_PAGES}


def sums_on(year: SchoolYear, page: str, pk: int | None) -> dict[str, Any]:
    """What the template shows. `page` is one of PAGES, and `pk` the row whose form it is."""
    contents = Contents(year)
    school = contents.stored()
    reasons = failing_sums(school)[0]
    if page in RULE_PAGES:
        sets = RULE_PAGES[page]
        reasons = [r for r in reasons if any(sets(school.rules[n].kind) for n in r.rules)]
    elif page in TABLE_PAGES:
        reasons = [r for r in reasons if any(item.table == TABLE_PAGES[page] for item in r.about)]
    elif page in ROW_PAGES and reasons:
        table = ROW_PAGES[page]
        rows = enumerate(getattr(contents, table))
        number, row = next(((n, row) for n, row in rows if row.pk == pk), (None, ""))
        if table == "rules":
            reasons = [reason for reason in reasons if number in reason.rules]
        else:
            reasons = [reason for reason in reasons if Item(table, str(row)) in reason.about]
    shown = Linker(year, school).linked(reasons[:MOST_SHOWN])
    return {
        "page": page,
        "count": len(reasons),
        "first": shown[:MOST_OPEN],
        "rest": shown[MOST_OPEN:],
        "unshown": len(reasons) - len(shown),
    }


def failing_sums(school: School) -> tuple[list[Reason], tuple[str, ...]]:
    """The sums that fail; or else the ways in which the school contradicts itself."""
    return soon(partial(_failing, school), len(school.courses))


@remembering(4)
def _failing(school: School) -> tuple[list[Reason], tuple[str, ...]]:
    try:
        validate(school)
        return count(Builder(school)), ()
    except InputError as error:
        return [], error.problems
