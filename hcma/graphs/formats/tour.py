"""Tours: TSPLIB's format, Concorde's, or a bare list of vertices. All but Concorde's hold labels."""

import json
import re
from collections.abc import Hashable, Sequence
from typing import BinaryIO

from hcma.core.graph import Graph
from hcma.graphs.formats.reading import quoted
from hcma.graphs.formats.source import Source, opened

_SECTION = re.compile(r"^[ \t]*TOUR_SECTION[ \t]*:?", re.I | re.M)
_WORD = re.compile(r'"(?:[^"\\\n]|\\.)*+"|#.*|[^\s,;]+')
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")


def write_tour(
    name: str, order: Sequence[Hashable], out: BinaryIO, *, path: bool = False, conflicts: int = 0
) -> None:
    """Names go in JSON's quotes, so that none can add a line or pass for the closing -1."""
    what = f"Hamiltonian {'path' if path else 'cycle'}"
    lines = [
        f"NAME : {re.sub(r'[^A-Za-z0-9_.+-]', '_', name)}.tour",
        f"COMMENT : Not a {what}: the best tour of hcma, with {conflicts} conflicting edge(s)"
        if conflicts
        else f"COMMENT : A {what}, verified by hcma",
        "TYPE : TOUR",
        f"DIMENSION : {len(order)}",
        "TOUR_SECTION",
        *(str(label) if isinstance(label, int) and label >= 0 else _quote(str(label)) for label in order),
        "-1",
        "EOF\n",
    ]
    out.write("\n".join(lines).encode())


def read_tour(path: str, graph: Graph) -> tuple[list[Hashable], list[str]]:
    with opened(path) as source:
        return tour_in(source, graph)


def tour_in(source: Source, graph: Graph) -> tuple[list[Hashable], list[str]]:
    """The labels that a tour visits, and notes on how it was read. It is not checked against the edges."""
    section = _SECTION.search(source.text)
    words = _section(source, section.end(), graph) if section else _bare_list(source, graph)
    n, labels = graph.n, graph.labels
    numbers = [int(word) for word in words] if all(map(_INTEGER.fullmatch, words)) else []
    known = {str(label): label for label in labels}
    if not section and numbers[:1] == [n] == [len(numbers) - 1] and min(numbers) == 0 <= max(numbers[1:]) < n:
        return [labels[v] for v in numbers[1:]], ["read as Concorde's tour: a count, then positions from 0"]
    if len(words) == n + 1 and words[0] == words[-1]:  # it returns to its start in so many words
        words, numbers = words[:-1], numbers[:-1]
    if numbers and not known.keys() >= set(words) and sorted(numbers) == list(range(1, n + 1)):
        return [labels[v - 1] for v in numbers], ["read as positions from 1, as in an exported problem"]
    return [known.get(word, int(word) if _INTEGER.fullmatch(word) else word) for word in words], []


def _section(source: Source, start: int, graph: Graph) -> list[str]:
    words: list[str] = []
    closed = False
    for match in _WORD.finditer(source.text, start):
        if match[0] == "-1" or match[0].upper() == "EOF":
            closed = True
        elif match[0][0] != "#":
            if closed:
                raise source.error_at(match.start(), "vertices follow the tour's end; give one tour a file")
            words.append(_word(source, match, graph))
    declared = re.search(r"^[ \t]*DIMENSION[ \t:=]*([0-9]{1,18})", source.text[:start], re.I | re.M)
    if not closed and declared and len(words) < int(declared[1]):
        cause = f"the file is truncated: it ends after {len(words):,} of {int(declared[1]):,} vertices"
        raise source.error_at(len(source.text.rstrip()), cause)
    return words


def _bare_list(source: Source, graph: Graph) -> list[str]:
    text = source.text
    if text.lstrip().startswith(("{", "[")):
        return _json(source)
    if keyword := re.search(r"^[ \t]*(DIMENSION|TYPE)[ \t]*:", text, re.I | re.M):
        raise source.error_at(keyword.start(), "this TSPLIB file has no TOUR_SECTION, so it is not a tour")
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if len(lines) > 1 and {str(label) for label in graph.labels}.issuperset(lines):
        return lines  # names with spaces need no quotes if each has a line
    words = [_word(source, match, graph) for match in _WORD.finditer(text) if match[0][0] != "#"]
    if not words:
        raise source.error("the file holds no tour")
    return words[:-1] if len(words) > graph.n and words[-1] == "-1" else words


def _json(source: Source) -> list[str]:
    """A list of labels, or what `hcma run --json` printed."""
    try:
        value = json.loads(source.text)
    except (ValueError, RecursionError) as error:
        raise source.error("the file is not one JSON value", getattr(error, "lineno", None)) from None
    if not isinstance(cycle := value.get("cycle") if isinstance(value, dict) else value, list):
        raise source.error("the file holds no cycle")
    return list(map(str, cycle))


def _word(source: Source, match: re.Match[str], graph: Graph) -> str:
    word = match[0]
    if word[0] == '"':
        try:
            return str(json.loads(word, strict=False))
        except ValueError:
            raise source.error_at(match.start(), f"the quoted name {quoted(word)} is damaged") from None
    if isinstance(graph.labels, range) and not _INTEGER.fullmatch(word):
        raise source.error_at(match.start(), f"expected a vertex number, found {quoted(word)}")
    return word


def _quote(name: str) -> str:
    return json.dumps(name, ensure_ascii=not name.isprintable())
