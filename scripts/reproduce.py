"""From a folder of FHCP graphs to the paper's tables and an HTML report. The same command resumes."""

import argparse
import signal
import subprocess
import sys
import time
from pathlib import Path

HCMA = [sys.executable, "-m", "hcma"]

# The paper's method, then its baselines: the naive DP, Rank 1 and Rank 2.
PAPER = ["--strategy", "paper"]
BASELINES = [["--strategy", "dp"], ["--strategy", "rank", "--rank-variant", "1"], ["--strategy", "rank"]]

FULL = [[*method, "--set", name] for name in ("first100", "C", "A", "F") for method in [PAPER, *BASELINES]]
# Two variants: on the reduced graph, and with LKH called as the authors' code calls it.
FULL += [
    [*PAPER, "--reduce", "--set", "C"],
    [*PAPER, "--lkh-params", "authors", "--no-sparse-lkh", "--set", "C", "--set", "F43"],
]

# The limits of these runs add up to 7.5 minutes. The clock below holds whatever else happens.
QUICK = [
    [*PAPER, "--set", "first100", "--every", "10", "--time-limit", "5"],
    [*PAPER, "--set", "A", "--every", "70", "--time-limit", "5"],
    [*PAPER, "--set", "C16", "--every", "4", "--time-limit", "30"],
    [*PAPER, "--set", "F43", "--every", "15", "--time-limit", "30"],
    *([*method, "--set", "first100", "--every", "10", "--time-limit", "2"] for method in BASELINES),
    *([*method, "--set", "A", "--every", "70", "--time-limit", "2"] for method in BASELINES),
    *([*method, "--set", "C16", "--every", "4", "--time-limit", "2"] for method in BASELINES),
]
QUICK_SECONDS = 540  # the report takes a few more


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="the graphs, as graphN.hcp or graphN.hcp.gz")
    parser.add_argument("--quick", action="store_true", help="a sample that ends within ten minutes")
    parser.add_argument("--jobs", type=int, default=1, help="runs at once")
    arguments = parser.parse_args()
    stem = Path("results", "reproduce-quick" if arguments.quick else "reproduce")
    stem.parent.mkdir(exist_ok=True)
    end = time.monotonic() + QUICK_SECONDS
    for campaign in QUICK if arguments.quick else FULL:
        print("hcma bench", *campaign, file=sys.stderr)
        command = ["bench", arguments.folder, *campaign, "--jobs", str(arguments.jobs), "-o", f"{stem}.jsonl"]
        try:
            if status := hcma(command, end - time.monotonic() if arguments.quick else None):
                return status
        except subprocess.TimeoutExpired:
            print("Out of time: this report is partial. The same command goes on.", file=sys.stderr)
            break
    status = hcma(["report", f"{stem}.jsonl", "-o", f"{stem}.html", "--csv", f"{stem}.csv"], None)
    if status == 0:
        print(f"\nThe charts and each graph's times are in {stem}.html")
    return status


def hcma(arguments: list[str], seconds: float | None) -> int:
    with subprocess.Popen([*HCMA, *arguments]) as command:
        try:
            return command.wait(seconds)
        finally:
            command.terminate()


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
