import networkx as nx
import pytest

import hcma
from tests.graphs.formats.samples import EDGES, PRISM, pairs, rows

NAMES = dict(enumerate(["Oslo", "New York", "Köln", "Rome", "St. John's", "Lima"], 1))
WORDS = dict(enumerate(["ant", "bee", "cat", "dog", "eel", "fox"], 1))
TABLE = "".join(" ".join(str(int({u, v} in PRISM)) for v in range(1, 7)) + "\n" for u in range(1, 7))


def named(template, names=NAMES):
    return "".join(template.format(u=names[u], v=names[v]) + "\n" for u, v in EDGES)


def relabelled(names):
    return {frozenset((names[u], names[v])) for u, v in EDGES}


@pytest.mark.parametrize(
    "content",
    [
        rows("  {u}   {v} "),
        rows("{u}\t{v}"),
        rows("{u}\t\t{v}"),
        rows("{u} {v}").replace(" ", "\t", 6),
        rows("{u}, {v}"),
        rows("{u};{v};0,5"),
        rows("{u} {v} 0,5"),
        rows("{u},{v},a;b"),
        rows("{u}|{v}"),
        rows('"{u}","{v}"'),
        rows("{u}.0,{v}.0"),
        rows("{u}E+00,{v}"),
        "```\n" + rows("{u} {v}") + "```\n",
        rows("{u}.000000000000000000e+00 {v}.000000000000000000e+00"),
        rows("{u} {v} {{'weight': 2, 'colour': 'red'}}"),
        rows("{u},{v} # a road"),
        rows("{u} {v} # kind: road"),
        rows("{u} {v} cost: 5"),
        rows(",{u},{v},,\n,,,,"),
        rows("{u} {v}\n% note\n// note\n"),
        "Roads\n" + rows("{u} {v}"),
        "Distance table\n" + rows("{u} {v}"),
        "Roads of region 2, from A to B\n\n" + rows("{u} {v}"),
        "Lähtö,Määränpää\n" + rows("{u},{v}"),
        "sep=;\nRoads;;\nFrom;To;km\n" + rows("{u};{v};12"),
        "id,Target,Source\n" + rows("7{u}{v},{v},{u}"),
        "u,v,valid from,valid to\n" + rows("{u},{v},1990,2000"),
        "Source node Target node\n" + rows("{u} {v} 7"),
        rows("{u},{v},from {u}{v},to {u}{v}"),
        ",0,1\n" + rows("{u}{v},{u},{v}"),
        "u v\n" + rows("{u} {v}") + "u v\n",
        "6 9\n" + rows("{u} {v}"),
    ],
)
def test_numbers_as_people_save_them(content, parse):
    assert pairs(parse(content)) == PRISM


@pytest.mark.parametrize(
    "content",
    [
        named("{u},{v}"),
        named("{u}\t{v}\tby air, mostly"),
        named("{u} ; {v}"),
        named('"{u}" "{v}"'),
        "Flights\n" + named("{u},{v}"),
        "Flights, summer 2024\norigin,destination\n" + named('{u},"{v}"'),
        "City A,City B\n" + named("{u},{v}"),
        "Lähtö,Määränpää,km\n" + named("{u},{v},300"),
        named("{u},{v}").replace("ö", "o\u0308").replace("o\u0308", "ö", 1),
    ],
)
def test_names_as_people_save_them(content, parse):
    assert pairs(parse(content)) == relabelled(NAMES)


@pytest.mark.parametrize(
    "labels",
    [
        range(6),
        range(-2, 4),
        [10, 20, 30, 45, 50, 10**15],
        ["1", "2", "3", "4", "999", "1,000"],
        ["01", "02", "03", "10", "11", "12"],
        ["1.1", "1.10", "1.2", "2.1", "2.2", "3.1"],
        ["source", "target", "c", "p", "e", "name"],
        ["a", "b", "c", "d", "e", "f"],
        ["s", "2", "3", "4", "5", "t"],
        ["v1", "v2", "v3", "v4", "v5", "v6"],
        ["(0,0)", "(0,1)", "(1,0)", "(1,1)", "(2,0)", "(2,1)"],
    ],
)
def test_labels_are_the_files_own(labels, parse):
    names = dict(enumerate(labels, 1))
    assert pairs(parse(named("{u}\t{v}", names))) == relabelled(names)


