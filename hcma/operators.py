"""The built-in operators and steerings, and the pieces that the compiled ones are made of.

Each has the signature that one of your own would have, so you can pass it to `hcma.solve`, wrap it or
subclass it. The files of `sax`, `mutation`, `rai`, `WholeGraph`, `Sparsification` and `Guided` import public
names only. To change one, copy its file, which `inspect.getsourcefile` finds.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hcma.memetic.costs import CostTable, step_cost
    from hcma.memetic.extensions.annealing import Annealing
    from hcma.memetic.extensions.breakout import Breakout
    from hcma.memetic.extensions.guided import Guided
    from hcma.memetic.extensions.partition import partition
    from hcma.memetic.paper.mutation import mutation
    from hcma.memetic.paper.nearest_neighbour import join_strings
    from hcma.memetic.paper.rai import rai
    from hcma.memetic.paper.sax import sax
    from hcma.memetic.paper.sparsification import Sparsification
    from hcma.memetic.paper.whole_graph import WholeGraph
    from hcma.runtime.kernels import kernel, random_below

# A name is loaded on first use, since the operators themselves import the pieces from this module.
_HOMES = {
    "WholeGraph": "memetic.paper.whole_graph",
    "Sparsification": "memetic.paper.sparsification",
    "Guided": "memetic.extensions.guided",
    "sax": "memetic.paper.sax",
    "partition": "memetic.extensions.partition",
    "mutation": "memetic.paper.mutation",
    "rai": "memetic.paper.rai",
    "Annealing": "memetic.extensions.annealing",
    "Breakout": "memetic.extensions.breakout",
    "CostTable": "memetic.costs",
    "step_cost": "memetic.costs",
    "join_strings": "memetic.paper.nearest_neighbour",
    "kernel": "runtime.kernels",
    "random_below": "runtime.kernels",
}

__all__ = [
    "Annealing",
    "Breakout",
    "CostTable",
    "Guided",
    "Sparsification",
    "WholeGraph",
    "join_strings",
    "kernel",
    "mutation",
    "partition",
    "rai",
    "random_below",
    "sax",
    "step_cost",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'hcma.operators' has no attribute {name!r}")
        return getattr(import_module(f"hcma.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
