"""What programs add to node-link JSON that can change the vertices, the edges or their direction.

| dialect | directions | nodes that contain others |
|---|---|---|
| networkx, rustworkx | `directed` | |
| JSON Graph Format | `directed` on the graph or an edge; true by default | |
| graphology | `options.type`; `undirected` on an edge | |
| PG-JSON | arcs, but for `undirected` on an edge | |
| graphlib, dagre | `options.directed` | `parent` |
| Cytoscape | | `parent` |
| GoJS | | `isGroup` |
| React Flow, JSON Canvas | | `parentId`, or the `type` "group" |
| Graphviz | `directed` | subgraphs |

Hyperedges and nested graphs, as in ELK, are refused.
"""

from collections.abc import Iterator
from typing import Any

from hcma.graphs.formats.column_names import EDGE_KEYS, KINDS_OF_EDGE, NODE_KEYS, means_directed, words_in
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.drawings import Arrowheads, arrowheads_in_graphviz, note_arrowheads, without_groups
from hcma.graphs.formats.objects.json_nodes import fields_of, name_of
from hcma.graphs.formats.source import Source

Fields = dict[str, Any]

# The keys that declare a graph's direction with a yes or a no, and those that name its kind.
_DIRECTED_KEYS = ("directed", "is directed")
_UNDIRECTED_KEYS = ("undirected", "is undirected")
_KIND_KEYS = ("type", "kind", "graph type", "direction", "edge type", "edgedefault", "defaultedgetype")
_KINDS_OF_GRAPH = KINDS_OF_EDGE | {"digraph": True, "multidigraph": True, "dag": True}

_JGF_GRAPH_KEYS = {"id", "type", "label", "directed", "nodes", "edges", "metadata"}
_JGF_EDGE_KEYS = {"id", "source", "target", "relation", "directed", "label", "metadata"}


# Rewriting a dialect as plain node-link data


def as_node_link(source: Source, value: Any) -> Any:
    """Graphviz's JSON and Cytoscape's single list of elements as `nodes` and `edges`. Others stay."""
    if isinstance(value, dict) and "_subgraph_cnt" in value:
        return _from_graphviz(source, value)
    if isinstance(value, dict) and _are_mixed_elements(value.get("elements")):
        return value | {"elements": as_node_link(source, value["elements"])}

    if _are_mixed_elements(value):
        nodes = [element for element in value if "source" not in element["data"]]
        edges = [element for element in value if "source" in element["data"]]
        return {"nodes": nodes, "edges": edges}
    return value


def _are_mixed_elements(value: Any) -> bool:
    if not isinstance(value, list):
        return False
    if not all(isinstance(element, dict) and isinstance(element.get("data"), dict) for element in value):
        return False
    return {"source" in element["data"] for element in value} == {True, False}


def _from_graphviz(source: Source, value: Fields) -> Fields:
    """Its `objects` are the subgraphs and then the nodes. An edge gives its ends as indices into them."""
    try:
        names = [each["name"] for each in value.get("objects", [])]
        records = value.get("edges", [])
        edges = [{"source": names[edge["tail"]], "target": names[edge["head"]]} for edge in records]

        subgraphs = names[: value["_subgraph_cnt"]]
        nodes = names[value["_subgraph_cnt"] :]
        clusters = {name for name in subgraphs if str(name).startswith("cluster")}.intersection(nodes)
    except (TypeError, LookupError):
        raise source.error("this is Graphviz's JSON, but its objects or edges are damaged") from None

    nodes = without_groups(nodes, clusters, (end for edge in edges for end in edge.values()), source)
    is_directed = value.get("directed")
    note_arrowheads((arrowheads_in_graphviz(bool(is_directed), edge) for edge in records), source)
    return {"nodes": nodes, "edges": edges, "directed": is_directed}


# What is refused


def refuse_unsupported(source: Source, fields: Fields, nodes: list[Any], edges: list[Fields]) -> None:
    """Refuse hyperedges, and graphs inside nodes. `fields` are the keys beside the edges."""
    has_many_ends = bool(edges) and bool({"sources", "targets", "nodes"} & edges[0].keys())
    if _holds_records(fields.get("children")) and edges:
        raise source.error("this looks like ELK's JSON; save the graph as an edge list or GraphML")
    if fields.get("hyperedges") or (has_many_ends and "source" not in edges[0]):
        raise source.error("hyperedges are not supported")

    for node in nodes:
        if isinstance(node, dict):
            for key in node.keys() & {"children", "graph", *NODE_KEYS, *EDGE_KEYS}:
                inner = node[key]
                if _holds_records(inner) or (isinstance(inner, dict) and _holds_records(inner.get("nodes"))):
                    raise source.error(
                        f"a node has {quoted(key)} of its own; nested graphs are not supported"
                    )


