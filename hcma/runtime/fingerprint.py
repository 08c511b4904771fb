"""Names a kernel by what its machine code depends on: its bytecode, its constants and its callees.

numba's own cache looks at a kernel's file alone. It would go on running an old callee after an upgrade,
and compile again after a comment has changed.
"""

import hashlib
from enum import EnumMeta
from functools import cache
from types import CodeType, FunctionType, ModuleType

import numpy as np

from hcma.runtime.kernels import Kernel, Native


@cache
def fingerprint(kernel: Kernel) -> str:
    """A short text that changes whenever the kernel's machine code could."""
    return digest(_Describer().function(kernel.function))


def digest(description: object) -> str:
    """A short hash of the `repr` of a value."""
    return hashlib.sha256(repr(description).encode()).hexdigest()[:20]


class _Describer:
    """Turns values into nested lists whose `repr` is the same in every process."""

    def __init__(self) -> None:
        self._seen: set[object] = set()

    def function(self, function: FunctionType) -> object:
        """Describe a function's code, and every global, enclosed or default value that the code uses."""
        title = (function.__module__, function.__qualname__)
        if function in self._seen:
            return title
        self._seen.add(function)

        names = names_in(function.__code__)
        used_values = [function.__globals__.get(name) for name in names]
        used_values += [cell.cell_contents for cell in function.__closure__ or ()]
        used_values.append(function.__defaults__)

        code = self._code(function.__code__, function.__doc__)
        return title, code, [self._value(value, names) for value in used_values]

    def _code(self, code: CodeType, docstring: str | None = None) -> object:
        """Describe bytecode. Line numbers and the docstring are left out, since they change no result."""
        constants = [self._value(None if each is docstring else each, []) for each in code.co_consts]
        return code.co_code, code.co_names, code.co_varnames, code.co_argcount, constants

    def _value(self, value: object, attributes: list[str]) -> object:
        """Describe any value. Of one of hcma's modules, only the members named in `attributes` matter."""
        match value:
            case Kernel():
                return self.function(value.function)
            case Native():
                return value.symbol, value.signature
            case CodeType():
                return self._code(value)
            case ModuleType() if value.__name__.startswith("hcma") and value not in self._seen:
                self._seen.add(value)
                members = [self._value(vars(value).get(name), attributes) for name in attributes]
                self._seen.remove(value)
                return members
            case np.ndarray():
                return value.dtype.descr, value.shape, value.tobytes()
            case tuple():
                return getattr(value, "_fields", ()), [self._value(member, attributes) for member in value]
            case frozenset():
                return sorted(map(repr, value))
            case EnumMeta():
                return repr(value.__members__)
            case type():
                return repr(value), getattr(value, "_fields", ()), getattr(value, "_field_defaults", ())
            case _:
                return getattr(value, "__name__", None) or repr(value)


def names_in(code: CodeType) -> list[str]:
    """The globals and attributes that some code mentions, also inside its comprehensions."""
    names = list(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names += names_in(constant)
    return names
