"""Graphs that are encoded as the weights of a TSP."""

import networkx as nx
import numpy as np
import pytest

import hcma
from tests.graphs.formats.samples import PRISM, pairs

EDGE = nx.to_numpy_array(nx.Graph(map(tuple, PRISM)), range(1, 7), dtype=bool)
FULL = np.ones((6, 6), bool)
PARTS = {
    "FULL_MATRIX": FULL,
    "UPPER_ROW": np.triu(FULL, 1),
    "LOWER_ROW": np.tril(FULL, -1),
    "UPPER_DIAG_ROW": np.triu(FULL),
    "LOWER_DIAG_ROW": np.tril(FULL),
    "UPPER_COL": np.tril(FULL, -1),
    "LOWER_COL": np.triu(FULL, 1),
    "UPPER_DIAG_COL": np.tril(FULL),
    "LOWER_DIAG_COL": np.triu(FULL),
}


def problem(weights, layout="FULL_MATRIX", kind="TSP"):
    head = f"TYPE : {kind}\nDIMENSION : 6\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}\n"
    return f"{head}EDGE_WEIGHT_SECTION\n{' '.join(map(str, weights[PARTS[layout]]))}\nEOF\n"


@pytest.mark.parametrize("layout", PARTS)
@pytest.mark.parametrize(("edge", "other"), [(0, 1), (1, 99999)])
def test_every_layout(layout, edge, other, parse):
    text = problem(np.where(EDGE | np.eye(6, dtype=bool), edge, other), layout)
    graph = parse(text, edge_weight=edge)
    assert (pairs(graph), graph.notes) == (PRISM, ())
    with pytest.raises(hcma.InputError, match=f"pass --edge-weight {edge} "):
        parse(text)


def test_an_atsp_is_directed(parse):
    graph = parse(problem(2 - np.triu(EDGE), kind="ATSP"), edge_weight=1)
    assert pairs(graph) == {tuple(sorted(edge)) for edge in PRISM}


def test_a_weight_that_is_not_the_edges(parse):
    assert "below 2" in parse(problem(2 - EDGE), edge_weight=2).notes[0]
    with pytest.raises(hcma.InputError, match="no two vertices have the weight 7"):
        parse(problem(2 - EDGE), edge_weight=7)


def test_a_matrix_that_is_cut_short(parse):
    with pytest.raises(hcma.InputError, match="truncated"):
        parse(problem(2 - EDGE)[:-12], edge_weight=1)
