"""Writes a dozen graphs with every writer of other tools, supported or not, and reads each file back.

Usage: python scripts/writers.py [FOLDER]
The files are kept in FOLDER, if one is given. Tools that are not installed are left out.
A file is read with no flag but --directed, and under the extension that its writer's users would give it.
If it is refused, each set of flags that the refusal recommends is tried. One of them must give the graph.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import hcma

SAME = "same"
ADVISED = "same with a recommended flag"
REFUSED = "refused"
NOTED = "other, with a note"
SILENT = "other, with no note"
MISADVISED = "other with every recommended flag"
OUTCOMES = (SAME, ADVISED, REFUSED, NOTED, SILENT, MISADVISED)
FAULTS = (SILENT, MISADVISED)

TREES = ["ash", "birch", "cedar", "elm", "fir", "hazel", "larch", "oak", "pine", "yew"]
TOWNS = ["New York", "Oslo", "San José", "Köln", "Cape Town", "Lima", "Rome", "La Paz"]
SEPARATORS = {"space": " ", "comma": ",", "tab": "\t", "semicolon": ";", "bar": "|"}


class Writer(NamedTuple):
    name: str
    extension: str
    write: Callable[[Any, Path], object]  # saves the graph there, or returns the text
    isolated: bool = True  # whether the file can hold a vertex without edges


def graphs(seed: int = 0) -> dict[str, Any]:
    """Twelve small graphs, with numbers, words and names with spaces as vertices, and with weights."""

    def named(graph: Any, names: Any) -> Any:
        return nx.relabel_nodes(graph, dict(zip(graph, names, strict=False)))

    lonely = nx.disjoint_union(nx.wheel_graph(6), nx.empty_graph(1))
    arcs = nx.gnm_random_graph(7, 16, seed=seed, directed=True)
    found = {
        "petersen": nx.petersen_graph(),
        "ring": nx.cycle_graph(6),
        "k33": nx.complete_bipartite_graph(3, 3),
        "random": nx.gnm_random_graph(30, 75, seed=seed),
        "cubic-from-1": named(nx.random_regular_graph(3, 12, seed=seed), range(1, 13)),
        "k4-from-1": named(nx.complete_graph(4), range(1, 5)),
        "trees": named(nx.gnm_random_graph(10, 22, seed=seed), TREES),
        "towns": named(nx.cubical_graph(), TOWNS),
        "isolated": lonely,
        "isolated-trees": named(lonely, TREES),
        "arcs": arcs,
        "arcs-trees": named(arcs, TREES),
    }
    weights = np.random.default_rng(seed)
    for graph in found.values():
        graph.graph.clear()
        for _, data in graph.nodes(data=True):
            data.clear()
        for *_, data in graph.edges(data=True):
            data["weight"] = int(weights.integers(1, 10))
    return found


def bare(graph: Any) -> Any:
    copy = nx.create_empty_copy(graph)
    copy.add_edges_from(graph.edges)
    return copy


def of_networkx() -> Iterator[Writer]:
    """networkx's files with each delimiter, and its containers as JSON and as Python prints them."""

    def saved(write: Any, weights: bool = True, **options: Any) -> Any:
        return lambda graph, path: write(graph if weights else bare(graph), path, **options)

    for (word, mark), extension in product(SEPARATORS.items(), ["txt", "edgelist"]):
        for data in (True, False, ["weight"]):
            write = saved(nx.write_edgelist, delimiter=mark, data=data)
            yield Writer(f"edgelist {word} {data}", extension, write, False)
    for (word, mark), extension in product(SEPARATORS.items(), ["txt", "adjlist"]):
        yield Writer(f"adjlist {word}", extension, saved(nx.write_adjlist, delimiter=mark))
        yield Writer(f"multiline {word}", extension, saved(nx.write_multiline_adjlist, delimiter=mark))
        lines = partial(nx.generate_adjlist, delimiter=mark)
        yield Writer(f"adjlist lines {word}", extension, lambda g, _, f=lines: "\n".join(f(g)) + "\n")
    for name in ("gml", "graphml", "gexf", "pajek", "graph6", "sparse6", "network_text", "latex"):
        extension = {"pajek": "net", "graph6": "g6", "sparse6": "s6", "network_text": "txt"}.get(name, name)
        for weights in (True, False):
            yield Writer(f"{name} {weights}", extension, saved(getattr(nx, f"write_{name}"), weights))
    shapes = [nx.node_link_data, nx.adjacency_data, nx.cytoscape_data, nx.to_dict_of_lists]
    for shape, key in product([*shapes, nx.to_dict_of_dicts, nx.to_edgelist], [None, "graph", "data"]):
        write = partial(dumped, shape, key)
        yield Writer(f"{shape.__name__} {key}", "json", write, shape is not nx.to_edgelist)
    yield Writer("edges", "json", lambda graph, _: json.dumps(list(graph.edges)), False)
    yield Writer("edge a line", "jsonl", lambda graph, _: "\n".join(map(json.dumps, graph.edges)), False)
    yield Writer("printed edges", "txt", lambda graph, _: f"{graph.edges}\n", False)
    yield Writer("printed lists", "txt", lambda graph, _: f"{nx.to_dict_of_lists(graph)}\n")


