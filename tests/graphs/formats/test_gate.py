"""A guess is answered only if it explains the whole file, and a refusal names a flag that works."""

import json
import re
import zipfile
from pathlib import Path

import networkx as nx
import pytest

import hcma
from tests.graphs.formats.samples import pairs

FOLDER = Path(__file__).parent / "saved"
PETERSEN = nx.petersen_graph()
TRIANGLE = [[1, 2], [2, 3], [3, 1]]
K33 = [(u, v) for u in range(3) for v in range(3, 6)]
RING = {v: [(v + 1) % 4, (v + 3) % 4] for v in range(4)}
BITS = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]


def sizes(path, **options):
    return [(graph.n, graph.m) for graph in hcma.read_all(path, **options)]


def undirected(edges):
    return set(map(frozenset, edges))


@pytest.mark.parametrize(
    ("name", "n", "m", "status"),
    [
        ("wrapped-neighbours.json", 3, 3, "hamiltonian"),
        ("wrapped-edges.json", 3, 3, "hamiltonian"),
        ("wrapped-matrix.json", 3, 3, "hamiltonian"),
        ("wrapped-node-link.json", 3, 3, "hamiltonian"),
        ("commas-k33.adjlist", 6, 9, "hamiltonian"),
        ("three-count-lines.txt", 8, 12, "hamiltonian"),
        ("lists-then-invariant.txt", 3, 3, "hamiltonian"),
        ("vertex-size.json", 4, 3, "non-hamiltonian"),
        ("graphviz-isolated.json", 4, 3, "non-hamiltonian"),
        ("listg-q.txt", 6, 6, "hamiltonian"),
        ("listg-a-t.txt", 6, 6, "hamiltonian"),
        ("city-records.json", 6, 6, "hamiltonian"),
    ],
)
def test_verdicts(name, n, m, status):
    graph = hcma.read(FOLDER / name)
    assert (graph.n, graph.m, hcma.solve(graph).status) == (n, m, status)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("board-holes.asp", "forbidden/2 is not known to be the edges.*--predicate forbidden"),
        ("graphviz-plain.txt", "Graphviz's plain output"),
        ("igraph-ring.dimacs", "flow problem.*--directed"),
        ("weighted-lgl.txt", "the comments may be vertices"),
        ("listg-c.txt", "dreadnaut"),
    ],
)
def test_refused_by_name(name, cause):
    with pytest.raises(hcma.InputError, match=cause):
        hcma.read(FOLDER / name)


def test_flags_and_names():
    assert sizes(FOLDER / "three-count-lines.txt", format="neighbours") == [(8, 12)]
    assert sizes(FOLDER / "two-matrices.mat") == [(3, 3), (4, 4)]
    assert set(hcma.read(FOLDER / "graphviz-isolated.json").labels) == set("abcd")


def test_the_default_header_of_pandas_gets_the_same_note_in_a_workbook(tmp_path):
    frame = pytest.importorskip("pandas").DataFrame(TRIANGLE)
    frame.to_csv(text := tmp_path / "edges.csv", index=False)
    frame.to_excel(book := tmp_path / "edges.xlsx", index=False)
    assert "--columns 0,1" in hcma.read(book).notes[0] == hcma.read(text).notes[0]
    assert pairs(hcma.read(book, columns="0,1")) == undirected(TRIANGLE)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ({"result": {"data": {"edges": TRIANGLE}}, "seed": 77}, [(3, 3)]),
        ({"graph": TRIANGLE, "tour": [1, 2, 3], "used": TRIANGLE[0]}, [(3, 3)]),
        ({"edges": TRIANGLE, "solution": TRIANGLE[::-1], "pos": [[1, 3], [2, 2]]}, [(3, 3)]),
        ({"V": [1, 2, 3, 4], "E": TRIANGLE}, [(4, 3)]),
        ({"n": 5, "edges": TRIANGLE}, [(5, 3)]),
        ({"neighbors": list(RING.values())}, [(4, 4)]),
        ([{"id": v, "next to": others} for v, others in RING.items()], [(4, 4)]),
        ([{"guest": f"g{u}", "club": f"c{v}"} for u, v in K33], [(6, 9)]),
        ([{"hours": 1.5, "here": u, "there": v} for u, v in K33], [(6, 9)]),
        ([BITS, BITS], [(3, 3), (3, 3)]),
        ({"graphs": [TRIANGLE, K33]}, [(3, 3), (6, 9)]),
        ([[[0, 0], [0, 1]], [[0, 1], [1, 1]]], [(3, 2)]),
    ],
)
def test_json(value, expected, saved):
    assert sizes(saved(json.dumps(value))) == expected


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (TRIANGLE, [(3, 3)]),
        ([{"a": u, "b": v} for u, v in K33], [(6, 9)]),
        ([TRIANGLE, K33], [(3, 3), (6, 9)]),
        ([RING, {"edges": TRIANGLE}], [(4, 4), (3, 3)]),
    ],
)
def test_json_lines(values, expected, saved):
    assert sizes(saved("\n".join(map(json.dumps, values)))) == expected


def test_json_may_declare_directions_beside_its_edges(parse):
    assert parse(json.dumps({"meta": {"directed": True}, "edges": TRIANGLE})).directed


