"""The charts of a report. Each function draws on one pair of axes, and `CHARTS` lists them by name."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from hcma.experiments.plot.figure import Picture, drawing, shortened
from hcma.experiments.report.measurements import Measurements, Times
from hcma.runtime.errors import InputError

# A logarithmic axis has no place for 0, so shorter times are drawn at these.
SHORTEST_SECONDS = 1e-4
SHORTEST_PUBLISHED_SECONDS = 0.01

MOST_MARKED_GRAPHS = 40  # on a longer curve, markers would merge
LONGEST_LABEL = 48
WIDTH_INCHES = 6
HEIGHT_INCHES = 3.4  # without the legend
LINE_INCHES = 0.2  # for a line of the legend, or for a box

# Okabe and Ito's colours, and two more, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933")
_MARKERS = "os^Dv"
_DASHES = ("--", ":", "-.", (0, (8, 2)), (0, (4, 1, 1, 1, 1, 1)), "-")
_STYLE = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
}


class Chart(NamedTuple):
    title: str
    caption: str
    draw: Callable[[Measurements, Any], None]  # the second argument is matplotlib's axes


def chart_named(data: Measurements, name: str) -> Picture:
    """Draw one chart. Raises `InputError` if there is none of this name, or the data do not allow it."""
    if name not in CHARTS:
        raise InputError(f"there is no plot {name!r}; the plots are {', '.join(CHARTS)}")

    with drawing(WIDTH_INCHES, HEIGHT_INCHES, style=_STYLE) as picture:
        axes = picture.subplots()
        CHARTS[name].draw(data, axes)
        _add_legend(picture, axes)
    return picture


def all_charts(data: Measurements) -> Iterator[tuple[Chart, Picture]]:
    for name, chart in CHARTS.items():
        if name != "ranks" or _rivals(data)[1]:
            yield chart, chart_named(data, name)


def rank_counts(rivals: Sequence[Times], graphs: Sequence[str]) -> list[list[int]]:
    """For each rival, count its graphs at rank 1, 2 and so on, and last those that it did not solve."""
    counts = [[0] * (len(rivals) + 1) for _ in rivals]
    for graph in graphs:
        times = [rival[graph] for rival in rivals]
        for own_counts, time in zip(counts, times, strict=True):
            faster_rivals = sum(other < time for other in times)
            own_counts[-1 if time == math.inf else faster_rivals] += 1
    return counts


def _cactus(data: Measurements, axes: Any) -> None:
    """For each solver, the solved graphs in the order of their times."""

    def curve(name: str, times: Times, shortest: float, **style: Any) -> None:
        solved = _sorted_times(times, list(times), shortest)
        axes.plot(range(1, len(solved) + 1), solved, label=_label(name), markersize=3.5, **style)

    for index, series in enumerate(data.series):
        marker = _marker(index) if len(data.graphs) <= MOST_MARKED_GRAPHS else ""
        curve(series.name, series.times, SHORTEST_SECONDS, zorder=3, color=_colour(index), marker=marker)

    for index, (name, times) in enumerate(data.published_times(list(data.graphs)).items()):
        dashes = _DASHES[index % len(_DASHES)]
        curve(name, times, SHORTEST_PUBLISHED_SECONDS, color="#777", linewidth=1, linestyle=dashes)

    axes.set(xlabel="graphs solved", ylabel=data.unit, xlim=(0, len(data.graphs) * 1.02))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _log_scale(axes, "y")


def _boxes(data: Measurements, axes: Any) -> None:
    """A horizontal box for each set-up in each set of graphs."""
    sets = data.sets()
    labels: list[str] = []
    for set_name, graphs in sets.items():
        prefix = f"{set_name}: " if len(sets) > 1 else ""
        for index, series in enumerate(data.series):
            ran = [graph for graph in graphs if graph in series.times]
            solved = _sorted_times(series.times, ran, SHORTEST_SECONDS)
            if solved:
                _box(axes, solved, len(labels), _colour(index))
            if ran:
                labels.append(f"{prefix}{_label(series.name)} ({len(solved)}/{len(ran)})")

    axes.figure.set_figheight(max(HEIGHT_INCHES / 2, 1 + LINE_INCHES * len(labels)))
    axes.set_yticks(range(len(labels)), labels)
    axes.set(xlabel=data.unit, ylim=(len(labels) - 0.4, -0.6))
    axes.grid(False, axis="y")
    _log_scale(axes, "x")


def _box(axes: Any, times: Sequence[float], place: int, colour: str) -> None:
    """Whiskers reach 1.5 times the box's length, on the logarithmic scale that the reader sees."""
    logs = np.log(times)
    low, median, high = np.percentile(logs, [25, 50, 75])
    reach = 1.5 * (high - low) + 1e-9
    is_inside = (low - reach <= logs) & (logs <= high + reach)
    whiskers = np.exp([logs[is_inside].min(), logs[is_inside].max()])
    outliers = np.exp(logs[~is_inside])

    bottom = place - 0.3
    top = place + 0.3
    axes.plot(whiskers, [place, place], color=colour, marker="|", zorder=1)
    axes.fill_between(np.exp([low, high]), bottom, top, color=colour, zorder=2)
    axes.plot(np.exp([median, median]), [bottom, top], color="black", zorder=3)
    axes.plot(outliers, np.full(len(outliers), place), ".", color=colour, markersize=3)


