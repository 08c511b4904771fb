"""The report's tables, as text that the terminal and the page both show."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hcma.experiments.bench import fhcp
from hcma.experiments.report.compare import TIE_RATIO, compare
from hcma.experiments.report.measurements import PAPER_SETS, Study
from hcma.experiments.report.published import CREDIT, SOLVERS

WITHIN_SECONDS = (1, 5, 60, 600)
_STATISTICS = ("mean", "median", "min", "max")


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    blocks: Sequence[Sequence[Sequence[str]]]  # groups of rows
    caption: str = ""
    text_columns: int = 1  # the columns after these hold numbers


def summary_tables(study: Study) -> list[Table]:
    tables = [_setups(study), _by_set(study), _by_family(study), _by_stage(study), _whole_sets(study)]
    tables += [_paper_times(study), _comparisons(study), _conflicts(study)]
    return [table for table in tables if any(table.blocks)]


def per_graph_tables(study: Study) -> list[Table]:
    sets = {name: graphs for name, graphs in study.sets().items() if name != "all" or not study.entries}
    return [_per_graph(study, name, graphs) for name, graphs in sets.items()]


def seconds(time: float | None) -> str:
    if time is None or time == math.inf:
        return "" if time is None else "-"
    return f"{time:.{3 if time < 1 else 2 if time < 100 else 1}f}"


def _setups(study: Study) -> Table:
    rows = []
    for setup in study.setups:
        failures = Counter(row.failure for row in setup.rows if row.failure)
        rows.append(
            [
                setup.label,
                ", ".join(f"{count} {status}" for status, count in failures.most_common()) or "none",
                str(len(setup.rows)),
                str(len({row.seed for row in setup.rows})),
                ", ".join(f"{limit:g}" for limit in sorted(set(setup.limits.values()))),
                f"{sum(row.cpu_seconds for row in setup.rows):.1f}",
                f"{max(row.peak_memory_mb for row in setup.rows):.0f}",
            ]
        )
    runs = [row for setup in study.setups for row in setup.rows]
    tools = {f"hcma {row.hcma}" for row in runs} | {row.lkh for row in runs if row.lkh}
    machines = {f"{row.machine.get('cpu')}, {row.machine.get('cores')} cores" for row in runs}
    caption = f"Run with {'; '.join(sorted(tools))}. On {'; '.join(sorted(machines))}."
    caption += " The times in the other tables are CPU seconds." * study.cpu
    header = ["set-up", "unsolved runs", "runs", "seeds", "limit s", "CPU s", "peak MB"]
    return Table("Set-ups", header, [rows], caption, text_columns=2)


def _by_set(study: Study) -> Table:
    blocks = []
    for name, graphs in study.sets().items():
        series = {setup.label: setup.times for setup in study.setups} | study.published(graphs)
        block: list[list[str]] = []
        for label, times in series.items():
            if chosen := [times[graph] for graph in graphs if graph in times]:
                within = [str(sum(time <= limit for time in chosen)) for limit in WITHIN_SECONDS]
                block.append(["" if block else name, label, _solved(chosen), *within, *_statistics(chosen)])
        blocks.append(block)
    caption = (
        "Graphs solved, in all and within so many seconds, and the seconds that the solved ones took. "
        "A graph's time is the median over its seeds."
    )
    header = ["set", "set-up", "solved", *(f"{limit} s" for limit in WITHIN_SECONDS), *_STATISTICS]
    return Table("Solved by set", header, blocks, f"{caption} {CREDIT}" if study.entries else caption, 2)


def _by_family(study: Study) -> Table:
    series = {setup.label: setup.times for setup in study.setups} | study.published(list(study.entries))
    rows = [
        [family, *(_solved([times[g] for g in graphs if g in times]) for times in series.values())]
        for family, graphs in study.families().items()
    ]
    return Table("Solved by family", ["family", *series], [rows], "* Published, from other machines.")


def _by_stage(study: Study) -> Table:
    blocks = []
    for name, graphs in study.sets().items():
        block: list[list[str]] = []
        members = set(graphs)
        for setup in study.setups:
            solved = [row for row in setup.rows if row.graph_hash in members and not row.failure]
            stages = Counter(re.sub(r"generation \d+", "generations", row.stage) for row in solved)
            stages.pop("", None)
            for k, (stage, runs) in enumerate(stages.most_common()):
                block.append(["" if block else name, "" if k else setup.label, stage, str(runs)])
        blocks += [block] if block else []
    caption = "The stage of the paper's Algorithm 1 that found the cycle; in a generation, its operator."
    return Table("Found by stage", ["set", "set-up", "stage", "runs"], blocks, caption, text_columns=3)


def _whole_sets(study: Study) -> Table:
    sets = {
        name: [graph for graph, entry in fhcp.manifest().items() if fhcp.SETS[name](entry)]
        for name in (*PAPER_SETS, "all")
    }
    ours = [
        [
            setup.label,
            *(_solved([setup.times[g] for g in graphs if g in setup.times]) for graphs in sets.values()),
        ]
        for setup in study.setups
    ]
    theirs = []
    for key, solver in SOLVERS.items():
        cells = []
        for name, graphs in sets.items():
            times = [time for g in graphs if (time := fhcp.manifest()[g].published.get(key)) is not None]
            counted = _solved(times) if len(times) == len(graphs) else ""
            cells.append(f"{solver.solved[name]}/{len(graphs)}" if name in solver.solved else counted)
        if any(cells):
            theirs.append([solver.label, *cells])
    caption = "Solved, of the FHCP graphs that each ran. * Published, from other machines."
    return Table(
        "Beside the published totals", ["solver", *sets], [ours, theirs] if study.entries else [], caption
    )


def _paper_times(study: Study) -> Table:
    blocks = []
    for name, graphs in study.sets().items():
        theirs = [
            [each.label, *map(seconds, each.times[name])] for each in SOLVERS.values() if name in each.times
        ]
        if theirs:
            ours = [
                [each.label, *_statistics(each.times.get(g, math.inf) for g in graphs)]
                for each in study.setups
            ]
            blocks.append([[name if i == 0 else "", *row] for i, row in enumerate(ours + theirs)])
    caption = (
        "Seconds. Ours are over the graphs that each set-up solved. * Published, from another machine, "
        "and over the graphs that all the paper's methods solved: in set C, only four."
    )
    return Table("Beside the paper's times", ["set", "solver", *_STATISTICS], blocks, caption, text_columns=2)


def _comparisons(study: Study) -> Table:
    baseline, rows = study.setups[0], []
    for setup in study.setups[1:]:
        if found := compare(setup, baseline):
            ties = found.graphs - found.wins - found.losses
            counts = [
                f"{found.wins} ({found.only_ours})",
                f"{found.losses} ({found.only_theirs})",
                f"{ties} ({found.neither})",
            ]
            rows.append(
                [setup.label, str(found.graphs), *counts, f"{found.ratio:.2f}", f"{found.p_value:.2g}"]
            )
    caption = (
        f"On the graphs that both ran. Times within {TIE_RATIO - 1:.0%} tie. In brackets: wins and losses "
        "where only one solved the graph, and ties where neither did. Speed-up is the geometric mean of the "
        "ratio of times, with an unsolved graph counted at its time limit. p is from a two-sided sign test."
    )
    header = ["set-up", "graphs", "wins", "losses", "ties", "speed-up", "p"]
    return Table(f"Against {baseline.label}", header, [rows], caption)


def _conflicts(study: Study) -> Table:
    unsolved = [
        g for g in study.graphs if all(each.times.get(g, math.inf) == math.inf for each in study.setups)
    ]
    setups = [each for each in study.setups if any(graph in each.conflicts for graph in unsolved)]
    graphs = [graph for graph in unsolved if all(graph in each.conflicts for each in setups)]
    means = {each.label: statistics.fmean(each.conflicts[g] for g in graphs) for each in setups if graphs}
    rows = []
    for setup in sorted(setups if graphs else [], key=lambda each: means[each.label]):
        lowest = sum(all(setup.conflicts[g] <= other.conflicts[g] for other in setups) for g in graphs)
        rows.append([setup.label, str(len(graphs)), f"{means[setup.label]:.2f}", str(lowest)])
    caption = (
        "The best tour's conflicting edges, as a mean over graphs and seeds, and the graphs on which no "
        "other set-up had fewer. Only graphs on which all these set-ups held a tour count."
    )
    return Table(
        "On the graphs that none solved", ["set-up", "graphs", "conflicts", "fewest on"], [rows], caption
    )


def _per_graph(study: Study, name: str, graphs: Sequence[str]) -> Table:
    published = study.published(graphs, complete=False)
    series = {setup.label: setup.times for setup in study.setups} | published
    rows = []
    for graph in graphs:
        row = study.graphs[graph]
        rows.append(
            [row.name, str(row.vertices), str(row.edges), *(seconds(t.get(graph)) for t in series.values())]
        )
    total = ["solved", "", "", *(_solved([t[g] for g in graphs if g in t]) for t in series.values())]
    caption = "Seconds; - is unsolved, and a blank is not run or not reported. " + CREDIT * bool(published)
    return Table(f"Graphs: {name}", ["graph", "vertices", "edges", *series], [rows, [total]], caption.strip())


def _solved(times: Sequence[float]) -> str:
    return f"{sum(time < math.inf for time in times)}/{len(times)}" if times else ""


def _statistics(times: Iterable[float]) -> list[str]:
    if not (solved := [time for time in times if time < math.inf]):
        return ["-"] * len(_STATISTICS)
    return [*map(seconds, (statistics.fmean(solved), statistics.median(solved), min(solved), max(solved)))]
