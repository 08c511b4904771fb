"""Parses the facts of an answer-set program, in the syntax of clingo.

A fact is a predicate with arguments, as in `edge(1,2).` One statement may stand for many facts: a range
`node(1..6).` for each number in it, and a pool `edge(1,(2;3)).` for each alternative. Rules and directives
are refused, since they could add or change facts. The exceptions are `#show`, and a `#const` that no fact
uses.
"""

import re
from collections import defaultdict
from itertools import product
from math import prod
from typing import NamedTuple

from hcma.graphs.formats.context import quoted
from hcma.graphs.formats.source import Source
from hcma.runtime.errors import InputError, LimitError

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_STRING_OR_COMMENT = re.compile(rf"({_STRING})|%\*(?s:.*?)(?:\*%|\Z)|%.*|#show\b[^.\n]*+\.")
_STATEMENT = re.compile(rf'\s*+(?P<name>[a-z]\w*+)\s*+(?:\((?P<rest>(?:[^".]++|\.\.|{_STRING})*+))?\.', re.I)
_NUMERIC_CONST = re.compile(r"^[ \t]*#const[ \t]+(?P<name>\w+)[ \t]*=[ \t]*-?\d+[ \t]*\.(?!\.)", re.M)
_CONSTANT = r"(?:-?[1-9]\d*+|0|[a-z]\w*+)"
_CONSTANTS = re.compile(rf"{_CONSTANT}(?:,{_CONSTANT})*+\)", re.A)
_NUMBER_OR_RANGE = r"-?\d{1,18}(?:\s*\.\.\s*-?\d{1,18})?(?!\w)"
_TOKEN = re.compile(rf"{_STRING}|{_NUMBER_OR_RANGE}|_*[a-z][\w']*(?:\s*\()?|\S", re.A)

Arguments = tuple[str, ...]


class Predicate(NamedTuple):
    name: str
    arity: int

    def __str__(self) -> str:
        return f"{self.name[:40]}/{self.arity}"


Facts = dict[Predicate, list[Arguments]]


def parse_facts(source: Source) -> Facts:
    """The arguments of all facts, by predicate."""
    text = _STRING_OR_COMMENT.sub(_without_comment, source.text)
    text = _without_unused_constants(text).rstrip()
    facts: dict[tuple[str, int], list[Arguments]] = defaultdict(list)
    offset = 0
    while offset < len(text):
        statement = _STATEMENT.match(text, offset)
        if not statement:
            raise _not_a_fact(source, text, offset)
        try:
            expanded = _expand(source, statement["rest"] or ")")
        except LimitError:
            raise
        except (ValueError, IndexError, RecursionError):
            raise _not_a_fact(source, text, offset) from None

        name = statement["name"].lower()
        for arguments in expanded:
            facts[name, len(arguments)].append(arguments)
        offset = statement.end()
    return {Predicate(*key): arguments for key, arguments in facts.items()}


def _without_comment(match: re.Match[str]) -> str:
    """A string stays. Of a comment only the line ends stay, so that lines keep their numbers."""
    return match[1] or "\n" * match[0].count("\n")


def _without_unused_constants(text: str) -> str:
    """Remove each directive such as `#const s=1.` whose name is no argument of any fact."""

    def keep_if_used(directive: re.Match[str]) -> str:
        is_used = re.search(rf"[(,;.\s-]{directive['name']}\s*(?:[),;]|\.\.)", text)
        return directive[0] if is_used else ""

    return _NUMERIC_CONST.sub(keep_if_used, text) if "#const" in text else text


def _not_a_fact(source: Source, text: str, offset: int) -> InputError:
    rest = text[offset:].lstrip()
    line = text.count("\n", 0, len(text) - len(rest)) + 1
    statement = quoted(rest[:50].partition("\n")[0])
    remedy = "ground rules first, with `clingo --text`" if "." in rest else "it is truncated"
    return source.error(f"expected a fact like `edge(1,2).`, found {statement}; {remedy}", line)


def _expand(source: Source, rest: str) -> list[Arguments]:
    """The arguments of each fact in a statement. `rest` is the text after its opening parenthesis."""
    rest = rest.rstrip()
    if _CONSTANTS.fullmatch(rest):  # nearly all facts are this simple
        return [tuple(rest[:-1].split(","))]
    if rest == ")":
        return [()]

    tokens = _TOKEN.findall(rest)[::-1]  # a stack, with the next token on top
    expanded = _pool(source, tokens)
    if tokens:
        raise ValueError("text follows the closing parenthesis")
    return expanded


def _pool(source: Source, tokens: list[str]) -> list[Arguments]:
    """Take the tokens up to a closing parenthesis, as in `1,(2;3); 4,5..6)`, and expand them."""
    expanded: list[Arguments] = []
    terms = []
    while True:
        terms.append(_term(source, tokens))
        separator = tokens.pop()
        if separator not in (",", ";", ")"):
            raise ValueError("expected a separator")

        if separator != ",":
            expanded += _combinations(source, terms)
            terms = []
        if separator == ")":
            return expanded


def _combinations(source: Source, terms: list[list[str] | range]) -> list[Arguments]:
    """Every way to choose one value for each term. Their memory is counted before they are built."""
    if not all(terms):
        return []

    # A fact counts as one value, and one more for each 20 characters. Each new name counts as two.
    characters = sum(max(map(len, values)) for values in terms if isinstance(values, list))
    new_names = sum(len(values) - 1 for values in terms)
    combinations = prod(map(len, terms))
    source.count_implied(combinations * (1 + characters // 20) + 2 * new_names)

    spellings = [list(map(str, values)) for values in terms]
    return list(product(*spellings))


def _term(source: Source, tokens: list[str]) -> list[str] | range:
    """Take one term, and give the values that it stands for."""
    token = tokens.pop()
    if token.startswith('"') and len(token) > 1:
        return [token]

    if token.endswith("("):  # this is a function such as f(1), a tuple, or a term in parentheses
        name = token[:-1].strip()
        pool = _pool(source, tokens)
        return [f"{name}({','.join(inner)})" if name or len(inner) > 1 else inner[0] for inner in pool]

    if token.lstrip("_")[:1].islower():
        return [token]

    low, _, high = token.partition("..")
    return range(int(low), int(high or low) + 1)
