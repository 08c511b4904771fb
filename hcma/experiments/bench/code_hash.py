"""A hash of what a user's operator does, so that a campaign notices when the operator has been edited.

The hash covers the operator's code and everything that the code refers to: helper functions, base classes,
global constants, closures, default arguments and the attributes of an instance. It stops at installed
libraries, whose functions and classes count by name only.

Code is hashed as the bytecode that Python compiled from the source, and not as text. Bytecode exists for a
class in a notebook, whose text Python does not keep, and it is what will really run even if the file has been
edited since it was imported. Comments, layout and line numbers do not reach the hash.
"""

import dis
import hashlib
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property, partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType, NoneType
from typing import Any

import numpy as np

from hcma.experiments.bench.hashing import HASH_DIGITS

_PLAIN_TYPES = (NoneType, bool, int, float, complex, str, bytes)

# Python's own bookkeeping in a class, which changes as the class is used.
_CLASS_CACHES = ("_abc_impl",)


class CodeHash:
    """The hash of one operator, as `digest`, and the user's modules that it draws on, as `modules`."""

    def __init__(self, operator: object) -> None:
        self.modules: set[ModuleType] = set()
        self._home = _package_of(operator)
        self._ancestors: list[int] = []  # the ids of the objects that are being hashed, outermost first
        self._known: dict[int, tuple[object, str]] = {}  # holding each object keeps its id from being reused
        self.digest = self._hash(operator)[:HASH_DIGITS]

    def _hash(self, value: Any) -> str:
        """Hash a value together with its parts. A reference back to an enclosing object ends the descent."""
        if type(value) in _PLAIN_TYPES:
            return hashlib.sha256(value if isinstance(value, bytes) else ascii(value).encode()).hexdigest()
        if id(value) in self._known:
            return self._known[id(value)][1]
        if id(value) in self._ancestors:
            return f"ancestor {self._ancestors.index(id(value))}"

        self._ancestors.append(id(value))
        hashes = [self._hash(part) for part in self._parts(value)]
        self._ancestors.pop()

        if isinstance(value, set | frozenset):  # the order of a set differs from one process to the next
            hashes.sort()
        digest = hashlib.sha256(" ".join([type(value).__name__, *hashes]).encode()).hexdigest()
        self._known[id(value)] = (value, digest)
        return digest

    def _parts(self, value: Any) -> list[object]:
        """List the values that decide how `value` behaves."""
        if type(value) in (tuple, list) or isinstance(value, set | frozenset):
            return list(value)
        if type(value) is dict:
            return list(value.items())

        match value:
            case CodeType():
                arguments = value.co_varnames[: value.co_argcount + value.co_kwonlyargcount]
                return [value.co_code, value.co_consts, value.co_names, value.co_exceptiontable, arguments]
            case FunctionType():
                return self._parts_of_function(value)
            case type():
                return self._parts_of_class(value)
            case ModuleType():
                is_followed = self._follows(value.__name__)
                return [_members(value)] if is_followed else [value.__name__]
            case MethodType():
                return [value.__func__, value.__self__]
            case staticmethod() | classmethod():
                return [value.__func__]
            case property():
                return [value.fget, value.fset]
            case cached_property():
                return [value.func]
            case np.ndarray() if not value.dtype.hasobject:
                return [str(value.dtype), value.shape, value.tobytes()]
        return _parts_of_instance(value)

    def _parts_of_function(self, function: FunctionType) -> list[object]:
        """A library's function counts by its name, and the user's by its code and the values it reads."""
        code = function.__code__
        is_followed = self._follows(function.__globals__.get("__name__"))
        if not is_followed and "<locals>" not in code.co_qualname:
            return [function.__module__, function.__qualname__]

        # A library's closure, such as a decorator's wrapper, may enclose the user's functions and values.
        parts: list[object] = [code, function.__defaults__, function.__kwdefaults__, vars(function)]
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # the variable has no value yet
                parts.append(cell.cell_contents)

        if is_followed:
            names = sorted(_global_names(code) & function.__globals__.keys() - {"__name__", "__file__"})
            parts.append({name: function.__globals__[name] for name in names})
        return parts

    def _parts_of_class(self, cls: type) -> list[object]:
        if self._follows(cls.__module__):
            return [cls.__name__, cls.__bases__, _members(cls)]
        return [cls.__module__, cls.__qualname__]

    def _follows(self, module_name: str | None) -> bool:
        """Whether the code of this module is the user's. If it is not installed, it joins `modules`."""
        module = sys.modules.get(module_name or "")
        if module is None or module_name == "__main__":
            return True

        package = module.__name__.partition(".")[0]
        file = getattr(module, "__file__", None) or ""
        if package == "hcma" or not file.endswith(".py"):
            return False
        if not _is_installed(package, file):
            self.modules.add(module)
            return True
        return package == self._home and package not in sys.stdlib_module_names


@cache
def _is_installed(package: str, file: str) -> bool:
    """Whether this file of a package belongs to Python itself, or was put in its place by an installer."""
    path = Path(file)
    if {"site-packages", "dist-packages"} & set(path.parts):
        return True
    if path.resolve().is_relative_to(Path(sysconfig.get_path("stdlib")).resolve()):
        return True

    # `pip install --target` takes any folder, and leaves its record beside the package.
    roots = [folder.parent for folder in path.parents if folder.name == package]
    return any(any(root.glob(f"{package}-*.dist-info")) for root in roots)


def _package_of(operator: object) -> str:
    while isinstance(operator, partial):
        operator = operator.func
    module_name = getattr(operator, "__module__", None) or ""
    return module_name.partition(".")[0]


def _members(owner: type | ModuleType) -> dict[str, object]:
    """What a class or a module defines, without the entries that Python adds, such as `__doc__`."""
    return {
        name: value
        for name, value in sorted(vars(owner).items())
        if isinstance(value, FunctionType) or not (name.startswith("__") or name in _CLASS_CACHES)
    }


def _global_names(code: CodeType) -> set[str]:
    """The global variables that `code` reads, and those that the functions nested in it read."""
    steps = dis.get_instructions(code)
    names = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names |= _global_names(constant)
    return names


def _parts_of_instance(value: Any) -> list[object]:
    """Take any other object apart as pickle would: into a constructor, its arguments, and a state."""
    # The wrappers of `functools.cache` and `numba.njit` hold caches, which differ from run to run.
    attributes = getattr(value, "__dict__", {})
    if "__wrapped__" in attributes:
        return [type(value), attributes["__wrapped__"]]

    try:
        recipe = value.__reduce_ex__(4)
    except Exception:  # `Operator.pack` reports an object that cannot be sent to a run
        return [type(value)]

    if isinstance(recipe, str):  # the name of a global object, such as a function of numpy
        return [recipe]
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]
