"""Solves the FET corpus with Chalkline and with FET. fet-verify judges each of our timetables.

    python benchmarks/fet.py [--quick] [--time-limit S] [--first-only] [--workers N]
                             [--at-once N] [--no-fet] [--plot FILE] [TEXT ...]

Times are those of whole processes. A file gets one `chalkline solve --first`, which gives the time
to a first timetable; then one for the whole limit, if FET's timetable and that one both break
wishes. FET has one thread, so it gets a seed for each worker, and the best counts.
Results are saved as they come, and the same command resumes.
"""

import json
import os
import subprocess
import sys
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean, median
from time import monotonic

from fet_corpus import (
    CHALKLINE,
    ROOT,
    Rivals,
    Row,
    chosen,
    corpus,
    markdown,
    parser_for,
    run_fet,
    saved,
    short,
    verdict,
)

GRACE_SECONDS = 60  # past its time limit, before a run is ended as hung
TOLERANCE = 0.01
HEADINGS = ("File", "First, s", "FET, s", "Soft", "FET's soft", "MB", "Remark")


def main() -> int:
    parser = parser_for("Solve the FET corpus beside FET.")
    parser.add_argument("--time-limit", type=float, default=30, help="seconds a run; default 30")
    parser.add_argument("--first-only", action="store_true", help="leave out the improving runs")
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="default all cores")
    parser.add_argument("--at-once", type=int, default=1, help="files solved at the same time")
    parser.add_argument("--no-fet", action="store_true", help="run no FET; show saved results")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plot", type=Path, help="draw files solved against time, as SVG")
    args = parser.parse_args()
    settings = f"{args.time_limit:g}s-{args.workers}w-{args.at_once}x"
    args.ours = args.results.resolve() / f"fet-{settings}-seed{args.seed}"
    args.theirs = args.results.resolve() / f"fet-cl-{settings}"
    files = chosen(args)
    subprocess.run([sys.executable, "-m", "solver.search.warm"], cwd=ROOT, check=True)
    with ThreadPoolExecutor(args.at_once) as pool:
        rows = list(pool.map(lambda file: _result(args, *file), files.items()))
    names = list(corpus(args.corpus))
    halves = {"All": names, "Odd files": names[::2], "Even files": names[1::2]}
    columns = [_measures([r for r in rows if r["name"] in held], args) for held in halves.values()]
    measures = [(measure, *(column[measure] for column in columns)) for measure in columns[0]]
    tables = [markdown(HEADINGS, [*map(_line, rows)]), markdown(("Measure", *halves), measures)]
    (args.ours / "table.md").write_text("\n\n".join(tables) + "\n", encoding="utf-8")
    print(*tables, sep="\n\n")
    if args.plot:
        _plot(rows, args)
    return 1 if any(_fault(row) for row in rows) else 0


