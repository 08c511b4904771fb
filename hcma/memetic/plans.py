"""The plans of the strategies, as the user's options leave them."""

import math
from dataclasses import replace

from hcma.core.settings import Settings
from hcma.memetic import operators
from hcma.memetic.extensions import initialization as founders
from hcma.memetic.guidance import Guidance
from hcma.memetic.plan import LocalSearch, Operator, Plan
from hcma.memetic.steering import Steering

_BREAKOUT = Operator[LocalSearch]("breakout", operators.breakout)
_RAI = Operator[LocalSearch]("rai", operators.rai)

PAPER = Plan(
    founders=(founders.nearest_neighbours,),
    crossovers=(Operator("sax", operators.sax),),
    local_searches=(_BREAKOUT,),
    polish=(_RAI,),
    steering=Steering,
)

TUNED = Plan(
    founders=(founders.annealed,),
    crossovers=(Operator("partition", operators.partition, 1 / 4), Operator("sax", operators.sax, 1 / 16)),
    copies=1,
    local_searches=(Operator("annealing", operators.annealing), _BREAKOUT),
    polish=(_RAI,),
    steering=Steering,
    reduction="sr",
    sparsification=False,
    rai=False,
    breakout=25,
    annealing=30,
    partition=True,
    merging=True,
    preset="memetic",
    trials=1,
    opening_work=0,
    lkh_share=1 / 4,
)

GUIDED = Plan(
    founders=(founders.nearest_neighbours,),
    crossovers=TUNED.crossovers,
    steering=Guidance,
    weighted=True,
    tree_levels=2,
    restart_after=200,
    reduction="sr",
    sparsification=False,
    rai=False,
    partition=True,
    preset="guided",
    trials=1,
)


def paper(settings: Settings) -> Plan:
    return replace(PAPER.overridden(settings), merging=False)


def tuned(settings: Settings) -> Plan:
    """Whoever studies LKH's parameters wants it to run, so then it makes the first agent."""
    first = (founders.by_lkh,) * settings.chose_parameters
    return replace(TUNED.overridden(settings), founders=(*first, *TUNED.founders))


def guided(settings: Settings) -> Plan:
    """Each job needs an agent."""
    levels = max(GUIDED.tree_levels, math.ceil(math.log(2 * settings.jobs + 1, 3) - 1e-9))
    plan = replace(GUIDED, tree_levels=levels).overridden(settings)
    return replace(plan, reduction="sr", sparsification=False, merging=False)


def in_portfolio(settings: Settings) -> Plan:
    """There the DP has a row of its own, and an LKH that nobody chose waits until it is worth a process."""
    plan = replace(tuned(settings), merging=False)
    return plan if settings.chose_lkh else replace(plan, lkh_delay=10_000_000, needs_lkh=False)


OF_STRATEGY = {"paper": paper, "memetic": tuned, "guided": guided, "auto": in_portfolio}
