"""Numbers with their units, for sentences that hold several.

Each stands as the object of a verb such as "has" or "needs", which gives it its case.
"""

from solver.language import npgettext, pgettext


def number(value: float) -> str:
    return f"{value:g}".replace(".", pgettext("decimal point", "."))


def periods(count: int) -> str:
    return npgettext("object", "{count} period", "{count} periods", count).format(count=count)


def lunch_periods(count: int) -> str:
    text = npgettext("object", "{count} lunch period", "{count} lunch periods", count)
    return text.format(count=count)


def lessons(count: int) -> str:
    return npgettext("object", "{count} lesson", "{count} lessons", count).format(count=count)


def lunches(count: int) -> str:
    return npgettext("object", "{count} lunch", "{count} lunches", count).format(count=count)


def days(count: int) -> str:
    return npgettext("object", "{count} day", "{count} days", count).format(count=count)


def afternoons(count: int) -> str:
    return npgettext("object", "{count} afternoon", "{count} afternoons", count).format(count=count)


def classes(count: float) -> str:
    text = npgettext("object", "{count} class", "{count} classes", count)
    return text.format(count=number(count))
