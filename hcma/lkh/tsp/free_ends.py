"""Free ends of a path through more points than a matrix should hold.

No point of the plane is at distance 0 from all others, so coordinates cannot express the dummy city. Instead
the ends are chosen before LKH's search, and moved afterwards for as long as that shortens the path.
"""

from dataclasses import replace

import numpy as np

from hcma.lkh.tsp.route import Route
from hcma.runtime.arrays import Array, Ints

_LANDMARKS = 48
_MAX_MOVES = 10  # at each end


def with_chosen_ends(route: Route, order: Ints) -> Route:
    """The route with a city for each free end. `order` conforms to the route, and has ends that will do.

    A path can be a walk round a spanning tree, which goes along every edge twice except between its ends. So
    good ends are far apart in a minimum spanning tree. The tree is that of a few well-spread landmarks.
    """
    from scipy.sparse.csgraph import minimum_spanning_tree, shortest_path  # This is slow to import.

    assert route.ends is not None
    given = [end for end in route.ends if end is not None]
    landmarks = _landmarks(route, given[0] if given else int(order[0]))

    pairs = np.array(np.meshgrid(landmarks, landmarks)).reshape(2, -1)
    distances = route.costs.between(*pairs).reshape(len(landmarks), -1) / (route.costs.most or 1)
    along_tree = shortest_path(minimum_spanning_tree(distances + 1e-6), directed=False)  # 0 would be no edge.

    one = 0 if given else along_tree[0].argmax()
    other = along_tree[one].argmax()
    first, last = landmarks[[one, other]].tolist()
    if route.ends[1] is not None:
        first, last = last, first

    chosen = replace(route, ends=(first, last))
    if first == last or chosen.fault():
        return replace(route, ends=(int(order[0]), int(order[-1])))
    return chosen


def _landmarks(route: Route, first: int) -> Ints:
    """Cities that can be ends. Each is as far as possible from those before it."""
    fixed_steps = np.bincount(route.fixed.ravel(), minlength=route.costs.n)
    gap = np.where(fixed_steps < 2, np.inf, -1)
    landmarks = [first]
    while len(landmarks) < _LANDMARKS:
        gap = np.minimum(gap, route.costs.row(landmarks[-1]))
        landmarks.append(int(gap.argmax()))
    return np.array(landmarks)


def with_moved_ends(route: Route, order: Ints) -> Ints:
    """Shorten a path by 2-opt moves at its free ends."""
    assert route.ends is not None
    first, last = route.ends
    if last is None:
        order = _with_moved_last_city(route, order)
    if first is None:
        order = _with_moved_last_city(route, order[::-1])[::-1]
    if first is None and last is None:
        order = _opened_at_longest_step(route, order)
    return order


def _opened_at_longest_step(route: Route, order: Ints) -> Ints:
    """Join the ends, and open the path elsewhere, if that is shorter."""
    gains = route.step_costs(order) - route.costs.between(order[-1:], order[:1])
    cut = _best_cut(route, order, gains)
    return order if cut is None else np.roll(order, -cut)


def _with_moved_last_city(route: Route, order: Ints) -> Ints:
    """The path ... a b ... z becomes ... a z ... b, if the step a z is shorter than the step a b."""
    for _ in range(_MAX_MOVES):
        to_last = route.costs.row(int(order[-1]))
        gains = route.step_costs(order) - to_last[order[:-1]]
        cut = _best_cut(route, order, gains)
        if cut is None:
            break
        order = np.concatenate([order[:cut], order[cut:][::-1]])
    return order


def _best_cut(route: Route, order: Ints, gains: Array) -> int | None:
    """The position that follows the step with the highest gain. A fixed step cannot be cut."""
    position = np.empty_like(order)
    position[order] = np.arange(len(order))
    gains[position[route.fixed].min(axis=1)] = 0
    return int(gains.argmax()) + 1 if gains.max() > 0 else None
