"""The portfolio of `auto`: the engines that take turns on a piece, one row each.

Some engines need a structure that only some graphs have, such as a narrow tree decomposition. The row of
such an engine is a *survey*, which looks for the structure and returns the rows that can use it.
`shares.py` says how much of the time each row gets.
"""

import math
from dataclasses import replace
from functools import partial

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Engine
from hcma.engines import shrink
from hcma.engines.dp import retries
from hcma.engines.obstacles import colouring, cut_set, grinberg, parity, two_factor
from hcma.engines.reduce.tight import tight_sets
from hcma.strategies import lazy_engines
from hcma.strategies.rows import Row

# The textbook reasons why a graph has no Hamiltonian cycle. These rows never find a cycle.
OBSTACLES = (
    Row("two-factor", two_factor.two_factor, certifies=True),
    Row("parity", parity.parity, certifies=True),
    Row("colouring", colouring.colouring, certifies=True),
    Row("grinberg", grinberg.grinberg, certifies=True),
    Row("cut-set", cut_set.cut_set, certifies=True),
)

# With more variables than this for each free edge, presolve gains too little over the plain `sat` and `lp`.
_MOST_VARIABLES_PER_EDGE = 0.45


def portfolio(solve: Engine, chose_lkh: bool = False) -> list[Row]:
    """The rows with which a race begins.

    `solve` answers for the smaller graphs that `shrink` makes. `chose_lkh` says that the user gave
    parameters for LKH or wants its files. A call with those parameters might never end, so they get a
    `memetic` row of their own, beside the one with the default parameters.
    """
    rows = [
        Row("memetic", _memetic_with_defaults, seeded=True, compiles=True),
        *OBSTACLES,
        Row("sat", lazy_engines.sat, seeded=True, certifies=True),
        Row("lp", lazy_engines.lp, certifies=True),
        Row("dp", _survey_decomposition, certifies=True, variant="survey"),
        Row("shrink", partial(_survey_tight_sets, solve), certifies=True, variant="survey"),
        Row("gadgets", _survey_gadgets, compiles=True, variant="survey"),
        Row("presolve", _survey_programme, certifies=True, variant="survey"),
    ]
    if chose_lkh:
        rows.insert(0, Row("memetic", lazy_engines.memetic, compiles=True))
    return rows


def _memetic_with_defaults(piece: Graph, context: Context) -> Answer:
    """The memetic algorithm without the user's parameters for LKH."""
    settings = replace(context.settings, lkh_params=None, lkh_set=None, keep_files=None)
    return lazy_engines.memetic(piece, replace(context, settings=settings))


def _survey_decomposition(piece: Graph, context: Context) -> list[Row]:
    """A row for the DP, if the piece has a tree decomposition that is narrow enough."""
    decomposition = retries.survey(piece, context)
    if decomposition is None:
        return []

    finding = (retries.cost(decomposition) - 16) / 8  # a usual cost is 16, give or take 8
    variant = "wide" if retries.is_wide(decomposition) else ""
    engine = partial(retries.any_width, decomposition)
    return [Row("dp", engine, certifies=True, variant=variant, finding=finding)]


def _survey_tight_sets(solve: Engine, piece: Graph, context: Context) -> list[Row]:
    """The rows that use the sets of vertices which every cycle enters only once, if there are any."""
    sets = tight_sets(piece, context.deadline)
    if not sets:
        return []

    row = partial(Row, "shrink", certifies=True, finding=shrink.saving(piece, sets))
    if not shrink.is_worthwhile(piece, sets):
        return [row(partial(shrink.shrink, solve, sets), variant="sides")]
    return [
        row(partial(shrink.shrink, solve, sets)),
        row(partial(shrink.finer, solve, sets), variant="finer"),
    ]


def _survey_gadgets(piece: Graph, context: Context) -> list[Row]:
    """The rows that search over gadgets, if the piece consists of such small clusters."""
    from hcma.engines.gadgets import engine

    gadgets, network = engine.survey(piece, context)
    if not gadgets:
        return []

    row = partial(Row, finding=math.log2(len(gadgets) / 64))  # 64 is a usual number of gadgets
    sat_on_patterns = row("sat", partial(engine.sat_on_patterns, gadgets), variant="patterns")
    if network is None:
        return [sat_on_patterns]
    return [
        row("gadgets", partial(engine.search_symmetries, network), variant="symmetry"),
        row("gadgets", partial(engine.search_network, network), variant="lookahead"),
        row("gadgets", partial(engine.anneal_network, network), variant="annealing", seeded=True),
        sat_on_patterns,
    ]


def _survey_programme(piece: Graph, context: Context) -> list[Row]:
    """The rows that solve the presolved 0-1 programme, if it has far fewer variables than the piece edges."""
    from hcma.engines.presolve.programme import Programme

    free_edges = piece.m - int(piece.forced.sum())
    programme = Programme.of(piece, context.deadline, _MOST_VARIABLES_PER_EDGE * free_edges)
    if programme is None:
        return []

    finding = math.log2(free_edges / programme.size / 4) / 2  # it is usual for four edges to share a variable
    row = partial(Row, "presolve", certifies=True, finding=finding)
    rows = [row(partial(lazy_engines.presolved_sat, programme), variant="sat", seeded=True)]
    if programme.network.hubs:
        rows.append(row(partial(lazy_engines.presolved_lp, programme), variant="lp"))
    return rows
