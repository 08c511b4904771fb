"""hcma's default strategy, clingo and OR-Tools CP-SAT side by side on the FHCP graphs, each on one core.

The same command resumes. solvers.py has the models, and says what is timed.
"""

import argparse
import math
import signal
import statistics
import sys
from functools import partial
from pathlib import Path

from solvers import Log, Record, solved_in, version_of

import hcma
from hcma.experiments.bench.machine import machine
from hcma.experiments.bench.selection import select
from hcma.experiments.bench.shuffle import shuffled

SOLVERS = ("auto", "clingo", "cp-sat")


def result(log: Log, solver: str, graph: hcma.Graph, cap: float) -> Record:
    record = log.result(solver, graph, cap)
    # Counting these as timeouts would flatter the others.
    if record["status"] == "crashed":
        raise hcma.EngineError(f"{solver} failed on {graph.name}: {record['reason']}")
    if record["status"] == "non-hamiltonian":
        raise hcma.EngineError(f"{solver} refuted {graph.name}, though every FHCP graph has a cycle")
    return record


def cost(record: Record) -> float:
    return float(min(solved_in(record), record["cap"]))


def cell(record: Record) -> str:
    return ">" * (solved_in(record) == math.inf) + f"{cost(record):.3f}"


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
    log, cap = Log(arguments.output), arguments.time_limit
    instances = select([arguments.folder], ["all"], arguments.every, partial(print, file=sys.stderr))
    print(f"{'graph':<12}{'vertices':>9}{'hcma':>10}{'clingo':>10}{'CP-SAT':>10}{'ratio':>9}")
    table, ratios = [], []
    for instance in instances:
        graph = shuffled(instance.graph, 0) if arguments.shuffle else instance.graph
        ours, first = (result(log, solver, graph, cap) for solver in ("auto", "clingo"))
        second = result(log, "cp-sat", graph, cost(first) if arguments.race else cap)
        table.append(line := (ours, first, second))
        ratios.append(min(cost(first), cost(second)) / cost(ours))
        cells = "".join(f"{cell(record):>10}" for record in line)
        print(f"{graph.name:<12}{graph.n:>9}{cells}{ratios[-1]:>9.1f}", flush=True)
    solved = [[solved_in(record) < math.inf for record in line] for line in table]
    print(f"{'solved':<21}" + "".join(f"{sum(column):>10}" for column in zip(*solved, strict=True)))
    print(f"\nSeconds; > marks a run stopped at that cap. On {machine()['cpu']}, with", end=" ")
    print(", ".join(f"{solver} {version_of(solver)}" for solver in SOLVERS) + ".")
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
