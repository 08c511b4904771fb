"""hcma's default strategy, clingo and OR-Tools CP-SAT side by side, each on one core.

The clock starts with the graph in memory and the solver loaded, and stops with the cycle in hand, so it
covers grounding and model building. hcma.verify checks every cycle. The same command resumes.
Install the peers with the extra 'hcma[peers]'.
"""

import argparse
import json
import math
import os
import signal
import statistics
import sys
import time
from collections.abc import Callable, Hashable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

# Before numpy loads: see hcma/bench/pool.py.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import hcma
from hcma.bench.machine import machine
from hcma.bench.measure import measure
from hcma.bench.selection import Instance, select
from hcma.bench.shuffle import shuffled
from hcma.generate.classic import petersen
from hcma.runtime.output import atomic, check_writable
from hcma.strategies.warmup import warm_up

Cycle = list[Hashable] | None
Record = dict[str, Any]

GRACE_SECONDS = 1.0
MEMORY_MB = 8192

# One arc into and one out of each vertex, and every vertex reached from the first. An edge is used in one
# direction at most, and the cycle leaves the start by the lesser of its two neighbours there.
ENCODING = """
arc(X,Y) :- edge(X,Y).
arc(Y,X) :- edge(X,Y).
{ in(X,Y) } :- arc(X,Y).
:- node(X), not 1 { in(X,Y) : arc(X,Y) } 1.
:- node(Y), not 1 { in(X,Y) : arc(X,Y) } 1.
:- edge(X,Y), in(X,Y), in(Y,X).
reached(S) :- start(S).
reached(Y) :- reached(X), in(X,Y).
:- node(X), not reached(X).
:- start(S), in(S,X), in(Y,S), X > Y.
#show in/2.
"""


def by_hcma(graph: hcma.Graph, seconds: float) -> Cycle:
    return hcma.solve(graph, "auto", time_limit=seconds, jobs=1).cycle


def by_clingo(graph: hcma.Graph, seconds: float) -> Cycle:
    import clingo

    end = time.monotonic() + seconds
    edges = graph.edges.tolist()
    degrees = [0] * graph.n
    for u, v in edges:
        degrees[u] += 1
        degrees[v] += 1
    facts = f"node(0..{graph.n - 1}). start({degrees.index(min(degrees))}). "
    control = clingo.Control(["--models=1", "--warn=none", "--configuration=trendy"])
    control.add("base", [], facts + " ".join(f"edge({u},{v})." for u, v in edges) + ENCODING)
    control.ground([("base", [])])
    after: dict[int, int] = {}

    def keep(model: clingo.Model) -> None:
        after.update((arc.arguments[0].number, arc.arguments[1].number) for arc in model.symbols(shown=True))

    with control.solve(on_model=keep, async_=True) as handle:
        handle.wait(max(0.0, end - time.monotonic()))
    return follow(after, graph) if after else None


def by_cp_sat(graph: hcma.Graph, seconds: float) -> Cycle:
    from ortools.sat.python import cp_model

    end = time.monotonic() + seconds
    model = cp_model.CpModel()
    arcs = [(a, b, model.new_bool_var("")) for u, v in graph.edges.tolist() for a, b in ((u, v), (v, u))]
    # The circuit goes through the vertices that its arcs name, so one with no arc would be left out.
    if len({tail for tail, _, _ in arcs}) < graph.n:
        return None
    model.add_circuit(arcs)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = max(0.0, end - time.monotonic())
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return follow({u: v for u, v, used in arcs if solver.boolean_value(used)}, graph)


def follow(after: dict[int, int], graph: hcma.Graph) -> Cycle:
    order = [0]
    while len(order) < graph.n:
        order.append(after[order[-1]])
    return [graph.labels[v] for v in order]


SOLVERS: dict[str, Callable[[hcma.Graph, float], Cycle]] = {
    "hcma": by_hcma,
    "clingo": by_clingo,
    "ortools": by_cp_sat,
}


def attempt(solver: str, graph: hcma.Graph, cap: float) -> Record:
    signal.alarm(math.ceil(cap + GRACE_SECONDS) + 5)  # ends this process even if its parent was killed
    began = time.perf_counter()
    cycle = SOLVERS[solver](graph, cap)
    seconds = time.perf_counter() - began
    if cycle is not None:
        hcma.verify(graph, cycle)
    elif seconds < 0.9 * cap - GRACE_SECONDS:
        raise hcma.EngineError("it stopped early with no cycle, though every FHCP graph has one")
    return {"status": "hamiltonian" if cycle and seconds <= cap else "timeout", "seconds": seconds}


