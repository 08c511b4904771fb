"""Certify and verify graphs that have no cycle, and measure what a certificate costs.

    python scripts/certify.py RESULTS.jsonl GRAPH... [--path] [--time-limit SECONDS]

Each graph is solved without and with a certificate, which is written, read again and verified. Times are CPU
seconds in this process, after a warm-up. A file whose name is already in RESULTS is not run again.
"""

import argparse
import json
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import hcma
from hcma.check.files import write_certificate
from hcma.experiments.warmup.examples import warm_up


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    def spent() -> float:
        return time.process_time() + os.times().children_user + os.times().children_system

    began = spent()
    return call(), spent() - began


def measure(file: Path, path: bool, time_limit: float) -> dict[str, Any]:
    plain, without = timed(lambda: hcma.solve(hcma.read(file), path=path, time_limit=time_limit))
    row = {"file": file.name, "status": plain.status, "solve_s": without, "verified": False}
    with tempfile.TemporaryDirectory() as folder:
        written = Path(folder, "certificate.json")

        def certify() -> list[str]:
            result = hcma.solve(hcma.read(file), path=path, time_limit=time_limit, certificate=True)
            if result.certificate is not None:
                with written.open("wb") as out:
                    write_certificate(result.certificate, out)
            return result.solved_by

        row["solved_by"], row["certify_s"] = timed(certify)
        if written.exists():
            _, row["verify_s"] = timed(lambda: hcma.verify(hcma.read(file), written, path=path))
            row |= {"verified": True, "bytes": written.stat().st_size}
    return row


def line(row: dict[str, Any]) -> str:
    checked = f"{row['verify_s']:7.2f} {row['bytes']:13,}" if row["verified"] else f"{'no certificate':>21}"
    solved = f"{row['solve_s']:7.2f} {row['certify_s']:7.2f}"
    return f"{row['file']:34} {solved} {checked}  {'+'.join(row['solved_by'])}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("results", type=Path)
    parser.add_argument("graphs", type=Path, nargs="+")
    parser.add_argument("--path", action="store_true", help="ask for a Hamiltonian path")
    parser.add_argument("--time-limit", type=float, default=900)
    arguments = parser.parse_args()
    arguments.results.touch()
    done = {row["file"]: row for row in map(json.loads, arguments.results.read_text().splitlines())}
    warm_up("auto")
    print(f"{'':34} {'solve':>7} {'certify':>7} {'verify':>7} {'bytes':>13}")
    for file in arguments.graphs:
        if file.name not in done:
            done[file.name] = measure(file, arguments.path, arguments.time_limit)
            with arguments.results.open("a") as results:
                print(json.dumps(done[file.name]), file=results)
        print(line(done[file.name]), flush=True)
    verified = [row for row in done.values() if row["verified"]]
    print(f"verified {len(verified)} of {len(done)}")
    if verified:
        ratio = geometric_mean(row["certify_s"] / row["solve_s"] for row in verified)
        slowest = max(verified, key=lambda row: row["certify_s"] + row["verify_s"])
        print(f"a certificate takes {ratio:.2f} times as long, as a geometric mean")
        print(f"slowest: {slowest['file']}, {slowest['certify_s'] + slowest['verify_s']:.1f} s for both")


if __name__ == "__main__":
    main()
