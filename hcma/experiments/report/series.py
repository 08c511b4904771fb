"""Sorting rows by their set-ups, and giving each set-up a name of its own."""

import statistics
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from hcma.experiments.bench.hashing import value_hash
from hcma.experiments.bench.names import Traits, short_name, traits_of, words_for
from hcma.experiments.bench.row import Row


@dataclass(frozen=True)
class Series:
    """The runs of one set-up. The dictionaries below are keyed by the hash of a graph."""

    name: str
    rows: Sequence[Row]

    @cached_property
    def runs(self) -> dict[str, list[Row]]:
        """The runs on each graph, in the order of their seeds."""
        runs = defaultdict(list)
        for row in sorted(self.rows, key=lambda row: row.seed):
            runs[row.graph_hash].append(row)
        return dict(runs)

    @cached_property
    def times(self) -> dict[str, float]:
        """The median time over the seeds. It is infinite unless more than half the runs solved the graph."""
        return {graph: statistics.median(row.solved_in for row in rows) for graph, rows in self.runs.items()}

    @cached_property
    def limits(self) -> dict[str, float]:
        return {graph: max(row.time_limit for row in rows) for graph, rows in self.runs.items()}

    @cached_property
    def conflicts(self) -> dict[str, float]:
        """The mean number of conflicting edges in the best tour, over the runs that ended with a tour."""
        means = {}
        for graph, rows in self.runs.items():
            counts = [0 if row.status == "hamiltonian" else row.conflicting_edges for row in rows]
            known = [count for count in counts if count is not None]
            if known:
                means[graph] = statistics.fmean(known)
        return means


def series_of(rows: Sequence[Row], any_release: bool = False) -> list[Series]:
    """Return a series for each set-up, in the order in which their first runs started."""
    in_order = sorted(rows, key=lambda row: row.started)
    if any_release:
        groups = _groups_with_traits(_latest_of_each_run(in_order), _traits_but_release)
    else:
        groups = _groups_with_traits(in_order, traits_of)
    all_traits = [traits for traits, _ in groups]
    _drop_shared_traits(all_traits)

    names = [_given_name(group) or short_name(traits) for traits, group in groups]
    series = []
    for name, (traits, group) in zip(names, groups, strict=True):
        namesakes = [other for other, other_name in zip(all_traits, names, strict=True) if other_name == name]
        details = words_for(traits, _differing_keys(namesakes))
        series.append(Series(" ".join([name, *details]), group))
    return series


def _traits_but_release(row: Row) -> Traits:
    """Each release builds its own LKH, so that program is left out too."""
    return {key: value for key, value in traits_of(row).items() if key not in ("hcma", "lkh")}


def _latest_of_each_run(rows: Sequence[Row]) -> list[Row]:
    """Where several releases have made the same run, keep the row that started last."""
    latest = {}
    for row in rows:
        latest[value_hash(_traits_but_release(row)), row.graph_hash, row.seed, row.time_limit] = row
    return list(latest.values())


def _groups_with_traits(
    rows: Sequence[Row], find_traits: Callable[[Row], Traits]
) -> list[tuple[Traits, list[Row]]]:
    """One set-up may have a time limit for each set of graphs. Two limits on one graph make two set-ups."""
    groups = []
    for group in _grouped(rows, lambda row: value_hash(find_traits(row))):
        graphs = {row.graph_hash for row in group}
        graphs_with_limits = {(row.graph_hash, _limit_of(row)) for row in group}
        if len(graphs_with_limits) == len(graphs):
            groups.append((find_traits(group[0]), group))
            continue

        for part in _grouped(group, _limit_of):
            traits = find_traits(part[0]) | {"time_limit": _limit_of(part[0])}
            groups.append((traits, part))
    return groups


def _grouped(rows: Sequence[Row], key: Callable[[Row], Hashable]) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return list(groups.values())


def _limit_of(row: Row) -> str:
    return "paper" if row.paper_limit else f"{row.time_limit:g}"


def _drop_shared_traits(all_traits: Sequence[Traits]) -> None:
    """Shorten the names. Shuffling, and a keyword of LKH, tell no set-ups apart if they all have it."""
    if len(all_traits) == 1:
        return

    shared_lines = set.intersection(*(set(traits.get("lkh_set", ())) for traits in all_traits))
    all_shuffled = all("shuffled" in traits for traits in all_traits)
    for traits in all_traits:
        traits["lkh_set"] = [line for line in traits.get("lkh_set", ()) if line not in shared_lines]
        if all_shuffled:
            del traits["shuffled"]


def _given_name(rows: Sequence[Row]) -> str:
    """The latest name that the user gave to the set-up of these rows, or "" if there is none."""
    return next((row.setup for row in reversed(rows) if row.setup), "")


def _differing_keys(all_traits: Sequence[Traits]) -> list[str]:
    keys = sorted({key for traits in all_traits for key in traits})
    first = all_traits[0]
    return [key for key in keys if any(traits.get(key) != first.get(key) for traits in all_traits)]
