"""Runs the chosen strategy, with the steps that all strategies have in common."""

from functools import partial

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Engine
from hcma.strategies.table import strategy_named


def run_strategy(graph: Graph, context: Context) -> Answer:
    """Check the set-up of LKH, reduce the graph if `--reduce` asks for that, and run the strategy."""
    settings = context.settings
    strategy = strategy_named(settings.strategy)

    # A portfolio reduces the graph by itself, and has other engines to turn to if LKH is missing.
    is_portfolio = "portfolio" in strategy.parts
    needs_lkh = settings.chose_lkh or not is_portfolio
    if "lkh" in strategy.parts and (needs_lkh or settings.keep_files):
        from hcma.strategies.lkh_check import check_setup

        check_setup(context, needed=needs_lkh)

    engine: Engine = strategy.load()
    if strategy.alone:
        from hcma.strategies.rows import Row
        from hcma.strategies.scheduler import race

        # Even a single engine runs under the scheduler, which enforces the memory limit.
        engine = partial(race, [Row(settings.strategy, engine)])

    if settings.reduce and not is_portfolio:
        from hcma.engines.reduce.pieces import by_pieces

        return by_pieces(graph, context, [engine])
    return engine(graph, context)
