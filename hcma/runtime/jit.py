"""Hands kernels to numba: through its private functions if they work, and otherwise through `numba.njit`."""

from functools import cache
from types import FunctionType
from typing import Any

import numba

from hcma.runtime import compiling
from hcma.runtime.fingerprint import fingerprint
from hcma.runtime.kernels import Kernel

_dispatchers: dict[tuple[Kernel, bool], Any] = {}


def dispatcher(kernel: Kernel, from_python: bool) -> Any:
    """The numba function that stands for a kernel.

    A call from Python needs code that unpacks Python's objects, and that code is slow to compile. So calls
    from other kernels get a dispatcher of their own, without it.
    """
    key = (kernel, from_python)
    if key not in _dispatchers:
        # If two threads get here at once, `setdefault` makes both use the same dispatcher.
        _dispatchers.setdefault(key, _new_dispatcher(kernel, from_python))
    return _dispatchers[key]


@cache
def external(symbol: str, signature: str) -> Any:
    """The numba type of a function of C or LLVM, with a signature such as "int32(uint32)"."""
    return numba.types.ExternalFunction(symbol, eval(signature, vars(numba.types)))


def _new_dispatcher(kernel: Kernel, from_python: bool) -> Any:
    # The linker and numba's cache know a function by its name, and must not take one version of it for
    # another. So numba gets a copy of the function, with the fingerprint in its name.
    original = kernel.function
    copy = FunctionType(
        original.__code__, original.__globals__, None, original.__defaults__, original.__closure__
    )
    copy.__qualname__ = f"{original.__qualname__}_{fingerprint(kernel)}"

    try:
        from hcma.runtime.dispatcher import Dispatcher

        return Dispatcher(copy, kernel, from_python)
    except (ImportError, AttributeError, TypeError) as error:
        compiling.announce_changed_numba(error)
        return numba.njit(nogil=True, cache=True)(copy)
