"""`chalkline solve`: from a file to a timetable, within one time limit."""

import json
import signal
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Event
from time import monotonic, process_time
from typing import Any

from school.commands.confirming import Confirmable
from school.commands.console import (
    goals_as_data,
    goals_in_words,
    read_input,
    tell,
    timetables_in,
    unsupported,
)
from solver import InputError, Result, Status, Timetable, check, solve
from solver.closeness import GOAL_NAMES, MOVES
from solver.formats.files import ensure_writable, render, write
from solver.formats.source import Source
from solver.formats.upload import Upload
from solver.language import _, gettext_noop
from solver.model.timetable import Phase, tidy
from solver.repairing import repair

LONGEST_START = 1.0  # seconds; a process that has used more did other work before this command
EXIT_SECONDS = 0.5  # Python takes a while to unload the solver's libraries
WRITE_SECONDS_A_PERIOD = {".xlsx": 4e-4}
QUIET_SECONDS = 1.0  # between two lines of progress in one phase
VERDICTS = {
    Status.OPTIMAL: gettext_noop("The best timetable there is, after {seconds} s."),
    Status.FEASIBLE: gettext_noop("A valid timetable, after {seconds} s."),
    Status.INFEASIBLE: gettext_noop("No valid timetable is possible, after {seconds} s."),
    Status.TIMEOUT: gettext_noop("No valid timetable was found, after {seconds} s."),
}
PHASES = {
    Phase.COUNTING: gettext_noop("counting"),
    Phase.ALLOCATING: gettext_noop("allocating"),
    Phase.PLACING: gettext_noop("placing"),
    Phase.IMPROVING: gettext_noop("improving"),
    Phase.EXPLAINING: gettext_noop("explaining"),
    Phase.DONE: gettext_noop("done"),
}


class _Progress:
    """Times count from the start of the process, as far as its processor time shows it."""

    def __init__(self) -> None:
        self._started = monotonic() - min(process_time(), LONGEST_START)
        self._told: tuple[tuple[Phase, bool] | None, float] = None, 0
        self.first_seconds: float | None = None

    @property
    def seconds(self) -> float:
        return monotonic() - self._started

    def show(self, result: Result) -> None:
        now, stage = self.seconds, (result.phase, result.hard == 0)
        if result.hard == 0 and self.first_seconds is None:
            self.first_seconds = round(now, 3)
        if stage != self._told[0] or now - self._told[1] >= QUIET_SECONDS:
            self._told = stage, now
            line = f"{now:6.1f} s  {_(PHASES[result.phase])}"
            if result.timetable:
                costs = [
                    _("hard {hard}, soft {soft}").format(
                        hard=result.hard, soft=_own_goals_only(result).soft
                    )
                ]
                costs += (
                    _("moved {count}").format(count=goal.cost)
                    for goal in result.goals
                    if goal.priority == MOVES
                )
                line += f": {', '.join(costs)}"
            tell(line)


def run(args: Namespace) -> int:
    progress = _Progress()
    ensure_writable(args.output)
    source, upload = read_input(args)
    start_from = _start_from(args, source, upload)
    old = None
    if args.old is not None:
        from school.commands.repairing import OldTimetable  # other runs start sooner without it

        old = OldTimetable(args.old, source, upload)
    search: Callable[..., Result] = partial(repair, old=old.timetable) if old else solve
    deadline = args.time_limit - _time_to_finish(args, source, upload)
    confirmable = Confirmable(source)

    def watch(result: Result) -> None:
        progress.show(result)
        confirmable.look(result)

    def go(first: bool, start: Timetable | None, enough: Callable[[], bool]) -> Result:
        result = search(
            source.school,
            time_limit=max(deadline - progress.seconds, 0.01),
            first=first,
            seed=args.seed,
            workers=args.workers,
            start_from=start,
            on_progress=watch,
            should_stop=lambda: interrupted.is_set() or progress.seconds >= deadline or enough(),
        )
        confirmable.look(result)
        return result

    with _interruption() as interrupted:
        result = go(args.first, start_from, lambda: False)
        if result.hard == 0 and progress.first_seconds is None:
            progress.show(result)
        if args.first and result.hard == 0 and not confirmable.best and not old:
            result = go(False, result.timetable, lambda: confirmable.best is not None)
        result = confirmable.outcome(result)
        result = _as_told(result, source, interrupted.is_set())
        if result.timetable:
            tell(*write(args.output, source.school, result.timetable, source, upload))
    _print(args, _own_goals_only(result), progress, *(old.changes(result) if old else ({}, [])))
    return 0 if result.hard == 0 else 1


