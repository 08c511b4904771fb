"""What a format can say of the vertices, the edges or their direction is understood, or refused by name."""

import json
import re

import networkx as nx
import pytest

import hcma
from tests.graphs.formats.samples import EDGES, PRISM, SAMPLES, pairs
from tests.graphs.formats.test_saved import FOLDER

TSPLIB = SAMPLES["tsplib"]
GRAPHML = SAMPLES["graphml"]
GML = SAMPLES["gml"]
PATH = {frozenset("ab"), frozenset("bc")}
ARCS = {("a", "b"), ("b", "c")}
MIXED = {("a", "b"), ("b", "c"), ("c", "b")}
NODES = [{"id": name} for name in "abc"]
GML_NODES = 'node [ id 1 label "a" ] node [ id 2 label "b" ] node [ id 3 label "c" ]'


def links(first=(), second=(), ends=("source", "target")):
    """The path a b c as records, with further fields for each edge."""
    return [
        dict(zip(ends, "ab", strict=True), **dict(first)),
        dict(zip(ends, "bc", strict=True), **dict(second)),
    ]


def node_link(nodes=NODES, edges=None, **fields):
    return json.dumps({"nodes": nodes, "edges": edges or links(), **fields})


def wrapped(records):
    return [{"data": record} for record in records]


def gml(first="", second="", head="directed 1"):
    return (
        f"graph [ {head} {GML_NODES} edge [ source 1 target 2 {first} ] edge [ source 2 target 3 {second} ] ]"
    )


def graphml(nodes, edges='<edge source="a" target="b"/><edge source="b" target="c"/>', default="undirected"):
    return f'<graphml><graph edgedefault="{default}">{nodes}{edges}</graph></graphml>'


A, B, C = (f'<node id="{name}"/>' for name in "abc")


@pytest.mark.parametrize(
    ("name", "options", "n", "m", "status"),
    [
        ("yed-group.graphml", {}, 8, 12, "hamiltonian"),
        ("yed-group.gml", {}, 8, 12, "hamiltonian"),
        ("yed-no-arrows.graphml", {}, 8, 12, "non-hamiltonian"),
        ("yed-no-arrows.graphml", {"undirected": True}, 8, 12, "hamiltonian"),
        ("hcp-directed.hcp", {}, 4, 4, "non-hamiltonian"),
        ("tree-n-m.txt", {}, 7, 6, "non-hamiltonian"),
        ("r-default-matrix.csv", {}, 8, 12, "hamiltonian"),
    ],
)
def test_verdicts(name, options, n, m, status):
    graph = hcma.read(FOLDER / name, **options)
    assert (graph.n, graph.m, hcma.solve(graph).status) == (n, m, status)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("three-counts.txt", "line 2: '6 1 5'"),
        ("several-targets.sif", "share no vertex"),
        ("steiner.gr", "SteinLib"),
        ("empty-column.csv", "the column 'from'.*empty"),
    ],
)
def test_refusals_that_no_flag_could_settle(name, cause):
    with pytest.raises(hcma.InputError, match=cause) as refusal:
        hcma.read(FOLDER / name)
    assert " --" not in str(refusal.value)


@pytest.mark.parametrize(
    "content",
    [
        graphml(f'<node id="g"><graph><node id="h"><graph>{A}</graph></node>{B}</graph></node>{C}'),
        graphml(f'{A}{B}{C}<node id="g" yfiles.foldertype="folder"/>'),
        gml(head='node [ id 9 label "a" isGroup 1 ]'),
        "graph { subgraph cluster_x { a -- b } cluster_x; b -- c }",
        json.dumps({"elements": wrapped([{"id": "g"}, {"id": "a", "parent": "g"}, *NODES[1:], *links()])}),
        node_link(wrapped([{"id": "a", "parent": "g"}, *NODES[1:], {"id": "g"}]), wrapped(links())),
        node_link([*NODES, {"id": "g", "type": "group", "width": 300}]),
        node_link([{"key": "g", "isGroup": True}, *({"key": name} for name in "abc")]),
        node_link([{"v": "g"}, *({"v": name, "parent": "g"} for name in "abc")], links(ends="vw")),
    ],
)
def test_a_group_is_no_vertex(content, parse):
    graph = parse(content)
    assert (graph.n, pairs(graph)) == (3, PATH)
    assert "a group is no vertex" in graph.notes[-1]


