"""Reading the points that are passed to `hcma.LKH.from_coordinates`."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from hcma.lkh.tsp.costs import Cities, PointCosts
from hcma.lkh.tsp.matrices import as_floats
from hcma.lkh.tsp.metrics import EXACT_METRICS
from hcma.runtime.arrays import Array
from hcma.runtime.errors import InputError
from hcma.runtime.limits import check_size

MAX_COORDINATE = 1e150  # The square of a larger one could overflow.

_METRIC_NAMES = ("euclidean", "manhattan", "great-circle")
_OTHER_NAMES = {"cityblock": "manhattan", "haversine": "great-circle"}  # as in scipy and scikit-learn
_NOT_POINTS = "the points must be rows of two or three numbers, and there must be at least one"


def read_points(given: Any, metric: str) -> Cities:
    """The cities of an array, a DataFrame or a dict of points."""
    name = str(metric).lower().replace("_", "-").replace(" ", "-")
    name = _OTHER_NAMES.get(name, name)
    if name not in _METRIC_NAMES:
        raise InputError(f"metric must be one of {', '.join(_METRIC_NAMES)}, not {metric!r}")

    labels: list[Hashable] | None = None
    if isinstance(given, Mapping):
        labels = list(given)
        given = list(given.values())
    elif hasattr(given, "columns") and hasattr(given, "iloc"):
        labels = given.index.tolist()
        if name == "great-circle" and _has_longitude_first(given.columns):
            given = given.iloc[:, ::-1]
    elif np.ma.is_masked(given):
        raise InputError("the points must have no masked coordinates")
    elif hasattr(given, "__next__"):  # such as zip(xs, ys)
        given = list(given)

    points = as_floats(given, _NOT_POINTS)
    if points.ndim != 2 or points.shape[1] not in (2, 3) or not len(points):
        raise InputError(f"{_NOT_POINTS}, not an array of shape {points.shape}")
    check_coordinates(points, labels)
    if name == "great-circle":
        _check_latitudes(points)
        wraps = np.abs(points[:, 1]) > 180
        points[wraps, 1] = (points[wraps, 1] + 180) % 360 - 180
    return Cities(PointCosts(points, EXACT_METRICS[name, points.shape[1]]), labels)


def check_coordinates(points: Array, labels: list[Hashable] | None = None) -> None:
    check_size(len(points))
    bad = np.flatnonzero(~(np.abs(points) <= MAX_COORDINATE).all(axis=1))
    if len(bad):
        city = int(bad[0]) if labels is None else labels[bad[0]]
        raise InputError(f"coordinates must be finite, but city {city!r} is at {points[bad[0]].tolist()}")


def _has_longitude_first(columns: Any) -> bool:
    names = [str(column).lower() for column in columns]
    return len(names) == 2 and names[0].startswith(("lon", "lng")) and names[1].startswith("lat")


def _check_latitudes(points: Array) -> None:
    expected = "great-circle takes rows of a latitude and a longitude, in degrees"
    if points.shape[1] != 2:
        raise InputError(f"{expected}, not three numbers")

    farthest = points[np.abs(points[:, 0]).argmax(), 0]
    if abs(farthest) > 90:
        raise InputError(f"{expected}, and {farthest:g} is no latitude; are the columns swapped?")
