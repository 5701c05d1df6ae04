"""The way in: a school goes in, and the best timetable found comes out."""

from collections.abc import Callable

from solver.model.school import School
from solver.model.timetable import Result, Timetable


def solve(
    school: School,
    *,
    time_limit: float = 60,
    first: bool = False,
    seed: int = 0,
    workers: int | None = None,
    start_from: Timetable | None = None,
    on_progress: Callable[[Result], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    work: float | None = None,
) -> Result:
    """Search until the best timetable is proved, time is up or `should_stop` says so.

    `first` stops at the first timetable that breaks no must. `workers` defaults to all cores.
    Both callbacks run in the caller's thread: `on_progress` for each new phase, better timetable
    or better bound, and `should_stop` about ten times a second.

    `work` runs one worker for that much work, in seconds of an ordinary core. The same seed then
    gives the same timetable, unless `time_limit` ends the run sooner.
    """
    return solve_together(
        school,
        news=lambda: None,
        time_limit=time_limit,
        first=first,
        seed=seed,
        workers=workers,
        start_from=start_from,
        on_progress=on_progress,
        should_stop=should_stop,
        work=work,
    )


def solve_together(
    school: School,
    *,
    news: Callable[[], Timetable | None],
    time_limit: float = 60,
    first: bool = False,
    seed: int = 0,
    workers: int | None = None,
    start_from: Timetable | None = None,
    on_progress: Callable[[Result], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    work: float | None = None,
) -> Result:
    """As `solve`, and asks `news` as often as `should_stop` for a timetable found elsewhere."""
    from solver.search.run import Run, cores  # reading and checking do without the search

    run = Run(school, time_limit, first)
    if work is not None:
        run.limit_work(work)
        workers = 1
    if start_from is not None:
        run.start_from(start_from)
    if not run.board.finished:
        run.search(seed, workers or cores(), on_progress, should_stop, news)
    return run.result(should_stop, on_progress)
