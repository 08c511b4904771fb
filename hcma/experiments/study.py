"""`hcma.Study`: the runs of one or more campaigns, as tables, plots and a data frame."""

import os
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING

from hcma.experiments.bench.results import read_results
from hcma.experiments.plot import require_matplotlib
from hcma.experiments.report.measurements import Measurements
from hcma.experiments.report.series import Series, series_of
from hcma.experiments.report.table import Table
from hcma.experiments.report.tables import MAIN_TABLES, OVERVIEW_TABLES, tables_named
from hcma.experiments.report.writers.html import to_fragment, to_page
from hcma.experiments.report.writers.latex import to_latex
from hcma.experiments.report.writers.markdown import to_markdown
from hcma.experiments.report.writers.spreadsheet import records_of, runs_to_csv, tables_to_csv
from hcma.experiments.report.writers.terminal import to_text
from hcma.runtime.errors import InputError
from hcma.runtime.messages import counted, note

if TYPE_CHECKING:
    from pandas import DataFrame

    from hcma.experiments.plot.figure import Picture

WRITERS: dict[str, Callable[[Sequence[Table]], str]] = {
    "text": to_text,
    "latex": to_latex,
    "markdown": to_markdown,
    "csv": tables_to_csv,
}


class Study:
    """The runs of one or more campaigns, sorted by set-up. `benchmark` and `Study.load` make one.

    `print(study)` shows its main tables, and so does a notebook. Each set-up is compared with the first.

    Examples
    --------
    >>> import hcma
    >>> setups = {"dp": {"strategy": "dp"}, "rank": {"strategy": "rank"}}
    >>> _ = hcma.benchmark("instances/flower-5.hcp", setups, seeds=2, output="runs.jsonl")
    >>> study = hcma.Study.load("runs.jsonl")
    >>> study
    <Study of 4 runs on 1 graph: dp, rank>
    >>> study.select("rank").frame()[["graph", "setup", "seed", "status"]]
          graph setup  seed       status
    0  flower-5  rank     0  hamiltonian
    1  flower-5  rank     1  hamiltonian
    >>> print(study.table("latex", "comparison"))
    % Tables by hcma. Put \\usepackage{booktabs} in the preamble, and \\input this file.
    \\begin{table}[htbp]
    ...
    >>> study.plot("cactus").savefig("cactus.pdf")
    """

    def __init__(self, series: Sequence[Series], cpu: bool = False) -> None:
        self._series = list(series)
        self._cpu = cpu

    @classmethod
    def load(cls, *paths: str | os.PathLike[str], cpu: bool = False, any_release: bool = False) -> "Study":
        """Read results files that `benchmark` or `hcma bench` wrote. No code is loaded from them.

        Parameters
        ----------
        *paths : path
            One or more results files, which may be compressed.
        cpu : bool, default False
            Judge the runs by their CPU seconds. That is done anyway if any was limited by CPU time.
        any_release : bool, default False
            Join the runs of different releases of hcma, which otherwise make different set-ups.

        Returns
        -------
        Study
            All runs in the files. An operator that was edited between campaigns makes two set-ups.

        Raises
        ------
        InputError
            If a file is missing or damaged, or if the files hold no runs.
        """
        if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
            raise InputError("Study.load takes the path of a results file, or several as separate arguments")
        rows = read_results([os.fspath(path) for path in paths], note)
        return cls(series_of(rows, any_release), cpu)

    @property
    def setups(self) -> list[str]:
        """The names of the set-ups. The first is the baseline with which the others are compared."""
        return [series.name for series in self._series]

    def select(self, *setups: str) -> "Study":
        """Keep only some set-ups, or choose another baseline.

        Parameters
        ----------
        *setups : str
            Names from `Study.setups`, with the baseline first.

        Returns
        -------
        Study
            A new study with these set-ups, in this order.

        Raises
        ------
        InputError
            If no name is given, or a name is not that of a set-up.
        """
        unknown = [name for name in setups if name not in self.setups]
        if unknown or not setups:
            fault = f"there is no set-up {unknown[0]!r}" if unknown else "name at least one set-up"
            raise InputError(f"{fault}; the set-ups are {', '.join(map(repr, self.setups))}")

        chosen = [self._series[self.setups.index(name)] for name in dict.fromkeys(setups)]
        return Study(chosen, self._cpu)

    def frame(self) -> "DataFrame":
        """Return the runs for your own analysis.

        Returns
        -------
        pandas.DataFrame
            A row for each run, with the columns graph, vertices, edges, set, family, setup, seed,
            time_limit, status, seconds, cpu_seconds, peak_memory_mb, solved_by, stage, lkh_calls,
            generations, conflicting_edges, solved, penalised_seconds and reason.

        Raises
        ------
        InputError
            If pandas is not installed.
        """
        if find_spec("pandas") is None:
            raise InputError("a data frame needs pandas: install it, or hcma with its extra, 'hcma[pandas]'")
        import pandas

        frame = pandas.DataFrame(list(records_of(self._measurements())))
        return frame.astype({"conflicting_edges": float})  # it is NaN where no search held a tour

    def table(self, format: str = "text", *names: str, published: bool = True) -> str:
        """Return tables as text.

        Parameters
        ----------
        format : {"text", "latex", "markdown", "csv", "html"}, default "text"
            LaTeX needs the package booktabs. "html" gives a whole page, with the charts too.
        *names : str
            Any of "summary", "comparison", "conflicts", "crashes", "setups", "sets", "families", "stages",
            "totals", "times" and "graphs". The default is the first four, or all for "html", or a line for
            each run for "csv". A table that would have no lines is left out.
        published : bool, default True
            Show other people's times beside those of FHCP graphs.

        Returns
        -------
        str

        Raises
        ------
        InputError
            If the format or a name is unknown.
        """
        data = self._measurements(published)
        if format == "html":
            folded = [] if names else tables_named(data, ["graphs"])
            return to_page(data, tables_named(data, names or OVERVIEW_TABLES), folded, note)
        if format not in WRITERS:
            raise InputError(f"the format must be {', '.join(WRITERS)} or html, not {format!r}")

        if format == "csv" and not names:
            return runs_to_csv(data)
        return WRITERS[format](tables_named(data, names or MAIN_TABLES))

    def plot(self, kind: str = "cactus", *, published: bool = True) -> "Picture":
        """Draw a chart.

        Parameters
        ----------
        kind : {"cactus", "box", "ranks", "vertices", "edges"}, default "cactus"
            The graphs solved within each time; box plots of the times; how often each set-up was first,
            second and so on; or the times against the sizes of the graphs.
        published : bool, default True
            Show other people's times beside those of FHCP graphs.

        Returns
        -------
        matplotlib.figure.Figure
            A notebook displays it, and its method `savefig` writes PDF, SVG or PNG.

        Raises
        ------
        InputError
            If the kind is unknown, if there is nothing to rank, or if matplotlib is not installed.
        """
        require_matplotlib()
        from hcma.experiments.report.charts import chart_named

        return chart_named(self._measurements(published), kind)

    def __repr__(self) -> str:
        rows = [row for series in self._series for row in series.rows]
        graphs = {row.graph_hash for row in rows}
        size = f"{counted(len(rows), 'run')} on {counted(len(graphs), 'graph')}"
        return f"<Study of {size}: {', '.join(self.setups)}>"

    def __str__(self) -> str:
        return self.table("text").rstrip()

    def _repr_html_(self) -> str:
        return to_fragment(tables_named(self._measurements(), MAIN_TABLES))

    def _measurements(self, published: bool = True) -> Measurements:
        return Measurements(self._series, self._cpu, published)