class Log:
    """The measurements so far. The file is small, so it is replaced whole after each."""

    def __init__(self, path: Path, cap: float, shuffle: bool) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        check_writable(path)
        self.path, self.cap, self.shuffle = path, cap, shuffle
        try:
            self.records = (
                [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []
            )
            self.known = {
                (r["hash"], r["solver"], r["version"], r["shuffled"], r["cap"]): r for r in self.records
            }
        except (ValueError, KeyError, TypeError):
            raise hcma.InputError(f"{path} was not written by this script") from None

    def result(self, instance: Instance, solver: str, cap: float) -> Record:
        key = (instance.hash, solver, version(solver), self.shuffle)
        if record := self.known.get((*key, self.cap)) or self.known.get((*key, cap)):
            return dict(record)
        graph = shuffled(instance.graph, 0) if self.shuffle else instance.graph
        outcome = measure(partial(attempt, solver, graph, cap), cap + GRACE_SECONDS, MEMORY_MB)
        if outcome["status"] == "crashed":  # counting this as a timeout would flatter the others
            raise hcma.EngineError(f"{solver} failed on {graph.name}: {outcome['reason']}")
        asked = dict(zip(("hash", "solver", "version", "shuffled"), key, strict=True))
        self.records.append({"graph": graph.name, **asked, "cap": cap, **outcome, "machine": machine()})
        with atomic(self.path) as file:
            file.write("".join(json.dumps(record) + "\n" for record in self.records).encode())
        return dict(self.records[-1])


def cost(record: Record) -> float:
    return float(record["seconds"] if record["status"] == "hamiltonian" else record["cap"])


def cell(record: Record) -> str:
    return ("" if record["status"] == "hamiltonian" else ">") + f"{cost(record):.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="the FHCP graphs")
    parser.add_argument("-o", "--output", type=Path, default=Path("results/peers.jsonl"))
    parser.add_argument("--every", type=int, default=33, help="take graph 1 and every Nth after it")
    parser.add_argument("--time-limit", type=float, default=60, help="the cap, in seconds")
    parser.add_argument("--shuffle", action="store_true", help="renumber the vertices")
    parser.add_argument(
        "--race", action="store_true", help="stop CP-SAT at clingo's time: the same ratio, for less CPU"
    )
    arguments = parser.parse_args()
    if arguments.every < 1 or not 0 < arguments.time_limit < 10**6:
        parser.error("--every and --time-limit must be positive and finite")
    log = Log(arguments.output, cap := arguments.time_limit, arguments.shuffle)
    instances = select([arguments.folder], ["all"], arguments.every, partial(print, file=sys.stderr))
    warm_up("auto")
    for solve in SOLVERS.values():
        hcma.verify(small := petersen(9, 2), solve(small, 60) or [])
    print(f"{'graph':<12}{'vertices':>9}{'hcma':>10}{'clingo':>10}{'CP-SAT':>10}{'ratio':>9}")
    table, ratios = [], []
    for instance in instances:
        ours, first = (log.result(instance, solver, cap) for solver in ("hcma", "clingo"))
        second = log.result(instance, "ortools", cost(first) if arguments.race else cap)
        table.append(line := (ours, first, second))
        ratios.append(min(cost(first), cost(second)) / cost(ours))
        cells = "".join(f"{cell(record):>10}" for record in line)
        print(f"{instance.graph.name:<12}{instance.graph.n:>9}{cells}{ratios[-1]:>9.1f}", flush=True)
    solved = [[record["status"] == "hamiltonian" for record in line] for line in table]
    print(f"{'solved':<21}" + "".join(f"{sum(column):>10}" for column in zip(*solved, strict=True)))
    print(f"\nSeconds; > marks a run stopped at that cap. On {machine()['cpu']}, with", end=" ")
    print(", ".join(f"{solver} {version(solver)}" for solver in SOLVERS) + ".")
    if arguments.race:
        print("CP-SAT was stopped at clingo's time, so its count is of the graphs on which it was faster.")
    print(f"Solved by either peer: {sum(any(line[1:]) for line in solved)} of {len(table)}.")
    print(f"Faster peer / hcma, timeouts at the cap: geometric mean {statistics.geometric_mean(ratios):.1f}")


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        main()
    except (hcma.HcmaError, ImportError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
