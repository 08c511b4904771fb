"""How much time each row of `auto` deserves, on the evidence of the piece and of the row's own progress.

A share doubles with each point of its score, which is a weighted sum of the evidence. `weights.csv` has a
line for each row, and is written by scripts/schedule.py. A row with no line scores 0.
"""

import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hcma.core.graph import Graph, degrees
from hcma.strategies.rows import Row, Shares, Standing, next_turn

TABLE = Path(__file__).with_name("weights.csv")
EVIDENCE = ("base", "size", "degree", "spread", "forced", "finding", "age", "defects", "stuck", "rivals")
LOWEST, HIGHEST = -3, 4  # scores; so no row gets under 1/128 of another's time
_FARTHEST = 2  # evidence is cut off here, since the fit has seen little beyond


class Shape(NamedTuple):
    edges: int
    degree: float  # the mean
    spread: float  # the degrees' standard deviation, over their mean
    forced: float  # the share of the vertices that have a forced edge

    @classmethod
    def of(cls, piece: Graph) -> "Shape":
        mean = max(2 * piece.m / piece.n, 1)
        return cls(piece.m, mean, float(degrees(piece).std()) / mean, 2 * int(piece.forced.sum()) / piece.n)


def evidence(shape: Shape, finding: float, standing: Standing) -> list[float]:
    """In the order of `EVIDENCE`. Each is near 0 in the plainest case, and 1 is a large difference."""
    first, (seconds, defects, gained_at, rivals) = next_turn(0, shape.edges), standing
    reports = defects < math.inf
    values = (
        1,
        math.log10(max(shape.edges, 1) / 5000),
        math.log2(shape.degree / 3) / 2,
        math.log2(0.1 + shape.spread) / 2 + 0.5,
        shape.forced,
        finding,
        math.log10(1 + seconds / first),
        math.log10(max(defects, 1)) if reports else 0,
        math.log10((first + seconds) / (first + gained_at)) if reports else 0,
        rivals / 3,
    )
    return [max(-_FARTHEST, min(value, _FARTHEST)) for value in values]


@cache
def weights() -> dict[str, list[float]]:
    lines = (line.split(",") for line in TABLE.read_text().splitlines()[1:])
    return {title.strip(): [float(cell) for cell in cells] for title, *cells in lines}


def fitted(piece: Graph) -> Shares:
    shape = Shape.of(piece)

    def share(row: Row, standing: Standing) -> float:
        line = weights().get(row.title, [0.0] * len(EVIDENCE))
        score = float(np.dot(line, evidence(shape, row.finding, standing)))
        return math.exp2(max(LOWEST, min(score, HIGHEST)))

    return share
