"""What each strategy runs. Engines are imported when they are needed, since most of them load numba."""

from functools import partial
from importlib import import_module

from hcma.engines.protocol import Answer, Context, Engine
from hcma.events import Stage
from hcma.graph import Graph
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.limits import check_matrix_size

_ENGINES = {
    "dp": ("hcma.engines.dp.engine", "naive_dp"),
    "rank": ("hcma.engines.dp.engine", "rank_dp"),
    "sat": ("hcma.engines.sat.engine", "sat"),
    "rotation": ("hcma.engines.rotation.engine", "rotation"),
    "lkh": ("hcma.lkh.engine", "lkh_alone"),
    "memetic": ("hcma.memetic.engine", "tuned_memetic"),
}


def run(graph: Graph, context: Context) -> Answer:
    settings, strategy = context.settings, context.settings.strategy
    if strategy == "paper" and not settings.reduce:
        check_matrix_size(graph.n, "the strategy 'paper'")
    chose_lkh = settings.lkh_path or settings.lkh_params or settings.keep_files
    if strategy in ("paper", "memetic", "lkh") or (strategy == "auto" and chose_lkh):
        from hcma.lkh.check import check_setup

        check_setup(context)
    if strategy == "auto":
        from hcma.strategies.auto import auto

        return auto(graph, context)
    engine = _paper if strategy == "paper" else partial(_alone, strategy)
    if settings.reduce:
        from hcma.reduce.pieces import by_pieces

        return by_pieces(graph, context, [engine])
    return engine(graph, context)


def _paper(piece: Graph, context: Context) -> Answer:
    """Algorithm 1: the naive DP and, if that gives up, the memetic algorithm."""
    if share := context.settings.dp_share:
        try:
            answer = _alone("dp", piece, context.within(share * context.deadline.remaining()))
            if answer.status != "unknown":
                return answer
        except OutOfTime:
            context.deadline.check()
    from hcma.memetic.engine import paper_memetic

    context.emit(Stage("memetic", piece.n, piece.m))
    return paper_memetic(piece, context)


def _alone(name: str, piece: Graph, context: Context) -> Answer:
    context.emit(Stage(name, piece.n, piece.m))
    module, function = _ENGINES[name]
    engine: Engine = getattr(import_module(module), function)
    return engine(piece, context)