def _holds_records(value: Any) -> bool:
    return isinstance(value, list) and len(value) > 0 and isinstance(value[0], dict)


# Groups


def find_groups(
    source: Source, fields: Fields, listed: list[Any], names: list[str], ends: list[str]
) -> set[str]:
    """The names of the nodes that are boxes around others. `listed` are the nodes as the file has them."""
    options = fields.get("options")
    is_compound = isinstance(options, dict) and options.get("compound") is True

    groups: set[str] = set()
    possible_groups: set[str] = set()
    for name, element in zip(names, listed, strict=True):
        node = fields_of(element)
        if not isinstance(node, dict):
            continue

        is_drawn = "position" in node or "width" in node
        if node.get("isGroup") is True or (is_drawn and node.get("type") == "group"):
            groups.add(name)

        parent = node.get("parent", node.get("parentId", node.get("parentNode")))
        if isinstance(parent, str | int):
            is_from_cytoscape = node is not element
            is_certain = is_from_cytoscape or is_compound or (is_drawn and "parent" not in node)
            (groups if is_certain else possible_groups).add(name_of(source, parent))

    # Elsewhere `parent` may be an ordinary attribute, as in a tree. Then the parents have edges.
    if possible_groups and possible_groups.isdisjoint(ends):
        groups |= possible_groups
    return groups.intersection(names) if groups else groups


# Directions


def declared_direction(source: Source, fields: Fields) -> bool | None:
    """Whether the keys beside the edges, or in a dict beside them, say that the edges are arcs."""
    for holder in [fields, *(field for field in fields.values() if isinstance(field, dict))]:
        for key, value in holder.items():
            if isinstance(value, str | int):
                is_directed = _meaning(source, key, value)
                if is_directed is not None:
                    return is_directed

    options = fields.get("options")
    return True if isinstance(options, dict) and options.get("type") == "mixed" else None


def _meaning(source: Source, key: str, value: str | int) -> bool | None:
    """What one key says of the direction. None means that it is about something else."""
    name = " ".join(words_in(key))
    if name in _KIND_KEYS:
        return _KINDS_OF_GRAPH.get(str(value).lower())
    if name not in _DIRECTED_KEYS + _UNDIRECTED_KEYS:
        return None

    is_yes = means_directed(value)
    if is_yes is None:
        raise source.error(f"{quoted(key)} must be true or false, not {quoted(str(value))}")
    return is_yes == (name in _DIRECTED_KEYS)


def default_direction(source: Source, keys: list[str], fields: Fields, edges: list[Fields]) -> bool | None:
    """True for the two dialects whose edges are arcs unless they say otherwise. `keys` lead to the edges."""
    if not edges or source.directed or source.options.undirected:
        return None

    edge_keys = edges[0].keys()
    may_be_jgf = (
        keys in (["graph", "edges"], ["graphs", "edges"])
        and fields.keys() <= _JGF_GRAPH_KEYS
        and {"source", "target"} <= edge_keys <= _JGF_EDGE_KEYS
    )
    is_jgf = isinstance(fields.get("nodes"), dict) or {"relation", "metadata"} & (edge_keys | fields.keys())

    if may_be_jgf and not is_jgf:  # people who have never heard of that format write the same
        source.notes.append("if this is the JSON Graph Format, its edges are arcs; --directed reads them so")
        return None
    if may_be_jgf or edge_keys >= {"from", "to", "labels", "properties"}:
        dialect = "the JSON Graph Format" if may_be_jgf else "PG-JSON"
        source.notes.append(f"in {dialect} edges are arcs by default; --undirected drops all directions")
        return True
    return None


def complete_directions(edges: list[Fields], default: bool | None) -> None:
    """If some edges say whether they are arcs, make the others say so too.

    The others follow the graph's `default`. If there is none, and the edges that say anything all say the
    same, then those are taken to be the exceptions, and the others get the opposite.
    """
    for key in set[str]().union(*edges) & {"directed", "undirected", "bidirectional"}:
        answers = {means_directed(edge[key]) for edge in edges if edge.get(key) is not None}
        if default is not None:
            implied = default == (key == "directed")
        elif len(answers) == 1:
            implied = not answers.pop()
        else:
            continue

        for edge in edges:
            if edge.get(key) is None:
                edge[key] = implied


def arrowheads_of(edges: list[Fields], is_arc: bool | None) -> Iterator[Arrowheads]:
    """How the edges are drawn that have `arrows`, as in vis.js: "to", "to, from" or {"to": true}."""
    for edge in edges:
        arrows = edge.get("arrows")
        if isinstance(arrows, dict):
            arrows = " ".join(
                end for end, style in arrows.items() if style not in (False, {"enabled": False})
            )
        if isinstance(arrows, str):
            yield Arrowheads(is_arc, "from" in arrows, "to" in arrows)
