"""The program of a worker: load the engines once, then fork a process for each run.

It reads a pickled `Setup` or `Job` on standard input, and answers with an `Environment`, a `Row` or an
`HcmaError`. Its one argument is a folder that its parent will remove. A user's operators are unpacked only in
the forked process, so they can neither harm the worker nor carry anything from one run to the next.
"""

import gc
import math
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from hcma.core.graph import Graph
from hcma.core.protocol import Context
from hcma.core.result import Result
from hcma.core.settings import Settings
from hcma.experiments.bench.hashing import value_hash
from hcma.experiments.bench.job import Environment, Job
from hcma.experiments.bench.machine import machine
from hcma.experiments.bench.measure import Outcome, measure
from hcma.experiments.bench.pool import Reply
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.setup import Setup
from hcma.experiments.bench.shuffle import shuffled
from hcma.experiments.bench.stopwatch import Stopwatch
from hcma.experiments.warmup.examples import warm_up
from hcma.lkh.locate import locate
from hcma.lkh.parameters import source_of
from hcma.problems.solver import solve
from hcma.runtime import clock
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline
from hcma.runtime.errors import EngineError, HcmaError, InputError
from hcma.runtime.version import __version__
from hcma.strategies.table import using

GRACE_SECONDS = 2.0  # a search stops by itself at its limit, and is killed if it is still there so much later
SEARCH_SHARE = 0.9  # of the memory limit, so that an engine drops out before the run is killed

_COPIED_FIELDS = ("status", "reason", "solved_by", "stage", "generations", "lkh_calls", "conflicting_edges")


def serve() -> None:
    """Answer requests until standard input ends."""
    # The requests and replies move to other descriptors, out of the way of anything that a run prints.
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)

    while requests.peek(1):
        request = pickle.load(requests)
        reply: Reply
        try:
            reply = _run(request, replies.close) if isinstance(request, Job) else _prepare(request)
        except HcmaError as error:
            reply = error
        except OSError as error:  # the disk is full, or no process can be started
            reply = EngineError(f"a worker cannot make its run: {error}")
        pickle.dump(reply, replies)
        replies.flush()


def _run(job: Job, close_replies: Callable[[], None]) -> Row:
    """Make one run in a forked process."""
    setup = job.setup
    environment = _prepare(setup)

    graph = job.instance.graph
    if job.shuffled:
        graph = shuffled(graph, setup.settings.seed)
    search_memory_mb = max(1, int(SEARCH_SHARE * setup.memory_limit_mb))
    settings = replace(_with_local_parameter_file(setup), memory_limit=search_memory_mb)

    stopwatch = Stopwatch(limits_cpu=job.cpu_limit)

    def search() -> Outcome:
        close_replies()  # while the fork holds this pipe open, the campaign cannot see the worker die
        return _search(job, graph, settings, stopwatch)

    outcome = measure(search, settings.time_limit + GRACE_SECONDS, setup.memory_limit_mb, stopwatch)
    for name in ("seconds", "cpu_seconds"):
        outcome[name] = round(outcome[name], 6)
    return job.row(environment, **outcome)


def _search(job: Job, graph: Graph, settings: Settings, stopwatch: Stopwatch) -> Outcome:
    """Call `solve`. This runs in the forked process."""
    if job.cpu_limit:
        clock.use_clock(stopwatch.total_cpu_seconds)

    operators = {}
    for operator in job.setup.operators:
        with stopwatch.paused():
            operators[operator.keyword] = operator.unpack()

    began = stopwatch.wall_seconds()
    with _pausing_for_numba(stopwatch):
        result = solve(graph, path=job.path, **vars(settings), **operators)

    outcome = _outcome_of(result, settings)
    if job.cpu_limit:  # the result's own times are then on the CPU clock
        outcome["seconds"] = stopwatch.wall_seconds() - began
        outcome["statistics"].pop("ms_on_kernels", None)
    return outcome


def _outcome_of(result: Result, settings: Settings) -> Outcome:
    outcome = {name: getattr(result, name) for name in (*_COPIED_FIELDS, "seconds", "cycle")}
    outcome["statistics"] = {name: int(count) for name, count in result.statistics.items()}
    if result.status == "unknown" and result.seconds >= settings.time_limit:
        outcome["status"] = "timeout"

    # The campaign gave the notes on the parameter file before its first run, and under the file's own name.
    prefix = f"{source_of(settings)}: "
    outcome["notes"] = [text for text in result.notes if not text.startswith(prefix)]
    return outcome


@contextmanager
def _pausing_for_numba(stopwatch: Stopwatch) -> Iterator[None]:
    """Stop the clocks while numba compiles or loads a function of the user's, as it must in every run."""
    if "numba" not in sys.modules:
        yield
        return

    from numba.core import event

    pauses: list[ExitStack] = []

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            pauses.append(ExitStack())
            pauses[-1].enter_context(stopwatch.paused())
            pauses[-1].enter_context(clock.off_the_clock())

        def on_end(self, _: Any) -> None:
            pauses.pop().close()

    with event.install_listener("numba:compiler_lock", Listener()):
        yield


def _prepare(setup: Setup) -> Environment:
    """Load what the set-up needs and try its LKH, unless that was done for an earlier job."""
    settings = _with_local_parameter_file(setup)
    try:
        return _prepare_once(replace(settings, seed=0, time_limit=0))
    except InputError as error:
        message = str(error).replace(str(settings.lkh_params), str(setup.settings.lkh_params))
        raise InputError(message) from None


@cache
def _prepare_once(settings: Settings) -> Environment:
    lkh = None
    if settings.strategy in using("lkh"):
        lkh = locate(settings.lkh_path)
        can_do_without = settings.strategy in using("portfolio")
        if lkh or not can_do_without:
            _check_lkh(settings)

    _warm_up(settings.strategy)
    return Environment(__version__, lkh.describe() if lkh else None, machine())


def _with_local_parameter_file(setup: Setup) -> Settings:
    """The set-up's settings, with the worker's own copy of the parameter file in place of the user's."""
    if setup.lkh_parameters is None:
        return setup.settings
    return replace(setup.settings, lkh_params=_write_parameter_file(setup.lkh_parameters))


@cache
def _write_parameter_file(lines: tuple[str, ...]) -> str:
    file = Path(sys.argv[1], f"{value_hash(lines)}.par")
    file.write_text("\n".join(lines), encoding="utf-8")
    return str(file)


def _check_lkh(settings: Settings) -> None:
    from hcma.strategies.lkh_check import check_setup

    with Children() as children:
        check_setup(Context(settings, Deadline.after(math.inf), 0, children))


@cache
def _warm_up(strategy: str) -> None:
    warm_up(strategy)
    gc.freeze()  # a garbage collection in a fork would otherwise copy every page of this process


if __name__ == "__main__":
    serve()
