"""The variants of the memetic algorithm: which procedures and operators each strategy puts into the loop.

This is the only file that reads the options. It constructs each part with the user's value where there is
one, and else with the strategy's. A user's own operator takes the place of the strategy's.
"""

import math
from typing import Any, NamedTuple, TypeVar

import numpy as np

from hcma.core.graph import Graph
from hcma.core.greedy_tour import greedy_tour
from hcma.core.protocol import Context
from hcma.memetic.algorithm import Algorithm, Procedure, in_turn
from hcma.memetic.costs import Costs
from hcma.memetic.extensions.annealing import Annealing
from hcma.memetic.extensions.breakout import Breakout
from hcma.memetic.extensions.guided import Guided
from hcma.memetic.extensions.initialization import SearchedAgents
from hcma.memetic.extensions.merging import Merging
from hcma.memetic.extensions.partition import partition
from hcma.memetic.extensions.shared_search import SharedSearch
from hcma.memetic.extensions.walks import Walks
from hcma.memetic.lkh_caller import LKH_SETUPS, LkhCaller
from hcma.memetic.paper.mutation import mutation
from hcma.memetic.paper.procedures import (
    Initialization,
    LocalSearch,
    Mutation,
    Recombination,
    Restart,
    call_lkh,
    nearest_neighbour_agent,
)
from hcma.memetic.paper.rai import rai
from hcma.memetic.paper.sax import sax
from hcma.memetic.paper.sparsification import Sparsification
from hcma.memetic.paper.whole_graph import WholeGraph
from hcma.memetic.search import Operator
from hcma.memetic.steering import Steering
from hcma.memetic.user_operators import GuardedOperator, GuardedSteering
from hcma.runtime.arrays import Ints

T = TypeVar("T")

# RAI looks at this many nearest neighbours of each city, as in the paper. LKH's candidates come from them
# too.
NEIGHBOURS = 5

# Under `auto`, LKH waits until the other local searches have done this much work, which is about half a
# second.
LKH_DELAY_IN_PORTFOLIO = 10_000_000


class Variant(NamedTuple):
    """All that one search needs."""

    algorithm: Algorithm
    costs: Costs
    lkh: LkhCaller


def paper(graph: Graph, context: Context) -> Variant:
    """Ali and Moscato's algorithm, with the values in their table of parameters."""
    settings = context.settings
    agents = count_agents(_chosen(settings.tree_levels, 3))
    local_search = _local_search(context, uses_rai=_chosen(settings.rai, True))
    breakout = [Breakout(settings.breakout)] if settings.breakout else []

    algorithm = _algorithm(
        graph,
        context,
        initialization=Initialization(agents, nearest_neighbour_agent, _initial_tour(graph, context)),
        recombination=_recombination(context, {sax: 1}, local_search),
        optimization=in_turn(LocalSearch(*breakout, *local_search.operators).of_each_agent, call_lkh),
        local_search=local_search,
        steering=_papers_steering(context, sparsifies=_chosen(settings.sparsification, True)),
        restart_after=30,
    )
    costs = _costs(graph, context, _chosen(settings.reduction, "tc"), local_search)
    return Variant(algorithm, costs, LkhCaller(graph, context, LKH_SETUPS["paper"]))


def guided(graph: Graph, context: Context) -> Variant:
    """LKH is the only local search, and weights on the vertices steer it."""
    settings = context.settings
    walk_count = _chosen(settings.walks, settings.jobs)
    agents = count_agents(_chosen(settings.tree_levels, guided_tree_levels(walk_count)))
    local_search = _local_search(context, uses_rai=False)
    walks = Walks(walk_count, **_given(calls=settings.calls, exchange=settings.exchange))
    steering = Guided(
        **_given(
            base_weight=settings.base_weight,
            weight_step=settings.weight_step,
            weight_decay=settings.weight_decay,
            variety=settings.variety,
            exchange=settings.exchange,
        )
    )

    algorithm = _algorithm(
        graph,
        context,
        initialization=Initialization(agents, nearest_neighbour_agent, _initial_tour(graph, context)),
        recombination=_recombination(context, {partition: 1 / 4, sax: 1 / 16}, local_search),
        optimization=in_turn(local_search.of_each_agent, walks),
        local_search=local_search,
        steering=steering,
        restart_after=200,
    )
    costs = _costs(graph, context, "sr", local_search)
    return Variant(algorithm, costs, LkhCaller(graph, context, LKH_SETUPS["guided"]))


