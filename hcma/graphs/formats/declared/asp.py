"""Graphs as facts of answer-set programming, such as `node(1..6). edge(1,2).`

The language has no standard predicates for graphs, so this module must choose the one that holds the edges.
It takes the one that the user names, or one with a usual name, or else the only one with two arguments.
`asp_facts.py` does the parsing.
"""

import re
from collections.abc import Iterator

from hcma.graphs.formats.declared.asp_facts import Facts, Predicate, parse_facts
from hcma.graphs.formats.labels import label_names
from hcma.graphs.formats.reading import Labels, Reading
from hcma.graphs.formats.source import Source

_VERTEX_NAMES = {"node", "vertex", "vtx", "v", "n", "city"}
_ARC_NAMES = {"arc", "dedge"}
_EDGE_NAMES = {"edge", "e", "link", *_ARC_NAMES}
_PATH_END_NAMES = {"start", "initial", "bound", "source", "first", "end", "goal", "target", "last"}


def read(source: Source) -> Iterator[Reading]:
    """Read the file's one graph."""
    facts = parse_facts(source)
    of_vertices = [
        predicate for predicate in facts if predicate.name in _VERTEX_NAMES and predicate.arity == 1
    ]
    of_edges = _edge_predicate(source, facts, has_vertices=bool(of_vertices))

    nodes = [arguments[0] for predicate in of_vertices for arguments in facts[predicate]]
    ends = [end for arguments in facts[of_edges] for end in arguments[:2]] if of_edges else []
    terms = nodes + ends
    labels, vertices = label_names(_without_quotes(terms) if '"' in source.text else terms)

    others = {key: facts[key] for key in facts if key != of_edges and key not in of_vertices}
    if others:
        source.skip(f"the facts {', '.join(map(str, list(others)[:10]))}")
        _check_other_facts(source, others, of_edges, set(terms), labels)

    if of_edges:
        source.read_as.append(f"facts {of_edges}")
    if of_edges and of_edges.arity == 3:
        source.skip(f"the third argument of {of_edges.name} as a weight")

    arcs = True if of_edges and of_edges.name in _ARC_NAMES else None
    yield Reading(labels, vertices[len(nodes) :].reshape(-1, 2), arcs, "lists")


def _edge_predicate(source: Source, facts: Facts, has_vertices: bool) -> Predicate | None:
    """The predicate that holds the edges. It is None for a graph that has vertices alone."""
    wanted = (source.options.predicate or "").lower()
    possible = [predicate for predicate in facts if predicate.arity in (2, 3)]
    if wanted:
        chosen = [predicate for predicate in possible if wanted in (predicate.name, str(predicate))]
    else:
        usual = [predicate for predicate in possible if predicate.name in _EDGE_NAMES]
        chosen = usual or [predicate for predicate in possible if predicate.arity == 2]

    if len(chosen) == 1:
        return chosen[0]
    if has_vertices and not wanted and not possible:
        return None

    found = [str(predicate) for predicate in (chosen or possible)[:3]]
    cause = f"expected one kind of fact like `{wanted or 'edge'}(1,2).`, and found {found or 'none'}"
    source.doubt(cause, predicate=found)
    raise source.error(cause)


def _check_other_facts(
    source: Source, others: Facts, of_edges: Predicate | None, vertices: set[str], labels: Labels
) -> None:
    """Doubt the reading if facts that were not read could add vertices, edges or directions."""
    is_guess = of_edges is not None and of_edges.name not in _EDGE_NAMES and not source.options.predicate
    for predicate, facts in others.items():
        name, arity = predicate
        if name in ("directed", "digraph") and not (of_edges and of_edges.name in _ARC_NAMES):
            source.doubt_direction(f"{predicate} may say that the edges are arcs", source.line_of(name))

        # As in `edge((1,2)).`, or in `node(7,red).` for a vertex that is in no edge.
        may_add_edges = name in _EDGE_NAMES and arity > 0 and (of_edges is None or name == of_edges.name)
        may_add_vertex = (
            name in _VERTEX_NAMES and arity > 1 and any(fact[0] not in vertices for fact in facts)
        )
        if may_add_edges or may_add_vertex:
            cause = f"{predicate} would be skipped, but may hold vertices or edges"
            source.doubt(cause, source.line_of(name), "write them like `node(1). edge(1,2).`", predicate=[])

        if of_edges and is_guess and not _describes_vertices(predicate, others, vertices, labels):
            cause = f"{of_edges} is not known to be the edges, and leaves {predicate} unexplained"
            source.doubt(cause, source.line_of(name), predicate=[of_edges.name])


def _describes_vertices(predicate: Predicate, facts: Facts, vertices: set[str], labels: Labels) -> bool:
    """Whether a predicate only says more about known vertices, as `start(3).` and `colour(3,red).` do."""
    highest = labels[-1]
    gives_highest = isinstance(highest, int) and facts[predicate] == [(str(highest),)]
    if gives_highest and predicate.name not in _PATH_END_NAMES:
        return False  # it may be the size of a board, whose squares the "edges" are

    subjects = max(predicate.arity - 1, 1)  # the last of several arguments may be any value
    return all(vertices.issuperset(arguments[:subjects]) for arguments in facts[predicate])


def _without_quotes(terms: list[str]) -> list[str]:
    """Strings lose their quotes, unless "a" would then be the same vertex as a."""
    bare = {term: re.sub(r"\\(.)", r"\1", term[1:-1]) if term[0] == '"' else term for term in set(terms)}
    if len(set(bare.values())) < len(bare):
        return terms
    return [bare[term] for term in terms]
