"""The tables that only FHCP graphs have: by family, and beside the figures that others have published."""

from hcma.experiments.bench import fhcp
from hcma.experiments.report.measurements import PAPER_SETS, Measurements
from hcma.experiments.report.published import SOLVERS
from hcma.experiments.report.table import STATISTICS, Line, Table, headed, seconds, solved_of, statistics_of

_PUBLISHED = "* Published, from other machines."


def by_family(data: Measurements) -> Table:
    """The graphs solved in each family. A family is a way to construct hard graphs."""
    published = data.published_times(list(data.entries))
    columns = data.own_times() | published
    lines = [
        [family, *(solved_of(times, graphs) for times in columns.values())]
        for family, graphs in data.families().items()
    ]
    return Table("Solved by family", ["family", *columns], [lines], _PUBLISHED if published else "")


def beside_published_totals(data: Measurements) -> Table:
    """Our counts, on the graphs that we ran, above the published counts on the whole sets."""
    sets = {
        name: [graph for graph, entry in fhcp.manifest().items() if fhcp.SETS[name](entry)]
        for name in (*PAPER_SETS, "all")
    }

    blocks: list[list[Line]] = []
    if data.entries and data.with_published:
        ours: list[Line] = [
            [series.name, *(solved_of(series.times, graphs) for graphs in sets.values())]
            for series in data.series
        ]
        theirs: list[Line] = []
        for column, solver in SOLVERS.items():
            cells = [_published_total(column, name, graphs) for name, graphs in sets.items()]
            if any(cells):
                theirs.append([solver.label, *cells])
        blocks = [ours, theirs]

    caption = f"The graphs solved in each set, of those that were run. {_PUBLISHED}"
    return Table("Beside the published totals", ["solver", *sets], blocks, caption)


def beside_published_times(data: Measurements) -> Table:
    """Our statistics of times above those in the paper's tables."""
    blocks = []
    for name, graphs in data.sets().items():
        solvers = [solver for solver in SOLVERS.values() if name in solver.times]
        if solvers and data.with_published:
            ours = [[series.name, *statistics_of(series.times, graphs)] for series in data.series]
            theirs = [[solver.label, *map(seconds, solver.times[name])] for solver in solvers]
            blocks.append(headed(name, ours + theirs))

    caption = (
        f"Ours are {data.unit}, over the graphs that each set-up solved. * Published seconds, from another "
        "machine, over the graphs that all the paper's methods solved. In set C those are only four."
    )
    return Table("Beside the paper's times", ["set", "solver", *STATISTICS], blocks, caption, text_columns=2)


def _published_total(column: str, set_name: str, graphs: list[str]) -> str:
    """The total as it was printed, or else as counted if there is a time for every graph, or else blank."""
    printed = SOLVERS[column].solved
    if set_name in printed:
        return f"{printed[set_name]}/{len(graphs)}"

    published = {graph: fhcp.manifest()[graph].published for graph in graphs}
    times = {graph: cells[column] for graph, cells in published.items() if column in cells}
    return solved_of(times, graphs) if len(times) == len(graphs) else ""
