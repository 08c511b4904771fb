"""The one table of strategies. Each imports its engine when it runs, since `hcma --help` reads this too."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hcma.core.settings import Part
from hcma.runtime.errors import InputError

if TYPE_CHECKING:
    from hcma.core.protocol import Engine


@dataclass(frozen=True)
class Strategy:
    load: Callable[[], "Engine"]
    parts: tuple[Part, ...]  # those that it uses, which decide its warm-up and the options that act
    alone: bool = True  # it is one engine, which the scheduler must watch


def _auto() -> "Engine":
    from hcma.strategies.auto import auto

    return auto


def _paper() -> "Engine":
    from hcma.strategies.paper import paper

    return paper


def _memetic() -> "Engine":
    from hcma.memetic.engine import tuned_memetic

    return tuned_memetic


def _guided() -> "Engine":
    from hcma.memetic.engine import guided_memetic

    return guided_memetic


def _dp() -> "Engine":
    from hcma.engines.dp.engine import naive_dp

    return naive_dp


def _rank() -> "Engine":
    from hcma.engines.dp.engine import rank_dp

    return rank_dp


def _sat() -> "Engine":
    from hcma.engines.sat.engine import sat

    return sat


def _lp() -> "Engine":
    from hcma.engines.lp.engine import lp

    return lp


def _lkh() -> "Engine":
    from hcma.engines.lkh import lkh_alone

    return lkh_alone


def _rotation() -> "Engine":
    from hcma.engines.rotation.engine import rotation

    return rotation


_TUNED: tuple[Part, ...] = ("lkh", "loop", "costs", "covers", "partition")
STRATEGIES = {
    "auto": Strategy(_auto, ("portfolio", "dp", "rank", "sat", "lp", *_TUNED), alone=False),
    "paper": Strategy(_paper, ("dp", "dp first", "lkh", "loop", "costs"), alone=False),
    "memetic": Strategy(_memetic, (*_TUNED, "merging", "dp")),
    "guided": Strategy(_guided, ("lkh", "loop", "partition", "weights")),
    "dp": Strategy(_dp, ("dp",)),
    "rank": Strategy(_rank, ("dp", "rank")),
    "sat": Strategy(_sat, ("sat",)),
    "lp": Strategy(_lp, ("lp",)),
    "lkh": Strategy(_lkh, ("lkh",)),
    "rotation": Strategy(_rotation, ()),
}


def strategy_named(name: str) -> Strategy:
    if name not in STRATEGIES:
        raise InputError(f"strategy must be one of {', '.join(STRATEGIES)}, not {name!r}")
    return STRATEGIES[name]


def using(part: Part) -> list[str]:
    return [name for name, strategy in STRATEGIES.items() if part in strategy.parts]
