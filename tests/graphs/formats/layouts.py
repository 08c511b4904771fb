"""Writes a graph on the vertices 0..n-1 in each format and layout. Other libraries write what they can."""

import io
import json
from collections.abc import Callable
from typing import NamedTuple

import networkx as nx
from scipy.io import mmwrite

WORDS = [
    "ant",
    "bee",
    "cat",
    "dog",
    "eel",
    "fox",
    "gnu",
    "hen",
    "ibis",
    "jay",
    "kiwi",
    "lark",
    "mole",
    "newt",
]
ZERO, ONE, LETTERS = range(14), range(1, 15), "abcdefghijklmn"
TOWNS = [f"St {word}" for word in WORDS]


class Layout(NamedTuple):
    write: Callable  # takes the graph with its labels
    labels: object
    format: str
    extension: str = "txt"
    keeps_isolated: bool = True
    arcs: bool = True  # whether it can hold a directed graph


def weight(graph, at):
    return graph.graph["weights"][at]


def rows(head, template, foot=""):
    def write(graph):
        sizes = {
            "n": len(graph),
            "m": len(graph.edges),
            "kind": "Directed" if graph.is_directed() else "Undirected",
        }
        body = "".join(
            template.format(u=u, v=v, i=i, k=i + 1, w=weight(graph, i), **sizes) + "\n"
            for i, (u, v) in enumerate(graph.graph["order"])
        )
        return head.format(**sizes) + body + foot

    return write


def lists(head, template, gap=" ", foot=""):
    def write(graph):
        body = "".join(template.format(v=v, all=gap.join(map(str, graph[v]))) + "\n" for v in graph)
        return head.format(n=len(graph), m=len(graph.edges)) + body + foot

    return write


def by(writer, **options):
    def write(graph):
        writer(bare(graph), out := io.BytesIO(), **options)
        return out.getvalue()

    return write


def bare(graph):
    graph = graph.copy()
    graph.graph.clear()
    return graph


def several_a_row(graph):
    pairs = [f"{u} {v}" for u, v in graph.graph["order"]]
    return "".join("  ".join(pairs[at : at + 3]) + "\n" for at in range(0, len(pairs), 3))


def matrix(gap, zero="0", labelled=False):
    def write(graph):
        table = [[str(u)] * labelled + ["1" if v in graph[u] else zero for v in graph] for u in graph]
        return "".join(gap.join(row) + "\n" for row in [["", *map(str, graph)]] * labelled + table)

    return write


def dot(graph):
    kind, join = ("digraph", "->") if graph.is_directed() else ("graph", "--")
    lines = [f'"{v}";' for v in graph] + [f'"{u}" {join} "{v}" [w=1]' for u, v in graph.edges]
    return "\n".join([kind + " {", *lines, "}"])


def plantri(graph):
    return f"{len(graph)} {','.join(''.join(graph[v]) for v in graph)}\n"


def planar_code(graph):
    return b">>planar_code<<" + bytes([len(graph), *(end for v in graph for end in [*graph[v], 0])])


def matrix_market(graph):
    mmwrite(out := io.BytesIO(), nx.to_scipy_sparse_array(graph), symmetry="general")
    return out.getvalue()


def edges(head, template, labels, extension="txt", foot="", counted=False):
    return Layout(rows(head, template, foot), labels, "edgelist", extension, counted)


