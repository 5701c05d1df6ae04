"""Block one teacher's day: how many lessons does a repair move, and how many does generating anew?

    python benchmarks/repair.py                 the demo school and ten files of FET's corpus
    python benchmarks/repair.py FILE...         other schools

The aim is a proved least on the demo school, and elsewhere under a tenth of the moves anew.
The blocked day is the fullest that any teacher has. Where generating anew then finds no timetable,
the fullest days of ever less busy teachers are tried.
"""

import argparse
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from pathlib import Path

from school.demo import LESNI
from solver import School, Timetable, check, solve
from solver.building import Builder
from solver.comparing import compare
from solver.formats.files import read
from solver.model.school import Rule, Time
from solver.repairing import repair
from solver.search import counting

# One school each from ten countries, among those that FET itself solves within a second
# and that still have a timetable with a teacher's day blocked.
CORPUS = (
    "ET2012-2013-S1.fet",
    "Lom_high_school_2007-2008.fet",
    "simpler-Italian.fet",
    "St-Marys-College-Puthanagadi.fet",
    "TelPolytech_even.fet",
    "KPS.fet",
    "School-10-Oradea-2007-2008.fet",
    "SIBUKOSETFU.fet",
    "primaria.fet",
    "Sharif.fet",
)
MOST_DAYS_TRIED = 8
DEMO_SECONDS = 40  # at most: its repair ends as soon as every goal is proved


def corpus() -> list[Path]:
    listing = subprocess.run(["dpkg", "-L", "fet-data"], capture_output=True, text=True, check=True)
    paths = {Path(p).name: Path(p) for p in listing.stdout.splitlines() if "FET-5-official" in p}
    return [paths[name] for name in CORPUS]


def blocked_days(school: School, timetable: Timetable) -> Iterator[tuple[School, int]]:
    """The school with a teacher's day blocked, and the lessons on that day: the fullest first."""
    days = school.week.days
    lessons = Counter(
        (teacher, lesson.day % len(days))
        for lesson in timetable.lessons
        if lesson.day is not None
        for teacher in lesson.teachers
    )
    fullest: dict[str, tuple[int, int]] = {}
    for (teacher, day), count in lessons.most_common():
        fullest.setdefault(teacher, (day, count))
    for teacher in list(fullest)[:: ceil(len(fullest) / MOST_DAYS_TRIED) or 1]:
        day, count = fullest[teacher]
        times = tuple(Time(day, period) for period in range(days[day].periods))
        rule = Rule("teacher_unavailable", {"teachers": (teacher,), "times": times})
        changed = replace(school, rules=(*school.rules, rule))
        if not counting.count(Builder(changed)):
            yield changed, count


def measure(path: Path, seconds: float) -> tuple[str, bool]:
    """A row of the table, and whether the aim is met."""
    school, name = read(path).school, path.stem
    old = solve(school, time_limit=seconds, first=True)
    if old.hard != 0 or old.timetable is None:
        return f"| {name} | no timetable to start from |", False
    for changed, blocked in blocked_days(school, old.timetable):
        anew = solve(changed, time_limit=seconds / 4, first=True, seed=1)
        if anew.hard != 0 or anew.timetable is None:
            continue
        is_demo = path.resolve() == Path(LESNI).resolve()
        result = repair(changed, old.timetable, time_limit=DEMO_SECONDS if is_demo else seconds)
        if result.timetable is None or not check(changed, result.timetable).valid:
            return f"| {name} | the repair found no valid timetable |", False
        mended, afresh = (
            compare(changed, old.timetable, t) for t in (result.timetable, anew.timetable)
        )
        cells = [
            name,
            len(old.timetable.lessons),
            blocked,
            mended.moved,
            result.goals[0].bound,
            len(mended.changes) - mended.moved,
            afresh.moved,
            f"{mended.moved / afresh.moved:.1%}",
            f"{result.first_seconds:.1f}",
        ]
        met = mended.moved == result.goals[0].bound if is_demo else 10 * mended.moved < afresh.moved
        return f"| {' | '.join(map(str, cells))} |", met
    return f"| {name} | no blocked day that was tried left a timetable |", False


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=8, help="seconds for each repair")
    args = parser.parse_args()
    print("| school | lessons | on the blocked day | repair moves | bound | other changes | anew moves | share | seconds to a valid repair |")  # fmt: skip # noqa: E501
    print("|---" * 9 + "|")
    met = []
    for path in args.files or [Path(LESNI), *corpus()]:
        row, aim_met = measure(path, args.time_limit)
        print(row, flush=True)
        met.append(aim_met)
    print(f"\nAim met on {sum(met)} of {len(met)}.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
