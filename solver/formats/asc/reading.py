"""Reads the export that aSc TimeTables calls "aSc Timetables 2012 XML", and its 2008 forerunner."""

from collections import defaultdict
from dataclasses import replace
from pathlib import PurePath

from solver.catalogue.sentences import listed
from solver.formats.asc.cycle import Cycle
from solver.formats.asc.document import Document
from solver.formats.asc.lessons import Lessons
from solver.formats.asc.resources import Resources
from solver.formats.peers import STARTING_RULES, STARTING_RULES_NOTE, Names
from solver.formats.source import Source
from solver.formats.upload import Upload
from solver.language import _, gettext_noop, ngettext
from solver.limits import in_thousands
from solver.model.school import Rule, School, Time
from solver.model.timetable import Timetable

NOT_CARRIED = gettext_noop(
    "An aSc export carries no time off for teachers, classes or rooms, no limits, no lunch, no "
    "card relationships, no locks and no shared rooms. Add these as rules before you generate."
)
TALLY_NOTES = {
    "empty": gettext_noop("Left out, as they have no periods: {lessons}."),
    "other term": gettext_noop("Switched off, as they are not taught in this term: {lessons}."),
    "more cards": gettext_noop(
        "Given more periods than the export says, to hold all their cards: {lessons}."
    ),
    "several rooms": gettext_noop("Given several rooms at once, as their cards have: {lessons}."),
    "daily": gettext_noop(
        "Held on set days, but no longer bound to the same period on each: {lessons}."
    ),
}
UNREAD_TABLES = {
    "students": gettext_noop("pupils by name"),
    "classroomsupervisions": gettext_noop("supervisions"),
    "breaks": gettext_noop("breaks between periods"),
}


def read(upload: Upload) -> Source:
    file, data = upload.only
    document = Document(file, data)
    cycle, resources = Cycle(document), Resources(document)
    if not document.table("lessons"):
        document.refuse(
            document.root, _('it holds no lessons. Export as "aSc Timetables 2012 XML"')
        )
    lessons = Lessons(document, cycle, resources, _term(upload, cycle))
    document.stop_at_problems()

    subjects_of: dict[str, dict[str, None]] = defaultdict(dict)
    for course in lessons.courses:
        for teacher in course.teachers:
            subjects_of[teacher][course.subject] = None
    school = School(
        PurePath(file).stem,
        cycle.week,
        tuple(resources.subjects.values()),
        tuple(replace(t, subjects=tuple(subjects_of[t.name])) for t in resources.teachers.values()),
        tuple(resources.classes.values()),
        tuple(resources.groups),
        (*resources.rooms.values(), *lessons.suites),
        courses=tuple(lessons.courses),
        rules=(*STARTING_RULES, *_idle_days(lessons), *lessons.rules()),
    )
    _note_losses(lessons)
    placed = any(lesson.day is not None for lesson in lessons.placed)
    return Source(
        school,
        (Timetable(tuple(lessons.placed), name=_("From aSc TimeTables")),) if placed else (),
        "asc",
        tuple(document.unsupported),
        (_counts(document), _(NOT_CARRIED), _(STARTING_RULES_NOTE), *document.notes),
    )


def _term(upload: Upload, cycle: Cycle) -> int:
    """A school year holds one timetable's worth of lessons, so terms come in one at a time."""
    names = Names()
    given = enumerate(cycle.names("terms"), 1)
    terms = [names.take(name or f"Term {n}") for n, name in given]  # in English: answers name it
    if len(terms) == 1:
        return 0
    upload.instances[:] = terms
    if upload.instance and upload.instance not in terms:
        cause = _('it has no term "{name}", only {terms}').format(
            name=upload.instance, terms=listed(terms)
        )
        cycle.document.refuse(cycle.document.root, cause)
    term = terms.index(upload.instance) if upload.instance in terms else 0
    note = ngettext(
        'The export has {count} term. This is "{name}".',
        'The export has {count} terms. This is "{name}".',
        len(terms),
    )
    cycle.document.notes.append(note.format(count=len(terms), name=terms[term]))
    return term


def _idle_days(lessons: Lessons) -> list[Rule]:
    """A day with no card is most likely closed by time off, which the export does not carry."""
    week = lessons.cycle.week
    used = [lesson.day % len(week.days) for lesson in lessons.placed if lesson.day is not None]
    idle = sorted(set(range(len(week.days))).difference(used))
    if not idle or len(used) < 0.9 * len(lessons.placed) or not used:
        return []
    names = listed([week.days[day].name for day in idle])
    lessons.document.notes.append(
        _("No card lies on {days}, so a wish keeps it free.").format(days=names)
    )
    times = tuple(Time(day, period) for day in idle for period in range(week.longest_day))
    return [Rule("pupils_unavailable", {"times": times}, must=False)]


def _note_losses(lessons: Lessons) -> None:
    document, tally = lessons.document, lessons.tally
    for cause, note in TALLY_NOTES.items():
        if tally[cause]:
            document.notes.append(_(note).format(lessons=_lessons(tally[cause])))
    if unread := [_(words) for table, words in UNREAD_TABLES.items() if document.table(table)]:
        note = _("In the export, but not imported: {things}.")
        document.notes.append(note.format(things=listed(unread)))
    if tally["seminar"]:
        document.unsupported.append(
            _(
                "Pupils' own choices of seminars ({lessons}): each seminar is a group of its own, "
                "and nothing keeps two seminars apart."
            ).format(lessons=_lessons(tally["seminar"]))
        )
    if (weeks := lessons.cycle.sizes["weeks"]) > 2:
        note = ngettext(
            "A cycle of {count} week: only the first two are imported.",
            "A cycle of {count} weeks: only the first two are imported.",
            weeks,
        )
        document.unsupported.append(note.format(count=weeks))


def _lessons(count: int) -> str:
    return ngettext("{count} lesson", "{count} lessons", count).format(count=count)


def _counts(document: Document) -> str:
    tables = ("classes", "teachers", "lessons", "cards")
    return _(
        "The export holds {classes} classes, {teachers} teachers, {lessons} lessons and {cards} "
        "placed cards. Each of aSc's lessons is a course here."
    ).format(**{table: in_thousands(len(document.table(table))) for table in tables})
