"""Asks each question of an undirected graph, and of the digraph that has each of its edges as two arcs.

It prints a line of JSON for each question, with the two answers and the least CPU seconds of three calls.
"""

import itertools
import time
from collections.abc import Callable

import networkx as nx
import numpy as np
from timing import print_row

import hcma
from hcma.graphs.generate.classic import cubic, petersen


def grid(side: int, kept: float = 1.0) -> hcma.Graph:
    """Return a square grid that has kept a random share of its edges. Vertex 0 is a corner."""
    edges = np.array(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)).edges)
    is_kept = np.random.default_rng(7).random(len(edges)) < kept
    return hcma.Graph.from_edges(side * side, edges[is_kept])


def both_ways(graph: hcma.Graph) -> hcma.Graph:
    return hcma.Graph.from_edges(graph.n, np.concatenate([graph.edges, graph.edges[:, ::-1]]), directed=True)


def size_if_optimal(result: hcma.Longest | hcma.Cover) -> int | None:
    return result.bound if result.optimal else None


def count_listed(graphs: list[hcma.Graph]) -> int:
    return sum(1 for _ in itertools.islice(hcma.all_cycles(graphs[0]), 200_000))


def count_solved(graphs: list[hcma.Graph]) -> int:
    return sum(result.cycle is not None for result in hcma.solve_all(graphs))


# Each question has its graphs, and a function that answers it with a number.
QUESTIONS: dict[str, tuple[list[hcma.Graph], Callable[[list[hcma.Graph]], int | None]]] = {
    "longest path, 40x40 maze": (
        [grid(40, kept=0.5)],
        lambda graphs: size_if_optimal(hcma.longest(graphs[0], path=True, time_limit=60)),
    ),
    "longest cycle, GP(101, 2)": (
        [petersen(101, 2)],
        lambda graphs: size_if_optimal(hcma.longest(graphs[0], time_limit=60)),
    ),
    "cover, 40x40 maze": (
        [grid(40, kept=0.6)],
        lambda graphs: size_if_optimal(hcma.cover(graphs[0], time_limit=60)),
    ),
    "count, 12x12 grid": ([grid(12)], lambda graphs: hcma.count(graphs[0])),
    "list, 8x8 grid": ([grid(8)], count_listed),
    "sample, 10x10 grid": ([grid(10)], lambda graphs: len(hcma.sample(graphs[0], 1000, seed=0))),
    "solve_all, cubic graphs of 60 vertices": ([cubic(60, seed) for seed in range(200)] * 50, count_solved),
}


def timed(
    ask: Callable[[list[hcma.Graph]], int | None], graphs: list[hcma.Graph]
) -> tuple[float, int | None]:
    began = time.process_time()
    answer = ask(graphs)
    return round(time.process_time() - began, 3), answer


def main() -> None:
    for name, (graphs, ask) in QUESTIONS.items():
        digraphs = [both_ways(graph) for graph in graphs]
        undirected_runs = []
        two_way_runs = []
        for _ in range(3):
            undirected_runs.append(timed(ask, graphs))
            two_way_runs.append(timed(ask, digraphs))

        print_row(
            question=name,
            undirected_answer=undirected_runs[-1][1],
            two_way_answer=two_way_runs[-1][1],
            undirected_seconds=min(seconds for seconds, _ in undirected_runs),
            two_way_seconds=min(seconds for seconds, _ in two_way_runs),
        )


if __name__ == "__main__":
    main()
