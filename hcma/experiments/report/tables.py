"""The tables of a report. Each function takes the measurements, and `TABLES` lists them by name."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from statistics import fmean, median

from hcma.experiments.report import fhcp_tables
from hcma.experiments.report.compare import (
    CONFIDENCE,
    FEWEST_FOR_TEST,
    TIE_RATIO,
    Comparison,
    compare_all,
    penalised_times,
)
from hcma.experiments.report.measurements import Measurements
from hcma.experiments.report.published import CREDIT
from hcma.experiments.report.series import Series
from hcma.experiments.report.table import STATISTICS, Line, Table, headed, seconds, solved_of, statistics_of
from hcma.runtime.errors import InputError
from hcma.runtime.messages import counted

WITHIN_SECONDS = (1, 5, 60, 600)
MOST_CAUSES = 5  # of crashes, for one set-up


def summary(data: Measurements) -> Table:
    """The main table, with a line for each set-up."""
    lines = []
    for series in data.series:
        rows = series.rows
        penalised = [time for runs in series.runs.values() for time in penalised_times(runs)]
        lines.append(
            [
                series.name,
                solved_of(series.times, data.graphs),
                f"{sum(not row.failure for row in rows)}/{len(rows)}",
                seconds(median(row.solved_in for row in rows)),
                seconds(fmean(penalised)),
                f"{fmean(row.lkh_calls for row in rows):.1f}",
                f"{fmean(row.generations for row in rows):.1f}",
            ]
        )

    header = ["set-up", "graphs solved", "runs solved", "median time", "penalised time", "LKH calls"]
    caption = (
        f"{_conditions(data)} A graph is solved if more than half its runs solve it. The median is over all "
        'runs, and is "-" if half of them failed. The last three columns are means over all runs. The '
        "penalised time counts an unsolved run as twice its limit."
    )
    return Table("Summary", [*header, "generations"], [lines], caption)


def comparison(data: Measurements) -> Table:
    """Each set-up against the first."""
    baseline, *challengers = data.series
    found = compare_all(challengers, baseline)
    lines = [[name, *_cells_of(each)] for name, each in found.items()]

    caption = (
        f"The graphs on which each set-up was faster or slower than {baseline.name}, or within "
        f"{TIE_RATIO - 1:.0%} of it. The speed-up is the geometric mean of the ratios of penalised times, "
        "and is above 1 if the set-up is the faster. p is from Wilcoxon's two-sided signed-rank test"
    )
    if len(found) > 1:
        caption += f", with Holm's correction for {len(found)} comparisons"
    if all(each.ranks_graphs for each in found.values()):
        caption += ". It ranks the graphs."
    else:
        caption += (
            f". With fewer than {FEWEST_FOR_TEST} graphs it ranks pairs of runs, "
            "and says nothing of other graphs."
        )

    header = ["set-up", "faster on", "slower on", "tied on", "speed-up", f"{CONFIDENCE:.0%} interval", "p"]
    return Table(f"Against {baseline.name}", header, [lines], caption)


def conflicts(data: Measurements) -> Table:
    """How near the set-ups came to a cycle, on the graphs where times cannot tell them apart."""
    unsolved = [
        graph
        for graph in data.graphs
        if all(series.times.get(graph, math.inf) == math.inf for series in data.series)
    ]
    with_tours = [series for series in data.series if series.conflicts.keys() & unsolved]
    graphs = [graph for graph in unsolved if all(graph in series.conflicts for series in with_tours)]

    lines = []
    if with_tours and graphs:
        fewest = {graph: min(series.conflicts[graph] for series in with_tours) for graph in graphs}
        means = {series.name: fmean(series.conflicts[graph] for graph in graphs) for series in with_tours}
        for series in sorted(with_tours, key=lambda series: means[series.name]):
            times_fewest = sum(series.conflicts[graph] == fewest[graph] for graph in graphs)
            lines.append([series.name, str(len(graphs)), f"{means[series.name]:.2f}", str(times_fewest)])

    caption = (
        "A conflict is a step of the best tour that is not an edge of the graph. The table has their mean "
        "number over graphs and seeds, with 0 for a run that found a cycle, and the number of graphs on "
        "which no other set-up left fewer. Only graphs on which all these set-ups held a tour count."
    )
    header = ["set-up", "graphs", "conflicts left", "fewest on"]
    return Table("On the graphs that none solved", header, [lines], caption)


def crashes(data: Measurements) -> Table:
    """Why runs crashed, such as the exception that an operator raised."""
    lines: list[Line] = []
    for series in data.series:
        causes = Counter(row.reason for row in series.rows if row.status == "crashed")
        lines += headed(series.name, [[cause, str(runs)] for cause, runs in causes.most_common(MOST_CAUSES)])

    caption = "These runs count as unsolved. The same campaign tries them again."
    return Table("Crashes", ["set-up", "cause", "runs"], [lines], caption, text_columns=2)


def resources(data: Measurements) -> Table:
    """What was run, where, and what it used."""
    lines = []
    for series in data.series:
        rows = series.rows
        failures = Counter(row.failure for row in rows if row.failure)
        lines.append(
            [
                series.name,
                ", ".join(f"{count} {status}" for status, count in failures.most_common()) or "none",
                str(len(rows)),
                str(len({row.seed for row in rows})),
                ", ".join(f"{limit:g}" for limit in sorted(set(series.limits.values()))),
                f"{sum(row.cpu_seconds for row in rows):.1f}",
                f"{max(row.peak_memory_mb for row in rows):.0f}",
            ]
        )

    all_rows = [row for series in data.series for row in series.rows]
    programs = {f"hcma {row.hcma}" for row in all_rows} | {row.lkh for row in all_rows if row.lkh}
    machines = {f"{row.machine.get('cpu')}, {row.machine.get('cores')} cores" for row in all_rows}
    caption = f"Run with {'; '.join(sorted(programs))}. On {'; '.join(sorted(machines))}."
    header = ["set-up", "unsolved runs", "runs", "seeds", "time limit", "total CPU seconds", "peak MB"]
    return Table("Set-ups", header, [lines], caption, text_columns=2)


def by_set(data: Measurements) -> Table:
    """The graphs solved within several times, for each of the paper's sets."""
    blocks = []
    has_published = False
    for set_name, graphs in data.sets().items():
        published = data.published_times(graphs)
        has_published |= bool(published)

        lines = []
        for name, times in (data.own_times() | published).items():
            known = [times[graph] for graph in graphs if graph in times]
            if known:
                within = [str(sum(time <= limit for time in known)) for limit in WITHIN_SECONDS]
                lines.append([name, solved_of(times, graphs), *within, *statistics_of(times, graphs)])
        blocks.append(headed(set_name, lines))

    caption = (
        f"The graphs solved, in all and within each time, and the {data.unit} that the solved ones took. "
        "A graph's time is the median over its seeds."
    )
    if has_published:
        caption += f" {CREDIT}"
    header = ["set", "set-up", "solved", *(f"in {limit} s" for limit in WITHIN_SECONDS), *STATISTICS]
    return Table("Solved by set", header, blocks, caption, text_columns=2)


