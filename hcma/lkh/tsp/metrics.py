"""Distances between points: the three that `from_coordinates` offers, and those of TSPLIB files.

Each function takes two arrays with a row for each axis and a column for each point. TSPLIB's rules are from
Reinelt, "TSPLIB 95", section 2. GEOM, FLOOR and CEIL_3D are Helsgaun's additions to them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from hcma.runtime.arrays import Array

EARTH_RADIUS_KM = 6371.0088  # This is the mean radius.

Distance = Callable[[Array, Array], Array]


@dataclass(frozen=True)
class Metric:
    """A distance, and how to ask LKH for it.

    Attributes
    ----------
    distance
        The function that computes it.
    lkh_type
        The EDGE_WEIGHT_TYPE by which LKH computes it, or a rounded multiple of it.
    axes
        The number of coordinates of a point.
    whole
        Whether it is rounded to whole numbers, exactly as LKH rounds it.
    angular
        Whether the coordinates are angles, which cannot be moved or scaled.
    """

    distance: Distance
    lkh_type: str
    axes: int
    whole: bool = True
    angular: bool = False


def _squared(a: Array, b: Array) -> Array:
    return np.asarray(((a - b) ** 2).sum(axis=0))


def _euclidean(a: Array, b: Array) -> Array:
    return np.sqrt(_squared(a, b))


def _manhattan(a: Array, b: Array) -> Array:
    return np.asarray(np.abs(a - b).sum(axis=0))


def _maximum(a: Array, b: Array) -> Array:
    return np.asarray(np.abs(a - b).max(axis=0))


def _pseudo_euclidean(a: Array, b: Array) -> Array:
    return np.sqrt(_squared(a, b) / 10)


def _central_angle(a: Array, b: Array) -> Array:
    """The angle between points of a sphere, given in degrees of latitude and longitude.

    This is Vincenty's form, which is accurate both for close points and for opposite ones.
    """
    sin_a = np.sin(np.radians(a[0]))
    cos_a = np.cos(np.radians(a[0]))
    sin_b = np.sin(np.radians(b[0]))
    cos_b = np.cos(np.radians(b[0]))
    apart = np.radians(a[1] - b[1])

    east = cos_b * np.sin(apart)
    north = cos_a * sin_b - sin_a * cos_b * np.cos(apart)
    up = sin_a * sin_b + cos_a * cos_b * np.cos(apart)
    return np.asarray(np.arctan2(np.hypot(east, north), up))


def _great_circle(a: Array, b: Array) -> Array:
    return EARTH_RADIUS_KM * _central_angle(a, b)


def _geom(a: Array, b: Array) -> Array:
    return np.asarray(np.floor(6378388 * _central_angle(a, b) + 1))


def _geo(a: Array, b: Array) -> Array:
    """Kilometres between points that are written as degrees and minutes, DDD.MM."""
    latitude_a, longitude_a = _geo_radians(a)
    latitude_b, longitude_b = _geo_radians(b)

    q1 = np.cos(longitude_a - longitude_b)
    q2 = np.cos(latitude_a - latitude_b)
    q3 = np.cos(latitude_a + latitude_b)
    cosine = np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1)
    return np.asarray(np.floor(6378.388 * np.arccos(cosine) + 1))


def _geo_radians(points: Array) -> Array:
    degrees = np.trunc(points)
    minutes = points - degrees
    return np.asarray(3.141592 * (degrees + 5 * minutes / 3) / 180)  # TSPLIB prescribes this value of pi.


def _xray(speeds: tuple[float, float, float], a: Array, b: Array) -> Array:
    """The time in which three motors turn a crystal. The first motor can go either way round."""
    turns = np.abs(a - b)
    turns[0] = np.minimum(turns[0], np.abs(turns[0] - 360))
    slowest = (turns / np.array(speeds)[:, np.newaxis]).max(axis=0)
    return _nearest(100 * slowest)


def _nearest(values: Array) -> Array:
    return np.floor(values + 0.5)


def _rounded(rounding: Callable[[Array], Array], distance: Distance, a: Array, b: Array) -> Array:
    return rounding(distance(a, b))


# The metrics of `from_coordinates`, by name and number of axes.
EXACT_METRICS = {
    ("euclidean", 2): Metric(_euclidean, "EUC_2D", 2, whole=False),
    ("euclidean", 3): Metric(_euclidean, "EUC_3D", 3, whole=False),
    ("manhattan", 2): Metric(_manhattan, "MAN_2D", 2, whole=False),
    ("manhattan", 3): Metric(_manhattan, "MAN_3D", 3, whole=False),
    ("great-circle", 2): Metric(_great_circle, "GEOM", 2, whole=False, angular=True),
}

_FLAT_RULES: dict[str, Distance] = {
    "EUC": partial(_rounded, _nearest, _euclidean),
    "CEIL": partial(_rounded, np.ceil, _euclidean),
    "FLOOR": partial(_rounded, np.floor, _euclidean),
    "MAN": partial(_rounded, _nearest, _manhattan),
    "MAX": partial(_rounded, _nearest, _maximum),
}
_TSPLIB = [
    *(Metric(rule, f"{name}_{axes}D", axes) for name, rule in _FLAT_RULES.items() for axes in (2, 3)),
    Metric(partial(_rounded, np.ceil, _pseudo_euclidean), "ATT", 2),
    Metric(_geo, "GEO", 2, angular=True),
    Metric(_geom, "GEOM", 2, angular=True),
    Metric(partial(_xray, (1, 1, 1)), "XRAY1", 3, angular=True),
    Metric(partial(_xray, (1.25, 1.5, 1.15)), "XRAY2", 3, angular=True),
]
TSPLIB_METRICS = {metric.lkh_type: metric for metric in _TSPLIB}
