"""hcma's strategies, clingo and OR-Tools CP-SAT behind one call, each on one thread.

The clock starts with the graph in memory and the solver loaded, and stops with the answer in hand, so it
covers grounding and model building. hcma.verify checks every cycle and path.
Install the peers with the extra 'hcma[peers]'.
"""

import json
import math
import os
import signal
import time
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

# Before numpy loads: see hcma/experiments/bench/pool.py.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import numpy as np

import hcma
from hcma.core.graph import degrees
from hcma.experiments.bench.hashing import graph_hash
from hcma.experiments.bench.machine import machine
from hcma.experiments.bench.measure import measure
from hcma.experiments.bench.row import DECIDED
from hcma.experiments.warmup.examples import warm_up
from hcma.graphs.generate.classic import petersen
from hcma.runtime.output import atomic, check_writable
from hcma.strategies.table import STRATEGIES

Record = dict[str, Any]
Verdict = tuple[str, dict[int, int]]  # a status, and each vertex's successor

GRACE_SECONDS = 1.0
MEMORY_MB = 8192

# One arc into and one out of each vertex, and every vertex reached from the first.
DIRECTED = """
{ in(X,Y) } :- arc(X,Y).
:- node(X), not 1 { in(X,Y) : arc(X,Y) } 1.
:- node(Y), not 1 { in(X,Y) : arc(X,Y) } 1.
reached(S) :- start(S).
reached(Y) :- reached(X), in(X,Y).
:- node(X), not reached(X).
#show in/2.
"""
# An edge is used in one direction at most, and the cycle leaves the start by the lesser of its neighbours.
UNDIRECTED = f"""
arc(X,Y) :- edge(X,Y).
arc(Y,X) :- edge(X,Y).
{DIRECTED}
:- edge(X,Y), in(X,Y), in(Y,X).
:- start(S), in(S,X), in(Y,S), X > Y.
"""


def by_clingo(graph: hcma.Graph, end: float) -> Verdict:
    import clingo

    link, encoding = ("arc", DIRECTED) if graph.directed else ("edge", UNDIRECTED)
    facts = f"node(0..{graph.n - 1}). start({degrees(graph).argmin()}). "
    control = clingo.Control(["--models=1", "--warn=none", "--configuration=trendy"])
    control.add("base", [], facts + " ".join(f"{link}({u},{v})." for u, v in graph.edges.tolist()) + encoding)
    control.ground([("base", [])])
    after: dict[int, int] = {}

    def keep(model: clingo.Model) -> None:
        after.update((arc.arguments[0].number, arc.arguments[1].number) for arc in model.symbols(shown=True))

    with control.solve(on_model=keep, async_=True) as handle:
        refuted = handle.wait(max(0.0, end - time.monotonic())) and handle.get().unsatisfiable
    return "hamiltonian" if after else "non-hamiltonian" if refuted else "timeout", after


def by_cp_sat(graph: hcma.Graph, end: float, linearization_level: int = 1) -> Verdict:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    pairs = graph.edges if graph.directed else graph.edges[:, [0, 1, 1, 0]].reshape(-1, 2)
    arcs = [(u, v, model.new_bool_var("")) for u, v in pairs.tolist()]
    # The circuit goes through the vertices that its arcs name, so one with no arc would be left out.
    if degrees(graph).min() == 0:
        return "non-hamiltonian", {}
    model.add_circuit(arcs)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = linearization_level
    solver.parameters.max_time_in_seconds = max(0.0, end - time.monotonic())
    if (status := solver.solve(model)) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return "hamiltonian", {u: v for u, v, used in arcs if solver.boolean_value(used)}
    if status == cp_model.MODEL_INVALID:
        raise hcma.EngineError(f"CP-SAT refused the model: {model.validate()}")
    return "non-hamiltonian" if status == cp_model.INFEASIBLE else "timeout", {}


