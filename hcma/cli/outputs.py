"""The files that `hcma run` writes: checked before the search, and saved after it."""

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

History = list[tuple[float, Generation]]  # each with the seconds since the search began


@dataclass(frozen=True)
class Outputs:
    tour: str | None
    history: str | None
    history_plot: str | None
    certificate: str | None = None
    best_tour: str | None = None

    @property
    def wanted(self) -> list[str]:
        paths = self.tour, self.history, self.history_plot, self.certificate, self.best_tour
        return [path for path in paths if path is not None]

    @property
    def uses_stdout(self) -> bool:
        return any(map(is_standard_output, self.wanted))

    def check(self, graph: str, stdout_taken: bool) -> None:
        if stdout_taken and self.uses_stdout:
            raise InputError("--json and --only need standard output to themselves; name a file to write")
        if self.history_plot is not None:
            picture_format(self.history_plot)
        for at, path in enumerate(self.wanted):
            check_output(path, graph)
            if os.path.realpath(path) in map(os.path.realpath, self.wanted[:at]) and path != os.devnull:
                raise InputError(f"cannot write two outputs to {path}")

    def save_best(self, result: Result) -> None:
        if self.best_tour is not None and result.best_tour is None:
            note(f"no search held a tour, so {self.best_tour} was not written; try --strategy guided")
        elif self.best_tour is not None and result.best_tour is not None:
            with atomic(self.best_tour) as out:
                write_tour(
                    result.name,
                    result.best_tour,
                    out,
                    path=result.path,
                    conflicts=result.conflicting_edges or 0,
                )

    def save(self, result: Result, history: History) -> None:
        self.save_best(result)
        if self.tour is not None and result.cycle is None:
            note(f"there is no tour, so {self.tour} was not written")
        elif self.tour is not None and result.cycle is not None:
            with atomic(self.tour) as out:
                write_tour(result.name, result.cycle, out, path=result.path)
        if self.certificate is not None and result.certificate is None:
            note(f"there is no certificate, so {self.certificate} was not written")
        elif self.certificate is not None and result.certificate is not None:
            from hcma.check.files import write_certificate

            with atomic(self.certificate) as out:
                write_certificate(result.certificate, out)
        if (self.history or self.history_plot) and not history:
            note("the history is empty, since the memetic algorithm did not run; try --strategy guided")
        if self.history is not None:
            with atomic(self.history) as out:
                out.write(b"seconds,generation,best_cost,conflicting_edges,active_edges\n")
                for seconds, at in history:
                    row = (seconds, at.generation, at.best_cost, at.conflicting_edges, at.active_edges)
                    out.write(b"%.3f,%d,%d,%d,%d\n" % row)
        if self.history_plot is not None:
            from hcma.experiments.plot.history import draw_history

            generations = [generation for _, generation in history]
            costs = result.strategy not in using("weights")
            draw_history(result.name, generations, self.history_plot, costs=costs)


def check_output(path: str, *inputs: str | None) -> None:
    """Refuse a path that cannot be written, or that is one of the command's own inputs."""
    check_writable(path)
    for other in inputs:
        if other and os.path.isfile(path) and os.path.isfile(other) and os.path.samefile(path, other):
            raise InputError(f"cannot write {path}: it is the input")
