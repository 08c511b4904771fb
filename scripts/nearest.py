"""`hcma cover` and `hcma longest` beside LKH alone, CP-SAT and Sage, on shuffled graphs with no cycle.

Each run has one core, and a cap on its CPU time. The same command resumes. The peers need the packages
ortools, passagemath-graphs, passagemath-polyhedra and passagemath-glpk.
"""

import argparse
import csv
import json
import math
import os
import resource
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import hcma
from hcma.core.graph import find_edges
from hcma.core.questions.question import Question
from hcma.core.settings import Settings
from hcma.experiments.bench.shuffle import shuffled
from hcma.lkh.locate import require
from hcma.problems.longest.by_parts import SearchByParts
from hcma.problems.searching import searching

Record = dict[str, Any]

# LKH goes after hcma, so that it can stop at an optimum that is proved already.
SOLVERS = {
    "cover": ("hcma", "cp-sat", "cp-sat-lp", "lkh"),
    "cycle": ("hcma", "cp-sat", "cp-sat-lp", "sage"),
    "path": ("hcma", "cp-sat", "cp-sat-lp", "sage"),
}
MOST_VERTICES = 5000


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def graphs(folders: list[Path]) -> Iterator[Path]:
    for folder in folders:
        with (folder / "index.csv").open(newline="") as file:
            for row in csv.DictReader(file):
                refuted = row["answer"] == "non-hamiltonian" and row.get("question", "cycle") == "cycle"
                if refuted and int(row["vertices"]) <= MOST_VERTICES:
                    yield folder / row["file"]


def by_hcma(kind: str, graph: hcma.Graph, cap: float, seed: int) -> Record:
    began, search = cpu_seconds(), SearchByParts(Question(graph, kind != "cycle"), kind == "cover")
    with searching(Settings(time_limit=math.inf, seed=seed)) as context:
        search.run(replace(context, deadline=context.deadline.unless(lambda: cpu_seconds() > began + cap)))
    return {
        "edges": graph.edges[search.best_edges()].tolist(),
        "optimal": search.standing().best == search.standing().bound,
        "bound": search.standing().bound,
        "seconds": cpu_seconds() - began,
    }


def by_lkh(graph: hcma.Graph, cap: float, fewest: int) -> Record:
    """A tour through a hub, with as few steps as can be that are no edges. Only one path is a proof."""
    posed, began = Question(graph, path=True).undirected_cycle(), cpu_seconds()
    edges, fixed = (
        "".join(f"{u + 1} {v + 1}\n" for u, v in rows.tolist())
        for rows in (posed.edges, posed.edges[posed.forced])
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "problem").write_text(
            f"TYPE : HCP\nDIMENSION : {posed.n}\nEDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n{edges}-1\n"
            + f"FIXED_EDGES_SECTION\n{fixed}-1\n" * bool(fixed)
        )
        (folder / "par").write_text(
            (Path(hcma.__file__).parent / "lkh/presets/patching.par").read_text()
            + f"PROBLEM_FILE = problem\nOUTPUT_TOUR_FILE = tour\nRUNS = 1\nMAX_TRIALS = {10**9}\n"
            + f"TIME_LIMIT = {cap}\nOPTIMUM = {fewest - 1}\n"
        )
        (folder / "tour").touch()
        # LKH may not look at its clock for a long time.
        limit = partial(resource.setrlimit, resource.RLIMIT_CPU, (math.ceil(cap) + 2,) * 2)
        command = require(None).command("par")
        ended = subprocess.run(command, cwd=folder, capture_output=True, preexec_fn=limit)
        if ended.returncode != -signal.SIGKILL:
            ended.check_returncode()
        words = (folder / "tour").read_text().partition("TOUR_SECTION")[2].split()
    tour = np.array(words[: posed.n], int) - 1
    steps = np.column_stack([tour, np.roll(tour, -1)])
    steps = steps[find_edges(posed, *steps.T) >= 0]
    if graph.directed:  # from an exit, which is odd, to an entry
        steps = np.where(steps[:, :1] % 2, steps, steps[:, ::-1]) // 2
    steps = steps[(steps.max(axis=1) < graph.n) & (steps[:, 0] != steps[:, 1])]
    return {"edges": steps.tolist(), "optimal": len(steps) == graph.n - 1, "seconds": cpu_seconds() - began}


