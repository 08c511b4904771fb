"""Writes a graph as a TSPLIB file for other TSP solvers, by the TC or the SR reduction."""

import re
from collections.abc import Iterator
from typing import BinaryIO

from hcma.core.graph import Graph, adjacency
from hcma.core.settings import OPTIONS
from hcma.lkh.files import standard_rows, write_matrix
from hcma.memetic.distances import distances_from
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError
from hcma.runtime.limits import check_matrix_size


def write_tsp(graph: Graph, reduction: str, out: BinaryIO) -> None:
    """Write the "tc" or "sr" reduction of an undirected graph, one row at a time.

    Under "tc", vertices with no path between them are n apart. A forced edge costs 0, because Concorde reads
    no FIXED_EDGES_SECTION. With f forced edges, the tours of length n - f are then exactly the Hamiltonian
    cycles, and no tour is shorter.
    """
    OPTIONS["reduction"].parse("reduction", reduction)
    reduction = reduction.removesuffix("-matrix")  # A TSP file always holds a matrix.
    if graph.directed or graph.n < 3:
        raise InputError("a TSP file needs an undirected graph of at least 3 vertices")
    check_matrix_size(graph.n, "export")

    name = re.sub(r"[^\w.+-]", "_", graph.name[:80], flags=re.ASCII) or "graph"
    length = graph.n - int(graph.forced.sum())
    out.write(f"NAME : {name}\n".encode())
    out.write(f"COMMENT : {reduction.upper()} reduction; a Hamiltonian cycle has length {length}\n".encode())
    write_matrix(out, _matrix_rows(graph, reduction), graph.n)
    out.write(b"EOF\n")


def _matrix_rows(graph: Graph, reduction: str) -> Iterator[Ints]:
    """The rows of the reduction's matrix, with 0 for each forced edge."""
    start, neighbour, edge = adjacency(graph)
    rows = (distances_from(graph, v) for v in range(graph.n)) if reduction == "tc" else standard_rows(graph)
    for v, row in enumerate(rows):
        neighbours = neighbour[start[v] : start[v + 1]]
        is_forced = graph.forced[edge[start[v] : start[v + 1]]]
        row[neighbours[is_forced]] = 0
        yield row
