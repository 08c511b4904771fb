"""Trying the chosen LKH and parameter file on a tiny problem, before any time goes into a search."""

import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from hcma.core.graph import Graph
from hcma.core.protocol import Context, Tally
from hcma.core.settings import Settings
from hcma.engines.lkh import PRESET
from hcma.lkh.driver import Call, Driver, os_errors_reported
from hcma.lkh.effects import Use, notes_on
from hcma.lkh.folder import keep_folder
from hcma.lkh.locate import Lkh, require
from hcma.lkh.parameters import Parameters, source_of
from hcma.lkh.problem import CheckedProblem, Problem
from hcma.lkh.processes import Launcher
from hcma.memetic.lkh_caller import LKH_SETUPS
from hcma.runtime.deadline import OutOfTime
from hcma.runtime.errors import EngineError, InputError

PATIENCE_SECONDS = 5.0

# The set-ups that have passed in this process: an LKH, the time of its last change, and the parameters.
_passed: set[tuple[Lkh, int, tuple[str, ...]]] = set()


def parameters_under(settings: Settings) -> tuple[Parameters, Use]:
    """The parameters that a strategy would run with, and how it calls LKH."""
    use = Use(f"under {settings.strategy}", logged=settings.keep_files is not None)

    if settings.strategy in LKH_SETUPS:
        setup = LKH_SETUPS[settings.strategy]
        use = use._replace(
            from_tours=True, one_trial=setup.trials == 1, weighted=settings.strategy == "guided"
        )
        return Parameters.chosen(settings, setup.preset), use

    parameters = Parameters.chosen(settings, PRESET)
    return parameters, use._replace(from_tours=bool(parameters.withheld("INITIAL_TOUR_FILE")))


def notes_under(settings: Settings) -> list[str]:
    """The notes on those of the user's keywords that will have no effect."""
    notes = notes_on(*parameters_under(settings)) if settings.chose_parameters else []
    return [f"{source_of(settings)}: {note}" for note in notes]


def check_setup(context: Context, needed: bool = True) -> None:
    """Check the folder for kept files, and if LKH is `needed`, the program and its parameters.

    Raises `InputError` for a bad path or parameter file, and `EngineError` for no LKH or a broken one.
    """
    settings = context.settings
    if settings.keep_files is not None:
        keep_folder(settings.keep_files)
    if not needed:
        return

    lkh = require(settings.lkh_path)
    parameters = parameters_under(settings)[0] if settings.chose_parameters else Parameters()
    for note in notes_under(settings):
        context.note(note)

    setup = (lkh, lkh.path.stat().st_mtime_ns, parameters.lines)
    if setup in _passed:
        return
    try:
        _solve_tiny_problem(lkh, parameters, context)
    except EngineError as error:
        if not parameters.lines:
            raise
        # If LKH works without the user's parameters, they are at fault.
        _solve_tiny_problem(lkh, Parameters(), context)
        raise InputError(f"{source_of(settings)}: {error}") from None
    _passed.add(setup)


def _solve_tiny_problem(lkh: Lkh, parameters: Parameters, context: Context) -> None:
    """Raise `EngineError` unless LKH soon returns a tour. The call does not count towards the search's."""
    graph = Graph.from_edges(16, [(v, (v + step) % 16) for v in range(16) for step in (3, 8)])
    call = Call("check", seed=0, trials=1, start=None, problem=CheckedProblem.of(Problem(), graph))

    # LKH still reads the user's lines, but the effort that they ask for would be wasted here.
    brief = Parameters((*parameters.lines, "RUNS = 1", "MAX_TRIALS = 1", "TIME_LIMIT = 60"))
    own_context = replace(context.within(PATIENCE_SECONDS), tally=Tally())

    with (
        os_errors_reported(lkh),
        tempfile.TemporaryDirectory(dir=context.children.folder()) as folder,
        closing(Launcher(lkh, Path(folder), context.children)) as launcher,
    ):
        try:
            (tour,) = Driver(launcher, brief, own_context, graph).run([call])
        except OutOfTime:
            context.deadline.check()
            raise EngineError(
                f"LKH ({lkh.path}) hangs: no answer to a {graph.n}-vertex problem in {PATIENCE_SECONDS:g} s"
            ) from None

    if tour is None:
        raise EngineError(f"LKH ({lkh.path}) wrote no tour for a {graph.n}-vertex problem")
