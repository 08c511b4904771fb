"""Checks each method by itself on all the graphs of some size, which nauty's geng generates.

Within `auto`, backtracking would settle such small graphs first, and hide a fault in another method. Here no
method may contradict backtracking, whose totals must be the published ones, and a complete method must decide
every graph. Every cycle and every step of a certificate is verified.

The script prints a table in Markdown, and exits with 1 if anything is wrong. The same command resumes.
"""

import argparse
import json
import shutil
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple

from hcma.check.cycles import check_order
from hcma.check.problem import Flaw, Problem
from hcma.check.steps import check
from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Engine
from hcma.core.settings import Settings
from hcma.engines.backtrack import backtrack
from hcma.engines.reduce.tight import tight_sets
from hcma.engines.shrink import shrink
from hcma.graphs.formats.declared.graph6 import parse
from hcma.graphs.generate.classic import knight
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.runtime.errors import InvalidCycleError
from hcma.strategies.lazy_engines import lp
from hcma.strategies.portfolio import OBSTACLES


class Census(NamedTuple):
    geng_arguments: str
    graphs: int
    hamiltonian_graphs: int
    batches: int  # The results are saved after each batch.


CENSUSES = {
    "connected-7": Census("-c 7", 853, 383, 1),
    "connected-9": Census("-c 9", 261_080, 177_083, 40),
    "cubic-18": Census("-c -d3 -D3 18", 41_301, 41_301 - 1_666, 10),
}


def exhaustive(piece: Graph, context: Context) -> Answer:
    return backtrack(piece, sys.maxsize)


def shrinking(piece: Graph, context: Context) -> Answer:
    return shrink(exhaustive, tight_sets(piece, context.deadline), piece, context)


COMPLETE = {"lp": lp}
METHODS: dict[str, Engine] = {
    **{row.name.replace("-", "_"): row.engine for row in OBSTACLES},
    **COMPLETE,
    "shrink": shrinking,
}
COLUMNS = ("graphs", "hamiltonian", "non-hamiltonian", "unknown", "certified", "wrong", "seconds")


def graphs_with_answers(geng: str, census: Census, batch: int, context: Context) -> list[tuple[Graph, str]]:
    """Generate one batch of a census, and decide each of its graphs by backtracking."""
    command = [geng, "-q", *census.geng_arguments.split(), f"{batch}/{census.batches}"]
    graphs = [parse(line, line.decode(), False) for line in subprocess.check_output(command).split()]
    return [(graph, exhaustive(graph, context).status) for graph in graphs]


def fault_in(answer: Answer, graph: Graph, true_status: str) -> str | None:
    """Say what is wrong with an answer, if anything is."""
    if answer.status not in (true_status, "unknown"):
        return f"it is {true_status}, and the answer is {answer.status}"

    try:
        if answer.cycle is not None:
            check_order(graph, answer.cycle)
        if answer.proof is not None:
            check(Problem([str(v) for v in range(graph.n)], graph.edges.tolist()), answer.proof)
    except (InvalidCycleError, Flaw) as error:
        return str(error)
    return None


def check_method(engine: Engine, graphs: list[tuple[Graph, str]], context: Context) -> Counter[str]:
    """Run one method on a batch, and return the batch's share of each column of the table."""
    engine(knight(4, 30), context)  # On small graphs alone, the kernels would stay plain Python.

    counts = Counter[str]()
    began = time.process_time()
    for graph, true_status in graphs:
        answer = engine(graph, context)
        counts.update(["graphs", answer.status])
        counts["cycles"] += true_status == "hamiltonian"
        counts["certified"] += answer.proof is not None

        fault = fault_in(answer, graph, true_status)
        if fault:
            counts["wrong"] += 1
            print(f"{graph.name}: {fault}", file=sys.stderr)

    counts["seconds"] = time.process_time() - began
    return counts


def totals_on(name: str, methods: list[str], geng: str, output: Path, context: Context) -> dict[str, Counter]:
    """Return each method's counts on a census. Batches that the results file lacks are run and added."""
    census = CENSUSES[name]
    lines = output.read_text().splitlines() if output.exists() else []
    saved = {(row["census"], row["batch"], row["method"]): row["counts"] for row in map(json.loads, lines)}
    totals = {method: Counter[str]() for method in methods}

    for batch in range(census.batches):
        missing = [method for method in methods if (name, batch, method) not in saved]
        graphs = graphs_with_answers(geng, census, batch, context) if missing else []
        for method in missing:
            engine = METHODS.get(method) or resolve_name(f"hcma.{method}")
            counts = saved[name, batch, method] = check_method(engine, graphs, context)
            row = {"census": name, "batch": batch, "method": method, "counts": counts}
            with output.open("a") as file:
                print(json.dumps(row), file=file)

        for method in methods:
            totals[method].update(saved[name, batch, method])
    return totals


def is_sound(method: str, total: Counter[str], census: Census) -> bool:
    is_as_published = total["graphs"] == census.graphs and total["cycles"] == census.hamiltonian_graphs
    has_given_up = method in COMPLETE and total["unknown"] > 0
    return is_as_published and not total["wrong"] and not has_given_up


def main() -> int:
    """Print the table, and return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, required=True, help="the results; rows are added")
    parser.add_argument("--census", action="append", choices=CENSUSES, help="default: the two large ones")
    method_help = f"{', '.join(METHODS)} (default: all), or any engine's path under hcma"
    parser.add_argument("--method", action="append", help=method_help)
    options = parser.parse_args()

    geng = shutil.which("geng") or shutil.which("nauty-geng")
    if geng is None:
        parser.error("nauty's geng is not on the PATH")
    methods = options.method or list(METHODS)
    for method in methods:
        if method not in METHODS and "." not in method:
            parser.error(f"there is no method {method!r}")

    print("|", " | ".join(["census", "method", *COLUMNS]), "|")
    print("|---" * (2 + len(COLUMNS)) + "|")

    all_are_sound = True
    with Children() as children:
        context = Context(Settings.of(), Deadline(float("inf")), 0, children, certify=True)
        for name in options.census or ["connected-9", "cubic-18"]:
            for method, total in totals_on(name, methods, geng, options.output, context).items():
                cells = [f"{total[column]:,.0f}" for column in COLUMNS]
                print("|", " | ".join([name, method, *cells]), "|")
                all_are_sound &= is_sound(method, total, CENSUSES[name])
    return 0 if all_are_sound else 1


if __name__ == "__main__":
    sys.exit(main())
