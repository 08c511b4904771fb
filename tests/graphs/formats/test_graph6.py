import random

import networkx as nx
import pytest

import hcma
from tests.graphs.formats.samples import pairs


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_agrees_with_networkx(encode, saved):
    rng = random.Random(0)
    sizes = [*range(18)] * 20 + [31, 32, 33, 62, 63, 64, 65, 128, 400]
    graphs = [nx.gnp_random_graph(n, rng.random() ** 2, seed=rng) for n in sizes if n]
    path = saved(b"".join(encode(graph, header=not at) for at, graph in enumerate(graphs)))
    for line, (ours, theirs) in enumerate(zip(hcma.read_all(path), graphs, strict=True), 1):
        assert (ours.name, ours.n, ours.notes) == (f"graph:{line}", len(theirs), ())
        assert pairs(ours) == set(map(frozenset, theirs.edges))


def test_digraph6_is_directed(parse):
    # The rows 010, 001 and 100, padded to 010001 100000.
    assert pairs(parse(f"&B{chr(63 + 0b010001)}{chr(63 + 0b100000)}\n")) == {(0, 1), (1, 2), (2, 0)}


def test_one_graph_has_no_line_number(parse):
    assert (parse("Bw\r\n\r\n").name, parse("?\n").n) == ("graph", 0)


def test_read_takes_one_graph(parse):
    with pytest.raises(hcma.InputError, match="several graphs"):
        parse("Bw\nBw\n")


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_no_truncation_is_silent(encode, parse):
    line = encode(nx.cycle_graph(70), header=False).strip()
    for length in range(2, len(line)):
        try:
            assert "truncated" in parse(line[:length]).notes[0]
        except hcma.InputError as error:
            assert "truncated" in str(error)


@pytest.mark.parametrize(("line", "cause"), [("Bww", "damaged"), ("Bx", "padding"), ("B 3", "character")])
def test_graphs_come_until_a_bad_line(line, cause, saved):
    graphs = hcma.read_all(saved(f"Bw\nBw\n{line}\n"))
    assert [next(graphs).m, next(graphs).m] == [3, 3]
    with pytest.raises(hcma.InputError, match=f"line 3: .*{cause}"):
        next(graphs)
