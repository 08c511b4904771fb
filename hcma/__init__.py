"""Find Hamiltonian cycles. The names listed here are the public interface; every submodule is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hcma.runtime.errors import (
    EngineError,
    HcmaError,
    InputError,
    InvalidCertificateError,
    InvalidCycleError,
    LimitError,
    UndecidedError,
)
from hcma.runtime.version import __version__

if TYPE_CHECKING:
    from hcma import operators
    from hcma.check.verify import verify
    from hcma.core.graph import Graph
    from hcma.core.result import Result
    from hcma.experiments.benchmark import benchmark
    from hcma.experiments.study import Study
    from hcma.graphs.formats import read, read_all
    from hcma.graphs.generate.families import generate
    from hcma.lkh.problem import Problem
    from hcma.lkh.tsp.solver import LKH, Tour
    from hcma.memetic.search import Search
    from hcma.memetic.steering import Steering
    from hcma.problems.counting.library import all_cycles, count, sample
    from hcma.problems.longest.library import cover, longest
    from hcma.problems.longest.results import Cover, Longest
    from hcma.problems.solver import solve
    from hcma.problems.streams.library import solve_all
    from hcma.runtime.events import Event, Generation, Note, Stage

# Loaded on first use, so that `hcma --help` does not wait for numpy.
_HOMES = {
    "Event": "runtime.events",
    "Generation": "runtime.events",
    "Note": "runtime.events",
    "Stage": "runtime.events",
    "read": "graphs.formats",
    "read_all": "graphs.formats",
    "generate": "graphs.generate.families",
    "Graph": "core.graph",
    "all_cycles": "problems.counting.library",
    "count": "problems.counting.library",
    "sample": "problems.counting.library",
    "Cover": "problems.longest.results",
    "Longest": "problems.longest.results",
    "cover": "problems.longest.library",
    "longest": "problems.longest.library",
    "LKH": "lkh.tsp.solver",
    "Tour": "lkh.tsp.solver",
    "Problem": "lkh.problem",
    "Search": "memetic.search",
    "Steering": "memetic.steering",
    "Result": "core.result",
    "benchmark": "experiments.benchmark",
    "Study": "experiments.study",
    "solve": "problems.solver",
    "solve_all": "problems.streams.library",
    "verify": "check.verify",
}

__all__ = [
    "LKH",
    "Cover",
    "EngineError",
    "Event",
    "Generation",
    "Graph",
    "HcmaError",
    "InputError",
    "InvalidCertificateError",
    "InvalidCycleError",
    "LimitError",
    "Longest",
    "Note",
    "Problem",
    "Result",
    "Search",
    "Stage",
    "Steering",
    "Study",
    "Tour",
    "UndecidedError",
    "__version__",
    "all_cycles",
    "benchmark",
    "count",
    "cover",
    "generate",
    "longest",
    "operators",
    "read",
    "read_all",
    "sample",
    "solve",
    "solve_all",
    "verify",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "operators":
            return import_module("hcma.operators")
        if name not in _HOMES:
            raise AttributeError(f"module 'hcma' has no attribute {name!r}")
        return getattr(import_module(f"hcma.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