def _plot(rows: list[Row], args: Namespace) -> None:
    from matplotlib import pyplot, ticker

    pyplot.rcParams |= {"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 11}
    figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
    for name, run, key, style in (
        ("Chalkline", "first", "total", {"color": "#1b6e53"}),
        ("FET", "fet", "seconds", {"color": "#a4501a", "linestyle": "--"}),
    ):
        times = sorted(row[run][key] for row in rows if row[run] and row[run]["solved"])
        counts = [*range(len(times) + 1), len(times)]
        axes.step([0.01, *times, args.time_limit], counts, where="post", label=name, **style)
        axes.annotate(f" {len(times)}", (args.time_limit, len(times)), va="center")
    axes.set(xscale="log", xlim=(0.01, args.time_limit), ylim=(0, len(rows)))
    axes.set(xlabel="Seconds, whole process", ylabel=f"Files solved, of {len(rows)}")
    axes.set_xticks([0.01, 0.1, 1, 3, 10, args.time_limit])
    axes.xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(loc="upper left", frameon=False)
    figure.savefig(args.plot, metadata={"Date": None, "Creator": None})


def _result(args: Namespace, name: str, path: Path) -> Row:
    def ours(run: str, *options: str) -> Row:
        output = args.ours / f"{run}-{name}"
        kept = output.with_suffix(".json")
        return saved(kept, args.again, lambda: _solve(args, path, output, *options))

    first = ours("first", "--first")
    row: Row = {"name": name, "first": first, "best": None, "fet": None}
    kept = args.theirs / f"{name}.json"
    if kept.exists() or not args.no_fet:
        row["fet"] = saved(kept, args.again and not args.no_fet, lambda: _fet(args, path))
    if first["solved"] and (first["status"] == "optimal" or not first["soft"]):
        row["best"] = first
    elif first["solved"] and not args.first_only and (row["fet"] or {"soft": 1}).get("soft"):
        row["best"] = ours("best")
    print(*_line(row), sep="  ", file=sys.stderr)
    return row


def _solve(args: Namespace, path: Path, output: Path, *options: str) -> Row:
    command = [*CHALKLINE, "solve", str(path), "-o", str(output), "--json", *options]
    for option in ("time_limit", "workers", "seed"):
        command += [f"--{option.replace('_', '-')}", str(getattr(args, option))]
    output.unlink(missing_ok=True)
    limited = ["timeout", "--signal=KILL", str(args.time_limit + GRACE_SECONDS), *command]
    started, log = monotonic(), output.with_suffix(".log")
    with (
        log.open("wb") as progress,
        subprocess.Popen(limited, cwd=ROOT, stdout=subprocess.PIPE, stderr=progress) as process,
    ):
        printed = process.stdout.read() if process.stdout else b""
        _, _, usage = os.wait4(process.pid, 0)  # which also gives its peak memory
    row: Row = {
        "total": monotonic() - started,
        "megabytes": usage.ru_maxrss / 1000,
        "solved": False,
    }
    if not printed:
        return row | {"fault": f"no result; see {log.name}"}
    row |= dict(json.loads(printed)) | {"fault": ""}
    if row["status"] in ("optimal", "feasible"):
        said = verdict(args.verify, path, output)
        row["solved"] = said["valid"]
        if not said["valid"]:
            return row | {"fault": f"REJECTED: {said['reason'][-120:]}"}
    output.unlink(missing_ok=True)  # only a rejected timetable is worth keeping
    return row


def _fet(args: Namespace, path: Path) -> Row:
    seeds = range(1, args.workers + 1)
    rivals: Rivals = []
    with ThreadPoolExecutor(args.workers) as pool:
        runs = pool.map(lambda seed: run_fet(path, args.time_limit, seed, None, rivals), seeds)
        solved = [run for run in runs if run["solved"] and run["seconds"] <= args.time_limit]
    if not solved:
        return {"solved": False}
    return {"solved": True} | {key: min(run[key] for run in solved) for key in ("seconds", "soft")}


def _fault(row: Row) -> str:
    if row["first"].get("status") == "infeasible" and row["fet"] and row["fet"]["solved"]:
        return "WRONG: called impossible, but FET solved it"
    return str(row["first"]["fault"] or (row["best"] or {}).get("fault", ""))


def _line(row: Row) -> tuple[object, ...]:
    first, fet = row["first"], row["fet"] or {}
    best = row["best"] or first
    return (
        short(row["name"]),
        f"{first['total']:.1f}" if first["solved"] else "none",
        f"{fet['seconds']:.1f}" if fet.get("solved") else "none" if fet else "",
        f"{best['soft']:g}" if best["solved"] else "",
        f"{fet['soft']:g}" if fet.get("solved") else "",
        f"{max(first['megabytes'], best['megabytes']):.0f}",
        _fault(row) or (best["status"] if best["status"] in ("optimal", "infeasible") else ""),
    )


def _measures(rows: list[Row], args: Namespace) -> dict[str, str]:
    def seconds(run: Row, key: str) -> float:
        return float(run[key] if run["solved"] else args.time_limit)

    def share(count: int, total: int) -> str:
        return f"{count} of {total}"

    raced = [row for row in rows if row["fet"]]
    slow, quick, soft = [], [], []
    for row in raced:
        ours, theirs = seconds(row["first"], "total"), seconds(row["fet"], "seconds")
        if theirs < 1:
            quick.append(ours - theirs)
        elif row["first"]["solved"] or row["fet"]["solved"]:
            slow.append(ours / theirs)
        if row["fet"].get("soft") and not args.first_only:
            best = row["best"] if row["best"] and row["best"]["solved"] else {"soft": float("inf")}
            soft.append((best["soft"], row["fet"]["soft"]))
    peaks = (run["megabytes"] for row in rows for run in (row["first"], row["best"]) if run)
    return {
        "Solved by Chalkline": share(sum(row["first"]["solved"] for row in rows), len(rows)),
        "Solved by FET": share(sum(row["fet"]["solved"] for row in raced), len(raced)),
        "Rejected, wrong or failed": str(sum(bool(_fault(row)) for row in rows)),
        "Time to a first timetable over FET's, where FET needs 1 s or more (geometric mean)": (
            f"{geometric_mean(slow):.2f} on {len(slow)}" if slow else ""
        ),
        "Within FET's time plus 2 s, where FET needs less": share(
            sum(extra <= 2 for extra in quick), len(quick)
        ),
        "Within FET's time plus 1 s": share(sum(extra <= 1 for extra in quick), len(quick)),
        "Soft cost over FET's, where FET's is above 0 (median)": (
            f"{median(ours / theirs for ours, theirs in soft):.2f} on {len(soft)}" if soft else ""
        ),
        "Soft cost worse than FET's, or no timetable": share(
            sum(ours > theirs + TOLERANCE for ours, theirs in soft), len(soft)
        ),
        "Peak memory of a process, MB": f"{max(peaks, default=0):.0f}",
    }


if __name__ == "__main__":
    sys.exit(main())
