"""`chalkline convert`: a school and its timetables in another format."""

from argparse import Namespace

from school.commands.console import read_input, tell
from solver.formats.files import ensure_writable, write
from solver.language import _


def run(args: Namespace) -> int:
    ensure_writable(args.output)
    source, upload = read_input(args)
    tell(
        *write(args.output, source.school, None, source, upload),
        _("Wrote {path}.").format(path=args.output),
    )
    return 0
