"""Facts of answer-set programming: `edge(1,2).` or `arc(1,2).`, and `node(1..6).`"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, product
from math import prod

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.labels import label_names
from hcma.graphs.formats.reading import Labels, Reading
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import LimitError

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_NO_FACT = re.compile(rf"({_STRING})|%\*(?s:.*?)(?:\*%|\Z)|%.*|#show\b[^.\n]*+\.")
_FACT = re.compile(rf'\s*+([a-z]\w*+)\s*+(?:\(((?:[^".]++|\.\.|{_STRING})*+))?\.', re.I)
_PLAIN = re.compile(r"(?:-?[1-9]\d*+|0|[a-z]\w*+)(?:,(?:-?[1-9]\d*+|0|[a-z]\w*+))*+", re.A)
_RANGE = r"-?\d{1,18}(?:\s*\.\.\s*-?\d{1,18})?(?!\w)"
_TOKEN = re.compile(rf"(?a){_STRING}|{_RANGE}|_*[a-z][\w']*(?:\s*\()?|\S")
_VERTICES = {"node", "vertex", "vtx", "v", "n", "city"}
_EDGES = {"edge", "e", "link", "arc", "dedge"}
_ARCS = {"arc", "dedge"}
_ENDS = {"start", "initial", "bound", "source", "first", "end", "goal", "target", "last"}

Arguments = tuple[str, ...]


def read(source: Source) -> Iterator[Reading]:
    facts = _facts(source)
    wanted, pairs = (source.options.predicate or "").lower(), [key for key in facts if key[1] in (2, 3)]
    known = [key for key in pairs if (wanted in (key[0], _title(key)) if wanted else key[0] in _EDGES)]
    edges = known if known or wanted else [key for key in pairs if key[1] == 2]
    nodes = [key for key in facts if key[0] in _VERTICES and key[1] == 1]
    if len(edges) > 1 or not (edges or (nodes and not wanted and not pairs)):
        found = list(map(_title, (edges or pairs)[:3]))
        cause = f"expected one kind of fact like `{wanted or 'edge'}(1,2).`, and found {found or 'none'}"
        source.doubt(cause, predicate=found)
        raise source.error(cause)
    source.read_as += [f"facts {_title(key)}" for key in edges]
    names = [fact[0] for key in nodes for fact in facts[key]]
    terms = names + [end for key in edges for fact in facts[key] for end in fact[:2]]
    labels, vertices = label_names(_unquoted(terms) if '"' in source.text else terms)
    if others := [key for key in facts if key not in edges + nodes]:
        source.skip(f"the facts {', '.join(map(_title, others[:10]))}")
    # A guess must context for the other facts: they say more of its vertices, and do not count them.
    named = set(terms if edges and not known else ())
    for key in others if named else ():
        counts = key[1] == 1 and key[0] not in _ENDS and _bounds(facts[key], labels)
        if counts or not all(named.issuperset(fact[: max(key[1] - 1, 1)]) for fact in facts[key]):
            cause = f"{_title(edges[0])} is not known to be the edges, and leaves {_title(key)} unexplained"
            source.doubt(cause, source.line_of(key[0]), predicate=[edges[0][0]])
    if edges and edges[0][1] == 3:
        source.skip(f"the third argument of {edges[0][0]} as a weight")
    arcs = any(name in _ARCS for name, _ in edges) or None
    yield Reading(labels, vertices[len(names) :].reshape(-1, 2), arcs, "lists")


def _bounds(facts: list[Arguments], labels: Labels) -> bool:
    """Whether this is one fact that gives the highest number, as the size of a board would."""
    return isinstance(labels[-1], int) and facts == [(str(labels[-1]),)]


def _title(key: tuple[str, int]) -> str:
    return f"{key[0][:40]}/{key[1]}"


def _unquoted(terms: list[str]) -> list[str]:
    """Strings lose their quotes, unless "a" would then be the same vertex as a."""
    bare = {term: re.sub(r"\\(.)", r"\1", term[1:-1]) if term[0] == '"' else term for term in set(terms)}
    return [bare[term] for term in terms] if len(set(bare.values())) == len(bare) else terms


def _facts(source: Source) -> dict[tuple[str, int], list[Arguments]]:
    text = _NO_FACT.sub(lambda match: match[1] or "\n" * match[0].count("\n"), source.text).rstrip()
    facts: dict[tuple[str, int], list[Arguments]] = defaultdict(list)
    at = 0
    while at < len(text):
        try:
            if not (fact := _FACT.match(text, at)):
                raise ValueError
            inside = (fact[2] or ")").rstrip()
            if _PLAIN.fullmatch(inside, 0, len(inside) - 1) and inside[-1] == ")":
                found = [tuple(inside[:-1].split(","))]
            elif inside == ")":
                found = [()]
            else:
                tokens = _TOKEN.findall(inside)[::-1]
                found = _pool(source, tokens)
                if tokens:
                    raise ValueError
        except LimitError:
            raise
        except (ValueError, IndexError, RecursionError):
            start = len(text) - len(text[at:].lstrip())
            line = text.count("\n", 0, start) + 1
            fix = "ground rules first, with `clingo --text`" if "." in text[start:] else "it is truncated"
            statement = quoted(text[start : start + 50].partition("\n")[0])
            raise source.error(f"expected a fact like `edge(1,2).`, found {statement}; {fix}", line) from None
        for arity, alike in groupby(found, len):
            facts[fact[1].lower(), arity] += alike
        at = fact.end()
    return facts


def _pool(source: Source, tokens: list[str]) -> list[Arguments]:
    """All that `1,(2;3); 4,5..6)` stands for. The next token is the last of the list."""
    found: list[Arguments] = []
    arguments = []
    while True:
        arguments.append(_term(source, tokens))
        if (mark := tokens.pop()) not in (",", ";", ")"):
            raise ValueError
        if mark != ",":
            if all(arguments):
                # Long terms cost more than short ones, and new names more than facts.
                text = sum(max(map(len, each)) for each in arguments if isinstance(each, list))
                names = sum(len(each) - 1 for each in arguments)
                source.count_implied(prod(map(len, arguments)) * (1 + text // 20) + 2 * names)
                found += product(*(list(map(str, values)) for values in arguments))
            arguments = []
        if mark == ")":
            return found


def _term(source: Source, tokens: list[str]) -> list[str] | range:
    token = tokens.pop()
    if token[0] == '"' and len(token) > 1:
        return [token]
    if token[-1] == "(":
        name = token[:-1].strip()
        pool = _pool(source, tokens)
        return [f"{name}({','.join(inner)})" if name or len(inner) > 1 else inner[0] for inner in pool]
    if token.lstrip("_")[:1].islower():
        return [token]
    low, _, high = token.partition("..")
    return range(int(low), int(high or low) + 1)
