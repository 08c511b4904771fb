"""Measures `hcma count` and `hcma list` as whole processes, on graphs with shuffled labels.

Usage: python scripts/measure_counting.py [peer] [peer-shuffled] [count] [list] [census].
The first two need the graphillion package, and `census` needs nauty's geng. Run `hcma compile` first.
"""

import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from hcma.graphs.generate.classic import cubic, knight

HCMA = [sys.executable, "-m", "hcma"]
MOST_SECONDS = 20
SEED = 7
# Each prints the count, and the CPU seconds of the call alone.
GRAPHILLION = """
import sys, time
from graphillion import GraphSet
edges, began = [tuple(map(int, line.split())) for line in open(sys.argv[1])], time.process_time()
GraphSet.set_universe(edges, traversal=sys.argv[2])
print(GraphSet.cycles(is_hamilton=True).len(), f"in {time.process_time() - began:.2f} s")
"""
LOADED = """
import sys, time, hcma, networkx
hcma.count(networkx.grid_2d_graph(6, 6)), hcma.count(networkx.grid_2d_graph(10, 10))
graph, began = hcma.read(sys.argv[1]), time.process_time()
print(hcma.count(graph), f"in {time.process_time() - began:.2f} s")
"""

Edges = list[tuple[int, int]]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    lines: int
    first: str

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s CPU {self.megabytes:6.0f} MB"


def measured(*command: object) -> Run:
    """The best of three runs, if the first is short."""
    first = once(command)
    return first if first.seconds > 3 else min(first, once(command), once(command))


def once(command: tuple[object, ...]) -> Run:
    child = subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.PIPE,
        env=os.environ | {"OMP_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS)),
    )
    with child.stdout as out:
        first = out.readline()
        lines = bool(first) + sum(block.count(b"\n") for block in iter(out.read1, b""))
    _, child.returncode, usage = os.wait4(child.pid, 0)
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, lines, first.decode().strip())


def by_rows(graph: nx.Graph) -> Edges:
    return sorted(map(tuple, map(sorted, nx.convert_node_labels_to_integers(graph, 0, "sorted").edges)))


def saved(edges: Edges, shuffle: bool = True) -> Path:
    if shuffle:
        rng, n = random.Random(SEED), max(map(max, edges)) + 1
        name = rng.sample(range(n), n)
        edges = [(name[u], name[v]) for u, v in rng.sample(edges, len(edges))]
    path = Path("shuffled.txt" if shuffle else "rows.txt")
    path.write_text("".join(f"{u} {v}\n" for u, v in edges))
    return path


def side_by_side() -> dict[str, Edges]:
    grids = {f"{side} x {side} grid": by_rows(nx.grid_2d_graph(side, side)) for side in (12, 14)}
    return grids | {"6 x 6 knight": knight(6, 6).edges.tolist()}


def peer() -> None:
    for name, edges in side_by_side().items():
        for who, run in {
            "hcma count": measured(*HCMA, "count", saved(edges)),
            "hcma.count, loaded": once((sys.executable, "-c", LOADED, saved(edges))),
            "Graphillion, by rows": measured(sys.executable, "-c", GRAPHILLION, saved(edges, False), "as-is"),
        }.items():
            print(f"{name:<14}{who:<22}{run}  {run.first or 'stopped'}", flush=True)


def peer_shuffled() -> None:
    """With Graphillion's default order. It takes 6 GB on the grids."""
    for name, edges in side_by_side().items():
        run = measured(sys.executable, "-c", GRAPHILLION, saved(edges), "greedy")
        print(f"{name:<14}Graphillion, shuffled {run}  {run.first or 'stopped'}", flush=True)


def count() -> None:
    for name, edges in {
        "8 x 8 grid": by_rows(nx.grid_2d_graph(8, 8)),
        "K20": by_rows(nx.complete_graph(20)),
        "K24": by_rows(nx.complete_graph(24)),
        "5-cube": by_rows(nx.hypercube_graph(5)),
        "10 x 200 grid": by_rows(nx.grid_2d_graph(10, 200)),
        "cubic, 100": cubic(100, SEED).edges.tolist(),
    }.items():
        run = measured(*HCMA, "count", saved(edges))
        print(
            f"{name:<14}{run}  {run.first if len(run.first) < 30 else f'{len(run.first)} digits'}", flush=True
        )


def listing() -> None:
    for name, graph in {"8 x 8 grid": nx.grid_2d_graph(8, 8), "5-cube": nx.hypercube_graph(5)}.items():
        for limit in (100_000, 2_000_000):
            run = measured(*HCMA, "list", saved(by_rows(graph)), "--limit", limit)
            print(
                f"{name:<14}{run}  {run.lines:,} cycles, {run.lines / run.seconds:,.0f} a second", flush=True
            )


def census() -> None:
    if not (geng := shutil.which("nauty-geng") or shutil.which("geng")):
        sys.exit("the census needs nauty's geng")
    for flags, only in [("-c 9", ""), ("-c 9", "--only 1"), ("-c -d3 -D3 18", "")]:
        lines = subprocess.run([geng, "-q", *flags.split()], capture_output=True, check=True).stdout
        Path("census.g6").write_bytes(lines)
        run, graphs = measured(*HCMA, "count", "census.g6", *only.split()), lines.count(b"\n")
        print(f"geng {flags} {only}: {run}  {graphs:,} graphs, {run.lines:,} lines", flush=True)


if __name__ == "__main__":
    parts = {"peer": peer, "peer-shuffled": peer_shuffled, "count": count, "list": listing, "census": census}
    if not set(sys.argv[1:]) <= parts.keys():
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in sys.argv[1:] or parts:
            parts[part]()
