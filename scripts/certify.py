"""Measure what a certificate costs, on graphs that have no Hamiltonian cycle.

    python scripts/certify.py RESULTS.jsonl [GRAPH...] [--path] [--time-limit SECONDS]

Each graph is solved without a certificate, and again with one. The certificate is written to a file, and
that file is verified. Without GRAPH, the script takes one generated graph of each family that has no cycle.

It prints a table in Markdown, and adds a row of JSON to RESULTS for each graph. A graph that already has a
row is not run again. Times are CPU seconds, and leave out reading the graph and loading the kernels.
"""

import argparse
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from timing import cpu_seconds

import hcma
from hcma.check.files import write_certificate
from hcma.experiments.bench.shuffle import shuffled
from hcma.experiments.warmup.examples import warm_up

Row = dict[str, Any]

GENERATED = [
    ("petersen", 101, 2),
    ("knuth-d", 40),
    ("hidden-cut", 100, 20),
    ("odd-barrier", 40),
    ("grinberg", 500),
    ("dot-snark", 100),
    ("meredith", 6),
    ("inflated", "petersen", 100),
    ("sigma-tau", 8),
]


def named_graphs(files: list[Path]) -> Iterator[tuple[str, hcma.Graph]]:
    """Yield the graphs of the files, or if there are none the generated graphs with shuffled labels."""
    for file in files:
        yield file.name, hcma.read(file)
    if not files:
        for arguments in GENERATED:
            yield " ".join(map(str, arguments)), shuffled(hcma.generate(*arguments), 1)


def measure(name: str, graph: hcma.Graph, path: bool, time_limit: float) -> Row:
    """Solve, certify and verify one graph, and return its row."""
    row: Row = {"file": name, "version": hcma.__version__, "vertices": graph.n, "verified": False}

    began = cpu_seconds()
    row["status"] = hcma.solve(graph, path=path, time_limit=time_limit).status
    row["solve_s"] = cpu_seconds() - began

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "certificate.json")

        began = cpu_seconds()
        result = hcma.solve(graph, path=path, time_limit=time_limit, certificate=True)
        if result.certificate is not None:
            with file.open("wb") as out:
                write_certificate(result.certificate, out)
        row["certify_s"] = cpu_seconds() - began
        row["solved_by"] = result.solved_by

        if result.certificate is not None:
            began = cpu_seconds()
            hcma.verify(graph, file, path=path)
            row["verify_s"] = cpu_seconds() - began
            row["verified"] = True
            row["bytes"] = file.stat().st_size
    return row


def print_cells(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_row(row: Row) -> None:
    verification = ["-", "no certificate"]
    if row["verified"]:
        verification = [f"{row['verify_s']:.3f}", f"{row['bytes']:,}"]
    engines = ", ".join(row["solved_by"])
    times = [f"{row['solve_s']:.3f}", f"{row['certify_s']:.3f}"]
    print_cells(row["file"], f"{row['vertices']:,}", engines, *times, *verification)


def print_summary(rows: list[Row]) -> None:
    verified = [row for row in rows if row["verified"]]
    print(f"\n{len(verified)} of {len(rows)} graphs got a certificate, and each of those passed.")
    if verified:
        ratio = geometric_mean(row["certify_s"] / row["solve_s"] for row in verified)
        print(f"With a certificate, solving took {ratio:.2f} times as long, as a geometric mean.")


def main() -> None:
    """Measure each graph that has no row yet, and print the table."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("results", type=Path)
    parser.add_argument("graphs", type=Path, nargs="*")
    parser.add_argument("--path", action="store_true", help="ask for a Hamiltonian path")
    parser.add_argument("--time-limit", type=float, default=900)
    arguments = parser.parse_args()

    arguments.results.touch()
    earlier_rows = map(json.loads, arguments.results.read_text().splitlines())
    rows = {row["file"]: row for row in earlier_rows}
    warm_up("auto")

    times = ["seconds to solve", "seconds with a certificate", "seconds to verify"]
    headings = ["graph", "vertices", "proved by", *times, "bytes"]
    print_cells(*headings)
    print_cells(*["---"] * len(headings))
    for name, graph in named_graphs(arguments.graphs):
        if name not in rows:
            rows[name] = measure(name, graph, arguments.path, arguments.time_limit)
            with arguments.results.open("a") as results:
                print(json.dumps(rows[name]), file=results)
        print_row(rows[name])
    print_summary(list(rows.values()))


if __name__ == "__main__":
    main()
