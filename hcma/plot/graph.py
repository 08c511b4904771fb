"""A graph, with its cycle drawn over it."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from hcma.errors import LimitError
from hcma.graph import Graph, tour_edges
from hcma.plot import layout
from hcma.plot.figure import ACCENT, FAINT, INK, SECOND, picture, shown
from hcma.runtime.arrays import Array, Bools

MAX_VERTICES, MAX_EDGES = 200_000, 1_000_000
_LABELLED = 100  # the most vertices that get labels and arrows
_DOTTED = 1000  # more dots than this would hide the cycle


def draw_graph(graph: Graph, tour: Sequence[Hashable] | None, file: str, *, path: bool, circle: bool) -> None:
    """`tour` holds labels, and has been verified."""
    if graph.n > MAX_VERTICES or graph.m > MAX_EDGES:
        raise LimitError(f"a picture takes at most {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges")
    order, used = np.arange(graph.n), np.zeros(graph.m, np.bool_)
    if tour is not None:
        vertex = {label: v for v, label in enumerate(graph.labels)}
        order = np.array([vertex[label] for label in tour])
        used[tour_edges(graph, order)[: graph.n - path]] = True
    places = layout.on_circle(order) if circle else layout.by_distance(graph)
    width = float(np.clip(32 / np.sqrt(graph.n + 1), 0.25, 2.4))
    side = 7 if graph.n <= 50 else 10
    with picture(file, side, side, dpi=150 if graph.n <= 1000 else 240) as figure:
        axes = figure.subplots()
        faint = float(np.clip(60 / np.sqrt(graph.m + 1), 0.15, 0.8))
        layers = [
            (~used & ~graph.forced, FAINT, 0.5 * width, faint, "other edges" if tour else "edges"),
            (used & ~graph.forced, ACCENT, width, 1.0, f"Hamiltonian {'path' if path else 'cycle'}"),
            (graph.forced, SECOND, 1.5 * width, 1.0, "fixed edges"),
        ]
        for chosen, colour, thickness, alpha, label in layers:
            if chosen.any():
                _edges(axes, graph, places, chosen, {"color": colour, "linewidth": thickness, "alpha": alpha})
                axes.plot([], [], color=colour, linewidth=2, label=label)
        if graph.n <= _DOTTED or tour is None:
            _vertices(axes, graph, places, width)
        axes.autoscale_view()
        kind = "arcs" if graph.directed else "edges"
        axes.set_title(f"{shown(graph.name, 40)}: {graph.n:,} vertices, {graph.m:,} {kind}")
        axes.set_aspect("equal", "datalim")
        axes.set_axis_off()
        if used.any() or graph.forced.any():
            figure.legend(loc="outside lower center", ncols=3, frameon=False)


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
