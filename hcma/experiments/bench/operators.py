"""A user's own operators, packed so that they can travel to the process of a run.

That process cannot import an operator from a notebook, and must not run the user's script a second time. So
cloudpickle sends the code itself. A results file keeps only an operator's name and hash, and no code is ever
loaded from one.
"""

import io
import marshal
import pickle
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from types import CodeType, ModuleType
from typing import Any

from hcma.experiments.bench.code_hash import CodeHash
from hcma.runtime.errors import InputError

_CACHED_FUNCTION: type[Any] = type(lru_cache(print))


@dataclass(frozen=True)
class Operator:
    """A function, class or instance as it was when the campaign began."""

    keyword: str  # the argument of `solve` that takes it, such as "steering"
    name: str
    code_hash: str
    pickled: bytes = field(repr=False, compare=False)

    @classmethod
    def pack(cls, keyword: str, operator: object) -> "Operator":
        """Raises `InputError` if `operator` is of the wrong kind, or cannot be sent to another process."""
        from hcma.memetic.search import name_of
        from hcma.memetic.user_operators import accepted

        name = name_of(accepted(keyword, operator))
        try:
            code = CodeHash(operator)
            try:
                pickled = _pickle_with_code(operator, code.modules)
            except Exception:
                # A large package of the user's may hold what cannot be sent. The run then imports it.
                single_files = [module for module in code.modules if not module.__package__]
                pickled = _pickle_with_code(operator, single_files)
        except Exception as error:
            raise InputError(
                f"the {keyword} {name} cannot be sent to the process of a run: {error}. "
                "An operator must open its files and locks while it runs, and not hold them beforehand"
            ) from error
        return cls(keyword, name, code.digest, pickled)

    def unpack(self) -> Any:
        """Return a new copy, which shares no state with the copies of other runs."""
        return pickle.loads(self.pickled)


def _pickle_with_code(operator: object, modules: Collection[ModuleType]) -> bytes:
    """Pickle `operator` with the code of what it uses from `modules`, in place of references to them."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            if isinstance(
                value, CodeType
            ):  # cloudpickle would drop the file's name, which errors should give
                return marshal.loads, (marshal.dumps(value),)

            # cloudpickle cannot send the caches of functools, so the run makes new ones.
            if isinstance(value, cached_property):
                return cached_property, (value.func,), {"attrname": value.attrname}
            if isinstance(value, _CACHED_FUNCTION) and value.__module__ in own_names:
                return _cached, (value.__wrapped__, value.cache_parameters())
            return super().reducer_override(value)

    own_names = {"__main__", *(module.__name__ for module in modules)}
    already_registered = cloudpickle.list_registry_pickle_by_value()
    ours = [module for module in modules if module.__name__ not in already_registered]
    for module in ours:
        cloudpickle.register_pickle_by_value(module)
    try:
        out = io.BytesIO()
        Pickler(out).dump(operator)
    finally:
        for module in ours:
            cloudpickle.unregister_pickle_by_value(module)
    return out.getvalue()


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> object:
    return lru_cache(**parameters)(function)
