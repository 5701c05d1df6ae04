"""Solves the XHSTT benchmark, and prints our costs beside the records.

    python benchmarks/xhstt.py [--quick] [--time-limit S] [--workers N] [--at-once N] [FILE ...]

Each file gets one whole `chalkline solve`. What it writes is scored again by `chalkline check`
against the original instance. A run is interrupted once it has a cost that is known to be the least
possible. Results are saved as they come, and the same command resumes.
"""

import csv
import json
import os
import signal
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import Any
from xml.etree import ElementTree

import psutil

ROOT = Path(__file__).resolve().parent.parent
CHALKLINE = (sys.executable, "-m", "school")
QUICK = ("Hdtt4", "BR-SA-00", "FI-WP-06", "AU-TE-99")
GRACE_SECONDS = 60  # past its time limit, before a run is ended as hung
SAMPLE_SECONDS = 0.1
HEADINGS = ("File", "Chalkline", "Record", "Optimal", "KHE", "First valid, s", "Total, s", "MB")

Row = dict[str, Any]


def main() -> int:
    args = _arguments()
    known = {path.stem: path for path in sorted(args.folder.glob("*.xml"))}
    names = [Path(name).stem for name in args.files] or list(QUICK if args.quick else known)
    if missing := [name for name in names or ["XHSTT"] if name not in known]:
        sys.exit(f"{args.folder} has no file {', '.join(missing)}.")
    settings = f"{args.time_limit:g}s-{args.workers}w-{args.at_once}x-seed{args.seed}"
    results = args.results / f"xhstt-{settings}"
    results.mkdir(parents=True, exist_ok=True)
    subprocess.run([sys.executable, "-m", "solver.search.warm"], cwd=ROOT, check=True)
    args.records = _records(args.folder / "records.tsv")
    with ThreadPoolExecutor(args.at_once) as pool:
        rows = list(pool.map(lambda name: _result(known[name], results, args), names))
    table = _table(rows, args.records)
    (results / "table.md").write_text(table + "\n", encoding="utf-8")
    print(table)
    return 1 if any(row["fault"] for row in rows) else 0


def _arguments() -> Namespace:
    parser = ArgumentParser(description="Solve the XHSTT benchmark and compare with the records.")
    parser.add_argument("files", nargs="*", metavar="FILE", help="names in the folder; default all")
    parser.add_argument("--quick", action="store_true", help="four small files, 20 s each")
    parser.add_argument("--time-limit", type=float, help="seconds a file; default 300")
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="default all cores")
    parser.add_argument("--at-once", type=int, default=1, help="files solved at the same time")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--again", action="store_true", help="replace saved results")
    parser.add_argument("--folder", type=Path, default=ROOT.parent / "shared" / "xhstt")
    parser.add_argument("--results", type=Path, default=ROOT / "benchmarks" / "results")
    args = parser.parse_args()
    args.time_limit = args.time_limit or (20 if args.quick else 300)
    args.folder, args.results = args.folder.resolve(), args.results.resolve()
    return args


def _result(path: Path, results: Path, args: Namespace) -> Row:
    saved = results / f"{path.stem}.json"
    if saved.exists() and not args.again:
        return dict(json.loads(saved.read_text(encoding="utf-8")))
    output = results / path.name
    output.unlink(missing_ok=True)
    row = _solve(path, output, args)
    row["fault"] = row["fault"] or _fault(path, output, row)
    draft = saved.with_suffix(".tmp")
    draft.write_text(json.dumps(row), encoding="utf-8")
    draft.replace(saved)
    print(f"{path.stem}: {row['fault'] or _cost(row['hard'], row['soft'])}", file=sys.stderr)
    return row


