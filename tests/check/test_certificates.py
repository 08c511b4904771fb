"""Whole certificates, through the library."""

import ast
import itertools
import json
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import hcma
from hcma.check.steps import RULES
from hcma.core.graph import Graph
from hcma.strategies import certify
from tests.conftest import ROOT

STORED = Path(__file__).with_name("version-1.jsonl")


def certificate(graph, strategy="auto", **question):
    return json.loads(json.dumps(hcma.solve(graph, strategy, certificate=True, **question).certificate))


def test_every_connected_graph_of_up_to_7_vertices_with_no_cycle_is_certified():
    certified = [0] * 8
    for graph in filter(nx.is_connected, nx.graph_atlas_g()[1:]):
        if made := certificate(graph):
            assert hcma.verify(graph, made)[-1] == "so there is no Hamiltonian cycle"
            certified[len(graph)] += 1
    assert certified == [0, 1, 1, 1, 3, 13, 64, 470]


def has_answer(graph, path, start, end, require, forbid):
    def pairs(edges):
        return {tuple(pair) if graph.directed else frozenset(pair) for pair in edges}

    usable = pairs(graph.edges.tolist()) - pairs(forbid)
    needed = pairs(graph.edges[graph.forced].tolist()) | pairs(require)
    if graph.n < (1 if path else 2 if graph.directed else 3):
        return False
    return any(
        needed <= pairs(itertools.pairwise(order if path else order + order[:1])) <= usable
        for order in itertools.permutations(range(graph.n))
        if start in (None, order[0]) and end in (None, order[-1])
    )


def random_question(graph, rng):
    path, free = rng.random() < 0.5, graph.edges[~graph.forced].tolist()
    ends = rng.sample(range(graph.n), 2) if path and graph.n > 1 else [None, None]
    start, end = (rng.choice([v, None, None]) for v in ends)
    chosen = rng.sample(free, min(len(free), rng.choice([0, 0, 1, 2])))
    at = rng.randint(0, len(chosen))
    return {"path": path, "start": start, "end": end, "require": chosen[:at], "forbid": chosen[at:]}


def test_a_certificate_passes_for_its_own_question_and_for_none_that_has_an_answer():
    rng, refused = random.Random(0), 0
    for _ in range(250):
        n, directed = rng.randint(0, 5), rng.random() < 0.5
        edges = [pair for pair in itertools.permutations(range(n), 2) if rng.random() < 0.5]
        graph = Graph.from_edges(n, edges, forced=[e for e in edges if rng.random() < 0.1], directed=directed)
        question = random_question(graph, rng)
        made = certificate(graph, **question)
        assert (made is None) == has_answer(graph, **question)
        if made:
            assert hcma.verify(graph, made, **question)
            for other in (random_question(graph, rng) for _ in range(8)):
                if has_answer(graph, **other):
                    refused += 1
                    for fields in [made["question"], {"directed": directed, **other}]:
                        with pytest.raises(hcma.InvalidCertificateError):
                            hcma.verify(graph, {**made, "question": fields}, **other)
    assert refused > 100


def test_a_certificate_for_a_narrower_question_says_which():
    graph = nx.cycle_graph("abcd")
    made = certificate(graph, forbid=[("a", "b")])
    assert hcma.verify(graph, made, forbid=["ba"])[-1].endswith("no Hamiltonian cycle that avoids a - b")
    with pytest.raises(hcma.InvalidCertificateError, match="avoids a - b, but the question is of a Ham"):
        hcma.verify(graph, made)


def test_no_path_means_no_cycle_unless_the_whole_cycle_is_fixed():
    star = nx.star_graph(3)
    assert hcma.verify(star, certificate(star, path=True))[-1] == "so there is no Hamiltonian path"
    ring = Graph.from_edges(3, [], forced=[(0, 1), (1, 2), (0, 2)])
    with pytest.raises(hcma.InvalidCertificateError):
        hcma.verify(ring, certificate(ring, path=True))


def test_arcs_are_not_taken_for_edges():
    arcs = [(0, 1), (1, 2), (0, 2)]
    made = certificate(arcs, directed=True)
    with pytest.raises(hcma.InvalidCertificateError, match="this one was read as undirected"):
        hcma.verify(arcs, made)


