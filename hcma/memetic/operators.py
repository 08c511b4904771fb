"""The crossovers and local searches, each with the signature of its kind: tours in, one tour out.

One that can take long adds its work to `search.work`, in the units of `Ledger`.
"""

from typing import TYPE_CHECKING

from hcma.memetic.extensions.annealing import anneal
from hcma.memetic.extensions.covers.edges import rebuild
from hcma.memetic.extensions.covers.tours import cover_of, links_of, tour_of
from hcma.memetic.extensions.covers.two_factor import close_paths
from hcma.memetic.extensions.partition import link_unlike, take_components
from hcma.memetic.paper.rai import insert_arcs
from hcma.memetic.paper.sax import cross_arcs
from hcma.runtime.arrays import Ints

if TYPE_CHECKING:
    from hcma.memetic.search import Search

_ODDS = (50, 12, 200)  # against a flip that adds a cycle; the annealing's calls take them in turn
_PATIENT_VERTICES = 10_000  # a smaller graph gets more patience for each vertex


def sax(first: Ints, second: Ints, search: "Search") -> Ints:
    return cross_arcs(search.costs.table, first, second, search.random)


def partition(first: Ints, second: Ints | None, search: "Search") -> Ints:
    """With no second parent, the first is crossed with its opposite."""
    cover, donor = cover_of(search.costs.table, first), links_of(search.costs.table, second)
    if second is None:
        link_unlike(search.costs.table, donor, cover)
    take_components(cover, donor, search.random, search.deadline)
    return tour_of(search.costs.table, cover, search.random)


def rai(tour: Ints, search: "Search") -> Ints:
    return insert_arcs(search.costs.table, tour, search.critical, search.deadline)


def breakout(tour: Ints, search: "Search") -> Ints:
    before = search.breakout.work
    tour = search.breakout.walk(tour, search.deadline)
    search.work += search.breakout.work - before
    return tour


def annealing(tour: Ints, search: "Search") -> Ints:
    """Needs a graph of least degree 3, with at most one forced edge at each vertex."""
    return annealed(two_factor(tour, search), search)


def two_factor(tour: Ints | None, search: "Search") -> Ints:
    """A cover that is as near to a 2-factor as any: from a tour's paths, or else at random."""
    cover = links_of(search.costs.table, tour)
    search.work += 4 * search.graph.n + close_paths(search.costs.table, cover, search.random, search.deadline)
    rebuild(cover)
    return cover


def annealed(cover: Ints, search: "Search") -> Ints:
    table, n = search.costs.table, search.graph.n
    if cover[:-1, 8].min() >= 0:
        patience = search.plan.annealing * (n + min(20 * n, _PATIENT_VERTICES))
        odds = _ODDS[search.uses["annealing"] % len(_ODDS)]
        search.work += anneal(table, cover, patience, odds, search.random, search.deadline)
    return tour_of(table, cover, search.random)
