"""Measures hcma and CP-SAT on textbook reductions, and hcma on digraphs whose arcs all go both ways.

    python scripts/reductions.py hcma FOLDER        # the graphs that the folder's index.csv lists
    python scripts/reductions.py cp-sat FOLDER
    python scripts/reductions.py hcma held-out      # or tuning: the generated sets of reduction_set.py
    python scripts/reductions.py cp-sat held-out --cap 10
    python scripts/reductions.py table held-out     # or the folder's name
    python scripts/reductions.py two-way

Times are CPU seconds on one core, from the graph in memory to the answer, with shuffled labels. A measurement
replaces that solver's rows for that set in the file of --rows. Each of hcma's answers is verified, a "no" by
the certificate of a second run. CP-SAT needs the extra 'hcma[peers]'.
"""

import argparse
import csv
import math
import multiprocessing
import signal
import sys
from collections import defaultdict
from collections.abc import Iterator
from importlib.metadata import version
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np
from peers.cycle_models import by_cp_sat
from reduction_set import HELD_OUT, TUNING, instances
from timing import cpu_seconds

import hcma
from hcma.experiments.warmup.examples import warm_up
from hcma.graphs.generate.classic import cubic, knight, petersen
from hcma.graphs.generate.geometric import planted_grid

GENERATED = {"tuning": TUNING, "held-out": HELD_OUT}
COLUMNS = (
    "set",
    "graph",
    "vertices",
    "answer",
    "solver",
    "version",
    "shuffle",
    "cap",
    "seconds",
    "solved_by",
)
SHUFFLES = 3  # for hcma; CP-SAT gets the first of them


def shuffled(graph: hcma.Graph, seed: int) -> hcma.Graph:
    label = np.random.default_rng(seed).permutation(graph.n)
    return hcma.Graph.from_edges(graph.n, label[graph.edges], directed=graph.directed)


def graphs(source: str) -> Iterator[tuple[str, hcma.Graph, str]]:
    """The name, the graph and the right answer of each member of a set."""
    if source in GENERATED:
        for each in instances(GENERATED[source], seed=1):
            answer = "hamiltonian" if each.is_hamiltonian else "non-hamiltonian"
            yield f"{each.family}, {each.size}", each.graph, answer
        return

    for row in csv.DictReader(Path(source, "index.csv").read_text().splitlines()):
        yield row["file"].split(".")[0], hcma.read(Path(source, row["file"])), row["answer"]


def time_hcma(graph: hcma.Graph, answer: str, cap: float, seed: int) -> tuple[float, str]:
    """The seconds, which are infinite if the graph stays undecided, and the engine that decided it."""
    began = cpu_seconds()
    result = hcma.solve(graph, time_limit=cap, jobs=1, seed=seed)
    seconds = cpu_seconds() - began
    if result.status == "unknown":
        return math.inf, ""

    assert result.status == answer
    if result.cycle is not None:
        hcma.verify(graph, result.cycle)
    elif seed == 0:
        hcma.verify(graph, hcma.solve(graph, time_limit=10 * cap, jobs=1, certificate=True).certificate)
    return seconds, result.solved_by[-1]


def time_cp_sat(graph: hcma.Graph, answer: str, cap: float) -> tuple[float, str]:
    """The seconds of the faster of CP-SAT's linearization levels 1 and 2, and that level."""
    best = (math.inf, "")
    for level in (2, 1):
        receiver, sender = multiprocessing.Pipe(duplex=False)
        arguments = (graph, level, min(cap, best[0]), sender)
        process = multiprocessing.get_context("fork").Process(target=_cp_sat_within, args=arguments)
        process.start()
        process.join()
        if receiver.poll():
            status, seconds = receiver.recv()
            assert status == answer
            best = min(best, (seconds, f"level {level}"))
        elif process.exitcode != -signal.SIGPROF:
            sys.exit(f"CP-SAT ended with status {process.exitcode}")
    return best


def _cp_sat_within(graph: hcma.Graph, level: int, cap: float, sender: Connection) -> None:
    signal.setitimer(signal.ITIMER_PROF, cap)  # this ends the process after so much CPU time
    began = cpu_seconds()
    status = "hamiltonian" if by_cp_sat(graph, level) else "non-hamiltonian"
    sender.send((status, cpu_seconds() - began))