def _solve(path: Path, output: Path, args: Namespace) -> Row:
    command = [*CHALKLINE, "solve", str(path), "-o", str(output), "--json"]
    for option in ("time_limit", "workers", "seed"):
        command += [f"--{option.replace('_', '-')}", str(getattr(args, option))]
    record, least = args.records.get(path.stem, {}), None
    if record.get("optimal") == "yes":
        least = f"hard {record['infeasibility']}, soft {record['objective']}\n"
    log, peak, started = output.with_suffix(".log"), 0, monotonic()
    with (
        log.open("wb") as progress,
        subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=progress) as process,
    ):
        while True:
            peak = max(peak, _memory(process.pid))
            with suppress(subprocess.TimeoutExpired):
                printed, _ = process.communicate(timeout=SAMPLE_SECONDS)
                break
            if least and least in log.read_text(encoding="utf-8"):
                least = None
                process.send_signal(signal.SIGINT)
            if monotonic() - started > args.time_limit + GRACE_SECONDS:
                process.kill()
    row = {"file": path.stem, "total": monotonic() - started, "megabytes": peak / 1e6}
    if not printed or not output.exists():
        return row | {"fault": f"no solution was written; see {log.name}"}
    return row | dict(json.loads(printed)) | {"fault": ""}


def _memory(pid: int) -> int:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        return sum(item.memory_info().rss for item in (process, *process.children(recursive=True)))
    return 0


def _fault(path: Path, output: Path, row: Row) -> str:
    """What is wrong with the written file, if anything."""
    command = [*CHALKLINE, "check", str(path), str(output), "--json"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)
    if not done.stdout:
        return f"the solution is invalid: {done.stderr.strip()}"
    checked, tree = json.loads(done.stdout), ElementTree.parse(output)
    stated = (tree.findtext(f".//Report/{tag}Value") for tag in ("Infeasibility", "Objective"))
    costs = _cost(row["hard"], row["soft"]), _cost(checked["hard"], checked["soft"]), _cost(*stated)
    return "" if len(set(costs)) == 1 else f"solve, check and Report differ: {', '.join(costs)}"


def _records(path: Path) -> dict[str, dict[str, str]]:
    if not path.exists():
        return {}
    with path.open(encoding="utf-8", newline="") as file:
        return {Path(row["file"]).stem: row for row in csv.DictReader(file, delimiter="\t")}


def _cost(hard: Any = None, soft: Any = None) -> str:
    return "" if hard in (None, "") else f"{hard} / {soft}"


def _stated(record: dict[str, str], prefix: str) -> tuple[int, int]:
    return int(record[f"{prefix}infeasibility"]), int(record[f"{prefix}objective"])


def _table(rows: list[Row], records: dict[str, dict[str, str]]) -> str:
    lines = [HEADINGS, ("---", *["--:"] * (len(HEADINGS) - 1))]
    for row in rows:
        record, first = records.get(row["file"], {}), row.get("first_seconds")
        lines.append(
            (
                row["file"],
                row["fault"] or _cost(row["hard"], row["soft"]),
                _cost(record.get("infeasibility"), record.get("objective")),
                record.get("optimal", ""),
                _cost(record.get("khe_infeasibility"), record.get("khe_objective")),
                "" if first is None else f"{first:.1f}",
                f"{row['total']:.1f}",
                f"{row['megabytes']:.0f}",
            )
        )
    valid = [row for row in rows if not row["fault"]]
    real = [((r["hard"], r["soft"]), records[r["file"]]) for r in valid if r["file"] in records]
    best = [(cost, _stated(record, "")) for cost, record in real]
    khe = [(cost, _stated(record, "khe_")) for cost, record in real if record["khe_objective"]]
    summary = (
        f"{len(valid)} of {len(rows)} files have a valid solution. Of the {len(real)} with a "
        f"record, {sum(ours[0] <= theirs[0] for ours, theirs in best)} reach its infeasibility, "
        f"{sum(ours <= theirs for ours, theirs in best)} its cost, and "
        f"{sum(ours < theirs for ours, theirs in best)} beat it. "
        f"{sum(ours <= theirs for ours, theirs in khe)} of {len(khe)} are as good as KHE."
    )
    return "\n".join([*(f"| {' | '.join(line)} |" for line in lines), "", summary])


if __name__ == "__main__":
    sys.exit(main())
