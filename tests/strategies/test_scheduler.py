"""A search that keeps its place between turns gives the right answer wherever its turns end."""

import math
import random
from contextlib import suppress
from dataclasses import replace

import pytest

from hcma.engines.gadgets.engine import GadgetSearch
from hcma.engines.gadgets.network import network_of
from hcma.engines.sat.refinement import Refinement
from hcma.runtime.deadline import Deadline, OutOfTime
from tests.brute import agrees, random_graph
from tests.planted import directed_piece


def sat(graph):
    return Refinement(graph, 0).search


def lookahead(graph):
    network = network_of(graph, [])
    return network and GadgetSearch(graph, network, Deadline(math.inf)).search


@pytest.mark.parametrize("make", [random_graph, directed_piece])
@pytest.mark.parametrize("start", [sat, lookahead])
def test_a_turn_may_end_at_any_stopping_point(start, make, context):
    rng = random.Random(0)
    fickle = replace(context(), deadline=Deadline(math.inf, lambda: rng.random() < 0.6))
    cycles = cut_short = 0
    for graph in (make(rng) for _ in range(200)):
        if search := start(graph):
            answer = None
            while answer is None:
                with suppress(OutOfTime):
                    answer = search(fickle)
                cut_short += answer is None
            cycles += agrees(graph, answer)
    assert cycles > 20 and cut_short > 20
