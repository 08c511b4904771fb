"""Files that other programs write themselves."""

import json
import shutil
import subprocess

import networkx as nx
import pytest

import hcma
from tests.graphs.formats.samples import pairs

PETERSEN = nx.petersen_graph()
NAMED = nx.relabel_nodes(PETERSEN, {v: f"Köln {v}" for v in PETERSEN})
ARCS = nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 3), (3, 0), (3, 1)])


def check(read, graph, first=None):
    """`first` is the label that the file gives vertex 0, if it numbers them itself."""
    if first is not None:
        graph = nx.convert_node_labels_to_integers(graph, first)
    edges = set(map(tuple if graph.is_directed() else frozenset, graph.edges))
    assert (set(read.labels), pairs(read)) == (set(graph), edges)


def output(tool, *arguments, stdin):
    if not (program := shutil.which(f"nauty-{tool}") or shutil.which(tool)):
        pytest.skip(f"{tool} is absent")
    return subprocess.run([program, *arguments], input=stdin, capture_output=True, check=True).stdout


@pytest.mark.parametrize("data", [nx.node_link_data, nx.adjacency_data, nx.cytoscape_data])
@pytest.mark.parametrize("graph", [PETERSEN, NAMED, ARCS])
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_networkx_json(data, graph, parse):
    check(parse(json.dumps(data(graph))), graph)


@pytest.mark.parametrize("write", [nx.write_adjlist, nx.write_edgelist, nx.write_pajek, nx.write_gml])
@pytest.mark.parametrize("graph", [PETERSEN, ARCS])
def test_networkx_files(write, graph, tmp_path):
    write(graph, tmp_path / "graph")
    check(hcma.read(tmp_path / "graph", directed=graph.is_directed()), graph)


def test_a_grid_of_networkx(tmp_path):
    nx.write_edgelist(grid := nx.grid_2d_graph(3, 4), tmp_path / "graph")
    check(hcma.read(tmp_path / "graph"), nx.relabel_nodes(grid, {v: str(v) for v in grid}))


@pytest.mark.parametrize("format", ["pajek", "dot", "gml", "edgelist", "ncol"])
@pytest.mark.parametrize("graph", [PETERSEN, ARCS])
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_igraph(format, graph, tmp_path):
    theirs = pytest.importorskip("igraph").Graph(list(graph.edges), directed=graph.is_directed())
    theirs.write(str(tmp_path / "graph"), format=format)
    asked = graph.is_directed() and format in ("edgelist", "ncol")
    check(hcma.read(tmp_path / "graph", directed=asked), graph, first=int(format == "pajek"))


def test_rustworkx(parse):
    rustworkx = pytest.importorskip("rustworkx")
    theirs = rustworkx.networkx_converter(ARCS)
    check(parse(theirs.to_dot()), ARCS)
    check(parse(rustworkx.node_link_json(theirs)), ARCS)


@pytest.mark.parametrize("graph", [PETERSEN, NAMED])
@pytest.mark.parametrize("index", [True, False])
def test_pandas(graph, index, parse, tmp_path):
    pytest.importorskip("pandas")
    frame = nx.to_pandas_edgelist(graph).assign(km=2.5)
    check(parse(frame.to_csv(index=index)), graph)
    check(parse(frame.to_csv(index=index, sep=";", decimal=",")), graph)
    for orient in ["records", "columns", "split", "index", "table", "values"]:
        check(parse(frame.to_json(orient=orient)), graph)
    check(parse(frame.to_json(orient="records", lines=True)), graph)
    check(parse(nx.to_pandas_adjacency(graph).to_csv(), format="adjacency"), graph)
    frame.to_excel(tmp_path / "edges.xlsx", index=index)
    check(hcma.read(tmp_path / "edges.xlsx"), graph)
    nx.to_pandas_adjacency(graph).to_excel(tmp_path / "matrix.xlsx")
    check(hcma.read(tmp_path / "matrix.xlsx", format="adjacency"), graph)


@pytest.mark.parametrize("kind", ["canon", "dot", "xdot"])
def test_graphviz(kind, parse):
    text = "digraph { node [shape=box]; subgraph cluster_a { 0 -> 1:n -> {0 2} }"
    text += ' 2 -> 3 -> {"0"; 1} [label=<<b>x</b>>] }'
    check(parse(text), ARCS)
    check(parse(output("dot", f"-T{kind}", stdin=text.encode())), ARCS)


@pytest.mark.parametrize(
    ("tool", "flags", "first"),
    [("listg", "-l20", 0), ("listg", "-e", 0), ("listg", "-a", 0), ("listg", "-A", 0), ("planarg", "-p", 1)],
)
def test_nauty(tool, flags, first, saved):
    # Past 255 vertices, planar_code has two bytes an entry.
    graphs = [nx.dodecahedral_graph(), nx.circular_ladder_graph(130 if tool == "planarg" else 4)]
    written = output(tool, flags, stdin=b"".join(nx.to_graph6_bytes(each, header=False) for each in graphs))
    for read, graph in zip(hcma.read_all(saved(written)), graphs, strict=True):
        check(read, graph, first)
