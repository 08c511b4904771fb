"""Kernels, which are the hot loops that numba compiles to machine code.

A kernel is an ordinary function over arrays and numbers, marked with one of four decorators.

- `kernel` is the usual one.
- `dual_kernel` also runs as plain Python, which spares a small graph the wait for the compiler.
- `lean_kernel` and `inner_kernel` are faster to call, and may not allocate arrays.

A kernel is compiled when it is first called, and is then kept on disk; see `cache`. numba is not imported
before that, since importing it takes longer than solving most small graphs.
"""

import time
from collections.abc import Callable, Iterator
from functools import cached_property, update_wrapper
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from hcma.runtime import cache, clock, uncompiled
from hcma.runtime.arrays import Array
from hcma.runtime.deadline import PAUSE

F = TypeVar("F", bound=Callable[..., Any])

# On a graph with at most this many edges, plain Python runs a linear-time kernel faster than numba loads it.
_SMALL_EDGES = 200

# A dual kernel runs as plain Python only if all the arrays of the call have at most this many elements.
_MAX_PLAIN_ELEMENTS = 600_000


class Kernel:
    """Stands in for a function, and has it compiled when Python or another kernel first calls it.

    Parameters
    ----------
    function
        The Python code of the kernel.
    allocates
        Whether it makes or returns arrays. If not, numba need not count the references to its arguments.
    dual
        Whether it gives the same results as plain Python, and so may run uncompiled.
    inlined
        Whether it is compiled into each kernel that calls it.

    Attributes
    ----------
    loaded
        Whether Python has called the compiled form.
    prepared
        The kinds of arguments for which `prepare` has already been called.
    """

    def __init__(
        self, function: Callable[..., Any], allocates: bool = True, dual: bool = False, inlined: bool = False
    ) -> None:
        update_wrapper(self, function)
        self.function = cast(FunctionType, function)
        self.allocates = allocates
        self.dual = dual
        self.inlined = inlined

        self.loaded = False
        self.prepared: set[tuple[bool, ...]] = set()

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if self.runs_plainly(arguments):
            return self.call_plainly(*arguments, **named)
        return self.compiled(*arguments, **named)

    def __reduce__(self) -> str | tuple[Any, ...]:
        """Pickle one of hcma's kernels by its name, and a user's by its function, without machine code."""
        if self.function.__module__.startswith("hcma."):
            return self.function.__qualname__
        return Kernel, (self.function, self.allocates, self.dual, self.inlined)

    def runs_plainly(self, arguments: tuple[Any, ...]) -> bool:
        """Whether the kernel would have to be compiled, and plain Python is likely to finish long before."""
        if self.loaded or not self.dual or uncompiled.seconds_left() <= 0:
            return False
        elements = sum(array.size for array in arrays_in(arguments))
        return elements <= _MAX_PLAIN_ELEMENTS and not self.is_stored()

    def call_plainly(self, *arguments: Any, **named: Any) -> Any:
        """Run the kernel as plain Python, and count the time against the allowance; see `uncompiled`."""
        # Hash functions rely on integers that wrap around, about which numpy would warn.
        with uncompiled.running(), np.errstate(over="ignore"):
            return self.plain(*arguments, **named)

    def is_stored(self) -> bool:
        """Whether the cache has machine code for this kernel."""
        return cache.holds(self.stem)

    @cached_property
    def stem(self) -> str:
        """The beginning of the names of this kernel's files in the cache."""
        from hcma.runtime.fingerprint import fingerprint

        module = self.function.__module__.removeprefix("hcma.")
        return f"{module}.{self.function.__name__}-{fingerprint(self)}"

    @cached_property
    def compiled(self) -> Any:
        """The numba function that Python calls."""
        with clock.off_the_clock():
            from hcma.runtime.jit import dispatcher

            self.loaded = True
            return dispatcher(self, from_python=True)

    @property
    def _numba_type_(self) -> Any:
        """numba reads this property when it compiles another kernel that calls this one."""
        from hcma.runtime.jit import dispatcher

        return dispatcher(self, from_python=False)._numba_type_

    @cached_property
    def plain(self) -> Callable[..., Any]:
        """A copy of the function that runs as plain Python, as do all the kernels that it calls."""
        original = self.function
        plain_globals = dict(original.__globals__)
        copy = FunctionType(
            original.__code__, plain_globals, None, original.__defaults__, original.__closure__
        )
        for name, value in original.__globals__.items():
            if value is self:
                plain_globals[name] = copy
            elif isinstance(value, Kernel):
                plain_globals[name] = _plain_caller(value)
        return copy


def _plain_caller(callee: Kernel) -> Callable[..., Any]:
    """Return a function that looks up `callee.plain` only when it is called.

    Two kernels of one module are each among the other's globals, so an earlier look-up would never end.
    """
    return lambda *arguments, **named: callee.plain(*arguments, **named)


