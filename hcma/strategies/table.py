"""The table of strategies, from which the library, the command line and its help all take their list.

A strategy imports its engine only when it runs, since `hcma --help` reads this table and must start quickly.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hcma.core.settings import Part
from hcma.runtime.errors import InputError

if TYPE_CHECKING:
    from hcma.core.protocol import Engine


@dataclass(frozen=True)
class Strategy:
    """One value of `--strategy`.

    Attributes
    ----------
    load
        Imports the strategy's engine, and returns it.
    parts
        The parts of hcma that it uses. They decide which options act under it, and which kernels it needs.
    alone
        Whether it is a single engine. The others start races of their own, in which several engines run.
    """

    load: Callable[[], "Engine"]
    parts: tuple[Part, ...]
    alone: bool = True


def _load_auto() -> "Engine":
    from hcma.strategies.auto import auto

    return auto


def _load_paper() -> "Engine":
    from hcma.strategies.paper import paper

    return paper


def _load_memetic() -> "Engine":
    from hcma.memetic.engine import tuned_memetic

    return tuned_memetic


def _load_guided() -> "Engine":
    from hcma.memetic.engine import guided_memetic

    return guided_memetic


def _load_dp() -> "Engine":
    from hcma.engines.dp.engine import naive_dp

    return naive_dp


def _load_rank() -> "Engine":
    from hcma.engines.dp.engine import rank_dp

    return rank_dp


def _load_sat() -> "Engine":
    from hcma.engines.sat.engine import sat

    return sat


def _load_lp() -> "Engine":
    from hcma.engines.lp.engine import lp

    return lp


def _load_lkh() -> "Engine":
    from hcma.engines.lkh import lkh_alone

    return lkh_alone


def _load_rotation() -> "Engine":
    from hcma.engines.rotation.engine import rotation

    return rotation


# The parts that the tuned memetic algorithm uses, both as a strategy and in the portfolio.
_MEMETIC_PARTS: tuple[Part, ...] = ("lkh", "loop", "costs", "covers", "partition")

STRATEGIES = {
    "auto": Strategy(_load_auto, ("portfolio", "dp", "rank", "sat", "lp", *_MEMETIC_PARTS), alone=False),
    "paper": Strategy(_load_paper, ("dp", "dp first", "lkh", "loop", "costs"), alone=False),
    "memetic": Strategy(_load_memetic, (*_MEMETIC_PARTS, "merging", "dp")),
    "guided": Strategy(_load_guided, ("lkh", "loop", "partition", "weights")),
    "dp": Strategy(_load_dp, ("dp",)),
    "rank": Strategy(_load_rank, ("dp", "rank")),
    "sat": Strategy(_load_sat, ("sat",)),
    "lp": Strategy(_load_lp, ("lp",)),
    "lkh": Strategy(_load_lkh, ("lkh",)),
    "rotation": Strategy(_load_rotation, ()),
}


def strategy_named(name: str) -> Strategy:
    """The strategy of this name. Raises `InputError` if there is none."""
    if name not in STRATEGIES:
        raise InputError(f"strategy must be one of {', '.join(STRATEGIES)}, not {name!r}")
    return STRATEGIES[name]


def using(part: Part) -> list[str]:
    """The names of the strategies that use this part of hcma, in the order of the table."""
    return [name for name, strategy in STRATEGIES.items() if part in strategy.parts]
