"""The generated graphs on which `reductions.py` measures hcma: source problems, and their reductions.

The answer to each is worked out from the source problem, by a SAT or an integer programming solver, and
never from the graph.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, count, product
from random import Random
from typing import NamedTuple

import networkx as nx
import numpy as np
from pysat.solvers import Solver
from reduction_graphs import (
    Formula,
    SetSystem,
    bounded_degree_form,
    exact_cover_by_exclusive_ors,
    sat_by_chains,
    sat_by_exclusive_ors,
    sat_by_rings,
    set_cover_by_rings,
    undirected_form,
    vertex_cover_by_ladders,
)
from scipy.optimize import Bounds, LinearConstraint, milp

import hcma

# Makes a graph from a size, the answer that is wanted, and a source of random numbers.
Maker = Callable[[int, bool, Random], hcma.Graph]


class Instance(NamedTuple):
    family: str
    size: int
    is_hamiltonian: bool
    graph: hcma.Graph


def random_formula(variables: int, rng: Random) -> Formula:
    """Random 3-SAT at 4.26 clauses for each variable, where it is hardest."""
    return [
        [variable * rng.choice((1, -1)) for variable in rng.sample(range(1, variables + 1), 3)]
        for _ in range(round(4.26 * variables))
    ]


def colouring_formula(vertices: int, rng: Random) -> Formula:
    """Whether a random graph of mean degree 4.4 has a 3-colouring. Variable 3v + c gives v the colour c."""
    graph = nx.gnm_random_graph(vertices, round(2.2 * vertices), seed=rng)
    formula = [[3 * v + colour for colour in (1, 2, 3)] for v in graph]
    return formula + [[-3 * u - colour, -3 * v - colour] for u, v in graph.edges for colour in (1, 2, 3)]


def random_triples(elements: int, has_cover: bool, rng: Random) -> SetSystem:
    """Random sets of three elements, with each element in three of them. An exact cover may be planted."""
    places = rng.sample(range(elements), elements) if has_cover else []
    rest = list(range(elements)) * (2 if has_cover else 3)
    places += rng.sample(rest, len(rest))
    return [sorted(set(places[i : i + 3])) for i in range(0, len(places), 3)]


def langford_sets(pairs: int) -> SetSystem:
    """Langford's problem as an exact cover: the two copies of each number k are k + 1 places apart."""
    return [
        [-k, i, i + k + 1] for k, i in product(range(1, pairs + 1), range(2 * pairs)) if i + k + 1 < 2 * pairs
    ]


def is_satisfiable(formula: Formula) -> bool:
    with Solver(name="cadical195", bootstrap_with=formula) as solver:
        return bool(solver.solve())


def has_exact_cover(sets: SetSystem) -> bool:
    elements = {element for members in sets for element in members}
    holders = [[i for i, members in enumerate(sets, 1) if element in members] for element in elements]
    at_most_one = [[-i, -j] for each in holders for i, j in combinations(each, 2)]
    return is_satisfiable(holders + at_most_one)


def least_cover(sets: SetSystem) -> int:
    """The fewest sets that cover all elements."""
    elements = sorted({element for members in sets for element in members})
    covers = np.array([[element in members for members in sets] for element in elements])
    ones = np.ones(len(sets))
    return round(
        milp(ones, integrality=ones, bounds=Bounds(0, 1), constraints=LinearConstraint(covers, lb=1)).fun
    )


def from_formula(
    source: Callable[[int, Random], Formula], reduction: Callable[[Formula], hcma.Graph]
) -> Maker:
    """Draws formulas until one has the answer that is wanted."""

    def make(size: int, answer: bool, rng: Random) -> hcma.Graph:
        formulas = (source(size, rng) for _ in count())
        return reduction(next(formula for formula in formulas if is_satisfiable(formula) == answer))

    return make


def exact_cover(size: int, answer: bool, rng: Random) -> hcma.Graph:
    systems = (random_triples(size, answer, rng) for _ in count())
    return exact_cover_by_exclusive_ors(next(sets for sets in systems if has_exact_cover(sets) == answer))


def langford(size: int, answer: bool, rng: Random) -> hcma.Graph:
    """It has a solution if the size is 0 or 3 modulo 4, so the size is raised until it gives the answer."""
    pairs = next(pairs for pairs in count(size) if (pairs % 4 in (0, 3)) == answer)
    return exact_cover_by_exclusive_ors(langford_sets(pairs))


