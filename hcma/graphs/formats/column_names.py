"""The words with which people head columns and name keys, and what those words say about a table of edges.

The two ends of an edge are called its tail and its head here, whether or not the graph is directed.
"""

import re
from collections.abc import Sequence

import numpy as np

from hcma.graphs.formats.context import ReadContext
from hcma.runtime.arrays import Bools

# A number in a cell, with a decimal point or a decimal comma.
NUMBER = re.compile(r"[-+]?(\d++[.,]?\d*+|\.\d++)(e[-+]?\d++)?", re.I | re.A)

NODE_KEYS = ("nodes", "vertices")
EDGE_KEYS = ("edges", "links", "arcs", "adjacency")
_OTHER_KEYS = ("graph", "data", "matrix", "neighbours", "neighbors", "weights", "columns")
STRUCTURAL_KEYS = {*NODE_KEYS, *EDGE_KEYS, *_OTHER_KEYS}

_TAIL_WORDS = {"source", "src", "from", "origin", "tail", "von"}
_HEAD_WORDS = {"target", "tgt", "dst", "dest", "destination", "to", "head", "nach"}

# These words also head other columns, such as times, so they count only in the first two columns.
_WEAK_TAIL_WORDS = {"start", "parent", "left", "first", "node", "vertex", "id", "name", "quelle", "de"}
_WEAK_HEAD_WORDS = {"end", "child", "right", "second", "neighbor", "neighbour", "sink", "ziel", "vers"}

# Headers that could as well be the names of two vertices.
LETTER_HEADERS = {("u", "v"), ("a", "b"), ("i", "j"), ("x", "y"), ("s", "t"), ("v1", "v2"), ("n1", "n2")}

# Columns that describe an edge, and never hold its ends.
EDGE_ATTRIBUTES = {"weight", "cost", "distance", "length", "capacity", "km", "type"}

# Columns that may say whether each edge is an arc, and the meaning of their cells.
KINDS_OF_EDGE = {"directed": True, "undirected": False, "mutual": False}
_YES_OR_NO = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_NO_OR_YES = {answer: not is_yes for answer, is_yes in _YES_OR_NO.items()}
DIRECTION_COLUMNS = {
    "type": KINDS_OF_EDGE,
    "direction": KINDS_OF_EDGE,
    "directed": KINDS_OF_EDGE | _YES_OR_NO,
    "undirected": _NO_OR_YES,
    "bidirectional": _NO_OR_YES,
}


def words_in(name: str) -> list[str]:
    """The words of a name in lower case: "FromNodeId" and "from_node_id" both give from, node and id."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall("[a-z]+", spaced.lower())


def endpoint_columns(names: Sequence[str], first_two: tuple[int, int] = (0, 1)) -> tuple[int, int] | None:
    """The columns of the tails and the heads, if the header's names show them.

    `first_two` are the first two columns that hold anything.
    """
    words = [set(words_in(name)) for name in names]
    tail = _best_column(words, _TAIL_WORDS)
    head = _best_column(words, _HEAD_WORDS)
    named = None if tail is None or head is None or tail == head else (tail, head)

    # Plain `source` and `target` win wherever they are, even over `start` and `end` in the first columns.
    if tail is not None and head is not None and words[tail] | words[head] == {"source", "target"}:
        return named

    if first_two[1] < len(words):
        first = words[first_two[0]]
        second = words[first_two[1]]
        if first & _WEAK_TAIL_WORDS and second & _WEAK_HEAD_WORDS:
            return first_two
        if first & _TAIL_WORDS and second & _HEAD_WORDS and first != second:
            return first_two
    return named


def _best_column(words: list[set[str]], wanted: set[str]) -> int | None:
    """The column with a wanted word and the fewest others, so that `source` wins over `data source`."""
    columns = [column for column, own in enumerate(words) if own & wanted]
    return min(columns, key=lambda column: len(words[column]), default=None)


def common_stem(one: str, other: str) -> str:
    """The first word of two names that differ only in a number or a letter, as city1 and city2 do.

    It is empty for any other two names.
    """
    first = [word for word in words_in(one) if len(word) > 1]
    second = [word for word in words_in(other) if len(word) > 1]
    return first[0] if first and first == second else ""


def header_objection(names: Sequence[str], columns: tuple[int, int]) -> str | None:
    """A reason, from the header's names, why these two columns are not the ends of the edges."""
    missing = max(columns) + 1 - len(names)
    lowered = [name.lower() for name in names] + [""] * missing
    for column in columns:
        if lowered[column] in EDGE_ATTRIBUTES:
            return f"column {column + 1} is headed {names[column]!r}, so holds no vertices"

    named_ends = [column for column, name in enumerate(lowered) if name in _TAIL_WORDS | _HEAD_WORDS]
    unread = [column for column in named_ends if column not in columns]
    if len(named_ends) == 2 and unread:
        return f"the column {names[unread[0]]!r} lacks vertices"
    if len(named_ends) == 1 and not all(lowered[column] for column in columns):
        return f"there is a column {names[named_ends[0]]!r}, and none for the other end"
    return None


def means_directed(value: object) -> bool | None:
    """The meaning of an attribute called `directed`, or None if its value is not one that hcma knows."""
    return DIRECTION_COLUMNS["directed"].get(str(value).strip().lower())


def directions_in_column(name: str, cells: Sequence[object], context: ReadContext) -> Bools | None:
    """For each cell whether its edge is an arc, as Gephi's column `Type` says.

    The result is None if the column holds something else, as a column `Type` of road and rail would.
    """
    meanings = DIRECTION_COLUMNS[name.lower()]
    directions = [meanings.get(str(cell).lower()) for cell in cells]
    if directions.count(None) == len(directions):
        return None
    if None in directions:
        odd = cells[directions.index(None)]
        raise context.error(f"the column {name!r} says whether each edge is directed, but holds {odd!r:.40}")

    context.read_as.append(f"directions from {name!r}")
    return np.array(directions, np.bool_)