# Each peer's model, and the package that it needs.
PEERS = {"clingo": (by_clingo, "clingo"), "cp-sat": (by_cp_sat, "ortools")}
SOLVERS = (*STRATEGIES, *PEERS)


def version_of(solver: str) -> str:
    return version(PEERS[solver][1]) if solver in PEERS else hcma.__version__


def solve(solver: str, graph: hcma.Graph, path: bool, seconds: float, seed: int = 0) -> Record:
    """The `status`, the `engines` that gave it, and the `seconds` that it took."""
    began = time.perf_counter()
    if solver in PEERS:
        if graph.forced.any():
            raise hcma.InputError("the peers' models have no fixed edges")
        end = time.monotonic() + seconds
        status, after = PEERS[solver][0](with_apex(graph) if path else graph, end)
        tour, engines = follow(after, graph) if after else None, [solver]
    else:
        result = hcma.solve(graph, solver, path=path, time_limit=seconds, jobs=1, seed=seed)
        status, tour, engines = result.status, result.cycle, result.solved_by
    spent = time.perf_counter() - began
    if status == "hamiltonian":
        hcma.verify(graph, tour, path=path)
    elif status == "unknown" and spent >= seconds:
        status = "timeout"
    return {"status": status, "engines": engines, "seconds": spent}


def with_apex(graph: hcma.Graph) -> hcma.Graph:
    """A cycle through one more vertex, which sees all the others, is a path of the graph."""
    spokes = np.column_stack([np.arange(graph.n), np.full(graph.n, graph.n)])
    edges = np.concatenate([graph.edges, spokes, spokes[:, ::-1]])
    return hcma.Graph.from_edges(graph.n + 1, edges, directed=graph.directed)


def follow(after: dict[int, int], graph: hcma.Graph) -> list[Any]:
    """From the successor of the last vertex, which is the apex if there is one."""
    order = [after[max(after)]]
    while len(order) < graph.n:
        order.append(after[order[-1]])
    return [graph.labels[v] for v in order]


def solved_in(record: Record) -> float:
    """Seconds to the answer: infinite if none came within the cap."""
    return (
        record["seconds"] if record["status"] in DECIDED and record["seconds"] <= record["cap"] else math.inf
    )


class Log:
    """The measurements so far. The file is small, so it is replaced whole after each."""

    KEY = ("hash", "path", "solver", "version", "seed", "cap")

    def __init__(self, file: Path) -> None:
        file.parent.mkdir(parents=True, exist_ok=True)
        check_writable(file)
        self.file = file
        try:
            records = map(json.loads, file.read_text().splitlines() if file.exists() else [])
            self.known = {tuple(record[name] for name in self.KEY): record for record in records}
        except (ValueError, KeyError, TypeError):
            raise hcma.InputError(f"{file} was not written by this version of the script") from None

    def result(self, solver: str, graph: hcma.Graph, cap: float, path: bool = False, seed: int = 0) -> Record:
        """From the file, or else measured in a process of its own."""
        key = (graph_hash(graph), path, solver, version_of(solver), seed, cap)
        if key not in self.known:
            _load(solver)
            outcome = measure(
                partial(_attempt, solver, graph, path, cap, seed), cap + GRACE_SECONDS, MEMORY_MB
            )
            asked = dict(zip(self.KEY, key, strict=True))
            self.known[key] = {"graph": graph.name, **asked, **outcome, "machine": machine()}
            with atomic(self.file) as out:
                out.write("".join(json.dumps(record) + "\n" for record in self.known.values()).encode())
        return dict(self.known[key])


def _attempt(solver: str, graph: hcma.Graph, path: bool, cap: float, seed: int) -> Record:
    signal.alarm(math.ceil(cap + GRACE_SECONDS) + 5)  # ends this process even if its parent was killed
    return solve(solver, graph, path, cap, seed)


@cache
def _load(solver: str) -> None:
    """Import and compile here, so that the forked runs pay for neither."""
    if solver not in PEERS:
        warm_up(solver)
    solve(solver, petersen(9, 2), path=True, seconds=1)
