"""What the examples of `warmup` miss. It needs a process in which no kernel has run."""

import importlib
import inspect
import pkgutil
from collections import ChainMap

import hcma
from hcma.experiments.warmup.examples import EXAMPLES
from hcma.graphs.generate import cayley, classic, obstructed, planar
from hcma.runtime import compiling, uncompiled
from hcma.runtime.fingerprint import names_in
from hcma.runtime.kernels import Kernel


def findings():
    names = [each.name for each in pkgutil.walk_packages(hcma.__path__, "hcma.")]
    modules = [importlib.import_module(name) for name in names if not name.endswith("__main__")]
    kernels = {value for module in modules for value in vars(module).values() if isinstance(value, Kernel)}
    uncompiled.forbid()
    for example in EXAMPLES:
        example()
    reached = {callee for kernel in kernels if kernel.loaded for callee in closure(kernel, set())}
    reached -= {kernel for module in modules for kernel in called_by_python(module) if not kernel.loaded}
    before = varieties(kernels)
    other_runs()
    return {
        "kernels": len(kernels),
        "unreached": sorted(map(title, kernels - reached)),
        "new varieties": sorted(varieties(kernels) - before),
        "compiled": compiling.compiled(),
    }


def title(kernel):
    return f"{kernel.__module__}.{kernel.__name__}"


def closure(kernel, seen):
    seen.add(kernel)
    for callee in map(kernel.function.__globals__.get, names_in(kernel.function.__code__)):
        if isinstance(callee, Kernel) and callee not in seen:
            closure(callee, seen)
    return seen


def called_by_python(module):
    """Such a kernel is compiled apart from the one that other kernels call."""
    scope = vars(module)
    members = [value for value in scope.values() if getattr(value, "__module__", None) == module.__name__]
    members += [each for value in members if isinstance(value, type) for each in vars(value).values()]
    names = {name for value in members if inspect.isfunction(value) for name in names_in(value.__code__)}
    modules = [vars(scope[name]) for name in names if inspect.ismodule(scope.get(name))]
    visible = ChainMap(scope, *modules)
    return {visible[name] for name in names if isinstance(visible.get(name), Kernel)}


def varieties(kernels):
    return {f"{title(each)}{types}" for each in kernels if each.loaded for types in each.compiled.signatures}


def other_runs():
    graphs = [
        classic.flower(41),
        classic.knight(4, 30),
        cayley.sigma_tau(5),
        obstructed.meredith(4),
        obstructed.odd_barrier(20),
        planar.fullerene(8),
    ]
    for graph in graphs:
        for asked in ({}, {"path": True}, {"certificate": True}):
            hcma.solve(graph, time_limit=0.15, **asked)
