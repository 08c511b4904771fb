"""The branch tree of a refutation, and its certificate step."""

from typing import NamedTuple

from hcma.core.graph import Graph
from hcma.core.protocol import Step
from hcma.engines.lp.farkas import Contradiction
from hcma.runtime.deadline import Deadline


class Fork(NamedTuple):
    edge: int


# In preorder. A fork is followed by the case that uses its edge, and then by the case that does not.
Tree = list[Fork | Contradiction]


def step(graph: Graph, tree: Tree, deadline: Deadline) -> Step:
    cuts: list[Step] = []
    place: dict[int, int] = {}  # in `cuts`, by a cut's identity
    nodes: list[Step] = []
    for node in tree:
        deadline.check()
        if isinstance(node, Fork):
            nodes.append({"edge": graph.edges[node.edge].tolist()})
            continue
        for cut, _ in node.cuts:
            if place.setdefault(id(cut), len(cuts)) == len(cuts):
                teeth = graph.edges[cut.crossing[cut.is_tooth]]
                cuts.append({"inside": sorted(cut.inside.tolist()), "teeth": teeth.tolist()})
        degrees = zip(node.vertices.tolist(), node.multipliers.tolist(), strict=True)
        nodes.append(
            {"degrees": [*map(list, degrees)], "cuts": [[place[id(cut)], k] for cut, k in node.cuts]}
        )
    return {"step": "lp", "cuts": cuts, "tree": nodes}
