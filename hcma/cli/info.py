"""`hcma info`: a graph's statistics."""

import json
from typing import TYPE_CHECKING

from hcma.cli.options import AsJson, GraphFile, with_reading
from hcma.cli.terminal import note, plain
from hcma.graphs.formats.options import ReadOptions

if TYPE_CHECKING:
    from hcma.problems.describe import Description


@with_reading
def info(
    reading: ReadOptions,
    graph: GraphFile,
    as_json: AsJson = False,
) -> None:
    """Show a graph's size, degrees, density, girth, diameter and a bound on its treewidth."""
    from hcma.graphs.formats import graphs_in
    from hcma.graphs.formats.source import opened
    from hcma.problems.describe import describe
    from hcma.runtime import compiling

    told: set[str] = set()

    def note_once(text: str) -> None:
        if text not in told:
            told.add(text)
            note(text)

    with compiling.announced(note_once), opened(graph, reading) as source:
        for each in graphs_in(source):
            for text in each.notes:
                note(f"{each.name}: {text}")
            description = describe(each)
            fields = vars(description) | {"read_as": source.reading}
            print(json.dumps(fields) if as_json else _block(description, source.reading), flush=True)


def _block(it: "Description", read_as: str) -> str:
    girth = "none (no cycle)" if it.girth is None else f"{it.girth:,}"
    if not it.girth_exact:
        girth = "not computed" if it.girth is None else f"at most {girth}"
    diameter = "at least " * (not it.diameter_exact) + f"{it.diameter or 0:,}"
    rows = {
        "read as": plain(read_as),
        "vertices": f"{it.vertices:,}",
        "arcs" if it.directed else "edges": f"{it.edges:,}"
        + f" ({it.fixed_edges:,} fixed)" * bool(it.fixed_edges),
        "degree": f"minimum {it.min_degree:,}, average {it.average_degree:.2f}, maximum {it.max_degree:,}",
        "density": f"{it.density:.4g}",
        "components": f"{it.components:,}",
        "girth": girth,
        "diameter": "none (not connected)" if it.diameter is None else diameter,
        "treewidth": "not computed" if it.width_bound is None else f"at most {it.width_bound:,}",
    }
    title = plain(it.name) + " (directed; from the degrees on, directions are ignored)" * it.directed
    return "\n".join([title, *(f"  {key:<11} {value}" for key, value in rows.items())])
