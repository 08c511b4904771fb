"""A numba dispatcher that keeps its machine code in hcma's cache, and compiles off the clock.

A dispatcher is the object that numba puts in place of a function. It compiles the function for each new
signature, which is a tuple of argument types. This is the only module that uses numba's private functions.
"""

import pickle
import sys
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core import config, serialize, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from hcma.runtime import cache, clock, compiling
from hcma.runtime.fingerprint import digest
from hcma.runtime.kernels import Kernel

types: Any = numba.types


class Dispatcher(CPUDispatcher):  # type: ignore[misc]
    """Compiles `function`, which is the code of `kernel`. `from_python` says whether Python may call it."""

    def __init__(self, function: FunctionType, kernel: Kernel, from_python: bool) -> None:
        options = {"nopython": True, "nogil": True, "no_cfunc_wrapper": True}
        options["no_cpython_wrapper"] = not from_python
        if not kernel.allocates:
            options["_nrt"] = False  # This turns off numba's counting of references.
        if kernel.inlined:
            options["forceinline"] = True

        super().__init__(function, locals={}, targetoptions=options)
        self._cache = _Cache(kernel.stem, options)

    def compile(self, signature: Any) -> Any:
        """Load or compile the function for a signature."""
        with clock.off_the_clock():
            try:
                return super().compile(signature)
            except (AttributeError, TypeError, ValueError, KeyError) as error:
                # Our cache does not fit this version of numba, so numba's own cache takes its place. If the
                # fault is in the kernel after all, the second attempt raises the error again.
                compiling.announce_changed_numba(error)
                self.enable_caching()
                return super().compile(signature)

    def get_call_template(self, arguments: Any, named: Any) -> Any:
        """Type a constant argument as a variable. Otherwise numba compiles a callee once for each value."""
        variable_types = tuple(map(types.unliteral, arguments))
        return super().get_call_template(variable_types, named)


class _Cache(NullCache):  # type: ignore[misc]
    """The interface through which a dispatcher loads and saves the machine code of one kernel."""

    def __init__(self, stem: str, options: object) -> None:
        self._stem = stem
        self._kernel_name = stem.rpartition("-")[0]
        self._options = options

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The stored code for a signature, or None if numba must compile it."""
        stored = cache.read(self._file_name(signature, context))
        if not stored:
            compiling.announce(self._kernel_name)
            return None

        # Running stored code needs only numba's runtime. numba's own cache would first import all that
        # compiling needs, scipy.linalg included, which takes far longer.
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(stored))

    def save_overload(self, signature: Any, result: Any) -> None:
        """Store the code that numba has just compiled."""
        if result.library.has_dynamic_globals:
            raise RuntimeError(f"the kernel {self._kernel_name} holds an address or a large global array")

        # An empty environment is never read, and loading it would import the part of numba that it is from.
        *parts, environments = result._reduce()
        needed_environments = tuple(each for each in environments if each.consts)

        content = serialize.dumps((*parts, needed_environments))
        if not cache.write(self._file_name(signature, result.target_context), content):
            compiling.announce_unwritable_cache()

    def _file_name(self, signature: Any, context: Any) -> str:
        """A name that differs whenever the machine code could."""
        argument_types, _ = sigutils.normalize_signature(signature)
        arguments = [_describe_type(each) for each in argument_types]
        tools = (sys.implementation.cache_tag, numba.__version__, np.__version__)
        target = (context.codegen().magic_tuple(), bool(config.BOUNDSCHECK), int(config.OPT))
        return f"{self._stem}-{digest((self._options, arguments, tools, target))}"


def _describe_type(numba_type: Any) -> object:
    """Describe a type in full. The name that numba gives a named tuple leaves out its fields."""
    if not isinstance(numba_type, types.BaseTuple):
        return str(numba_type)

    class_name = repr(getattr(numba_type, "instance_class", None))
    fields = getattr(numba_type, "fields", ())
    return (class_name, fields), [_describe_type(member) for member in numba_type.types]