def arrays_in(values: tuple[Any, ...]) -> Iterator[Array]:
    """The arrays among a kernel's arguments, including those inside tuples."""
    for value in values:
        if isinstance(value, tuple):
            yield from arrays_in(value)
        elif isinstance(value, np.ndarray):
            yield value


class Native:
    """A function of the C library or of LLVM that kernels can call, with a stand-in for plain Python."""

    def __init__(self, symbol: str, signature: str, plain: Callable[[int], Any]) -> None:
        self.symbol = symbol
        self.signature = signature
        self._plain = plain

    def __call__(self, argument: int) -> int:
        return cast(int, self._plain(argument))

    @property
    def _numba_type_(self) -> Any:
        from hcma.runtime.jit import external

        return external(self.symbol, self.signature)


def kernel(function: F) -> F:
    """Mark a function as a kernel, which numba compiles at its first call and hcma keeps in its cache.

    It is compiled again for each new type of argument, and a read-only array counts as a new type.

    Parameters
    ----------
    function : callable
        A function of numbers and arrays that numba can compile. It may call other kernels.

    Returns
    -------
    callable
        The kernel, which is called as the function would be.

    Examples
    --------
    >>> import hcma
    >>> @hcma.operators.kernel
    ... def triangle_number(n):
    ...     return n * (n + 1) // 2
    >>> triangle_number(4)
    10
    """
    return cast(F, Kernel(function))


def dual_kernel(function: F) -> F:
    """Mark a kernel that gives the same results as plain Python, so that it may run before it is compiled.

    Neither it nor its callees may do arithmetic on integers narrower than 64 bits. numba widens those, and
    numpy does not.
    """
    return cast(F, Kernel(function, dual=True))


def lean_kernel(function: F) -> F:
    """Mark a kernel that makes and returns no array, so that numba need not count references in it."""
    return cast(F, Kernel(function, allocates=False))


def inner_kernel(function: F) -> F:
    """Mark a lean kernel that is compiled into its callers, since passing its arrays would cost too much."""
    return cast(F, Kernel(function, allocates=False, inlined=True))


def plain_if_small(function: F, edges: int) -> F:
    """Return the quickest form of a linear-time kernel, for a graph with this many edges.

    On a small graph that is plain Python, which finishes before numba could load the compiled form.
    """
    linear_kernel = cast(Kernel, function)
    if linear_kernel.loaded or edges > _SMALL_EDGES:
        return function
    return cast(F, linear_kernel.plain)


def prepare(function: Callable[..., Any], *arguments: Any) -> None:
    """Compile or load a kernel for these arguments now, in this thread, where Ctrl-C can interrupt it.

    Any other function is left as it is.
    """
    # Finding the arguments' types is slow. As a rule, two calls differ in type only where one passes None.
    kind_of_call = tuple(argument is None for argument in arguments)
    if not isinstance(function, Kernel) or kind_of_call in function.prepared:
        return

    with clock.off_the_clock():
        from numba import typeof

        function.compiled.compile(tuple(map(typeof, arguments)))
    function.prepared.add(kind_of_call)


# Small kernels that many others call.

_nap = Native("usleep", "int32(uint32)", lambda microseconds: time.sleep(microseconds / 1e6))
bit_count = Native("llvm.ctpop.i64", "int64(int64)", lambda bits: (int(bits) % 2**64).bit_count())


@kernel
def lowest_bit(bits: int) -> int:
    """The position of the lowest 1 in an int64, or 64 if there is none. LLVM makes this one instruction."""
    return bit_count(~bits & (bits - 1))


@kernel
def stopped(stop: Array) -> bool:
    """The stopping point of a kernel, which must return as soon as this is true.

    `stop[0]` holds the order RUN, STOP or PAUSE. The kernel waits here while its search is paused.
    """
    while stop[0] == PAUSE:
        _nap(2000)
    return bool(stop[0])


def random_state(seed: int) -> Array:
    """The state of a generator for `random_below`. Unlike numba's own, it is not shared between searches."""
    return np.array([seed % 2**64], np.uint64)


@kernel
def random_below(state: Array, bound: int) -> int:
    """A random number from 0 to `bound` - 1, by the generator SplitMix64 of Steele, Lea and Flood (2014).

    Parameters
    ----------
    state : array
        One unsigned 64-bit integer, such as `search.random_state`. It is advanced in place.
    bound : int
        The number of possible results, from 1 to 2^32.

    Returns
    -------
    int
        The random number.

    Examples
    --------
    >>> import hcma
    >>> import numpy as np
    >>> hcma.operators.random_below(np.array([7], np.uint64), 6)
    2
    """
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    z = state[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((z >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32)))
