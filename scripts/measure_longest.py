"""Compares `hcma cover` and `hcma longest` with LKH alone, CP-SAT and Sage, on non-Hamiltonian graphs.

Each run has one core, shuffled labels, and a cap on its CPU time. It adds a line to the results file, so the
same command resumes. A table in Markdown is printed at the end. The peers' programs are in peers/.
"""

import argparse
import csv
import json
import math
import signal
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from timing import PEERS, cpu_seconds

import hcma
from hcma.core.graph import find_edges
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.experiments.bench.shuffle import shuffled
from hcma.problems.longest.by_parts import SearchByParts
from hcma.problems.searching import searching

Record = dict[str, Any]
Results = dict[tuple[str, str, str], Record]  # by the graph, the kind of question and the solver

MAX_VERTICES = 5000

# hcma goes first, so that LKH can stop at an optimum that is proved already.
SOLVERS = {
    "cover": ("hcma", "cp-sat", "cp-sat-lp", "lkh"),
    "cycle": ("hcma", "cp-sat", "cp-sat-lp", "sage"),
    "path": ("hcma", "cp-sat", "cp-sat-lp", "sage"),
}
PEER_PROGRAMS = {
    "cp-sat": ("longest_cp_sat.py", "1"),
    "cp-sat-lp": ("longest_cp_sat.py", "2"),
    "sage": ("longest_sage.py",),
    "lkh": ("longest_lkh.py",),
}


def non_hamiltonian_files(folders: list[Path]) -> Iterator[Path]:
    for folder in folders:
        with (folder / "index.csv").open(newline="") as index:
            for row in csv.DictReader(index):
                has_no_cycle = row["answer"] == "non-hamiltonian" and row.get("question", "cycle") == "cycle"
                if has_no_cycle and int(row["vertices"]) <= MAX_VERTICES:
                    yield folder / row["file"]


def run_hcma(kind: str, graph: hcma.Graph, cap: float, seed: int) -> Record:
    """Run the search itself, since the public functions can limit only the wall clock."""
    began = cpu_seconds()
    search = SearchByParts(Question(graph, path=kind != "cycle"), is_cover=kind == "cover")
    with searching(Settings(time_limit=math.inf, seed=seed)) as context:
        deadline = context.deadline.unless(lambda: cpu_seconds() > began + cap)
        search.run(replace(context, deadline=deadline))

    standing = search.standing()
    return {
        "edges": graph.edges[search.best_edges()].tolist(),
        "optimal": standing.best == standing.bound,
        "bound": standing.bound,
        "seconds": cpu_seconds() - began,
    }


def run_peer(
    solver: str, kind: str, graph: hcma.Graph, of_hcma: Record, options: argparse.Namespace
) -> Record:
    """Run a peer's program. `of_hcma` is hcma's result for the same question, or empty."""
    question = {
        "kind": kind,
        "n": graph.n,
        "edges": graph.edges.tolist(),
        "directed": graph.directed,
        "cap": options.time_limit,
        "fewest_paths": of_hcma["size"] if of_hcma.get("optimal") else 1,
    }
    program, *arguments = PEER_PROGRAMS[solver]
    python = sys.executable if solver == "lkh" else options.python
    command = [python, PEERS / program, *arguments]

    ended = subprocess.run(command, input=json.dumps(question), stdout=subprocess.PIPE, text=True)
    if ended.returncode == -signal.SIGPROF:
        return {"edges": [], "optimal": False, "seconds": options.time_limit}
    ended.check_returncode()
    return json.loads(ended.stdout.splitlines()[-1])