def test_a_key_that_is_skipped_gets_a_note(parse):
    assert parse(json.dumps({"edges": TRIANGLE, "tags": ["a", "b"]})).notes == ("skipped the key 'tags'",)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ({"towns": [1, 2, 3, 4], "roads": TRIANGLE}, "'towns' would be skipped"),
        ({"cities": [{"name": v} for v in range(1, 5)], "edges": TRIANGLE}, "'cities' would be skipped"),
        ({"edges": TRIANGLE[:2], "more": TRIANGLE[2:]}, "'more' would be skipped"),
        ({"size": 4, "edges": TRIANGLE}, "may count 4 vertices"),
        ({"meta": {"n": 4}, "edges": TRIANGLE}, "may count 4 vertices"),
        ({"one": TRIANGLE, "other": K33}, "both 'one' and 'other'"),
        ({"edges": ["1-2", "2-3", "3-1"]}, "the vertex 'edges'"),
        ({"edge_index": [[0, 1, 2], [1, 2, 0]]}, "two columns, or edges with weights"),
        ({"points": TRIANGLE}, "weights or points"),
        ([{"x": u, "y": v} for u, v in K33], "--columns x,y"),
        ([{"here": u, "there": v, "miles": 5 + u} for u, v in K33], "--columns here,there"),
        ([{"id": v, "town": f"t{v}"} for v in range(5)], "which of the columns"),
    ],
)
def test_json_with_a_second_reading(value, cause, parse):
    with pytest.raises(hcma.InputError, match=cause):
        parse(json.dumps(value))


@pytest.mark.parametrize("gap", [" ", ",", ", "])
@pytest.mark.parametrize("mark", [": ", " -> ", " => ", " - ", "=", " | ", ";", "\t"])
def test_lists_with_any_separator(mark, gap, parse):
    rows = "".join(f"{v}{mark}{gap.join(map(str, PETERSEN[v]))}\n" for v in PETERSEN)
    for graph in (parse(rows), parse("Petersen\n" + rows)):
        assert (graph.n, pairs(graph)) == (10, undirected(PETERSEN.edges))


def test_names_with_spaces_between_arrows_and_commas(parse):
    graph = parse("New York -> La Paz, Rome\nLa Paz -> New York\nRome -> New York\n")
    assert pairs(graph) == undirected([("New York", "La Paz"), ("New York", "Rome")])


def test_spaces_after_the_rows_of_listg(saved):
    assert sizes(saved((FOLDER / "listg-q.txt").read_text().replace("\n", "  \n"))) == [(6, 6)]


def test_long_lists_that_give_each_edge_once(saved):
    rows = nx.generate_adjlist(nx.complete_bipartite_graph(30, 30), ",")
    assert sizes(saved("\n".join(rows) + "\n", "k30.adjlist")) == [(60, 900)]


@pytest.mark.parametrize("gap", ["", "\n"])
def test_house_of_graphs_with_invariants(gap, saved):
    lists = "".join(f"{v + 1}: {' '.join(str(end + 1) for end in PETERSEN[v])}\n" for v in PETERSEN)
    invariants = "Acyclic: No\nAverage Degree: 3\nGenus: Computation time out\nNumber of Vertices: 10\n\n"
    assert sizes(saved((lists + gap + invariants) * 3)) == [(10, 15)] * 3


@pytest.mark.parametrize("title", ["\n", "{n}\n", "\n{n}\n", "\nGraph {n}\n"])
def test_several_matrices(title, saved):
    matrices = [nx.to_numpy_array(graph, dtype=int) for graph in (nx.house_graph(), PETERSEN)]
    tables = (title.format(n=len(rows)) + "".join(str(row)[1:-1] + "\n" for row in rows) for rows in matrices)
    assert sizes(saved("".join(tables))) == [(5, 6), (10, 15)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Graph 1\n1 2\n2 3\n3 1\nGraph 2\n1 2\n2 3\n", "the vertex 'Graph'"),
        ("1\t2 3\n2\t3 4\n3\t4 1\n", "may be a list of several"),
        ("ash -> elm, fir\nelm -> ash, fir\nfir -> ash, yew\n", "may be a list of several"),
        (",a,b,c\na,,1,1\nb,1,,x\nc,1,1,\n", "expected a number, found 'x'"),
        ("rows(6). cols(6). hole(1,2). hole(2,6).", "leaves rows/1 unexplained"),
        ("road(a,b). road(b,c). rail(a,c).", "--predicate road/2 or --predicate rail/2"),
    ],
)
def test_signs_of_a_wrong_guess(content, cause, parse):
    with pytest.raises(hcma.InputError, match=cause):
        parse(content)


def test_a_predicate_is_guessed_if_nothing_else_is_left_to_explain(parse):
    facts = "road(1,2). road(2,3). road(3,1). start(3)."
    assert pairs(parse(facts)) == undirected(TRIANGLE)
    assert pairs(parse(facts + " rail(1,3).", predicate="rail")) == undirected([(1, 3)])
    with pytest.raises(hcma.InputError, match="--predicate is for asp"):
        parse("1 2\n2 3\n", predicate="road")


@pytest.mark.parametrize(
    "content",
    [
        (FOLDER / "range-product.lp").read_text(),
        (FOLDER / "range-of-nodes.lp").read_text(),
        f'node(f("{"x" * 5000}",1..100000)).',
        "graph { {SIDE} -- {SIDE} }".replace("SIDE", " ".join(map(str, range(2000)))),
    ],
    ids=["product", "range", "long terms", "subgraphs"],
)
def test_expansion_is_counted_before_it_is_built(content, parse):
    with pytest.raises(hcma.LimitError, match="expands to more than"):
        parse(content)


def test_a_huge_row_number(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for edge in TRIANGLE:
        book.active.append(edge)
    book.save(tmp_path / "whole.xlsx")
    with zipfile.ZipFile(tmp_path / "whole.xlsx") as old, zipfile.ZipFile(tmp_path / "far.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb'( r="[AB]?)3"', rb'\g<1>2000000000"', old.read(name)))
    with pytest.raises(hcma.LimitError, match="a row's number"):
        hcma.read(tmp_path / "far.xlsx")
