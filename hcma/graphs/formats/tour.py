"""Reading and writing tours.

hcma writes TSPLIB's tour format, with the graph's own labels. It reads that format, a bare list of labels,
a JSON list, the output of `hcma run --json`, and Concorde's format, which is a count and then positions
from 0.
"""

import json
import re
from collections.abc import Hashable, Sequence
from typing import BinaryIO

from hcma.core.graph import Graph
from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.source import Source, opened

_TOUR_SECTION = re.compile(r"^[ \t]*TOUR_SECTION[ \t]*:?", re.I | re.M)
_DIMENSION = re.compile(r"^[ \t]*DIMENSION[ \t:=]*([0-9]{1,18})", re.I | re.M)
_TSPLIB_KEYWORD = re.compile(r"^[ \t]*(DIMENSION|TYPE)[ \t]*:", re.I | re.M)
_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*+"|#.*|[^\s,;]+')  # a quoted name, a comment, or a bare word
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")


def write_tour(
    name: str, order: Sequence[Hashable], out: BinaryIO, *, path: bool = False, conflicts: int = 0
) -> None:
    """Write the labels in `order` as a TSPLIB tour. `conflicts` counts its steps that are not edges."""
    kind = "Hamiltonian path" if path else "Hamiltonian cycle"
    if conflicts:
        comment = f"Not a {kind}: the best tour of hcma, with {conflicts} conflicting edge(s)"
    else:
        comment = f"A {kind}, verified by hcma"

    safe_name = re.sub(r"[^A-Za-z0-9_.+-]", "_", name)
    lines = [
        f"NAME : {safe_name}.tour",
        f"COMMENT : {comment}",
        "TYPE : TOUR",
        f"DIMENSION : {len(order)}",
        "TOUR_SECTION",
        *map(label_in_tour_file, order),
        "-1",
        "EOF\n",
    ]
    out.write("\n".join(lines).encode())


def label_in_tour_file(label: Hashable) -> str:
    """Write a label for a tour file.

    Names and negative numbers go in JSON's quotes, so that none can add a line, or pass for the -1 that ends
    a tour.
    """
    if isinstance(label, int) and label >= 0:
        return str(label)
    name = str(label)
    return json.dumps(name, ensure_ascii=not name.isprintable())


def read_tour(path: str, graph: Graph) -> tuple[list[Hashable], list[str]]:
    """Open a file, and read it with `tour_in`."""
    with opened(path) as source:
        return tour_in(source, graph)


def tour_in(source: Source, graph: Graph) -> tuple[list[Hashable], list[str]]:
    """The labels that a tour visits, and notes on how it was read. It is not checked against the edges."""
    section = _TOUR_SECTION.search(source.text)
    words = _words_of_section(source, section.end(), graph) if section else _words_of_list(source, graph)
    numbers = list(map(int, words)) if all(map(_INTEGER.fullmatch, words)) else []

    if not section and _is_concorde_tour(numbers, graph.n):
        order = [graph.labels[position] for position in numbers[1:]]
        return order, ["read as Concorde's tour: a count, then positions from 0"]

    repeats_its_start = len(words) == graph.n + 1 and words[0] == words[-1]
    if repeats_its_start:
        words = words[:-1]
        numbers = numbers[:-1]

    label_of = {str(label): label for label in graph.labels}
    are_labels = label_of.keys() >= set(words)
    if numbers and not are_labels and sorted(numbers) == list(range(1, graph.n + 1)):
        order = [graph.labels[position - 1] for position in numbers]
        return order, ["read as positions from 1, as in an exported problem"]

    # A word that is no label is kept, so that the checker can name it.
    return [label_of.get(word, _number_or_word(word)) for word in words], []


def _number_or_word(word: str) -> int | str:
    return int(word) if _INTEGER.fullmatch(word) else word


def _is_concorde_tour(numbers: list[int], n: int) -> bool:
    """Whether the numbers are n and then n positions from 0."""
    if n == 0 or len(numbers) != n + 1 or numbers[0] != n:
        return False
    positions = numbers[1:]
    return min(positions) == 0 and max(positions) < n


def _words_of_section(source: Source, start: int, graph: Graph) -> list[str]:
    """The vertices of the TOUR_SECTION whose content begins at the offset `start`."""
    words: list[str] = []
    has_ended = False
    for token in _TOKEN.finditer(source.text, start):
        if token[0] == "-1" or token[0].upper() == "EOF":
            has_ended = True
        elif not token[0].startswith("#"):
            if has_ended:
                raise source.error_at(token.start(), "vertices follow the tour's end; give one tour a file")
            words.append(_vertex_word(source, token, graph))

    dimension = _DIMENSION.search(source.text[:start])
    if not has_ended and dimension and len(words) < int(dimension[1]):
        cause = f"the file is truncated: it ends after {len(words):,} of {int(dimension[1]):,} vertices"
        raise source.error(cause, source.last_line())
    return words


def _words_of_list(source: Source, graph: Graph) -> list[str]:
    """The vertices of a file that has no TOUR_SECTION."""
    text = source.text
    if text.lstrip().startswith(("{", "[")):
        return _words_of_json(source)

    keyword = _TSPLIB_KEYWORD.search(text)
    if keyword:
        raise source.error_at(keyword.start(), "this TSPLIB file has no TOUR_SECTION, so it is not a tour")

    # Names with spaces need no quotes if each has a line of its own.
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if len(lines) > 1 and set(map(str, graph.labels)).issuperset(lines):
        return lines

    tokens = [token for token in _TOKEN.finditer(text) if not token[0].startswith("#")]
    words = [_vertex_word(source, token, graph) for token in tokens]
    if not words:
        raise source.error("the file holds no tour")
    if len(words) > graph.n and words[-1] == "-1":
        words.pop()
    return words


def _words_of_json(source: Source) -> list[str]:
    """The vertices of a JSON list, or of the cycle that `hcma run --json` printed."""
    try:
        value = json.loads(source.text)
    except (ValueError, RecursionError) as error:
        raise source.error("the file is not one JSON value", getattr(error, "lineno", None)) from None

    cycle = value.get("cycle") if isinstance(value, dict) else value
    if not isinstance(cycle, list):
        raise source.error("the file holds no cycle")
    return list(map(str, cycle))


def _vertex_word(source: Source, token: re.Match[str], graph: Graph) -> str:
    """A token without its quotes. If the graph's vertices are numbered, a bare token must be a number."""
    word = token[0]
    if word.startswith('"'):
        try:
            return str(json.loads(word, strict=False))
        except ValueError:
            raise source.error_at(token.start(), f"the quoted name {quoted(word)} is damaged") from None

    if isinstance(graph.labels, range) and not _INTEGER.fullmatch(word):
        raise source.error_at(token.start(), f"expected a vertex number, found {quoted(word)}")
    return word
