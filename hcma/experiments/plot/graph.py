"""A graph, with a cycle, some paths or a search's best tour drawn over it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from hcma.check.partial import check_disjoint
from hcma.core.graph import Graph
from hcma.core.result import Result
from hcma.experiments.plot import layout
from hcma.experiments.plot.figure import ACCENT, FAINT, INK, SECOND, Picture, drawing, shortened
from hcma.graphs.formats.objects import as_graph
from hcma.runtime.arrays import Array, Bools, Ints
from hcma.runtime.errors import InputError, LimitError
from hcma.runtime.messages import counted

MAX_VERTICES = 200_000
MAX_EDGES = 1_000_000

MOST_LABELS = 100  # a graph with more vertices gets no labels and no arrows
MOST_ARROWS = 1000
MOST_DOTS = 1000  # more dots than this would hide the cycle
MOST_VECTORS = 50_000  # more lines or dots than this are drawn as pixels, or no viewer would open the file


@dataclass
class Overlay:
    """What is drawn over the graph."""

    edges: Bools  # a mask over the graph's edges
    title: str = ""
    order: Sequence[int] = ()  # the vertices that it visits
    marked: Sequence[int] = ()  # the vertices to draw attention to
    mark_title: str = ""
    conflicts: Ints = field(default_factory=lambda: np.zeros((0, 2), np.int64))  # steps that are not edges


def draw_answer(graph: Graph, orders: list[list[int]], kind: str, *, circle: bool) -> Picture:
    """Draw `orders`, which may be none. Their `kind` is "cycle", "path" or "cover by paths"."""
    overlay = Overlay(np.zeros(graph.m, np.bool_))
    if not orders:
        return _draw(graph, overlay, circle)

    overlay.edges[check_disjoint(graph, orders, closed=kind == "cycle")] = True
    overlay.order = [vertex for order in orders for vertex in order]
    if len(overlay.order) < graph.n:
        overlay.title = f"{kind} of {len(overlay.order):,} vertices"
        overlay.marked = sorted(set(range(graph.n)).difference(overlay.order))
        overlay.mark_title = "missed"
    elif kind == "cover by paths":
        overlay.title = counted(len(orders), "path")
        overlay.marked = [order[end] for order in orders for end in (0, -1)]
        overlay.mark_title = "ends"
    else:
        overlay.title = f"Hamiltonian {kind}"
    return _draw(graph, overlay, circle)


def draw_result(result: Result, given: object, *, circle: bool) -> Picture:
    """Draw the graph that was `given` to `solve`, with the result's cycle or else its best tour."""
    graph = as_graph(given, directed=result.directed)
    number_of = {label: vertex for vertex, label in enumerate(graph.labels)}
    tour = result.best_tour or []
    if (graph.n, graph.m) != (result.vertices, result.edges) or not all(label in number_of for label in tour):
        raise InputError("this is not the graph that the result is for")

    order = [number_of[label] for label in tour]
    if result.cycle is not None or not order:
        return draw_answer(graph, [order] if order else [], "path" if result.path else "cycle", circle=circle)

    steps = np.column_stack([order, np.roll(order, -1)])
    if result.path:
        steps = steps[:-1]
    if not graph.directed:
        steps.sort(axis=1)

    step_keys = steps @ (graph.n, 1)
    edge_keys = graph.edges @ (graph.n, 1)
    overlay = Overlay(np.isin(edge_keys, step_keys), "best tour", order)
    overlay.conflicts = steps[~np.isin(step_keys, edge_keys)]
    return _draw(graph, overlay, circle)


