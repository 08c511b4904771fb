"""The question that a certificate answers, and the undirected graph that its proof must refute.

A question may ask for a path, be about a directed graph, and require or forbid edges. The steps of a proof
know only cycles in undirected graphs with forced edges. These constructions lead from the one to the other.
Each gives a graph that has a cycle if the answer to the question is yes, which is all that soundness needs.

1. Forbidden edges are removed. Required edges, and those that the graph's file fixes, are forced.
2. For a path, a new vertex called the hub is joined to all others. A Hamiltonian path from s to t closes
   into a cycle through the hub. If the question names s or t, the hub's edge to that vertex is forced.
3. In a directed graph, each vertex v is split into an entry 2v and an exit 2v + 1, with a forced edge between
   them. An arc from u to v becomes an edge from the exit of u to the entry of v. A directed cycle then passes
   through each entry and its exit in turn.

In place of the third construction, a proof may begin with the step "undirected", which takes every arc as an
edge. A directed cycle through 3 or more vertices is then an undirected cycle.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from hcma.check.problem import Edge, Problem, counted, edge, require


@dataclass(frozen=True)
class Input:
    """The user's graph. If it is directed its pairs are arcs, and otherwise their smaller end comes first."""

    names: Sequence[str]
    edges: frozenset[Edge]
    fixed: frozenset[Edge]
    directed: bool

    def pair(self, u: int, v: int) -> Edge:
        """Return the step from u to v in the form in which `edges` would hold it."""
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
        """Say whether "no" to this question implies "no" to another one about the same graph.

        It does if every answer to `asked` gives an answer to this question, so this one must not ask more.
        """
        requires_no_more = self.required <= asked.required | self.graph.fixed
        forbids_no_more = self.forbidden <= asked.forbidden
        ends_agree = self.start in (None, asked.start) and self.end in (None, asked.end)
        if not (requires_no_more and forbids_no_more and ends_agree):
            return False
        if self.path == asked.path:
            return True

        # A cycle becomes a path when it loses an edge, and that edge must not be one that the path needs.
        needed_edges = self.graph.fixed | self.required
        return self.path and len(needed_edges) < len(self.graph.names)

    def problem(self, ignoring_directions: bool = False) -> tuple[Problem, list[str]]:
        """Return the graph that a proof must refute, and lines that tell the user how it was made."""
        names = list(self.graph.names)
        edges = set(self.graph.edges - self.forbidden)
        forced = set(self.graph.fixed | self.required)
        lines = []

        if self.path:
            require(len(names) != 1, "a single vertex is a path")
            hub = len(names)
            names.append("<hub>")
            for v in range(hub):
                edges.update([(hub, v), (v, hub)])
            if self.start is not None:
                forced.add((hub, self.start))
            if self.end is not None:
                forced.add((self.end, hub))
            lines.append("add a vertex <hub> next to every other, which closes a path into a cycle")

        if ignoring_directions:
            # Two opposite arcs are a directed cycle, but as an undirected graph they are a single edge.
            require(len(names) >= 3, "the directions of a graph with under 3 vertices cannot be ignored")
            lines.append("take each arc as an undirected edge, which loses no cycle")
        elif self.graph.directed:
            edges = _from_exit_to_entry(edges)
            forced = _from_exit_to_entry(forced)
            forced.update((2 * v, 2 * v + 1) for v in range(len(names)))
            names = [f"{name} ({half})" for name in names for half in ("entry", "exit")]
            lines.append("split each vertex into an entry and an exit, joined by a forced edge")

        return Problem(names, edges, forced), lines

    def __str__(self) -> str:
        """Name what is asked for, as in "Hamiltonian path from a that avoids b - c"."""
        text = "Hamiltonian path" if self.path else "Hamiltonian cycle"
        if self.graph.directed:
            text = f"directed {text}"
        if self.start is not None:
            text += f" from {self.graph.names[self.start]}"
        if self.end is not None:
            text += f" to {self.graph.names[self.end]}"

        conditions = []
        if self.required:
            conditions.append(f"uses {self._listed(self.required)}")
        if self.forbidden:
            conditions.append(f"avoids {self._listed(self.forbidden)}")
        if self.graph.fixed:
            noun = "fixed arc" if self.graph.directed else "fixed edge"
            conditions.append(f"uses the graph's {counted(len(self.graph.fixed), noun)}")
        if conditions:
            text += " that " + " and ".join(conditions)
        return text

    def _listed(self, pairs: frozenset[Edge]) -> str:
        names = self.graph.names
        link = "->" if self.graph.directed else "-"
        return ", ".join(f"{names[u]} {link} {names[v]}" for u, v in sorted(pairs))


def _from_exit_to_entry(arcs: set[Edge]) -> set[Edge]:
    return {(2 * tail + 1, 2 * head) for tail, head in arcs}
