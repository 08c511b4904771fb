"""`hcma.benchmark`: a campaign from Python. It checks its arguments, and then does as `hcma bench` does."""

import os
import tempfile
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from numbers import Integral
from typing import Any

from hcma.core.graph import Graph
from hcma.core.keywords import OPERATOR_KEYWORDS
from hcma.core.settings import OPTIONS
from hcma.experiments.bench.campaign import Campaign
from hcma.experiments.bench.job import Job
from hcma.experiments.bench.progress import Progress
from hcma.experiments.bench.results import ResultsFile
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.runner import open_runner
from hcma.experiments.bench.selection import Source, select
from hcma.experiments.bench.setup import Setup, check_parameters_are_used, note_lkh_parameters
from hcma.experiments.report.series import Series
from hcma.experiments.study import Study
from hcma.graphs.formats import read
from hcma.graphs.formats.objects import as_graph
from hcma.runtime.errors import InputError
from hcma.runtime.messages import note

# Keywords of `solve` that a set-up cannot have, each with the reason.
_REFUSED = {
    "seed": "all set-ups run with the same seeds; give benchmark seeds=",
    "path": "all set-ups answer the same question; give benchmark path=True",
    "keep_files": "the runs would overwrite each other's files; call solve to see them",
}


def benchmark(
    graphs: str | os.PathLike[str] | Graph | Iterable[Any] | Mapping[str, Any],
    setups: Mapping[str, Mapping[str, Any]],
    *,
    seeds: int | Iterable[int] = 1,
    time_limit: float | None = None,
    cpu: bool = False,
    jobs: int = 1,
    output: str | os.PathLike[str] | None = None,
    any_release: bool = False,
    sets: str | Iterable[str] = (),
    every: int = 1,
    shuffle: bool = False,
    path: bool = False,
    scheduler: str | None = None,
    quiet: bool = False,
    **options: Any,
) -> Study:
    """Run each set-up on each graph with each seed, and return the runs as a `Study`.

    Each run has a process of its own, with its own copy of your operators. They may be defined in a notebook,
    or in a script without a `__main__` guard. An operator that raises fails only that run.

    Parameters
    ----------
    graphs : path, list or dict
        A file or a folder, a list of those and of graphs, or a dict from names to graphs or files. A graph
        is anything that `solve` takes.
    setups : dict
        For each name, a dict of keywords of `solve`: the strategy, its options, and your own operators. The
        first set-up is the baseline with which the others are compared.
    seeds : int or list of int, default 1
        The seeds, or their number, counting from 0.
    time_limit : float, optional
        The seconds for each run. The default is the paper's limit if `sets` is given, and otherwise 600.
    cpu : bool, default False
        Limit and compare CPU time, which other work on the machine distorts less than wall-clock time.
    jobs : int, default 1
        The number of runs at once. The keyword `jobs` inside a set-up is the number of cores for one run.
    output : path, optional
        The results file, which `hcma bench` and `hcma report` also use. Each run is added as it ends, and a
        run that is already there is not repeated, unless it crashed or its operator has been edited.
    any_release : bool, default False
        Also count the runs in `output` that another release of hcma made. Its searches may have differed.
    sets : str or list of str, optional
        Keep only the FHCP graphs of these sets: "first100", "A", "C", "F", "all", "C16" or "F43".
    every : int, default 1
        Keep one graph in so many, beginning with the first.
    shuffle : bool, default False
        Renumber the vertices at random in each run, so that no set-up profits from the order of a file.
    path : bool, default False
        Ask for Hamiltonian paths, and not for cycles.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then make the runs.
    quiet : bool, default False
        Print no progress on standard error. Notes are still printed.
    **options
        Keywords of `solve` for every set-up that does not have its own value. `memory_limit` is in megabytes
        for a run with its child processes, and its default is 4096.

    Returns
    -------
    Study
        The runs of this campaign, whether they were made now or found in `output`.

    Raises
    ------
    InputError
        If a graph, a set-up or the results file cannot be used. This is found before any run.
    EngineError
        If LKH or the cluster does not work.

    Examples
    --------
    >>> import hcma
    >>> def keep_first(first, second, search):
    ...     return first
    >>> setups = {"built-in": {}, "mine": {"crossover": keep_first}}
    >>> study = hcma.benchmark("instances/gp-33-2.hcp", setups, strategy="guided", seeds=2, time_limit=60)
    >>> study.frame().groupby("setup").solved.sum().to_dict()
    {'built-in': 2, 'mine': 2}
    """
    for name, number in {"jobs": jobs, "every": every}.items():
        if not _is_whole(number) or number < 1:
            raise InputError(f"{name} must be a whole number from 1, not {number!r}")

    set_names = [sets] if isinstance(sets, str) else list(sets)
    campaign = Campaign(
        seeds=_seeds_of(seeds),
        setups=_setups_of(setups, {"time_limit": time_limit, **options}),
        instances=select(_sources_of(graphs), set_names, every, note),
        paper_limits=bool(set_names),
        shuffled=bool(shuffle),
        path=bool(path),
        cpu_limit=bool(cpu),
        any_release=bool(any_release),
    )
    if not campaign.instances:
        raise InputError("there are no graphs to run")

    with ExitStack() as stack:
        file = None if output is None else os.fspath(output)
        if file is None:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="hcma-"))
        results = ResultsFile(os.path.join(folder, "runs.jsonl") if file is None else file)

        runner = stack.enter_context(closing(open_runner(int(jobs), scheduler, note)))
        all_jobs = campaign.complete(runner, results, Progress(file, quiet))
    return _study_of(all_jobs, results.rows)