def test_attributes_that_only_sound_like_groups(parse):
    nodes = [{"id": "a", "type": "group"}, {"id": "b", "parent": "a"}, {"id": "c", "parent": "b"}]
    assert pairs(parse(node_link(nodes))) == pairs(parse(gml(head="").replace("id 2", "id 2 gid 1"))) == PATH


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (gml(second="directed 0"), MIXED),
        (gml(first="directed 1", head=""), MIXED),
        (gml(first="weight -Inf", head='directed "true"'), ARCS),
        (
            graphml(A + B + C, '<edge source="a" target="b" directed="1"/><edge source="b" target="c"/>'),
            MIXED,
        ),
        (
            graphml(
                "", f'<node id="g"><graph>{A}{B}<edge source="a" target="b"/></graph></node>', "directed"
            ),
            {("a", "b")},
        ),
        (node_link(directed=1), ARCS),
        (node_link(isDirected="true"), ARCS),
        (node_link(undirected=False), ARCS),
        (node_link(type="digraph"), ARCS),
        (node_link(options={"type": "directed"}), ARCS),
        (node_link(options={"type": "mixed"}), ARCS),
        (node_link(edges=links(second={"undirected": True})), MIXED),
        (node_link(edges=links(second={"directed": False}), directed=True), MIXED),
        (node_link(edges=links(first={"directed": True})), MIXED),
        (node_link(directed=False, graph={"type": "directed"}), PATH),
        (json.dumps({"graph": {"nodes": {name: {} for name in "abc"}, "edges": links()}}), ARCS),
        (json.dumps({"graphs": [{"nodes": NODES, "edges": links({"relation": "likes"})}]}), ARCS),
        (node_link(edges=links({"labels": [], "properties": {}}, ends=("from", "to"))), ARCS),
    ],
)
def test_directions_are_understood(content, expected, parse):
    assert pairs(parse(content)) == expected
    assert pairs(parse(content, undirected=True)) == set(map(frozenset, expected))


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("HCP_DIRECTED", set(EDGES)),
        ("directed hcp", set(EDGES)),
        ("HCP (directed)", set(EDGES)),
        ("HCP (by me)", PRISM),
    ],
)
def test_types_of_tsplib(kind, expected, parse):
    assert pairs(parse(TSPLIB.replace("HCP", kind))) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TSPLIB.replace("HCP", "DHCP"), "line 3: the TYPE 'DHCP'"),
        (TSPLIB.replace("DIMENSION", "DIRECTED : YES\nDIMENSION"), "line 4: the keyword 'DIRECTED'"),
        (SAMPLES["dimacs"].replace("p edge", "p arc"), "line 2: .*'arc'"),
        (SAMPLES["dimacs"].replace("p edge", "p sp"), "line 2: .*'sp'"),
        ("%%MatrixMarket matrix coordinate pattern general\n6 6 9\n" + SAMPLES["spaces"][7:], "triangular"),
        ("directed.\n" + "".join(f"edge({u},{v}).\n" for u, v in EDGES), "directed/0"),
        (
            "*Vertices 6\n*Matrix\n"
            + " ".join(str(int((u, v) in EDGES)) for u in range(1, 7) for v in range(1, 7)),
            "triangular",
        ),
    ],
)
def test_an_unclear_direction_needs_a_flag(content, cause, parse):
    with pytest.raises(hcma.InputError, match=f"{cause}.*pass --directed or --undirected$"):
        parse(content)
    assert pairs(parse(content, directed=True)) == set(EDGES)
    assert pairs(parse(content, undirected=True)) == PRISM


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (graphml(f'<node id="a"><graph>{B}</graph></node>{C}'), "ends at the group 'a'"),
        (gml().replace('"b"', '"b" isGroup 1'), "ends at the group '2'"),
        ("graph { subgraph cluster_x { a } b -- cluster_x }", "ends at the group 'cluster_x'"),
        (node_link(wrapped([{"id": "a", "parent": "b"}, *NODES[1:]])), "ends at the group 'b'"),
        (graphml(f'{A}{B}{C}<node id="d"><locator href="rest.graphml"/></node>'), "<locator>"),
        (graphml(f'{A}{B}{C}<hyperedge><endpoint node="a"/></hyperedge>'), "hyperedges"),
        (GRAPHML.replace('"undirected"', '"mixed"'), "edgedefault .*'mixed'"),
        (GRAPHML.replace('target="2"', 'target="2" directed="back"'), "line 11: directed .*'back'"),
        (GRAPHML.replace("</graph>", "</graph><node id='7'/>"), "outside any <graph>"),
        (f'<?xml version="1.0"?><graph directed="1">{A}{B}<edge source="a" target="b"/></graph>', "XGMML"),
        (gml(head="directed 2"), "`directed`"),
        (gml(first="target 3"), "exactly one target"),
        (gml(head="node [ id 4 graph [ node [ id 5 ] ] ]"), "nested graphs"),
        (gml(head="node [ id 3 ]"), "two nodes have the id '3'"),
        (node_link(directed="sometimes"), "'directed' must be true or false"),
        (node_link(hyperedges=[{"nodes": list("abc")}]), "hyperedges"),
        (json.dumps({"graph": {"nodes": NODES, "hyperedges": [{"nodes": list("abc")}]}}), "hyperedges"),
        (node_link([*NODES, {"id": "g", "children": [{"id": "d"}]}]), "'children' of its own"),
        (json.dumps({"children": NODES, "edges": [{"sources": ["a"], "targets": ["b"]}]}), "ELK"),
        (TSPLIB.replace("EDGE_DATA_F", "FORBIDDEN_EDGES_SECTION\n1 2\n-1\nEDGE_DATA_F"), "FORBIDDEN_EDGES"),
        (TSPLIB.replace("EOF", "TYPE : HCP_DIRECTED"), "TYPE appears a second time"),
        (TSPLIB.replace("HCP", "TSP"), "with an EDGE_DATA_SECTION"),
        ("p hs 3 2\n1 2\n2 3\n", "hypergraph"),
        ("*Network a\n*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 1\n", "line 5: .*second \\*Network"),
        ("node(1..3). edge((1,2)).", "edge/1"),
        ("node(1,red). node(3,blue). edge(1,2).", "node/2"),
    ],
)
def test_refused_by_name(content, cause, parse):
    with pytest.raises(hcma.InputError, match=cause):
        parse(content)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ((FOLDER / "yed-no-arrows.graphml").read_text(), "no arrowheads.*--undirected"),
        (gml('graphics [ fill "#000000" ]'), "no arrowheads.*--undirected"),
        (gml('graphics [ arrow "both" ]'), "both ends.*--undirected"),
        (gml('graphics [ sourceArrow "standard" ]'), "backwards"),
        (gml('graphics [ targetArrow "standard" ]', head="directed 0"), "declares undirected"),
        (TSPLIB.replace("café", "a directed graph"), "line 2 says 'directed'; only --directed"),
        (SAMPLES["dimacs"].replace("café", "digraph"), "line 1 says 'digraph'; only --directed"),
        ("digraph { edge [dir=none]; a -> b }", "no arrowheads.*--undirected"),
        ("digraph { a -> b [arrowhead=none] }", "no arrowheads.*--undirected"),
        (node_link(edges=links({"arrows": "to"})), "with arrowheads; only --directed"),
    ],
)
def test_a_picture_or_comment_that_shows_other_directions(content, note, parse):
    assert re.search(note, *parse(content).notes)
    assert not parse(content, undirected=True).notes


