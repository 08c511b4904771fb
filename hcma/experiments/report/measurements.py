"""The series of one report, with the graphs that they ran on and what others have published on those."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from hcma.experiments.bench import fhcp
from hcma.experiments.bench.selection import natural_order
from hcma.experiments.report.published import SOLVERS
from hcma.experiments.report.series import Series

PAPER_SETS = ("first100", "A", "C", "F")

Times = dict[str, float]  # seconds by the hash of a graph, and infinite where it is unsolved


class Measurements:
    """What tables and charts are made from. A graph is known by its hash.

    Attributes
    ----------
    series
        One for each set-up. The first is the baseline of comparisons.
    cpu
        Whether times are CPU seconds. They are if that is asked for, or if any run was limited by them.
    with_published
        Whether other people's times are shown beside ours.
    graphs
        One row for each graph, which has its name and size, in the natural order of the names.
    entries
        The manifest's entry for each graph that belongs to the FHCP Challenge Set.
    """

    def __init__(self, series: Sequence[Series], cpu: bool = False, with_published: bool = True) -> None:
        rows = [row for each in series for row in each.rows]
        self.cpu = cpu or any(row.cpu_limit for row in rows)
        self.series = [_on_cpu_clock(each) if self.cpu else each for each in series]
        self.with_published = with_published

        rows.sort(key=lambda row: natural_order(row.name))
        self.graphs = {row.graph_hash: row for row in rows}
        self.entries = {graph: fhcp.manifest()[graph] for graph in self.graphs if graph in fhcp.manifest()}

    @property
    def unit(self) -> str:
        return "CPU seconds" if self.cpu else "seconds"

    def sets(self) -> dict[str, list[str]]:
        """The graphs of each of the paper's sets that has any, then all graphs unless that adds nothing."""
        sets = {}
        for name in PAPER_SETS:
            sets[name] = [graph for graph, entry in self.entries.items() if fhcp.SETS[name](entry)]
        if self.entries:
            sets["not FHCP"] = [graph for graph in self.graphs if graph not in self.entries]
        if all(len(graphs) < len(self.graphs) for graphs in sets.values()):
            sets["all"] = list(self.graphs)
        return {name: graphs for name, graphs in sets.items() if graphs}

    def families(self) -> dict[str, list[str]]:
        families = defaultdict(list)
        for graph, entry in self.entries.items():
            families[entry.family].append(graph)
        return dict(sorted(families.items()))

    def own_times(self) -> dict[str, Times]:
        return {each.name: each.times for each in self.series}

    def published_times(self, graphs: Sequence[str], *, complete: bool = True) -> dict[str, Times]:
        """The times of the solvers that report on all these graphs, or unless `complete`, on any of them."""
        if not self.with_published:
            return {}

        published = {graph: self.entries[graph].published for graph in graphs if graph in self.entries}
        found = {}
        for column, solver in SOLVERS.items():
            times = {graph: cells[column] for graph, cells in published.items() if column in cells}
            if times and (len(times) == len(graphs) or not complete):
                found[solver.label] = times
        return found


def _on_cpu_clock(series: Series) -> Series:
    """Judge each run as if its limit had been on CPU time."""
    return Series(series.name, [replace(row, cpu_limit=True) for row in series.rows])
