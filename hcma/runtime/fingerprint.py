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
    return digest(_Describer().function(kernel.function))


def digest(description: object) -> str:
    return hashlib.sha256(repr(description).encode()).hexdigest()[:20]


class _Describer:
    """Turns values into nested lists whose `repr` is the same in every process."""

    def __init__(self) -> None:
        self._seen: set[object] = set()

    def function(self, function: FunctionType) -> object:
        title = function.__module__, function.__qualname__
        if function in self._seen:
            return title
        self._seen.add(function)
        names = names_in(function.__code__)
        used = [function.__globals__.get(name) for name in names]
        used += [cell.cell_contents for cell in function.__closure__ or ()]
        code = self._code(function.__code__, function.__doc__)
        return title, code, [self._value(value, names) for value in (*used, function.__defaults__)]

    def _code(self, code: CodeType, docstring: str | None = None) -> object:
        constants = [self._value(None if c is docstring else c, []) for c in code.co_consts]
        return code.co_code, code.co_names, code.co_varnames, code.co_argcount, constants

    def _value(self, value: object, attributes: list[str]) -> object:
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
    """The globals and attributes that some code mentions, in its comprehensions too."""
    inner = (name for value in code.co_consts if isinstance(value, CodeType) for name in names_in(value))
    return [*code.co_names, *inner]
