"""The DP as a row of the portfolio. Its work swings by orders of magnitude with the decomposition."""

from dataclasses import replace

from hcma.engines.dp.decomposition import decompose
from hcma.engines.dp.engine import dynamic_programme
from hcma.engines.protocol import Answer, Context, undecided
from hcma.graph import Graph

_NARROW = 10  # up to this width, rank-based pruning costs more than it saves
_WIDEST = 24
_HOPELESS = 34  # another seed will not bring a decomposition this wide down to _WIDEST
_FIRST_STEPS, _GROWTH = 20_000, 1.3  # for each edge
_TRIES = 60
_STATES = 300_000  # in one table, unless the user chose


def any_width(piece: Graph, context: Context) -> Answer:
    """One decomposition after another, each with more steps than the last."""
    if piece.m <= _WIDEST * piece.n:
        for attempt in range(_TRIES):
            turn = replace(context, seed=(context.seed + attempt) % 2**63)
            width = decompose(piece, turn.deadline, turn.seed).treewidth
            if width > _HOPELESS:
                break
            if width <= _WIDEST:
                steps = int(_FIRST_STEPS * _GROWTH**attempt * piece.m)
                variant, states = 0 if width <= _NARROW else 2, context.settings.dp_states or _STATES
                answer = dynamic_programme(piece, turn, variant, _WIDEST, steps, states)
                if answer.status != "unknown":
                    return answer
    return undecided("the DP found no decomposition that it could finish")
