"""Rows made to order, and ways to drive real campaigns."""

import json
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import psutil

from hcma.experiments.bench.hashing import value_hash
from hcma.experiments.bench.results import read_results
from hcma.graphs.formats.declared import tsplib

ROOT = Path(__file__).parents[2]
VERSION_1 = Path(__file__).with_name("version-1.jsonl")
HCMA = [sys.executable, "-m", "hcma"]
TEMPLATE = read_results([str(VERSION_1)], print)[0]


def row(name="g", seconds=1.0, *, fields=(), **settings):
    """A run that took `seconds`, or timed out if that is None."""
    settings = {"strategy": "auto", "seed": 0, "time_limit": 10, **settings}
    values = {
        "run": value_hash([name, settings, fields]),
        "name": name,
        "graph_hash": name,
        "status": "timeout" if seconds is None else "hamiltonian",
        "seconds": settings["time_limit"] if seconds is None else seconds,
        "settings": settings,
        "lkh_parameters": None,
    }
    return replace(TEMPLATE, **values | dict(fields))


def save(rows, path):
    path.write_bytes(b"".join(each.to_line() for each in rows))
    return str(path)


def load(path):
    """The whole lines so far."""
    return [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []


def write_graphs(folder, *graphs):
    folder.mkdir(exist_ok=True)
    for graph in graphs:
        with open(folder / f"{graph.name}.hcp", "wb") as file:
            tsplib.write(graph, file)
    return folder


def bench(*arguments, **options):
    command = [*HCMA, "bench", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


def until(condition, seconds=120):
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.02)
    return value


def descendants(pid):
    return psutil.Process(pid).children(recursive=True)


def runs_under(pid):
    """The forks in which runs take place: they have their worker's command line."""
    found = []
    for process in descendants(pid):
        try:
            if (
                "hcma.experiments.bench.worker" in process.cmdline()
                and process.cmdline() == process.parent().cmdline()
            ):
                found += [process] if time.time() - process.create_time() > 0.3 else []
        except psutil.Error:
            continue
    return found


def alive(processes):
    living = []
    for process in processes:
        try:
            living += [process] if process.status() != psutil.STATUS_ZOMBIE else []
        except psutil.NoSuchProcess:
            continue
    return living
