"""How large a file or a school may be. Each limit is several times the largest real file's need.

Check a limit before making anything of that size: a short file can name a huge number.
"""

from dataclasses import dataclass

from solver.errors import InputError

MB = 1_000_000


class LimitError(InputError):
    """Input that is past a limit. Nothing more of it should be read."""


@dataclass(frozen=True)
class Limit:
    most: int
    sentence: str
    unit: int = 1  # in which the sentence gives the limit

    @property
    def refusal(self) -> str:
        return self.sentence.format(limit=f"{self.most // self.unit:,}")

    def check(self, count: float, place: str = "") -> None:
        if count > self.most:
            raise LimitError(f"{place}: {self.refusal}" if place else self.refusal)


# Files.
UPLOAD = Limit(50 * MB, "The upload is larger than the limit of {limit} MB.", MB)
UNPACKED = Limit(100 * MB, "Unpacked, it is larger than the limit of {limit} MB.", MB)
FILES = Limit(500, "There are more files than the limit of {limit}.")
NESTING = Limit(32, "The nesting is deeper than the limit of {limit} levels.")
PARTS = Limit(2_000_000, "There are more tags and values than the limit of {limit}.")
SHEETS = Limit(500, "There are more sheets than the limit of {limit}.")
CELLS = Limit(2_000_000, "The tables span more cells than the limit of {limit}.")
TIMETABLES = Limit(200, "There are more timetables than the limit of {limit}.")
TIMETABLE_LESSONS = Limit(200_000, "The timetables hold more lessons than the limit of {limit}.")

# A school.
DAYS = Limit(200, "There are more days than the limit of {limit}.")
PERIODS = Limit(300, "A day has more periods than the limit of {limit}.")
TIMES = Limit(3_000, "All the days together have more periods than the limit of {limit}.")
LESSONS = Limit(30_000, "There are more lessons than the limit of {limit}.")
COURSE_PERIODS = Limit(1_000, "A course has more periods than the limit of {limit}.")
TAUGHT_PERIODS = Limit(150_000, "All the lessons last more periods than the limit of {limit}.")
SUBJECTS = Limit(10_000, "There are more subjects than the limit of {limit}.")
RESOURCES = Limit(
    10_000,
    "There are more teachers, classes, groups, rooms and items of equipment than the limit of "
    "{limit}.",
)
ATOMS = Limit(
    20_000,
    "The divisions make more combinations of groups than the limit of {limit}. Join the divisions "
    "that split a class in the same way.",
)
RULES = Limit(30_000, "There are more rules than the limit of {limit}.")
NUMBER = Limit(1_000_000_000, "A number is larger than the limit of {limit}.")

# The server.
REQUEST = Limit(200 * MB, "The request is larger than the limit of {limit} MB.", MB)
WAITING_RUNS = Limit(
    20, "The limit of {limit} waiting runs is reached. Wait for one to start, or cancel one."
)