def _draw(graph: Graph, overlay: Overlay, circle: bool) -> Picture:
    """Place the vertices, and draw the edges, the vertices and the legend."""
    if graph.n > MAX_VERTICES or graph.m > MAX_EDGES:
        raise LimitError(f"a picture takes at most {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges")

    if circle:
        visited = np.array(overlay.order, np.int64)
        places = layout.on_circle(np.append(visited, np.setdiff1d(np.arange(graph.n), visited)))
    else:
        places = layout.by_distance(graph)

    line_width = float(np.clip(32 / np.sqrt(graph.n + 1), 0.25, 2.4))
    inches = 7 if graph.n <= 50 else 10
    with drawing(inches, inches, dpi=150 if graph.n <= MOST_DOTS else 240) as picture:
        axes = picture.subplots()
        _draw_edges(axes, graph, places, overlay, line_width)
        if graph.n <= MOST_DOTS or not overlay.order:
            _draw_vertices(axes, graph, places, line_width)
        if overlay.marked:
            _draw_marks(axes, graph, places, overlay, line_width)

        size = f"{graph.n:,} vertices, {graph.m:,} {'arcs' if graph.directed else 'edges'}"
        axes.set_title(f"{shortened(graph.name, 40)}: {size}" if graph.name else size)
        axes.autoscale_view()
        axes.set_aspect("equal", "datalim")
        axes.set_axis_off()
        if overlay.order or graph.forced.any():
            picture.legend(loc="outside lower center", ncols=4, frameon=False)
    return picture


def _draw_edges(axes: Any, graph: Graph, places: Array, overlay: Overlay, width: float) -> None:
    """Draw each kind of edge in its own style, with the faintest first."""
    has_arrows = graph.directed and graph.n <= MOST_LABELS and graph.m <= MOST_ARROWS

    def draw(pairs: Ints, label: str, **style: Any) -> None:
        if len(pairs):
            _draw_lines(axes, places[pairs], has_arrows, style)
            axes.plot([], [], color=style["color"], linestyle=style.get("linestyle", "-"), lw=2, label=label)

    unused = graph.edges[~overlay.edges & ~graph.forced]
    used = graph.edges[overlay.edges & ~graph.forced]
    faintness = float(np.clip(60 / np.sqrt(graph.m + 1), 0.15, 0.8))
    conflicts_title = counted(len(overlay.conflicts), "conflicting edge")

    draw(
        unused, "other edges" if overlay.order else "edges", color=FAINT, linewidth=width / 2, alpha=faintness
    )
    draw(used, overlay.title, color=ACCENT, linewidth=width)
    draw(graph.edges[graph.forced], "fixed edges", color=SECOND, linewidth=1.5 * width)
    draw(overlay.conflicts, conflicts_title, color=INK, linewidth=max(width, 1.2), linestyle="--")


def _draw_lines(axes: Any, ends: Array, has_arrows: bool, style: dict[str, Any]) -> None:
    """`ends` has a row for each line, with the places of its two ends as complex numbers."""
    lines: Any = np.stack([ends.real, ends.imag], axis=-1)
    as_pixels = len(lines) > MOST_VECTORS
    axes.add_collection(LineCollection(lines, capstyle="round", zorder=1, rasterized=as_pixels, **style))

    if has_arrows:
        arrow = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "mutation_scale": 14, **style}
        for tail, head in lines:
            arc = head - tail
            axes.annotate("", tail + 0.65 * arc, tail + 0.6 * arc, arrowprops=arrow, zorder=1)


def _draw_vertices(axes: Any, graph: Graph, places: Array, width: float) -> None:
    as_pixels = graph.n > MOST_VECTORS
    axes.scatter(places.real, places.imag, (2 * width) ** 2, INK, linewidths=0, rasterized=as_pixels)

    if graph.n <= MOST_LABELS:
        box = {
            "boxstyle": "round,pad=0.3,rounding_size=0.7",
            "facecolor": "white",
            "edgecolor": INK,
            "lw": 0.7,
        }
        for label, place in zip(graph.labels, places, strict=True):
            text = shortened(label, 20)
            axes.text(place.real, place.imag, text, ha="center", va="center", size=9, bbox=box)


def _draw_marks(axes: Any, graph: Graph, places: Array, overlay: Overlay, width: float) -> None:
    area = 500 if graph.n <= MOST_LABELS else (4 * width + 2) ** 2  # a mark must show from behind a label
    marked = places[list(overlay.marked)]
    axes.scatter(marked.real, marked.imag, area, SECOND, alpha=0.6, linewidths=0)
    axes.plot([], [], "o", color=SECOND, alpha=0.6, label=overlay.mark_title)
