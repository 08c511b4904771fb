"""Writing and reading the TSPLIB and LKH files of a call.

Vertices count from 0 in all arrays, and from 1 in all files.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.lkh.digits import as_text
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline

UNLISTED = 10_000_000  # What LKH charges for a pair that a weighted edge list leaves out.

_BLOCK = 2**18  # So many numbers are written between looks at the clock.


def fresh(path: Path) -> BinaryIO:
    """Open a new file for writing. Emptying an old one would make ext4 wait for the disk."""
    path.unlink(missing_ok=True)
    return open(path, "wb")


def standard_rows(graph: Graph) -> Iterator[Ints]:
    """The rows of the standard reduction to the TSP: 1 for an edge, and 2 for any other pair."""
    start, neighbour, _ = adjacency(graph)
    for v in range(graph.n):
        row = np.full(graph.n, 2)
        row[neighbour[start[v] : start[v + 1]]] = 1
        row[v] = 0
        yield row


def write_matrix(
    out: BinaryIO, rows: Iterable[Array], n: int, *, full: bool = False, kind: str = "TSP"
) -> None:
    """Write a TSP file from TYPE to the last weight: the whole matrix if `full`, else its lower triangle.

    No weight may be negative.
    """
    layout = "FULL_MATRIX" if full else "LOWER_DIAG_ROW"
    out.write(
        f"TYPE : {kind}\nDIMENSION : {n}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT : {layout}\nEDGE_WEIGHT_SECTION\n".encode()
    )
    for v, row in enumerate(rows):
        written = row if full else row[: v + 1]
        out.write(as_text(written[np.newaxis]))


def write_edge_list(out: BinaryIO, n: int, edges: Ints, deadline: Deadline) -> None:
    """Write an HCP file from TYPE to the last edge. LKH charges 0 for these, and 1 for other pairs."""
    out.write(f"TYPE : HCP\nDIMENSION : {n}\nEDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n".encode())
    _write_section(out, edges + 1, deadline)


def write_weighted_edges(
    out: BinaryIO, n: int, edges: Ints, costs: Ints, deadline: Deadline, *, kind: str = "TSP"
) -> None:
    """Write a TSP file from TYPE to the last edge. LKH charges `UNLISTED` for other pairs."""
    weight_type = "EDGE_WEIGHT_TYPE : SPECIAL\n" if kind == "TSP" else ""  # An ATSP must have none.
    out.write(
        f"TYPE : {kind}\nDIMENSION : {n}\n{weight_type}"
        "EDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n".encode()
    )
    _write_section(out, np.column_stack([edges + 1, costs]), deadline)


def write_coordinates(out: BinaryIO, points: Array, weight_type: str, deadline: Deadline) -> None:
    """Write a TSP file from TYPE to the last point."""
    n = len(points)
    out.write(f"TYPE : TSP\nDIMENSION : {n}\nEDGE_WEIGHT_TYPE : {weight_type}\nNODE_COORD_SECTION\n".encode())

    if points.min() >= 0 and np.array_equal(points, np.rint(points)):
        _write_rows(out, np.column_stack([np.arange(1, n + 1), points.astype(np.int64)]), deadline)
        return
    for number, point in enumerate(points.tolist(), 1):
        out.write(f"{number} {' '.join(map(repr, point))}\n".encode())


def write_fixed_edges(out: BinaryIO, edges: Ints, deadline: Deadline) -> None:
    """Write the section of a problem file that lists the edges which every tour must have."""
    if len(edges):
        out.write(b"FIXED_EDGES_SECTION\n")
        _write_section(out, edges + 1, deadline)


def write_penalties(out: BinaryIO, penalties: Ints, deadline: Deadline) -> None:
    """Write a PI_FILE, which has a penalty for each vertex. No penalty may be negative."""
    n = len(penalties)
    out.write(b"%d\n" % n)
    _write_section(out, np.column_stack([np.arange(1, n + 1), penalties]), deadline)
    out.write(b"EOF\n")


def write_candidates(out: BinaryIO, candidates: Ints, deadline: Deadline) -> None:
    """Write a CANDIDATE_FILE. Row v of `candidates` lists the candidates of v, best first.

    A line has the vertex, its parent in LKH's spanning tree (here none), the number of candidates, and then
    each candidate with its alpha value. LKH only sorts by alpha, so the ranks serve.
    """
    n, width = candidates.shape
    table = np.zeros((n, 3 + 2 * width), np.int64)
    table[:, 0] = np.arange(1, n + 1)
    table[:, 2] = width
    table[:, 3::2] = candidates + 1
    table[:, 4::2] = np.arange(width)

    out.write(b"%d\n" % n)
    _write_section(out, table, deadline)


def write_tour(out: BinaryIO, tour: Ints, deadline: Deadline) -> None:
    """Write a TSPLIB tour file."""
    out.write(f"TYPE : TOUR\nDIMENSION : {len(tour)}\nTOUR_SECTION\n".encode())
    _write_section(out, tour[:, np.newaxis] + 1, deadline)
    out.write(b"EOF\n")


def read_tour(path: Path, n: int) -> Ints:
    """Read a TSPLIB tour file. Raises `ValueError`, with the fault, unless it lists n vertices once each."""
    _, section, body = path.read_bytes().partition(b"TOUR_SECTION")
    if not section:
        raise ValueError("it has no TOUR_SECTION")

    numbers = body.partition(b"-1")[0].strip()
    if numbers.translate(None, b"0123456789 \t\r\n"):
        raise ValueError("it holds something other than vertex numbers")

    tour = np.fromstring(numbers, np.int64, sep=" ") - 1
    in_range = len(tour) == n and tour.min() >= 0 and tour.max() < n
    if not in_range or not np.bincount(tour, minlength=n).all():
        raise ValueError(f"it does not list each of the {n} vertices once")
    return tour


def _write_section(out: BinaryIO, table: Ints, deadline: Deadline) -> None:
    """Write a line for each row, and the -1 that ends a section."""
    _write_rows(out, table, deadline)
    out.write(b"-1\n")


def _write_rows(out: BinaryIO, table: Ints, deadline: Deadline) -> None:
    rows_at_once = _BLOCK // table.shape[1]
    for first in range(0, len(table), rows_at_once):
        deadline.check()
        out.write(as_text(table[first : first + rows_at_once]))
