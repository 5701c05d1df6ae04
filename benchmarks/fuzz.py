"""Feeds every reader damaged copies of small files, and reports each traceback or hang.

    python benchmarks/fuzz.py --cases 100000 --seed 1000000

A case is named by its kind and seed. To see one again: --kind KIND --seed SEED --cases 1
"""

import gc
import os
import resource
import sys
import traceback
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

from fet_corpus import ROOT, markdown

sys.path.insert(0, str(ROOT))
from tests.support.fuzzing.cases import Hang, run_case
from tests.support.fuzzing.samples import KINDS

SAMPLES = 60
# Cases in each turn. The slower kinds share most of their code with others, and get one.
SHARES = {"fet": 5, "xhstt": 4, "asc": 5, "untis": 5, "json": 4, "tables": 2, "xlsx": 2, "xls": 2}
MOST_MEMORY = 2 * 10**9


def main() -> int:
    parser = ArgumentParser(description="Fuzz the readers.")
    parser.add_argument("--cases", type=int, default=100_000, help="over all kinds together")
    parser.add_argument("--seed", type=int, default=0, help="of the first case; they count on")
    parser.add_argument("--kind", action="append", choices=KINDS, help="default: all in turn")
    args = parser.parse_args()
    kinds = args.kind or list(KINDS)
    if "backup" in kinds:
        _open_database()
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    turn = [kind for kind in kinds for _ in range(SHARES.get(kind, 1))]
    gc.freeze()  # or collections, which walk all of Django, take much of the time
    tally: Counter[tuple[str, str]] = Counter()
    slowest = dict.fromkeys(kinds, (0.0, 0))
    told: set[tuple[object, ...]] = set()
    with TemporaryDirectory() as folder:
        for number in range(args.cases):
            kind, seed, started = turn[number % len(turn)], args.seed + number, process_time()
            try:
                outcome = "read" if run_case(kind, seed, SAMPLES, Path(folder)) else "refused"
            except (Exception, Hang) as error:
                outcome = "fault"
                _tell(error, f"--kind '{kind}' --seed {seed}", told)
            tally[kind, outcome] += 1
            slowest[kind] = max(slowest[kind], (process_time() - started, seed))
            if (number + 1) % 5_000 == 0:
                print(f"{number + 1:,} cases, {len(told)} kinds of fault", file=sys.stderr)
    rows = [
        (
            kind,
            *(tally[kind, outcome] for outcome in ("read", "refused", "fault")),
            "{:.2f} ({})".format(*slowest[kind]),
        )
        for kind in kinds
    ]
    print(markdown(("Kind", "Read", "Refused", "Faults", "Slowest, s (seed)"), rows))
    print(f"\n{args.cases:,} cases from seed {args.seed}: {len(told)} kinds of fault.")
    return 1 if told else 0


def _open_database() -> None:
    import django
    from django.core.management import call_command

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"  # a database that is thrown away
    django.setup()
    call_command("migrate", verbosity=0)


def _tell(error: BaseException, case: str, told: set[tuple[object, ...]]) -> None:
    """Once for each place in the code."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.filename.startswith(str(ROOT))]
    if (place := (type(error), own[-1].filename, own[-1].lineno)) not in told:
        told.add(place)
        lines = [*traceback.format_list(own[-3:]), f"{type(error).__name__}: {error}"[:300]]
        print(f"FAULT {case}\n{''.join(lines)}\n", flush=True)


if __name__ == "__main__":
    sys.exit(main())