def by_stage(data: Measurements) -> Table:
    """Which part of the algorithm found the cycles."""
    blocks = []
    for set_name, graphs in data.sets().items():
        lines: list[Line] = []
        for series in data.series:
            solved = [row for graph in graphs for row in series.runs.get(graph, ()) if not row.failure]
            stages = Counter(re.sub(r"generation \d+", "generations", row.stage) for row in solved)
            del stages[""]
            lines += headed(series.name, [[stage, str(runs)] for stage, runs in stages.most_common()])
        if lines:
            blocks.append(headed(set_name, lines))

    caption = "The stage of the paper's Algorithm 1 that found the cycle, and in a generation its operator."
    return Table("Found by stage", ["set", "set-up", "stage", "runs"], blocks, caption, text_columns=3)


def per_graph(data: Measurements) -> list[Table]:
    """A table for each set, with a line for each graph."""
    sets = data.sets()
    if data.entries:
        sets.pop("all", None)
    return [_graphs_of_set(data, name, graphs) for name, graphs in sets.items()]


TABLES: dict[str, Callable[[Measurements], Table | list[Table]]] = {
    "summary": summary,
    "comparison": comparison,
    "conflicts": conflicts,
    "crashes": crashes,
    "setups": resources,
    "sets": by_set,
    "families": fhcp_tables.by_family,
    "stages": by_stage,
    "totals": fhcp_tables.beside_published_totals,
    "times": fhcp_tables.beside_published_times,
    "graphs": per_graph,
}
MAIN_TABLES = ("summary", "comparison", "conflicts", "crashes")
OVERVIEW_TABLES = tuple(name for name in TABLES if name != "graphs")