def verified_size(kind: str, graph: hcma.Graph, edges: list[list[int]]) -> int:
    """Check an answer, and return the number of paths of a cover, or of vertices of a cycle or path."""
    tails, heads = np.array(edges, int).reshape(-1, 2).T
    assert (find_edges(graph, tails, heads) >= 0).all()

    if graph.directed:
        chosen = nx.DiGraph(edges)
        assert all(degree <= 1 for _, degree in [*chosen.in_degree, *chosen.out_degree])
    else:
        chosen = nx.Graph(edges)
        assert all(degree <= 2 for _, degree in chosen.degree)

    components = nx.number_connected_components(chosen.to_undirected())
    assert components <= 1 or kind == "cover"
    assert chosen.size() == (len(chosen) if kind == "cycle" else len(chosen) - components)
    return graph.n - chosen.size() if kind == "cover" else len(chosen)


def run_missing(
    kind: str, file: Path, is_sampled: bool, results: Results, options: argparse.Namespace
) -> None:
    """Make the runs on one graph that the results lack. Peers get the sample, and what hcma leaves open."""
    name = file.name.partition(".")[0]
    graph = shuffled(hcma.read(file), options.seed)

    for solver in SOLVERS[kind]:
        if solver not in options.solvers or (name, kind, solver) in results:
            continue

        of_hcma = results.get((name, kind, "hcma"), {})
        if solver == "hcma":
            outcome = run_hcma(kind, graph, options.time_limit, options.seed)
        elif is_sampled or (of_hcma and not of_hcma["optimal"]):
            outcome = run_peer(solver, kind, graph, of_hcma, options)
        else:
            continue

        record = {"version": hcma.__version__, "graph": name, "kind": kind, "solver": solver}
        record |= {"cap": options.time_limit, "seed": options.seed}
        record["size"] = verified_size(kind, graph, outcome.pop("edges"))
        results[name, kind, solver] = record = record | outcome
        with options.output.open("a") as output:
            print(json.dumps(record), file=output)
        print(*record.values(), flush=True)


def print_table(results: Results) -> None:
    """Set each solver beside hcma, on the graphs that both have run. A beaten answer is not proved."""
    print("| question | solver | graphs | it proved | hcma proved | hcma better | hcma worse |")
    print("|---" * 7 + "|")

    for kind, solvers in SOLVERS.items():
        for solver in solvers:
            names = [
                name for name, *rest in results if rest == [kind, solver] and (name, kind, "hcma") in results
            ]
            counts = np.zeros(4, int)
            for name in names:
                ours = results[name, kind, "hcma"]
                theirs = results[name, kind, solver]
                lead = theirs["size"] - ours["size"] if kind == "cover" else ours["size"] - theirs["size"]
                counts += [theirs["optimal"] and lead <= 0, ours["optimal"] and lead >= 0, lead > 0, lead < 0]
            if names:
                print("|", " | ".join(map(str, [kind, solver, len(names), *counts])), "|")


def main() -> None:
    """Read the results so far, make the missing runs, and print the table."""
    all_solvers = ["hcma", *PEER_PROGRAMS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="each with an index.csv")
    parser.add_argument("-o", "--output", type=Path, default=Path("results/longest.jsonl"))
    parser.add_argument("--solvers", nargs="+", choices=all_solvers, default=all_solvers)
    parser.add_argument("--questions", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--every", type=int, default=1, help="peers get every Nth graph, and those left open")
    parser.add_argument("--time-limit", type=float, default=30, help="the cap, in CPU seconds")
    parser.add_argument("--seed", type=int, default=0, help="for the shuffle, and for hcma")
    parser.add_argument("--python", default=sys.executable, help="an interpreter that has CP-SAT and Sage")
    options = parser.parse_args()

    options.output.parent.mkdir(parents=True, exist_ok=True)
    options.output.touch()
    results: Results = {}
    for record in map(json.loads, options.output.read_text().splitlines()):
        if (record["cap"], record["seed"]) == (options.time_limit, options.seed):
            results[record["graph"], record["kind"], record["solver"]] = record

    for kind in options.questions:
        for number, file in enumerate(non_hamiltonian_files(options.folders)):
            run_missing(kind, file, number % options.every == 0, results, options)
    print_table(results)


if __name__ == "__main__":
    main()
