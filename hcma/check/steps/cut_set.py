"""The step "cut_set": removing some vertices leaves more parts than a cycle could visit.

Theorem. Let S be a set of k >= 1 vertices. If the graph has a cycle, then the number of connected parts of
the graph without S, plus the number of forced edges with both ends in S, is at most k.

Proof. The vertices of S divide the cycle into k stretches, each from one vertex of S to the next. A stretch
is a single edge, or else its inner vertices lie in one part. So each part needs a stretch of its own, and so
does each forced edge within S.

If S is empty, the theorem is that a graph with a cycle has one part. Without forced edges, this says that
Hamiltonian graphs are 1-tough: Chvátal, "Tough graphs and Hamiltonian circuits", 1973.
"""

from hcma.check.argument import Argument
from hcma.check.problem import Problem, Step, counted, require


def cut_set(graph: Problem, step: Step, argument: Argument) -> None:
    """Check the step. Its field "vertices" is the set S."""
    removed = set(graph.vertices(step["vertices"]))
    parts = len(graph.parts(removed))
    forced_within = sum(removed.issuperset(pair) for pair in graph.forced)
    stretches = max(len(removed), 1)

    claim = _claim(graph, removed, parts, forced_within)
    require(parts + forced_within > stretches, f"{claim}, which a cycle could visit")
    argument.say(claim)


def _claim(graph: Problem, removed: set[int], parts: int, forced_within: int) -> str:
    remainder = counted(parts, "part")
    if forced_within:
        remainder += f", besides {counted(forced_within, 'forced edge')} within the set"
    if not removed:
        return f"the graph has {remainder}"
    subject = f"the {len(removed)} vertices" if len(removed) > 1 else "the vertex"
    return f"removing {subject} {graph.named(removed)} leaves {remainder}"
