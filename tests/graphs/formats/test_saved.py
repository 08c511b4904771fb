"""Small graphs as other tools save them."""

from pathlib import Path

import pytest

import hcma
from tests.graphs.formats.samples import PRISM, pairs

FOLDER = Path(__file__).parent / "saved"
TREES = ["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak"]


def prism(labels=range(1, 7), isolated=0):
    return 6 + isolated, {frozenset(labels[v - 1] for v in edge) for edge in PRISM}


def joined(n, edges):
    return n, set(map(frozenset, edges))


GRID = [
    (f"{x},{y}", f"{x + i},{y + j}")
    for x in range(3)
    for y in range(4)
    for i, j in [(0, 1), (1, 0)]
    if x + i < 3 and y + j < 4
]
GRAPHS = {
    "adj-list-no-terminators.hcp": prism(),
    "brackets-on-own-lines.gml": prism(),
    "comment-first.dot": joined(3, ["ab", "bc", "ca"]),
    "count-and-minus-one.txt": prism(),
    "count-line-isolated.txt": prism(isolated=1),
    "facts.lp": prism(),
    "gephi-directed.csv": (3, {("Ash", "Birch"), ("Birch", "Cedar"), ("Ash", "Cedar")}),
    "grid-coordinates.txt": joined(12, GRID),
    "house-of-graphs.lst": prism(),
    "long-padding.s6": prism(range(6)),
    "matrix-blank-cells.csv": prism(TREES),
    "matrix-blank-diagonal.csv": prism(TREES),
    "metis-format-field.graph": prism(),
    "metis-plain.graph": prism(),
    "metis-ring.graph": joined(6, [(v, v % 6 + 1) for v in range(1, 7)]),
    "neighbours-only.txt": prism(),
    "plantri-ascii.txt": prism("abcdef"),
    "prism.planar_code": prism(),
    "r-write-csv-numbers.csv": prism(),
    "r-write-csv.csv": prism(TREES),
    "r-write-table.txt": prism(),
    "snap-directed.txt": (3, {(0, 1), (1, 2), (0, 2)}),
    "snap-isolated.txt": prism(isolated=1),
}
AMBIGUOUS = {
    "matrix-weights-diagonal.csv": ("adjacency", prism(TREES)),
    "several-pairs-a-line.txt": ("pairs", prism()),
}


def found(name, **options):
    graph = hcma.read(FOLDER / name, **options)
    return graph.n, pairs(graph)


@pytest.mark.parametrize("name", GRAPHS)
def test_read_as_it_is(name):
    assert found(name) == GRAPHS[name]


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_a_refusal_names_both_readings(name):
    format, graph = AMBIGUOUS[name]
    with pytest.raises(hcma.InputError, match=f"--format {format} .*--format edgelist"):
        found(name)
    assert found(name, format=format) == graph


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("edges-declared-adj-list.hcp", "look like edges, and the header says ADJ_LIST"),
        ("plus-prefix.d6", "GAP's old digraph6"),
        ("directed-regular.adjlist", "--directed"),
    ],
)
def test_refused(name, cause):
    with pytest.raises(hcma.InputError, match=cause):
        found(name)


def test_lists_of_arcs():
    arcs = {(0, 1), (0, 2), (1, 0), (1, 3), (2, 1), (2, 3), (3, 1), (3, 0)}
    assert found("directed-regular.adjlist", directed=True) == (4, arcs)


def test_the_header_that_pandas_writes_by_default():
    assert "--columns 0,1" in hcma.read(FOLDER / "pandas-default-header.csv").notes[0]
    assert found("pandas-default-header.csv", columns="0,1") == prism()