def dumped(shape: Any, key: str | None, graph: Any, _: Path) -> str:
    return json.dumps({key: shape(graph)} if key else shape(graph), default=list)


def of_igraph() -> Iterator[Writer]:
    """igraph's files, with and without names for the vertices, and its containers as JSON."""

    import igraph

    def theirs(graph: Any, names: bool) -> Any:
        made = igraph.Graph.from_networkx(graph if names else bare(graph), vertex_attr_hashable="name")
        made.vs["name"] = list(map(str, graph))
        if not names:
            del made.vs["name"]
        return made

    def saved(format: str, names: bool, **options: Any) -> Any:
        return lambda graph, path: theirs(graph, names).write(str(path), format, **options)

    for names in (True, False):
        for format in ("adjacency", "dot", "edgelist", "gml", "graphml", "graphmlz", "leda", "lgl", "ncol"):
            extensions = {"adjacency": "txt mat", "edgelist": "txt", "lgl": "lgl txt", "ncol": "ncol txt"}
            for extension in extensions.get(format, format).split():
                whole = format not in ("edgelist", "ncol")
                yield Writer(f"{format} {names}", extension, saved(format, names), whole)
        yield Writer(f"pajek {names}", "net", saved("pajek", names))
        yield Writer(f"pickle {names}", "pickle", saved("pickle", names))
        yield Writer(f"printed {names}", "txt", lambda graph, _, names=names: f"{theirs(graph, names)}\n")
    yield Writer("dimacs", "dimacs", saved("dimacs", False, source=0, target=1))
    for method in ("get_adjlist", "get_edgelist", "to_dict_list", "to_list_dict", "to_tuple_list"):
        shape = partial(lambda method, graph: getattr(theirs(graph, False), method)(), method)
        yield Writer(method, "json", partial(dumped, shape, None), method in ("get_adjlist", "to_dict_list"))


def of_pandas() -> Iterator[Writer]:
    """Tables of edges and matrices, in each way that a DataFrame can be saved."""

    import pandas as pd

    frames = {
        "edges": nx.to_pandas_edgelist,
        "cities": lambda graph: nx.to_pandas_edgelist(graph).set_axis(["city1", "city2", "km"], axis=1),
        "words": lambda graph: pd.DataFrame(list(graph.edges), columns=["here", "there"]),
        "unnamed": lambda graph: pd.DataFrame(list(graph.edges)),
        "matrix": partial(nx.to_pandas_adjacency, weight=None, dtype=int),
        "weights": nx.to_pandas_adjacency,
    }

    def saved(frame: Any, method: str, **options: Any) -> Any:
        return lambda graph, path: getattr(frame(graph), method)(path, **options)

    for name, frame in frames.items():
        writer = partial(Writer, isolated=name in ("matrix", "weights"))
        for index, header in product([True, False], repeat=2):
            for word in ("comma", "tab", "semicolon"):
                write = saved(frame, "to_csv", sep=SEPARATORS[word], index=index, header=header)
                yield writer(f"{name} csv {word} {index} {header}", "csv", write)
        for index in (True, False):
            yield writer(f"{name} string {index}", "txt", saved(frame, "to_string", index=index))
            if find_spec("openpyxl"):
                yield writer(f"{name} excel {index}", "xlsx", saved(frame, "to_excel", index=index))
        for orient in ("records", "columns", "split", "index", "table", "values"):
            yield writer(f"{name} {orient}", "json", saved(frame, "to_json", orient=orient))
        yield writer(f"{name} lines", "jsonl", saved(frame, "to_json", orient="records", lines=True))
        yield writer(f"{name} html", "html", saved(frame, "to_html"))


