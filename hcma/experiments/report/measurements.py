"""The rows of some results files, arranged for tables and charts."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from hcma.experiments.bench import fhcp
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.selection import natural_order
from hcma.experiments.report.published import SOLVERS
from hcma.experiments.report.series import setups_of

PAPER_SETS = ("first100", "A", "C", "F")


class Study:
    """A graph is known by its hash."""

    def __init__(self, rows: Sequence[Row], cpu: bool = False) -> None:
        self.cpu = cpu  # our times are CPU seconds, which a busy machine distorts less
        if cpu:
            rows = [replace(row, seconds=row.cpu_seconds) for row in rows]
        self.setups = setups_of(rows)
        self.graphs = {row.graph_hash: row for row in sorted(rows, key=lambda row: natural_order(row.name))}
        self.entries = {graph: entry for graph in self.graphs if (entry := fhcp.manifest().get(graph))}

    def sets(self) -> dict[str, list[str]]:
        """The graphs of each of the paper's sets that has any, then all graphs unless that adds nothing."""
        sets = {
            name: [g for g, entry in self.entries.items() if fhcp.SETS[name](entry)] for name in PAPER_SETS
        }
        sets["not FHCP"] = [graph for graph in self.graphs if graph not in self.entries and self.entries]
        if all(len(graphs) < len(self.graphs) for graphs in sets.values()):
            sets["all"] = list(self.graphs)
        return {name: graphs for name, graphs in sets.items() if graphs}

    def families(self) -> dict[str, list[str]]:
        families = defaultdict(list)
        for graph, entry in self.entries.items():
            families[entry.family].append(graph)
        return dict(sorted(families.items()))

    def published(self, graphs: Sequence[str], *, complete: bool = True) -> dict[str, dict[str, float]]:
        """By label, the times of solvers that report on all these graphs, or unless `complete`, on any."""
        entries = {graph: self.entries[graph] for graph in graphs if graph in self.entries}
        columns = {
            solver.label: {g: entry.published[key] for g, entry in entries.items() if key in entry.published}
            for key, solver in SOLVERS.items()
        }
        least = max(1, len(graphs)) if complete else 1
        return {label: times for label, times in columns.items() if len(times) >= least}
