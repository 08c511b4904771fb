"""From files, folders, graphs in memory and the names of FHCP sets to the graphs of a campaign."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from hcma.core.graph import Graph
from hcma.experiments.bench import fhcp
from hcma.experiments.bench.hashing import graph_hash
from hcma.graphs.formats import read_all
from hcma.runtime.errors import InputError

Source = str | Graph  # a file, a folder, or a graph in memory
Note = Callable[[str], None]

# The files that a folder gives. An index or a note would pass for an edge list, so .csv and .txt are absent.
_ENDINGS = (
    *("hcp", "col", "edge", "edges", "edgelist", "dimacs", "gr", "g6", "s6", "d6", "graphml", "gml", "mtx"),
    *("adjlist", "metis", "graph", "dot", "gv", "net", "plc", "planar_code"),
)
_GRAPH_FILE = re.compile(rf"[^.].*\.({'|'.join(_ENDINGS)})(\.(gz|bz2|xz))?", re.I)
_FHCP_FILE = re.compile(r"graph([0-9]+)\..*", re.I)
_EXAMPLES_IN_A_NOTE = 5


@dataclass(frozen=True)
class Instance:
    """A graph of a campaign, with the hash by which results files know it."""

    graph: Graph
    hash: str


def select(
    sources: Sequence[Source], sets: Sequence[str], every: int, note: Note, **reading: Any
) -> list[Instance]:
    """Return one in `every` of the distinct graphs, and only of the FHCP `sets` if any are named.

    All graphs are read now, so that a bad file is reported before any time is spent. `reading` holds the
    options of `read_all`. The list is empty if the sources have FHCP graphs, but none of those selected.
    """
    expanded = [each for source in sources for each in expand_folder(source, note)]
    if sets:
        return _select_fhcp(expanded, sets, every, note, reading)
    return list(islice(_distinct_graphs(expanded, note, reading), 0, None, every))


def natural_order(name: str) -> list[str | int]:
    """A sort key that puts graph2 before graph10."""
    parts = re.split(r"([0-9]{1,18})", name)  # text and digits take turns
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _select_fhcp(
    sources: Sequence[Source], sets: Sequence[str], every: int, note: Note, reading: dict[str, Any]
) -> list[Instance]:
    """Select by the manifest, so that a sample does not depend on which files are present."""
    members = {number for name in sets for number in fhcp.members(name)}
    wanted = sorted(members)[::every]

    # A file's name only saves reading it. It is the hash that says which graph the file holds.
    worth_reading = [source for source in sources if _number_in_name(source) in (None, *wanted)]
    found = {}
    for instance in _distinct_graphs(worth_reading, note, reading):
        if instance.hash in fhcp.manifest():
            found[fhcp.manifest()[instance.hash].number] = instance

    if not found and len(worth_reading) == len(sources):
        raise InputError(f"no file holds an FHCP graph of {', '.join(sets)}; see 'hcma download'")

    missing = [number for number in wanted if number not in found]
    if missing:
        note(f"no file holds {len(missing)} of the {len(wanted)} FHCP graphs selected: {_some(missing)}")
    return [found[number] for number in wanted if number in found]


def _number_in_name(source: Source) -> int | None:
    match = isinstance(source, str) and _FHCP_FILE.fullmatch(Path(source).name)
    return int(match[1]) if match else None


def expand_folder(source: Source, note: Note) -> list[Source]:
    """Replace a folder with its graph files, and leave any other source as it is."""
    if not isinstance(source, str) or not os.path.isdir(source):
        return [source]

    visible = [name for name in os.listdir(source) if not name.startswith(".")]
    visible.sort(key=natural_order)
    taken = [name for name in visible if _GRAPH_FILE.fullmatch(name)]
    skipped = [name for name in visible if not _GRAPH_FILE.fullmatch(name)]

    if not taken:
        raise InputError(f"no file in {source} ends in .{', .'.join(_ENDINGS)}; name other files one by one")
    if skipped:
        note(f"skipped in {source}, since the name is not a graph file's: {_some(skipped)}")
    return [os.path.join(source, name) for name in taken]


def _distinct_graphs(sources: Iterable[Source], note: Note, reading: dict[str, Any]) -> Iterator[Instance]:
    """Read the graphs, and skip each that is the same as an earlier one."""
    first_names: dict[str, str] = {}
    for source in dict.fromkeys(sources):
        is_file = isinstance(source, str)
        for graph in read_all(source, **reading) if isinstance(source, str) else [source]:
            for text in graph.notes:
                note(f"{graph.name}: {text}")

            digest = graph_hash(graph)
            if digest in first_names:
                place = f" in {source}" if is_file else ""
                note(f"skipped {graph.name}{place}, which is the same graph as {first_names[digest]}")
            else:
                first_names[digest] = graph.name
                yield Instance(graph, digest)


def _some(items: Sequence[object]) -> str:
    examples = ", ".join(map(str, items[:_EXAMPLES_IN_A_NOTE]))
    return f"{examples}, ..." if len(items) > _EXAMPLES_IN_A_NOTE else examples
