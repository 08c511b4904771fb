"""The files that `hcma run` writes. They are checked before the search, and saved after it."""

import os
from dataclasses import dataclass

from hcma.cli.terminal import note
from hcma.core.result import Result
from hcma.experiments.plot import picture_format
from hcma.graphs.formats.tour import write_tour
from hcma.runtime.errors import InputError
from hcma.runtime.events import Generation
from hcma.runtime.output import atomic, check_writable, is_standard_output
from hcma.strategies.table import using

# A history has a pair for each generation: the seconds since the search began, and the generation's event.
History = list[tuple[float, Generation]]


@dataclass(frozen=True)
class Outputs:
    """The path that the user gave for each kind of file, or None if it is not wanted."""

    tour: str | None
    history: str | None
    history_plot: str | None
    certificate: str | None
    best_tour: str | None

    @property
    def wanted(self) -> list[str]:
        return [path for path in vars(self).values() if path is not None]

    @property
    def uses_stdout(self) -> bool:
        return any(map(is_standard_output, self.wanted))

    def check(self, graph_file: str, stdout_taken: bool) -> None:
        """Raise `InputError` now for a file that could not be written after a long search."""
        if stdout_taken and self.uses_stdout:
            raise InputError("--json and --only need standard output to themselves; name a file to write")
        if self.history_plot is not None:
            picture_format(self.history_plot)

        taken = set()
        for path in self.wanted:
            check_output(path, graph_file)
            real_path = os.path.realpath(path)
            if real_path in taken and path != os.devnull:
                raise InputError(f"cannot write two outputs to {path}")
            taken.add(real_path)

    def save(self, result: Result, history: History) -> None:
        """Write each wanted file, or say why there is nothing to put in it."""
        self.save_best_tour(result)
        if self.tour is not None:
            _save_tour(result, self.tour)
        if self.certificate is not None:
            _save_certificate(result, self.certificate)

        if (self.history or self.history_plot) and not history:
            note("the history is empty, since the memetic algorithm did not run; try --strategy guided")
        if self.history is not None:
            _save_history(history, self.history)
        if self.history_plot is not None:
            _save_history_plot(result, history, self.history_plot)

    def save_best_tour(self, result: Result) -> None:
        """Write the tour with the fewest conflicting edges, if it is wanted. This also runs after Ctrl-C."""
        if self.best_tour is None:
            return
        if result.best_tour is None:
            note(f"no search held a tour, so {self.best_tour} was not written; try --strategy guided")
            return

        conflicts = result.conflicting_edges or 0
        with atomic(self.best_tour) as out:
            write_tour(result.name, result.best_tour, out, path=result.path, conflicts=conflicts)


def _save_tour(result: Result, path: str) -> None:
    if result.cycle is None:
        note(f"there is no tour, so {path} was not written")
        return

    with atomic(path) as out:
        write_tour(result.name, result.cycle, out, path=result.path)


def _save_certificate(result: Result, path: str) -> None:
    if result.certificate is None:
        note(f"there is no certificate, so {path} was not written")
        return

    from hcma.check.files import write_certificate

    with atomic(path) as out:
        write_certificate(result.certificate, out)


def _save_history(history: History, path: str) -> None:
    with atomic(path) as out:
        out.write(b"seconds,generation,best_cost,conflicting_edges,active_edges\n")
        for seconds, event in history:
            row = (seconds, event.generation, event.best_cost, event.conflicting_edges, event.active_edges)
            out.write(b"%.3f,%d,%d,%d,%d\n" % row)


def _save_history_plot(result: Result, history: History, path: str) -> None:
    from hcma.experiments.plot.history import draw_history

    generations = [generation for _, generation in history]
    # Where vertex weights change between calls to LKH, the costs of two generations cannot be compared.
    costs_are_comparable = result.strategy not in using("weights")
    draw_history(result.name, generations, path, costs=costs_are_comparable)


def check_output(path: str, *inputs: str | None) -> None:
    """Refuse a path that cannot be written, or that is one of the command's own inputs."""
    check_writable(path)
    if not os.path.isfile(path):
        return

    for other in inputs:
        if other and os.path.isfile(other) and os.path.samefile(path, other):
            raise InputError(f"cannot write {path}: it is the input")
