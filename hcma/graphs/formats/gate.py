"""The gate: the checks that every reading passes before it becomes a graph.

hcma proves things about the graph that it reads, so a misreading leads to a confident wrong answer. A title
that is taken for a vertex, for instance, "proves" that there is no Hamiltonian cycle. The gate therefore
treats readings in two ways.

- Whatever the format, a header or a flag declares is obeyed.
- A guess passes only if it accounts for the whole input. It is refused if a skipped part could hold vertices
  or edges, or if the names of the vertices show signs of a wrong guess.

The gate also decides whether the pairs are edges or arcs. A reader that can itself see a second reading
does not wait for the gate, and calls `ReadContext.doubt`.
"""

import re
import unicodedata
from typing import NamedTuple, cast

import numpy as np

from hcma.core.graph import Graph
from hcma.graphs.formats.column_names import NUMBER, STRUCTURAL_KEYS
from hcma.graphs.formats.context import MAX_IMPLIED_VALUES, ReadContext, SkippedPart, quoted
from hcma.graphs.formats.labels import pad_labels
from hcma.graphs.formats.matrices import is_asymmetric, one_triangle
from hcma.graphs.formats.reading import Reading, VertexCount
from hcma.runtime.arrays import Ints
from hcma.runtime.errors import InputError, LimitError

_SEPARATORS = re.compile(r"[\s,;:|\[\]()']+")
_ARROWS = ("->", "=>", "→")
_NAMES_TO_SAMPLE = 1000  # the costlier checks look at about this many names


def admit(reading: Reading, context: ReadContext) -> Graph:
    """Check a reading, and build its graph. The context is then ready for the next graph."""
    if reading.vertex_count and reading.vertex_count.n != len(reading.labels):
        reading = _add_isolated_vertices(reading, reading.vertex_count, context)

    if reading.guessed:
        _check_skipped_parts(reading, context)
        if len(reading.labels) and isinstance(reading.labels[0], str):
            _check_names(reading, context)

    edges, directed = _orient(reading, context)

    notes = context.notes
    context.notes = []
    context.skipped = []
    try:
        return Graph.from_edges(
            len(reading.labels),
            edges,
            forced=reading.forced,
            labels=reading.labels,
            directed=directed,
            name=f"{context.name}:{reading.position}" if context.several else context.name,
            notes=notes,
        )
    except InputError as error:
        raise context.error(str(error), kind=type(error)) from None


# Does the declared number of vertices fit?


def _add_isolated_vertices(reading: Reading, count: VertexCount, context: ReadContext) -> Reading:
    """Add the vertices that the input counts and no edge mentions.

    They need labels, which can be made up only if the other labels are numbers.
    """
    n, line = count
    context.check_size(n, line=line)
    mentioned = len(reading.labels)
    highest = reading.labels[-1] if mentioned else None
    where = f"line {line}" if line else "the file"

    if n < mentioned or not isinstance(highest, int):
        cause = f"{n:,} vertices are declared, and the edges have {mentioned:,}"
        context.doubt(cause, line, "correct the count")
        context.notes.append(f"skipped the count of {where}: {cause}")
        return reading

    isolated = n - mentioned
    context.notes.append(f"{where} counts {n:,} vertices, of which {isolated:,} are in no edge")
    needs_list_of_labels = highest > n  # otherwise the labels are a range, which takes no memory
    if needs_list_of_labels and isolated > MAX_IMPLIED_VALUES:
        raise context.error(f"{isolated:,} vertices in no edge are more than the limit", line, LimitError)

    labels, vertices = pad_labels(reading.labels, n)
    return reading._replace(labels=labels, pairs=vertices[reading.pairs])


# Could a skipped part belong to the graph?


def _check_skipped_parts(reading: Reading, context: ReadContext) -> None:
    """Doubt a guess that skips most lines, a count of the vertices, or a part that names vertices."""
    lines = [part.line for part in context.skipped if part.line]
    if len(lines) > max(len(reading.pairs), 3):
        context.doubt(f"{len(lines):,} lines would be skipped, and fewer give edges", lines[0])

    needs_names = any(len(part.words) > 1 for part in context.skipped)
    names = set(map(str, reading.labels)) if needs_names else set()
    for part in context.skipped:
        skipping = f"{part.description} would be skipped"
        if _may_count_vertices(part, reading):
            cause = (
                f"{skipping}, but may count {part.words[0]} vertices, of which {len(reading.labels):,} occur"
            )
            context.doubt(cause, part.line, "list every vertex")
        elif _is_mostly_vertices(part, names):
            context.doubt(f"{skipping}, but may hold vertices or edges", part.line, "take that out")


def _may_count_vertices(part: SkippedPart, reading: Reading) -> bool:
    """Whether the part is one number, somewhat above the number of vertices, that does not count edges."""
    if reading.vertex_count or len(part.words) != 1 or not re.fullmatch("[0-9]{1,18}", part.words[0]):
        return False

    number = int(part.words[0])
    n = len(reading.labels)
    counts_edges = len(reading.pairs) in (number, 2 * number)
    return n < number < 2 * n and not counts_edges


def _is_mostly_vertices(part: SkippedPart, names: set[str]) -> bool:
    """Whether the part has several words, all different, of which most are the names of vertices."""
    words = part.words
    if len(words) < 2 or len(set(words)) < len(words):
        return False
    return 2 * len(names.intersection(words)) > len(words)


# Is every name really a vertex?


class _Mentions(NamedTuple):
    """The names of the vertices, and for each one how many pairs it begins and ends."""

    names: list[str]
    as_tail: Ints
    as_head: Ints


