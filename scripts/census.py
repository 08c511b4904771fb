"""Each method alone on every graph of a census by nauty's geng, since in `auto` backtracking would hide it.

No method may contradict backtracking, whose totals must be the published ones. A complete method must decide
every graph. Every cycle and every certificate step is checked. It prints a table in Markdown, and exits with
1 if anything is wrong. The same command resumes.
"""

import argparse
import json
import shutil
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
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
from hcma.graphs.formats.declared.graph6 import parse
from hcma.graphs.generate.classic import knight
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.runtime.errors import InvalidCycleError
from hcma.strategies.lazy_engines import lp
from hcma.strategies.portfolio import OBSTACLES


class Census(NamedTuple):
    geng: str  # its arguments
    graphs: int
    hamiltonian: int
    batches: int


CENSUSES = {
    "connected-7": Census("-c 7", 853, 383, 1),
    "connected-9": Census("-c 9", 261_080, 177_083, 40),
    "cubic-18": Census("-c -d3 -D3 18", 41_301, 41_301 - 1_666, 10),
}


def exhaustive(piece: Graph, context: Context) -> Answer:
    return backtrack(piece, sys.maxsize)


def shrinking(piece: Graph, context: Context) -> Answer:
    from hcma.engines.shrink import shrink

    return shrink(exhaustive, tight_sets(piece, context.deadline), piece, context)


COMPLETE = {"lp": lp}
METHODS: dict[str, Engine] = {
    **{row.name.replace("-", "_"): row.engine for row in OBSTACLES},
    **COMPLETE,
    "shrink": shrinking,
}
COLUMNS = ("graphs", "hamiltonian", "non-hamiltonian", "unknown", "certified", "wrong", "seconds")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, required=True, help="the results; rows are added")
    parser.add_argument("--census", action="append", choices=CENSUSES, help="default: the two large ones")
    parser.add_argument(
        "--method",
        action="append",
        help=f"{', '.join(METHODS)} (default: all), or any engine's path under hcma",
    )
    options = parser.parse_args()
    if not (geng := shutil.which("geng") or shutil.which("nauty-geng")):
        parser.error("nauty's geng is not on the PATH")
    methods = options.method or list(METHODS)
    if unknown := [name for name in methods if name not in METHODS and "." not in name]:
        parser.error(f"there is no method {unknown[0]!r}")

    print("| " + " | ".join(["census", "method", *COLUMNS]) + " |\n|" + "---|" * (2 + len(COLUMNS)))
    sound = True
    with Children() as children:
        context = Context(Settings.of(), Deadline(float("inf")), 0, children, certify=True)
        for name in options.census or ["connected-9", "cubic-18"]:
            census, totals = CENSUSES[name], {method: Counter[str]() for method in methods}
            for row in rows(geng, name, methods, options.output, context):
                totals[row["method"]].update(row["counts"])
            for method, total in totals.items():
                print(f"| {name} | {method} | " + " | ".join(f"{total[c]:,.0f}" for c in COLUMNS) + " |")
                published = (total["graphs"], total["cycles"]) == (census.graphs, census.hamiltonian)
                sound &= published and not total["wrong"] and not (method in COMPLETE and total["unknown"])
    return 0 if sound else 1


def rows(geng: str, name: str, methods: list[str], output: Path, context: Context) -> Iterator[dict]:
    """One for each batch and method: from the results if it is there, and otherwise made and added."""
    lines = output.read_text().splitlines() if output.exists() else []
    done = {(row["census"], row["batch"], row["method"]): row for row in map(json.loads, lines)}
    census = CENSUSES[name]
    for batch in range(census.batches):
        graphs: list[tuple[Graph, str]] = []
        for method in methods:
            if (name, batch, method) not in done:
                graphs = graphs or decided(
                    [geng, "-q", *census.geng.split(), f"{batch}/{census.batches}"], context
                )
                counts = run(METHODS.get(method) or resolve_name(f"hcma.{method}"), graphs, context)
                done[name, batch, method] = {
                    "census": name,
                    "batch": batch,
                    "method": method,
                    "counts": counts,
                }
                with output.open("a") as file:
                    print(json.dumps(done[name, batch, method]), file=file)
            yield done[name, batch, method]


def decided(command: list[str], context: Context) -> list[tuple[Graph, str]]:
    graphs = [parse(line, line.decode(), False) for line in subprocess.check_output(command).split()]
    return [(graph, exhaustive(graph, context).status) for graph in graphs]


def run(engine: Engine, graphs: list[tuple[Graph, str]], context: Context) -> Counter[str]:
    engine(knight(4, 30), context)  # on small graphs alone, the kernels would stay plain Python
    counts, began = Counter[str](), time.process_time()
    for graph, truth in graphs:
        answer = engine(graph, context)
        counts.update(["graphs", answer.status])
        counts["cycles"] += truth == "hamiltonian"
        counts["certified"] += answer.proof is not None
        if why := fault(graph, truth, answer):
            counts["wrong"] += 1
            print(f"{graph.name}: {why}", file=sys.stderr)
    counts["seconds"] = time.process_time() - began
    return counts


def fault(graph: Graph, truth: str, answer: Answer) -> str | None:
    if answer.status not in (truth, "unknown"):
        return f"it is {truth}, and the answer is {answer.status}"
    try:
        if answer.cycle is not None:
            check_order(graph, answer.cycle)
        if answer.proof is not None:
            check(Problem([str(v) for v in range(graph.n)], graph.edges.tolist()), answer.proof)
    except (InvalidCycleError, Flaw) as error:
        return str(error)
    return None


if __name__ == "__main__":
    sys.exit(main())
