"""The rule by which `auto` shares out its time among the rows of the portfolio.

Each row has a score, which is a weighted sum of evidence about the piece and about the row's own progress.
Its share of the time is 2 to the power of that score. The weights are in `weights.csv`, one line for each
row, and `scripts/schedule.py` fits them to recorded runs. A row without a line scores 0.
"""

import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, degrees
from hcma.strategies.rows import Row, Shares, Standing, next_turn

TABLE = Path(__file__).with_name("weights.csv")

# The columns of the table. `evidence` computes them.
EVIDENCE = ("base", "size", "degree", "spread", "forced", "finding", "age", "defects", "stuck", "rivals")

# Scores are kept within these bounds, so that every row gets at least 1/128 of any other row's time.
LOWEST = -3
HIGHEST = 4

# Evidence is cut off at plus or minus this, since the fit has seen few graphs beyond it.
_EVIDENCE_LIMIT = 2


class Shape(NamedTuple):
    """The few figures of a piece on which the shares depend.

    Attributes
    ----------
    edges
        The number of edges.
    degree
        The mean degree.
    spread
        The standard deviation of the degrees, divided by their mean.
    forced
        The fraction of the vertices that have a forced edge.
    """

    edges: int
    degree: float
    spread: float
    forced: float

    @classmethod
    def of(cls, piece: Graph) -> "Shape":
        """Measure a piece."""
        mean_degree = max(2 * piece.m / piece.n, 1)
        spread = float(degrees(piece).std()) / mean_degree
        forced = 2 * int(piece.forced.sum()) / piece.n
        return cls(piece.m, mean_degree, spread, forced)


def evidence(shape: Shape, finding: float, standing: Standing) -> list[float]:
    """The evidence on one row, in the order of `EVIDENCE`.

    Each value is scaled so that it is near 0 in an ordinary case, and a difference of 1 is a large one.
    """
    first_turn = next_turn(0, shape.edges)
    values = {
        "base": 1.0,
        "size": math.log10(max(shape.edges, 1) / 5000),
        "degree": math.log2(shape.degree / 3) / 2,
        "spread": math.log2(0.1 + shape.spread) / 2 + 0.5,
        "forced": shape.forced,
        "finding": finding,
        "age": math.log10(1 + standing.seconds / first_turn),
        "defects": 0.0,
        "stuck": 0.0,
        "rivals": standing.rivals / 3,
    }

    # A row is stuck if its age is many times what it was when its defects last fell.
    if standing.defects < math.inf:
        values["defects"] = math.log10(max(standing.defects, 1))
        values["stuck"] = math.log10((first_turn + standing.seconds) / (first_turn + standing.gained_at))

    return [_clamp(values[name], -_EVIDENCE_LIMIT, _EVIDENCE_LIMIT) for name in EVIDENCE]


@cache
def weights() -> dict[str, list[float]]:
    """The weights in the table, by the title of their row."""
    _, *lines = TABLE.read_text().splitlines()
    table = {}
    for line in lines:
        title, *cells = line.split(",")
        table[title.strip()] = [float(cell) for cell in cells]
    return table


def fitted(piece: Graph) -> Shares:
    """The rule for shares on this piece, with the fitted weights."""
    shape = Shape.of(piece)

    def share(row: Row, standing: Standing) -> float:
        row_weights = weights().get(row.title, [0.0] * len(EVIDENCE))
        score = float(np.dot(row_weights, evidence(shape, row.finding, standing)))
        return math.exp2(_clamp(score, LOWEST, HIGHEST))

    return share


def _clamp(value: float, lowest: float, highest: float) -> float:
    return max(lowest, min(value, highest))
