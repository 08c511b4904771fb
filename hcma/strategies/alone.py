"""One engine by its name. Each is imported when it is needed."""

from importlib import import_module

from hcma.engines.protocol import Answer, Context, Engine
from hcma.events import Stage
from hcma.graph import Graph

_ENGINES = {
    "dp": ("hcma.engines.dp.engine", "naive_dp"),
    "rank": ("hcma.engines.dp.engine", "rank_dp"),
    "sat": ("hcma.engines.sat.engine", "sat"),
    "rotation": ("hcma.engines.rotation.engine", "rotation"),
    "lkh": ("hcma.lkh.engine", "lkh_alone"),
    "memetic": ("hcma.memetic.engine", "tuned_memetic"),
}


def alone(name: str, piece: Graph, context: Context) -> Answer:
    context.emit(Stage(name, piece.n, piece.m))
    module, function = _ENGINES[name]
    engine: Engine = getattr(import_module(module), function)
    return engine(piece, context)
