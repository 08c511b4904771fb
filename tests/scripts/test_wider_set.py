"""scripts/wider_set.py and scripts/best_engine.py."""

import sys

import networkx as nx
import pytest

import hcma
from scripts import best_engine, wider_set
from scripts.wider_set import NO, OPEN, YES, Question
from tests.experiments.tools import row, save


@pytest.mark.parametrize("sides", [(2, 2), (2, 3), (2, 4), (3, 3), (3, 4), (2, 6), (3, 6), (4, 6)])
def test_the_answer_for_a_directed_torus(sides):
    torus = nx.DiGraph(hcma.generate("directed-torus", *sides).edges.tolist())
    has_cycle = any(len(cycle) == len(torus) for cycle in nx.simple_cycles(torus))
    assert (wider_set.torus_answer(*sides) == YES) == has_cycle


def test_the_generated_questions_differ_and_can_be_built():
    questions = list(wider_set.generated(0))
    assert len({(question.name, question.path) for question in questions}) == len(questions)
    assert all(question.graph().n > 20 for question in questions)


def test_written_questions_are_read_back_under_their_names(tmp_path):
    questions = [
        Question("arcs", "main", True, YES, lambda: hcma.generate("directed-torus", 2, 3)),
        Question("edges", "frontier", False, OPEN, lambda: hcma.generate("petersen", 5, 2)),
    ]
    wider_set.write(questions, tmp_path)

    for written, read in zip(questions, wider_set.listed(tmp_path), strict=True):
        assert read[:4] == written[:4]
        graph = read.graph()
        assert (graph.name, graph.directed) == (written.name, written.graph().directed)
        assert graph.edges.tolist() == written.graph().edges.tolist()
    assert (tmp_path / "path" / "arcs.dimacs").exists()

    with pytest.raises(hcma.InputError, match="not empty"):
        wider_set.write(questions, tmp_path)
    (tmp_path / "index.csv").write_text("file,answer\ng.hcp,perhaps")
    with pytest.raises(hcma.InputError, match="line 2"):
        list(wider_set.listed(tmp_path))


def test_an_answer_is_wrong_if_the_index_or_a_cycle_contradicts_it(capsys):
    known = [
        Question(name, "main", False, answer, None) for name, answer in [("a", YES), ("b", ""), ("c", "")]
    ]
    refutations = [row(name, fields={"status": NO}, strategy="sat") for name in "abc"]

    assert wider_set.check(known, [row("a"), row("b", None)]) == 0
    assert wider_set.check(known, [*refutations, row("b")]) == 1
    *_, first, second, total = capsys.readouterr().out.splitlines()
    assert "sat says non-hamiltonian on a," in first and "sat says non-hamiltonian on b," in second
    assert total == "Runs: 4. Wrong answers: 2. Refutations that could not be checked: 1."


def test_auto_is_compared_with_the_fastest_strategy_of_hcma_on_each_graph(tmp_path, monkeypatch, capsys):
    times = {
        "slow": {"auto": 5, "sat": 1, "dp": 2, "clingo": 0.1},
        "quick": {"auto": 0.8, "sat": None, "dp": 0.1},
        "failed": {"auto": None, "sat": 6.25},
        "alone": {"auto": 3, "sat": None},
    }
    rows = [row(name, time, strategy=strategy) for name in times for strategy, time in times[name].items()]
    monkeypatch.setattr(sys, "argv", ["best_engine.py", save(rows, tmp_path / "runs.jsonl")])
    best_engine.main()

    *_, mean, behind = capsys.readouterr().out.splitlines()
    assert mean == "The geometric mean of the 3 ratios is 4.00."  # The ratios are 5, 8 and 1.6.
    assert behind.endswith(": slow; failed")
