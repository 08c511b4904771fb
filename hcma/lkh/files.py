"""The TSPLIB and LKH files of a call. Vertices count from 1 in all of them."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from hcma.graph import Graph, adjacency
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline

BLOCK = 2**18  # numbers written between looks at the clock


def standard_rows(graph: Graph) -> Iterator[Ints]:
    """The standard reduction to the TSP: 1 for an edge, 2 for any other pair."""
    start, neighbour, _ = adjacency(graph)
    for v in range(graph.n):
        row = np.full(graph.n, 2)
        row[neighbour[start[v] : start[v + 1]]], row[v] = 1, 0
        yield row


def write_matrix(out: BinaryIO, rows: Iterable[Array], n: int, *, full: bool = False) -> None:
    """The part of a TSP file from TYPE to the last weight. No weight may pass max(n, 2)."""
    out.write(
        f"TYPE : TSP\nDIMENSION : {n}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT : {'FULL_MATRIX' if full else 'LOWER_DIAG_ROW'}\nEDGE_WEIGHT_SECTION\n".encode()
    )
    # Each weight's text, padded with NUL to a machine word, so that one look-up spells a whole row.
    words = np.array([b"%d " % weight for weight in range(n + 3)], "S8").view(np.uint64)
    for v, row in enumerate(rows):
        out.write(words.take(row if full else row[: v + 1]).tobytes().translate(None, b"\0")[:-1] + b"\n")


def write_edge_list(out: BinaryIO, n: int, edges: Ints, deadline: Deadline) -> None:
    """The part of an HCP file from TYPE to the last edge. LKH costs these 0, and other pairs 1."""
    out.write(f"TYPE : HCP\nDIMENSION : {n}\nEDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n".encode())
    _write_table(out, edges + 1, deadline)


def write_fixed_edges(out: BinaryIO, edges: Ints, deadline: Deadline) -> None:
    if len(edges):
        out.write(b"FIXED_EDGES_SECTION\n")
        _write_table(out, edges + 1, deadline)


def write_candidates(out: BinaryIO, nearest: Ints, deadline: Deadline) -> None:
    """Row v of `nearest` lists v's candidates, best first. Their ranks stand in for LKH's alpha values."""
    n, width = nearest.shape
    table = np.zeros((n, 3 + 2 * width), np.int64)
    table[:, 0], table[:, 2] = np.arange(1, n + 1), width
    table[:, 3::2], table[:, 4::2] = nearest + 1, np.arange(width)
    out.write(b"%d\n" % n)
    _write_table(out, table, deadline)


def write_tour(out: BinaryIO, tour: Ints, deadline: Deadline) -> None:
    out.write(f"TYPE : TOUR\nDIMENSION : {len(tour)}\nTOUR_SECTION\n".encode())
    _write_table(out, tour[:, None] + 1, deadline)
    out.write(b"EOF\n")


def read_tour(path: Path, n: int) -> Ints:
    """Raises `ValueError`, with the fault, unless the file holds a permutation of n vertices."""
    _, section, body = path.read_bytes().partition(b"TOUR_SECTION")
    if not section:
        raise ValueError("it has no TOUR_SECTION")
    try:
        tour = np.array(body.partition(b"-1")[0].split(), np.int64) - 1
    except (ValueError, OverflowError):
        raise ValueError("it holds something other than vertex numbers") from None
    if not np.array_equal(np.sort(tour), np.arange(n)):
        raise ValueError(f"it does not list each of the {n} vertices once")
    return tour


def _write_table(out: BinaryIO, table: Ints, deadline: Deadline) -> None:
    line = b" ".join([b"%d"] * table.shape[1]) + b"\n"
    for first in range(0, len(table), step := BLOCK // table.shape[1]):
        deadline.check()
        block = table[first : first + step]
        out.write(line * len(block) % tuple(block.ravel().tolist()))
    out.write(b"-1\n")
