import pytest

from hcma.memetic.costs import Costs
from hcma.memetic.lkh_caller import LKH_SETUPS, LkhCaller
from hcma.memetic.search import Search
from hcma.operators import WholeGraph


@pytest.fixture
def search_of(context):
    """Makes a search with no population, on which single operators can be tried."""

    def make(graph, reduction="tc", seed=0):
        made = context(seed=seed)
        lkh = LkhCaller(graph, made, LKH_SETUPS["paper"])
        return Search(Costs(graph, reduction, 5, made.deadline), WholeGraph(), lkh, made)

    return make
