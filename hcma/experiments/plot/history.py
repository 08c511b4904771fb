"""The memetic algorithm's conflicting edges, cost and active edges, by generation."""

from collections.abc import Sequence
from typing import Any

from matplotlib.ticker import FixedLocator, MaxNLocator

from hcma.experiments.plot.figure import ACCENT, FAINT, SECOND, drawing, shortened
from hcma.runtime.events import Generation

MOST_MARKED_GENERATIONS = 150
MOST_LINEAR_CONFLICTS = 20  # with more, the scale is logarithmic, because the last few matter most

_COLOURS = {"conflicting_edges": ACCENT, "best_cost": ACCENT, "active_edges": SECOND}


def draw_history(name: str, history: Sequence[Generation], file: str, *, costs: bool) -> None:
    """Draw a panel of the conflicting edges into `file`. `costs` adds the best cost and the active edges."""
    searches = _split_into_searches(history)
    quantities = list(_COLOURS) if costs else ["conflicting_edges"]
    marker = "." if len(history) < MOST_MARKED_GENERATIONS else ""

    with drawing(8, 1.5 + 1.8 * len(quantities)) as picture:
        picture.suptitle(shortened(name, 60))
        panels = picture.subplots(len(quantities), sharex=True, squeeze=False)[:, 0]
        for axes, quantity in zip(panels, quantities, strict=True):
            _draw_panel(axes, searches, quantity, marker)

        top = panels[0]
        if any(each.conflicting_edges > MOST_LINEAR_CONFLICTS for each in history):
            _stretch_small_values(top)
        if not history:
            top.text(0.5, 0.5, "the memetic algorithm did not run", ha="center", transform=top.transAxes)

        explanation = " (a dotted line starts a new search)" if len(searches) > 1 else ""
        panels[-1].set_xlabel(f"generation{explanation}")
    picture.write(file)


def _draw_panel(axes: Any, searches: Sequence[Sequence[Generation]], quantity: str, marker: str) -> None:
    """Draw one field of `Generation`, with each search to the right of the one before."""
    offset = 0
    for search in searches:
        generations = [offset + each.generation for each in search]
        values = [getattr(each, quantity) for each in search]
        axes.plot(generations, values, color=_COLOURS[quantity], marker=marker, drawstyle="steps-post")
        if offset:
            axes.axvline(offset - 0.5, color=FAINT, linestyle=":")
        offset = generations[-1] + 1

    axes.set_ylabel(quantity.replace("_", " "))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)


def _stretch_small_values(axes: Any) -> None:
    """Make the vertical scale linear up to 5, and logarithmic above."""
    axes.set_yscale("symlog", linthresh=5, linscale=1.5)
    powers_of_ten = [10**exponent for exponent in range(1, 7)]
    axes.yaxis.set_major_locator(FixedLocator([0, 1, 2, 3, 4, 5, *powers_of_ten]))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.set_ylim(bottom=-0.3)


def _split_into_searches(history: Sequence[Generation]) -> list[list[Generation]]:
    """Each piece of a graph has a search of its own, which counts its generations afresh."""
    searches: list[list[Generation]] = []
    for each in history:
        if not searches or each.generation <= searches[-1][-1].generation:
            searches.append([])
        searches[-1].append(each)
    return searches
