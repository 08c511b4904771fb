"""Answers that may miss vertices, or have several paths, as TSPLIB tours; and those or JSON read back."""

import json
import re
from collections.abc import Hashable
from contextlib import suppress
from typing import Any, BinaryIO

from hcma.check.partial import check_disjoint
from hcma.core.graph import Graph
from hcma.graphs.formats.source import Source
from hcma.problems.longest.library import Cover, Longest
from hcma.runtime.errors import InvalidCycleError

_KIND = re.compile(r"^COMMENT : A (cycle|path|cover by paths) of \d+ of the graph's", re.M)


def write_orders(result: Longest | Cover, out: BinaryIO) -> None:
    """The comment says what it is, since a plain tour that misses a vertex is a wrong one."""
    if isinstance(result, Cover):
        kind, orders = "cover by paths", result.paths
    else:
        kind, orders = "path" if result.path else "cycle", [result.cycle or []]
    size = sum(map(len, orders))
    lines = [
        f"NAME : {re.sub(r'[^A-Za-z0-9_.+-]', '_', result.name)}.tour",
        f"COMMENT : A {kind} of {size} of the graph's {result.vertices} vertices, verified by hcma",
        "TYPE : TOUR",
        f"DIMENSION : {size}",
        "TOUR_SECTION",
        *(line for order in orders for line in [*map(_word, order), "-1"]),
        "EOF\n",
    ]
    out.write("\n".join(lines).encode())


def orders_in(source: Source, graph: Graph) -> tuple[str, list[list[int]]] | None:
    """What `longest` or `cover` saved: its kind, and its verified vertices. None for any other file."""
    if (saved := _from_tours(source) or _from_json(source)) is None:
        return None
    kind, named = saved
    if not isinstance(named, list) or not all(isinstance(order, list) for order in named):
        raise source.error(f"the file holds no {kind}")
    vertex = {str(label): v for v, label in enumerate(graph.labels)}
    try:
        orders = [[vertex[str(label)] for label in order] for order in named]
    except KeyError as error:
        raise InvalidCycleError(f"{error.args[0]!r} is not a vertex of the graph") from None
    check_disjoint(graph, orders, closed=kind == "cycle")
    if kind == "cover by paths" and (missed := set(range(graph.n)).difference(*orders)):
        raise InvalidCycleError(f"vertex {graph.labels[min(missed)]!r} is not visited")
    return kind, orders


def _from_tours(source: Source) -> tuple[str, Any] | None:
    if not (kind := _KIND.search(source.text)):
        return None
    *tours, rest = re.split(r"(?m)^-1[ \t\r]*$", source.text.partition("\nTOUR_SECTION")[2])
    with suppress(ValueError, RecursionError):
        if rest.strip() == "EOF" and (len(tours) == 1 or kind[1] == "cover by paths"):
            return kind[1], [
                [json.loads(line) for line in tour.split("\n") if line.strip()] for tour in tours
            ]
    raise source.error(f"the {kind[1]} is truncated or damaged")


def _from_json(source: Source) -> tuple[str, Any] | None:
    with suppress(ValueError, RecursionError):
        if isinstance(saved := json.loads(source.text), dict) and "bound" in saved:
            if "paths" in saved:
                return "cover by paths", saved["paths"]
            return "path" if saved.get("path") else "cycle", [saved.get("cycle")]
    return None


def _word(label: Hashable) -> str:
    """As in any tour of hcma's: names go in quotes, so that none can pass for a -1."""
    text = str(label)
    return (
        text
        if isinstance(label, int) and label >= 0
        else json.dumps(text, ensure_ascii=not text.isprintable())
    )
