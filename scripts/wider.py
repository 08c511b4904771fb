"""Solvers side by side on graphs beyond the challenge set, with shuffled labels, each on one core.

It prints a report in Markdown, and exits with 1 if an answer is wrong. The same command resumes.
wider_set.py has the graphs. solvers.py has the peers' models, and says what is timed.
"""

import argparse
import math
import re
import signal
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from solvers import PEERS, SOLVERS, Log, Record, solved_in, version_of
from wider_set import NO, YES, generated, listed

import hcma
from hcma.experiments.bench.shuffle import shuffled

# `auto` keeps up if it is within this factor of the best single strategy, or under a second.
FACTOR = 4
CHASE = 2  # under --chase, the others get so many times `auto`'s seconds


class Line(NamedTuple):
    """One question, and each solver's run."""

    name: str
    vertices: int
    known: str
    runs: dict[str, Record]
    clock: str = "seconds"

    @property
    def answer(self) -> str:
        """A verified cycle settles a question that was open."""
        return self.known or (YES if any(run["status"] == YES for run in self.runs.values()) else "")

    def is_wrong(self, solver: str) -> bool:
        return {self.answer, self.runs[solver]["status"]} == {YES, NO}

    def seconds(self, solver: str) -> float:
        run = self.runs[solver]
        return math.inf if self.is_wrong(solver) or solved_in(run) == math.inf else run[self.clock]

    def best_single(self) -> str | None:
        singles = [s for s in self.runs if s != "auto" and s not in PEERS and self.seconds(s) < math.inf]
        return min(singles, key=self.seconds, default=None)

    def cell(self, solver: str) -> str:
        if self.is_wrong(solver):
            return "**wrong**"
        if (seconds := self.seconds(solver)) < math.inf:
            return f"{seconds:.2f}"
        return "error" if self.runs[solver]["status"] == "crashed" else "-"


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> Iterator[str]:
    for row in [header, ["---"] * len(header), *rows]:
        yield "| " + " | ".join(map(str, row)) + " |"
    yield ""


def each_question(lines: list[Line], solvers: list[str]) -> Iterator[str]:
    header, rows = ["graph", "vertices", "answer", *solvers], []
    for line in lines:
        answer = line.answer or "not known"
        rows.append(row := [line.name, f"{line.vertices:,}", answer, *map(line.cell, solvers)])
        if "auto" in solvers:
            best = line.best_single()
            ratio = f"{line.seconds('auto') / line.seconds(best):.1f} x {best}" if best else ""
            row += [", ".join(line.runs["auto"].get("engines", [])), ratio]
    yield from table(header + ["auto's engines", "auto / best single"] * ("auto" in solvers), rows)


def totals(lines: list[Line], solvers: list[str], cap: float) -> Iterator[str]:
    limits = sorted({limit for limit in (1, 10) if limit < cap} | {cap})
    rows = [
        [
            f"{solver} {version_of(solver)}",
            *(sum(line.seconds(solver) <= limit for line in lines) for limit in limits),
            sum(line.is_wrong(solver) for line in lines),
        ]
        for solver in solvers
    ]
    yield from table([f"of {len(lines)} questions", *(f"within {s:g} s" for s in limits), "wrong"], rows)
    if "auto" in solvers and (rivals := [(line, best) for line in lines if (best := line.best_single())]):
        behind = [
            line.name for line, best in rivals if line.seconds("auto") > max(1, FACTOR * line.seconds(best))
        ]
        ratios = [line.seconds("auto") / line.seconds(best) for line, best in rivals]
        yield (
            f"`auto` is within {FACTOR} times the best single strategy, or 1 s, "
            f"on {len(rivals) - len(behind)} of the {len(rivals)} questions that one solves. "
            f"Behind on: {', '.join(behind) or 'none'}. "
            f"It takes {geometric_mean(ratios):.2f} times as long on these, as a geometric mean.\n"
        )


def faults(lines: list[Line]) -> Iterator[str]:
    for line in lines:
        for solver, run in line.runs.items():
            if line.is_wrong(solver):
                yield f"- **Wrong:** {solver} says {run['status']} on {line.name}, which is {line.answer}."
            elif run["status"] == "crashed":
                yield f"- Error: {solver} on {line.name}: {run['reason']}"


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", nargs="?", type=Path, help="graphs with an index.csv; by default a set is generated")
    add("--solvers", nargs="+", choices=SOLVERS, default=["auto"], metavar="NAME", help=", ".join(SOLVERS))
    add("--tier", default="main", help="main (the default), frontier or all")
    add("--only", default="", metavar="REGEX", help="the questions in whose names this is found")
    add("--time-limit", type=float, default=10, help="the cap, in seconds")
    add("--chase", action="store_true", help=f"solvers named after auto get only {CHASE} times its time")
    add("--cpu", action="store_true", help="report CPU seconds; the cap still goes by the clock")
    add("--seed", type=int, default=1000, help="seeds the generators, the shuffle and hcma")
    add("-o", "--output", type=Path, default=Path("results/wider.jsonl"))
    arguments = parser.parse_args()
    if arguments.seed < 0 or not 0 < arguments.time_limit < 10**6:
        parser.error("--seed must be from 0, and --time-limit positive and finite")
    try:
        re.compile(arguments.only)
    except re.error as error:
        parser.error(f"--only: {error}")
    return arguments


def main() -> int:
    arguments = parse()
    solvers, cap, seed = list(dict.fromkeys(arguments.solvers)), arguments.time_limit, arguments.seed
    log, lines = Log(arguments.output), []
    for question in list(listed(arguments.folder) if arguments.folder else generated(seed)):
        name = question.name + " path" * question.path
        if arguments.tier in (question.tier, "all") and re.search(arguments.only, name):
            graph = replace(shuffled(question.graph(), seed), name=question.name)
            runs, own_cap = {}, cap
            for solver in solvers:
                runs[solver] = log.result(solver, graph, own_cap, question.path, seed)
                if solver == "auto" and arguments.chase:
                    own_cap = min(cap, CHASE * solved_in(runs[solver]))
            clock = "cpu_seconds" if arguments.cpu else "seconds"
            lines.append(line := Line(name, graph.n, question.answer, runs, clock))
            print(name, *(f"{solver} {line.cell(solver)}" for solver in solvers), sep="  ", file=sys.stderr)
    if not lines:
        raise hcma.InputError("no question fits --tier and --only")
    cpus = {run["machine"]["cpu"] for line in lines for run in line.runs.values()}
    kind = "CPU" if arguments.cpu else "Wall-clock"
    print(f"{kind} seconds on {', '.join(sorted(cpus))}, with seed {seed}; - is undecided in {cap:g} s.\n")
    print(*each_question(lines, solvers), *totals(lines, solvers, cap), *faults(lines), sep="\n")
    return int(any(line.is_wrong(solver) for line in lines for solver in solvers))


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main())
    except (hcma.HcmaError, ImportError, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