def _study_of(jobs: Iterable[Job], stored: Mapping[str, Row]) -> Study:
    """Collect the jobs' rows under this campaign's names, whatever names they were stored with."""
    rows_by_setup: dict[str, list[Row]] = {}
    for job in jobs:
        row = replace(stored[job.run], name=job.instance.graph.name)
        rows_by_setup.setdefault(job.setup.name, []).append(row)
    return Study([Series(name, rows) for name, rows in rows_by_setup.items()])


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _seeds_of(seeds: Any) -> list[int]:
    if _is_whole(seeds):
        listed = list(range(seeds))
    else:
        listed = list(seeds) if isinstance(seeds, Iterable) else []

    if not listed or not all(map(_is_whole, listed)):
        raise InputError(f"seeds must be a number from 1, or a list of seeds, not {seeds!r}")
    return list(dict.fromkeys(map(int, listed)))


def _setups_of(given: object, shared: Mapping[str, Any]) -> list[Setup]:
    """Check each set-up, with the `shared` options beneath its own."""
    is_dict_of_dicts = isinstance(given, Mapping) and all(isinstance(own, Mapping) for own in given.values())
    if not isinstance(given, Mapping) or not given or not is_dict_of_dicts:
        raise InputError(
            'setups must be a dict from names to options, as in {"mine": {"strategy": "guided"}}'
        )

    options = {str(name): {**shared, **own} for name, own in given.items()}
    if "" in options or len(options) < len(given):
        raise InputError("each set-up needs a name of its own")
    setups = [_setup_named(name, keywords) for name, keywords in options.items()]
    check_parameters_are_used(list(options.values()))
    note_lkh_parameters(setups, note)

    # Equal set-ups each get their own runs, since comparing them is a way to see the noise in the times.
    seen: Counter[Setup] = Counter()
    numbered = []
    for setup in setups:
        nameless = replace(setup, name="", has_time_limit=False)
        numbered.append(replace(setup, repetition=seen[nameless]))
        seen[nameless] += 1
    return numbered


def _setup_named(name: str, keywords: Mapping[str, Any]) -> Setup:
    """Make one set-up. An error says which set-up is at fault."""
    allowed = [keyword for keyword in (*OPERATOR_KEYWORDS, *OPTIONS) if keyword not in _REFUSED]
    try:
        for keyword in keywords:
            if keyword not in allowed:
                reason = _REFUSED.get(keyword, f"the options are {', '.join(allowed)}")
                raise InputError(f"a set-up has no option {keyword!r}: {reason}")
        return Setup.of(keywords, name)
    except InputError as error:
        raise InputError(f"set-up {name!r}: {error}") from error.__cause__


def _sources_of(graphs: object) -> list[Source]:
    """Turn the argument `graphs` into paths and named graphs."""
    if isinstance(graphs, Mapping):
        return [_named_graph(str(name), graph) for name, graph in graphs.items()]

    if isinstance(graphs, str | os.PathLike) or not isinstance(graphs, Iterable) or hasattr(graphs, "edges"):
        graphs = [graphs]

    sources: list[Source] = []
    for number, item in enumerate(graphs, 1):
        if isinstance(item, str | os.PathLike):
            sources.append(os.fspath(item))
        else:
            sources.append(_named_graph(getattr(item, "name", None) or f"graph {number}", item))
    return sources


def _named_graph(name: str, given: object) -> Graph:
    try:
        graph = read(given) if isinstance(given, str | os.PathLike) else as_graph(given)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None

    if not isinstance(graph.labels, range):
        graph = replace(graph, labels=list(map(_storable, graph.labels)))
    return replace(graph, name=str(name))


def _storable(label: Hashable) -> Hashable:
    """A vertex's label as a results file can hold it. An object of the user's own becomes its text."""
    if isinstance(label, Integral):
        return int(label)
    if isinstance(label, tuple):
        return tuple(map(_storable, label))
    return str(label)
