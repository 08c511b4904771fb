"""The result of `hcma run`, for people to read. Long cycles and reasons are shortened only on a terminal."""

import json
import re
from collections.abc import Hashable

from hcma.cli.terminal import counted, plain, titled_rows
from hcma.core.result import Result

_LONGEST_WHOLE_CYCLE = 30  # vertices
_SHORTENED_CYCLE = 10  # vertices
_LONGEST_WHOLE_REASON = 400  # characters
_LEAST_MILLISECONDS_SHOWN = 5
_NEEDS_NO_QUOTES = re.compile(r'[^\s",;#]+')


def line(result: Result, shorten: bool) -> str:
    """Return the one line that a graph gets in a file of several."""
    return plain(f"{result.name}: {result.status}: {_cycle_or_reason(result, shorten)}")


def block(result: Result, shorten: bool, read_as: str = "") -> str:
    """Return the verdict on a single graph, above rows that say how it was reached."""
    kind = "path" if result.path else "cycle"
    verdicts = {
        "hamiltonian": f"found a Hamiltonian {kind}, and verified it",
        "non-hamiltonian": f"proved that there is no Hamiltonian {kind}",
        "unknown": "undecided",
    }
    rows = {
        "read as": read_as,
        "graph": graph_size(result.vertices, result.edges, result.directed),
        "reduced to": _reduction(result.statistics),
        "solved by": ", ".join(_engine(name, result.statistics) for name in result.solved_by),
        "found in": result.stage,
        "search": _effort(result),
        "time": _engine_times(result.statistics),
    }

    seconds_on_kernels = result.statistics.get("ms_on_kernels", 0) / 1000
    if seconds_on_kernels >= 1:
        rows["kernels"] = f"{seconds_on_kernels:.2f} s more to compile or load"
    if result.conflicting_edges:
        rows["best tour"] = counted(result.conflicting_edges, "conflicting edge")

    last_heading = "reason" if result.cycle is None else kind
    rows[last_heading] = _cycle_or_reason(result, shorten)
    return titled_rows(f"{result.name}: {verdicts[result.status]}", rows)


def graph_size(vertices: int, edges: int, directed: bool) -> str:
    """Return a text such as "10 vertices, 15 edges"."""
    return f"{counted(vertices, 'vertex', 'vertices')}, {counted(edges, 'arc' if directed else 'edge')}"


def label_text(label: Hashable) -> str:
    """Write a vertex as one word, in quotes if it has a space or another separator."""
    text = str(label)
    return text if _NEEDS_NO_QUOTES.fullmatch(text) else json.dumps(text, ensure_ascii=False)


def _reduction(statistics: dict[str, int]) -> str:
    """Say what the reductions left to search, if they ran."""
    if "pieces" not in statistics:
        return ""
    pieces = statistics["pieces"]
    if pieces == 0:
        return "nothing left to search"

    text = f"{statistics['reduced_vertices']:,} vertices in {counted(pieces, 'piece')}"
    if pieces > 1:
        text += f", the largest of {statistics['largest_piece']:,}"
    return text


def _engine(name: str, statistics: dict[str, int]) -> str:
    """Name an engine, with the number of pieces that it solved if there were several."""
    solved = statistics.get(f"pieces_by_{name}", 0)
    if solved and statistics["pieces"] > 1:
        return f"{name} ({counted(solved, 'piece')})"
    return name


def _effort(result: Result) -> str:
    parts = [f"{result.seconds:.2f} s", f"strategy {result.strategy}", f"seed {result.seed}"]
    if result.generations or result.lkh_calls:
        parts += [counted(result.generations, "generation"), counted(result.lkh_calls, "LKH call")]
    return ", ".join(parts)


def _engine_times(statistics: dict[str, int]) -> str:
    """Say how long each engine ran, with the longest first."""
    times = [
        (milliseconds, key.removeprefix("ms_in_"))
        for key, milliseconds in statistics.items()
        if key.startswith("ms_in_") and milliseconds >= _LEAST_MILLISECONDS_SHOWN
    ]
    times.sort(reverse=True)
    return ", ".join(f"{engine} {milliseconds / 1000:.2f} s" for milliseconds, engine in times)


def _cycle_or_reason(result: Result, shorten: bool) -> str:
    if result.cycle is None:
        return _shortened_reason(result.reason) if shorten else result.reason

    if shorten and len(result.cycle) > _LONGEST_WHOLE_CYCLE:
        beginning = " ".join(map(label_text, result.cycle[:_SHORTENED_CYCLE]))
        return f"{beginning} ... (-o or --json gives it all)"
    return " ".join(map(label_text, result.cycle))


def _shortened_reason(reason: str) -> str:
    """Drop the middle of a long reason, cutting between words."""
    if len(reason) <= _LONGEST_WHOLE_REASON:
        return reason

    half = _LONGEST_WHOLE_REASON // 2
    beginning = reason[:half].rpartition(" ")[0]
    ending = reason[-half:].partition(" ")[2]
    return f"{beginning} ... {ending} (--json gives it in full)"