@pytest.mark.parametrize(
    "content",
    [gml('graphics [ targetArrow "standard" ]'), "digraph { { edge [dir=none] } a -> b [color=red] }"],
)
def test_a_picture_that_agrees_needs_no_note(content, parse):
    assert not parse(content).notes


def test_gml_may_hold_several_graphs(saved):
    assert [graph.m for graph in hcma.read_all(saved(GML + gml()))] == [9, 2]


def test_opposite_arcs_become_one_edge_without_a_note(parse):
    graph = parse("\n".join(nx.generate_gml(nx.DiGraph(["ab", "ba", "cb"]))), undirected=True)
    assert (pairs(graph), graph.notes) == (PATH, ())


def test_a_stream_of_digraphs_can_be_undirected(saved):
    path = saved("&BX?\n" * 3)  # the arcs 01, 02 and 12
    assert [result.status for result in hcma.solve_all(path)] == ["non-hamiltonian"] * 3
    assert [result.status for result in hcma.solve_all(path, undirected=True)] == ["hamiltonian"] * 3
    with pytest.raises(hcma.InputError, match="undirected is for a file"):
        hcma.solve_all(["&BX?"], undirected=True)


def test_the_two_flags_contradict_each_other(parse):
    with pytest.raises(hcma.InputError, match="contradict"):
        parse(GML, directed=True, undirected=True)


@pytest.mark.parametrize(("declaration", "directed"), [('"directed": false, ', False), ("", True)])
def test_a_declared_direction_overrules_the_name_arcs(declaration, directed, tmp_path):
    file = tmp_path / "triangle.json"
    file.write_text("{" + declaration + '"arcs": [[1, 2], [2, 3], [3, 1]]}')
    assert hcma.read(file).directed is directed


@pytest.mark.parametrize(("kind", "value"), [("real", "+1.0"), ("integer", "+1")])
def test_a_matrix_market_value_may_have_a_plus_sign(kind, value, tmp_path):
    file = tmp_path / "triangle.mtx"
    entries = "".join(f"{pair} {value}\n" for pair in ("2 1", "3 1", "3 2"))
    file.write_text(f"%%MatrixMarket matrix coordinate {kind} symmetric\n3 3 3\n{entries}")
    assert hcma.read(file).m == 3


def test_a_constant_is_skipped_only_if_no_fact_uses_it(tmp_path):
    file = tmp_path / "triangle.lp"
    file.write_text("#const s=1.\nedge(1,2). edge(2,3). edge(3,1).\n")
    assert hcma.read(file).n == 3
    for fact in ("edge(3,s).", "edge(s, 3).", "node(1..s).", "node(s..3)."):
        file.write_text(f"#const s=1.\nedge(1,2). edge(2,3). {fact}\n")
        with pytest.raises(hcma.InputError, match="#const"):
            hcma.read(file)
