"""The `auto` strategy, which tries cheap methods before dear ones.

1. The opening is a short backtracking search of the whole graph.
2. The reductions cut the graph into pieces, which can be solved one by one.
3. Each piece gets a few quick tries.
4. On each piece that is still undecided, the engines of the portfolio take turns until one has the answer.
5. If a solver has refuted the graph, the obstacles look briefly for a reason that is easier to check.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import cast

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, undecided
from hcma.engines.backtrack import backtrack
from hcma.runtime import uncompiled
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.shortage import ignoring_shortage
from hcma.strategies.opening import opening
from hcma.strategies.textbook_reasons import prefer_textbook_reason

# On a piece with more edges than this no try is quick, so all engines take turns from the start.
_QUICK_TRY_MAX_EDGES = 20_000

# A piece this small is searched exhaustively, within so many steps.
_TINY_PIECE_VERTICES = 12
_TINY_PIECE_STEPS = 2000

# The CPU seconds that each quick try may spend in plain Python, while the kernels are not yet compiled.
_UNCOMPILED_DP_SECONDS = 1.2
_UNCOMPILED_ROTATION_SECONDS = 0.2


def auto(graph: Graph, context: Context) -> Answer:
    """Run all five steps."""
    clock = context.deadline.clock
    began = clock.seconds()
    answer = decide(graph, context)
    return prefer_textbook_reason(answer, graph, context, clock.seconds() - began)


def decide(graph: Graph, context: Context) -> Answer:
    """Run steps 1 to 4. Engines call this for their subproblems, whose reasons nobody reads."""
    with context.timing("opening"):
        answer = opening(graph, context)
    if answer.status == "unknown":
        return search(graph, context)

    # Backtracking leaves no proof behind. If a certificate is wanted, the other engines look for one.
    if context.certify and answer.status == "non-hamiltonian" and not answer.proof:
        with suppress(OutOfTime):
            second_answer = search(graph, context)
            if second_answer.proof or second_answer.cycle is not None:
                return second_answer
    return answer


def search(graph: Graph, context: Context) -> Answer:
    """Run steps 2 to 4."""
    from hcma.engines.reduce.pieces import by_pieces

    return by_pieces(graph, context, [quick_tries, _race_portfolio])


def quick_tries(piece: Graph, context: Context) -> Answer:
    """Try the methods that settle most easy pieces.

    Each try is bounded by a number of steps and not by the clock, so that a seed gives an easy graph the
    same cycle every time. A refutation is returned even without a proof: if a certificate is wanted,
    `by_pieces` asks the portfolio for one.
    """
    from hcma.engines.dp import retries
    from hcma.engines.rotation.engine import rotation

    is_uncompiled = _would_wait_for_compiler(piece)

    def limited_if_uncompiled(seconds: float) -> Context:
        return _within_cpu_seconds(context, seconds) if is_uncompiled else context

    def by_backtracking() -> Answer:
        return backtrack(piece, _TINY_PIECE_STEPS, context.seed)

    def by_dp() -> Answer:
        return retries.quick(piece, limited_if_uncompiled(_UNCOMPILED_DP_SECONDS))

    def by_rotation() -> Answer:
        return rotation(piece, limited_if_uncompiled(_UNCOMPILED_ROTATION_SECONDS), tries=1, passes=50)

    tries: dict[str, Callable[[], Answer]] = {}
    if piece.n <= _TINY_PIECE_VERTICES:
        tries["backtrack"] = by_backtracking
    if piece.m <= _QUICK_TRY_MAX_EDGES:
        tries["dp"] = by_dp
        tries["rotation"] = by_rotation

    for name, attempt in tries.items():
        with context.timing(name), ignoring_shortage(), suppress(OutOfTime):
            answer = attempt()
            if answer.status != "unknown":
                return answer

    context.deadline.check()
    return undecided("no quick try succeeded")


def _race_portfolio(piece: Graph, context: Context) -> Answer:
    """Let the engines of the portfolio take turns on the piece."""
    from hcma.strategies.portfolio import portfolio
    from hcma.strategies.scheduler import race
    from hcma.strategies.shares import fitted

    chose_lkh = context.settings.chose_parameters or bool(context.settings.keep_files)
    rows = portfolio(decide, chose_lkh)
    shares = fitted(piece)

    # Compiling takes longer than most small pieces do, so the rows that need no compiler go first.
    if _would_wait_for_compiler(piece):
        plain_rows = [row for row in rows if not row.compiles]
        deadline = context.deadline.unless(lambda: uncompiled.seconds_left() <= 0)
        with uncompiled.running(), suppress(OutOfTime):
            answer = race(plain_rows, piece, replace(context, deadline=deadline), shares)
            if answer.status != "unknown":
                return answer
        context.deadline.check()
        uncompiled.forbid()

    return race(rows, piece, context, shares)


def _would_wait_for_compiler(piece: Graph) -> bool:
    """Whether the kernels are not yet compiled, and the piece is small enough to try without them.

    The kernel of the DP is taken as a sample of them all.
    """
    from hcma.engines.dp.program import run
    from hcma.runtime.kernels import Kernel

    return piece.m <= _QUICK_TRY_MAX_EDGES and cast(Kernel, run).runs_plainly(())


def _within_cpu_seconds(context: Context, seconds: float) -> Context:
    return replace(context, deadline=context.deadline.within_cpu(seconds))
