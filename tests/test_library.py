"""`hcma.solve` as a program uses it."""

import asyncio
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files

import networkx as nx
import pytest

import hcma
from hcma.graphs.generate import classic as generate

SHORT = {"strategy": "paper", "dp_share": 0, "tree_levels": 2, "max_generations": 2}


def test_a_string_of_letters_is_still_a_cycle_for_verify():
    triangle = [("a", "b"), ("b", "c"), ("c", "a")]
    assert hcma.verify(triangle, "abc") is None
    with pytest.raises(hcma.InvalidCycleError):
        hcma.verify(triangle, "abx")


def test_labels_of_mixed_types():
    labels = [0, "0", (1, 2), frozenset({3}), 2.5, object(), b"x"]
    graph = nx.relabel_nodes(nx.wheel_graph(7), dict(enumerate(labels)))
    cycle = hcma.solve(graph).cycle
    assert set(cycle) == set(labels)
    assert nx.is_path(graph, cycle + cycle[:1])
    assert hcma.solve(graph, start=(1, 2), end=0).cycle[::6] == [(1, 2), 0]


@pytest.mark.parametrize(
    ("graph", "cycle", "path"),
    [
        (nx.empty_graph(0), False, False),
        (nx.empty_graph(1), False, True),
        (nx.Graph([(0, 0)]), False, True),
        (nx.empty_graph(2), False, False),
        (nx.MultiGraph([(0, 1), (0, 1)]), False, True),
        (nx.DiGraph([(0, 1)]), False, True),
        (nx.DiGraph([(0, 1), (1, 0)]), True, True),
    ],
)
def test_the_smallest_graphs_are_as_documented(graph, cycle, path):
    verdicts = [hcma.solve(graph, path=wanted).status for wanted in (False, True)]
    assert verdicts == ["hamiltonian" if yes else "non-hamiltonian" for yes in (cycle, path)]


def test_events_come_and_nothing_is_printed(capfd):
    events = []
    result = hcma.solve(nx.petersen_graph(), progress=events.append, **SHORT)
    assert [event.generation for event in events if isinstance(event, hcma.Generation)] == [0, 1, 2]
    assert json.loads(json.dumps(result.to_dict()))["status"] == "unknown"
    assert capfd.readouterr() == ("", "")


def test_a_callback_stops_the_search_by_raising():
    def enough(event):
        if isinstance(event, hcma.Generation):
            raise StopAsyncIteration

    with pytest.raises(StopAsyncIteration):
        hcma.solve(nx.petersen_graph(), progress=enough, **SHORT)


def test_threads_and_a_running_event_loop_get_the_same_answers():
    def search(strategy):
        return hcma.solve(generate.knight(8, 8), strategy, seed=3).cycle

    async def notebook():
        return list(map(search, strategies))

    strategies = ["auto", "sat", "memetic", "rotation"]
    with ThreadPoolExecutor(4) as pool:
        cycles = list(pool.map(search, strategies))
    assert all(cycles)
    assert cycles == asyncio.run(notebook())


def test_a_script_needs_no_main_guard(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import hcma, hcma.graphs.generate.classic\n"
        "print('began')\n"
        "for strategy in ['auto', 'memetic']:\n"
        "    print(hcma.solve(hcma.graphs.generate.classic.knight(10, 10), strategy, jobs=2).status)\n"
    )
    ended = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300)
    assert (ended.stdout.split(), ended.stderr) == (["began", "hamiltonian", "hamiltonian"], "")


@pytest.mark.parametrize("options", [{"strategy": "best"}, {"timelimit": 1}, {"seed": -1}, {"start": "x"}])
def test_bad_options_are_input_errors(options):
    with pytest.raises(hcma.InputError):
        hcma.solve(nx.cycle_graph(4), **options)


def test_the_public_names_exist_and_are_typed():
    assert all(getattr(hcma, name) for name in hcma.__all__)
    assert files("hcma").joinpath("py.typed").is_file()
