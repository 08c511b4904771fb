"""The one gate between a reading and a graph, which will get a verdict.

What the format, a header or a flag says is obeyed. A guess passes if it accounts for all of the input. It is
refused if something unread could be vertices or edges, or if the graph bears a sign of a wrong guess.
A reader that sees a second reading for itself says so at once, through `Account.doubt`.
"""

import re
import unicodedata
from functools import partial
from typing import cast

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.formats.column_names import NUMBER, STRUCTURE
from hcma.graphs.formats.labels import filled_to
from hcma.graphs.formats.matrices import is_one_way, one_half
from hcma.graphs.formats.reading import MOST_EXPANDED, Account, Reading, quoted
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError, LimitError

_SEPARATORS = re.compile(r"[\s,;:|\[\]()']+")


def admitted(reading: Reading, account: Account) -> Graph:
    if reading.order and reading.order[0] != len(reading.labels):
        reading = _with_all_vertices(reading, account, *reading.order)
    if reading.guessed:
        _check_unread(reading, account)
        if len(reading.labels) and isinstance(reading.labels[0], str):
            _check_names(reading, account, cast(list[str], reading.labels))
    edges, directed = _oriented(reading, account)
    labels, notes, account.notes, account.unread = reading.labels, account.notes, [], []
    build = partial(Graph.from_edges, len(labels), edges, forced=reading.forced, labels=labels, notes=notes)
    try:
        return build(directed=directed, name=account.name + f":{reading.place}" * account.several)
    except InputError as error:
        raise account.error(str(error), kind=type(error)) from None


def _with_all_vertices(reading: Reading, account: Account, n: int, line: int | None) -> Reading:
    """With those that are declared and in no edge."""
    used, where = len(reading.labels), f"line {line}" if line else "the file"
    account.check_size(n, line=line)
    if n < used or not used or not isinstance(last := reading.labels[-1], int):
        cause = f"{n:,} vertices are declared, and the edges have {used:,}"
        account.doubt(cause, line, "correct the count")
        account.notes.append(f"skipped the count of {where}: {cause}")
        return reading
    account.notes.append(f"{where} counts {n:,} vertices, of which {n - used:,} are in no edge")
    if last > n > used + MOST_EXPANDED:  # otherwise they are few, or a range
        raise account.error(f"{n - used:,} vertices in no edge are more than the limit", line, LimitError)
    labels, places = filled_to(n, reading.labels)
    return reading._replace(labels=labels, pairs=places[reading.pairs])


def _check_unread(reading: Reading, account: Account) -> None:
    n, m = len(reading.labels), len(reading.pairs)
    if len(lines := [line for _, line, _ in account.unread if line]) > max(m, 3):
        account.doubt(f"{len(lines):,} lines would be skipped, and fewer give edges", lines[0])
    several = any(len(words) > 1 for *_, words in account.unread)
    names = set(map(str, reading.labels if several else ()))
    for part, line, words in account.unread:
        if len(words) == 1 and re.fullmatch("[0-9]{1,18}", words[0]):
            if not reading.order and n < int(words[0]) < 2 * n and int(words[0]) not in (m, m / 2):
                cause = f"{part} would be skipped, but may count {words[0]} vertices, of which {n:,} occur"
                account.doubt(cause, line, "list every vertex")
        elif len(set(words)) == len(words) > 1 and 2 * len(names.intersection(words)) > len(words):
            account.doubt(f"{part} would be skipped, but may hold vertices or edges", line, "take that out")


def _check_names(reading: Reading, account: Account, names: list[str]) -> None:
    """Each of these would be a vertex that is none, and that no cycle can reach."""

    def suspect(name: str, sign: str, edit: str) -> None:
        account.doubt(f"the vertex {quoted(name)} {sign}", account.line_of(name), edit)

    known, step = set(names), len(names) // 1000 + 1
    out, into = (np.bincount(ends, minlength=len(names)) for ends in reading.pairs.T)
    one_sided = [names[vertex] for vertex in np.flatnonzero((out == 0) | (into == 0))[::step]]
    joined = [name for name in one_sided if _lists_others(name, known, len(reading.pairs) == 0)]
    if 4 * step * len(joined) > len(names):
        suspect(max(joined, key=len), "may be a list of several", "write the rows as `vertex: neighbours`")
    numeric = 2 * sum(name.lstrip("+-").isdigit() for name in names) > len(names)
    for vertex in np.flatnonzero(into == 0) if numeric or reading.shape == "lists" else ():
        if names[vertex].lower() in STRUCTURE:
            suspect(names[vertex], "is nobody's neighbour, and may be a key or a title", "delete it")
    lonely = [names[vertex] for vertex in np.flatnonzero(out + into == 1)]
    words = [name for name in lonely if reading.shape == "edges" and not NUMBER.fullmatch(name)]
    if words and numeric:
        suspect(words[0], "occurs once among numbers", "correct it")
    twins = {_gist(name): name for name in lonely[:1000]}
    for name in names if twins else ():
        if (twin := twins.get(_gist(name), name)) != name:
            account.notes.append(f"{twin!r} occurs only once, and is a different vertex from {name!r}")
            break


def _lists_others(name: str, known: set[str], edgeless: bool) -> bool:
    parts = [*filter(None, _SEPARATORS.split(name))]
    numbers = "".join(parts).isdigit() and (edgeless or not known.isdisjoint(parts))
    return len(parts) > 1 and (numbers or known.issuperset(parts) or parts[1] in ("->", "=>", "→"))


def _gist(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def _oriented(reading: Reading, account: Account) -> tuple[Ints, bool]:
    """The edges, and whether they are arcs. What the input declares overrules the user's `directed`."""
    n, pairs, arcs = len(reading.labels), reading.pairs, reading.arcs
    if isinstance(arcs, np.ndarray):
        if arcs.any():  # among arcs, an undirected edge is two of them
            return np.concatenate([pairs, pairs[~arcs, ::-1]]), True
        arcs = False
    if arcs or (arcs is None and account.directed):
        return pairs, True
    if account.directed:
        account.notes.append("the graph is declared undirected, so each edge may be used in either direction")
    if reading.shape == "edges":
        return pairs, False
    if not is_one_way(n, pairs):
        return one_half(pairs), False
    if reading.shape == "matrix":
        account.doubt("the matrix is not symmetric, so its entries may be arcs", directed=[True])
    elif arcs is None:
        u, v = pairs[pairs[:, 0] != pairs[:, 1]].T
        if np.isin(u * n + v, v * n + u).any():
            cause = "some edges are listed at both ends and some at one, so they may be arcs"
            account.doubt(cause, edit="list each edge at both ends", directed=[True])
        account.notes.append(f"each edge is listed at one end only; {account.DIRECTED} reads them as arcs")
    return pairs, False
