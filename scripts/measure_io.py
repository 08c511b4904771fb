"""Measures reading a million edges, the rate of a graph6 stream, and start-up. Times are the best of 3.

Usage: python scripts/measure_io.py [reading] [stream] [start-up]. The stream needs nauty's geng.
"""

import gzip
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import hcma
from hcma.generate import classic as generate

HCMA = [sys.executable, "-m", "hcma"]


def best(work: Callable[[], object]) -> str:
    def once() -> tuple[float, float]:
        cpu, wall = sum(os.times()[:4]), time.perf_counter()
        work()
        return sum(os.times()[:4]) - cpu, time.perf_counter() - wall

    cpus, walls = zip(*(once() for _ in range(3)), strict=True)
    return f"{min(cpus):5.2f} s CPU {min(walls):5.2f} s wall"


def reading() -> None:
    n, m = 250_000, 1_000_000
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
        "matrix.mtx": lambda: f"%%MatrixMarket matrix coordinate pattern general\n{n} {n} {m}\n{plain}",
        "graph.graphml": xml,
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            path, data = Path(folder, name), text().encode()
            path.write_bytes(gzip.compress(data, 1) if name.endswith(".gz") else data)
            print(f"{m:,} edges from {name:<14}", best(partial(hcma.read, path)), flush=True)


def stream() -> None:
    if not (geng := shutil.which("nauty-geng") or shutil.which("geng")):
        sys.exit("the stream needs nauty's geng")
    lines = subprocess.run([geng, "-cq", "8"], capture_output=True, check=True).stdout
    command = partial(subprocess.run, [*HCMA, "run", "-", "--json"], input=lines, stdout=subprocess.DEVNULL)
    print(f"{len(lines.splitlines()):,} graphs on 8 vertices", best(command), flush=True)


def start_up() -> None:
    example = Path(__file__).parent.parent / "instances" / "gp-33-2.hcp"
    for arguments in [["--help"], ["run", "--help"], ["run", os.path.relpath(example)]]:
        command = partial(subprocess.run, [*HCMA, *arguments], stdout=subprocess.DEVNULL, check=True)
        print(f"hcma {' '.join(arguments):<28}", best(command), flush=True)


if __name__ == "__main__":
    parts = {"reading": reading, "stream": stream, "start-up": start_up}
    if not parts.keys() >= set(sys.argv[1:]):
        sys.exit(__doc__)
    for part in sys.argv[1:] or parts:
        parts[part]()
