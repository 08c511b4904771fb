"""Draws the figures of docs/algorithm.md, from a real search of one small graph.

    python scripts/draw_algorithm.py [FOLDER]

The tours, costs and active edges all come from hcma's own operators. A steering's `start` is called with the
first population, so the script takes them from there. LKH would solve so small a graph at once, and is
therefore left out: the population's tours stand in for LKH's.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

import hcma
from hcma.operators import Sparsification, sax

Ints = NDArray[np.signedinteger]
Bools = NDArray[np.bool_]

# The graph is the generalised Petersen graph GP(9, 2). Its first nine vertices form the outer ring.
RING = 9
GRAPH = hcma.generate("petersen", RING, 2)
SEED = 3

GREY = "#d0d0d0"
BLACK = "#222222"
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d62728"


@dataclass
class Scenes:
    """What the figures show of the search."""

    tc_costs: Ints
    agent_costs: list[tuple[int, int]]  # For each agent, the costs of its pocket and of its current.
    parents: tuple[Ints, Ints]
    offspring: Ints
    best_tour: Ints
    sparsified: Bools
    later_tour: Ints
    augmented: Bools


class Recorder(Sparsification):
    """Applies each operator once to the first population, and keeps the results."""

    scenes: Scenes

    def start(self, search: hcma.Search) -> None:
        population = search.population
        population.structure()
        vertices = np.arange(search.graph.n)

        best_tour = population[0].pocket.tour
        parents = (population[1].pocket.tour, population[2].pocket.tour)
        offspring = sax(*parents, search)
        self.active = self.edges_to_keep(best_tour, search)

        # Of the other tours, take the one that comes nearest to using only active edges.
        other_tours = [agent.pocket.tour for agent in population[1:]]
        later_tour = min(other_tours, key=lambda tour: self.inactive_steps(tour, search))

        self.scenes = Scenes(
            tc_costs=search.costs(vertices[:, None], vertices[None, :]),
            agent_costs=[(agent.pocket.cost, agent.current.cost) for agent in population],
            parents=parents,
            offspring=offspring,
            best_tour=best_tour,
            sparsified=self.active,
            later_tour=later_tour,
            augmented=self.augmented(later_tour, search),
        )
        raise StopIteration

    def inactive_steps(self, tour: Ints, search: hcma.Search) -> float:
        rows = search.edge_rows(tour)
        is_inactive_edge = (rows >= 0) & ~self.active[rows]
        if not is_inactive_edge.any():  # This tour would add nothing worth showing.
            return np.inf
        return int(is_inactive_edge.sum() + (rows < 0).sum())


def record() -> Scenes:
    """Start the paper's algorithm, and stop it as soon as the recorder has its scenes."""
    recorder = Recorder()
    try:
        hcma.solve(GRAPH, "paper", steering=recorder, dp_share=0, seed=SEED)
    except StopIteration:
        return recorder.scenes
    raise SystemExit("the first population already has a Hamiltonian cycle; choose another seed")


# Drawing a graph, and tours on it

_ANGLES = np.pi / 2 - 2 * np.pi * np.arange(RING) / RING
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
POSITIONS = np.concatenate([_CIRCLE, 0.6 * _CIRCLE])

Edge = frozenset[int]


def edge_set(pairs: Ints) -> set[Edge]:
    return {frozenset(pair) for pair in pairs.tolist()}


def steps_of(tour: Ints) -> set[Edge]:
    return edge_set(np.column_stack([tour, np.roll(tour, -1)]))


EDGES = edge_set(GRAPH.edges)


def draw_graph(axes: Axes, title: str) -> None:
    axes.set_title(title, fontsize=10)
    axes.set_aspect("equal")
    axes.axis("off")
    draw_edges(axes, EDGES, GREY, width=1)
    axes.scatter(*POSITIONS.T, s=150, color="white", edgecolors=BLACK, zorder=3)
    for vertex, (x, y) in enumerate(POSITIONS):
        axes.text(x, y, str(vertex + 1), fontsize=7, ha="center", va="center_baseline", zorder=4)


def draw_edges(axes: Axes, edges: set[Edge], colour: str, width: float = 2.2) -> None:
    """Draw edges of the graph as solid lines, and conflicting edges as dashed red curves."""
    for u, v in sorted(map(sorted, edges)):
        if frozenset((u, v)) in EDGES:
            axes.plot(*POSITIONS[[u, v]].T, color=colour, linewidth=width)
        else:
            axes.plot(*clearest_curve(u, v).T, color=RED, linestyle="--", linewidth=1.6)


def curve(u: int, v: int, bend: float) -> NDArray[np.float64]:
    """Points along a parabola from u to v. With no bend it is a straight line."""
    along = np.linspace(0, 1, 30)[:, None]
    chord = POSITIONS[v] - POSITIONS[u]
    sideways = np.array([-chord[1], chord[0]])
    return POSITIONS[u] + along * chord + bend * along * (1 - along) * sideways


