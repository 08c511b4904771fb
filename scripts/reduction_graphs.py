"""Textbook reductions of other problems to the Hamiltonian cycle problem.

Each function takes an instance of the source problem, and returns a graph that has a Hamiltonian cycle
exactly if the instance has a solution. `reductions.py` measures hcma on them.

A formula is a list of clauses, and a clause a list of literals: v for variable v, and -v for its negation.
A set system is a list of sets, each a list of its elements.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import combinations, pairwise

import hcma

Formula = list[list[int]]
SetSystem = list[list[int]]
Link = tuple[Hashable, Hashable]


def sat_by_chains(formula: Formula) -> hcma.Graph:
    """The digraph of Sipser's and of Kleinberg and Tardos's books.

    Each variable is a chain that the cycle crosses forwards for true, and backwards for false. Each clause is
    a vertex, which a chain can visit on a detour if it is crossed in the direction that satisfies the clause.
    """
    arcs: list[Link] = []
    occurrences = _occurrences(formula)
    variables = sorted({abs(literal) for literal in occurrences})
    for variable, following in _ring(variables):
        uses = [(clause, sign) for sign in (1, -1) for clause in occurrences[sign * variable]]
        chain = [(variable, i) for i in range(3 * len(uses) + 3)]
        arcs += [*pairwise(chain), *pairwise(chain[::-1])]
        for end in (chain[0], chain[-1]):
            arcs += [(("before", variable), end), (end, ("before", following))]
        for i, (clause, sign) in enumerate(uses):
            leave, rejoin = chain[3 * i + 2 : 3 * i + 4][::sign]
            arcs += [(leave, ("clause", clause)), (("clause", clause), rejoin)]
    return _graph(arcs, directed=True)


def sat_by_rings(formula: Formula) -> hcma.Graph:
    """A digraph in which each variable chooses one of two tracks, and each clause is a ring gadget.

    The track of a literal runs through the gadgets of the clauses that it satisfies.
    """
    arcs: list[Link] = []
    for clause, literals in enumerate(formula):
        arcs += _ring_gadget(clause, literals)
    occurrences = _occurrences(formula)
    variables = sorted({abs(literal) for literal in occurrences})
    for variable, following in _ring(variables):
        for literal in (variable, -variable):
            arcs += _track(("before", variable), literal, occurrences[literal], ("before", following))
    return _graph(arcs, directed=True)


def sat_by_exclusive_ors(formula: Formula) -> hcma.Graph:
    """The undirected graph of Papadimitriou's book, with a clique that ties up the loose ends.

    Each variable is a pair of parallel edges, and each clause a triangle. An exclusive-or ties each side of
    the triangle to the edge of its literal, and no cycle can use all three sides.
    """
    occurrences = _occurrences(formula)
    variables = sorted({abs(literal) for literal in occurrences})
    edges: list[Link] = []
    for i, variable in enumerate(variables):
        for literal in (variable, -variable):
            rails = [_rail((clause, literal), 0) for clause in occurrences[literal]]
            edges += _through(("stage", i), rails, ("stage", i + 1))

    clique: list[Hashable] = [("stage", len(variables)), "last"]
    for clause, literals in enumerate(formula):
        corners = [("corner", clause, i) for i in range(len(literals))]
        clique += corners
        for literal, (one, other) in zip(literals, _ring(corners), strict=True):
            edges += _exclusive_or((clause, literal))
            edges += _through(one, [_rail((clause, literal), 1)], other)
    edges += [*combinations(clique, 2), ("last", "link"), ("link", ("stage", 0))]
    return _graph(edges, directed=False)


def exact_cover_by_exclusive_ors(sets: SetSystem) -> hcma.Graph:
    """The undirected graph of Lewis and Papadimitriou's book.

    Each set has two parallel edges, for chosen and not chosen. Each element has one parallel edge for each
    set that holds it, which an exclusive-or ties to that set's edge for not chosen.
    """
    holders = _occurrences(sets)
    stages = [*(("set", i) for i in range(len(sets))), *(("element", element) for element in holders)]
    edges: list[Link] = []
    for (kind, name), following in _ring(stages):
        first, last = (kind, name, "first"), (kind, name, "last")
        edges += [(last, (kind, name, "link")), ((kind, name, "link"), (*following, "first"))]
        if kind == "set":
            edges += [(first, last), *_through(first, [_rail((name, each), 0) for each in sets[name]], last)]
            continue
        for holder in holders[name]:
            edges += _exclusive_or((holder, name))
            edges += _through(first, [_rail((holder, name), 1)], last)
    return _graph(edges, directed=False)


def set_cover_by_rings(sets: SetSystem, size: int) -> hcma.Graph:
    """Whether `size` of the sets cover all elements. With each in two sets, this is Karp's vertex cover.

    Each element is a ring gadget, and each set a track through the gadgets of its elements. The cycle passes
    from one track to the next through one of `size` selector vertices.
    """
    arcs: list[Link] = []
    for element, holders in _occurrences(sets).items():
        arcs += _ring_gadget(element, holders)
    for selector in range(size):
        for i, elements in enumerate(sets):
            arcs += _track(("selector", selector), i, elements, ("selector", selector))
    return _graph(arcs, directed=True)


def vertex_cover_by_ladders(edges: list[tuple[int, int]], size: int) -> hcma.Graph:
    """Garey and Johnson's undirected graph, with 12 vertices for each edge of the source graph."""
    links: list[Link] = []
    rails = defaultdict(list)
    for edge, (u, v) in enumerate(edges):
        for one, other in ((u, v), (v, u)):
            rail = [(edge, one, i) for i in range(6)]
            rails[one].append(rail)
            links += [*pairwise(rail), (rail[0], (edge, other, 2)), (rail[5], (edge, other, 3))]
    for selector in range(size):
        for own_rails in rails.values():
            links += _through(("selector", selector), own_rails, ("selector", selector))
    return _graph(links, directed=False)


