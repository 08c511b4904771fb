"""`hcma.LKH`: LKH on any matrix, from Python."""

import math
import os
import weakref
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from hcma.core.graph import permutation
from hcma.core.protocol import Context
from hcma.core.settings import Settings
from hcma.lkh import files
from hcma.lkh.driver import Call, Driver, os_errors_reported
from hcma.lkh.effects import Use, idle_keywords
from hcma.lkh.folder import work_folder
from hcma.lkh.keywords import number
from hcma.lkh.locate import require
from hcma.lkh.tsp.matrices import MOST, Matrix
from hcma.lkh.parameters import Parameters
from hcma.lkh.posing import PosedProblem, problem_file
from hcma.lkh.processes import Launcher
from hcma.runtime.arrays import Ints
from hcma.runtime.children import Children
from hcma.runtime.deadline import Deadline, OutOfTime
from hcma.runtime.errors import EngineError, InputError, UndecidedError

Params = str | os.PathLike[str] | Mapping[str, object] | None


@dataclass(frozen=True)
class Tour:
    """`order` lists each row of the matrix once, from 0. `cost` includes the step back to the start."""

    order: list[int]
    cost: int
    timed_out: bool = False  # the time limit ended the call, and this was its best tour by then


class LKH:
    """Helsgaun's LKH on a square matrix of whole numbers, symmetric or not. Use it in a `with` block.

    `params` is a dict of LKH's keywords, a parameter file or a preset. LKH's defaults hold for the rest, but
    `RUNS` is 1. The problem is written once, and LKH's candidates are kept between calls. `keep_files` names
    a folder in which to leave LKH's files. `notes` collects the keywords that had no effect.
    """

    def __init__(
        self,
        costs: ArrayLike,
        params: Params = None,
        lkh_path: str | os.PathLike[str] | None = None,
        *,
        keep_files: str | os.PathLike[str] | None = None,
    ) -> None:
        settings = Settings.of(lkh_path=lkh_path, keep_files=keep_files)
        self.notes: list[str] = []
        self._matrix, self._said = Matrix.of(costs), _said(params)
        lkh, n = require(settings.lkh_path), len(self._matrix.weights)
        with ExitStack() as stack, os_errors_reported(lkh):
            context = Context(settings, Deadline(math.inf), 0, stack.enter_context(Children()))
            folder = stack.enter_context(work_folder(context))
            self._launcher, self._context = Launcher(lkh, folder, context.children), context
            none = np.empty((0, 2), np.int64)
            symmetric = self._matrix.symmetric
            with problem_file(folder / "problem.tsp", none, context.deadline) as out:
                full = not symmetric or lkh.kind == "wheel"
                files.write_matrix(
                    out, self._matrix.weights, n, full=full, kind="TSP" if symmetric else "ATSP"
                )
            self._posed = PosedProblem("problem", n, none, {"PROBLEM_FILE": "problem.tsp"}, 0, True)
            self._close = weakref.finalize(self, stack.pop_all().close)

    def run(
        self,
        *,
        seed: int = 0,
        start: Iterable[int] | None = None,
        params: Params = None,
        time_limit: float = math.inf,
    ) -> Tour:
        """One call, from the tour `start` if given. `params` is laid over the constructor's for this call.

        At `time_limit` seconds the result is the best tour so far; if there is none, `UndecidedError`.
        Raises `InputError` for a bad argument, and `EngineError` if LKH fails or rejects a keyword.
        """
        if not self._close.alive:
            raise InputError("this LKH has been closed")
        settings, n = Settings.of(seed=seed, time_limit=time_limit), self._posed.n
        if start is not None and (start := permutation(start, n)) is None:
            raise InputError(f"the starting tour must list each number from 0 to {n - 1} once")
        if n <= 3:  # there is one tour, and its reverse
            return self._best([np.arange(n), np.arange(n)[::-1]])
        said = (*self._said, *_said(params))
        if start is None and (file := Parameters.of(said, "params").withheld("INITIAL_TOUR_FILE")):
            try:
                start = files.read_tour(Path(file).expanduser(), n)
            except (OSError, ValueError) as error:
                raise InputError(f"cannot start from the INITIAL_TOUR_FILE {file}: {error}") from None
        chosen, posed = self._set(said, start is not None)
        context = replace(self._context, deadline=Deadline.after(settings.time_limit))
        driver = Driver(self._launcher, chosen, context)
        tours: list[Ints | None] = []
        call = Call("call", settings.seed, n, start, drafts=settings.time_limit < math.inf, problem=posed)
        timed_out = True
        with os_errors_reported(driver.lkh), closing(driver.run([call])) as results, suppress(OutOfTime):
            for tour in results:
                tours.append(tour)
            timed_out = False
        if held := [tour for tour in (*tours, start) if tour is not None]:
            return replace(self._best(held), timed_out=timed_out)
        if timed_out:
            raise UndecidedError(f"LKH had no tour yet at the time limit of {time_limit:g} s")
        raise EngineError(f"LKH ({driver.lkh.path}) wrote no tour")

    def close(self) -> None:
        """Stop LKH and remove its files."""
        self._close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _set(self, said: tuple[str, ...], from_tour: bool) -> tuple[Parameters, PosedProblem]:
        matrix, own = self._matrix, Parameters.of(said, "params")
        chosen = Parameters.of(("SUBGRADIENT = YES", f"PRECISION = {matrix.precision}", *said), "params")
        if (number(chosen.values["PRECISION"], 1) or 100) * matrix.span > MOST:
            raise InputError(
                f"the costs would overflow in LKH; PRECISION can be {MOST // matrix.span} at most"
            )
        idle = idle_keywords(chosen, Use("here", from_tour, logged=True))
        notes = [
            f"{key} has no effect {why}" for key, why in idle.items() if own.sets(key) or key in own.foreign
        ]
        keywords, replaced = dict(self._posed.keywords), list(own.replaced)
        if optimum := own.withheld("OPTIMUM"):
            with suppress(ValueError):
                keywords["OPTIMUM"] = round(float(optimum)) - len(matrix.weights) * matrix.least
                replaced.remove("OPTIMUM")
        notes += [f"replaced {key}, which hcma must set" for key in replaced]
        self.notes += [note for note in notes if note not in self.notes]
        return chosen, replace(self._posed, keywords=keywords)

    def _best(self, tours: list[Ints]) -> Tour:
        order = min(tours, key=self._matrix.cost)
        return Tour(np.roll(order, -int(order.argmin())).tolist(), self._matrix.cost(order))


def _said(params: Params) -> tuple[str, ...]:
    return () if params is None else Parameters.chosen(Settings.of(lkh_params=params), "").given
