"""What a campaign tells its user on standard error while it runs."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from hcma.experiments.bench.job import Job
from hcma.experiments.bench.names import name_of
from hcma.experiments.bench.results import ResultsFile
from hcma.experiments.bench.row import Row
from hcma.runtime.messages import can_redraw_lines, counted, note, say

ShowStatus = Callable[[int, str], None]  # takes the number of finished runs, and a summary of them


class Progress:
    """Shows a status line in a terminal or a notebook, and elsewhere, as in a log, a line for each run.

    `place` is what the messages call the results file. A `quiet` campaign prints only its notes.
    """

    def __init__(self, place: str | None, quiet: bool = False) -> None:
        self._place = place
        self._quiet = quiet
        self._told: set[str] = set()

    def announce(
        self, jobs: Sequence[Job], missing: Sequence[Job], results: ResultsFile, any_release: bool
    ) -> None:
        """Say how much there is to do, and why some runs in the file do not count."""
        stored = len(jobs) - len(missing)
        if self._place is None:
            self._say(f"{counted(len(jobs), 'run')} to do")
        else:
            self._say(f"{counted(len(jobs), 'run')}: {stored:,} in {self._place}, {len(missing):,} to do")
        if not missing:
            return

        releases = {row.hcma for row in results.rows.values()}
        for release in sorted(releases - {missing[0].environment.hcma}):
            if not any_release:
                note(
                    f"{self._place} keeps its runs of hcma {release}, but this release makes its own; "
                    "to count them as done, give --any-release, or any_release=True in Python"
                )

        crashed = sum(job.run in results.rows for job in missing)
        if crashed:
            note(f"trying again {counted(crashed, 'run')} that crashed before")

    def follow(self, rows: Iterable[Row | None], total: int) -> None:
        """Report each row as it arrives. None stands for a run that another campaign made."""
        statuses: Counter[str] = Counter()
        without_lkh = 0

        with self._status_line(total) as show_status:
            for count, row in enumerate(rows, 1):
                statuses[row.status if row else "done by another campaign"] += 1
                if row is not None:
                    if show_status is None:
                        self._say(f"[{count}/{total}] {_describe(row)}")
                    self._tell_notes(row, is_described=show_status is None and not self._quiet)
                    without_lkh += _ignored_lkh_parameters(row)
                if show_status is not None:
                    show_status(count, _summary(statuses))

        if without_lkh:
            runs = counted(without_lkh, "run")
            note(f"{runs} answered before LKH did, so the parameter file played no part")
        self._say(_summary(statuses))

    def _tell_notes(self, row: Row, is_described: bool) -> None:
        """Print each note once in a campaign, and likewise each cause of a crash."""
        if row.status != "crashed":
            notes = {text: f"{row.name}: {text}" for text in row.notes}
        elif is_described:
            notes = {}
        else:
            notes = {row.reason: _describe(row)}

        for key, text in notes.items():
            if key not in self._told:
                self._told.add(key)
                note(text)

    def _say(self, line: str) -> None:
        if not self._quiet:
            say(line)

    @contextmanager
    def _status_line(self, total: int) -> Iterator[ShowStatus | None]:
        """Give a function that redraws the status line, or None where no line can be redrawn."""
        if self._quiet:
            yield None
        elif type(sys.stderr).__module__.startswith("ipykernel"):
            yield lambda count, summary: print(f"[{count}/{total}] {summary}", end="\r", file=sys.stderr)
            print(" " * 79, end="\r", file=sys.stderr)
        elif can_redraw_lines():
            with _progress_bar(total) as show_status:
                yield show_status
        else:
            yield None


@contextmanager
def _progress_bar(total: int) -> Iterator[ShowStatus]:
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}"),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=2,
    ) as bar:
        task = bar.add_task("", total=total)
        yield lambda count, summary: bar.update(task, completed=count, description=summary)


def _describe(row: Row) -> str:
    line = f"{row.name}, {name_of(row)}, seed {row.seed}: {row.status} in {row.time:.3f} s"
    return f"{line}: {row.reason}" if row.status == "crashed" else line


def _summary(statuses: Counter[str]) -> str:
    return ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())


def _ignored_lkh_parameters(row: Row) -> bool:
    """Whether the user chose parameters for LKH, and the run was solved without a call to LKH."""
    has_parameters = bool(row.settings["lkh_params"] or row.settings["lkh_set"])
    return has_parameters and row.lkh_calls == 0 and not row.failure
