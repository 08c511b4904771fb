"""The answer to one question about one graph."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from hcma.core.protocol import Status
from hcma.runtime.messages import counted, plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN_VERTICES = 12  # A notebook shows at most this many vertices of a cycle.


@dataclass(frozen=True, kw_only=True)
class Result:
    """What `solve` found out about a graph.

    Attributes
    ----------
    name : str
        The graph's name, which comes from its file. It is empty for a graph that has none.
    vertices, edges : int
        The size of the graph.
    status : {"hamiltonian", "non-hamiltonian", "unknown"}
        The answer. "non-hamiltonian" has been proved, and "unknown" means that the search was undecided.
    cycle : list or None
        The graph's own labels in the order of the cycle, each once. It has been verified against the input.
        If `path` is set, it is a path.
    reason : str
        Why there is no cycle, or why the search stopped.
    solved_by : list of str
        The engines that gave the answer.
    seconds : float
        The time of the search. It leaves out compiling and loading kernels, which
        `statistics["ms_on_kernels"]` gives.
    seed : int
        The seed of the search.
    generations : int
        The generations of the memetic algorithm that were run.
    lkh_calls : int
        How often LKH was called.
    strategy : str
        The strategy that was run.
    path : bool
        Whether a path was asked for, and not a cycle.
    directed : bool
        Whether the graph is directed.
    notes : list of str
        What the reader and the search have to tell you, such as that an option had no effect.
    statistics : dict of str to int
        Counts and times, for reading and plotting. Its keys may change between releases.
    stage : str
        The stage of the paper's algorithm that found the cycle. It is empty for other engines.
    best_tour : list or None
        The cycle if there is one, and otherwise the order of all vertices that had the fewest conflicting
        edges. It is None if no engine held a tour.
    conflicting_edges : int or None
        The number of steps of `best_tour` that are not edges of the graph.
    certificate : dict or None
        The proof that there is no cycle, if one was asked for. It is ready for `json.dump`.

    Examples
    --------
    >>> import hcma
    >>> result = hcma.solve(hcma.read("instances/knight-8x8.hcp"))
    >>> result.status, result.vertices, len(result.cycle), result.conflicting_edges
    ('hamiltonian', 64, 64, 0)
    """

    name: str
    vertices: int
    edges: int
    status: Status
    cycle: list[Hashable] | None = field(repr=False)
    reason: str
    solved_by: list[str]
    seconds: float
    seed: int
    generations: int
    lkh_calls: int
    strategy: str
    path: bool
    directed: bool
    notes: list[str]
    statistics: dict[str, int]
    stage: str = ""
    best_tour: list[Hashable] | None = field(default=None, repr=False)
    conflicting_edges: int | None = None
    certificate: dict[str, Any] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.cycle is not None:
            object.__setattr__(self, "best_tour", self.cycle)
            object.__setattr__(self, "conflicting_edges", 0)

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as `hcma run --json` prints them.

        Returns
        -------
        dict
            Every field but the certificate, under its name.
        """
        return {name: value for name, value in vars(self).items() if name != "certificate"}

    def plot(self, graph: object, *, circle: bool = False) -> "Figure":
        """Draw the graph with the cycle, or else with the best tour and its conflicting edges.

        Parameters
        ----------
        graph : Graph, or anything else that `solve` takes
            The graph that this result is for.
        circle : bool, default False
            Put the vertices on a circle, in the order of the tour.

        Returns
        -------
        matplotlib.figure.Figure
            A notebook displays it, and its method `savefig` writes PDF, SVG or PNG.

        Raises
        ------
        InputError
            If this is another graph, if it is too large to draw, or if matplotlib is not installed.

        Examples
        --------
        >>> import hcma
        >>> graph = hcma.read("instances/knight-8x8.hcp")
        >>> hcma.solve(graph).plot(graph).savefig("knight.svg")
        """
        # These are the only imports from a higher folder. Making them late avoids a circular import.
        from hcma.experiments.plot import require_matplotlib

        require_matplotlib()
        from hcma.experiments.plot.graph import draw_result

        return draw_result(self, graph, circle=circle)

    def _repr_html_(self) -> str:
        """A notebook shows a result as this table."""
        from html import escape

        tour = [str(label) for label in (self.cycle or [])[:_SHOWN_VERTICES]]
        if self.cycle and self.vertices > _SHOWN_VERTICES:
            tour.append("...")
        links = counted(self.edges, "arc" if self.directed else "edge")

        lines = {
            "graph": f"{counted(self.vertices, 'vertex', 'vertices')}, {links}",
            "path" if self.path else "cycle": " ".join(tour),
            "reason": self.reason if self.cycle is None else "",
            "conflicting edges left": self.conflicting_edges,
            "solved by": ", ".join(self.solved_by),
            "stage": self.stage,
            "search": f"{self.strategy} with seed {self.seed}, for {self.seconds:.3f} s",
            "generations": self.generations,
            "LKH calls": self.lkh_calls,
        }
        shown = [(heading, value) for heading, value in lines.items() if value]
        shown += [("note", text) for text in self.notes]

        title = f"{self.name}: {self.status}" if self.name else self.status
        rows = "".join(
            f'<tr><th>{heading}</th><td style="text-align: left">{escape(plain(value))}</td></tr>'
            for heading, value in shown
        )
        # The classes keep a notebook from typesetting a name between two dollar signs.
        heading = f"<p><b>{escape(plain(title))}</b></p>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{heading}<table>{rows}</table></div>'
