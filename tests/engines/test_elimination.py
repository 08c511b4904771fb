import math
import random

import networkx as nx

from hcma.core.graph import Graph
from hcma.engines.dp import retries
from hcma.engines.dp.decomposition import JOIN
from hcma.engines.dp.elimination import narrow_plan
from hcma.engines.dp.engine import Limits, attempt
from hcma.engines.dp.hubs import without_dominated_edges
from hcma.engines.dp.join_order import improved
from hcma.engines.dp.program import task_of
from hcma.graphs.generate.classic import knight
from hcma.runtime.deadline import Deadline
from tests.brute import agrees, assert_cycle, random_graph

NEVER = Deadline(math.inf)


def graph_of(graph):
    return Graph.from_edges(len(graph), list(nx.convert_node_labels_to_integers(graph).edges))


def test_a_chordal_graph_gets_its_treewidth_and_no_less():
    for seed in range(10):
        chordal = nx.complete_to_chordal_graph(nx.connected_watts_strogatz_graph(30, 4, 0.3, seed=seed))[0]
        graph, width = graph_of(chordal), nx.chordal_graph_treewidth(chordal)
        plan = narrow_plan(graph, width, seed, NEVER)
        assert plan.slot.max() == width
        assert sorted(plan.program[plan.program != JOIN]) == list(range(graph.m))
        assert narrow_plan(graph, width - 1, seed, NEVER) is None


def test_a_graph_whose_fill_outgrows_its_room_still_gets_a_plan():
    assert 20 <= narrow_plan(graph_of(nx.grid_2d_graph(20, 60)), 45, 0, NEVER).slot.max() <= 45


def test_a_disconnected_graph_gets_no_plan():
    assert narrow_plan(graph_of(nx.disjoint_union(nx.cycle_graph(4), nx.cycle_graph(5))), 9, 0, NEVER) is None


def test_the_dp_on_such_plans_agrees_with_brute_force(context):
    rng, verdicts = random.Random(0), []
    for graph in (random_graph(rng) for _ in range(300)):
        if task := retries.survey(graph, context()):
            verdicts.append(agrees(graph, retries.any_width(task, graph, context())))
    assert min(verdicts.count(True), verdicts.count(False)) > 30


def test_the_quick_try_leaves_a_costly_graph_alone(context):
    assert retries.quick(knight(8, 8), context()).status == "unknown"


def test_any_order_of_joins_keeps_the_answer(context):
    rng, verdicts = random.Random(0), []
    for graph in (random_graph(rng) for _ in range(300)):
        if task := retries.survey(graph, context()):
            plan = improved(graph, task.plan, 20 * graph.m, 0, NEVER)
            assert sorted(plan.program[plan.program != JOIN]) == list(range(graph.m))
            verdicts.append(
                agrees(graph, attempt(graph, context(), 0, Limits(), task_of(graph, plan)).answer)
            )
    assert min(verdicts.count(True), verdicts.count(False)) > 30


def test_rotations_lower_the_cost_of_a_plan(context):
    graph = knight(5, 30)
    task = retries.survey(graph, context())
    better = task_of(graph, improved(graph, task.plan, 100 * graph.m, 0, NEVER))
    assert retries.cost(better) < retries.cost(task) - 1


def test_a_hub_keeps_only_its_edges_to_vertices_that_it_does_not_dominate():
    fan = [(v, v + 1) for v in range(1, 12)] + [(0, v) for v in range(1, 13)]
    sparser = without_dominated_edges(Graph.from_edges(14, [*fan, (12, 13), (13, 1)], forced=[(0, 5)]))
    assert [v for u, v in sparser.edges.tolist() if u == 0] == [1, 5, 12]
    assert without_dominated_edges(knight(8, 8)) is None


def test_a_cycle_that_needs_dominated_edges_is_not_refuted(context):
    # Vertex 0 keeps only its edges to 4 and 5. So does vertex 13, and the two would close a subtour.
    fan = [(v, v + 1) for v in range(1, 12)] + [(0, v) for v in range(1, 13)]
    graph = Graph.from_edges(14, [*fan, (1, 12), (4, 13), (5, 13)])
    assert without_dominated_edges(graph).m == graph.m - 10
    assert_cycle(graph, retries.any_width(retries.survey(graph, context()), graph, context()).cycle)