def _check_names(reading: Reading, context: ReadContext) -> None:
    """Look for a name that is no vertex. No cycle could pass through it, so it would decide the answer."""
    names = cast(list[str], reading.labels)
    tails, heads = reading.pairs.T
    as_tail = np.bincount(tails, minlength=len(names))
    as_head = np.bincount(heads, minlength=len(names))
    mentions = _Mentions(names, as_tail, as_head)

    def doubt(name: str, sign: str, edit: str) -> None:
        context.doubt(f"the vertex {quoted(name)} {sign}", context.line_of(name), edit)

    unsplit = _find_unsplit_list(mentions, has_edges=len(reading.pairs) > 0)
    if unsplit is not None:
        doubt(unsplit, "may be a list of several", "write the rows as `vertex: neighbours`")

    numbers = sum(name.lstrip("+-").isdigit() for name in names)
    mostly_numbers = 2 * numbers > len(names)
    if mostly_numbers or reading.shape == "lists":
        for vertex in np.flatnonzero(as_head == 0):
            if names[vertex].lower() in STRUCTURAL_KEYS:
                doubt(names[vertex], "is nobody's neighbour, and may be a key or a title", "delete it")

    mentioned_once = [names[vertex] for vertex in np.flatnonzero(as_tail + as_head == 1)]
    if mostly_numbers and reading.shape == "edges":
        words = [name for name in mentioned_once if not NUMBER.fullmatch(name)]
        if words:
            doubt(words[0], "occurs once among numbers", "correct it")

    _note_misspelling(mentioned_once, names, context)


def _find_unsplit_list(mentions: _Mentions, has_edges: bool) -> str | None:
    """An example, if over a quarter of the names are really several names, such as "2 3 4".

    That happens when rows are split at the wrong delimiter. Such a name is only ever a tail, or only ever a
    head, so no other names are tested.
    """
    names = mentions.names
    known = set(names)
    stride = len(names) // _NAMES_TO_SAMPLE + 1
    one_sided = np.flatnonzero((mentions.as_tail == 0) | (mentions.as_head == 0))

    sample: list[str] = [names[vertex] for vertex in one_sided[::stride]]
    lists = [name for name in sample if _is_list_of_names(name, known, has_edges)]
    if 4 * stride * len(lists) > len(names):
        return max(lists, key=len)
    return None


def _is_list_of_names(name: str, known: set[str], has_edges: bool) -> bool:
    """Whether a name falls into other vertices' names, into numbers, or into two sides of an arrow."""
    parts = [part for part in _SEPARATORS.split(name) if part]
    if len(parts) < 2:
        return False
    if known.issuperset(parts) or parts[1] in _ARROWS:
        return True
    return "".join(parts).isdigit() and (not has_edges or not known.isdisjoint(parts))


def _note_misspelling(mentioned_once: list[str], names: list[str], context: ReadContext) -> None:
    """Add a note if a name that occurs once is nearly another, as "oslo" is nearly "Oslo"."""
    rare_names = {_loose_spelling(name): name for name in mentioned_once[:_NAMES_TO_SAMPLE]}
    if not rare_names:
        return

    for name in names:
        rare = rare_names.get(_loose_spelling(name), name)
        if rare != name:
            context.notes.append(f"{rare!r} occurs only once, and is a different vertex from {name!r}")
            return


def _loose_spelling(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


# Are the pairs edges or arcs?


def _orient(reading: Reading, context: ReadContext) -> tuple[Ints, bool]:
    """The graph's pairs, and whether they are arcs.

    The option `undirected` overrules what the input declares, and that overrules the option `directed`.
    """
    pairs = reading.pairs
    arcs = reading.arcs
    if context.options.undirected:
        return _without_reverses(len(reading.labels), pairs), False

    if isinstance(arcs, np.ndarray):
        if arcs.any():  # among arcs, an undirected edge becomes two opposite arcs
            reverses = pairs[~arcs, ::-1]
            return np.concatenate([pairs, reverses]), True
        arcs = False

    if arcs or (arcs is None and context.directed):
        return pairs, True

    if context.directed:
        context.notes.append("the graph is declared undirected, so each edge may be used in either direction")
    if reading.shape == "edges":
        return pairs, False
    if not is_asymmetric(len(reading.labels), pairs):
        return one_triangle(pairs), False

    if reading.shape == "matrix":
        context.doubt_direction("the matrix is not symmetric, so its entries may be arcs")
    elif arcs is None:
        _check_asymmetric_lists(reading, context)
    return pairs, False


def _without_reverses(n: int, pairs: Ints) -> Ints:
    """One of each two opposite pairs. They make one edge, which should not be reported as a repeat."""
    u, v = pairs.T
    is_reverse = (u > v) & np.isin(u * n + v, v * n + u)
    kept: Ints = pairs[~is_reverse]
    return kept


def _check_asymmetric_lists(reading: Reading, context: ReadContext) -> None:
    """Lists of neighbours may give every edge at just one end. A mixture of one and both suggests arcs."""
    n = len(reading.labels)
    is_loop = reading.pairs[:, 0] == reading.pairs[:, 1]
    u, v = reading.pairs[~is_loop].T

    if np.isin(u * n + v, v * n + u).any():
        cause = "some edges are listed at both ends and some at one, so they may be arcs"
        context.doubt_direction(cause, edit="list each edge at both ends")
    context.notes.append(f"each edge is listed at one end only; {context.DIRECTED_OPTION} reads them as arcs")
