"""The nodes of node-link JSON: their names, and how the edges refer to them."""

import json
import math
from typing import Any

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.source import Source

ID_KEYS = ("id", "key", "name", "label", "v")  # in order of preference


def name_of(source: Source, value: Any) -> str:
    """A vertex's name. Keys are always text, so 1 and "1" are one vertex. A list was a tuple in Python."""
    if isinstance(value, list):
        return f"({', '.join(name_of(source, item) for item in value)})"
    if value is None or isinstance(value, dict) or (isinstance(value, float) and not math.isfinite(value)):
        raise source.error(f"expected the name of a vertex, found {quoted(json.dumps(value))}")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def fields_of(element: Any) -> Any:
    """A node or an edge without the wrapper `data` in which Cytoscape keeps its fields."""
    if not isinstance(element, dict) or "id" in element or "source" in element:
        return element
    return element["data"] if isinstance(element.get("data"), dict) else element


def names_of_nodes(source: Source, listed: Any) -> tuple[list[str], bool]:
    """The names of the nodes in a list or dict, and whether they are certainly what the edges refer to."""
    nodes = list(map(fields_of, listed))
    if not any(isinstance(node, dict) for node in nodes):
        return [name_of(source, node) for node in nodes], True

    for key in ID_KEYS:
        if all(isinstance(node, dict) and key in node for node in nodes):
            return [name_of(source, node[key]) for node in nodes], key in ("id", "v")
    return list(map(str, range(len(nodes)))), True


def resolve_references(source: Source, nodes: list[str], are_ids: bool, references: list[str]) -> list[str]:
    """The node that each reference means. Edges give their nodes' names, or in d3 their indices."""
    known = set(nodes)
    if len(known) < len(nodes):
        raise source.error("two nodes have ids that are spelt alike")

    node_at = {str(index): name for index, name in enumerate(nodes)}
    are_names = known.issuperset(references)
    are_indices = all(reference in node_at for reference in references)
    if are_names and are_indices and not are_ids and any(node_at[each] != each for each in references):
        raise source.error("the edges may give the nodes' names, or their places; give each node an 'id'")

    if are_names:
        return references
    if are_indices and (not are_ids or known.isdisjoint(node_at)):
        return [node_at[reference] for reference in references]

    unknown = next(reference for reference in references if reference not in known)
    raise source.error(f"no node has the id {quoted(unknown)}")
