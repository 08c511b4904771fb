"""Tells apart the formats that are nothing but rows of vertices, and so declare nothing.

Each has a function `evidence(table, suggested)` that says how well it accounts for the rows.
`suggested` is true if the file's extension names that format.
"""

from hcma.graphs.formats import graphs_in
from hcma.graphs.formats.rows import adjacency, adjlist, metis, neighbours, pairs
from hcma.graphs.formats.rows.table import Evidence, Table
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError

_RIVALS = {
    "adjacency": (adjacency, "an adjacency matrix"),
    "metis": (metis, "METIS's lists of neighbours"),
    "adjlist": (adjlist, "rows of a vertex and all its neighbours"),
    "neighbours": (neighbours, "rows that list the neighbours of each vertex in turn"),
    "pairs": (pairs, "several edges a row"),
}


def choose_format(source: Source, suggested: str | None) -> str:
    """The one format that the rows are in. `suggested` is the one that the file's extension names."""
    if source.options.columns:
        return "edgelist"
    if adjlist.with_colons(source):
        return "adjlist"
    table = Table(source)
    rivals = list(_RIVALS) if table.sample else []
    found = {name: _RIVALS[name][0].evidence(table, name == suggested) for name in rivals}
    if not (best := max(found.values(), default=Evidence.NONE)):
        return "edgelist"
    if suggested and found.get(suggested):
        return suggested
    rivals = [name for name in found if found[name] == best]
    if source.options.edge_weight is not None and found["adjacency"]:
        return "adjacency"
    called_edges = suggested == "edgelist" and "adjacency" not in rivals
    if best < Evidence.CERTAIN and (table.weighted_walk or called_edges):
        return "edgelist"
    meanings = [_RIVALS[name][1] for name in rivals]
    if best < Evidence.CERTAIN or suggested == "edgelist":
        rivals, meanings = [*rivals, "edgelist"], [*meanings, "one edge a row"]
    if len(rivals) > 1 and not _agree(source, rivals):
        if not any(source.working_flags("format", name) for name in rivals):
            return rivals[0]  # whose reader names the fault
        source.doubt(f"this may be {', or '.join(meanings)}", table.sample[0].line, format=rivals)
    return rivals[-1]


def _agree(source: Source, formats: list[str]) -> bool:
    try:
        graphs = [next(graphs_in(source.copy_with(format=format))) for format in formats]
    except InputError:
        return False
    return len({(tuple(graph.labels), graph.edges.tobytes()) for graph in graphs}) == 1