def of_numpy() -> Iterator[Writer]:
    """Arrays of edges and matrices, as text, as JSON and in numpy's binary format."""

    arrays = {
        "matrix": partial(nx.to_numpy_array, weight=None, dtype=int),
        "weights": nx.to_numpy_array,
        "edges": lambda graph: np.array(nx.convert_node_labels_to_integers(graph).edges),
    }

    def saved(array: Any, **options: Any) -> Any:
        return lambda graph, path: np.savetxt(path, array(graph), **options)

    for name, array in arrays.items():
        writer = partial(Writer, isolated=name != "edges")
        for number, word in product(["%d", "%.18e", "%.1f"], ["space", "comma", "tab"]):
            write = saved(array, fmt=number, delimiter=SEPARATORS[word])
            yield writer(f"{name} {number[-1]} {word}", "txt", write)
        yield writer(f"{name} printed", "txt", lambda graph, _, array=array: f"{array(graph)}\n")
        yield writer(f"{name} list", "json", lambda graph, _, array=array: json.dumps(array(graph).tolist()))
        yield writer(f"{name} binary", "npy", lambda graph, path, array=array: np.save(path, array(graph)))


def output(command: list[str], text: str) -> str:
    return subprocess.run(command, input=text, capture_output=True, check=True, encoding="utf-8").stdout


def of_graphviz() -> Iterator[Writer]:
    def drawn(kind: str, cluster: bool, graph: Any, _: Path) -> str:
        start, join = ("digraph", "->") if graph.is_directed() else ("graph", "--")
        lines = [f'subgraph cluster_0 {{ "{next(iter(graph))}" }}'] * cluster + [f'"{v}"' for v in graph]
        lines += [f'"{u}" {join} "{v}"' for u, v in graph.edges]
        return output(["dot", f"-T{kind}"], "\n".join([start + " {", *lines, "}"]))

    for kind in ("canon", "dot", "xdot", "json", "json0", "dot_json", "xdot_json", "plain", "svg"):
        extension = "json" if "json" in kind else "txt" if "plain" in kind else kind
        for cluster in (False, True) if "json" in kind else (False,):
            yield Writer(f"{kind} {cluster}", extension, partial(drawn, kind, cluster))


def of_listg() -> Iterator[Writer]:
    def listed(flags: list[str], graph: Any, _: Path) -> str:
        if graph.is_directed():
            bits = "".join(map(str, nx.to_numpy_array(graph, weight=None, dtype=int).ravel())) + "00000"
            line = "&" + chr(63 + len(graph))
            line += "".join(chr(63 + int(bits[at : at + 6], 2)) for at in range(0, len(bits) - 5, 6))
        else:
            line = nx.to_graph6_bytes(graph, header=False).decode().strip()
        if graph.is_directed() and {"-t", "-y"} & {*flags}:
            raise ValueError("these write only half of the matrix, and so lose arcs")
        return output([program("listg") or "", *flags], line + "\n")

    styles = ["", "-a", "-A", "-e", "-c", "-d", "-H", "-M", "-W", "-b", "-G", "-y", "-s", "-o1", "-l20"]
    for style, more in product([*styles, "-t", "-t -a", "-t -A", "-o1 -e"], ["", "-q"]):
        yield Writer(f"{style} {more}", "txt", partial(listed, f"{style} {more}".split()), style != "-y")


