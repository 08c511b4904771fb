"""The wider set: questions about graphs of many families beyond the challenge set, with their known answers.

    python scripts/wider_set.py write wider/ --seed 4001
    hcma bench wider/cycle --shuffle --cpu --time-limit 10 -o cycles.jsonl
    hcma bench wider/path --path --shuffle --cpu --time-limit 10 -o paths.jsonl
    python scripts/wider_set.py check wider/ cycles.jsonl paths.jsonl

`write` puts the graphs into the folders cycle/ and path/, by what is asked of them, and lists them in
index.csv. The vertices are in the order of construction, which may give a cycle away, so use --shuffle.
`check` exits with status 1 if a run contradicts a known answer, or a cycle that another run has found.
"""

import argparse
import csv
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import hcma
from hcma.experiments.bench.results import read_results
from hcma.experiments.bench.row import Row
from hcma.graphs.formats.declared import tsplib
from hcma.graphs.generate import cayley, classic, geometric, obstructed, planar
from hcma.runtime.messages import note

YES = "hamiltonian"
NO = "non-hamiltonian"
OPEN = ""


class Question(NamedTuple):
    """Whether one graph has a Hamiltonian cycle, or if `path` is true, a Hamiltonian path."""

    name: str
    tier: str  # This is "main", or "frontier" for the hardest.
    path: bool
    answer: str  # This is YES or NO by the construction or a theorem, and otherwise OPEN.
    graph: Callable[[], hcma.Graph]


def generated(seed: int) -> Iterator[Question]:
    """The questions of the wider set. `seed` decides the graphs of the random families."""
    yield from questions(planar.mesh_dual, OPEN, 1000, 4000, 30_000, seed=seed)
    yield from questions(planar.barnette, OPEN, 200, 700, 6000, seed=seed)
    yield from questions(planar.barnette, OPEN, 700, seed=seed, path=True)

    # Kardoš proved that every fullerene has a cycle.
    yield from questions(planar.fullerene, YES, 7, 13, 18)
    yield from questions(planar.fullerene, YES, 13, path=True)
    yield from questions(planar.fullerene, YES, 30, tier="frontier")

    yield from questions(planar.grinberg, NO, 30, 70, 300, seed=seed)
    yield from questions(planar.grinberg, OPEN, 500, seed=seed, whole=True)

    # Every honeycomb torus is known to have a cycle.
    yield from questions(geometric.honeycomb_torus, YES, (30, 40), (60, 80))
    yield from questions(geometric.honeycomb_torus, YES, (180, 220), tier="frontier")
    yield from questions(geometric.planted_grid, YES, (80, 60), (120, 80), (180, 70), seed=seed)
    yield from questions(geometric.planted_grid, YES, (180, 70), seed=seed, path=True)
    yield from questions(geometric.nearest_neighbours, OPEN, (3000, 7), (8000, 8), seed=seed)

    for sides in [(14, 33), (40, 56), (96, 132)]:
        yield from questions(cayley.directed_torus, torus_answer(*sides), sides)
    yield from questions(cayley.directed_torus, YES, (96, 132), path=True)

    # Sawada and Williams give a path for each n and a cycle for odd n. Rankin rules out a cycle for even n.
    yield from questions(cayley.sigma_tau, YES, 5)
    yield from questions(cayley.sigma_tau, NO, 4)
    yield from questions(cayley.sigma_tau, YES, 6, path=True)
    yield from questions(cayley.modular_group, OPEN, 17, 23, 29)

    yield from questions(obstructed.hidden_cut, NO, (10, 15), (25, 10), seed=seed)
    yield from questions(obstructed.hidden_cut, YES, (80, 15), (250, 10), seed=seed, hamiltonian=True)
    yield from questions(obstructed.knuth_d, NO, 7, 12, 25)
    yield from questions(obstructed.odd_barrier, NO, 6, 10)
    yield from questions(obstructed.meredith, NO, 5, 8, 12)
    yield from questions(
        obstructed.inflated, NO, ("petersen", 80), ("petersen", 300), ("tutte", 100), seed=seed
    )
    yield from questions(obstructed.inflated, OPEN, ("dodecahedron", 200), seed=seed)
    yield from questions(obstructed.dot_snark, NO, 15, 30, 50, seed=seed)

    # Alspach: of the generalized Petersen graphs, only those isomorphic to GP(6j + 5, 2) have no cycle.
    yield from questions(classic.petersen, YES, (1201, 37), (8001, 90))
    yield from questions(classic.petersen, NO, (1001, 2))
    yield from questions(classic.planted, YES, (3000, 5000), seed=seed)


def questions(
    family: Callable[..., hcma.Graph],
    answer: str,
    *sizes: object,
    path: bool = False,
    tier: str = "main",
    **options: object,
) -> Iterator[Question]:
    """A question for each size of one family. A size is its argument, or a tuple of its arguments."""
    family_name = family.__name__.replace("_", "-")
    flags = [name for name, value in options.items() if value is True]
    for size in sizes:
        arguments = size if isinstance(size, tuple) else (size,)
        name = "-".join([family_name, *map(str, arguments), *flags])
        yield Question(name, tier, path, answer, partial(family, *arguments, **options))


