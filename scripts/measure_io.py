"""Measures reading a million edges, and start-up. Times are the best of 3.

Usage: python scripts/measure_io.py [reading] [start-up]
"""

import gzip
import os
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

HCMA = [sys.executable, "-m", "hcma"]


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


def start_up() -> None:
    example = ["run", os.path.relpath(Path(__file__).parent.parent / "instances" / "gp-33-2.hcp")]
    for arguments in [["--help"], ["run", "--help"], example]:
        print(f"hcma {' '.join(arguments):<28}", best(partial(run, [*HCMA, *arguments])), flush=True)
    with tempfile.TemporaryDirectory() as empty:
        first = partial(run, [*HCMA, *example], env={**os.environ, "HCMA_CACHE_DIR": empty})
        print(f"{'the same, with an empty cache':<33}", best(first, 1))


if __name__ == "__main__":
    parts = {"reading": reading, "start-up": start_up}
    if not parts.keys() >= set(sys.argv[1:]):
        sys.exit(__doc__)
    for part in sys.argv[1:] or parts:
        parts[part]()