def _start_from(args: Namespace, source: Source, upload: Upload) -> Timetable | None:
    def costs(timetable: Timetable) -> list[float]:
        report = check(source.school, timetable)
        return [report.hard, *(goal.cost for goal in report.goals)]

    if args.improve is None:
        return None
    timetables = timetables_in(args.improve, source, upload)
    return min(timetables, key=costs) if len(timetables) > 1 else timetables[0]


def _time_to_finish(args: Namespace, source: Source, upload: Upload) -> float:
    """Seconds to keep back. A trial also shows, before any search, that the format will do."""
    output, ending = Path(args.output), Path(args.output).suffix.lower()
    if ending == ".csv" and output.exists():
        given = Path(args.input).resolve()
        own_table = output.resolve().parent == given and output.stem.lower() in _table_names()
        if own_table or output.resolve() == given:
            raise InputError(
                _("{path} holds the school, and a timetable would replace it.").format(path=output)
            )
    started = monotonic()
    render(ending, source.school, Timetable(()), source, upload)
    source.doubt(source.school, Timetable(()))
    periods = sum(course.periods for course in source.school.courses)
    writing = monotonic() - started + periods * WRITE_SECONDS_A_PERIOD.get(ending, 5e-5)
    return min(EXIT_SECONDS + writing, args.time_limit / 2)


def _table_names() -> set[str]:
    from solver.formats.tables.layout import TABLES

    return {table.name.lower() for table in TABLES}


@contextmanager
def _interruption() -> Iterator[Event]:
    """The first Ctrl-C ends the search and keeps its best. A second one gives up at once."""
    interrupted = Event()

    def stop(*_: object) -> None:
        if interrupted.is_set():
            raise KeyboardInterrupt
        interrupted.set()

    before = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield interrupted
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _as_told(result: Result, source: Source, interrupted: bool) -> Result:
    """Each rule that could not be read counts as broken, and no failure goes without a reason."""
    reasons = (*unsupported(source), *result.reasons)
    if result.status is Status.TIMEOUT and (interrupted or not reasons):
        if interrupted:
            reasons = (_("The search was stopped before a valid timetable was found."), *reasons)
        else:
            reasons = (_("Time ran out before a valid timetable was found."), *reasons)
    if source.unsupported:
        hard = None if result.hard is None else tidy(result.hard + len(source.unsupported))
        status = Status.INFEASIBLE if result.status is Status.INFEASIBLE else Status.TIMEOUT
        result = replace(result, status=status, hard=hard)
    return replace(result, reasons=reasons)


def _own_goals_only(result: Result) -> Result:
    """So that `soft` and `bound` keep the school's own units."""
    return replace(result, goals=tuple(g for g in result.goals if g.priority not in GOAL_NAMES))


def _print(
    args: Namespace, result: Result, progress: _Progress, more: dict[str, Any], changes: list[str]
) -> None:
    if args.json:
        line = {
            "status": result.status,
            "hard": result.hard,
            "soft": result.soft,
            "bound": result.bound,
            "first_seconds": progress.first_seconds if result.hard == 0 else None,
            "seconds": round(progress.seconds, 3),
            "reasons": result.reasons,
            "goals": goals_as_data(result.goals),
            "output": args.output if result.timetable else None,
        }
        print(json.dumps(line | more))
        return
    verdict = _("Repaired, after {seconds} s.") if changes else _(VERDICTS[result.status])
    print(verdict.format(seconds=f"{progress.seconds:.1f}"), *result.reasons, sep="\n")
    if result.timetable:
        goals = f" ({goals_in_words(result.goals)})" if result.goals else ""
        costs = _("Hard {hard}, soft {soft}").format(hard=result.hard, soft=result.soft)
        print(*changes, f"{costs}{goals}.", sep="\n")
        if result.hard == 0:
            print(_("Wrote it to {path}.").format(path=args.output))
        else:
            print(_("Wrote the best attempt to {path}.").format(path=args.output))