def undirected_form(digraph: hcma.Graph) -> hcma.Graph:
    """Karp's reduction: a vertex becomes a path of three. Arcs enter at one end and leave at the other."""
    edges: list[Link] = [((u, "out"), (v, "in")) for u, v in digraph.edges.tolist()]
    for v in range(digraph.n):
        edges += pairwise([(v, "in"), (v, "middle"), (v, "out")])
    return _graph(edges, directed=False)


def bounded_degree_form(digraph: hcma.Graph) -> hcma.Graph:
    """An equivalent digraph in which at most three arcs enter each vertex, and at most three leave it.

    A vertex with more arcs into it gets a funnel in front of it, and one with more arcs out a funnel behind.
    """
    arcs: list[Link] = [(u, v) for u, v in digraph.edges.tolist()]
    for side in ("in", "out"):
        tails = defaultdict(list)
        for tail, head in arcs:
            tails[head].append(tail)
        funnelled = [arc for head in tails for arc in _funnel(tails[head], head, side)]
        arcs = [
            (head, tail) for tail, head in funnelled
        ]  # reversed, so the second pass treats the other side
    return _graph(arcs, directed=True)


def _funnel(tails: list[Hashable], head: Hashable, side: str) -> list[Link]:
    """Arcs by which any one of the tails can reach the head, with at most three arcs into any vertex.

    The tails are shared between two new vertices, with arcs to each other and to the head. The cycle enters
    at either, and must visit the other before it leaves.
    """
    if len(tails) <= 3:
        return [(tail, head) for tail in tails]
    left, right = (side, head, "left"), (side, head, "right")
    half = len(tails) // 2
    arcs: list[Link] = [(left, head), (right, head)]
    return arcs + _funnel([*tails[:half], right], left, side) + _funnel([*tails[half:], left], right, side)


def _ring_gadget(name: int, tracks: list[int]) -> list[Link]:
    """Two opposite rings with an entry and an exit for each track. A cycle must leave by the track that it
    came on, and any number of the tracks but none can cover the gadget between them.
    """
    arcs: list[Link] = [((name, track, "entry"), (name, track, "exit")) for track in tracks]
    for track, following in _ring(tracks):
        arcs.append(((name, track, "entry"), (name, following, "entry")))
        arcs.append(((name, following, "exit"), (name, track, "exit")))
    return arcs


def _track(first: Hashable, track: int, gadgets: list[int], last: Hashable) -> list[Link]:
    """The arcs that lead from `first` through the ring gadgets to `last`."""
    return _through(first, [[(name, track, "entry"), (name, track, "exit")] for name in gadgets], last)


def _exclusive_or(name: Hashable) -> list[Link]:
    """Two rails of four vertices, joined by four rungs. A cycle enters and leaves it on just one rail."""
    edges: list[Link] = [*pairwise(_rail(name, 0)), *pairwise(_rail(name, 1))]
    for i in range(4):
        edges += pairwise([(name, 0, i), (name, "rung", i), (name, 1, i)])
    return edges


def _rail(name: Hashable, side: int) -> list[Hashable]:
    return [(name, side, i) for i in range(4)]


def _through(first: Hashable, stretches: list[list[Hashable]], last: Hashable) -> list[Link]:
    """The links that join `first`, the stretches and `last` end to end."""
    return [(before[-1], after[0]) for before, after in pairwise([[first], *stretches, [last]])]


def _ring(items: list) -> list[tuple]:
    """Each item with the next one, and the last with the first."""
    return list(pairwise([*items, items[0]]))


def _occurrences(lists: list[list[int]]) -> defaultdict[int, list[int]]:
    """For each literal or element, the numbers of the clauses or sets that hold it."""
    holders = defaultdict(list)
    for i, members in enumerate(lists):
        for member in members:
            holders[member].append(i)
    return holders


def _graph(links: Iterable[Link], directed: bool) -> hcma.Graph:
    number: dict[Hashable, int] = {}
    pairs = [[number.setdefault(end, len(number)) for end in link] for link in links]
    return hcma.Graph.from_edges(len(number), pairs, directed=directed)
