"""Chooses the format of a file of plain rows.

The edge list is the default, since nearly any rows can be read as edges. Each other format is its *rival*,
and has a function `fit(table, suggested)` that says how well it accounts for the rows. `suggested` is true if
the file's extension names that format. A rival whose fit is certain wins. One whose fit is merely possible
makes a doubt, unless it gives the same graph.
"""

from collections.abc import Callable
from typing import NamedTuple

from hcma.graphs.formats import graphs_in
from hcma.graphs.formats.rows import adjacency, adjlist, metis, neighbours, pairs
from hcma.graphs.formats.rows.colon_lists import normalise_to_colons
from hcma.graphs.formats.rows.table import Fit, Table
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError


class _Rival(NamedTuple):
    fit: Callable[[Table, bool], Fit]
    description: str


_RIVALS = {
    "adjacency": _Rival(adjacency.fit, "an adjacency matrix"),
    "metis": _Rival(metis.fit, "METIS's lists of neighbours"),
    "adjlist": _Rival(adjlist.fit, "rows of a vertex and all its neighbours"),
    "neighbours": _Rival(neighbours.fit, "rows that list the neighbours of each vertex in turn"),
    "pairs": _Rival(pairs.fit, "several edges a row"),
}


def choose_format(source: Source, suggested: str | None) -> str:
    """The one format that the rows are in. `suggested` is the one that the file's extension names."""
    if source.options.columns:
        return "edgelist"
    if normalise_to_colons(source):
        return "adjlist"
    table = Table(source)
    if not table.sample:
        return "edgelist"

    fits = {name: rival.fit(table, name == suggested) for name, rival in _RIVALS.items()}
    best_fit = max(fits.values())
    if best_fit == Fit.NONE:
        return "edgelist"
    if suggested and fits.get(suggested):
        return suggested
    if source.options.edge_weight is not None and fits["adjacency"]:
        return "adjacency"

    candidates = [name for name in fits if fits[name] == best_fit]
    if best_fit == Fit.POSSIBLE:
        if table.is_weighted_walk:
            return "edgelist"
        if "adjacency" not in candidates and (suggested == "edgelist" or _only_first_row_differs(table)):
            return "edgelist"

    if best_fit == Fit.POSSIBLE or suggested == "edgelist":
        candidates.append("edgelist")
    return _choose_among(table, candidates)


def _only_first_row_differs(table: Table) -> bool:
    """Whether a wider first row stands above rows that are all pairs.

    Such a row is more likely a header like `n k m` than a list. The edge list's reader will doubt it.
    """
    first, *others = map(len, table.data_rows)
    return len(others) > 2 and len(set(others)) == 1 and first > others[0] == 2


def _choose_among(table: Table, candidates: list[str]) -> str:
    """Any of the formats, if they agree. Otherwise the user must choose."""
    source = table.source
    if len(candidates) == 1 or _give_the_same_graph(source, candidates):
        return candidates[-1]

    meanings = [_RIVALS[name].description if name in _RIVALS else "one edge a row" for name in candidates]
    cause = f"this may be {', or '.join(meanings)}"
    line = table.sample[table.title_count].line
    if any(source.working_flags("format", name) for name in candidates if name in _RIVALS):
        source.doubt(cause, line, format=candidates)

    # Every rival finds a fault. To recommend the one format that is left could turn a damaged matrix into
    # a wrong graph, so the user is told of the fault.
    if source.working_flags("format", "edgelist"):
        fault = _fault(source, candidates[0])
        edit = "if the rows are edges, head their first two columns source and target"
        source.doubt(f"{cause}, but the first reading fails ({fault})", line, edit)
    return candidates[0]


def _give_the_same_graph(source: Source, formats: list[str]) -> bool:
    try:
        graphs = [next(graphs_in(source.on_trial("format", format))) for format in formats]
    except InputError:
        return False
    return len({(tuple(graph.labels), graph.edges.tobytes()) for graph in graphs}) == 1


def _fault(source: Source, format: str) -> str:
    """What this format's reader says against the file, without the file's name."""
    try:
        next(graphs_in(source.on_trial("format", format)))
    except InputError as error:
        return str(error).removeprefix(source.path).lstrip(":, ")
    return ""
