"""The TSPLIB and LKH files of a call. Vertices count from 1 in all of them."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.deadline import Deadline

BLOCK = 2**18  # numbers written between looks at the clock
UNLISTED = 10_000_000

# Three digits in four bytes, padded with NUL: from 0 as they begin a number, and from 1000 as they go on.
_DIGITS = [*(b"%d" % k for k in range(1000)), *(b"%03d" % k for k in range(1000))]
_LAST = np.frombuffer(b"".join(digits.rjust(3, b"\0") + b" " for digits in _DIGITS), np.uint32)
_EARLIER = np.array([b"", *_DIGITS[1:]], "S4").view(np.uint32)


def fresh(path: Path) -> BinaryIO:
    """A file to write. Emptying an old one would make ext4 wait for the disk, for a millisecond or more."""
    path.unlink(missing_ok=True)
    return open(path, "wb")


def standard_rows(graph: Graph) -> Iterator[Ints]:
    """The standard reduction to the TSP: 1 for an edge, 2 for any other pair."""
    start, neighbour, _ = adjacency(graph)
    for v in range(graph.n):
        row = np.full(graph.n, 2)
        row[neighbour[start[v] : start[v + 1]]], row[v] = 1, 0
        yield row


def write_matrix(
    out: BinaryIO, rows: Iterable[Array], n: int, *, full: bool = False, kind: str = "TSP"
) -> None:
    """The part of a TSP file from TYPE to the last weight. No weight may be negative."""
    out.write(
        f"TYPE : {kind}\nDIMENSION : {n}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT : {'FULL_MATRIX' if full else 'LOWER_DIAG_ROW'}\nEDGE_WEIGHT_SECTION\n".encode()
    )
    for v, row in enumerate(rows):
        out.write(spelled((row if full else row[: v + 1])[None]))


def write_weighted_edges(out: BinaryIO, n: int, edges: Ints, costs: Ints, deadline: Deadline) -> None:
    """The part of a TSP file from TYPE to the last edge. LKH costs any other pair `UNLISTED`."""
    head = f"TYPE : TSP\nDIMENSION : {n}\nEDGE_WEIGHT_TYPE : SPECIAL\nEDGE_DATA_FORMAT : EDGE_LIST\n"
    out.write(f"{head}EDGE_DATA_SECTION\n".encode())
    _write_table(out, np.column_stack([edges + 1, costs]), deadline)


def write_penalties(out: BinaryIO, penalties: Ints, deadline: Deadline) -> None:
    """A PI_FILE: LKH adds a vertex's number to each of its costs, which changes no tour's rank."""
    out.write(b"%d\n" % len(penalties))
    _write_table(out, np.column_stack([np.arange(1, len(penalties) + 1), penalties]), deadline)
    out.write(b"EOF\n")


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
    numbers = body.partition(b"-1")[0].strip()
    if numbers.translate(None, b"0123456789 \t\r\n"):
        raise ValueError("it holds something other than vertex numbers")
    tour = np.fromstring(numbers, np.int64, sep=" ") - 1
    if not np.array_equal(np.sort(tour), np.arange(n)):
        raise ValueError(f"it does not list each of the {n} vertices once")
    return tour


def spelled(table: Array) -> bytes:
    """A line for each row of whole numbers from 0. They are looked up three digits at a time."""
    groups = (len(str(table.max())) + 2) // 3
    words, rest = np.empty((*table.shape, groups), np.uint32), table
    for group in range(groups - 1, -1, -1):
        index = rest
        if group:
            above = rest // 1000
            index, rest = rest - 1000 * (above - (above > 0)), above
        (_LAST if group == groups - 1 else _EARLIER).take(index, out=words[:, :, group], mode="clip")
    words.view(np.uint8)[:, -1, -1] = ord("\n")
    return words.tobytes().translate(None, b"\0")


def _write_table(out: BinaryIO, table: Ints, deadline: Deadline) -> None:
    for first in range(0, len(table), step := BLOCK // table.shape[1]):
        deadline.check()
        out.write(spelled(table[first : first + step]))
    out.write(b"-1\n")
