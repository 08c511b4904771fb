"""What one search runs with: its operators and values, a strategy's own unless the user set them."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from hcma.core.settings import Settings

if TYPE_CHECKING:
    from hcma.memetic.population import Agent
    from hcma.memetic.search import Search
    from hcma.memetic.steering import Steering
    from hcma.runtime.arrays import Ints

Founder = Callable[["Search"], "Agent"]
Crossover = Callable[["Ints", "Ints", "Search"], "Ints"]
LocalSearch = Callable[["Ints", "Search"], "Ints"]
F = TypeVar("F")


class Operator(NamedTuple, Generic[F]):
    """It is credited under `name`."""

    name: str
    apply: F
    share: float = 1.0  # beside the others of its kind; see `Ledger`
    switched: bool = True  # a field of the plan with the same name turns it off, with 0 or False


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A field with the name of an option is overridden by that option. The defaults are the paper's."""

    founders: tuple[Founder, ...]  # the first makes the first agent, and the last all the rest
    crossovers: tuple[Operator[Crossover], ...]
    copies: float = 0.0  # the share of offspring that are copies of their first parent
    local_searches: tuple[Operator[LocalSearch], ...] = ()  # in each generation, one of these for each agent
    polish: tuple[Operator[LocalSearch], ...] = ()  # all of these, on each new offspring, mutant and current
    steering: Callable[["Search"], "Steering"]  # how LKH's costs change between generations

    tree_levels: int = 3
    mutation_rate: float = 0.05
    restart_after: int = 30
    max_generations: int | None = None
    repairs: int = 1
    reduction: str = "tc"
    sparsification: bool = True
    sparse_lkh: bool = True  # if not, LKH sees only the costs of the whole graph
    rai: bool = True
    sax: bool = True
    breakout: int = 0
    neighbours: int = 5  # of each city, for RAI and as LKH's candidates

    annealing: int = 0
    partition: bool = False
    merging: bool = False

    calls: int = 10  # this and the next five are for `Guidance`
    base_weight: int = 10
    weight_step: float = 30
    weight_decay: float = 0.995
    variety: float = 2
    exchange: bool = True

    weighted: bool = False  # LKH's calls have weights on the vertices
    preset: str = "paper"
    trials: int = 10  # of an agent's LKH call
    opening_work: int = 500_000  # trials times vertices; see `opening`
    lkh_share: float | None = None  # beside the local searches; None gives every agent a call after them
    lkh_delay: int = 0  # the work that they do before LKH joins them
    needs_lkh: bool = True  # if not, the search goes on without one that is missing or fails

    def overridden(self, settings: Settings) -> "Plan":
        chosen = {each.name: getattr(settings, each.name, None) for each in fields(self)}
        return replace(self, **{name: value for name, value in chosen.items() if value is not None})

    def on(self, operators: Iterable[Operator[F]]) -> dict[str, Operator[F]]:
        return {each.name: each for each in operators if not each.switched or getattr(self, each.name)}

    @property
    def agents(self) -> int:
        return sum(3**level for level in range(self.tree_levels))

    def opening(self, n: int) -> int:
        """Trials of the leader's call on the whole graph. A trial's time grows with n."""
        return max(self.trials, min(n, self.opening_work // n))

    def generations(self, n: int) -> int:
        """The paper's Equation 1, unless a limit was set."""
        if self.max_generations is not None:
            return self.max_generations
        agents = self.agents if self.agents > 1 else 13  # the equation gives one agent nothing
        return int(5 * agents * math.log(agents) * math.sqrt(n))
