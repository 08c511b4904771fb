"""GraphML and GML."""

import networkx as nx
import pytest

import hcma
from tests.graphs.formats.samples import PRISM, SAMPLES, pairs

GRAPHML, GML = SAMPLES["graphml"], SAMPLES["gml"]


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes(write, kind, tmp_path):
    edges = [("Köln", 'a "b" <c>'), ('a "b" <c>', "Node #1"), ("Node #1", "Köln")]
    theirs = kind()
    theirs.add_edges_from(edges + edges[:1], weight=2)
    theirs.add_node("alone")
    write(theirs, tmp_path / "graph")
    ours = hcma.read(tmp_path / "graph")
    assert set(ours.labels) == set(theirs)
    assert pairs(ours) == set(edges if theirs.is_directed() else map(frozenset, edges))


def test_an_undirected_edge_among_arcs_goes_both_ways(parse):
    graph = parse(GRAPHML.replace('target="2"', 'target="2" directed="true"'))
    assert graph.m == 17
    assert (2, 1) not in pairs(graph)


def test_a_declared_encoding_is_used(parse):
    text = GRAPHML.replace("?>", ' encoding="koi8-r"?>').replace('"6"', '"Омск"').replace("é", "e")
    assert "Омск" in parse(text.encode("koi8-r")).labels


def test_several_graphs(saved):
    second = '<graph><node id="a"/></graph></graphml>'
    assert [graph.n for graph in hcma.read_all(saved(GRAPHML.replace("</graphml>", second)))] == [6, 1]


def test_gml_repeats_and_ambiguous_labels(parse):
    graph = parse(GML.replace("id", 'label "same" id')[:-2] + "edge [ source 2 target 1 ] ]")
    assert (pairs(graph), graph.notes) == (PRISM, ("dropped 1 repeated edge",))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GRAPHML.replace('target="2"', 'target="9"'), "line 11: no <node> has the id '9'"),
        (GRAPHML.replace('target="2"', ""), "line 11: .*no target"),
        (GRAPHML[:-20], "truncated"),
        ('<!DOCTYPE x [<!ENTITY a "aaaa">]><graphml/>', "entities"),
        (GML[:-2], "line 17: .*truncated"),
        (GML.replace("target 2", "target 9"), "undefined target"),
    ],
)
def test_faults(content, message, parse):
    with pytest.raises(hcma.InputError, match=message):
        parse(content)
