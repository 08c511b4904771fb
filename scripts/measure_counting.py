"""Measures `hcma count` and `hcma list` as whole processes, on graphs with shuffled labels.

It prints a line of JSON for each measurement. Run `hcma compile` first. The part `census` needs nauty, and
the parts `graphillion` and `graphillion-shuffled` need that package.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
from timing import HCMA, PEERS, best_run, nauty, print_row, write_shuffled

from hcma.graphs.generate.classic import cubic, knight

MAX_SECONDS = 20
SEED = 7


def sorted_edges(graph: nx.Graph) -> np.ndarray:
    """Number the vertices in their natural order, and sort the edges. In a grid they then go by rows."""
    numbered = nx.convert_node_labels_to_integers(graph, ordering="sorted")
    return np.array(sorted(sorted(edge) for edge in numbered.edges))


COMPARED = {
    "12x12 grid": sorted_edges(nx.grid_2d_graph(12, 12)),
    "14x14 grid": sorted_edges(nx.grid_2d_graph(14, 14)),
    "6x6 knight's graph": knight(6, 6).edges,
}
OTHERS = {
    "K24": sorted_edges(nx.complete_graph(24)),
    "5-cube": sorted_edges(nx.hypercube_graph(5)),
    "10x200 grid": sorted_edges(nx.grid_2d_graph(10, 200)),
    "random cubic, 100 vertices": cubic(100, SEED).edges,
}


def measure(graph: str, program: str, command: list[object]) -> None:
    run = best_run(command, MAX_SECONDS)
    output = run.first_line if run.lines == 1 else f"{run.lines} lines"
    result = "stopped" if run.status < 0 else output
    print_row(graph=graph, program=program, cpu_seconds=run.cpu_seconds, mb=run.megabytes, result=result)


def count(file: Path) -> None:
    for name, edges in (COMPARED | OTHERS).items():
        write_shuffled(file, edges.max() + 1, edges, SEED)
        measure(name, "hcma count", [*HCMA, "count", file])


def listing(file: Path) -> None:
    write_shuffled(file, 64, sorted_edges(nx.grid_2d_graph(8, 8)), SEED)
    measure("8x8 grid", "hcma list", [*HCMA, "list", file, "--limit", 2_000_000])


def census(file: Path) -> None:
    file.write_bytes(subprocess.check_output([nauty("geng"), "-cq", "9"]))
    measure("all connected graphs of 9 vertices", "hcma count", [*HCMA, "count", file])


def graphillion(file: Path, python: str, shuffle: bool) -> None:
    """Give it the edges by rows, or shuffled and in its own default order, which takes 6 GB on a grid."""
    program = "Graphillion, shuffled" if shuffle else "Graphillion, by rows"
    for name, edges in COMPARED.items():
        if shuffle:
            random = np.random.default_rng(SEED)
            edges = random.permutation(edges.max() + 1)[random.permutation(edges)]
        np.savetxt(file, edges, "%d")
        measure(
            name, program, [python, PEERS / "count_graphillion.py", file, "greedy" if shuffle else "as-is"]
        )


def main() -> None:
    parts = {
        "count": count,
        "list": listing,
        "census": census,
        "graphillion": lambda file: graphillion(file, options.python, shuffle=False),
        "graphillion-shuffled": lambda file: graphillion(file, options.python, shuffle=True),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=parts)
    parser.add_argument("--python", default=sys.executable, help="an interpreter that has Graphillion")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        for part in options.parts:
            parts[part](Path(folder, "graph"))


if __name__ == "__main__":
    main()
