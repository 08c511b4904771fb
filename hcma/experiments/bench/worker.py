"""The program of a worker: load the engines once, then fork a process for each run.

It reads a pickled `Method` or `Job` on standard input, and answers with an `Environment`, a `Row` or an
`HcmaError`. Its argument is a folder that its parent will remove.
"""

import gc
import os
import pickle
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.core.settings import Settings
from hcma.experiments.bench.hashing import value_hash
from hcma.experiments.bench.job import Environment, Job, Method
from hcma.experiments.bench.machine import machine
from hcma.experiments.bench.measure import measure
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.shuffle import shuffled
from hcma.experiments.warmup.examples import warm_up
from hcma.lkh.locate import locate
from hcma.lkh.parameters import source_of
from hcma.problems.solver import solve
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.runtime.errors import HcmaError, InputError
from hcma.runtime.version import __version__
from hcma.strategies.table import using

GRACE_SECONDS = 2.0  # a search stops by itself at its limit; one that is still there by now is killed
SEARCH_SHARE = 0.9  # of the memory limit, so that an engine drops out before the run is killed


def serve() -> None:
    # Whatever an engine prints or reads must not meet the messages.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1):
        os.dup2(nothing, descriptor)
    while requests.peek(1):
        request = pickle.load(requests)
        reply: Row | Environment | HcmaError
        try:
            reply = _run(request, replies.close) if isinstance(request, Job) else _prepare(request)[1]
        except HcmaError as error:
            reply = error
        pickle.dump(reply, replies)
        replies.flush()


def _run(job: Job, detach: Callable[[], None]) -> Row:
    asked = job.method.settings
    parameter_file, environment = _prepare(replace(job.method, settings=replace(asked, seed=0, time_limit=0)))
    graph = shuffled(job.instance.graph, asked.seed) if job.shuffled else job.instance.graph

    # Pickling made them writable, and numba would compile every kernel anew for such arrays.
    graph.edges.flags.writeable = graph.forced.flags.writeable = False

    memory = max(1, int(SEARCH_SHARE * job.memory_limit_mb))

    def search() -> dict[str, Any]:
        detach()  # or the parent would not see this worker die
        return _search(graph, replace(asked, lkh_params=parameter_file, memory_limit=memory), job.path)

    outcome = measure(search, asked.time_limit + GRACE_SECONDS, job.memory_limit_mb)
    return job.row(
        environment, **outcome | {key: round(outcome[key], 6) for key in ("seconds", "cpu_seconds")}
    )


def _search(graph: Graph, settings: Settings, path: bool) -> dict[str, Any]:
    result = solve(graph, path=path, **vars(settings))
    kept = ("status", "reason", "solved_by", "stage", "seconds", "generations", "lkh_calls", "cycle")
    outcome = {name: getattr(result, name) for name in (*kept, "conflicting_edges")}
    # The campaign gave these before its first run, and with the file's own name.
    outcome["notes"] = [text for text in result.notes if not text.startswith(f"{source_of(settings)}: ")]
    outcome["statistics"] = {name: int(count) for name, count in result.statistics.items()}
    if result.status == "unknown" and result.seconds >= settings.time_limit:
        outcome["status"] = "timeout"
    return outcome


@cache
def _prepare(method: Method) -> tuple[str | None, Environment]:
    """Pay for start-up, and try the method's LKH. Gives our copy of its parameter file."""
    settings, file, lkh = method.settings, None, None
    if method.lkh_parameters is not None:
        file = os.path.join(sys.argv[1], f"{value_hash(method.lkh_parameters)}.par")
        Path(file).write_text("\n".join(method.lkh_parameters), encoding="utf-8")
    if settings.strategy in using("lkh"):
        lkh = locate(settings.lkh_path)
        if lkh or settings.strategy not in using("portfolio"):
            try:
                _check_lkh(replace(settings, lkh_params=file))
            except InputError as error:
                raise InputError(
                    str(error).replace(file, str(settings.lkh_params)) if file else error
                ) from None
    _warm_up(settings.strategy)
    return file, Environment(__version__, lkh.describe() if lkh else None, machine())


def _check_lkh(settings: Settings) -> None:
    from hcma.strategies.lkh_check import check_setup

    with Children() as children:
        check_setup(Context(settings, Deadline.after(float("inf")), 0, children))


@cache
def _warm_up(strategy: str) -> None:
    warm_up(strategy)
    gc.freeze()  # a collection in a run would copy every page of this process


if __name__ == "__main__":
    serve()