def program(name: str) -> str | None:
    return shutil.which(f"nauty-{name}") or shutil.which(name)


TOOLS = {
    "networkx": (of_networkx, True),
    "igraph": (of_igraph, find_spec("igraph")),
    "pandas": (of_pandas, find_spec("pandas")),
    "numpy": (of_numpy, True),
    "graphviz": (of_graphviz, program("dot")),
    "listg": (of_listg, program("listg")),
}


def outcome(writer: Writer, graph: Any, stem: Path) -> str | None:
    """One of the OUTCOMES, or None if the writer does not take this graph."""
    path = stem.with_name(f"{stem.name}.{writer.extension}")
    try:
        with warnings.catch_warnings(action="ignore"):
            text = writer.write(graph, path)
            if isinstance(text, str):
                path.write_text(text, encoding="utf-8")
    except Exception:  # each tool refuses in its own way
        path.unlink(missing_ok=True)
        return None
    return outcome_of_file(path, graph if writer.isolated else graph.edge_subgraph(graph.edges))


def outcome_of_file(path: Path, graph: Any) -> str:
    """One of the OUTCOMES, for a file that holds this graph."""
    options = {"directed": graph.is_directed()}
    try:
        read = hcma.read(path, **options)
    except hcma.InputError as refusal:
        advice = recommended_options(str(refusal))
        readings = [hcma.read(path, **options | more) for more in advice]
        if not readings:
            return REFUSED
        return ADVISED if any(is_same(read, graph) for read in readings) else MISADVISED

    if is_same(read, graph):
        return SAME
    return NOTED if any(map(is_doubt, read.notes)) else SILENT


def recommended_options(message: str) -> list[dict[str, Any]]:
    """The keywords of `hcma.read` for each alternative in a message that ends `pass --a x or --b y --c`."""
    advice = re.search(r"\bpass (--.*)", message)
    alternatives = []
    for flags in re.split(" or (?=--)", advice[1]) if advice else []:
        options: dict[str, Any] = {}
        for word in shlex.split(flags):
            if word.startswith("--"):
                name = word[2:].replace("-", "_")
                options[name] = True
            else:
                options[name] = int(word) if name == "edge_weight" else word
        alternatives.append(options)
    return alternatives


def is_doubt(note: str) -> bool:
    """Loops, repeats and a missing line end get notes too, which would warn nobody of a misreading."""
    return not note.startswith(("dropped", "the last line"))


def is_same(read: hcma.Graph, graph: Any) -> bool:
    """With the same names, if there are any. Many writers number the vertices in their own way."""
    ours = nx.empty_graph(read.labels, nx.DiGraph if read.directed else nx.Graph)
    ours.add_edges_from((read.labels[u], read.labels[v]) for u, v in read.edges.tolist())
    if read.directed != graph.is_directed():
        return False
    if set(ours) & set(graph) and not all(isinstance(label, int) for label in ours):
        return nx.utils.graphs_equal(ours, bare(graph))
    return bool(nx.is_isomorphic(ours, graph))


def sweep(folder: Path) -> int:
    total: Counter[str | None] = Counter()
    shapes = graphs()
    for tool, (writers, installed) in TOOLS.items():
        counts: Counter[str | None] = Counter()
        for writer, name in product(writers() if installed else [], shapes):
            stem = folder / "_".join([tool, *writer.name.split(), name])
            found = outcome(writer, shapes[name], stem)
            counts[found] += 1
            if found in (NOTED, *FAULTS):
                print(f"  {found}: {stem.name}.{writer.extension}")
        print(f"{tool}:", ", ".join(f"{counts[each]:,} {each}" for each in OUTCOMES))
        total += counts
    del total[None]
    print(f"{total.total():,} files:", ", ".join(f"{total[each]:,} {each}" for each in OUTCOMES))
    return sum(total[fault] for fault in FAULTS)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        kept_in = Path(sys.argv[1] if sys.argv[1:] else scratch)
        kept_in.mkdir(parents=True, exist_ok=True)
        sys.exit(bool(sweep(kept_in)))