def _rivals(data: Measurements) -> tuple[dict[str, Times], list[str]]:
    """The solvers to rank, and the graphs that they all ran. A lone set-up meets the published solvers."""
    rivals = data.own_times()
    if len(rivals) == 1:
        rivals |= data.published_times(list(data.graphs))
    if len(rivals) == 1:
        return rivals, []
    return rivals, [graph for graph in data.graphs if all(graph in times for times in rivals.values())]


def _ranks(data: Measurements, axes: Any) -> None:
    """A group of bars for each rank, with a bar for each solver."""
    rivals, graphs = _rivals(data)
    if not graphs:
        raise InputError("a plot of ranks needs two or more set-ups that all ran on some graph")

    ranks = np.arange(len(rivals) + 1)
    bar_width = 0.8 / len(rivals)
    counts = rank_counts(list(rivals.values()), graphs)
    for index, name in enumerate(rivals):
        offset = (index + 0.5) * bar_width - 0.4
        axes.bar(ranks + offset, counts[index], bar_width, label=_label(name), color=_colour(index))

    axes.set_xticks(ranks, [*map(str, ranks[1:]), "unsolved"])
    axes.set(xlabel="rank", ylabel="graphs")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(False, axis="x")


def _time_against(size: str, data: Measurements, axes: Any) -> None:
    """A mark for each graph and set-up. `size` is "vertices" or "edges"."""

    def marks(times: Times, marker: str, **style: Any) -> None:
        sizes = [max(1, getattr(data.graphs[graph], size)) for graph in times]
        heights = np.maximum(list(times.values()), SHORTEST_SECONDS)
        axes.plot(sizes, heights, marker, markersize=3.5, alpha=0.7, **style)

    for index, series in enumerate(data.series):
        solved = {graph: time for graph, time in series.times.items() if time < math.inf}
        marks(solved, _marker(index), color=_colour(index), label=_label(series.name))

        unsolved = {}
        for graph in series.times.keys() - solved.keys():
            longest_run = max(row.time for row in series.runs[graph])
            unsolved[graph] = series.limits[graph] if series.limits[graph] < math.inf else longest_run
        marks(dict(sorted(unsolved.items())), "x", color=_colour(index))

    axes.set(xlabel=size, ylabel=data.unit)
    _log_scale(axes, "x")
    _log_scale(axes, "y")


_MARKS = "One mark for each graph. A cross is an unsolved graph, at its time limit."
CHARTS = {
    "cactus": Chart(
        "Cactus plot",
        "The graphs solved within each time. Any grey lines are published times, from other machines.",
        _cactus,
    ),
    "box": Chart(
        "Box plots",
        "The quartiles, median and outliers of the times, on the graphs that each set-up solved.",
        _boxes,
    ),
    "ranks": Chart(
        "Rank histogram",
        "How often each was fastest, second and so on, on the graphs that all ran. Ties share the better "
        "rank. A star marks published times, from other machines.",
        _ranks,
    ),
    "vertices": Chart("Time against vertices", _MARKS, partial(_time_against, "vertices")),
    "edges": Chart("Time against edges", _MARKS, partial(_time_against, "edges")),
}


def _add_legend(picture: Picture, axes: Any) -> None:
    """Put the legend below the axes, and make the picture taller by its height."""
    handles, labels = axes.get_legend_handles_labels()
    if labels:
        columns = int(np.clip(80 // (max(map(len, labels)) + 8), 1, 4))  # about 80 characters fit on a line
        picture.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)
        picture.set_figheight(HEIGHT_INCHES + LINE_INCHES * math.ceil(len(labels) / columns))


def _log_scale(axes: Any, name: str) -> None:
    """Make the axis "x" or "y" logarithmic, with plain numbers at its ticks."""
    axis = getattr(axes, f"{name}axis")
    least, most = axis.get_data_interval()
    low, high = (least / 1.6, most * 1.6) if 0 < least <= most else (0.1, 10)
    axes.set(**{f"{name}lim": (low, high)})
    axes.set(**{f"{name}scale": "log"})

    ticks_in_a_decade = (1,) if high > 300 * low else (1, 2, 5)
    axis.set_major_locator(LogLocator(subs=ticks_in_a_decade))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.7g}"))
    axis.set_minor_formatter(NullFormatter())


def _sorted_times(times: Times, graphs: Sequence[str], shortest: float) -> list[float]:
    return sorted(max(shortest, times[graph]) for graph in graphs if times[graph] < math.inf)


def _label(name: str) -> str:
    """matplotlib leaves a label that starts with an underscore out of the legend, so a space goes first."""
    label = shortened(name, LONGEST_LABEL)
    return f" {label}" if label.startswith("_") else label


def _colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def _marker(index: int) -> str:
    return _MARKERS[index % len(_MARKERS)]
