"""Fits the shares of `auto`'s rows to recordings of them, so that nobody sets one by hand.

    python scripts/schedule.py record                          # the generated set of wider_set.py
    python scripts/schedule.py record fhcp/graph*.hcp.gz --every 8
    python scripts/schedule.py record FOLDER                   # with an index.csv, as wider.py takes it
    python scripts/schedule.py check                           # replays weights.csv
    python scripts/schedule.py fit                             # writes it
    python scripts/schedule.py leave-out                       # replays families that a fit has not seen

`record` resumes. After a change to an engine, record into a new --records file.
"""

import argparse
import json
import re
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from schedule_fit import Replay, fit, left_out, shipped, summary, write
from schedule_record import recorded
from wider_set import OPEN, Question, generated, listed

import hcma
from hcma.core.questions.question import Question as Restated
from hcma.experiments.bench import fhcp
from hcma.experiments.bench.shuffle import shuffled
from hcma.experiments.warmup.examples import warm_up
from hcma.runtime import compiling


def questions(given: argparse.Namespace) -> Iterator[Question]:
    if not given.graphs:
        yield from generated(given.seed)
    for path in given.graphs:
        if path.is_dir():
            yield from listed(path)
        else:
            yield Question(path.name.split(".")[0], "main", False, OPEN, partial(hcma.read, path))


def family(name: str) -> str:
    """The challenge set's own, or else the name less its numbers."""
    if match := re.fullmatch(r"graph(\d+)", name):
        families = {entry.number: entry.family for entry in fhcp.manifest().values()}
        return f"fhcp {families.get(int(match[1]))}"
    return " ".join(re.findall(r"[A-Za-z]{2,}", name)[:2])


def record(given: argparse.Namespace, lines: list[dict]) -> None:
    warm_up("auto")
    done = {(line["name"], line["seed"]) for line in lines}
    with given.records.open("a") as file:
        for question in list(questions(given))[:: given.every]:
            name, seed = question.name + " path" * question.path, given.seed
            if (name, seed) not in done and question.tier == "main" and re.search(given.only, name):
                graph = Restated.of(shuffled(question.graph(), seed), question.path).undirected_cycle()
                compiled = None
                while compiled != (compiled := compiling.compiled()):
                    pieces = list(recorded(graph, seed, given.cap))
                line = {"name": name, "seed": seed, "family": family(question.name), "pieces": pieces}
                print(json.dumps(line), file=file, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("action", choices=["record", "check", "fit", "leave-out"])
    add("graphs", nargs="*", type=Path)
    add("--every", type=int, default=1, help="take every so many of the graphs")
    add("--only", default="", metavar="REGEX", help="the questions in whose names this is found")
    add("--seed", type=int, default=100, help="seeds the generators, the shuffle and the rows")
    add("--cap", type=float, default=3, help="CPU seconds for one row on one piece")
    add("--records", type=Path, default=Path("results/schedule.jsonl"))
    given = parser.parse_intermixed_args()
    given.records.parent.mkdir(parents=True, exist_ok=True)
    given.records.touch()
    lines = [json.loads(line) for line in given.records.read_text().splitlines()]
    if given.action == "record":
        return record(given, lines)
    replay = Replay(lines)
    if given.action == "fit":
        write(replay, fit(replay))
    seconds = left_out(replay) if given.action == "leave-out" else replay.seconds(shipped(replay))
    print(*summary(replay, seconds), sep="\n")


if __name__ == "__main__":
    try:
        main()
    except (hcma.HcmaError, OSError) as error:
        sys.exit(f"error: {error}")
