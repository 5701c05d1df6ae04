"""How large a file or a school may be. Each limit is several times the largest real file's need.

Check a limit before making anything of that size: a short file can name a huge number.
"""

from dataclasses import dataclass

from solver.errors import InputError
from solver.language import _, gettext_noop, pgettext

MB = 1_000_000


class LimitError(InputError):
    """Input that is past a limit. Nothing more of it should be read."""


def in_thousands(number: int) -> str:
    return f"{number:,}".replace(",", pgettext("between thousands", ","))


@dataclass(frozen=True)
class Limit:
    most: int
    sentence: str
    unit: int = 1  # in which the sentence gives the limit

    @property
    def refusal(self) -> str:
        return _(self.sentence).format(limit=in_thousands(self.most // self.unit))

    def error(self, place: str = "") -> LimitError:
        return LimitError(f"{place}: {self.refusal}" if place else self.refusal)

    def check(self, count: float, place: str = "") -> None:
        if count > self.most:
            raise self.error(place)


# Files.
UPLOAD = Limit(50 * MB, gettext_noop("The upload is larger than the limit of {limit} MB."), MB)
UNPACKED = Limit(100 * MB, gettext_noop("Unpacked, it is larger than the limit of {limit} MB."), MB)
FILES = Limit(500, gettext_noop("There are more files than the limit of {limit}."))
NESTING = Limit(32, gettext_noop("The nesting is deeper than the limit of {limit} levels."))
PARTS = Limit(3_000_000, gettext_noop("There are more tags and values than the limit of {limit}."))
SHEETS = Limit(500, gettext_noop("There are more sheets than the limit of {limit}."))
CELLS = Limit(1_000_000, gettext_noop("The tables span more cells than the limit of {limit}."))
TERMS = Limit(200, gettext_noop("There are more weeks or terms than the limit of {limit}."))
TIMETABLES = Limit(200, gettext_noop("There are more timetables than the limit of {limit}."))
TIMETABLE_LESSONS = Limit(
    200_000, gettext_noop("The timetables hold more lessons than the limit of {limit}.")
)

# A school.
DAYS = Limit(200, gettext_noop("There are more days than the limit of {limit}."))
PERIODS = Limit(300, gettext_noop("A day has more periods than the limit of {limit}."))
TIMES = Limit(
    3_000, gettext_noop("All the days together have more periods than the limit of {limit}.")
)
LESSONS = Limit(30_000, gettext_noop("There are more lessons than the limit of {limit}."))
COURSE_PERIODS = Limit(1_000, gettext_noop("A course has more periods than the limit of {limit}."))
TAUGHT_PERIODS = Limit(
    150_000, gettext_noop("All the lessons together last more periods than the limit of {limit}.")
)
SUBJECTS = Limit(10_000, gettext_noop("There are more subjects than the limit of {limit}."))
RESOURCES = Limit(
    10_000,
    gettext_noop(
        "There are more teachers, classes, groups, rooms and items of equipment than the limit "
        "of {limit}."
    ),
)
SUITE_ROOMS = Limit(
    100, gettext_noop("A suite takes more rooms at once than the limit of {limit}.")
)
RULES = Limit(30_000, gettext_noop("There are more rules than the limit of {limit}."))
RULE_VALUES = Limit(
    1_000_000, gettext_noop("The rules list more names and times than the limit of {limit}.")
)
PRIORITY = Limit(100, gettext_noop("A priority is a larger number than the limit of {limit}."))
NUMBER = Limit(1_000_000_000, gettext_noop("A number is larger than the limit of {limit}."))
NAME = Limit(1_000, gettext_noop("A name has more characters than the limit of {limit}."))

# What a school multiplies out to.
ATOMS = Limit(
    20_000,
    gettext_noop(
        "The divisions make more combinations of groups than the limit of {limit}. Join the "
        "divisions that split a class in the same way."
    ),
)
BOOKINGS = Limit(
    2_000_000,
    gettext_noop(
        "The lessons and groups take up more pupils, teachers and rooms in all than the limit "
        "of {limit}."
    ),
)
CHOICES = Limit(
    20_000_000,
    gettext_noop(
        "The lessons have more teachers, rooms and seats to choose from in all than the limit "
        "of {limit}."
    ),
)
CONDITIONS = Limit(
    1_000_000,
    gettext_noop(
        "The rules apply to more people, rooms and lessons in all than the limit of {limit}. "
        "Name those that each rule is for."
    ),
)
CONDITION_TIMES = Limit(
    200_000_000,
    gettext_noop(
        "Period by period, the rules make more conditions than the limit of {limit}. Name those"
        " that each rule is for."
    ),
)
PAIRS = Limit(
    5_000_000,
    gettext_noop(
        "The rules compare more pairs of lessons than the limit of {limit}. Name the lessons "
        "that each rule is for."
    ),
)

# The server.
BACKUP = Limit(
    20_000 * MB, gettext_noop("Unpacked, the backup is larger than the limit of {limit} MB."), MB
)
BACKUP_ROW = Limit(200 * MB, gettext_noop("A row is larger than the limit of {limit} MB."), MB)
BACKUP_DESCRIPTION = Limit(
    MB, gettext_noop("The backup's description is larger than the limit of {limit} MB."), MB
)
REQUEST = Limit(200 * MB, gettext_noop("The request is larger than the limit of {limit} MB."), MB)
WAITING_RUNS = Limit(
    20,
    gettext_noop(
        "The limit of {limit} waiting runs is reached. Wait for one to start, or cancel one."
    ),
)