def tables_named(data: Measurements, names: Sequence[str]) -> list[Table]:
    """Make the tables with these names, and leave out those that have no lines."""
    tables = []
    for name in dict.fromkeys(names):
        if name not in TABLES:
            raise InputError(f"there is no table {name!r}; the tables are {', '.join(TABLES)}")
        made = TABLES[name](data)
        tables += made if isinstance(made, list) else [made]
    return [table for table in tables if table.lines]


def _conditions(data: Measurements) -> str:
    """The sentences of a caption that give the seeds, the time limit and the clock."""
    limits = {limit for series in data.series for limit in series.limits.values()}
    seeds = {len(runs) for series in data.series for runs in series.runs.values()}

    limit_text = f"a limit of {min(limits):g} s" if min(limits) < math.inf else "no limit"
    if len(limits) > 1:
        limit_text = f"limits from {min(limits):g} to {max(limits):g} s"
    seed_text = counted(max(seeds), "seed") if len(seeds) == 1 else f"{min(seeds)} to {max(seeds)} seeds"

    is_shuffled = all(row.shuffled for series in data.series for row in series.rows)
    graph_text = "Each graph, with its vertices shuffled," if is_shuffled else "Each graph"
    return f"{graph_text} ran with {seed_text} and {limit_text}. Times are in {data.unit}."


def _cells_of(found: Comparison) -> list[str]:
    ties = found.graphs - found.wins - found.losses
    interval = "-" if found.interval is None else " to ".join(map(ratio_text, found.interval))
    p_value = "<0.001" if found.p_value < 0.001 else f"{found.p_value:.3f}"
    return [str(found.wins), str(found.losses), str(ties), ratio_text(found.speed_up), interval, p_value]


def ratio_text(ratio: float) -> str:
    """Two decimals, or two digits where the ratio is far from 1."""
    return f"{ratio:.2f}" if 0.1 <= ratio < 1000 else f"{ratio:.2g}"


def _graphs_of_set(data: Measurements, set_name: str, graphs: Sequence[str]) -> Table:
    """A column for each set-up and each published solver, and a last line with the graphs solved."""
    published = data.published_times(graphs, complete=False)
    columns = data.own_times() | published

    lines = []
    for graph in graphs:
        row = data.graphs[graph]
        ours = [_time_or_conflicts(series, graph) for series in data.series]
        theirs = [seconds(times.get(graph)) for times in published.values()]
        lines.append([row.name, str(row.vertices), str(row.edges), *ours, *theirs])
    total = ["solved", "", "", *(solved_of(times, graphs) for times in columns.values())]

    caption = (
        f'The median {data.unit} over the seeds. "-" is unsolved, with the mean number of conflicts left in '
        "brackets. A blank was not run or not reported."
    )
    if published:
        caption += f" {CREDIT}"
    return Table(f"Graphs: {set_name}", ["graph", "vertices", "edges", *columns], [lines, [total]], caption)


def _time_or_conflicts(series: Series, graph: str) -> str:
    time = series.times.get(graph)
    if time == math.inf and graph in series.conflicts:
        return f"- ({round(series.conflicts[graph], 1):g})"
    return seconds(time)