def from_sets(source: Callable[[int, Random], SetSystem]) -> Maker:
    """Asks for a least cover if the answer is to be yes, and otherwise for one set fewer."""

    def make(size: int, answer: bool, rng: Random) -> hcma.Graph:
        sets = source(size, rng)
        return set_cover_by_rings(sets, least_cover(sets) - (0 if answer else 1))

    return make


def random_sets(elements: int, rng: Random) -> SetSystem:
    return [rng.sample(range(elements), 5) for _ in range(elements)]


def neighbourhoods(vertices: int, rng: Random) -> SetSystem:
    """A cover by these sets is a dominating set of a random cubic graph."""
    graph = nx.random_regular_graph(3, vertices, seed=rng)
    return [[v, *graph[v]] for v in graph]


def stars(edges: list[tuple[int, int]]) -> SetSystem:
    """The edges at each vertex. A cover by these sets is a vertex cover."""
    vertices = sorted({v for edge in edges for v in edge})
    return [[i for i, edge in enumerate(edges) if v in edge] for v in vertices]


def sparse_edges(vertices: int, rng: Random) -> list[tuple[int, int]]:
    return list(nx.gnm_random_graph(vertices, 2 * vertices, seed=rng).edges)


def cubic_edges(vertices: int, rng: Random) -> list[tuple[int, int]]:
    return list(nx.random_regular_graph(3, vertices, seed=rng).edges)


def dense_edges(vertices: int, rng: Random) -> list[tuple[int, int]]:
    return list(nx.gnp_random_graph(vertices, 0.4, seed=rng).edges)


def by_ladders(source: Callable[[int, Random], list[tuple[int, int]]]) -> Maker:
    """Asks for a least vertex cover, which is the rest of a largest independent set, or for a smaller one."""

    def make(size: int, answer: bool, rng: Random) -> hcma.Graph:
        edges = source(size, rng)
        return vertex_cover_by_ladders(edges, least_cover(stars(edges)) - (0 if answer else 1))

    return make


def in_form(form: Callable[[hcma.Graph], hcma.Graph], maker: Maker) -> Maker:
    return lambda size, answer, rng: form(maker(size, answer, rng))


karp_vertex_cover = from_sets(lambda size, rng: stars(sparse_edges(size, rng)))

# Each family's maker and its sizes. hcma was tuned on the first table alone.
TUNING: dict[str, tuple[Maker, tuple[int, ...]]] = {
    "3-SAT by chains": (from_formula(random_formula, sat_by_chains), (40, 100)),
    "3-SAT by rings": (from_formula(random_formula, sat_by_rings), (40, 100)),
    "exact cover by exclusive-ors": (exact_cover, (60, 150)),
    "vertex cover of a cubic graph by ladders": (by_ladders(cubic_edges), (50, 80)),
    "vertex cover by rings": (karp_vertex_cover, (30, 60)),
    "set cover by rings": (from_sets(random_sets), (30, 60)),
    "vertex cover by rings, bounded degree": (in_form(bounded_degree_form, karp_vertex_cover), (12, 20)),
}
HELD_OUT: dict[str, tuple[Maker, tuple[int, ...]]] = {
    "3-SAT by exclusive-ors": (from_formula(random_formula, sat_by_exclusive_ors), (10, 20)),
    "3-colouring by chains": (from_formula(colouring_formula, sat_by_chains), (30, 60)),
    "3-colouring by rings, undirected": (
        in_form(undirected_form, from_formula(colouring_formula, sat_by_rings)),
        (30, 60),
    ),
    "Langford pairs by exclusive-ors": (langford, (5, 8)),
    "independent set of a dense graph by ladders": (by_ladders(dense_edges), (15, 25)),
    "dominating set by rings, undirected": (in_form(undirected_form, from_sets(neighbourhoods)), (30, 60)),
    "set cover by rings, bounded degree": (in_form(bounded_degree_form, from_sets(random_sets)), (15, 25)),
}


def instances(families: dict[str, tuple[Maker, tuple[int, ...]]], seed: int) -> Iterator[Instance]:
    """For each family and size, a Hamiltonian graph and a non-Hamiltonian one, with shuffled labels."""
    for family, (make, sizes) in families.items():
        for size, answer in product(sizes, (True, False)):
            rng = Random(f"{family} {size} {answer} {seed}")
            graph = make(size, answer, rng)
            label = np.array(rng.sample(range(graph.n), graph.n))
            shuffled = hcma.Graph.from_edges(graph.n, label[graph.edges], directed=graph.directed)
            yield Instance(family, size, answer, shuffled)
