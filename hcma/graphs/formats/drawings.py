"""What drawing tools add to a graph: boxes that group its vertices, and arrowheads.

GraphML, GML, DOT and JSON each have their own way to write these. Their readers all treat them as here.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from hcma.graphs.formats.context import ReadContext, quoted


class Arrowheads(NamedTuple):
    """How an edge is drawn, and whether the file declares it an arc. That is None if it does not say."""

    is_arc: bool | None
    at_tail: bool
    at_head: bool


def without_groups(
    nodes: Iterable[str], groups: Collection[str], ends: Iterable[str], context: ReadContext
) -> list[str]:
    """The nodes that are vertices. A group, which is a node that contains others, is none.

    An edge that ends at a group is refused. It could stand for an edge to each member, or to any one.
    """
    if not groups:
        return list(nodes)

    for end in ends:
        if end in groups:
            cause = f"an edge ends at the group {quoted(end)}, and a group is no vertex"
            raise context.error(f"{cause}; join the edge to a node inside it", context.line_of(end))

    example = quoted(min(groups))
    which = f"the group {example}" if len(groups) == 1 else f"{len(groups):,} groups, such as {example}"
    context.notes.append(f"skipped {which}: a group is no vertex, though its members are")
    return [node for node in nodes if node not in groups]


def note_arrowheads(drawn: Iterable[Arrowheads], context: ReadContext) -> None:
    """Tell the user where the picture shows other directions than those that were read."""
    if context.options.undirected:
        return

    notes = {_disagreement(arrowheads, context.directed) for arrowheads in drawn}
    context.notes += sorted(filter(None, notes))


def _disagreement(arrowheads: Arrowheads, user_wants_arcs: bool) -> str | None:
    """A note, if an edge that is drawn in this way is not read as it looks."""
    is_arc, at_tail, at_head = arrowheads
    looks_one_way = at_tail != at_head

    if is_arc is None and not user_wants_arcs:
        return (
            "there are edges with arrowheads; only --directed reads them as arcs" if looks_one_way else None
        )
    if is_arc is False:
        return (
            "there are edges with arrowheads, which the file declares undirected" if looks_one_way else None
        )

    if not looks_one_way:
        look = "arrowheads at both ends" if at_head else "no arrowheads"
        return f"there are edges with {look}, which were read as arcs; --undirected drops all directions"
    if at_tail:
        return "there are arcs that are drawn backwards; each was read from its source to its target"
    return None


def arrowheads_in_graphviz(is_arc: bool, attributes: dict[str, str]) -> Arrowheads:
    """How Graphviz draws an edge that has these attributes."""
    direction = attributes.get("dir") or ("forward" if is_arc else "none")
    at_tail = direction in ("back", "both") and attributes.get("arrowtail") != "none"
    at_head = direction in ("forward", "both") and attributes.get("arrowhead") != "none"
    return Arrowheads(is_arc, at_tail, at_head)
