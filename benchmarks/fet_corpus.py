"""What the FET benchmarks share: the corpus, FET itself, its verdict, and saved results."""

import json
import re
import shutil
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
EXAMPLES = Path("/usr/share/doc/fet-data/examples")
CHALKLINE = (sys.executable, "-m", "school")
QUICK_STEP = 11  # the quick subset is every eleventh file
NO_TABLES = (
    "statistics xml dayshorizontal daysvertical timehorizontal timevertical subgroups groups "
    "years teachers teachersfreeperiods rooms subjects activitytags activities"
)

Row = dict[str, Any]
Rivals = list["subprocess.Popen[bytes]"]


def parser_for(description: str) -> ArgumentParser:
    parser = ArgumentParser(description=description)
    parser.add_argument("only", nargs="*", metavar="TEXT", help="only paths that hold such a text")
    parser.add_argument("--quick", action="store_true", help="every eleventh file")
    parser.add_argument("--again", action="store_true", help="replace saved results")
    parser.add_argument("--corpus", type=Path, default=EXAMPLES)
    parser.add_argument("--results", type=Path, default=ROOT / "benchmarks" / "results")
    parser.add_argument("--verify", type=Path, default=SHARED / "tools" / "fet-verify")
    return parser


def corpus(folder: Path) -> dict[str, Path]:
    """All files, in a fixed order, by their path with "__" for each slash."""
    paths = sorted(folder.resolve().glob("FET-[56]-official/**/*.fet"))
    if not paths:
        sys.exit(f"{folder} holds no FET examples. Install the package fet-data.")
    return {"__".join(path.relative_to(folder.resolve()).parts): path for path in paths}


def chosen(args: Namespace) -> dict[str, Path]:
    files = list(corpus(args.corpus).items())[:: QUICK_STEP if args.quick else 1]
    texts = [text.replace("/", "__") for text in args.only or [""]]
    if kept := {name: path for name, path in files if any(text in name for text in texts)}:
        return kept
    sys.exit("No file of the corpus has such a path.")


def saved(path: Path, again: bool, measure: Callable[[], Row]) -> Row:
    """The result kept at `path`; one that is missing is measured and kept."""
    if again or not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".tmp")
        draft.write_text(json.dumps(measure(), ensure_ascii=False), encoding="utf-8")
        draft.replace(path)
    return dict(json.loads(path.read_text(encoding="utf-8")))


def run_fet(
    path: Path, seconds: float, seed: int, keep: Path | None = None, rivals: Rivals | None = None
) -> Row:
    """One whole fet-cl process. Its solved file, if any, is copied to `keep`.

    Runs that share a list of `rivals` end once one of them has broken no wish.
    """
    rivals = [] if rivals is None else rivals
    with TemporaryDirectory() as folder:
        command = ["fet-cl", f"--inputfile={path}", f"--outputdir={folder}"]
        command += [f"--timelimitseconds={max(1, round(seconds))}"]
        command += [f"--writetimetables{table}=false" for table in NO_TABLES.split()]
        command += [f"--randomseeds{part}={seed}" for part in (10, 11, 12, 20, 21, 22)]
        started = monotonic()
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as fet:
            rivals.append(fet)
            try:
                said, _ = fet.communicate(timeout=seconds)
            except subprocess.TimeoutExpired:  # fet-cl can overrun its own limit
                said = b""
                fet.kill()
        row = {"solved": False, "seconds": monotonic() - started, "soft": None}
        solved = next(Path(folder).glob("timetables/*/*_data_and_timetable.fet"), None)
        if b"successful" not in said or fet.returncode or not solved:
            return row
        if keep:
            shutil.copyfile(solved, keep)
        report = next(solved.parent.glob("*_soft_conflicts.txt")).read_text("utf-8-sig")
        total = re.findall(r"Total soft conflicts: ([\d,.]+)", report)[0]
        soft = float(total.replace(",", ""))
        for rival in [] if soft else rivals:
            rival.kill()
        return row | {"solved": True, "soft": soft}


def verdict(judge: Path, original: Path, solved: Path) -> Row:
    """What fet-verify says: `valid`, and `soft` or `reason`."""
    command = [sys.executable, str(judge), str(original), str(solved)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if not done.stdout:
        sys.exit(f"fet-verify failed on {solved}: {done.stderr.strip()}")
    return dict(json.loads(done.stdout))


def markdown(headings: tuple[str, ...], rows: Sequence[tuple[object, ...]]) -> str:
    lines = [headings, ("---", *["--:"] * (len(headings) - 1)), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def short(name: str) -> str:
    return name.partition("__")[2].replace("__", "/")
