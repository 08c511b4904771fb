import csv
import gzip
import math

import pytest

import hcma
from hcma.core.graph import Graph
from hcma.experiments.bench import fhcp
from hcma.experiments.bench.hashing import graph_hash
from hcma.experiments.bench.selection import select
from hcma.experiments.bench.shuffle import shuffled
from hcma.graphs.generate.classic import petersen
from tests.experiments.tools import write_graphs


def names(instances):
    return [each.graph.name for each in instances]


def test_a_folder_gives_its_graphs_in_natural_order_and_names_the_rest(tmp_path):
    write_graphs(tmp_path, *(petersen(n, 2) for n in (10, 9, 100, 11, 8)))
    (tmp_path / "index.csv").write_text("1,2\n2,3\n3,1\n")
    (tmp_path / "twin.hcp").write_bytes((tmp_path / "gp-8-2.hcp").read_bytes())
    notes = []
    assert names(select([str(tmp_path)], [], 2, notes.append)) == ["gp-8-2", "gp-10-2", "gp-100-2"]
    assert "index.csv" in notes[0]
    assert "same graph as gp-8-2" in notes[1]


def test_the_hash_never_changes_and_sees_only_structure():
    square = [(0, 1), (1, 2), (2, 3), (0, 3)]
    plain = graph_hash(Graph.from_edges(4, square))
    assert plain == "2522a9a9089d0548"
    assert plain == graph_hash(Graph.from_edges(4, square[::-1], labels="abcd", name="other"))
    assert plain != graph_hash(Graph.from_edges(4, square, forced=[(0, 1)]))
    assert plain != graph_hash(Graph.from_edges(4, square, directed=True))


@pytest.mark.parametrize("directed", [False, True])
def test_shuffling_changes_the_numbers_and_keeps_the_labelled_graph(directed):
    def labelled(graph):
        pair = tuple if directed else frozenset
        return {(pair(graph.labels[v] for v in e), f) for e, f in zip(graph.edges, graph.forced, strict=True)}

    graph = Graph.from_edges(18, petersen(9, 2).edges, forced=[(0, 1)], directed=directed)
    assert labelled(shuffled(graph, 1)) == labelled(graph)
    assert (
        len(
            {graph_hash(each) for each in (graph, shuffled(graph, 1), shuffled(graph, 1), shuffled(graph, 2))}
        )
        == 3
    )


def test_the_manifest_gives_the_published_counts():
    sizes = {name: len(fhcp.members(name)) for name in fhcp.SETS}
    assert sizes == {"first100": 100, "A": 623, "C": 19, "F": 359, "all": 1001, "C16": 16, "F43": 43}
    solved = {
        solver: sum(entry.published.get(solver, math.inf) < math.inf for entry in fhcp.manifest().values())
        for solver in ("cegar", "cegar_best", "asp", "hybridham")
    }
    assert solved == {"cegar": 937, "cegar_best": 957, "asp": 942, "hybridham": 13}


def test_an_fhcp_graph_is_known_by_its_structure_not_its_name(tmp_path, shared):
    write_graphs(tmp_path, Graph.from_edges(102, petersen(51, 2).edges, name="graph7"))
    (tmp_path / "renamed.hcp").write_bytes(gzip.decompress((shared / "fhcp/graph3.hcp.gz").read_bytes()))
    assert names(select([str(tmp_path)], ["first100"], 1, print)) == ["renamed"]


def test_the_manifest_agrees_with_the_graphs_and_their_index(shared):
    sample = select([str(shared / "fhcp")], ["F"], 9, print)
    assert len(sample) == 40
    index = list(csv.DictReader((shared / "fhcp/index.csv").read_text().splitlines()))
    for each in sample:
        entry = fhcp.manifest()[each.hash]
        facts = index[entry.number - 1]
        assert (each.graph.name, entry.set) == (f"graph{facts['graph']}", facts["set"])
        assert entry.published["asp"] == float(facts["asp_s"] or "inf")
    assert graph_hash(hcma.read(shared / "inputs/graph48.col")) in fhcp.manifest()


def test_a_folder_without_the_selected_graphs_gets_a_note(tmp_path, shared):
    (tmp_path / "graph1.hcp.gz").symlink_to(shared / "fhcp/graph1.hcp.gz")
    notes = []
    assert names(select([str(tmp_path)], ["first100"], 50, notes.append)) == ["graph1"]
    assert select([str(tmp_path)], ["C"], 1, notes.append) == []
    assert [note.split(":")[0] for note in notes] == [
        "no file holds 1 of the 2 FHCP graphs selected",
        "no file holds 19 of the 19 FHCP graphs selected",
    ]
