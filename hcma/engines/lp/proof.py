"""The branch tree of a refutation, and the step of a certificate that records it."""

from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph
from hcma.core.protocol import Step
from hcma.engines.lp.cuts import Cut
from hcma.engines.lp.farkas import Contradiction
from hcma.runtime.deadline import Deadline


class Fork(NamedTuple):
    """A branch on an edge, which is a row of `graph.edges`."""

    edge: int


# The nodes in preorder. A fork is followed by the case that uses its edge, and then by the one that does not.
Tree = list[Fork | Contradiction]


def certificate_step(graph: Graph, tree: Tree, deadline: Deadline) -> Step:
    """The tree as plain lists and numbers. Each cut is written once, and the leaves refer to it by number."""
    cuts: list[Step] = []
    number_of: dict[int, int] = {}  # a cut's place in `cuts`, by its identity
    nodes: list[Step] = []

    for node in tree:
        deadline.check()
        if isinstance(node, Fork):
            nodes.append({"edge": graph.edges[node.edge].tolist()})
            continue

        cut_multipliers = []
        for cut, multiplier in node.cuts:
            if id(cut) not in number_of:
                number_of[id(cut)] = len(cuts)
                cuts.append(_written_cut(graph, cut))
            cut_multipliers.append([number_of[id(cut)], multiplier])

        degree_multipliers = np.column_stack([node.vertices, node.multipliers]).tolist()
        nodes.append({"degrees": degree_multipliers, "cuts": cut_multipliers})

    return {"step": "lp", "cuts": cuts, "tree": nodes}


def _written_cut(graph: Graph, cut: Cut) -> Step:
    """A set and its complement give the same cut, so the smaller of the two is written."""
    inside = np.sort(cut.inside)
    if 2 * len(inside) > graph.n:
        inside = np.delete(np.arange(graph.n), inside)

    return {"inside": inside.tolist(), "teeth": graph.edges[cut.teeth].tolist()}