TSPLIB = "TYPE : HCP\nDIMENSION : {n}\nEDGE_DATA_FORMAT : %s\nEDGE_DATA_SECTION\n"
LAYOUTS = {
    "tsplib": Layout(rows(TSPLIB % "EDGE_LIST", "{u} {v}", "-1\nEOF\n"), ONE, "tsplib", "hcp"),
    "tsplib lists": Layout(lists(TSPLIB % "ADJ_LIST", "{v} {all} -1", foot="-1\n"), ONE, "tsplib", "hcp"),
    "dimacs": Layout(rows("p edge {n} {m}\n", "e {u} {v}"), ONE, "dimacs", "col"),
    "pace": Layout(rows("p tw {n} {m}\n", "{u} {v}"), ONE, "pace", "gr"),
    "graph6": Layout(by(nx.write_graph6, header=False), ZERO, "graph6", "g6", arcs=False),
    "sparse6": Layout(by(nx.write_sparse6, header=False), ZERO, "sparse6", "s6", arcs=False),
    "graphml": Layout(by(nx.write_graphml_xml), TOWNS, "graphml", "graphml"),
    "gml": Layout(by(nx.write_gml), TOWNS, "gml", "gml"),
    "mtx": Layout(matrix_market, ONE, "mtx", "mtx"),
    "from 0": edges("", "{u} {v}", ZERO),
    "from 1": edges("", "{u},{v}", ONE, "csv"),
    "words": edges("", "{u} {v}", WORDS, "edges"),
    "letters": edges("", "{u} {v}", LETTERS),
    "points": edges("", "{u} {v}", [f"{v // 4},{v % 4}" for v in ZERO]),
    "weights": edges("", "{u} {v} {w}", ONE),
    "fractions": edges("", "{u} {v} {w}.5", ZERO),
    "named weights": edges("", "{u},{v},{w}", TOWNS, "csv"),
    "attributes": edges("", "{u} {v} {{'weight': {w}}}", WORDS, "edgelist"),
    "header": edges("target;weight;source\n", "{v};{w};{u}", ONE, "csv"),
    "odd header": edges("here,there,cost\n", "{u},{v},{w}", ONE, "csv"),
    "pandas": edges(",source,target\n", "{i},{u},{v}", ZERO, "csv"),
    "pandas unnamed": edges(",0,1\n", "{i},{u},{v}", ZERO, "csv"),
    "write.csv": edges('"","V1","V2"\n', '"{k}","{u}","{v}"', TOWNS, "csv"),
    "write.table": edges('"V1" "V2"\n', '"{k}" {u} {v}', ONE),
    "gephi": edges("Source,Target,Type,Id\n", "{u},{v},{kind},{i}", TOWNS, "csv"),
    "snap": edges("# {kind} graph\n# Nodes: {n} Edges: {m}\n", "{u}\t{v}", ZERO, counted=True),
    "count": edges("{n}\n", "{u} {v}", ONE, foot="-1\n", counted=True),
    "counts": edges("{n} {m}\n", "{u} {v}", ONE, counted=True),
    "counts from 0": edges("{n} {m}\n", "{u} {v}", ZERO, counted=True),
    "counts apart": edges("{n}\n{m}\n", "{u} {v}", ZERO, counted=True),
    "counts and weights": edges("{n} {m}\n", "{u} {v} {w}", ONE, counted=True),
    "pairs": Layout(several_a_row, ONE, "pairs", keeps_isolated=False),
    "networkx lists": Layout(by(nx.write_adjlist), ZERO, "adjlist", "adjlist"),
    "bare lists": Layout(lambda graph: "\n".join(nx.generate_adjlist(graph)) + "\n", ONE, "adjlist"),
    "full lists": Layout(lists("", "{v} {all}"), ZERO, "adjlist", "adj"),
    "lists of words": Layout(lists("", "{v} {all}"), WORDS, "adjlist", "adj"),
    "house of graphs": Layout(lists("", "{v}: {all}"), ONE, "adjlist", "lst"),
    "lists of towns": Layout(lists("", "{v}: {all}", ", "), TOWNS, "adjlist"),
    "neighbours": Layout(lists("", "{all}"), ONE, "neighbours", keeps_isolated=False, arcs=False),
    "metis": Layout(lists("{n} {m}\n", "{all}"), ONE, "metis", "graph", arcs=False),
    "metis weights": Layout(lists("% sizes\n{n} {m} 10\n", "2 {all}"), ONE, "metis", "graph", arcs=False),
    "matrix": Layout(matrix(" "), ZERO, "adjacency", "mat"),
    "blank matrix": Layout(matrix(",", "", labelled=True), WORDS, "adjacency", "csv"),
    "dot": Layout(dot, TOWNS, "dot", "gv"),
    "pajek": Layout(by(nx.write_pajek), TOWNS, "pajek", "net"),
    "asp": Layout(rows("node(1..{n}).\n", "edge({u},{v})."), ONE, "asp", "lp"),
    "node-link": Layout(lambda graph: json.dumps(nx.adjacency_data(bare(graph))), TOWNS, "json", "json"),
    "json lists": Layout(lambda graph: json.dumps(nx.to_dict_of_lists(graph)), ZERO, "json", "json"),
    "json edges": Layout(lambda graph: json.dumps(graph.graph["order"]), ZERO, "json", "json", False),
    "plantri": Layout(plantri, LETTERS, "plantri", arcs=False),
    "planar_code": Layout(planar_code, ONE, "planar_code", "plc", arcs=False),
    "listg": Layout(lists("\nGraph 1, order {n}.\n", "  {v} : {all};"), ZERO, "listg"),
}
