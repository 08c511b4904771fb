"""Measures `hcma cover` as a whole process, on large random graphs with shuffled labels.

It prints a line of JSON for each graph. Run `hcma compile` first.
"""

import argparse
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from timing import HCMA, print_row, run_once, write_shuffled

SEED = 7


def random_graphs(n: int) -> Iterator[tuple[str, np.ndarray, list[str]]]:
    """Yield the name and the edges of each graph, and the flags with which to read it."""
    random = np.random.default_rng(SEED)
    children = np.arange(1, n)
    yield "tree", np.column_stack([children, random.integers(children)]), []
    for degree in 3, 6:
        yield f"mean degree {degree}", random.integers(n, size=(degree * n // 2, 2)), []
    yield "digraph, mean outdegree 3", random.integers(n, size=(3 * n, 2)), ["--directed"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="+", type=int, help="numbers of vertices")
    parser.add_argument("--time-limit", default="30", help="in seconds of the wall clock")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "graph.col")
        for n in options.sizes:
            for name, edges, flags in random_graphs(n):
                write_shuffled(file, n, edges, SEED)
                run = run_once([*HCMA, "cover", file, "--json", "--time-limit", options.time_limit, *flags])
                cover = json.loads(run.first_line)
                print_row(
                    graph=name,
                    vertices=n,
                    paths=len(cover["paths"]),
                    gap=cover["gap"],
                    time_limit=float(options.time_limit),
                    search_seconds=round(cover["seconds"], 1),
                    cpu_seconds=run.cpu_seconds,
                    mb=run.megabytes,
                )


if __name__ == "__main__":
    main()
