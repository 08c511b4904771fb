"""Run clingo and CP-SAT on some graphs, and add the runs to a results file, as `hcma bench` does for hcma.

    hcma bench fhcp/ --every 33 --shuffle --cpu --time-limit 60 -o runs.jsonl
    python scripts/peers/cycles.py fhcp/ --every 33 --shuffle --cpu --time-limit 60 -o runs.jsonl
    hcma report runs.jsonl

The options mean what they do for `hcma bench`, and the same command resumes. The clock starts with the graph
in memory and the solver loaded, and stops with the verified cycle. So it covers the building of the model.
The solvers come with the extra 'hcma[peers]', and their models are in cycle_models.py.
"""

import argparse
import itertools
import os
import signal
import sys
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

# Each run is a fork of this process, which must therefore have no threads. NumPy reads these as it loads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import numpy as np
from cycle_models import by_clingo, by_cp_sat

import hcma
from hcma.experiments.bench.hashing import value_hash
from hcma.experiments.bench.machine import machine
from hcma.experiments.bench.measure import measure
from hcma.experiments.bench.results import ResultsFile
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.selection import Instance, select
from hcma.experiments.bench.shuffle import shuffled
from hcma.experiments.bench.stopwatch import Stopwatch
from hcma.runtime.messages import note

MODELS = {"clingo": by_clingo, "cp-sat": by_cp_sat}
PACKAGES = {"clingo": "clingo", "cp-sat": "ortools"}

# If this script is killed, a run ends by itself when its CPU time is so far over the limit.
ORPHAN_SECONDS = 5


def main() -> None:
    """Make the runs that the results file lacks."""
    arguments = parse_arguments()
    solvers = list(dict.fromkeys(arguments.solver or MODELS))
    results = ResultsFile(arguments.output)
    instances = select(arguments.graphs, arguments.set, arguments.every, note)
    for instance in instances:
        if instance.graph.forced.any():
            raise hcma.InputError(f"{instance.graph.name} has fixed edges, which the models do not know")

    # The solvers are loaded here, so that no run pays for that.
    for solver in solvers:
        solve(solver, hcma.generate("petersen", 9, 2), path=True)

    seeds = range(arguments.seed, arguments.seed + arguments.seeds)
    for seed, instance, solver in itertools.product(seeds, instances, solvers):
        request = request_of(solver, instance, seed, arguments)
        run = value_hash(request)
        if run in results.finished():
            continue

        graph = shuffled(instance.graph, seed) if arguments.shuffle else instance.graph
        row = Row(run=run, name=graph.name, **request, **measured(solver, graph, arguments))
        results.add(row)
        print(f"{row.name}, {row.setup}, seed {seed}: {row.status} in {row.time:.3f} s", file=sys.stderr)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("graphs", nargs="+", help="graph files, or folders of them")
    add("-o", "--output", required=True, help="the results file")
    add("--solver", action="append", choices=MODELS, help="run only this solver")
    add("--set", action="append", default=[], help="run only this set of FHCP graphs; may be repeated")
    add("--every", type=int, default=1, help="run only the first graph and every so many after it")
    add("--path", action="store_true", help="ask for a Hamiltonian path")
    add("--shuffle", action="store_true", help="renumber the vertices at random, by each run's seed")
    add("--seed", type=int, default=0, help="the first seed; it affects only the shuffle")
    add("--seeds", type=int, default=1, help="the number of seeds")
    add("--time-limit", type=float, default=600, help="seconds for each run")
    add("--memory-limit", type=int, default=4096, help="megabytes for each run")
    add("--cpu", action="store_true", help="limit and compare CPU time")

    arguments = parser.parse_args()
    if min(arguments.every, arguments.seeds, arguments.memory_limit) < 1 or arguments.seed < 0:
        parser.error("--every, --seeds and --memory-limit must be at least 1, and --seed at least 0")
    if not 0 < arguments.time_limit < 10**6:
        parser.error("--time-limit must be positive, and less than a million")
    return arguments


def request_of(solver: str, instance: Instance, seed: int, arguments: argparse.Namespace) -> dict[str, Any]:
    """The fields of a row that say what is asked for."""
    release = version(PACKAGES[solver])
    time_limit = float(arguments.time_limit)
    return {
        "graph_hash": instance.hash,
        "vertices": instance.graph.n,
        "edges": instance.graph.m,
        "setup": f"{solver} {release}",
        "settings": {"strategy": solver, "release": release, "seed": seed, "time_limit": time_limit},
        "paper_limit": False,
        "cpu_limit": arguments.cpu,
        "memory_limit_mb": arguments.memory_limit,
        "shuffled": arguments.shuffle,
        "path": arguments.path,
        "lkh_parameters": None,
        "lkh": None,
        "hcma": hcma.__version__,
    }


def measured(solver: str, graph: hcma.Graph, arguments: argparse.Namespace) -> dict[str, Any]:
    """Make one run in a process of its own, which is killed at the limits. Returns the rest of its row."""

    def call() -> dict[str, Any]:
        signal.setitimer(signal.ITIMER_PROF, arguments.time_limit + ORPHAN_SECONDS)
        return solve(solver, graph, arguments.path)

    started = datetime.now(UTC).isoformat(timespec="microseconds")
    outcome = measure(call, arguments.time_limit, arguments.memory_limit, Stopwatch(arguments.cpu))
    finished = datetime.now(UTC).isoformat(timespec="seconds")
    return outcome | {"machine": machine(), "started": started, "finished": finished}


def solve(solver: str, graph: hcma.Graph, path: bool) -> dict[str, Any]:
    """Ask one solver, and verify the cycle or path that it finds."""
    successors = MODELS[solver](with_apex(graph) if path else graph)
    if successors is None:
        return {"status": "non-hamiltonian", "solved_by": [solver]}

    # The walk starts after the last vertex, which is the apex if there is one.
    order = [successors[max(successors)]]
    while len(order) < graph.n:
        order.append(successors[order[-1]])

    cycle = [graph.labels[vertex] for vertex in order]
    hcma.verify(graph, cycle, path=path)
    return {"status": "hamiltonian", "solved_by": [solver], "cycle": cycle}


def with_apex(graph: hcma.Graph) -> hcma.Graph:
    """Add a vertex that is joined to all others. A cycle of the result is a path of the graph."""
    spokes = np.column_stack([np.arange(graph.n), np.full(graph.n, graph.n)])
    edges = np.concatenate([graph.edges, spokes, spokes[:, ::-1]])
    return hcma.Graph.from_edges(graph.n + 1, edges, directed=graph.directed)


if __name__ == "__main__":
    try:
        main()
    except hcma.HcmaError as error:
        sys.exit(f"error: {error}")
    except ImportError as error:
        sys.exit(f"error: {error}; install hcma with its extra, 'hcma[peers]'")
    except KeyboardInterrupt:
        sys.exit(130)
