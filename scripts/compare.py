"""Compare two versions of hcma, which take turns graph by graph.

    python scripts/compare.py HEAD~5 . fhcp/ --every 50 -- --shuffle --seeds 2 --time-limit 60

A version is a commit, or a folder that holds a checkout. Each version runs its own `hcma bench`, with the
options after "--". Taking turns makes a busy hour slow both alike. The script prints the comparison of their
CPU times, and exits with status 1 if one version found a cycle where the other refuted it.

The same command resumes. All runs of the two versions that are in the output folder are compared, so name
another folder for another experiment. Its file both.jsonl holds them for `hcma report`.
"""

import argparse
import hashlib
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import hcma
from hcma.experiments.bench.results import read_results
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.selection import expand_folder
from hcma.lkh.locate import CHECKOUT_BINARY
from hcma.runtime.messages import note

ROOT = Path(__file__).resolve().parent.parent


class Version(NamedTuple):
    role: str  # "old" or "new"
    checkout: Path
    results: Path


def main() -> int:
    """Run both versions, print the comparison, and return the exit status."""
    arguments, bench_options = parse_arguments()
    folder = arguments.output.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    old = version_of("old", arguments.old, folder)
    new = version_of("new", arguments.new, folder)

    files = [file for source in arguments.graphs for file in expand_folder(source, note)]
    for file in files[:: arguments.every]:
        for version in (old, new):
            bench(version, [file, *bench_options])

    old_rows = rows_of(old)
    new_rows = rows_of(new)
    both = folder / "both.jsonl"
    both.write_bytes(b"".join(row.to_line() for row in old_rows + new_rows))
    study = hcma.Study.load(both, cpu=True)
    old_first = sorted(study.setups, key=lambda name: not name.startswith("old"))
    print(study.select(*old_first))

    contradicted = contradictions(old_rows + new_rows)
    if contradicted:
        print(f"\nThe answers contradict each other on {', '.join(contradicted)}.")
    return 1 if contradicted else 0


def parse_arguments() -> tuple[argparse.Namespace, list[str]]:
    """Return this script's own arguments, and the words after "--"."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("old", help="the baseline")
    add("new")
    add("graphs", nargs="+", help="graph files, or folders of them")
    add("--every", type=int, default=1, help="take only the first file and every so many after it")
    add("-o", "--output", type=Path, default=Path("results/compare"), help="the folder for all files")

    words = sys.argv[1:]
    divide = words.index("--") if "--" in words else len(words)
    arguments = parser.parse_args(words[:divide])
    if arguments.every < 1:
        parser.error("--every must be at least 1")
    return arguments, words[divide + 1 :]


def version_of(role: str, name: str, folder: Path) -> Version:
    """Find the code of a version. Its results file is named by a hash of that code, so an edit runs again."""
    checkout = Path(name).resolve()
    if not (checkout / "hcma").is_dir():
        checkout = unpacked(name, folder)

    digest = hashlib.sha256()
    for file in sorted((checkout / "hcma").rglob("*")):
        if file.is_file() and "__pycache__" not in file.parts:
            digest.update(file.read_bytes())
    return Version(role, checkout, folder / f"{role}-{digest.hexdigest()[:12]}.jsonl")


def unpacked(commit: str, folder: Path) -> Path:
    """Put the files of a commit into a folder of their own."""
    git = ["git", "-C", ROOT]
    lookup = subprocess.run([*git, "rev-parse", "--verify", f"{commit}^{{commit}}"], capture_output=True)
    if lookup.returncode != 0:
        raise hcma.InputError(f"{commit} is neither a commit nor a folder with a checkout of hcma")

    full_hash = lookup.stdout.decode().strip()
    checkout = folder / full_hash[:12]
    checkout.mkdir(exist_ok=True)

    archive = subprocess.check_output([*git, "archive", full_hash, "hcma", "instances"])
    subprocess.run(["tar", "-x", "-C", checkout], input=archive, check=True)
    return checkout


def bench(version: Version, words: list[str]) -> None:
    """Run the version's own `hcma bench`."""
    # Without PYTHONSAFEPATH, Python would prefer a folder hcma/ in the current folder.
    environment = os.environ | {"PYTHONPATH": str(version.checkout), "PYTHONSAFEPATH": "1"}
    if CHECKOUT_BINARY.exists():  # Both versions get the same LKH, although a commit has none.
        environment.setdefault("HCMA_LKH", str(CHECKOUT_BINARY))

    command = [sys.executable, "-m", "hcma", "bench", *words, "-o", str(version.results)]
    if subprocess.run(command, env=environment).returncode != 0:
        raise hcma.EngineError(f"the {version.role} version's 'hcma bench' failed on {words[0]}")


def rows_of(version: Version) -> list[Row]:
    """Read a version's runs, and mark them as its own, since two commits may have one version number."""
    return [
        replace(row, setup=version.role, hcma=f"{row.hcma} ({version.role})", run=f"{version.role} {row.run}")
        for row in read_results([str(version.results)], note)
    ]


def contradictions(rows: list[Row]) -> list[str]:
    """The names of the graphs on which one run found a cycle and another refuted it."""
    found = {(row.graph_hash, row.path) for row in rows if row.status == "hamiltonian"}
    refutations = [row for row in rows if row.status == "non-hamiltonian"]
    return sorted({row.name for row in refutations if (row.graph_hash, row.path) in found})


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (hcma.HcmaError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
