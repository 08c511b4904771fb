"""GML, through networkx. Vertices take their labels if all have different ones, else their ids."""

import re
from collections.abc import Iterator

import numpy as np

from hcma.graphs.formats.labels import label_distinct_names
from hcma.graphs.formats.reading import Reading
from hcma.graphs.formats.source import Source

_TOKEN = re.compile(r'"[^"]*"|#.*|\b(?=\w*[A-Z])(?i:graph|node|edge|id|label|source|target|directed)\b')


def read(source: Source) -> Iterator[Reading]:
    import networkx

    text = _TOKEN.sub(_normalised, source.text)
    declared = re.search(r"\bdirected\s+0\b", text)
    # networkx refuses a repeated edge in a simple graph, and forgets which end of an edge came first.
    extra = " multigraph 1 " + "directed 1 " * (source.directed and not declared)
    text = re.sub(r"^[ \t]*graph\s*\[", lambda match: match[0] + extra, text, count=1, flags=re.M)
    try:
        parsed = networkx.parse_gml(text.split("\n"), label=None)
    except Exception as error:  # on odd input it raises errors of many kinds
        cause = str(error).partition("\n")[0][:120]
        place = re.search(r" at \((\d+), \d+\)$", cause)
        line = min(int(place[1]), source.line_at(len(source.text.rstrip()))) if place else None
        fault = "truncated" if "found EOF" in cause else "not valid GML"
        raise source.error(f"the file is {fault}: {cause.partition(' at (')[0]}", line) from None
    names = [str(label) for _, label in parsed.nodes(data="label") if label is not None]
    if len(set(names)) < len(parsed):
        names = list(map(str, parsed))
    if len(set(names)) < len(parsed):
        raise source.error("two nodes have ids that are spelt alike")
    vertex = {node: v for v, node in enumerate(parsed)}
    edges = np.array([(vertex[u], vertex[v]) for u, v in parsed.edges()], np.int64).reshape(-1, 2)
    labels, places = label_distinct_names(names)
    yield Reading(labels, places[edges], parsed.is_directed())


def _normalised(token: re.Match[str]) -> str:
    """Keywords go into lower case, and comments go, since networkx trips over a quote in one."""
    return token[0] if token[0][0] == '"' else "" if token[0][0] == "#" else token[0].lower()
