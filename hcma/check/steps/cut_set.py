"""A set whose removal leaves too many parts."""

from hcma.check.argument import Argument
from hcma.check.problem import Problem, Step, require


def cut_set(graph: Problem, step: Step, argument: Argument) -> None:
    """Removing k >= 1 vertices cuts a cycle in k stretches.

    Each part that is left needs one of its own, and a forced edge within the set is one with no vertex.
    """
    removed = set(graph.vertices(step["vertices"]))
    parts = len(graph.parts(removed))
    ties = sum(removed.issuperset(pair) for pair in graph.forced)
    left = f"{parts} part{'s' * (parts != 1)}"
    left += f", besides {ties} forced edge{'s' * (ties != 1)} within the set" * (ties > 0)
    those = f"the {len(removed)} vertices" if len(removed) > 1 else "the vertex"
    claim = f"removing {those} {graph.named(removed)} leaves {left}" if removed else f"the graph has {left}"
    require(parts + ties > max(len(removed), 1), f"{claim}, which a cycle could visit")
    argument.say(claim)
