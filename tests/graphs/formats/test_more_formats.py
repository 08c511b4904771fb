"""The corners of DOT, Pajek, facts, JSON, METIS, lists of neighbours, plantri's formats and workbooks."""

import pytest

import hcma
from tests.graphs.formats.samples import EDGES, PRISM, pairs

TRIANGLE = {frozenset(edge) for edge in [(1, 2), (2, 3), (3, 1)]}
K4 = bytes([4, 2, 3, 4, 0, 1, 4, 3, 0, 1, 2, 4, 0, 1, 3, 2, 0])


@pytest.mark.parametrize(
    "content",
    [
        "strict graph g { rankdir=LR; 1 -- 2 -- 3 -- 1 // 4 -- 5\n}",
        'graph {\n1 -- {2, 3} [label="4 -- 5"]\n2:p:n -- "3" }',
        "*Network x\n*Vertices 3\n*Edgeslist\n1 2 3\n2 3\n",
        "*vertices 3\n*matrix\n0 1 1\n1 0 1\n1 1 0\n",
        "% a ring\nvtx(1..3). edge(1,(2;3)).\n%* edge(4,5). *% edge(2,3).\n",
        '{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": [[1, 2], [2, 3], [3, 1]]}',
        '```json\n{"1": [2, 3], "2": [3]}\n```\n',
        "% edge weights\n3 3 001\n2 7 3 9\n1 7 3 8\n1 9 2 8\n",
        "1: [2, 3]\n2: [1, 3]\n3: [1, 2]\n",
    ],
)
def test_a_triangle(content, parse):
    graph = parse(content)
    assert (graph.n, pairs(graph)) == (3, TRIANGLE)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("g", "graph { 1 -- 2; 2 --", "truncated"),
        ("g", "graph { 1 -> 2 }", "`--` in a graph"),
        ("g", "*Vertices 3\n*Edges\n1 2\n2 4\n", "line 4: vertex 4 is outside"),
        ("g", "*Vertices 30000000\n*Edges\n", "limit"),
        ("g", "edge(1,2).\nedge(Y,X) :- edge(X,Y).\n", "line 2: .*ground rules first"),
        ("g", "edge(1,2). arc(2,3).\n", "one kind of fact"),
        ("g", "edge(1..10000,1..10000).\n", "limit"),
        ("g", '{"1": [2], "1": [3]}', "occurs twice"),
        ("g", "[[1, 2], [2, NaN]]", "name of a vertex"),
        ("g", '[[1, 2], [2, 3], [3, "n/a"]]', "once among numbers"),
        ("g", "[[1, 2], [2,", "truncated"),
        ("g.graph", "4 4\n2 3 4\n1 3\n1 2\n", "truncated"),
        ("g.graph", "30000000 1\n2\n1\n", "limit"),
        ("g", b">>planar_code<<" + K4[:-3], "truncated"),
        ("g", "v 1 a\nv 2 a\nv 3 a\ne 1 2\ne 2 3\ne 3 1\n", "what each row is"),
        ("g", "a pp b\nb pp c\nc pp a\n", "--columns 1,3"),
        ("g", "4 bcd,adc,abd,ac\n", "both ends"),
    ],
)
def test_refusals(name, content, cause, saved):
    with pytest.raises(hcma.InputError, match=cause):
        hcma.read(saved(content, name))


@pytest.mark.parametrize(
    "content",
    [
        b">>planar_code<<" + K4 * 2,
        "4 bcd,adc,abd,acb\n" * 2,
        "1: 2 3 4\n2: 1 3 4\n3: 1 2 4\n4: 1 2 3\n\n" * 2,
        "graph { a -- {b c d}; b -- c -- d -- b }\n" * 2,
    ],
)
def test_several_graphs(content, saved):
    assert [(graph.n, graph.m) for graph in hcma.read_all(saved(content))] == [(4, 6)] * 2


@pytest.mark.parametrize(
    "content", ["# Nodes: 4\n1: 2 3\n2: 1 3\n3: 1 2\n", '{"n": 4, "edges": [[1, 2], [2, 3], [3, 1]]}']
)
def test_a_count_of_vertices_is_obeyed(content, parse):
    assert (list(parse(content).labels), pairs(parse(content))) == ([1, 2, 3, 4], TRIANGLE)


@pytest.mark.parametrize(
    "content",
    [
        "# Directed graph\n1: 2\n2: 3\n3: 2\n",
        '[{"from": 1, "to": 2, "type": "Directed"}, {"from": 2, "to": 3, "type": "Undirected"}]',
        "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n",
        "arc(1,2). arc(2,3). arc(3,2).\n",
    ],
)
def test_a_direction_is_obeyed(content, parse):
    assert pairs(parse(content)) == {(1, 2), (2, 3), (3, 2)}


def test_an_accent_in_two_encodings_is_one_vertex(parse):
    assert parse("é: a b\na: e\u0301 b\nb: é a\n").n == 3


def test_the_sheet_of_edges(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Id", "Label"])
    sheet = book.create_sheet("Edges")
    for row in [("from", "to"), *EDGES]:
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    graph = hcma.read(tmp_path / "book.xlsx")
    assert (pairs(graph), graph.notes) == (PRISM, ("skipped the sheet 'Sheet'",))
    sheet.title = "Roads"
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(hcma.InputError, match="'Sheet' and 'Roads'"):
        hcma.read(tmp_path / "book.xlsx")
