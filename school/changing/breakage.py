"""What a timetable breaks when it is held against today's data."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import ngettext

from school.bridge import to_school
from school.changing.following import renamed_between
from school.changing.lines import Line, Place, Side, lines_of
from school.grids.shown import Shown, key_of, remembered, shown_run
from school.models import LogEntry, Rule, Run
from school.remembering import remembering
from school.runs.actions import report_of
from school.waiting import soon
from solver.building import Builder
from solver.carrying import Carrier, Renamed, fitted
from solver.catalogue.sentences import course_name
from solver.checking import report_on
from solver.comparing import Comparison, How, compare
from solver.model.school import School
from solver.model.timetable import Violation

MOST_LESSONS_LISTED = 12


class Case(NamedTuple):
    text: str
    lessons: list[tuple[str, Place | None]]
    more: int


class BrokenMust(NamedTuple):
    sentence: str
    url: str
    cases: list[Case]


def breakage_of(run: Run) -> "Breakage":
    """Worked out once, since each grid of a timetable that is out of date asks for it."""
    if run.is_active:
        return Breakage(run)
    # After a backup is restored, a revision can come again with other contents.
    entries = LogEntry.objects.filter(year=run.year, revision=run.year.revision).order_by("pk")
    today = run.year.revision, entries.values_list("at", flat=True).first()
    return remembered((key_of(run), today), partial(Breakage, run))


@remembering(2)
def _held_against(
    shown: Shown, today: School, renamed: Renamed
) -> tuple[Side, Comparison, list[Violation], set[int]]:
    was, carrier = shown.timetable, Carrier(shown.school, today, renamed)
    carried = carrier.timetable(was)
    build = Builder(today, [carried])
    timetable = fitted(build, carried)
    comparison = compare(today, was, timetable, carrier)
    violations = [v for v in report_on(build, timetable).violations if v.must]
    origins = defaultdict(list)
    for index, lesson in enumerate(was.lessons):
        for new in carrier.lesson(lesson):
            origins[new.course, new.day, new.period].append(index)
    lessons = (timetable.lessons[index] for v in violations for index in v.lessons)
    marked = {index for new in lessons for index in origins[new.course, new.day, new.period]}
    marked |= {c.before for c in comparison.changes if c.how is How.MOVED and c.before is not None}
    if marked:
        shown.layout  # noqa: B018 - the page will draw them, and this may be done ahead
    return Side(replace(today, rules=()), timetable), comparison, violations, marked


class Breakage:
    def __init__(self, run: Run) -> None:
        shown = shown_run(run)
        self._year_id = run.year_id
        self._before = self._after = Side(shown.school, shown.timetable)
        self._comparison = Comparison((), (), 0)
        self.violations: list[Violation] = []
        self.marked: set[int] = set()  # indices in the run's own timetable, to be outlined
        if run.is_outdated:
            today = to_school(run.year)
            renamed = renamed_between(run.year, run.revision, run.year.revision)
            size = 0 if run.is_active else len(today.courses)  # its timetable would outdate it
            held = soon(partial(_held_against, shown, today, renamed), size)
            self._after, self._comparison, self.violations, self.marked = held
        elif run.result and run.result.hard and (report := report_of(run)):
            # Rules past the year's own are the run's pins, which a repair does not keep.
            own = len(self._rules)
            self.violations = [
                v for v in report.violations if v.must and (v.rule is None or v.rule < own)
            ]
            self.marked = {index for v in self.violations for index in v.lessons}
        self.lesson_count = len({index for v in self.violations for index in v.lessons})

    @cached_property
    def _rules(self) -> list[int]:
        rows = Rule.objects.filter(year_id=self._year_id)
        return list(rows.values_list("pk", flat=True))

    @property
    def must_count(self) -> int:
        return len(Counter(map(_sentence, self.violations)))

    @property
    def verdict(self) -> str:
        text = ngettext("It breaks {count} must", "It breaks {count} musts", self.must_count)
        return self._with_lessons(text)

    @property
    def news(self) -> str:
        """The verdict, for a timetable that is known to have been made for other data."""
        count = self.must_count
        return self._with_lessons(
            ngettext("It now breaks {count} must", "It now breaks {count} musts", count)
        )

    def _with_lessons(self, verdict: str) -> str:
        verdict, count = verdict.format(count=self.must_count), self.lesson_count
        text = ngettext("{verdict}, in {count} lesson", "{verdict}, in {count} lessons", count)
        return text.format(verdict=verdict, count=count) if count else verdict

    @property
    def change_count(self) -> int:
        return len(self._comparison.changes) + len(self._comparison.lunches)

    def changes(self) -> list[Line]:
        """What follows from the data alone: lessons that came, went, or lost a time or teacher."""
        return list(lines_of(self._comparison, self._before, self._after))

    def musts(self) -> Iterator[BrokenMust]:
        rows, groups = self._rules, defaultdict(list)
        for violation in self.violations:
            groups[violation.rule, _sentence(violation)].append(violation)
        for (index, sentence), found in groups.items():
            url = ""
            if index is not None and index < len(rows):
                url = reverse("rule", args=[self._year_id, rows[index]])
            yield BrokenMust(sentence, url, list(map(self._case, found)))

    def _case(self, violation: Violation) -> Case:
        side, shown = self._after, violation.lessons[:MOST_LESSONS_LISTED]
        lessons = [(course_name(side.course(side.lessons[i])), side.place(i)) for i in shown]
        return Case(violation.where, lessons, len(violation.lessons) - len(shown))


def _sentence(violation: Violation) -> str:
    return violation.sentence or violation.text
