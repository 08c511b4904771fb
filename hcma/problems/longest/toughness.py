"""Bounds from the sets of the `cut-set` obstacle. Removing k vertices cuts a cycle into at most k paths."""

from itertools import islice

import numpy as np

from hcma.core.graph import Graph, adjacency
from hcma.core.protocol import Context
from hcma.engines.obstacles.cut_set import put_back, rankings_of
from hcma.engines.obstacles.parts import parts
from hcma.problems.longest.part import Part
from hcma.runtime.kernels import sized

_ROUNDS = 30


def cut_sets(part: Part, context: Context) -> None:
    graph, path = Graph.from_edges(part.graph.n, part.graph.edges), part.question.path
    for price in islice(rankings_of(graph, np.random.default_rng(context.seed)), _ROUNDS):
        for most in (graph.n, 2):
            context.deadline.check()
            removed = sized(put_back, graph.m)(adjacency(graph), graph.forced, price.argsort(), most)[0]
            rest = parts(graph.n, graph.edges[~removed[graph.edges].any(axis=1)])[~removed]
            sizes, k = np.sort(np.unique(rest, return_counts=True)[1])[::-1], int(removed.sum())
            if part.is_cover:
                part.limit(graph.n - len(sizes) + k)
            else:
                part.limit(k + int(sizes[: max(k + path, 1)].sum()) - path)
            if not part.is_open:
                return
