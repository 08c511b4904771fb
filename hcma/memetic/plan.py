"""The values that one search runs with: a strategy's own, unless the user set them."""

import math
from dataclasses import dataclass, fields, replace

from hcma.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A field with the name of an option is overridden by that option. The defaults are the paper's."""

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
    annealing: int = 0  # this and the next two are for `TunedSearch` alone
    partition: bool = False
    merging: bool = False
    neighbours: int = 5  # of each city, for RAI and as LKH's candidates
    preset: str = "paper"
    trials: int = 10  # of an agent's LKH call
    opening_work: int = 500_000  # trials times vertices; see `opening`

    def overridden(self, settings: Settings) -> "Plan":
        chosen = {each.name: getattr(settings, each.name, None) for each in fields(self)}
        return replace(self, **{name: value for name, value in chosen.items() if value is not None})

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
        agents = self.agents if self.agents > 1 else Plan().agents  # the equation gives one agent nothing
        return int(5 * agents * math.log(agents) * math.sqrt(n))


PAPER = Plan()
TUNED = Plan(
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
)
