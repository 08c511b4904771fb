"""The `auto` strategy: an opening, the reductions, quick tries on every piece, and then the portfolio."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import cast

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.engines.backtrack import backtrack
from hcma.runtime import compiling
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.shortage import sparing
from hcma.strategies.opening import opening
from hcma.strategies.textbook_reasons import quotable

_QUICK_EDGES = 20_000  # on a larger piece no try is quick, and all engines take turns from the start
_PLAIN_DP, _PLAIN_ROTATION, _PLAIN_RACE = 1.2, 0.2, 4.0  # CPU seconds, while the kernels are not compiled


def auto(graph: Graph, context: Context) -> Answer:
    began = context.deadline.clock.seconds()
    answer = decide(graph, context)
    return quotable(answer, graph, context, context.deadline.clock.seconds() - began)


def decide(graph: Graph, context: Context) -> Answer:
    with context.timing("opening"):
        answer = opening(graph, context)
    if answer.status == "unknown":
        return search(graph, context)
    if context.certify and answer.status == "non-hamiltonian" and not answer.proof:
        with suppress(OutOfTime):
            if (proved := search(graph, context)).proof or proved.cycle is not None:
                return proved
    return answer


def search(graph: Graph, context: Context) -> Answer:
    from hcma.engines.reduce.pieces import by_pieces

    return by_pieces(graph, context, [quick_tries, _in_turns])


def _in_turns(piece: Graph, context: Context) -> Answer:
    from hcma.strategies.portfolio import portfolio
    from hcma.strategies.scheduler import race
    from hcma.strategies.shares import fitted

    chose_lkh = context.settings.chose_parameters or bool(context.settings.keep_files)
    rows, shares = portfolio(decide, chose_lkh), fitted(piece)
    if _is_first_run(piece):
        with suppress(OutOfTime):
            plain = [row for row in rows if not row.compiles]
            if (answer := race(plain, piece, _briefly(context, _PLAIN_RACE), shares)).status != "unknown":
                return answer
        context.deadline.check()
        compiling.insist()
    return race(rows, piece, context, shares)


def _is_first_run(piece: Graph) -> bool:
    """Whether kernels would have to be compiled, for a piece that may be settled long before."""
    from hcma.engines.dp.program import run
    from hcma.runtime.kernels import Kernel

    return piece.m <= _QUICK_EDGES and cast(Kernel, run).runs_plainly(())


def _briefly(context: Context, seconds: float) -> Context:
    return replace(context, deadline=context.deadline.within_cpu(seconds))


def quick_tries(piece: Graph, context: Context) -> Answer:
    """These are bounded by steps and not by the clock, so an easy graph gives the same cycle every time."""
    from hcma.engines.dp import retries
    from hcma.engines.rotation.engine import rotation

    def briefly(seconds: float) -> Context:
        return _briefly(context, seconds) if first_run else context

    quick, first_run = piece.m <= _QUICK_EDGES, _is_first_run(piece)
    tries: list[tuple[str, bool, Callable[[], Answer]]] = [
        ("backtrack", piece.n <= 12, lambda: backtrack(piece, 2000, context.seed)),
        ("dp", quick, lambda: retries.quick(piece, briefly(_PLAIN_DP))),
        ("rotation", quick, lambda: rotation(piece, briefly(_PLAIN_ROTATION), 1, 50)),
    ]
    for name, suits, attempt in tries:
        if suits:
            with context.timing(name), sparing(), suppress(OutOfTime):
                # A refutation is kept even without its proof: `by_pieces` asks the portfolio for one.
                if (answer := attempt()).status != "unknown":
                    return answer
    context.deadline.check()
    return undecided("no quick try succeeded")
