"""What every strategy gets: a check of its LKH, the reductions if asked for, and the scheduler's watch."""

from functools import partial

from hcma.core.graph import Graph
from hcma.core.protocol import Answer, Context, Engine
from hcma.strategies.table import strategy_named


def run(graph: Graph, context: Context) -> Answer:
    settings, strategy = context.settings, strategy_named(context.settings.strategy)
    self_reliant = "portfolio" in strategy.parts  # it reduces the graph, and can do without LKH
    if "lkh" in strategy.parts and (settings.chose_lkh or settings.keep_files or not self_reliant):
        from hcma.strategies.lkh_check import check_setup

        check_setup(context, needed=settings.chose_lkh or not self_reliant)
    engine: Engine = strategy.load()
    if strategy.alone:
        from hcma.strategies.rows import Row
        from hcma.strategies.scheduler import race

        engine = partial(race, [Row(settings.strategy, engine)])
    if settings.reduce and not self_reliant:
        from hcma.engines.reduce.pieces import by_pieces

        return by_pieces(graph, context, [engine])
    return engine(graph, context)
