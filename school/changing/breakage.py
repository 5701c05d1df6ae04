"""What a timetable breaks when it is held against today's data."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import ngettext

from school.bridge import Contents, to_school
from school.changing.following import carrier_to_today
from school.changing.lines import Line, Place, Side, lines_of
from school.models import Run
from solver.building import Builder
from solver.carrying import fitted
from solver.catalogue.sentences import course_name
from solver.checking import report_on
from solver.comparing import How, compare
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


class Breakage:
    def __init__(self, run: Run) -> None:
        assert run.timetable is not None
        self._run, self._today = run, to_school(run.year)
        carrier = carrier_to_today(run, self._today)
        carried = carrier.timetable(run.timetable)
        build = Builder(self._today, [carried])
        timetable = fitted(build, carried)
        self._before, self._after = Side(run.school, run.timetable), Side(self._today, timetable)
        self._comparison = compare(self._today, run.timetable, timetable, carrier)
        self.violations = [v for v in report_on(build, timetable).violations if v.must]
        self.lesson_count = len({index for v in self.violations for index in v.lessons})

        origins = defaultdict(list)
        for index, lesson in enumerate(run.timetable.lessons):
            for new in carrier.lesson(lesson):
                origins[new.course, new.day, new.period].append(index)
        lessons = (timetable.lessons[index] for v in self.violations for index in v.lessons)
        # Indices in the run's own timetable, to be outlined in its grids.
        self.marked = {
            index for new in lessons for index in origins[new.course, new.day, new.period]
        } | {
            c.before
            for c in self._comparison.changes
            if c.how is How.MOVED and c.before is not None
        }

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
        rows, groups = Contents(self._run.year).rules, defaultdict(list)
        for violation in self.violations:
            groups[violation.rule, _sentence(violation)].append(violation)
        for (index, sentence), found in groups.items():
            url = rows[index].get_absolute_url() if index is not None and index < len(rows) else ""
            yield BrokenMust(sentence, url, list(map(self._case, found)))

    def _case(self, violation: Violation) -> Case:
        side, shown = self._after, violation.lessons[:MOST_LESSONS_LISTED]
        lessons = [(course_name(side.course(side.lessons[i])), side.place(i)) for i in shown]
        return Case(violation.where, lessons, len(violation.lessons) - len(shown))


def _sentence(violation: Violation) -> str:
    return violation.sentence or violation.text
