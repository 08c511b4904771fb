"""A result for people to read. Long cycles and reasons are shortened on a terminal, and only there."""

import json
import re
from collections.abc import Hashable

from hcma.cli.terminal import counted, plain
from hcma.core.result import Result

_MOST_LABELS = 30
_MOST_CHARACTERS = 400
_BARE = re.compile(r'[^\s",;#]+')


def line(result: Result, shorten: bool) -> str:
    return plain(f"{result.name}: {result.status}: {_evidence(result, shorten)}")


def block(result: Result, shorten: bool, read_as: str = "") -> str:
    kind = "path" if result.path else "cycle"
    verdict = {
        "hamiltonian": f"found a Hamiltonian {kind}, and verified it",
        "non-hamiltonian": f"proved that there is no Hamiltonian {kind}",
        "unknown": "undecided",
    }
    edges = counted(result.edges, "arc" if result.directed else "edge")
    loading = result.statistics.get("ms_on_kernels", 0) / 1000
    rows = {
        "read as": read_as,
        "graph": f"{counted(result.vertices, 'vertex', 'vertices')}, {edges}",
        "reduced to": _reduction(result.statistics),
        "solved by": ", ".join(_engine(name, result.statistics) for name in result.solved_by),
        "found in": result.stage,
        "search": _effort(result),
        "time": _times(result.statistics),
        "kernels": f"{loading:.2f} s more to compile or load" * (loading >= 1),
        "best tour": counted(result.conflicting_edges, "conflicting edge")
        if result.conflicting_edges
        else "",
        "reason" if result.cycle is None else kind: _evidence(result, shorten),
    }
    lines = [f"{result.name}: {verdict[result.status]}"]
    lines += [f"  {key:<11} {value}" for key, value in rows.items() if value]
    return "\n".join(map(plain, lines))


def _reduction(statistics: dict[str, int]) -> str:
    if "pieces" not in statistics:
        return ""
    if not (pieces := statistics["pieces"]):
        return "nothing left to search"
    largest = f", the largest of {statistics['largest_piece']:,}" * (pieces > 1)
    return f"{statistics['reduced_vertices']:,} vertices in {counted(pieces, 'piece')}{largest}"


def _engine(name: str, statistics: dict[str, int]) -> str:
    pieces = statistics.get(f"pieces_by_{name}", 0)
    return f"{name} ({counted(pieces, 'piece')})" if pieces and statistics["pieces"] > 1 else name


def _effort(result: Result) -> str:
    parts = [f"{result.seconds:.2f} s", f"strategy {result.strategy}", f"seed {result.seed}"]
    if result.generations or result.lkh_calls:
        parts += [counted(result.generations, "generation"), counted(result.lkh_calls, "LKH call")]
    return ", ".join(parts)


def _times(statistics: dict[str, int]) -> str:
    """How long each engine ran, longest first."""
    times = [(ms, key.removeprefix("ms_in_")) for key, ms in statistics.items() if key.startswith("ms_in_")]
    return ", ".join(f"{name} {ms / 1000:.2f} s" for ms, name in sorted(times, reverse=True) if ms >= 5)


def _evidence(result: Result, shorten: bool) -> str:
    if result.cycle is None:
        if shorten and len(reason := result.reason) > _MOST_CHARACTERS:
            half = _MOST_CHARACTERS // 2
            start, end = reason[:half].rpartition(" ")[0], reason[-half:].partition(" ")[2]
            return f"{start} ... {end} (--json gives it in full)"
        return result.reason
    if shorten and len(result.cycle) > _MOST_LABELS:
        return " ".join(map(spelled, result.cycle[: _MOST_LABELS // 3])) + " ... (-o or --json gives it all)"
    return " ".join(map(spelled, result.cycle))


def spelled(label: Hashable) -> str:
    text = str(label)
    return text if _BARE.fullmatch(text) else json.dumps(text, ensure_ascii=False)
