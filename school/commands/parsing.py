"""A parser of arguments whose help and errors are translated, and only once they are shown."""

import argparse
import sys
from typing import Any

from solver.language import _, gettext_noop

# argparse's own texts that a user can meet. Python has no translations of them.
_OF_ARGPARSE = (
    gettext_noop("usage: "),
    gettext_noop("positional arguments"),
    gettext_noop("options"),
    gettext_noop("show this help message and exit"),
    gettext_noop("%(prog)s: error: %(message)s\n"),
    gettext_noop("argument %(argument_name)s: %(message)s"),
    gettext_noop("the following arguments are required: %s"),
    gettext_noop("unrecognized arguments: %s"),
    gettext_noop("not allowed with argument %s"),
    gettext_noop("ignored explicit argument %r"),
    gettext_noop("expected one argument"),
    gettext_noop("ambiguous option: %(option)s could match %(matches)s"),
    gettext_noop("invalid choice: %(value)r (choose from %(choices)s)"),
)


class _Formatter(argparse.HelpFormatter):
    def start_section(self, heading: str | None) -> None:
        super().start_section(heading and _(heading))

    def add_text(self, text: str | None) -> None:
        if text := text and _(text):
            # A command's line in the list of commands also serves as its description.
            super().add_text(text[0].upper() + text[1:].removesuffix(".") + ".")

    def _get_help_string(self, action: argparse.Action) -> str:
        return _(action.help or "")


class Parser(argparse.ArgumentParser):
    """Its help texts and descriptions are marked with `gettext_noop`."""

    def __init__(self, **options: Any) -> None:
        super().__init__(formatter_class=_Formatter, **options)

    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if reconfigure := getattr(stream, "reconfigure", None):
                reconfigure(errors="backslashreplace")  # a console may lack a language's letters
        # argparse asks for its texts by this name, from gettext's global domain, which is not ours.
        own = vars(argparse)["_"]
        vars(argparse)["_"] = _
        try:
            return super().parse_args(args, namespace)
        finally:
            vars(argparse)["_"] = own
