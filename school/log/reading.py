"""Asks the log who last changed a record."""

from collections.abc import Collection

from django.db.models import QuerySet
from django.utils import formats, timezone
from django.utils.translation import gettext as _

from school.models import LogDetail, LogEntry, SchoolYear

MOST_NAMED = 5


def changes_to(year: SchoolYear, records: Collection[str], since: int = -1) -> QuerySet[LogEntry]:
    """The latest actions on these records after a revision of the year."""
    details = LogDetail.objects.filter(record__in=records).values("entry")
    return LogEntry.objects.filter(year=year, revision__gt=since, pk__in=details)[:MOST_NAMED]


def details_since(year: SchoolYear, revision: int) -> QuerySet[LogDetail]:
    details = LogDetail.objects.filter(entry__year=year, entry__revision__gt=revision)
    return details.select_related("entry")


def deletion_of(year: SchoolYear, record: str) -> LogDetail | None:
    return details_since(year, -1).filter(record=record, action="deleted").last()


def signed(entry: LogEntry) -> str:
    when = formats.date_format(timezone.localtime(entry.at), "SHORT_DATETIME_FORMAT")
    return f"{entry.who}, {when}"


def deleted_words(deletion: LogDetail) -> str:
    return _("“{name}” has been deleted ({who}).").format(
        name=deletion.title, who=signed(deletion.entry)
    )
