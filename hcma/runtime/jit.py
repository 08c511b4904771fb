"""The one module that imports numba: its dispatcher, with our cache and our clock."""

import pickle
import sys
from functools import cache as remembered
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core import config, serialize, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from hcma.runtime import cache, compiling
from hcma.runtime.fingerprint import digest, fingerprint
from hcma.runtime.kernels import Kernel

types: Any = numba.types
_dispatchers: dict[tuple[Kernel, bool], "_Dispatcher"] = {}


def dispatcher(kernel: Kernel, from_python: bool) -> Any:
    """A kernel that only kernels call needs no code to unpack Python's objects, which is slow to compile."""
    with global_compiler_lock:
        if (kernel, from_python) not in _dispatchers:
            _dispatchers[kernel, from_python] = _Dispatcher(kernel, from_python)
        return _dispatchers[kernel, from_python]


@remembered
def external(symbol: str, signature: str) -> Any:
    arguments, result = sigutils.normalize_signature(signature)
    return types.ExternalFunction(symbol, result(*arguments))


class _Dispatcher(CPUDispatcher):  # type: ignore[misc]
    def __init__(self, kernel: Kernel, from_python: bool) -> None:
        source = kernel.function
        function = FunctionType(
            source.__code__, source.__globals__, None, source.__defaults__, source.__closure__
        )
        # The linker knows a function by this name, and must not take one version for another.
        function.__qualname__ = f"{source.__qualname__}_{fingerprint(kernel)}"
        options = {"nopython": True, "nogil": True, "no_cfunc_wrapper": True}
        options["no_cpython_wrapper"] = not from_python
        if not kernel.allocates:
            options["_nrt"] = False
        super().__init__(function, locals={}, targetoptions=options)
        title = f"{source.__module__.removeprefix('hcma.')}.{source.__name__}"
        self._cache = _Cache(title, (fingerprint(kernel), options))
        self._prepared: set[tuple[bool, ...]] = set()

    def compile(self, signature: Any) -> Any:
        with compiling.off_the_clock():
            return super().compile(signature)

    def get_call_template(self, arguments: Any, named: Any) -> Any:
        """numba would compile a callee once more for each constant that it is called with."""
        return super().get_call_template(tuple(map(types.unliteral, arguments)), named)

    def prepare(self, arguments: tuple[Any, ...]) -> None:
        # Typing arguments is slow, and as a rule only a None makes them differ in type.
        if (variety := tuple(argument is None for argument in arguments)) not in self._prepared:
            self.compile(tuple(map(numba.typeof, arguments)))
            self._prepared.add(variety)


class _Cache(NullCache):  # type: ignore[misc]
    def __init__(self, title: str, identity: object) -> None:
        self._title, self._identity = title, identity

    def load_overload(self, signature: Any, context: Any) -> Any:
        if stored := cache.read(self._name(signature, context)):
            # numba's own cache first imports all that compiling needs, scipy.linalg included.
            rtsys.initialize(context)
            return CompileResult._rebuild(context, *pickle.loads(stored))
        compiling.announce(self._title)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            raise TypeError(f"the kernel {self._title} holds an address or a large global array")
        *parts, environments = result._reduce()
        # An empty environment is never read, and loading it would import its part of numba.
        content = serialize.dumps((*parts, tuple(each for each in environments if each.consts)))
        if not cache.write(self._name(signature, result.target_context), content):
            compiling.announce_uncached()

    def _name(self, signature: Any, context: Any) -> str:
        arguments = [_described(each) for each in sigutils.normalize_signature(signature)[0]]
        tools = sys.implementation.cache_tag, numba.__version__, np.__version__
        target = context.codegen().magic_tuple(), bool(config.BOUNDSCHECK), int(config.OPT)
        return f"{self._title}-{digest((self._identity, arguments, tools, target))}"


def _described(kind: Any) -> object:
    """A type's own name leaves out the fields of a named tuple."""
    if isinstance(kind, types.BaseTuple):
        named = repr(getattr(kind, "instance_class", None)), getattr(kind, "fields", ())
        return named, [_described(member) for member in kind.types]
    return str(kind)
