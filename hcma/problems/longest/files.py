"""The files of `longest` and `cover`: writing them as TSPLIB tours, and reading those or their JSON back.

A tour that misses a vertex would be a wrong one, so the file's comment says what kind of answer it holds. A
cover has one tour for each path, and each tour ends with -1.
"""

import json
import re
from contextlib import suppress
from typing import Any, BinaryIO

from hcma.check.partial import check_disjoint
from hcma.core.graph import Graph
from hcma.graphs.formats.source import Source
from hcma.graphs.formats.tour import label_in_tour_file
from hcma.problems.longest.results import Cover, Longest
from hcma.runtime.errors import InvalidCycleError

_COVER = "cover by paths"
_COMMENT = re.compile(rf"^COMMENT : A (cycle|path|{_COVER}) of \d+ of the graph's", re.M)
_END_OF_TOUR = re.compile(r"^-1[ \t\r]*$", re.M)


def write_orders(result: Longest | Cover, out: BinaryIO) -> None:
    """Write the cycle, the path or the paths of a result as a TSPLIB tour file."""
    if isinstance(result, Cover):
        kind = _COVER
        orders = result.paths
    else:
        kind = "path" if result.path else "cycle"
        orders = [result.cycle or []]

    name = re.sub(r"[^A-Za-z0-9_.+-]", "_", result.name)
    size = sum(map(len, orders))
    lines = [
        f"NAME : {name}.tour",
        f"COMMENT : A {kind} of {size} of the graph's {result.vertices} vertices, verified by hcma",
        "TYPE : TOUR",
        f"DIMENSION : {size}",
        "TOUR_SECTION",
    ]
    for order in orders:
        lines += map(label_in_tour_file, order)
        lines.append("-1")
    lines.append("EOF\n")

    out.write("\n".join(lines).encode())


def orders_in(source: Source, graph: Graph) -> tuple[str, list[list[int]]] | None:
    """Read and verify what `longest` or `cover` saved, or return None if this is some other file.

    Returns the kind of answer, and the vertex numbers along its cycle or along each of its paths.
    """
    saved = _from_tours(source) or _from_json(source)
    if saved is None:
        return None

    kind, labelled_orders = saved
    if not isinstance(labelled_orders, list) or not all(isinstance(each, list) for each in labelled_orders):
        raise source.error(f"the file holds no {kind}")

    vertex_of = {str(label): vertex for vertex, label in enumerate(graph.labels)}
    try:
        orders = [[vertex_of[str(label)] for label in order] for order in labelled_orders]
    except KeyError as error:
        raise InvalidCycleError(f"{error.args[0]!r} is not a vertex of the graph") from None

    check_disjoint(graph, orders, closed=kind == "cycle")
    missed = set(range(graph.n)).difference(*orders)
    if kind == _COVER and missed:
        raise InvalidCycleError(f"vertex {graph.labels[min(missed)]!r} is not visited")
    return kind, orders


def _from_tours(source: Source) -> tuple[str, Any] | None:
    """Return the kind and the lists of labels in a file that `write_orders` wrote."""
    comment = _COMMENT.search(source.text)
    if comment is None:
        return None

    kind = comment[1]
    _, _, section = source.text.partition("\nTOUR_SECTION")
    *tours, rest = _END_OF_TOUR.split(section)

    if rest.strip() == "EOF" and (len(tours) == 1 or kind == _COVER):
        with suppress(ValueError, RecursionError):
            return kind, [_labels_in(tour) for tour in tours]
    raise source.error(f"the {kind} is truncated or damaged")


def _from_json(source: Source) -> tuple[str, Any] | None:
    """Return the kind and the lists of labels in what `--json` printed."""
    try:
        saved = json.loads(source.text)
    except (ValueError, RecursionError):
        return None

    if not isinstance(saved, dict) or "bound" not in saved:
        return None
    if "paths" in saved:
        return _COVER, saved["paths"]

    kind = "path" if saved.get("path") else "cycle"
    return kind, [saved.get("cycle")]


def _labels_in(tour: str) -> list[Any]:
    return [json.loads(line) for line in tour.split("\n") if line.strip()]
