"""Compiling hot loops with numba."""

import sys
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import is_jitted

from hcma.runtime.arrays import Array
from hcma.runtime.compiling import announce
from hcma.runtime.deadline import PAUSE

_compiled: set[tuple[object, ...]] = set()

F = TypeVar("F", bound=Callable[..., Any])

_SMALL_EDGES = 200


def kernel(function: F) -> F:
    """Compile on first use, and cache on disk. Each new array type (read-only too) compiles again."""
    function.__qualname__ += f"_{_stamp(function.__module__):08x}"
    try:
        return cast(F, numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True)(function))
    except RuntimeError:  # numba found no folder that it may write to
        return cast(F, numba.njit(nogil=True)(function))


@cache
def _stamp(module: str) -> int:
    """A checksum of a module and of the kernels that it imports, for the names of its cache files.

    numba itself looks only at a kernel's own file, and would go on running an old callee after an upgrade.
    """
    names = vars(sys.modules[module])
    imported = {value.__module__ for value in names.values() if is_jitted(value)} - {module}
    source = Path(names["__file__"]).read_bytes()
    return zlib.crc32(repr([_stamp(other) for other in sorted(imported)]).encode() + source)


def sized(function: F, edges: int) -> F:
    """A linear kernel, or for a small graph its plain Python, which beats loading or compiling it."""
    compiled: Any = function
    return cast(F, compiled if compiled.signatures or edges > _SMALL_EDGES else compiled.py_func)


def prepare(function: Callable[..., Any], *arguments: Any) -> None:
    """Compile or load a kernel for these arguments now, in this thread, where Ctrl-C can interrupt it."""
    # Only a None makes a kernel's arguments differ in type.
    if (variety := (function, *(argument is None for argument in arguments))) not in _compiled:
        cast(Any, function).compile(tuple(numba.typeof(argument) for argument in arguments))
        _compiled.add(variety)


_nap = numba.types.ExternalFunction("usleep", numba.int32(numba.uint32))


@kernel
def stopped(stop: Array) -> bool:
    """A kernel's stopping point. It waits here while its search is paused, and must return if this holds."""
    while stop[0] == PAUSE:
        _nap(2000)
    return bool(stop[0])


def random_state(seed: int) -> Array:
    """A generator for `random_below`. Unlike numba's own, it is not shared between searches."""
    return np.array([seed % 2**64], np.uint64)


@kernel
def random_below(state: Array, bound: int) -> int:
    """A number in 0..bound-1, by SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    z = state[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((z >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32)))


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        announce()

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _Announcer())
