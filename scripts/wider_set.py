"""The questions that wider.py asks: a generated set, or those of a folder."""

import csv
import math
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import hcma
from hcma.graphs.generate import cayley, classic, geometric, obstructed, planar

YES, NO, OPEN = "hamiltonian", "non-hamiltonian", ""


class Question(NamedTuple):
    name: str
    tier: str
    path: bool
    answer: str  # by construction or theorem, or OPEN
    graph: Callable[[], hcma.Graph]


def generated(seed: int) -> Iterator[Question]:
    def rows(family: Callable[..., hcma.Graph], answer: str, *sizes: object, **options: object):
        path, tier = bool(options.pop("path", False)), str(options.pop("tier", "main"))
        for size in sizes:
            size = size if isinstance(size, tuple) else (size,)
            flags = [name for name, value in options.items() if value is True]
            name = "-".join(map(str, [family.__name__.replace("_", "-"), *size, *flags]))
            yield Question(name, tier, path, answer, partial(family, *size, **options))

    yield from rows(planar.mesh_dual, OPEN, 1000, 4000, 30_000, seed=seed)
    yield from rows(planar.barnette, OPEN, 200, 700, 6000, seed=seed)
    yield from rows(planar.barnette, OPEN, 700, seed=seed, path=True)
    # Kardoš proved that every fullerene has a cycle.
    yield from rows(planar.fullerene, YES, 7, 13, 18)
    yield from rows(planar.fullerene, YES, 13, path=True)
    yield from rows(planar.fullerene, YES, 30, tier="frontier")
    yield from rows(planar.grinberg, NO, 30, 70, 300, seed=seed)
    yield from rows(planar.grinberg, OPEN, 500, seed=seed, whole=True)
    # Every honeycomb torus is known to have one too.
    yield from rows(geometric.honeycomb_torus, YES, (30, 40), (60, 80))
    yield from rows(geometric.honeycomb_torus, YES, (180, 220), tier="frontier")
    yield from rows(geometric.planted_grid, YES, (80, 60), (120, 80), (180, 70), seed=seed)
    yield from rows(geometric.planted_grid, YES, (180, 70), seed=seed, path=True)
    yield from rows(geometric.nearest_neighbours, OPEN, (3000, 7), (8000, 8), seed=seed)
    for sides in [(14, 33), (40, 56), (96, 132)]:
        yield from rows(cayley.directed_torus, torus_answer(*sides), sides)
    yield from rows(cayley.directed_torus, YES, (96, 132), path=True)
    # Sawada and Williams give a path for each n and a cycle for odd n. Rankin rules out a cycle for even n.
    yield from rows(cayley.sigma_tau, YES, 5)
    yield from rows(cayley.sigma_tau, NO, 4)
    yield from rows(cayley.sigma_tau, YES, 6, path=True)
    yield from rows(cayley.modular_group, OPEN, 17, 23, 29)
    yield from rows(obstructed.hidden_cut, NO, (10, 15), (25, 10), seed=seed)
    yield from rows(obstructed.hidden_cut, YES, (80, 15), (250, 10), seed=seed, hamiltonian=True)
    yield from rows(obstructed.knuth_d, NO, 7, 12, 25)
    yield from rows(obstructed.odd_barrier, NO, 6, 10)
    yield from rows(obstructed.meredith, NO, 5, 8, 12)
    yield from rows(obstructed.inflated, NO, ("petersen", 80), ("petersen", 300), ("tutte", 100), seed=seed)
    yield from rows(obstructed.inflated, OPEN, ("dodecahedron", 200), seed=seed)
    yield from rows(obstructed.dot_snark, NO, 15, 30, 50, seed=seed)
    # Alspach: of the generalized Petersen graphs, only those isomorphic to GP(6j + 5, 2) have no cycle.
    yield from rows(classic.petersen, YES, (1201, 37), (8001, 90))
    yield from rows(classic.petersen, NO, (1001, 2))
    yield from rows(classic.planted, YES, (3000, 5000), seed=seed)


def torus_answer(rows: int, columns: int) -> str:
    """Trotter and Erdős: the sides' divisor must split into two parts, each prime to one side."""
    divisor = math.gcd(rows, columns)
    splits = (math.gcd(part, rows) == math.gcd(divisor - part, columns) == 1 for part in range(1, divisor))
    return YES if any(splits) else NO


def listed(folder: Path) -> Iterator[Question]:
    """From the columns file and answer of its index.csv, and question and tier if it has them."""
    with (index := folder / "index.csv").open(newline="", encoding="utf-8-sig") as file:
        for row in (table := csv.DictReader(file)):
            name, question, answer = row.get("file"), row.get("question", "cycle"), row.get("answer")
            if not name or question not in ("cycle", "path") or answer not in (YES, NO, OPEN):
                raise hcma.InputError(
                    f"{index}, line {table.line_num}: a row needs a `file`, a `question` that is cycle or "
                    f"path, and an `answer` that is {YES}, {NO} or blank"
                )
            tier, read = row.get("tier") or "main", partial(hcma.read, folder / name)
            yield Question(name.split(".")[0], tier, question == "path", answer, read)