def measured(solver: str, source: str, cap: float) -> Iterator[dict[str, object]]:
    if solver == "hcma":
        warm_up("auto")
        release = hcma.__version__
    else:
        by_cp_sat(petersen(9, 2))
        release = version("ortools")

    for name, graph, answer in graphs(source):
        for seed in range(SHUFFLES if solver == "hcma" else 1):
            if solver == "hcma":
                seconds, how = time_hcma(shuffled(graph, seed), answer, cap, seed)
            elif name.startswith("both-ways"):  # it is no reduction, and `two-way` measures its kind
                continue
            else:
                seconds, how = time_cp_sat(shuffled(graph, seed), answer, cap)

            cells = (Path(source).name, name, graph.n, answer, solver, release, seed, cap)
            print(name, answer, f"{seconds:.3f}", how, flush=True)
            yield dict(zip(COLUMNS, (*cells, round(seconds, 4), how), strict=True))


def print_table(rows: list[dict[str, str]]) -> None:
    """In the mean, an undecided run counts as its cap."""
    runs = defaultdict(lambda: defaultdict(list))
    for row in rows:
        runs[row["graph"], int(row["vertices"]), row["answer"]][row["solver"]].append(row)

    def capped(row: dict[str, str]) -> float:
        return min(float(row["seconds"]), float(row["cap"]))

    def shown(row: dict[str, str]) -> str:
        return f"over {capped(row):g}" if row["seconds"] == "inf" else f"{capped(row):.2f}"

    print("| graph | vertices | has a cycle | hcma, seconds | hcma's slowest shuffle | CP-SAT, seconds |")
    print("|---|---:|---|---:|---:|---:|")
    ratios = []
    for (name, n, answer), by_solver in runs.items():
        ours = by_solver["hcma"]
        peer = "not run"
        for row in by_solver["cp-sat"]:
            ratios.append(capped(row) / capped(ours[0]))
            peer = shown(row)
        has_cycle = "yes" if answer == "hamiltonian" else "no"
        print(
            f"| {name} | {n:,} | {has_cycle} | {shown(ours[0])} | {shown(max(ours, key=capped))} | {peer} |"
        )

    if ratios:
        print(
            f"\nCP-SAT's time over hcma's, as a geometric mean of {len(ratios)}: {geometric_mean(ratios):.1f}"
        )


def print_two_way_table(cap: float) -> None:
    """Each time is the median over five shuffles."""
    examples = {
        "random cubic": (cubic(20_000, 1), "hamiltonian"),
        "knight's moves on a board of 100 by 100": (knight(100, 100), "hamiltonian"),
        "grid of 40 by 40 with a planted cycle": (planted_grid(40, 70, 1), "hamiltonian"),
        "generalised Petersen graph (1005, 2)": (petersen(1005, 2), "hamiltonian"),
        "generalised Petersen graph (1001, 2)": (petersen(1001, 2), "non-hamiltonian"),
        "knight's moves on a board of 8 by 8": (knight(8, 8), "hamiltonian"),
    }
    warm_up("auto")
    print("| graph | vertices | undirected, ms | two-way, ms | ratio |\n|---|---:|---:|---:|---:|")
    for name, (example, answer) in examples.items():
        times = []
        for seed in range(1, 6):
            graph = shuffled(example, seed)
            arcs = np.concatenate([graph.edges, graph.edges[:, ::-1]])
            digraph = hcma.Graph.from_edges(graph.n, arcs, directed=True)
            times.append([1000 * time_hcma(each, answer, cap, seed)[0] for each in (graph, digraph)])
        undirected, two_way = map(median, zip(*times, strict=True))
        print(f"| {name} | {example.n:,} | {undirected:.1f} | {two_way:.1f} | {two_way / undirected:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("action", choices=["hcma", "cp-sat", "table", "two-way"])
    parser.add_argument("set", nargs="?", default="held-out", help="a folder, tuning or held-out")
    parser.add_argument("--cap", type=float, default=60, help="seconds for one run")
    parser.add_argument("--rows", type=Path, default=Path("docs/results/rows/reductions.csv"))
    given = parser.parse_args()

    if given.action == "two-way":
        print_two_way_table(given.cap)
        return

    new = [] if given.action == "table" else list(measured(given.action, given.set, given.cap))
    name = Path(given.set).name
    rows = list(csv.DictReader(given.rows.read_text().splitlines())) if given.rows.exists() else []
    if given.action == "table":
        print_table([row for row in rows if row["set"] == name])
        return

    kept = [row for row in rows if (row["set"], row["solver"]) != (name, given.action)]
    given.rows.parent.mkdir(parents=True, exist_ok=True)
    with given.rows.open("w") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows([*kept, *new])


if __name__ == "__main__":
    main()
