"""Finds gadgets: small clusters of vertices that a cycle can cross in only a few ways.

Inside any proper subset of the vertices, a Hamiltonian cycle is a set of paths that cover it. Two such covers
with the same ends, paired the same way, can be swapped in any cycle. So it is enough to keep one cover for
each pairing, which is called a *pattern*. That holds for any clusters at all: the search here affects only
speed.

The search grows clusters from random seed vertices. Once one kind of cluster keeps coming up, it takes all
the copies of that cluster at once, and begins again on the vertices that are left.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from hcma.core.graph import Graph
from hcma.engines.gadgets.beam import best_cluster, forced_partners
from hcma.engines.gadgets.copies import disjoint_copies
from hcma.engines.gadgets.covers import TOO_MANY, Workspace, list_covers
from hcma.runtime.arrays import Bools, Ints
from hcma.runtime.deadline import Deadline
from hcma.runtime.stopping import stoppable

_MIN_SAVING = 0.35  # a cluster with a lower saving is no gadget
_MOST_VISITS = 3  # a vertex that lies in so many clusters is not used as a seed
_RECURRENCES = 4  # a kind of cluster must come up so often, and once more for each better cluster
_MOST_PASSES = 8
_FEW = 8  # a pass that gives fewer clusters is the last

# A pass gives up when its seeds without a gadget exceed this allowance, which grows with each good seed.
_FAILURES_ALLOWED = 6
_FAILURES_PER_SUCCESS = 0.2


@dataclass(frozen=True)
class Gadget:
    """`inner` has the rows of the edges among `vertices`. Pattern p uses `inner[i]` if `patterns[p, i]`."""

    vertices: Ints
    inner: Ints
    patterns: Bools


def find_gadgets(graph: Graph, deadline: Deadline, seed: int = 0) -> list[Gadget]:
    """Return disjoint clusters that have far fewer patterns than they have free inner edges."""
    space = Workspace.of(graph)
    partner = forced_partners(space)
    seeds = np.random.default_rng(seed).permutation(graph.n)
    seeds = seeds[partner[seeds] < seeds]  # one vertex of each forced edge is enough

    gadgets = []
    taken = np.zeros(graph.n, np.bool_)
    for _ in range(_MOST_PASSES):
        clusters = _promising_clusters(space, partner, taken, seeds[~taken[seeds]], deadline)
        for cluster in clusters:
            deadline.check()
            gadget = None if taken[cluster].any() else _gadget_in(space, cluster)
            if gadget is not None:
                taken[cluster] = True
                gadgets.append(gadget)
        if len(clusters) < _FEW:
            break
    return gadgets


def gadget_of(graph: Graph, vertices: Ints) -> Gadget | None:
    """Return these vertices as a gadget, or None if they have too many covers to list."""
    return _gadget_in(Workspace.of(graph), vertices)


def _gadget_in(space: Workspace, vertices: Ints) -> Gadget | None:
    edges, covers = list_covers(space, vertices)
    if covers == TOO_MANY:
        return None
    patterns = space.covers[:covers, None] >> np.arange(edges) & 1
    return Gadget(vertices, space.inner[:edges, 2].copy(), patterns.astype(np.bool_))


def _promising_clusters(
    space: Workspace, partner: Ints, taken: Bools, seeds: Ints, deadline: Deadline
) -> list[Ints]:
    """Make one pass over the seeds. Return the copies of a recurring cluster, or all clusters, best first."""
    found: list[tuple[float, Ints]] = []
    times_found = Counter[float]()  # clusters with the very same saving are likely to be of one kind
    few_copies = set()
    visits = np.zeros(len(taken), np.int64)
    failures = 0
    for seen, seed in enumerate(seeds):
        # A seed that is skipped lies in a gadget, so it counts as a success. To count only the seeds that
        # are tried would be unfair, since those are more and more the ones between the gadgets.
        if failures > _FAILURES_ALLOWED + _FAILURES_PER_SUCCESS * (seen - failures):
            break
        if visits[seed] >= _MOST_VISITS:
            continue
        deadline.check()
        cluster, saving = best_cluster(space, partner, taken, seed)
        if saving < _MIN_SAVING:
            failures += 1
            continue

        found.append((saving, cluster))
        times_found[saving] += 1
        visits[cluster] += 1
        better = sum(times for other, times in times_found.items() if other > saving)
        if saving in few_copies:
            visits[cluster] = _MOST_VISITS
        elif times_found[saving] >= _RECURRENCES + better:
            copies = stoppable(disjoint_copies, deadline, space, cluster, taken)
            if len(copies) >= max(_FEW, len(found)):
                return copies
            few_copies.add(saving)

    found.sort(key=lambda each: -each[0])
    return [cluster for _, cluster in found]
