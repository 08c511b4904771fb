"""The words that people head columns with, and use as keys."""

import re
from collections.abc import Sequence

import numpy as np

from hcma.graphs.formats.reading import Account
from hcma.runtime.arrays import Bools

NUMBER = re.compile(r"[-+]?(\d++[.,]?\d*+|\.\d++)(e[-+]?\d++)?", re.I | re.A)
NODES, EDGES = ("nodes", "vertices"), ("edges", "links", "arcs", "adjacency")
STRUCTURE = {*NODES, *EDGES, "graph", "data", "matrix", "neighbours", "neighbors", "weights", "columns"}
_TAILS = {"source", "src", "from", "origin", "tail", "von"}
_HEADS = {"target", "tgt", "dst", "dest", "destination", "to", "head", "nach"}
# These head other columns too, such as times, so they count only in the first two.
_WEAK_TAILS = {"start", "parent", "left", "first", "node", "vertex", "id", "name", "quelle", "de"}
_WEAK_HEADS = {"end", "child", "right", "second", "neighbor", "neighbour", "sink", "ziel", "vers"}
ATTRIBUTES = {"weight", "cost", "distance", "length", "capacity", "km", "type"}
LETTERS = {("u", "v"), ("a", "b"), ("i", "j"), ("x", "y"), ("s", "t"), ("v1", "v2"), ("n1", "n2")}
_KINDS = {"directed": True, "undirected": False, "mutual": False}
_ANSWERS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
DIRECTION_COLUMNS = {"type": _KINDS, "direction": _KINDS, "directed": _KINDS | _ANSWERS}


def words_in(name: str) -> list[str]:
    return re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower())


def end_columns(names: Sequence[str], first: tuple[int, int] = (0, 1)) -> tuple[int, int] | None:
    """The places of the two ends among a header's names. `first` are the first two that hold anything."""
    words = [set(words_in(name)) for name in names]
    tails, heads = ([i for i, own in enumerate(words) if known & own] for known in (_TAILS, _HEADS))
    # `source` is a better claim than `data source`, or than `start` and `end`, which may be times.
    tails, heads = (sorted(places, key=lambda i: len(words[i])) for places in (tails, heads))
    plain = bool(tails and heads) and words[tails[0]] | words[heads[0]] == {"source", "target"}
    if not plain and first[1] < len(words):
        one, other = words[first[0]], words[first[1]]
        if (_WEAK_TAILS & one and _WEAK_HEADS & other) or (_TAILS & one and _HEADS & other and one != other):
            return first
    if tails and heads and tails[0] != heads[0]:
        return tails[0], heads[0]
    return None


def stem_of(one: str, other: str) -> str:
    """The first word of two names that differ only in a number or a letter, as city1 and city2 do."""
    first, second = ([word for word in words_in(name) if len(word) > 1] for name in (one, other))
    return first[0] if first and first == second else ""


def contradiction(names: Sequence[str], columns: tuple[int, int]) -> str | None:
    """Why a header says that these two columns are not the ends, if it does."""
    plain = [name.lower() for name in names] + [""] * (max(columns) + 1 - len(names))
    for column in columns:
        if plain[column] in ATTRIBUTES:
            return f"column {column + 1} is headed {names[column]!r}, so holds no vertices"
    ends = [at for at, name in enumerate(plain) if name in _TAILS | _HEADS]
    if len(ends) == 2 and (unread := [at for at in ends if at not in columns]):
        return f"the column {names[unread[0]]!r} lacks vertices"
    if len(ends) == 1 and not all(plain[column] for column in columns):
        return f"there is a column {names[ends[0]]!r}, and none for the other end"
    return None


def directions_in(name: str, cells: Sequence[object], account: Account) -> Bools | None:
    """For each cell whether its edge is an arc, if the column says that, as Gephi's `Type` does."""
    meanings = DIRECTION_COLUMNS[name.lower()]
    found = [meanings.get(str(cell).lower()) for cell in cells]
    if found.count(None) == len(found):
        return None
    if None in found:
        odd = cells[found.index(None)]
        raise account.error(f"the column {name!r} says whether each edge is directed, but holds {odd!r:.40}")
    account.read_as.append(f"directions from {name!r}")
    return np.array(found, np.bool_)
