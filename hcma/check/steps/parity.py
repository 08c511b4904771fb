"""Rankin's argument: every cover of a digraph by cycles has an even number of them."""

from hcma.check.argument import Argument
from hcma.check.problem import Problem, Step, edge, require


def parity(graph: Problem, step: Step, argument: Argument) -> None:
    """The graph stands for a digraph: a forced edge is a vertex, and a free one an arc from a tail to a head.

    "cover" gives each tail an arc. Any other cover differs from it on whole alternating cycles. One with an
    odd number of tails permutes the heads evenly, which keeps the parity of the number of cycles.
    """
    ends = graph.vertices([v for arc in step["cover"] for v in arc])
    require(len(ends) == graph.n, "the cover misses a vertex")
    tail_of = {head: tail for tail, head in step["cover"]}
    require(all((u in tail_of) != (v in tail_of) for u, v in graph.edges), "an edge is not from tail to head")
    require(
        sorted(v for pair in graph.forced for v in pair) == list(range(graph.n)),
        "a vertex does not have just one forced edge",
    )
    onward, alternating = {}, {}
    for head, tail in tail_of.items():
        near = graph.neighbours[tail]
        heads = {w for w in near if edge(tail, w) not in graph.forced}
        require(len(heads) == 2 and head in heads, "a tail does not have the cover's arc and just one more")
        (own_head,), (other_head,) = set(near) - heads, heads - {head}
        onward[own_head], alternating[head] = head, other_head
    require(set(alternating.values()) == set(alternating), "a head does not have two arcs")
    require(all(length % 2 for length in _cycles(alternating)), "an alternating cycle changes the parity")
    cycles = len(_cycles(onward))
    require(cycles % 2 == 0, f"the cover has an odd number of cycles, {cycles}")
    argument.say(
        f"one cover by cycles has {cycles}, and as every alternating cycle has twice an odd length, "
        "all covers have an even number"
    )


def _cycles(permutation: dict[int, int]) -> list[int]:
    """Their lengths."""
    left, lengths = dict(permutation), []
    for v in permutation:
        before = len(left)
        while v in left:
            v = left.pop(v)
        if len(left) < before:
            lengths.append(before - len(left))
    return lengths
