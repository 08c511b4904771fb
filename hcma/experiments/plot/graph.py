"""A graph, with a cycle or paths drawn over it."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from hcma.check.partial import check_disjoint
from hcma.core.graph import Graph
from hcma.experiments.plot import layout
from hcma.experiments.plot.figure import ACCENT, FAINT, INK, SECOND, picture, shown
from hcma.runtime.arrays import Array, Bools
from hcma.runtime.errors import LimitError

MAX_VERTICES, MAX_EDGES = 200_000, 1_000_000
_LABELLED = 100  # the most vertices that get labels and arrows
_DOTTED = 1000  # more dots than this would hide the cycle


def draw_graph(graph: Graph, orders: list[list[int]], kind: str, file: str, *, circle: bool) -> None:
    """`orders` are verified: none, or a `kind` that is "cycle", "path" or "cover by paths"."""
    if graph.n > MAX_VERTICES or graph.m > MAX_EDGES:
        raise LimitError(f"a picture takes at most {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges")
    used, visited = np.zeros(graph.m, np.bool_), np.array([v for order in orders for v in order], np.int64)
    missed, marked, title = np.setdiff1d(np.arange(graph.n), visited), [], f"Hamiltonian {kind}"
    if orders:
        used[check_disjoint(graph, orders, closed=kind == "cycle")] = True
        if len(missed):
            marked, title = missed.tolist(), f"{kind} of {len(visited):,} vertices"
        elif kind == "cover by paths":
            marked = [order[end] for order in orders for end in (0, -1)]
            title = f"{len(orders):,} path{'s' * (len(orders) > 1)}"
    places = layout.on_circle(np.append(visited, missed)) if circle else layout.by_distance(graph)
    width = float(np.clip(32 / np.sqrt(graph.n + 1), 0.25, 2.4))
    side = 7 if graph.n <= 50 else 10
    with picture(file, side, side, dpi=150 if graph.n <= 1000 else 240) as figure:
        axes = figure.subplots()
        faint = float(np.clip(60 / np.sqrt(graph.m + 1), 0.15, 0.8))
        layers = [
            (~used & ~graph.forced, FAINT, 0.5 * width, faint, "other edges" if orders else "edges"),
            (used & ~graph.forced, ACCENT, width, 1.0, title),
            (graph.forced, SECOND, 1.5 * width, 1.0, "fixed edges"),
        ]
        for chosen, colour, thickness, alpha, label in layers:
            if chosen.any():
                _edges(axes, graph, places, chosen, {"color": colour, "linewidth": thickness, "alpha": alpha})
                axes.plot([], [], color=colour, linewidth=2, label=label)
        if graph.n <= _DOTTED or not orders:
            _vertices(axes, graph, places, width)
        if marked:
            size, label = (
                500 if graph.n <= _LABELLED else (4 * width + 2) ** 2,
                "missed" if len(missed) else "ends",
            )
            axes.scatter(places[marked].real, places[marked].imag, size, SECOND, alpha=0.6, linewidths=0)
            axes.plot([], [], "o", color=SECOND, alpha=0.6, label=label)
        axes.autoscale_view()
        kind = "arcs" if graph.directed else "edges"
        axes.set_title(f"{shown(graph.name, 40)}: {graph.n:,} vertices, {graph.m:,} {kind}")
        axes.set_aspect("equal", "datalim")
        axes.set_axis_off()
        if used.any() or marked or graph.forced.any():
            figure.legend(loc="outside lower center", ncols=4, frameon=False)


def _edges(axes: Any, graph: Graph, places: Array, chosen: Bools, style: dict[str, Any]) -> None:
    ends = places[graph.edges[chosen]]
    lines: Any = np.stack([ends.real, ends.imag], axis=-1)
    # As vectors, so many lines would make an SVG file that no viewer opens.
    axes.add_collection(
        LineCollection(lines, capstyle="round", zorder=1, rasterized=len(lines) > 50_000, **style)
    )
    if graph.directed and graph.n <= _LABELLED and graph.m <= 10 * _LABELLED:
        arrow = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "mutation_scale": 14, **style}
        for tail, head in lines:
            axes.annotate(
                "", tail + 0.65 * (head - tail), tail + 0.6 * (head - tail), arrowprops=arrow, zorder=1
            )


def _vertices(axes: Any, graph: Graph, places: Array, width: float) -> None:
    axes.scatter(places.real, places.imag, (2 * width) ** 2, INK, linewidths=0, rasterized=graph.n > 50_000)
    if graph.n <= _LABELLED:
        box = {
            "boxstyle": "round,pad=0.3,rounding_size=0.7",
            "facecolor": "white",
            "edgecolor": INK,
            "linewidth": 0.7,
        }
        for label, place in zip(graph.labels, places, strict=True):
            axes.text(place.real, place.imag, shown(label, 20), ha="center", va="center", size=9, bbox=box)