def test_a_first_vertex_of_degree_one_is_no_header(parse):
    assert parse("start Oslo\nOslo Rome\nRome Lima\n").m == 3
    assert parse("a b\n").m == 1


def test_one_name_in_two_encodings(parse):
    content = named("{u},{v}").encode().replace("ö".encode(), b"\xf6", 1)
    assert pairs(parse(content)) == relabelled(NAMES)


def test_guesses_are_noted(parse):
    assert "Windows-1252" in parse(named("{u},{v}").encode("cp1252")).notes[0]
    assert "1 of the numbers" in parse("1 2\n2 4\n4 1\n").notes[0]
    assert "different vertex from 'ant'" in parse("ant bee\nbee cat\ncat Ant\n").notes[0]
    assert "truncated" in parse("1 2\n2 3\n3 1").notes[0]
    assert not parse("from,to\n" + named("{u},{v}")).notes


def test_counts_keep_a_vertex_that_has_no_edge(parse):
    assert parse("7 9\n" + rows("{u} {v}")).n == 7


@pytest.mark.parametrize("more", ["7 {u}{v}", "2 1700000000", "1 1 8"])
def test_counts_stand_above_edges_with_several_more_columns(more, parse):
    graph = parse("6 9\n" + rows("{u} {v} " + more))
    assert (graph.n, pairs(graph)) == (6, PRISM)
    assert "skipped columns 3, 4" in graph.notes[0]
    with pytest.raises(hcma.InputError, match="lists of neighbours"):
        parse("6 8\n" + rows("{u} {v} " + more))


def test_counts_stand_above_quoted_edges(parse):
    assert pairs(parse('"6","9"\n' + rows('"{u}","{v}","7","2"'))) == PRISM


def test_a_lone_number_counts_the_edges_unless_vertices_may_be_missing(parse):
    ring = "".join(f"{v} {v % 8 + 1}\n" for v in range(1, 9))
    graph = parse("10\n" + ring + "1 5\n2 6\n")
    assert (graph.n, graph.m) == (8, 10)
    assert "skipped line 1" in graph.notes[0]
    for unclear in ["9\n" + ring + "1 5\n", "10\n" + (ring + "1 5\n2 6\n").replace("8", "9")]:
        with pytest.raises(hcma.InputError, match="may count the edges, or count vertices"):
            parse(unclear)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 3 4 5\n3 0 6 7\n4 6 0 8\n5 7 8 0\n", "line 1: .*adjacency matrix.*--format adjacency"),
        ("1 2 3 4\n2 3 5\n3 6\n4 5 6\n5 6\n6 3\n", "all its neighbours"),
        ("yak gnu\n" + named("{u} {v}", WORDS), "line 1: .*header or an edge.*#"),
        ("4 3\n3 2\n2 1\n1 4\n", "line 1: .*edge, or count"),
        ("6 12\n" + rows("{u} {v}"), "line 1: .*truncated"),
        (rows("{u},{v}") + "4,", "line 10: expected two vertices"),
        (rows("{u} {v}") + "4", "line 10: expected two vertices"),
        (rows("{u} {v}") + "Total 9\n", "line 10: .*'Total'"),
        (rows("{u} {v}") + "01 5\n", "line 10: .*leading zeros"),
        (rows("{u} {v};"), "expected two vertices"),
        (rows("({u}, {v})"), "punctuation"),
        (rows("{u} -> {v}"), "punctuation"),
        (named("{u} {v}"), "line .*: .*quotes"),
        ('a,b\nb,"c\nc,a\n', "line 2: the quotes"),
        ("a,#b\n#b,c\nc,a\n", "starts a comment"),
        (",2\n" + rows("{u},{v}"), "line 1: expected two vertices"),
        (rows("{u},{v}") + "#N/A,2\n", "line 10: the spreadsheet's error"),
        ("target;weight\n" + rows("{u};{v}"), "line 1: column 2 is headed 'weight'"),
        ("here,cost,there\n" + rows("{u},{v},{v}"), "line 1: column 2 is headed 'cost'"),
        ("Source,Target,Label\n" + rows(",{u},{v}"), "line 1: the column 'Source' lacks"),
        (",source\n" + rows("{u}{v},{u}"), "none for the other end"),
        ('"","V1","V2"\n', "header or an edge"),
        ("this is not a graph\n", "line 1"),
    ],
)
def test_what_is_ambiguous_is_refused(content, message, parse):
    with pytest.raises(hcma.InputError, match=message):
        parse(content)


