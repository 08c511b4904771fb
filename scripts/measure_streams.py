"""Measures `hcma run` beside nauty's filters, on all the graphs of some sizes, as whole processes.

It prints a line of JSON for each measurement. Run `hcma compile` first. nauty's geng takes some minutes to
generate the cubic graphs, so its output is kept in a folder.
"""

import argparse
import subprocess
from pathlib import Path
from typing import NamedTuple

from timing import HCMA, best_run, nauty, print_row


class Census(NamedTuple):
    geng_arguments: str
    peer: str  # nauty's program that passes on the graphs in which it finds no Hamiltonian cycle
    repeats: int = 1
    with_json: bool = False


# geng needs most of an hour for the 7,319,447 cubic graphs on 22 vertices. So a slice of them stands in,
# repeated to about that length.
CENSUSES = {
    "connected-9": Census("9", "hamheuristic", with_json=True),
    "connected-10": Census("10", "hamheuristic"),
    "cubic-20": Census("-d3 -D3 20", "cubhamg", with_json=True),
    "cubic-22": Census("-d3 -D3 22 7/50", "cubhamg", repeats=50),
}


def generate(census: Census, file: Path) -> None:
    lines = subprocess.check_output([nauty("geng"), "-cq", *census.geng_arguments.split()])
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("wb") as output:
        output.writelines([lines] * census.repeats)


def measure(name: str, file: Path) -> None:
    """Time each program on one census. `printed` is the number of lines of its output."""
    census = CENSUSES[name]
    commands = {
        "hcma --only": [*HCMA, "run", file, "--only", "non-hamiltonian"],
        census.peer: [nauty(census.peer), file],
    }
    if census.with_json:
        commands["hcma --json"] = [*HCMA, "run", file, "--json"]

    for program, command in commands.items():
        run = best_run(command)
        print_row(
            census=name, program=program, cpu_seconds=run.cpu_seconds, mb=run.megabytes, printed=run.lines
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("censuses", nargs="+", choices=CENSUSES)
    parser.add_argument("--folder", type=Path, default=Path("results/censuses"), help="for geng's output")
    options = parser.parse_args()

    for name in options.censuses:
        file = options.folder / f"{name}.g6"
        if not file.exists():
            generate(CENSUSES[name], file)
        measure(name, file)


if __name__ == "__main__":
    main()
