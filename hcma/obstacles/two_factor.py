"""A cycle is a 2-factor."""

import numpy as np

from hcma.graph import Graph
from hcma.obstacles.witness import Obstacle, named


def no_two_factor(graph: Graph) -> Obstacle | None:
    """A cycle gives each vertex two edges. If not even a flow can, its minimum cut says who goes short.

    This misses graphs that have a 2-factor with half edges but none with whole ones; SAT finds those.
    """
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    n, (u, v) = graph.n, graph.edges[~graph.forced].T
    need = np.maximum(2 - np.bincount(graph.edges[graph.forced].ravel(), minlength=n), 0)
    source, sink, every = 2 * n, 2 * n + 1, np.arange(n)
    tails = np.concatenate([np.full(n, source), u, v, every + n]).astype(np.int32)
    heads = np.concatenate([every, v + n, u + n, np.full(n, sink)]).astype(np.int32)
    room = np.concatenate([need, np.ones(2 * len(u)), need]).astype(np.int32)
    network = csr_matrix((room, (tails, heads)), shape=(sink + 1, sink + 1))
    flow = maximum_flow(network, source, sink)
    if flow.flow_value == need.sum():
        return None
    reached = np.zeros(sink + 1, np.bool_)
    reached[breadth_first_order((network - flow.flow) > 0, source, return_predecessors=False)] = True
    short, full = reached[:n], reached[n : 2 * n]
    others = (short[u] & ~full[v]).sum() + (short[v] & ~full[u]).sum()
    reason = (
        f"there is no 2-factor: {'forced edges aside, ' * bool(graph.forced.any())}the vertices "
        f"{named(graph, np.flatnonzero(short))} need {need[short].sum()} edge ends, but the vertices "
        f"{named(graph, np.flatnonzero(full))} can supply only {need[full].sum()}, "
        f"and edges to all other vertices only {others}"
    )
    needy, supply = np.flatnonzero(short & ~full).tolist(), np.flatnonzero(full & ~short).tolist()
    return Obstacle(reason, {"step": "two_factor", "needy": needy, "supply": supply})
