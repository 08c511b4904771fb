"""Reads a graph from the weights of a travelling-salesman problem in TSPLIB's format.

The edges are the pairs of vertices that have the weight which the user names with `--edge-weight`.
"""

import re

import numpy as np

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.declared.tsplib_keywords import Entries, Entry
from hcma.graphs.formats.matrices import entries_at, row_lengths
from hcma.graphs.formats.raw.numbers import read_decimals
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import Source
from hcma.runtime.arrays import Array, Bools

_TRIANGLE = re.compile(r"(UPPER|LOWER)(_DIAG|)_(ROW|COL)")
_COMMENT_OF_EXPORT = re.compile(r"reduction; a Hamiltonian cycle has length (\d{1,18})")


def read_weights(source: Source, entries: Entries, n: int, arcs: bool | None) -> Reading:
    """The graph in the EDGE_WEIGHT_SECTION. `arcs` is what the TYPE declares."""
    section = entries["EDGE_WEIGHT_SECTION"]
    part = _part_of_matrix(source, entries)
    weights = _weights(source, section, n, part)
    is_pair = _off_diagonal(n, part)

    # `hcma export` gives an edge the weight 1 and a fixed edge 0, and states the length of a cycle.
    exported = _COMMENT_OF_EXPORT.search(source.text[:1000])
    if exported:
        likely_weights = [1]
    else:
        likely_weights = [int(weight) for weight in np.unique(weights[is_pair])[:2] if np.isfinite(weight)]
    cause = "this is a travelling-salesman problem, and only --edge-weight can say which weight is an edge"
    source.doubt(cause, section.line, edge_weight=likely_weights)

    edge_weight = source.options.edge_weight
    light = np.flatnonzero(is_pair & (weights <= edge_weight))
    source.check_size(n, len(light) // 2)
    is_lighter = weights[light] < edge_weight
    edges = entries_at(light[~is_lighter], n, part)
    lighter = entries_at(light[is_lighter], n, part)
    if n > 1 and not len(edges) and not (exported and len(lighter)):
        raise source.error(f"no two vertices have the weight {edge_weight} between them", section.line)

    are_fixed = exported and edge_weight == 1 and len(lighter) == n - int(exported[1])
    if len(lighter) and not are_fixed:
        source.notes.append(f"{len(lighter):,} weights are below {edge_weight}, and were read as no edge")

    forced = lighter if are_fixed else lighter[:0]
    return Reading(range(1, n + 1), edges, arcs if part == "FULL" else None, "matrix", forced=forced)


def _part_of_matrix(source: Source, entries: Entries) -> str:
    """The part that the file lists, in the terms of `matrices.py`."""
    layout = entries.get("EDGE_WEIGHT_FORMAT")
    if layout is None or layout.word == "FULL_MATRIX":
        return "FULL"

    triangle = _TRIANGLE.fullmatch(layout.word)
    if not triangle:
        raise source.error(f"expected FULL_MATRIX or a triangle, found {quoted(layout.body)}", layout.line)

    side, diagonal, order = triangle.groups()
    if order == "COL":  # a triangle by columns is the other triangle by rows
        side = "LOWER" if side == "UPPER" else "UPPER"
    return side + diagonal


def _weights(source: Source, section: Entry, n: int, part: str) -> Array:
    """The section's numbers, without a -1 that may close it."""
    source.check_matrix_size(n, section.line)
    weights = read_decimals(source, section.body, section.line)
    size = row_lengths(n, part).sum()
    if len(weights) < size or weights[size:].tolist() not in ([], [-1]):
        cause = f"the file is truncated or damaged: it has {len(weights):,} weights, and needs {size:,}"
        raise source.error(cause, section.line)
    return weights[:size]


def _off_diagonal(n: int, part: str) -> Bools:
    """For each listed cell, whether it is between two different vertices."""
    lengths = row_lengths(n, part)
    is_off_diagonal = np.ones(lengths.sum(), np.bool_)
    if part not in ("UPPER", "LOWER"):
        row_starts = lengths.cumsum() - lengths
        diagonal = row_starts if part == "UPPER_DIAG" else row_starts + np.arange(n)
        is_off_diagonal[diagonal] = False
    return is_off_diagonal
