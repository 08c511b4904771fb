"""Reading TSPLIB files of the types TSP and ATSP. The format is Reinelt's, from "TSPLIB 95".

A file is a series of entries. Each begins with a keyword at the start of a line. Most have a value on that
line, and a section has numbers on the lines that follow.
"""

import bz2
import gzip
import lzma
import os
import re
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np

from hcma.lkh.tsp.coordinates import check_coordinates
from hcma.lkh.tsp.costs import Cities, Costs, PointCosts, SparseCosts
from hcma.lkh.tsp.matrices import MAX_COST, costs_of_matrix
from hcma.lkh.tsp.metrics import TSPLIB_METRICS
from hcma.runtime.arrays import Array, Ints
from hcma.runtime.errors import InputError
from hcma.runtime.limits import MAX_BYTES, MAX_MATRIX_VERTICES

_KEYWORD = re.compile(r"^[ \t]*(?!inf\b|nan\b)([A-Z][A-Z_0-9]*)[ \t]*[:=]?", re.MULTILINE | re.IGNORECASE)
_OPENERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}

# Which triangle each format lists row by row, and whether with the diagonal. The columns of one triangle
# are the rows of the other.
_TRIANGLES = {
    "UPPER_ROW": ("upper", False),
    "LOWER_COL": ("upper", False),
    "UPPER_DIAG_ROW": ("upper", True),
    "LOWER_DIAG_COL": ("upper", True),
    "LOWER_ROW": ("lower", False),
    "UPPER_COL": ("lower", False),
    "LOWER_DIAG_ROW": ("lower", True),
    "UPPER_DIAG_COL": ("lower", True),
}

Entries = dict[str, str]


