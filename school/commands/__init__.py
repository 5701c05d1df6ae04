"""The commands that work on files alone. They load no Django, and the search only when they run."""

import sys
from argparse import ArgumentTypeError, Namespace, _SubParsersAction
from collections.abc import Callable
from math import inf
from pkgutil import resolve_name

from school.commands.parsing import Parser
from solver.errors import InputError
from solver.language import _, gettext_noop

DEFAULT_SECONDS = 60


def add_commands(subparsers: "_SubParsersAction[Parser]") -> None:
    def command(name: str, purpose: str) -> Parser:
        parser = subparsers.add_parser(name, help=purpose, description=purpose)
        parser.set_defaults(run=_runner(name))
        parser.add_argument(
            "input",
            metavar="INPUT",
            help=gettext_noop(
                "a folder of tables, a workbook, a FET, XHSTT or aSc file, a folder of Untis "
                "files, or Chalkline's .json"
            ),
        )
        reading = parser.add_argument_group(gettext_noop("where the input leaves it open"))
        reading.add_argument(
            "--encoding", default="", help=gettext_noop("of text that is not Unicode: cp1250")
        )
        reading.add_argument(
            "--instance", default="", help=gettext_noop("which of a file's several schools")
        )
        return parser

    solve = command("solve", gettext_noop("make a timetable"))
    check = command("check", gettext_noop("say what a timetable breaks and costs"))
    convert = command("convert", gettext_noop("write a school in another format"))
    for parser in (solve, convert):
        parser.add_argument(
            "-o",
            "--output",
            required=True,
            help=gettext_noop("a .csv, .fet, .xml (XHSTT), .json or .xlsx file"),
        )
    solve.add_argument(
        "--time-limit",
        type=_seconds,
        default=DEFAULT_SECONDS,
        metavar="S",
        help=gettext_noop("seconds for the whole command (default: %(default)s)"),
    )
    solve.add_argument(
        "--first", action="store_true", help=gettext_noop("stop at the first valid timetable")
    )
    solve.add_argument(
        "--seed",
        type=_whole(0, 2**31 - 1),
        default=0,
        metavar="N",
        help=gettext_noop("varies the search"),
    )
    solve.add_argument(
        "--workers",
        type=_whole(1, 1024),
        metavar="N",
        help=gettext_noop("cores to use (default: all)"),
    )
    start = solve.add_mutually_exclusive_group()
    start.add_argument(
        "--from",
        dest="old",
        metavar="TIMETABLE",
        help=gettext_noop(
            "repair this timetable: move the fewest lessons, and only then look at wishes"
        ),
    )
    start.add_argument(
        "--improve",
        nargs="?",
        const="",
        metavar="TIMETABLE",
        help=gettext_noop("start from this timetable, or from the best one stored in INPUT"),
    )
    check.add_argument(
        "timetable",
        nargs="?",
        metavar="TIMETABLE",
        help=gettext_noop("default: those stored in INPUT"),
    )
    check.add_argument(
        "--by-rule", action="store_true", help=gettext_noop("list the cost of each rule")
    )
    for parser in (solve, check):
        parser.add_argument(
            "--json", action="store_true", help=gettext_noop("print the result as JSON")
        )


def _runner(name: str) -> Callable[[Namespace], int]:
    def run(args: Namespace) -> int:
        try:
            return int(resolve_name(f"{__name__}.{name}:run")(args))
        except InputError as error:
            print(error, file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            print(_("Stopped."), file=sys.stderr)
            return 1

    return run


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(_("{text} is not a number of seconds above 0").format(text=text))


def _whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if text.isdecimal() and least <= int(text) <= most:
            return int(text)
        raise ArgumentTypeError(
            _("{text} is not a whole number from {least} to {most}").format(
                text=text, least=least, most=most
            )
        )

    return parse
