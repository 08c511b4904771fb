"""A reading: what a reader found for one graph, before the gate has checked it."""

from collections.abc import Hashable, Sequence
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from hcma.runtime.arrays import Bools, Ints

Labels = Sequence[Hashable]

# How the input lays out its pairs. Lists of neighbours and matrices normally give each edge at both ends.
Shape = Literal["edges", "lists", "matrix"]


class VertexCount(NamedTuple):
    """A number of vertices that the input declares, and the line that declares it."""

    n: int
    line: int | None = None


class Reading(NamedTuple):
    """The vertices and pairs of one graph, as the input gives them.

    Attributes
    ----------
    labels
        The input's name for each vertex.
    pairs
        An (m, 2) array of indices into `labels`. It may have loops and repeats.
    arcs
        Whether the input declares the pairs to be arcs: one value for all, or one for each pair.
        None means that the input does not say.
    shape
        How the input lays out the pairs.
    guessed
        Whether the reader had to guess which part of the input holds the edges.
    vertex_count
        A declared number of vertices. It exceeds the number of labels if some vertices are in no edge.
    forced
        The pairs that every cycle must use.
    position
        In a file of several graphs, this graph's line or number.
    """

    labels: Labels
    pairs: Ints
    arcs: bool | Bools | None = None
    shape: Shape = "edges"
    guessed: bool = False
    vertex_count: VertexCount | None = None
    forced: ArrayLike = ()
    position: int | None = None