def by_peer(solver: str, kind: str, graph: hcma.Graph, cap: float, python: str) -> Record:
    asked = {"kind": kind, "n": graph.n, "edges": graph.edges.tolist(), "directed": graph.directed}
    command = [python, str(Path(__file__).with_name("nearest_peers.py")), solver]
    ended = subprocess.run(command, input=json.dumps(asked | {"cap": cap}), stdout=subprocess.PIPE, text=True)
    if ended.returncode == -signal.SIGPROF:
        return {"edges": [], "optimal": False, "seconds": cap}
    ended.check_returncode()
    return json.loads(ended.stdout.splitlines()[-1])


def checked_size(kind: str, graph: hcma.Graph, edges: list[list[int]]) -> int:
    """The paths of a cover, or the vertices of a cycle or path."""
    chosen = (nx.DiGraph if graph.directed else nx.Graph)(edges)
    parts = nx.number_connected_components(chosen.to_undirected())
    degrees = [*chosen.in_degree, *chosen.out_degree] if graph.directed else chosen.degree
    assert (find_edges(graph, *np.array(edges, int).reshape(-1, 2).T) >= 0).all()
    assert all(degree <= 2 - graph.directed for _, degree in degrees)
    assert chosen.size() == len(chosen) - parts * (kind != "cycle") and (parts <= 1 or kind == "cover")
    return graph.n - chosen.size() if kind == "cover" else len(chosen)


def report(known: dict[tuple[str, str, str], Record]) -> None:
    """Each solver beside hcma, on the graphs that both have run. An answer that is beaten is not proved."""
    print("| question | solver | graphs | proved | hcma proved | hcma better | hcma worse |\n" + "|---" * 7)
    for kind, solvers in SOLVERS.items():
        ours = {name: record for (name, *key), record in known.items() if key == [kind, "hcma"]}
        for solver in solvers:
            pairs = [(known[key], ours[name]) for name in ours if (key := (name, kind, solver)) in known]
            leads = np.array([own["size"] - other["size"] for other, own in pairs])
            leads *= -1 if kind == "cover" else 1
            theirs, own = (np.array([pair[side]["optimal"] for pair in pairs], bool) for side in (0, 1))
            cells = map(sum, [theirs & (leads <= 0), own & (leads >= 0), leads > 0, leads < 0])
            if pairs:
                print("|", " | ".join(map(str, [kind, solver, len(pairs), *cells])), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="each with an index.csv")
    parser.add_argument("-o", "--output", type=Path, default=Path("results/nearest.jsonl"))
    parser.add_argument("--solvers", default="hcma,cp-sat,cp-sat-lp,lkh,sage")
    parser.add_argument("--questions", default=",".join(SOLVERS))
    parser.add_argument("--every", type=int, default=1, help="peers get every Nth graph, and those left open")
    parser.add_argument("--time-limit", type=float, default=30, help="the cap, in CPU seconds")
    parser.add_argument("--seed", type=int, default=0, help="for the shuffle, and for hcma")
    parser.add_argument("--python", default=sys.executable, help="an interpreter that has the peers")
    options = parser.parse_args()
    options.output.parent.mkdir(parents=True, exist_ok=True)
    options.output.touch()
    cap, seed = options.time_limit, options.seed
    records = map(json.loads, options.output.read_text().splitlines())
    known = {(r["graph"], r["kind"], r["solver"]): r for r in records if (r["cap"], r["seed"]) == (cap, seed)}
    for kind in options.questions.split(","):
        for number, file in enumerate(graphs(options.folders)):
            name, graph = file.name.partition(".")[0], shuffled(hcma.read(file), seed)
            for solver in SOLVERS[kind]:
                is_left_open = not known.get((name, kind, "hcma"), {"optimal": True})["optimal"]
                if solver != "hcma" and number % options.every and not is_left_open:
                    continue
                if (name, kind, solver) in known or solver not in options.solvers.split(","):
                    continue
                if solver == "hcma":
                    record = by_hcma(kind, graph, cap, seed)
                elif solver == "lkh":
                    proof = known.get((name, kind, "hcma"), {})
                    record = by_lkh(graph, cap, proof["size"] if proof.get("optimal") else 1)
                else:
                    record = by_peer(solver, kind, graph, cap, options.python)
                record["size"] = checked_size(kind, graph, record.pop("edges"))
                record = {"graph": name, "kind": kind, "solver": solver, "cap": cap, "seed": seed} | record
                known[name, kind, solver] = record
                with options.output.open("a") as out:
                    print(json.dumps(record), file=out)
                print(*record.values(), flush=True)
    report(known)


if __name__ == "__main__":
    main()
