"""The step "parity": every cover of a digraph by disjoint cycles has an even number of them.

A Hamiltonian cycle is a cover with one cycle, so then there is none.

The step's graph must stand for a digraph, as `question.py` makes it. Each vertex is a *head* or a *tail*, and
has exactly one forced edge. A forced edge joins a head to a tail, and stands for a vertex of the digraph. A
free edge stands for an arc from its tail to its head. A *cover* is a set of arcs with one at each tail and
one at each head. With the forced edges, it forms disjoint cycles through all vertices.

Theorem. Suppose that every head and every tail has exactly two arcs. The arcs then form disjoint *alternating
cycles*, which go from a tail forwards along an arc, backwards along the head's other arc, and so on. If each
alternating cycle has an odd number of heads, then the numbers of cycles of all covers have the same parity.

Proof. A cover takes every second arc of each alternating cycle. So two covers differ on whole alternating
cycles. See a cover as a permutation of the digraph's vertices. To change it on an alternating cycle with k
heads is to multiply it by a cyclic permutation of k elements, which is even if k is odd. So all covers have
the same sign, and the sign of a permutation of a given set fixes the parity of its number of cycles.

The argument is from Rankin, "A campanological problem in group theory", 1948.
"""

from hcma.check.argument import Argument
from hcma.check.problem import Problem, Step, edge, require


def parity(graph: Problem, step: Step, argument: Argument) -> None:
    """Check the step. Its "cover" lists the arcs, as [tail, head], of a cover with evenly many cycles."""
    arc_ends = graph.vertices([v for arc in step["cover"] for v in arc])
    require(len(arc_ends) == graph.n, "the cover misses a vertex")
    tail_of = {head: tail for tail, head in step["cover"]}
    require(all((u in tail_of) != (v in tail_of) for u, v in graph.edges), "an edge is not from tail to head")

    forced_ends = sorted(v for pair in graph.forced for v in pair)
    require(forced_ends == list(range(graph.n)), "a vertex does not have just one forced edge")

    # Both are permutations of the heads. The first follows the cover, and the second the alternating cycles.
    next_on_cover = {}
    next_alternating = {}
    for head, tail in tail_of.items():
        neighbours = set(graph.neighbours[tail])
        arc_heads = {w for w in neighbours if edge(tail, w) not in graph.forced}
        has_two_arcs = len(arc_heads) == 2 and head in arc_heads
        require(has_two_arcs, "a tail does not have the cover's arc and just one more")

        (forced_head,) = neighbours - arc_heads
        (other_head,) = arc_heads - {head}
        next_on_cover[forced_head] = head
        next_alternating[head] = other_head
    require(set(next_alternating.values()) == set(next_alternating), "a head does not have two arcs")

    all_are_odd = all(length % 2 == 1 for length in _cycle_lengths(next_alternating))
    require(all_are_odd, "an alternating cycle changes the parity")
    cycles = len(_cycle_lengths(next_on_cover))
    require(cycles % 2 == 0, f"the cover has an odd number of cycles, {cycles}")
    argument.say(
        f"one cover by cycles has {cycles}, and as every alternating cycle has twice an odd length, "
        "all covers have an even number"
    )


def _cycle_lengths(permutation: dict[int, int]) -> list[int]:
    unvisited = dict(permutation)
    lengths = []
    for v in permutation:
        length = 0
        while v in unvisited:
            v = unvisited.pop(v)
            length += 1
        if length:
            lengths.append(length)
    return lengths
