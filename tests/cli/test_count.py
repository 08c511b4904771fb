import itertools
import random
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pytest

from hcma.graphs.formats.objects import as_graph
from hcma.problems.streams.encode import encoded
from tests.problems.counting.oracle import answers

K4 = "a b\nb c\nc d\nd a\na c\nb d\n"


def complete(n):
    return "".join(f"{u} {v}\n" for u, v in itertools.combinations(range(n), 2))


@pytest.mark.parametrize(
    ("flags", "count"),
    [
        ("", 3),
        ("--path", 12),
        ("--start a", 6),
        ("--start a --end b", 2),
        ("--directed", 1),
        ("--require a c", 2),
        ("--require a c --forbid b a", 1),
        ("--forbid a b --forbid a c", 0),
    ],
)
def test_count_and_list_take_the_flags_of_a_question(cli, flags, count):
    assert cli(f"count - {flags}", stdin=K4)[:2] == (int(not count), f"{count}\n")
    listed = cli(f"list - {flags}", stdin=K4)
    assert listed.status == cli(f"run - {flags}", stdin=K4).status == int(not count)
    assert [sorted(line.split()) for line in set(listed.out.splitlines())] == [list("abcd")] * count


@pytest.mark.parametrize("command", ["run", "count", "list"])
def test_a_pair_that_is_not_an_edge_is_named(cli, command):
    ended = cli(f"{command} instances/gp-33-2.hcp --require 1 3")
    assert (ended.status, ended.out) == (2, "")
    assert "cannot require 1 3: it is not an edge" in ended.err


def test_a_count_of_thousands_of_digits_is_printed_whole(cli):
    beads = 2100  # each a K7 that shares two vertices, and has 120 paths between them
    edges = [
        ((6 * i + u) % (6 * beads), (6 * i + v) % (6 * beads))
        for i in range(beads)
        for u, v in itertools.combinations(range(7), 2)
    ]
    Path("ring").write_text("".join(f"{u} {v}\n" for u, v in edges))
    digits = cli("count ring").out.strip()
    assert len(digits) > 4300 and int(Decimal(digits)) == 120**beads


def test_time_running_out_never_looks_like_a_count(cli):
    ended = cli("count - --time-limit 0.3", stdin=complete(40))
    assert ended.status == 3 and ended.out.startswith("at least ")
    [row] = cli("count - --time-limit 0 --json", stdin=complete(40)).objects
    assert (row["status"], row["count"], row["at_least"]) == ("unknown", None, 0)
    ended = cli("list - --time-limit 0", stdin=complete(40))
    assert ended.status == 3 and "incomplete" in ended.err


def test_a_limit_of_two_tells_if_a_cycle_is_unique(cli):
    for name, lines in [("sheehan-20", 1), ("gp-33-2", 2), ("cubic-1000", 2)]:
        ended = cli(f"list instances/{name}.hcp --limit 2")
        assert (ended.status, len(set(ended.out.splitlines()))) == (int(not lines), lines)


@pytest.mark.parametrize("name", ["New York", "Köln", "long" * 30])
def test_a_listed_cycle_can_be_read_back(cli, name):
    Path("towns.csv").write_text(f"from,to\n{name},b\nb,c\nc,{name}\n")
    [row] = cli("list towns.csv --json").objects
    assert sorted(row["cycle"]) == sorted([name, "b", "c"]) and row["name"] == "towns"
    assert cli("verify towns.csv -", stdin=cli("list towns.csv").out).status == 0


@pytest.mark.parametrize("path", [False, True])
def test_a_stream_is_counted_in_order(cli, path):
    rng, flag = random.Random(4), "--path" * path
    graphs = [nx.gnp_random_graph(rng.randint(1, 7), 0.6, seed, seed % 3 == 0) for seed in range(150)]
    counts = [len(answers(graph, path)) for graph in graphs]
    graphs.insert(70, nx.cycle_graph(70))  # too large for a batch
    counts.insert(70, 70 if path else 1)
    lines = [line.decode() for line in encoded([as_graph(graph) for graph in graphs])]
    Path("all.g6").write_text("\n".join(lines))
    assert cli(f"count all.g6 {flag}")[:2] == (1, "".join(f"{count}\n" for count in counts))
    rows = cli(f"count all.g6 --json {flag}").objects
    assert [(row["name"], row["count"], row["edges"], row["directed"]) for row in rows] == [
        (f"all:{i + 1}", counts[i], graph.size(), graph.is_directed()) for i, graph in enumerate(graphs)
    ]
    for only in (0, 1, 3):
        expected = [line for line, count in zip(lines, counts, strict=True) if count == only]
        assert cli(f"count all.g6 --only {only} {flag}").out.split() == expected
    names = [line.split()[0] for line in cli(f"list all.g6 --limit 2 {flag}").out.splitlines()]
    assert names == [f"all:{i + 1}:" for i, count in enumerate(counts) for _ in range(min(count, 2))]


def test_a_damaged_line_is_named_after_the_counts_before_it(cli):
    Path("all.g6").write_text("C~\n" * 40 + "C~~\n")
    ended = cli("count all.g6")
    assert (ended.status, ended.out) == (2, "3\n" * 40) and "line 41" in ended.err
