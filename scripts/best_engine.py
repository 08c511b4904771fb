"""Compare `auto` with whichever single strategy was the fastest on each graph.

    hcma bench graphs/ --strategy auto --strategy memetic --strategy sat --strategy lp --cpu -o runs.jsonl
    python scripts/best_engine.py runs.jsonl

`hcma report` compares one set-up with another. Here the rival of `auto` changes from graph to graph, as if an
oracle had chosen it. Runs that no single strategy solved are left out. Where `auto` failed, its time counts
as the limit.
"""

import argparse
import math
import sys
from collections import defaultdict
from statistics import geometric_mean

import hcma
from hcma.experiments.bench.results import read_results
from hcma.experiments.bench.row import Row
from hcma.runtime.messages import note
from hcma.strategies.table import STRATEGIES

# `auto` is behind if it fails, or if it takes over this many times the best time and over LEAST_SECONDS.
FACTOR = 4
LEAST_SECONDS = 1

SHORTEST_SECONDS = 1e-4  # A shorter time is taken as this, so that no ratio has a zero in it.


def main() -> None:
    """Print a table in Markdown with a line for each run of `auto`, and then a summary."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("results", nargs="+", help="files from hcma bench")
    pairs = paired_with_best(read_results(parser.parse_args().results, note))
    if not pairs:
        raise hcma.InputError("no graph has both a run of auto and an answer from another strategy")

    print("| graph | seed | seconds of auto | fastest single strategy | its seconds | ratio |")
    print("|---|---|---|---|---|---|")
    ratios = []
    behind = []
    for auto, best in pairs:
        name = f"{auto.name}, path" if auto.path else auto.name
        seconds = auto.time_limit if auto.failure else auto.time
        ratio = max(seconds, SHORTEST_SECONDS) / max(best.time, SHORTEST_SECONDS)
        ratios.append(ratio)
        if auto.failure or (ratio > FACTOR and seconds > LEAST_SECONDS):
            behind.append(name)

        shown = auto.failure or f"{seconds:.3f}"
        strategy = best.settings["strategy"]
        print(f"| {name} | {auto.seed} | {shown} | {strategy} | {best.time:.3f} | {ratio:.2f} |")

    print(f"\nThe geometric mean of the {len(ratios)} ratios is {geometric_mean(ratios):.2f}.")
    print(f"auto failed, or took over {FACTOR} times as long and over {LEAST_SECONDS} s, on:", end=" ")
    print("; ".join(behind) or "none")


def paired_with_best(rows: list[Row]) -> list[tuple[Row, Row]]:
    """Pair each run of `auto` with the fastest answer of another strategy, for that question and seed."""
    answers = defaultdict(list)
    for row in rows:
        strategy = row.settings["strategy"]
        if strategy in STRATEGIES and strategy != "auto" and row.solved_in < math.inf:
            answers[row.graph_hash, row.path, row.seed].append(row)

    pairs = []
    for row in rows:
        rivals = answers[row.graph_hash, row.path, row.seed]
        if row.settings["strategy"] == "auto" and rivals:
            pairs.append((row, min(rivals, key=lambda rival: rival.time)))
    return pairs


if __name__ == "__main__":
    try:
        main()
    except hcma.HcmaError as error:
        sys.exit(f"error: {error}")
