"""What exports of aSc TimeTables and Untis share: no rules, and lessons placed by the period."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from solver.language import gettext_noop
from solver.model.school import Course, Rule, Week, Weeks
from solver.model.timetable import Lesson

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
STARTING_RULES = (
    Rule("all_lessons_placed"),
    Rule("pupils_never_clash"),
    Rule("teachers_never_clash"),
    Rule("rooms_never_clash"),
    Rule("spread_evenly", must=False),
    Rule("no_pupil_gaps", must=False, priority=2),
    Rule("no_teacher_gaps", must=False, priority=3),
    Rule("early_lessons", must=False, priority=4),
)
STARTING_RULES_NOTE = gettext_noop(
    "The school starts with these rules: every lesson is placed and nothing clashes; and, as "
    "wishes, an even spread, no gaps for pupils or teachers, and early lessons."
)


class Slot(NamedTuple):
    day: int  # in the cycle
    period: int


def day_name(day: int, days: int) -> str:
    """Timetables refer to it, so it does not change with the language."""
    return WEEKDAYS[day] if days <= len(WEEKDAYS) else f"Day {day + 1}"  # in English


class Names:
    """Hands out names that differ, also to a spreadsheet, which ignores letter case."""

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}

    def take(self, wanted: str) -> str:
        name, key = wanted, wanted.casefold()
        while name.casefold() in self._uses:
            self._uses[key] += 1
            name = f"{wanted} ({self._uses[key]})"
        self._uses[name.casefold()] = 1
        return name


def find_starts(lengths: Sequence[int], slots: Collection[Slot]) -> list[Slot | None]:
    """Where each lesson starts, given the periods in which any of them is taught.

    The lengths come longest first. A lesson that no run of periods fits starts in a period that
    is left over, if there is one.
    """
    free = dict.fromkeys(sorted(slots))
    starts: list[Slot | None] = [None] * len(lengths)
    for whole in (True, False):
        unfit = set()
        for index, length in enumerate(lengths):
            if starts[index] is not None or length in unfit:
                continue
            fitting = (s for s in free if not whole or all(t in free for t in run_from(s, length)))
            starts[index] = start = next(fitting, None)
            if start is None:
                unfit.add(length)
            for slot in run_from(start, length) if start else ():
                free.pop(slot, None)
    return starts


def run_from(start: Slot, length: int) -> list[Slot]:
    return [Slot(start.day, start.period + step) for step in range(length)]


def lessons_at(
    week: Week, course: Course, number: int, start: Slot | None, rooms: tuple[str, ...]
) -> Iterator[Lesson]:
    """A course's lesson in the timetable: with A/B weeks, a weekly one once in each."""
    length = course.lessons[number - 1]
    for repeat in range(week.cycle if course.weeks is Weeks.EVERY else 1):
        day, period = (start.day + repeat * len(week.days), start.period) if start else (None, None)
        yield Lesson(course.key, number, length, day, period, course.teachers, course.rooms + rooms)