def test_a_matrix_that_can_be_nothing_else_needs_no_flag(parse):
    prism = {frozenset(v - 1 for v in edge) for edge in PRISM}
    assert pairs(parse(TABLE)) == pairs(parse(TABLE.replace("1", "2.5"))) == prism
    assert pairs(parse(",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n")) == {frozenset("ab"), frozenset("ac")}


def test_naming_the_format_settles_it(parse):
    assert parse("4 3\n3 2\n2 1\n1 4\n", format="edgelist").m == 4
    assert parse("yak gnu\n" + named("{u} {v}", WORDS), format="edgelist").n == 8


def test_adjacency_tables(parse):
    graph = parse(TABLE, format="adjacency")
    assert (pairs(graph), graph.notes) == ({frozenset((u - 1, v - 1)) for u, v in EDGES}, ())
    lines = [f"{name} {line}" for name, line in zip(WORDS.values(), TABLE.splitlines(), strict=True)]
    header = " ".join(WORDS.values())
    for table in [[f" {header}", *lines], [f"x {header}", *lines], [header, TABLE], lines]:
        assert pairs(parse("\n".join(table).replace(" ", ","), format="adjacency")) == relabelled(WORDS)
    assert parse(",0,1,2\n0,0,1,1\n1,1,0,1\n2,1,1,0\n", format="adjacency").m == 3


def test_a_table_may_order_its_columns_in_another_way(parse):
    graph = parse(",C,A,B\na,0,0,1\nb,1,1,0\nc,0,0,1\n", format="adjacency")
    assert pairs(graph) == {frozenset("ab"), frozenset("bc")}


def test_faulty_adjacency_tables(parse):
    ring = "0 1 0\n0 0 1\n1 0 0\n"
    assert pairs(parse(ring, format="adjacency", directed=True)) == {(0, 1), (1, 2), (2, 0)}
    for content, cause in [(ring, "--directed"), (TABLE[:-12], "truncated"), (TABLE[:-4], "line 6")]:
        with pytest.raises(hcma.InputError, match=cause):
            parse(content, format="adjacency")


def test_a_long_file_keeps_its_names_and_line_numbers(parse):
    lines = [f'"town {v}", town {(v + 1) % 9000} ,{v}' for v in range(9000)]
    lines[5000] = '# a remark\ntown 5000,"town 5001","one, two"'
    ring = {frozenset((f"town {v}", f"town {(v + 1) % 9000}")) for v in range(9000)}
    assert pairs(parse("\n".join(lines))) == ring
    with pytest.raises(hcma.InputError, match="line 9002: expected two"):
        parse("\n".join([*lines, "town 3,,5"]))


@pytest.mark.parametrize("weights", [[5, 2, 6, 9, 2, 8, 4, 5], [3, 3, 1, 2, 2, 1, 8, 4], range(1, 9)])
def test_a_ring_with_weights_is_no_list_of_neighbours(weights, parse):
    graph = parse("".join(f"{v} {v % 8 + 1} {weight}\n" for v, weight in enumerate(weights, 1)))
    assert pairs(graph) == {frozenset((v, v % 8 + 1)) for v in range(1, 9)}
    assert "skipped column 3; --columns" in graph.notes[0]


