"""Fits the shares of `auto`'s rows to recordings of those rows, so that nobody has to set a share by hand.

    python scripts/schedule.py record               # on the graphs of wider_set.py and reduction_set.py
    python scripts/schedule.py record fhcp/graph*.hcp.gz --every 8
    python scripts/schedule.py record FOLDER        # with an index.csv, as wider_set.py writes it
    python scripts/schedule.py check                # replays the recordings under weights.csv
    python scripts/schedule.py fit                  # fits the weights from zero, and writes weights.csv
    python scripts/schedule.py adjust               # the same, but starts at weights.csv and stays near it
    python scripts/schedule.py leave-out            # replays each family under a fit that has not seen it

`record` skips the graphs that are already in the --records file. So after a change to an engine, use a new
file. schedule_record.py makes the recordings, and schedule_fit.py replays them and fits the weights.
"""

import argparse
import json
import re
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from reduction_set import TUNING, instances
from schedule_fit import Replay, fit, left_out, shipped, summary, write
from schedule_record import recorded
from wider_set import OPEN, Question, generated, listed

import hcma
from hcma.core.questions.question import Question as Restated
from hcma.experiments.bench import fhcp
from hcma.experiments.bench.shuffle import shuffled
from hcma.experiments.warmup.examples import warm_up
from hcma.runtime import compiling


def questions(paths: list[Path], seed: int) -> Iterator[Question]:
    """Yield the questions of these files and folders, or the generated ones if there are none."""
    if not paths:
        yield from generated(seed)
        for family, size, is_hamiltonian, graph in instances(TUNING, seed):
            name = f"{family}-{size}-{int(is_hamiltonian)}"
            yield Question(name, "main", False, OPEN, lambda graph=graph: graph)
    for path in paths:
        if path.is_dir():
            yield from listed(path)
        else:
            yield Question(path.name.split(".")[0], "main", False, OPEN, partial(hcma.read, path))


def family_of(name: str) -> str:
    """Return a challenge graph's family, or else the first two words of the name."""
    match = re.fullmatch(r"graph(\d+)", name)
    if match:
        families = {entry.number: entry.family for entry in fhcp.manifest().values()}
        return f"fhcp {families.get(int(match[1]))}"
    return " ".join(re.findall(r"[A-Za-z]{2,}", name)[:2])


def record_question(question: Question, seed: int, cap: float) -> list[dict]:
    """Record the rows on a shuffled graph. If a kernel had to be compiled meanwhile, record them again."""
    graph = Restated.of(shuffled(question.graph(), seed), question.path).undirected_cycle()
    while True:
        compiled_before = compiling.compiled()
        pieces = list(recorded(graph, seed, cap))
        if compiling.compiled() == compiled_before:
            return pieces


def record(arguments: argparse.Namespace, recordings: list[dict]) -> None:
    """Append a line to the records for each question that has none yet."""
    warm_up("auto")
    seed = arguments.seed
    done = {recording["name"] for recording in recordings if recording["seed"] == seed}
    with arguments.records.open("a") as file:
        for question in list(questions(arguments.graphs, seed))[:: arguments.every]:
            name = f"{question.name} path" if question.path else question.name
            if name in done or question.tier != "main" or not re.search(arguments.only, name):
                continue
            pieces = record_question(question, seed, arguments.cap)
            recording = {"name": name, "seed": seed, "family": family_of(question.name), "pieces": pieces}
            print(json.dumps(recording), file=file, flush=True)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("action", choices=["record", "check", "fit", "adjust", "leave-out"])
    add("graphs", nargs="*", type=Path)
    add("--every", type=int, default=1, metavar="K", help="take every K-th graph")
    add("--only", default="", metavar="REGEX", help="take the graphs in whose names this is found")
    add("--seed", type=int, default=100, help="seeds the generators, the shuffle and the rows")
    add("--cap", type=float, default=3, help="the most CPU seconds for one row on one piece")
    add("--records", type=Path, default=Path("results/schedule.jsonl"))
    return parser.parse_intermixed_args()


def main() -> None:
    """Record, or else replay the records and print a summary."""
    arguments = parse_arguments()
    arguments.records.parent.mkdir(parents=True, exist_ok=True)
    arguments.records.touch()
    recordings = [json.loads(line) for line in arguments.records.read_text().splitlines()]
    if arguments.action == "record":
        record(arguments, recordings)
        return

    replay = Replay(recordings)
    if arguments.action == "fit":
        write(replay, fit(replay))
    elif arguments.action == "adjust":
        write(replay, fit(replay, start=shipped(replay)))
    seconds = left_out(replay) if arguments.action == "leave-out" else replay.seconds(shipped(replay))
    print(*summary(replay, seconds), sep="\n")


if __name__ == "__main__":
    try:
        main()
    except (hcma.HcmaError, OSError) as error:
        sys.exit(f"error: {error}")