def clearest_curve(u: int, v: int) -> NDArray[np.float64]:
    """Of several curves from u to v, the one that runs least along edges and over vertices."""
    edge_points = np.concatenate([curve(*edge, bend=0) for edge in GRAPH.edges])
    other_vertices = np.delete(POSITIONS, [u, v], axis=0)

    def overlap(points: NDArray[np.float64]) -> int:
        near_edges = cdist(points, edge_points).min(axis=1) < 0.04
        near_vertices = cdist(points, other_vertices).min(axis=1) < 0.12
        return int(near_edges.sum() + 5 * near_vertices.sum())

    return min((curve(u, v, bend) for bend in (0, 0.4, -0.4, 0.8, -0.8, 1.2, -1.2)), key=overlap)


def draw_matrix(axes: Axes, costs: Ints, title: str) -> None:
    axes.set_title(title, fontsize=10)
    axes.imshow(costs, cmap="Blues", vmin=1, vmax=7, interpolation="none")
    ticks = np.arange(len(costs))
    axes.set_xticks(ticks, ticks + 1, fontsize=6)
    axes.set_yticks(ticks, ticks + 1, fontsize=6)
    axes.tick_params(length=0)
    for (u, v), cost in np.ndenumerate(costs):
        if u != v:
            axes.text(v, u, str(cost), fontsize=6, ha="center", va="center")


def cost_of(tour: Ints, costs: Ints) -> int:
    return int(costs[tour, np.roll(tour, -1)].sum())


def panels(count: int, rows: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(3.1 * count / rows, 3.3 * rows), layout="constrained")
    return figure, list(figure.subplots(rows, count // rows).ravel())


# The figures


def reduction(scenes: Scenes) -> Figure:
    sr_costs = np.minimum(scenes.tc_costs, 2)
    tour = scenes.offspring
    figure, (left, middle, right) = panels(3)
    draw_graph(left, "The graph, and a tour")
    draw_edges(left, steps_of(tour), BLACK)
    draw_matrix(middle, sr_costs, f"SR: the tour costs {cost_of(tour, sr_costs)}")
    draw_matrix(right, scenes.tc_costs, f"TC: the tour costs {cost_of(tour, scenes.tc_costs)}")
    return figure


def agents(scenes: Scenes) -> Figure:
    figure = Figure(figsize=(9.3, 3), layout="constrained")
    axes = figure.subplots()
    axes.axis("off")
    axes.set(xlim=(-0.6, 8.6), ylim=(-0.4, 2.4))

    places = [(4, 2), (1, 1), (4, 1), (7, 1), *((x, 0) for x in range(9))]
    for agent, (pocket, current) in enumerate(scenes.agent_costs):
        if agent > 0:
            leader = (agent - 1) // 3
            axes.plot(*np.transpose([places[agent], places[leader]]), color=GREY)
        box = {"boxstyle": "round", "facecolor": "white", "edgecolor": BLUE}
        text = f"pocket {pocket}\ncurrent {current}"
        axes.text(*places[agent], text, fontsize=9, ha="center", va="center", bbox=box)
    return figure


def crossover(scenes: Scenes) -> Figure:
    first, second = map(steps_of, scenes.parents)
    first_cost, second_cost = (cost_of(tour, scenes.tc_costs) for tour in scenes.parents)
    offspring = steps_of(scenes.offspring)

    figure, (left, middle, right) = panels(3)
    draw_graph(left, f"First parent, cost {first_cost}")
    draw_edges(left, first, BLUE)
    draw_graph(middle, f"Second parent, cost {second_cost}")
    draw_edges(middle, second, ORANGE)

    draw_graph(right, f"Offspring, cost {cost_of(scenes.offspring, scenes.tc_costs)}")
    draw_edges(right, offspring & first & second, BLACK)
    draw_edges(right, offspring & (first - second), BLUE)
    draw_edges(right, offspring & (second - first), ORANGE)
    draw_edges(right, offspring - first - second, GREEN)
    return figure


def sparsification(scenes: Scenes) -> Figure:
    best_tour = steps_of(scenes.best_tour)
    active = edge_set(GRAPH.edges[scenes.sparsified])

    figure, (left, right) = panels(2)
    draw_graph(left, "The best tour")
    draw_edges(left, best_tour, BLACK)
    draw_graph(right, f"{len(active)} of {GRAPH.m} edges stay active")
    draw_edges(right, active & best_tour, BLACK)
    draw_edges(right, active - best_tour, GREEN)
    return figure


def augmentation(scenes: Scenes) -> Figure:
    later_tour = steps_of(scenes.later_tour)
    before = edge_set(GRAPH.edges[scenes.sparsified])
    after = edge_set(GRAPH.edges[scenes.augmented])

    figure, (left, right) = panels(2)
    draw_graph(left, "A later tour")
    draw_edges(left, later_tour & before, BLACK)
    draw_edges(left, later_tour - before, ORANGE)
    draw_graph(right, f"{len(after)} of {GRAPH.m} edges are now active")
    draw_edges(right, before, BLACK)
    draw_edges(right, after - before, GREEN)
    return figure


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent / "docs" / "figures"
    scenes = record()

    # With these settings the files hold their labels as text, and are the same on every run.
    mpl.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "hcma"})
    for draw in (reduction, agents, crossover, sparsification, augmentation):
        draw(scenes).savefig(folder / f"{draw.__name__}.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