def torus_answer(rows: int, columns: int) -> str:
    """Whether a directed torus has a cycle.

    By Trotter and Erdős, it has one exactly if the greatest common divisor of its sides is the sum of a
    number that is prime to one side and a number that is prime to the other.
    """
    divisor = math.gcd(rows, columns)
    for part in range(1, divisor):
        if math.gcd(part, rows) == 1 and math.gcd(divisor - part, columns) == 1:
            return YES
    return NO


def listed(folder: Path) -> Iterator[Question]:
    """The questions in a folder's index.csv. Its columns `question` and `tier` are optional."""
    index = folder / "index.csv"
    with index.open(newline="", encoding="utf-8-sig") as file:
        table = csv.DictReader(file)
        for row in table:
            file_name = row.get("file")
            asked = row.get("question", "cycle")
            answer = row.get("answer")
            if not file_name or asked not in ("cycle", "path") or answer not in (YES, NO, OPEN):
                raise hcma.InputError(
                    f"{index}, line {table.line_num}: a row needs a `file`, a `question` that is cycle or "
                    f"path, and an `answer` that is {YES}, {NO} or blank"
                )

            name = Path(file_name).name.split(".")[0]
            tier = row.get("tier") or "main"
            yield Question(name, tier, asked == "path", answer, partial(hcma.read, folder / file_name))


def write(chosen: Iterable[Question], folder: Path) -> None:
    """Write the graphs and their index into a folder that is new or empty."""
    folder.mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()):
        raise hcma.InputError(f"{folder} is not empty, and a campaign would mix its files with the new ones")

    lines = [["file", "question", "answer", "tier"]]
    for question in chosen:
        asked = "path" if question.path else "cycle"
        graph = replace(question.graph(), name=question.name)
        file = write_graph(graph, folder / asked)
        lines.append([f"{asked}/{file.name}", asked, question.answer, question.tier])

    with open(folder / "index.csv", "w", newline="", encoding="utf-8") as index:
        csv.writer(index).writerows(lines)


def write_graph(graph: hcma.Graph, folder: Path) -> Path:
    """Write a graph as TSPLIB, or a digraph as DIMACS, since a TSPLIB edge list has no directions."""
    folder.mkdir(exist_ok=True)
    file = folder / f"{graph.name}.{'dimacs' if graph.directed else 'hcp'}"
    with open(file, "xb") as out:
        if graph.directed:
            out.write(b"p edge %d %d\n" % (graph.n, graph.m))
            out.writelines(b"a %d %d\n" % (u, v) for u, v in (graph.edges + 1).tolist())
        else:
            tsplib.write(graph, out)
    return file


def check(known: Iterable[Question], rows: list[Row]) -> int:
    """Print the wrong answers among the runs, and return the exit status."""
    answers = {(question.name, question.path): question.answer for question in known}
    rows = [row for row in rows if (row.name, row.path) in answers]
    if not rows:
        raise hcma.InputError("no run is of a question in the index")

    # Every cycle was verified, so it settles a question that was open.
    for row in rows:
        if row.status == YES and answers[row.name, row.path] == OPEN:
            answers[row.name, row.path] = YES

    wrong = 0
    unchecked = 0
    for row in rows:
        answer = answers[row.name, row.path]
        if {row.status, answer} == {YES, NO}:
            print(f"Wrong: {row.settings['strategy']} says {row.status} on {row.name}, which is {answer}.")
            wrong += 1
        elif row.status == NO and answer == OPEN:
            unchecked += 1

    print(f"Runs: {len(rows)}. Wrong answers: {wrong}. Refutations that could not be checked: {unchecked}.")
    return 1 if wrong else 0


def main() -> int:
    """Run the command `write` or `check`, and return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)

    add = commands.add_parser("write", help="write the graphs").add_argument
    add("folder", type=Path, help="a new folder")
    add("--seed", type=int, default=1000, help="the seed of the random families")
    add("--tier", help="write only the questions of this tier, such as main or frontier")
    add("--from", dest="source", type=Path, help="take the questions that this folder's index.csv lists")

    add = commands.add_parser("check", help="check the answers of a campaign").add_argument
    add("folder", type=Path, help="the folder with index.csv")
    add("results", nargs="+", help="files from hcma bench")

    arguments = parser.parse_args()
    if arguments.command == "check":
        return check(listed(arguments.folder), read_results(arguments.results, note))

    if arguments.seed < 0:
        parser.error("--seed must be at least 0")
    available = listed(arguments.source) if arguments.source else generated(arguments.seed)
    chosen = [question for question in available if arguments.tier in (None, question.tier)]
    if not chosen:
        raise hcma.InputError("there is no question to write")
    write(chosen, arguments.folder)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (hcma.HcmaError, OSError) as error:
        sys.exit(f"error: {error}")
