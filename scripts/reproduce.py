"""Run the experiments of Ali and Moscato's paper, and write its tables and figures.

    python scripts/reproduce.py fhcp/ --quick
    python scripts/reproduce.py fhcp/ --part ablation --time-limit 60 --seeds 3 --jobs 4

The work has several parts. Each is one campaign, which writes a results file of its own. `hcma report` then
makes the tables and figures from these files. The same command resumes. docs/reproduce.md has the details.
"""

import argparse
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

import hcma
from hcma.experiments.bench import fhcp

# The paper's method, and the three baselines that its authors ran.
PAPER = {"strategy": "paper"}
METHODS = {
    "paper": PAPER,
    "naive": {"strategy": "dp"},
    "Rank 1": {"strategy": "rank", "rank_variant": 1},
    "Rank 2": {"strategy": "rank", "rank_variant": 2},
}

VARIANTS = {
    "paper": PAPER,
    "on the reduced graph": PAPER | {"reduce": True},
    "with the authors' calls to LKH": PAPER | {"lkh_params": "authors", "sparse_lkh": False},
}

# Dynamic programming is left out here, since it would solve most graphs before the memetic algorithm starts.
# Plain "sr" would also change LKH's file from a matrix to an edge list, and with it the candidate edges.
MEMETIC_HALF = PAPER | {"dp_share": 0}
ABLATIONS = {
    "whole method": MEMETIC_HALF,
    "SR in place of TC": MEMETIC_HALF | {"reduction": "sr-matrix"},
    "without SAX": MEMETIC_HALF | {"sax": False},
    "without RAI": MEMETIC_HALF | {"rai": False},
    "without sparsification": MEMETIC_HALF | {"sparsification": False},
}


class Part(NamedTuple):
    """One campaign. With --quick it takes only `quick_graphs` graphs, for `quick_seconds` a run."""

    sets: list[str]
    setups: dict[str, dict[str, Any]]
    quick_graphs: int
    quick_seconds: float


# The parts that end soonest come first. Those that run METHODS share some graphs, and so they must have equal
# time limits: a report would otherwise take a method under two limits for two set-ups.
PARTS = {
    "first100": Part(["first100"], METHODS, quick_graphs=10, quick_seconds=3),
    "C": Part(["C"], METHODS, quick_graphs=4, quick_seconds=3),
    "A": Part(["A"], METHODS, quick_graphs=9, quick_seconds=3),
    "variants": Part(["C", "F43"], VARIANTS, quick_graphs=4, quick_seconds=5),
    "ablation": Part(["first100", "C", "F43"], ABLATIONS, quick_graphs=6, quick_seconds=4),
    "F": Part(["F"], METHODS, quick_graphs=3, quick_seconds=3),
}

# With --quick the searches stop after this time whatever is left, so that all ends within ten minutes.
QUICK_SECONDS = 540

# For each call of `hcma report`, the parts whose results it reads, and its options.
ALL_SETS = ["first100", "A", "C", "F"]
REPORTS = [
    (ALL_SETS, "--table totals -o table-3.tex"),
    (["C"], "--table graphs -o table-4.tex"),
    (["F"], "--setup paper --table graphs -o table-5.tex"),
    (["first100"], "--setup paper --table graphs -o tables-6-7.tex"),
    (ALL_SETS, "--setup paper --table graphs -o tables-8-9.tex"),
    (ALL_SETS, "--table times -o tables-10-11.tex"),
    (["A"], "--plot box -o figure-9.pdf"),
    (["A"], "--plot ranks -o figure-10.pdf"),
    (["first100"], "--setup paper --plot vertices -o figure-13.pdf"),
    (["first100"], "--setup paper --plot edges -o figure-14.pdf"),
    (ALL_SETS, "-o report.html -o runs.csv"),
    (["variants"], "--per-graph -o variants.tex"),
    (["ablation"], "--per-graph --no-published -o ablation.tex -o ablation.md -o ablation.pdf"),
]


class OutOfTime(BaseException):
    """The time for --quick is over. Like Ctrl-C, this is no `Exception`, so that nothing else catches it."""


