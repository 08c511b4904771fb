"""The memetic algorithm's conflicting edges, cost and active edges, by generation."""

from collections.abc import Sequence

from matplotlib.ticker import FixedLocator, MaxNLocator

from hcma.experiments.plot.figure import ACCENT, FAINT, SECOND, picture, shown
from hcma.runtime.events import Generation


def draw_history(name: str, history: Sequence[Generation], file: str, *, costs: bool) -> None:
    """`costs` adds the best cost and the active edges."""
    searches = _searches(history)
    fields = ["conflicting_edges", *["best_cost", "active_edges"] * costs]
    with picture(file, 8, 1.5 + 1.8 * len(fields)) as figure:
        figure.suptitle(shown(name, 60))
        panels = figure.subplots(len(fields), sharex=True, squeeze=False)[:, 0]
        for axes, field, colour in zip(panels, fields, [ACCENT, ACCENT, SECOND], strict=False):
            offset = 0
            for search in searches:
                steps = [offset + each.generation for each in search]
                values = [getattr(each, field) for each in search]
                axes.plot(
                    steps,
                    values,
                    color=colour,
                    marker="." if len(history) < 150 else "",
                    drawstyle="steps-post",
                )
                if offset:
                    axes.axvline(offset - 0.5, color=FAINT, linestyle=":")
                offset = steps[-1] + 1
            axes.set_ylabel(field.replace("_", " "))
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
            axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
            axes.ticklabel_format(useOffset=False, style="plain")
            axes.grid(alpha=0.3)
            axes.spines[["top", "right"]].set_visible(False)
        if max((each.conflicting_edges for each in history), default=0) > 20:  # the last few matter most
            panels[0].set_yscale("symlog", linthresh=5, linscale=1.5)
            panels[0].yaxis.set_major_locator(FixedLocator([0, 1, 2, 3, 4, 5, *(10**k for k in range(1, 7))]))
            panels[0].yaxis.set_major_formatter("{x:,.0f}")
            panels[0].set_ylim(bottom=-0.3)
        panels[-1].set_xlabel("generation" + " (a dotted line starts a new search)" * (len(searches) > 1))
        if not history:
            panels[0].text(
                0.5, 0.5, "the memetic algorithm did not run", ha="center", transform=panels[0].transAxes
            )


def _searches(history: Sequence[Generation]) -> list[list[Generation]]:
    """Each piece of a graph has a search of its own, which counts its generations afresh."""
    searches: list[list[Generation]] = []
    for each in history:
        if not searches or each.generation <= searches[-1][-1].generation:
            searches.append([])
        searches[-1].append(each)
    return searches
