"""Random small problems of every kind that `hcma.LKH` takes, and their answers by brute force."""

import itertools
import math

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse

import hcma

VALUES = {
    "small": lambda rng, shape: rng.integers(0, 4, shape).astype(float),
    "whole": lambda rng, shape: rng.integers(1, 1000, shape).astype(float),
    "negative": lambda rng, shape: rng.integers(-50, 50, shape).astype(float),
    "offset": lambda rng, shape: 1e12 + rng.integers(0, 999, shape),
    "fractions": lambda rng, shape: rng.normal(size=shape),
    "tiny": lambda rng, shape: 1e-12 * rng.random(shape),
    "never": lambda rng, shape: np.where(rng.random(shape) < 0.25, 1e18, rng.integers(1, 99, shape)),
    "wide": lambda rng, shape: 10 ** rng.uniform(-6, 15, shape),
}
CONTAINERS = ("array", "masked", "frame", "sparse", "networkx", "euclidean", "manhattan", "great-circle")
ENDS = ("closed", "both", "first", "last", "neither")


def haversine(a, b):
    lat_a, lon_a, lat_b, lon_b = map(math.radians, [*a, *b])
    h = math.sin((lat_a - lat_b) / 2) ** 2
    h += math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_a - lon_b) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(h))


DISTANCES = {"euclidean": math.dist, "manhattan": lambda a, b: abs(a - b).sum(), "great-circle": haversine}


def cost_of(matrix, order, closed=True):
    steps = itertools.pairwise([*order, order[0]] if closed and len(order) > 1 else order)
    return math.fsum(matrix[u][v] for u, v in steps)


def conforms(order, fixed, ends, symmetric):
    steps = set(itertools.pairwise([*order, order[0]] if ends is None else order))
    if symmetric:
        steps |= {(v, u) for u, v in steps}
    first, last = ends or (None, None)
    return steps >= set(fixed) and first in (None, order[0]) and last in (None, order[-1])


def optimum(matrix, fixed=(), ends=None):
    """The least cost, which is infinite if no tour is allowed."""
    symmetric = np.array_equal(matrix, np.transpose(matrix))
    orders = itertools.permutations(range(len(matrix)))
    allowed = (
        order for order in orders if (ends or order[0] == 0) and conforms(order, fixed, ends, symmetric)
    )
    return min((cost_of(matrix, order, ends is None) for order in allowed), default=math.inf)


def random_problem(rng, n, container):
    """The true matrix, and a function that makes an `hcma.LKH` for it."""
    if container in DISTANCES:
        axes = 2 if container == "great-circle" else rng.choice([2, 3])
        points = rng.uniform(-1, 1, (n, axes)) * rng.choice([1e-3, 1, 90]) + rng.choice([0, 1e-2])
        points = np.clip(points, -90, 90)[rng.integers(n, size=n) if rng.random() < 0.2 else np.arange(n)]
        matrix = np.array([[DISTANCES[container](a, b) for b in points] for a in points])
        return matrix, lambda **options: hcma.LKH.from_coordinates(points, container, **options)

    matrix = VALUES[rng.choice(list(VALUES))](rng, (n, n))
    matrix[rng.random((n, n)) < rng.choice([0, 0.15, 0.4])] = np.inf
    symmetric = rng.random() < 0.5
    if symmetric:
        matrix = np.triu(matrix) + np.triu(matrix, 1).T
    matrix[-1, 0] = matrix[0, -1] = matrix[0, -1] or 1  # Neither triangle is blank.
    np.fill_diagonal(matrix, 0)

    allowed = np.isfinite(matrix)
    given = matrix
    if container == "masked":
        given = np.ma.masked_array(np.where(allowed, matrix, 0), ~allowed)
    elif container == "frame":
        given = pd.DataFrame(matrix)[rng.permutation(n)]
    elif container == "sparse":
        given = scipy.sparse.csr_array((matrix[allowed], np.nonzero(allowed)), shape=(n, n))
    elif container == "networkx":
        given = nx.Graph() if symmetric else nx.DiGraph()
        given.add_nodes_from(rng.permutation(n).tolist())
        given.add_weighted_edges_from((u, v, matrix[u, v]) for u, v in np.argwhere(allowed).tolist())
    return matrix, lambda **options: hcma.LKH(given, **options)


def random_demands(rng, n, kind):
    """Fixed steps and ends, which mostly fit one order of the cities."""
    order = rng.permutation(n).tolist()
    steps = list(itertools.pairwise(order if kind != "closed" or n < 3 else [*order, order[0]]))
    share = rng.choice([0, 0, 0.3, 0.6, 1])
    fixed = [step for step in steps if rng.random() < share]
    if n > 1 and rng.random() < 0.15:
        fixed.append(tuple(rng.choice(n, 2, replace=False).tolist()))

    first = order[0] if kind in ("both", "first") else None
    last = order[-1] if kind in ("both", "last") else None
    return fixed, None if kind == "closed" else (first, last)


def check_against_brute_force(seed, n, container, kind):
    rng = np.random.default_rng(seed)
    matrix, make = random_problem(rng, n, container)
    fixed, ends = random_demands(rng, n, kind)
    best = optimum(matrix, fixed, ends)
    start = rng.permutation(n) if rng.random() < 0.3 else None

    case = (seed, n, container, kind)
    try:
        with make(fixed=fixed, ends=ends) as lkh:
            tour = lkh.run(seed=seed, start=start)
    except (hcma.InputError, hcma.UndecidedError):
        assert best == math.inf, case
        return

    assert sorted(tour.order) == list(range(n)), case
    assert conforms(tour.order, fixed, ends, np.array_equal(matrix, matrix.T)), case
    assert math.isclose(tour.cost, cost_of(matrix, tour.order, ends is None), rel_tol=1e-9), case
    assert math.isclose(tour.cost, best, rel_tol=1e-6), (case, tour.cost, best)
    if abs(best) < 1e14 and (matrix == np.rint(matrix)).all():
        assert tour.cost == best, (case, tour.cost, best)
