"""Measures reading a million edges, graph6 streams beside nauty, and start-up. Times are the best of 3.

Usage: python scripts/measure_io.py [reading] [streams] [start-up]
Streams need nauty. Their input takes some minutes to generate, and is kept in the folder $CENSUSES.
"""

import gzip
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import hcma
from hcma.graphs.generate import classic as generate
from hcma.runtime.output import atomic

HCMA = [sys.executable, "-m", "hcma"]

# geng's arguments, how often its output is repeated, and nauty's filter. geng needs most of an hour for the
# 7,319,447 cubic graphs on 22 vertices, so a slice of them stands in, repeated to about that length.
CENSUSES = {
    "c9": ("9", 1, "hamheuristic"),
    "cubic20": ("-d3 -D3 20", 1, "cubhamg"),
    "cubic22": ("-d3 -D3 22 7/50", 50, "cubhamg"),
    "c10": ("10", 1, "hamheuristic"),
}


LONG = ("cubic22", "c10")  # these run once


def best(work: Callable[[], object], times: int = 3) -> str:
    """The least CPU time, with that of child processes, and the least wall time of several runs."""

    def once() -> tuple[float, float]:
        cpu = sum(os.times()[:4])
        wall = time.perf_counter()
        work()
        return sum(os.times()[:4]) - cpu, time.perf_counter() - wall

    cpus, walls = zip(*(once() for _ in range(times)), strict=True)
    return f"{min(cpus):5.2f} s CPU {min(walls):5.2f} s wall"


def reading() -> None:
    """Time the reading of one large graph in each of several formats."""
    n = 250_000
    m = 1_000_000
    edges = (generate.planted(n, m, seed=0).edges + 1).tolist()

    def rows(template: str) -> str:
        return "".join(template % (u, v) for u, v in edges)

    def xml() -> str:
        nodes = "".join(f'<node id="{v + 1}"/>\n' for v in range(n))
        links = rows('<edge source="%d" target="%d"/>\n')
        return f"<graphml><graph>\n{nodes}{links}</graph></graphml>\n"

    plain = rows("%d %d\n")
    tsplib = f"TYPE : HCP\nDIMENSION : {n}\nEDGE_DATA_SECTION\n{plain}-1\nEOF\n"
    files = {
        "tsplib.hcp": lambda: tsplib,
        "tsplib.hcp.gz": lambda: tsplib,
        "dimacs.col": lambda: f"p edge {n} {m}\n" + rows("e %d %d\n"),
        "pace.gr": lambda: f"p tw {n} {m}\n{plain}",
        "numbers.txt": lambda: plain,
        "weights.csv": lambda: "source,target,weight\n" + rows("%d,%d,0.5\n"),
        "names.csv": lambda: "from,to\n" + rows("town %d,town %d\n"),
        "quoted.csv": lambda: '"from","to"\n' + rows('"town %d","town %d"\n'),
        "networkx.txt": lambda: rows("%d %d {}\n"),
        "matrix.mtx": lambda: f"%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {m}\n{plain}",
        "graph.graphml": xml,
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            path = Path(folder, name)
            data = text().encode()
            path.write_bytes(gzip.compress(data, 1) if name.endswith(".gz") else data)
            print(f"{m:,} edges from {name:<14}", best(partial(hcma.read, path)), flush=True)


def run(command: Sequence[object], **options: Any) -> None:
    ended = subprocess.run(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, **options
    )
    if ended.returncode > 1:
        sys.exit(ended.stderr.decode())


def nauty(tool: str) -> str:
    return shutil.which(f"nauty-{tool}") or shutil.which(tool) or sys.exit(f"streams need nauty's {tool}")


def census(folder: Path, name: str, arguments: str, times: int) -> Path:
    """geng's output, `times` over. It is made once, and kept."""
    path = folder / f"{name}.g6"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        lines = subprocess.check_output([nauty("geng"), "-cq", *arguments.split()])
        with atomic(path) as file:
            file.writelines([lines] * times)
    return path


def streams(folder: Path) -> None:
    for name, (arguments, times, rival) in CENSUSES.items():
        path = census(folder, name, arguments, times)
        ours = [*HCMA, "run", path, "--only", "non-hamiltonian"]
        commands = {"hcma": ours, rival: [nauty(rival), path]}
        if name in ("c9", "cubic20"):
            commands["hcma --json"] = [*HCMA, "run", path, "--json"]
        with path.open("rb") as lines:
            print(f"{name}: {sum(1 for _ in lines):,} graphs")
        for label, command in commands.items():
            print(f"  {label:<14}", best(partial(run, command), 1 if name in LONG else 3), flush=True)


def start_up() -> None:
    example = ["run", os.path.relpath(Path(__file__).parent.parent / "instances" / "gp-33-2.hcp")]
    for arguments in [["--help"], ["run", "--help"], example]:
        print(f"hcma {' '.join(arguments):<28}", best(partial(run, [*HCMA, *arguments])), flush=True)
    with tempfile.TemporaryDirectory() as empty:
        first = partial(run, [*HCMA, *example], env={**os.environ, "HCMA_CACHE_DIR": empty})
        print(f"{'the same, with an empty cache':<33}", best(first, 1))


if __name__ == "__main__":
    kept = Path(os.environ.get("CENSUSES") or Path(tempfile.gettempdir(), "hcma-censuses"))
    parts = {"reading": reading, "streams": partial(streams, kept), "start-up": start_up}
    if not parts.keys() >= set(sys.argv[1:]):
        sys.exit(__doc__)
    for part in sys.argv[1:] or parts:
        parts[part]()
