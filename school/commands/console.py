"""What the commands share: reading their input, and wording their results."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from solver.errors import InputError
from solver.formats.files import read_timetables, read_upload
from solver.formats.source import Source
from solver.formats.upload import Upload
from solver.language import _
from solver.model.timetable import Goal, Timetable


def tell(*lines: str) -> None:
    """Progress and notes go to standard error, which leaves standard output to the result."""
    for line in lines:
        print(line, file=sys.stderr, flush=True)


def read_input(args: Namespace) -> tuple[Source, Upload]:
    upload = Upload.at(args.input, args.encoding, args.instance)
    source = read_upload(upload)
    tell(*source.notes, *unsupported(source))
    return source, upload


def unsupported(source: Source) -> list[str]:
    return [
        _("Not supported, so no timetable is valid here: {item}").format(item=item)
        for item in source.unsupported
    ]


def timetables_in(path: str | None, source: Source, upload: Upload) -> tuple[Timetable, ...]:
    """Those of the file at `path`, or else those stored in the input."""
    found = read_timetables(path, source.school, upload) if path else source.timetables
    if not found:
        raise InputError(
            _("{path} holds no timetable.").format(path=path)
            if path
            else _("The input holds no timetable.")
        )
    return found


def goals_as_data(goals: Sequence[Goal]) -> list[dict[str, Any]]:
    return [{"name": goal.name, "cost": goal.cost, "bound": goal.bound} for goal in goals]


def goals_in_words(goals: Sequence[Goal]) -> str:
    return "; ".join(f"{goal.name}: {goal.cost}" for goal in goals)
