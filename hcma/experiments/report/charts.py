"""The report's charts, as SVG."""

import io
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from hcma.experiments.report.measurements import Study

SHORTEST_SECONDS = 1e-4  # a log scale has no place for 0
PUBLISHED_RESOLUTION = 0.01

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933")
_MARKERS = "os^Dv"
_DASHES = ("--", ":", "-.", (0, (8, 2)), (0, (4, 1, 1, 1, 1, 1)), "-")
_STYLE: Any = {
    "text.parse_math": False,  # a $ in a label is only a $
    "svg.hashsalt": "hcma",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
}


class Chart(NamedTuple):
    title: str
    caption: str
    svg: bytes


def charts(study: Study) -> Iterator[Chart]:
    graphs = list(study.graphs)
    cactus = "Graphs solved within each time. Grey lines are published times, from other machines."
    yield _chart("Cactus plot", cactus, partial(_cactus, study))
    boxes = "Times of the graphs that each set-up solved, of those it ran: quartiles, median and outliers."
    yield _chart("Box plots", boxes, partial(_boxes, study), rows=len(study.setups) * len(study.sets()))
    # One set-up alone would always come first.
    series = {setup.label: setup.times for setup in study.setups}
    series |= study.published(graphs) if len(series) == 1 else {}
    common = [graph for graph in graphs if all(graph in times for times in series.values())]
    if len(series) > 1 and common:
        ranks = (
            f"How often each was fastest, second and so on, on the {len(common)} graphs that all ran. "
            "Ties share the better rank. * Published, from other machines."
        )
        yield _chart("Rank histogram", ranks, partial(_ranks, series, common))
    for size in ("vertices", "edges"):
        caption = "One mark for each graph. A cross is an unsolved graph, at its time limit."
        yield _chart(f"Time against {size}", caption, partial(_against, study, size))


def rank_counts(series: Sequence[dict[str, float]], graphs: Sequence[str]) -> list[list[int]]:
    """For each series, its graphs at rank 1, 2, ..., and last those that it did not solve."""
    counts = [[0] * (len(series) + 1) for _ in series]
    for graph in graphs:
        times = [each[graph] for each in series]
        for row, time in zip(counts, times, strict=True):
            row[-1 if time == math.inf else sum(other < time for other in times)] += 1
    return counts


def _chart(title: str, caption: str, draw: Callable[[Any], None], rows: int = 0) -> Chart:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # glyphs that the font lacks; an axis with no data
        figure = Figure(figsize=(6, max(3.6, 0.22 * rows + 1)))
        draw(axes := figure.subplots())
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=2)
        out = io.BytesIO()
        figure.savefig(out, format="svg", bbox_inches="tight", metadata={"Date": None})
    return Chart(title, caption, out.getvalue())


def _cactus(study: Study, axes: Any) -> None:
    def line(label: str, times: dict[str, float], shortest: float, **style: Any) -> None:
        solved = _solved(times, list(times), shortest)
        axes.plot(range(1, len(solved) + 1), solved, label=_label(label), markersize=3, **style)

    few = len(study.graphs) <= 40
    for i, setup in enumerate(study.setups):
        line(setup.label, setup.times, SHORTEST_SECONDS, zorder=3, color=_colour(i), marker=_marker(i) * few)
    for i, (label, times) in enumerate(study.published(list(study.graphs)).items()):
        line(
            label, times, PUBLISHED_RESOLUTION, color="#777", linewidth=1, linestyle=_DASHES[i % len(_DASHES)]
        )
    axes.set(xlabel="graphs solved", ylabel="seconds", xlim=(0, len(study.graphs) * 1.02))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _log_scale(axes, "y")


def _boxes(study: Study, axes: Any) -> None:
    labels: list[str] = []
    for name, graphs in study.sets().items():
        for i, setup in enumerate(study.setups):
            if ran := [graph for graph in graphs if graph in setup.times]:
                if solved := _solved(setup.times, ran, SHORTEST_SECONDS):
                    _box(axes, solved, len(labels), _colour(i))
                labels.append(f"{name}: {_label(setup.label)} ({len(solved)}/{len(ran)})")
    axes.set_yticks(range(len(labels)), labels)
    axes.set(xlabel="seconds", ylim=(len(labels) - 0.4, -0.6))
    axes.grid(False, axis="y")
    _log_scale(axes, "x")


def _box(axes: Any, times: Sequence[float], place: int, colour: str) -> None:
    """Whiskers reach 1.5 times the box's length, on the log scale that the reader sees."""
    logs = np.log(times)
    low, median, high = np.percentile(logs, [25, 50, 75])
    near = np.abs(logs - (low + high) / 2) <= 2 * (high - low) + 1e-9
    axes.plot(np.exp([logs[near].min(), logs[near].max()]), [place] * 2, color=colour, marker="|", zorder=1)
    axes.fill_between(np.exp([low, high]), place - 0.3, place + 0.3, color=colour, zorder=2)
    axes.plot([np.exp(median)] * 2, [place - 0.3, place + 0.3], color="black", zorder=3)
    axes.plot(np.exp(logs[~near]), [place] * int((~near).sum()), ".", color=colour, markersize=3)


def _ranks(series: dict[str, dict[str, float]], graphs: Sequence[str], axes: Any) -> None:
    places, width = np.arange(len(series) + 1), 0.8 / len(series)
    for i, (label, counts) in enumerate(zip(series, rank_counts([*series.values()], graphs), strict=True)):
        axes.bar(places - 0.4 + (i + 0.5) * width, counts, width, label=_label(label), color=_colour(i))
    axes.set_xticks(places, [*map(str, places[1:]), "unsolved"])
    axes.set(xlabel="rank", ylabel="graphs")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(False, axis="x")


def _against(study: Study, size: str, axes: Any) -> None:
    for i, setup in enumerate(study.setups):
        for solved, style in ((True, {"label": _label(setup.label)}), (False, {})):
            graphs = [graph for graph, time in setup.times.items() if (time < math.inf) == solved]
            sizes = [max(1, getattr(study.graphs[graph], size)) for graph in graphs]
            times = [max(SHORTEST_SECONDS, setup.capped(graph)) for graph in graphs]
            marker = _marker(i) if solved else "x"
            axes.plot(sizes, times, marker, color=_colour(i), markersize=3.5, alpha=0.7, **style)
    axes.set(xlabel=size, ylabel="seconds")
    _log_scale(axes, "x")
    _log_scale(axes, "y")


def _log_scale(axes: Any, name: str) -> None:
    axis = getattr(axes, f"{name}axis")
    low, high = axis.get_data_interval()
    low, high = (low / 1.6, high * 1.6) if 0 < low <= high else (0.1, 10)
    axes.set(**{f"{name}lim": (low, high)})
    axes.set(**{f"{name}scale": "log"})
    axis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.7g}"))
    axis.set_minor_formatter(NullFormatter())


def _solved(times: dict[str, float], graphs: Sequence[str], shortest: float) -> list[float]:
    return sorted(max(shortest, times[graph]) for graph in graphs if times[graph] < math.inf)


def _label(text: str) -> str:
    text = "".join(c if c.isprintable() else "?" for c in text)
    return text if len(text) <= 48 else f"{text[:18]}...{text[-27:]}"


def _colour(i: int) -> str:
    return _COLOURS[i % len(_COLOURS)]


def _marker(i: int) -> str:
    return _MARKERS[i % len(_MARKERS)]