def tuned(graph: Graph, context: Context, in_portfolio: bool = False) -> Variant:
    """The strategy `memetic`, in which annealing, the breakout walk and LKH share the time.

    In the portfolio of `auto`, merging is left to the DP's own row. An LKH that the user has not asked for
    waits there until it is worth a process, and may be missing.
    """
    settings = context.settings
    agents = count_agents(_chosen(settings.tree_levels, 3))
    local_search = _local_search(context, uses_rai=_chosen(settings.rai, False))
    lkh_is_optional = in_portfolio and not settings.chose_lkh and "steering" not in context.operators

    shared_search = SharedSearch(
        annealing=None if settings.annealing == 0 else Annealing(**_given(patience=settings.annealing)),
        breakout=None if settings.breakout == 0 else Breakout(**_given(patience=settings.breakout)),
        local_search=local_search,
        lkh_delay=LKH_DELAY_IN_PORTFOLIO if lkh_is_optional else 0,
    )
    make_agent = SearchedAgents(
        shared_search,
        uses_partition=_chosen(settings.partition, True),
        lkh_first=settings.chose_parameters,  # Someone who studies LKH's parameters wants LKH to run at once.
    )
    initialization = Initialization(agents, make_agent, _initial_tour(graph, context))
    recombination = _recombination(context, {partition: 1 / 4, sax: 1 / 16}, local_search, copies=1)

    if _chosen(settings.merging, True) and not in_portfolio:
        merging = Merging(context)
        initialization.after_each_agent = merging.of_first_agents
        recombination = in_turn(merging.now_and_then, recombination)

    algorithm = _algorithm(
        graph,
        context,
        initialization=initialization,
        recombination=recombination,
        optimization=shared_search,
        local_search=local_search,
        steering=_papers_steering(context, sparsifies=bool(settings.sparsification), opening_trials=1),
        restart_after=30,
    )
    costs = _costs(graph, context, _chosen(settings.reduction, "sr"), local_search)
    lkh = LkhCaller(graph, context, LKH_SETUPS["memetic"], lkh_is_optional, shared_search.lkh_is_due)
    return Variant(algorithm, costs, lkh)


def count_agents(tree_levels: int) -> int:
    """The size of a complete ternary tree."""
    return sum(3**level for level in range(tree_levels))


def guided_tree_levels(walks: int) -> int:
    """The tree has at least four agents, and one for each walk."""
    levels = 2
    while count_agents(levels) < walks:
        levels += 1
    return levels


def generation_limit(agents: int, n: int) -> int:
    """The paper's Equation 1. It would allow a single agent no generation, so that one gets as many as 13."""
    if agents == 1:
        agents = 13
    return int(5 * agents * math.log(agents) * math.sqrt(n))


def _algorithm(
    graph: Graph,
    context: Context,
    *,
    initialization: Initialization,
    recombination: Procedure,
    optimization: Procedure,
    local_search: LocalSearch,
    steering: Steering,
    restart_after: int,
) -> Algorithm:
    """Add the mutation, the restart and the limit of generations, which all strategies make alike."""
    settings = context.settings
    mutation_operator = _users(context, "mutation") or mutation
    mutate = Mutation(mutation_operator, local_search, **_given(rate=settings.mutation_rate))
    restart = Restart(initialization, mutate, after=_chosen(settings.restart_after, restart_after))
    if "steering" in context.operators:
        steering = GuardedSteering(context.operators["steering"])

    return Algorithm(
        initialize_population=initialization,
        recombine_population=recombination,
        mutate_population=mutate,
        diversity_is_lost=restart.is_due,
        restart_population=restart,
        optimize_population=optimization,
        steering=steering,
        max_generations=_chosen(settings.max_generations, generation_limit(initialization.agents, graph.n)),
    )


def _papers_steering(context: Context, sparsifies: bool, opening_trials: int | None = None) -> Steering:
    settings = context.settings
    if not sparsifies:
        return WholeGraph(opening_trials)
    return Sparsification(opening_trials, **_given(repairs=settings.repairs, sparse_lkh=settings.sparse_lkh))


def _recombination(
    context: Context, shares: dict[Operator, float], local_search: LocalSearch, copies: float = 0
) -> Procedure:
    """A user's crossover makes every offspring. A built-in one is turned off by the option of its name."""
    users_crossover = _users(context, "crossover")
    if users_crossover is not None:
        return Recombination({users_crossover: 1}, local_search)

    if context.settings.sax is False:
        shares.pop(sax, None)
    if context.settings.partition is False:
        shares.pop(partition, None)
    return Recombination(shares, local_search, copies)


def _local_search(context: Context, uses_rai: bool) -> LocalSearch:
    """The local search for each offspring, mutant and current: the user's, RAI, or none."""
    users_search = _users(context, "local_search")
    if users_search is not None:
        return LocalSearch(users_search)
    return LocalSearch(rai) if uses_rai else LocalSearch()


def _costs(graph: Graph, context: Context, reduction: str, local_search: LocalSearch) -> Costs:
    """The nearest neighbours take time to find, so they are left out where nothing can ask for them."""
    needs_neighbours = reduction != "sr" or local_search.operators or context.operators
    return Costs(graph, reduction, NEIGHBOURS if needs_neighbours else 0, context.deadline)


def _initial_tour(graph: Graph, context: Context) -> Ints | None:
    """A tour with the edges that are left in this graph of the user's initial tour, if there is one."""
    is_on_tour = context.tally.tours.start(graph)
    if is_on_tour is None:
        return None
    return greedy_tour(graph.n, np.concatenate([graph.edges[graph.forced], graph.edges[is_on_tour]]))


def _users(context: Context, keyword: str) -> Operator | None:
    if keyword not in context.operators:
        return None
    return GuardedOperator(keyword, context.operators[keyword])


def _chosen(option: T | None, default: T) -> T:
    return default if option is None else option


def _given(**options: Any) -> dict[str, Any]:
    """The options that the user has set. For the others, a part keeps its own defaults."""
    return {name: value for name, value in options.items() if value is not None}