def test_columns_by_name_or_number(parse):
    table = "road,here,km,there\n" + rows("7{u}{v},{u},12,{v}")
    for columns in ["here,there", "2,4", ("Here", "There"), (2, 4)]:
        assert pairs(parse(table, columns=columns)) == PRISM
    for columns, cause in [("here", "two different"), ("here,where", "'where'"), ("2,9", "two vertices")]:
        with pytest.raises(hcma.InputError, match=cause):
            parse(table, columns=columns)


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("Path of six\n6 2 9\n" + rows("{u} {v}"), 2),
        ("6,2,9\n" + rows("{u},{v},"), 1),
        ("6 2 9 1\n" + rows("{u} {v}"), 1),
        ("6 4\n" + rows("{u} {v} 0.5"), 1),
        ("6 9 3\n" + rows("{u} {v} 7"), 1),
        ("6 3 9\n" + rows("{u} {v} 7"), 1),
        ("9 6\n" + rows("{u} {v}"), 1),
        ("6 9 undirected\n" + rows("{u} {v}"), 1),
        ("ant pp bee cat\nbee pp cat ant\ncat pp ant bee\n", 1),
        (rows("{u} {v}") + "1 6 2\n", 10),
        (rows("{u} {v} 7") + "1 6\n", 10),
        (rows("{u},{v},7") * 30 + "1,6\n" + rows("{u},{v},7,8"), 271),
        ("from,to\n" + named("{u},{v}") + "Oslo,Rome,Lima\n", 11),
        ("ant pp bee cat\nbee pp cat\ncat pp dog\ndog pd bee\nbee pd eel\n", 1),
    ],
    ids=range(14),
)
def test_a_row_that_may_be_no_edge_is_a_doubt(content, line, parse):
    with pytest.raises(hcma.InputError, match=f"line {line}: ") as refusal:
        parse(content)
    assert " --" not in str(refusal.value)


def test_rows_that_may_differ_in_width(parse):
    assert pairs(parse(rows("{u},{v},7").replace("2,3,7", "2,3,"))) == PRISM
    assert pairs(parse("from to km\n" + rows("{u} {v} 7").replace("2 3 7", "2 3"))) == PRISM
    assert pairs(parse(rows("{u},{v},{{}}").replace("{}", "{'a': 1, 'b': 2}", 1))) == PRISM

    some_weights = rows("{u} {v}").replace("2 3", "2 3 0.5")
    with pytest.raises(hcma.InputError, match=r"line 4: .*pass --columns 1,2$"):
        parse(some_weights)
    assert pairs(parse(some_weights, columns="1,2")) == pairs(parse(some_weights, format="edgelist")) == PRISM


@pytest.mark.parametrize("weight", ["", " 4"])
@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("tree", [nx.path_graph(6), nx.star_graph(4), nx.balanced_tree(3, 5)])
def test_a_tree_under_its_counts(tree, first, weight, parse):
    edges = [(u + first, v + first) for u, v in tree.edges]
    graph = parse(f"{len(tree)} {len(edges)}\n" + "".join(f"{u} {v}{weight}\n" for u, v in edges))
    assert (graph.n, pairs(graph)) == (len(tree), set(map(frozenset, edges)))


@pytest.mark.parametrize(
    ("header", "labels", "gap"),
    [
        ('"","V1","V2","V3","V4","V5","V6"', WORDS, ","),
        ('"";"X1";"X2";"X3";"X4";"X5";"X6"', {v: v for v in NAMES}, ";"),
        ('"V1" "V2" "V3" "V4" "V5" "V6"', {v: v for v in NAMES}, " "),
        ('"","Oslo","New.York","Köln","Rome","St..John.s","Lima"', NAMES, ","),
        (",0,1,2,3,4,5", WORDS, ","),
    ],
)
def test_a_matrix_with_the_default_header_of_r_or_pandas(header, labels, gap, parse):
    lines = [gap.join([f'"{labels[v]}"', *row.split()]) for v, row in enumerate(TABLE.splitlines(), 1)]
    assert pairs(parse("\n".join([header, *lines]))) == relabelled(labels)


@pytest.mark.parametrize("header", ["from,to,km", "here,there,miles", "km,from,to"])
def test_an_empty_column_is_named(header, parse):
    row = "7,,{v}" if header.startswith("km") else ",{v},7.5"
    with pytest.raises(hcma.InputError, match=r"the column '(from|here)'.* empty"):
        parse(header + "\n" + named(row))


def test_a_matrix_that_is_not_square_is_no_edge_list(parse):
    with pytest.raises(hcma.InputError, match=r"line 2: .*square"):
        parse(",U1,U2,U3,U4,U5\nash,1,0,1,0,1\nelm,0,1,1,0,0\nfir,1,1,0,1,0\n")