def test_vertices_are_matched_by_name_and_else_in_order():
    edges = [(f"v{u}", f"v{v}") for u, v in nx.petersen_graph().edges]
    made = certificate(edges, "sat", require=[edges[3]])
    assert hcma.verify(edges[::-1], made, require=[edges[3]])
    made = certificate(nx.petersen_graph(), "sat")
    assert hcma.verify(nx.relabel_nodes(nx.petersen_graph(), lambda v: v + 1), made)


def test_a_cycle_is_checked_against_the_same_conditions():
    graph = nx.complete_graph("abcd")
    assert hcma.verify(graph, "abcd", require=["da"], forbid=["ac"]) is None
    for question in [{"start": "b"}, {"end": "a"}, {"require": ["ac"]}, {"forbid": ["ad"]}]:
        with pytest.raises(hcma.InvalidCycleError):
            hcma.verify(graph, "abcd", **question)


def test_only_a_refutation_that_asked_has_a_certificate():
    assert hcma.solve(nx.petersen_graph()).certificate is None
    assert hcma.solve(nx.complete_graph(4), certificate=True).certificate is None
    assert "certificate" not in hcma.solve(nx.petersen_graph(), certificate=True).to_dict()
    with pytest.raises(hcma.InputError, match="it is None"):
        hcma.verify(nx.petersen_graph(), None)


def test_a_strategy_without_a_proof_borrows_one_and_else_keeps_its_answer(monkeypatch):
    graph = nx.petersen_graph()
    monkeypatch.setattr("hcma.engines.sat.refinement.clausal_proof", lambda *_: None)
    result = hcma.solve(graph, "sat", certificate=True)
    assert result.solved_by == ["sat"] and hcma.verify(graph, result.certificate)
    monkeypatch.setattr(certify, "_proof_by_auto", lambda *_: None)
    result = hcma.solve(graph, "sat", certificate=True)
    assert (result.status, result.certificate) == ("non-hamiltonian", None)
    assert "the answer stands" in result.notes[-1]


def stored():
    return [json.loads(line) for line in STORED.read_text().splitlines()]


def kinds(value):
    if isinstance(value, dict):
        return ({value["step"]} if "step" in value else set()) | kinds(list(value.values()))
    return set().union(*map(kinds, value)) if isinstance(value, list) else set()


def test_stored_certificates_of_version_1_still_pass_and_cover_every_kind_of_step():
    for each in stored():
        assert hcma.verify(Graph.from_edges(**each["graph"]), each["certificate"], **each["question"])
    assert kinds(stored()) == set(RULES)


def test_the_checker_imports_only_itself_and_the_standard_library():
    outer = {"cycles", "many", "partial", "files", "verify"}  # these read the user's graph and files
    for file in (ROOT / "hcma/check").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            names = [each.name for each in node.names] if isinstance(node, ast.Import) else []
            if isinstance(node, ast.ImportFrom):
                names = [f"{node.module}.{each.name}" for each in node.names]
            for top, *rest in (name.split(".") for name in names):
                if file.stem in outer:
                    assert top != "hcma" or rest[0] in ("check", "core", "graphs", "runtime"), file
                else:
                    own = top == "hcma" and rest[0] == "check" and rest[1] not in outer
                    assert own or top in sys.stdlib_module_names, file


def test_verify_loads_no_solver(tmp_path):
    graph = ROOT / "instances/petersen.g6"
    (tmp_path / "proof").write_text(json.dumps(certificate(hcma.read(graph), "sat")))
    barred = ["numba", "scipy", "pysat", "elkai", "highspy", "goatd"]
    barred += [f"hcma.{name}" for name in ["engines", "core.questions", "lkh", "memetic"]]
    code = f"import sys; sys.modules.update(dict.fromkeys({barred})); from hcma.cli import main; main()"
    ended = subprocess.run(
        [sys.executable, "-c", code, "verify", graph, tmp_path / "proof"], capture_output=True, cwd=ROOT
    )
    assert ended.returncode == 0, ended.stderr
