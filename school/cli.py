"""The `chalkline` command. Each subcommand imports what it needs, so that start-up is quick."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from school.commands import add_commands
from school.commands.parsing import Parser
from school.hosting.errors import HostingError
from solver import language
from solver.errors import InputError
from solver.language import _, gettext_noop


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    if argv is None:
        _hasten_process()
    try:
        if arguments[:1] == ["manage"]:
            return _manage(arguments[1:])  # all the rest is Django's, --help included
        args = _parser().parse_args(arguments)
        if getattr(args, "data_dir", None):
            os.environ["CHALKLINE_DATA_DIR"] = args.data_dir
        return int(args.run(args))
    except HostingError as error:
        print(error, file=sys.stderr)
        return 1
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _hasten_process() -> None:
    """Together these take a fifth off the time of a small school."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start idle threads
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)  # or Python walks every object once more before it exits


def _parser() -> argparse.ArgumentParser:
    parser = Parser(prog="chalkline", description=gettext_noop("Make school timetables."))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    about = gettext_noop("start Chalkline and open it in the browser")
    serve = commands.add_parser("serve", help=about, description=about)
    serve.add_argument("--demo", action="store_true", help=gettext_noop("load the demo school"))
    serve.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="H",
        help=gettext_noop("address to listen on (%(default)s)"),
    )
    serve.add_argument(
        "--port",
        default=8000,
        type=_port,
        metavar="N",
        help=gettext_noop("0 picks a free one (%(default)s)"),
    )
    _add_data_dir(serve)
    serve.add_argument(
        "--no-browser", action="store_true", help=gettext_noop("do not open the browser")
    )
    serve.set_defaults(run=_serve)

    add_commands(commands)

    about = gettext_noop("save all schools, timetables and accounts in one file")
    backup = commands.add_parser("backup", help=about, description=about)
    about = gettext_noop("the file to write, or a folder for one that is named by the time")
    backup.add_argument("file", type=Path, metavar="FILE", help=about)
    _add_data_dir(backup)
    backup.set_defaults(run=_backup)

    about = gettext_noop("replace everything with a backup; what is replaced is backed up first")
    restore = commands.add_parser("restore", help=about, description=about)
    restore.add_argument("file", type=Path, metavar="FILE", help=gettext_noop("the backup"))
    _add_data_dir(restore)
    restore.set_defaults(run=_restore)

    about = gettext_noop("generate timetables for a server that uses PostgreSQL and Redis")
    worker = commands.add_parser("worker", help=about, description=about)
    worker.set_defaults(run=_worker)

    commands.add_parser("manage", help=gettext_noop("run one of Django's own commands"))
    return parser


def _add_data_dir(parser: argparse.ArgumentParser) -> None:
    about = gettext_noop("folder that holds the data")
    parser.add_argument("--data-dir", metavar="DIR", help=about)


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        refusal = _("{text} is not a number from 0 to 65535")
        raise argparse.ArgumentTypeError(refusal.format(text=repr(text)))
    return int(text)


def _serve(args: argparse.Namespace) -> int:
    from school.hosting.server import serve

    serve(args.host, args.port, demo=args.demo, browser=not args.no_browser)
    return 0


def _backup(args: argparse.Namespace) -> int:
    _load_django()
    from school.backups.commands import backup_command

    backup_command(args.file)
    return 0


def _restore(args: argparse.Namespace) -> int:
    _load_django()
    from school.backups.commands import restore_command

    restore_command(args.file)
    return 0


def _load_django() -> None:
    """Before any model is imported. The command goes on speaking the terminal's language."""
    from school.hosting.startup import load_django

    language.use(language.current())
    load_django()


def _worker(args: argparse.Namespace) -> int:
    from school.hosting.processes import warming_up
    from school.hosting.worker import work

    with warming_up():
        work()
    return 0


def _manage(arguments: list[str]) -> int:
    from django.core.management import execute_from_command_line

    os.environ["DJANGO_SETTINGS_MODULE"] = "school.settings"
    execute_from_command_line(["chalkline manage", *arguments])
    return 0
