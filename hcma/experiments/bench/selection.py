"""From files, folders and the names of sets to the graphs of a campaign."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from hcma.core.graph import Graph
from hcma.experiments.bench import fhcp
from hcma.experiments.bench.hashing import graph_hash
from hcma.graphs.formats import read_all
from hcma.runtime.errors import InputError

# Not .csv or .txt: an index or a note in the folder would pass for an edge list.
_ENDINGS = "hcp col edge edges edgelist dimacs gr g6 s6 d6 graphml gml mtx"
_ENDINGS += " adjlist metis graph dot gv net plc planar_code"
_GRAPH_FILE = re.compile(rf"[^.].*\.({'|'.join(_ENDINGS.split())})(\.(gz|bz2|xz))?", re.I)
_FHCP_FILE = re.compile(r"graph([0-9]+)\..*", re.I)


@dataclass(frozen=True)
class Instance:
    graph: Graph
    hash: str


def select(
    paths: Sequence[str], sets: Sequence[str], every: int, note: Callable[[str], None], **reading: Any
) -> list[Instance]:
    """Every graph is read now, so that a bad file is reported before any time is spent.

    `reading` holds the options of `read_all`.
    """
    files = [file for path in paths for file in _files(path, note)]
    if not sets:
        return list(islice(_distinct(files, note, reading), 0, None, every))
    wanted = sorted(set().union(*map(fhcp.members, sets)))[::every]
    # The name only saves reading a file. It is the hash that says which graph a file holds.
    files = [f for f in files if not (name := _FHCP_FILE.fullmatch(Path(f).name)) or int(name[1]) in wanted]
    found = {
        entry.number: each
        for each in _distinct(files, note, reading)
        if (entry := fhcp.manifest().get(each.hash))
    }
    if missing := [number for number in wanted if number not in found]:
        if len(missing) == len(wanted):
            raise InputError(f"no file holds an FHCP graph of {', '.join(sets)}; see 'hcma download'")
        note(f"no file holds {len(missing)} of the {len(wanted)} FHCP graphs selected: {_some(missing)}")
    return [found[number] for number in wanted if number in found]


def natural_order(name: str) -> list[str | int]:
    """A sort key that puts graph2 before graph10."""
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"([0-9]{1,18})", name))]


def _files(path: str, note: Callable[[str], None]) -> list[str]:
    if not os.path.isdir(path):
        return [path]
    names = sorted((name for name in os.listdir(path) if not name.startswith(".")), key=natural_order)
    taken = [name for name in names if _GRAPH_FILE.fullmatch(name)]
    if not taken:
        raise InputError(
            f"no file in {path} ends in .{', .'.join(_ENDINGS.split())}; name other files one by one"
        )
    if skipped := [name for name in names if not _GRAPH_FILE.fullmatch(name)]:
        note(f"skipped in {path}, since the name is not a graph file's: {_some(skipped)}")
    return [os.path.join(path, name) for name in taken]


def _distinct(
    files: Sequence[str], note: Callable[[str], None], reading: dict[str, Any]
) -> Iterator[Instance]:
    names: dict[str, str] = {}
    for file in dict.fromkeys(files):
        for graph in read_all(file, **reading):
            for text in graph.notes:
                note(f"{graph.name}: {text}")
            if (digest := graph_hash(graph)) in names:
                note(f"skipped {graph.name} in {file}, which is the same graph as {names[digest]}")
            else:
                names[digest] = graph.name
                yield Instance(graph, digest)


def _some(items: Sequence[object]) -> str:
    return ", ".join(map(str, items[:5])) + (", ..." if len(items) > 5 else "")
