"""The question that a certificate answers, and the graph that its proof must refute."""

from collections.abc import Sequence
from dataclasses import dataclass

from hcma.check.problem import Edge, Problem, edge, require


@dataclass(frozen=True)
class Input:
    """The user's graph. Pairs are arcs if it is directed, and have the smaller end first otherwise."""

    names: Sequence[str]
    edges: frozenset[Edge]
    fixed: frozenset[Edge]
    directed: bool

    def pair(self, u: int, v: int) -> Edge:
        return (u, v) if self.directed else edge(u, v)


@dataclass(frozen=True)
class Question:
    """Is there a Hamiltonian cycle, or path, that uses the fixed and required edges and no forbidden one?"""

    graph: Input
    path: bool
    start: int | None
    end: int | None
    required: frozenset[Edge]
    forbidden: frozenset[Edge]

    def settles(self, asked: "Question") -> bool:
        """Whether "no" to this question is also "no" to one about the same graph."""
        if not (self.required <= asked.required | self.graph.fixed and self.forbidden <= asked.forbidden):
            return False
        if self.start not in (None, asked.start) or self.end not in (None, asked.end):
            return False
        # A cycle holds a path, unless none of its edges may be left out.
        has_spare_edge = len(self.graph.fixed | self.required) < len(self.graph.names)
        return self.path == asked.path or (self.path and has_spare_edge)

    def __str__(self) -> str:
        names, (joint, kind) = self.graph.names, ("->", "arc") if self.graph.directed else ("-", "edge")
        words = ["directed"] * self.graph.directed + ["Hamiltonian", "path" if self.path else "cycle"]
        words += [
            f"{word} {names[v]}" for word, v in [("from", self.start), ("to", self.end)] if v is not None
        ]
        conditions = [
            f"{verb} {', '.join(f'{names[u]} {joint} {names[v]}' for u, v in sorted(pairs))}"
            for verb, pairs in [("uses", self.required), ("avoids", self.forbidden)]
            if pairs
        ]
        if fixed := len(self.graph.fixed):
            conditions.append(f"uses the graph's {fixed} fixed {kind}{'s' * (fixed > 1)}")
        return " ".join(words) + f" that {' and '.join(conditions)}" * bool(conditions)

    def problem(self, ignoring_directions: bool = False) -> tuple[Problem, list[str]]:
        """An undirected graph that has a cycle if the answer is yes, and lines that say how it is made."""
        names, lines = list(self.graph.names), []
        edges, forced = set(self.graph.edges - self.forbidden), set(self.graph.fixed | self.required)
        if self.path:
            require(len(names) != 1, "a single vertex is a path")
            hub = len(names)
            names.append("<hub>")
            edges |= {spoke for v in range(hub) for spoke in [(hub, v), (v, hub)]}
            forced |= {(hub, self.start)} if self.start is not None else set()
            forced |= {(self.end, hub)} if self.end is not None else set()
            lines.append("add a vertex <hub> next to every other, which closes a path into a cycle")
        if ignoring_directions:
            # A directed cycle is also an undirected one, unless it is a pair of opposite arcs.
            require(len(names) >= 3, "the directions of a graph with under 3 vertices cannot be ignored")
            lines.append("take each arc as an undirected edge, which loses no cycle")
        elif self.graph.directed:
            edges, forced = ({(2 * u + 1, 2 * v) for u, v in arcs} for arcs in (edges, forced))
            forced |= {(2 * v, 2 * v + 1) for v in range(len(names))}
            names = [f"{name} ({half})" for name in names for half in ("entry", "exit")]
            lines.append("split each vertex into an entry and an exit, joined by a forced edge")
        return Problem(names, edges, forced), lines