def read_tsplib(path: str | os.PathLike[str]) -> Cities:
    """The cities of a file, which may be compressed. City k of the file becomes city k - 1."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a TSPLIB file, not {type(path).__name__}")
    try:
        return _cities(_entries(_text_of(path)))
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def _text_of(path: str | os.PathLike[str]) -> str:
    try:
        with open(os.path.expanduser(path), "rb") as file:
            beginning = file.peek(6)
            openers = [opener for magic, opener in _OPENERS.items() if beginning.startswith(magic)]
            data: bytes = (openers[0](file) if openers else file).read(MAX_BYTES + 1)
    except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None

    if len(data) > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES:,} bytes")
    encoding = "utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    return data.decode(encoding, "replace").replace("\r", "\n")


def _entries(text: str) -> Entries:
    """Each keyword before EOF, with the text between it and the next."""
    pieces = _KEYWORD.split(text)
    entries: Entries = {}
    for word, value in zip(pieces[1::2], pieces[2::2], strict=True):
        keyword = word.upper()
        if keyword == "EOF":
            break
        entries[keyword] = value
    return entries


def _cities(entries: Entries) -> Cities:
    """The problem that the entries of a file describe."""
    kind = _word(entries, "TYPE", default="TSP")
    if kind not in ("TSP", "ATSP"):
        advice = "; hcma.read and hcma.solve take it" if kind == "HCP" else ""
        raise InputError(f"its TYPE is {kind}, and only TSP and ATSP can be solved{advice}")

    dimension = _word(entries, "DIMENSION")
    if not re.fullmatch(r"0*[1-9][0-9]{0,9}", dimension):
        raise InputError(f"its DIMENSION must be a positive whole number, not {dimension}")
    n = int(dimension)

    default_type = "EXPLICIT" if "EDGE_WEIGHT_SECTION" in entries else None
    weight_type = _word(entries, "EDGE_WEIGHT_TYPE", default_type)
    costs = _explicit_costs(entries, n) if weight_type == "EXPLICIT" else _points(entries, n, weight_type)
    if "EDGE_DATA_SECTION" in entries:
        costs = _restricted(costs, _listed_edges(entries, n), directed=kind == "ATSP")

    cities = Cities(costs)
    for keyword in ("FIXED_EDGES_SECTION", "FIXED_EDGES"):  # TSPLIB's own files have both spellings.
        if keyword in entries:
            cities.fixed = [(u, v) for u, v in _pairs(entries, keyword, n).tolist()]

    if kind == "TSP" and not costs.symmetric:
        cities.notes.append(
            "the file's TYPE is TSP, but its matrix is not symmetric; it is solved as an ATSP"
        )
    return cities


def _word(entries: Entries, keyword: str, default: str | None = None) -> str:
    """The first word of a value. Some files add a remark after it."""
    words = entries.get(keyword, "").upper().split()
    if words:
        return words[0]
    if default is None:
        raise InputError(f"it has no {keyword}, as a TSPLIB file must")
    return default


def _numbers(entries: Entries, section: str) -> Array:
    if section not in entries:
        raise InputError(f"it has no {section}")
    try:
        # Line by line, the words of a large matrix never exist all at once.
        lines = [np.array(line.split(), float) for line in entries[section].splitlines()]
    except ValueError as error:
        raise InputError(f"its {section} holds something other than numbers: {error}") from None
    return np.concatenate([np.empty(0), *lines])


def _exactly(count: int, entries: Entries, section: str) -> Array:
    numbers = _numbers(entries, section)
    if len(numbers) == count + 1 and numbers[-1] == -1:  # Some programs end every section so.
        return numbers[:-1]
    if len(numbers) != count:
        raise InputError(f"its {section} has {len(numbers):,} numbers, but its header calls for {count:,}")
    return numbers


def _points(entries: Entries, n: int, weight_type: str) -> Costs:
    """The costs of a NODE_COORD_SECTION. Its cities may come in any order, and count from 0 or 1."""
    if weight_type not in TSPLIB_METRICS:
        known = ", ".join(["EXPLICIT", *TSPLIB_METRICS])
        raise InputError(f"its EDGE_WEIGHT_TYPE is {weight_type}, which is none of {known}")
    metric = TSPLIB_METRICS[weight_type]

    width = 1 + metric.axes
    rows = _exactly(n * width, entries, "NODE_COORD_SECTION").reshape(n, width)
    rows = rows[np.argsort(rows[:, 0])]
    first = 0 if rows[0, 0] == 0 else 1
    if not np.array_equal(rows[:, 0], np.arange(first, first + n)):
        raise InputError(f"its NODE_COORD_SECTION must have each city from 1 to {n:,} once")

    points = rows[:, 1:].copy()
    check_coordinates(points, list(range(first, first + n)))
    return PointCosts(points, metric)


def _explicit_costs(entries: Entries, n: int) -> Costs:
    """The costs of an EDGE_WEIGHT_SECTION."""
    if n > MAX_MATRIX_VERTICES:
        raise InputError(f"a matrix can have at most {MAX_MATRIX_VERTICES:,} rows, not {n:,}")

    layout = _word(entries, "EDGE_WEIGHT_FORMAT")
    if layout == "FULL_MATRIX":
        matrix = _exactly(n * n, entries, "EDGE_WEIGHT_SECTION").reshape(n, n)
    elif layout in _TRIANGLES:
        side, has_diagonal = _TRIANGLES[layout]
        listed = np.tri(n, k=0 if has_diagonal else -1, dtype=np.bool_)
        if side == "upper":
            listed = listed.T
        numbers = _exactly(int(listed.sum()), entries, "EDGE_WEIGHT_SECTION")
        matrix = np.zeros((n, n))
        matrix[listed] = numbers
        matrix.T[listed] = numbers
    else:
        known = ", ".join(["FULL_MATRIX", *_TRIANGLES])
        raise InputError(f"its EDGE_WEIGHT_FORMAT is {layout}, which is none of {known}")

    np.fill_diagonal(matrix, 0)
    if not (matrix >= -MAX_COST).all():
        raise InputError("its EDGE_WEIGHT_SECTION holds nan or -inf")
    return costs_of_matrix(matrix)


def _city_numbers(numbers: Array, section: str, n: int) -> Ints:
    if not np.isin(numbers, np.arange(1, n + 1)).all():
        raise InputError(f"its {section} must hold cities from 1 to {n:,}")
    return numbers.astype(np.int64) - 1


def _pairs(entries: Entries, section: str, n: int) -> Ints:
    numbers = _numbers(entries, section)
    cities = _city_numbers(numbers[numbers != -1], section, n)
    if len(cities) % 2:
        raise InputError(f"its {section} must hold pairs of cities")
    return cities.reshape(-1, 2)


def _listed_edges(entries: Entries, n: int) -> Ints:
    """The edges of a graph that is not complete."""
    section = "EDGE_DATA_SECTION"
    if _word(entries, "EDGE_DATA_FORMAT") != "ADJ_LIST":
        return _pairs(entries, section, n)

    # Each list is a city, its neighbours, and -1.
    numbers = _numbers(entries, section)
    cities = iter(_city_numbers(numbers[numbers != -1], section, n).tolist())
    edges = []
    tail = None
    for number in numbers:
        if number == -1:
            tail = None
        elif tail is None:
            tail = next(cities)
        else:
            edges.append((tail, next(cities)))
    return np.array(edges, np.int64).reshape(-1, 2)


def _restricted(costs: Costs, edges: Ints, directed: bool) -> Costs:
    """The same costs, with every step forbidden but those along the edges."""
    steps = edges if directed else np.concatenate([edges, edges[:, ::-1]])
    tails, heads = steps[steps[:, 0] != steps[:, 1]].T
    values = costs.between(tails, heads)
    allowed = np.isfinite(values)
    return SparseCosts(costs.n, tails[allowed], heads[allowed], values[allowed])