def main() -> int:
    """Run the parts, write the reports, and return the exit status."""
    arguments = parse_arguments()
    files = fhcp_files(arguments.graphs)
    names = list(dict.fromkeys(arguments.part or PARTS))
    folder = arguments.output or Path("results", "reproduce-quick" if arguments.quick else "reproduce")
    folder.mkdir(parents=True, exist_ok=True)

    try:
        signal.signal(signal.SIGALRM, raise_out_of_time)
        signal.setitimer(signal.ITIMER_REAL, QUICK_SECONDS if arguments.quick else 0)
        for name in names:
            run_part(name, files, folder, arguments)
    except OutOfTime:
        say("The time is over, so this report is partial. The same command goes on from here.")
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)

    statuses = write_reports(names, folder)
    if not statuses:
        raise hcma.InputError("there is nothing to report, since no run was made")
    if not arguments.quick and not arguments.part:
        statuses.append(write_statistics(files, folder))

    say(f"The tables and figures are in {folder}.")
    return max(statuses)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("graphs", nargs="+", type=Path, help="a folder of graphs named as graph7.hcp is, or such files")
    add("--quick", action="store_true", help="run a sample that ends within ten minutes")
    add("--part", action="append", choices=PARTS, help="run only this part; may be repeated")
    add("--time-limit", type=float, help="seconds for each run, in place of the paper's 600 and 1800")
    add("--seeds", type=int, default=1, help="the number of runs of each set-up on each graph")
    add("--shuffle", action="store_true", help="renumber the vertices at random in each run")
    add("--cpu", action="store_true", help="limit and compare CPU time")
    add("--jobs", type=int, default=1, help="the number of runs at once")
    add("-o", "--output", type=Path, help="the folder for all files; by default results/reproduce")
    return parser.parse_args()


def fhcp_files(paths: list[Path]) -> dict[int, Path]:
    """Find the graphs by the numbers in their names."""
    files = {}
    for path in paths:
        if not path.exists():
            raise hcma.InputError(f"there is no file or folder {path}")
        for file in sorted(path.iterdir()) if path.is_dir() else [path]:
            if match := re.fullmatch(r"graph([0-9]+)\.hcp(\.gz|\.bz2|\.xz)?", file.name):
                files[int(match[1])] = file

    if not files:
        raise hcma.InputError("no file has a name such as graph7.hcp; 'hcma download fhcp DIR' fetches them")
    return files


def run_part(name: str, files: dict[int, Path], folder: Path, arguments: argparse.Namespace) -> None:
    """Run one campaign, on those of its graphs that are there."""
    part = PARTS[name]
    members = {number for set_name in part.sets for number in fhcp.members(set_name)}
    graphs = [files[number] for number in sorted(members & files.keys())]
    say(f"Part {name}: {len(graphs)} of its {len(members)} graphs are there.")
    if not graphs:
        return

    time_limit = arguments.time_limit
    if arguments.quick:
        graphs = evenly_spaced(graphs, part.quick_graphs)
        if time_limit is None:
            time_limit = part.quick_seconds

    study = hcma.benchmark(
        graphs,
        part.setups,
        sets=part.sets if time_limit is None else (),  # Naming the sets brings the paper's time limits.
        time_limit=time_limit,
        seeds=arguments.seeds,
        shuffle=arguments.shuffle,
        cpu=arguments.cpu,
        jobs=arguments.jobs,
        output=folder / f"{name}.jsonl",
    )
    print(study, end="\n\n", flush=True)


def evenly_spaced(graphs: list[Path], count: int) -> list[Path]:
    """At most `count` of the graphs, beginning with the first."""
    count = min(count, len(graphs))
    return [graphs[index * len(graphs) // count] for index in range(count)]


def write_reports(names: list[str], folder: Path) -> list[int]:
    """Make each report that draws on one of the named parts. Returns the exit status of each command."""
    statuses = []
    for parts, options in REPORTS:
        with_results = [part for part in parts if has_rows(folder / f"{part}.jsonl")]
        if set(with_results) & set(names):
            results = [f"{part}.jsonl" for part in with_results]
            words = ["report", *results, *shlex.split(options)]
            say(f"hcma {shlex.join(words)}")
            statuses.append(run_hcma(words, cwd=folder, stdout=subprocess.DEVNULL))
    return statuses


def write_statistics(files: dict[int, Path], folder: Path) -> int:
    """Write the paper's Table 2, and return the exit status."""
    say("hcma info GRAPHS --summary > table-2.txt")
    with open(folder / "table-2.txt", "wb") as table:
        return run_hcma(["info", *map(str, files.values()), "--summary"], stdout=table)


def run_hcma(words: list[str], **options: Any) -> int:
    return abs(subprocess.run([sys.executable, "-m", "hcma", *words], **options).returncode)


def has_rows(results: Path) -> bool:
    return results.exists() and results.stat().st_size > 0


def raise_out_of_time(*_: object) -> None:
    raise OutOfTime


def say(text: str) -> None:
    print(text, file=sys.stderr)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # A campaign then ends its workers.
    try:
        sys.exit(main())
    except (hcma.HcmaError, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
