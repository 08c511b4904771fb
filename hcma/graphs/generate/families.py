"""The table of the families of graphs, and `hcma.generate`.

The table names the module of each construction without importing it, so that `hcma --help` need not wait for
NumPy. To add a family, write a function with its name in one of those modules, and add a row here.
"""

import operator
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from hcma.runtime.errors import InputError

if TYPE_CHECKING:
    from hcma.core.graph import Graph

BASES = ("petersen", "tutte", "dodecahedron")  # These are the choices for the parameter `base`.
OPTION_DEFAULTS = {"seed": 0, "whole": False, "hamiltonian": False}


@dataclass(frozen=True)
class Family:
    """One family of graphs.

    `example` gives the required parameters in order, each with a value that makes a small graph. `options`
    names the optional ones. `description` is the command's help, so it writes parameters in capitals.
    """

    module: str
    description: str
    example: dict[str, int | str]
    options: tuple[str, ...] = ()


FAMILIES = {
    "petersen": Family(
        "classic", "The generalized Petersen graph GP(N, K), on 2N vertices.", {"n": 33, "k": 2}
    ),
    "flower": Family(
        "classic",
        "The flower snark on 4N vertices (N odd), plus an edge that makes it Hamiltonian.",
        {"n": 5},
    ),
    "sheehan": Family(
        "classic", "The densest graph on N vertices that has just one Hamiltonian cycle.", {"n": 20}
    ),
    "knight": Family(
        "classic", "A knight's moves on a board of ROWS by COLUMNS squares.", {"rows": 8, "columns": 8}
    ),
    "planted": Family(
        "classic",
        "A hidden cycle through N vertices, and random chords up to EDGES edges in all.",
        {"n": 200, "edges": 400},
        ("seed",),
    ),
    "cubic": Family("classic", "A uniformly random cubic graph on N vertices.", {"n": 100}, ("seed",)),
    "mesh-dual": Family(
        "planar", "The dual of a triangulation of random POINTS on the sphere.", {"points": 50}, ("seed",)
    ),
    "barnette": Family(
        "planar",
        "A random cubic, planar, bipartite graph on 12 POINTS - 24 vertices.",
        {"points": 9},
        ("seed",),
    ),
    "fullerene": Family("planar", "The icosahedral fullerene on 20 FREQUENCY^2 vertices.", {"frequency": 3}),
    "grinberg": Family(
        "planar", "Pentagons and one 9-gon, which fail Grinberg's equation.", {"points": 9}, ("seed", "whole")
    ),
    "honeycomb-torus": Family(
        "geometric", "A hexagonal lattice of ROWS by COLUMNS vertices on a torus.", {"rows": 6, "columns": 8}
    ),
    "planted-grid": Family(
        "geometric",
        "A tour of a square grid, and PERCENT of its other edges.",
        {"side": 20, "percent": 70},
        ("seed",),
    ),
    "nearest-neighbours": Family(
        "geometric",
        "N random points of a square, each joined to the K nearest.",
        {"n": 100, "k": 8},
        ("seed",),
    ),
    "directed-torus": Family(
        "cayley", "The product of directed cycles of ROWS and COLUMNS vertices.", {"rows": 6, "columns": 9}
    ),
    "sigma-tau": Family(
        "cayley", "The digraph of the orders of N things, under a rotation and a swap.", {"n": 5}
    ),
    "modular-group": Family("cayley", "A cubic Cayley graph of PSL(2, P), for an odd prime P.", {"p": 7}),
    "hidden-cut": Family(
        "obstructed",
        "K vertices that separate K + 1 random blobs of SIZE.",
        {"k": 5, "size": 12},
        ("seed", "hamiltonian"),
    ),
    "knuth-d": Family("obstructed", "K + 1 triangles, and K vertices that see every other vertex.", {"k": 5}),
    "odd-barrier": Family(
        "obstructed", "A graph on 8K - 1 vertices whose only 2-factors have half edges.", {"k": 5}
    ),
    "meredith": Family("obstructed", "Meredith's R-regular graph, which has no Hamiltonian cycle.", {"r": 4}),
    "inflated": Family(
        "obstructed",
        "BASE with each vertex replaced by a random cubic graph of SIZE.",
        {"base": "petersen", "size": 10},
        ("seed",),
    ),
    "dot-snark": Family(
        "obstructed", "A random snark on 10 + 8 PRODUCTS vertices.", {"products": 5}, ("seed",)
    ),
}


def generate(family: str, *parameters: int | str, **options: int | str) -> "Graph":
    """Build a graph of a known family. It is the graph that the command ``hcma generate`` writes.

    Parameters
    ----------
    family : str
        The family's name, such as ``"petersen"`` or ``"mesh-dual"``. An underscore may stand for a hyphen.
        ``hcma generate --help`` and the manual's page on families list them all.
    *parameters : int or str
        The family's sizes, in the order that the command takes them. They may also be given by name.
    **options
        ``seed`` (default 0) for a random family, ``whole`` for ``"grinberg"``, and ``hamiltonian`` for
        ``"hidden-cut"``.

    Returns
    -------
    Graph
        The graph, whose labels are 1 to n. They follow the construction, and so may give a cycle away.

    Raises
    ------
    InputError
        If there is no such family, or it has no graph with these parameters.
    LimitError
        If the graph would be larger than hcma's limits.

    Examples
    --------
    >>> import hcma
    >>> graph = hcma.generate("petersen", 33, 2)
    >>> graph.name, graph.n, graph.m
    ('gp-33-2', 66, 99)
    >>> hcma.solve(graph).status
    'hamiltonian'
    >>> hcma.generate("planted", n=50, edges=80, seed=1).m
    80
    """
    name = str(family).replace("_", "-")
    if name not in FAMILIES:
        raise InputError(f"there is no family {family!r}; the families are {', '.join(FAMILIES)}")

    arguments = _arguments_by_name(name, parameters, options)
    module = import_module(f"hcma.graphs.generate.{FAMILIES[name].module}")
    construct = getattr(module, name.replace("-", "_"))
    graph: Graph = construct(**{key: _checked(key, value) for key, value in arguments.items()})
    return graph


def _arguments_by_name(name: str, in_order: tuple[object, ...], named: dict[str, Any]) -> dict[str, object]:
    """Match a call's arguments with the family's parameters, and fill in the defaults of its options."""
    family = FAMILIES[name]
    usage = f"{name} takes {' and '.join(family.example)}"
    if family.options:
        usage += f", and optionally {' and '.join(f'{option}=' for option in family.options)}"

    if len(in_order) > len(family.example):
        raise InputError(f"{usage}, but {len(in_order)} values were given without a name")
    arguments = dict(zip(family.example, in_order, strict=False))
    for key, value in named.items():
        if key in arguments:
            raise InputError(f"{usage}, but {key} was given twice")
        if key not in family.example and key not in family.options:
            raise InputError(f"{usage}, but not {key}")
        arguments[key] = value
    for key in family.example:
        if key not in arguments:
            raise InputError(f"{usage}, but {key} is missing")

    defaults = {option: OPTION_DEFAULTS[option] for option in family.options}
    return {**defaults, **arguments}


def _checked(parameter: str, value: Any) -> int | str:
    """Return the value as the plain Python type of its parameter. NumPy's integers could overflow."""
    if parameter == "base":
        if value not in BASES:
            raise InputError(f"base must be one of {', '.join(BASES)}, not {value!r}")
        return str(value)

    if isinstance(OPTION_DEFAULTS.get(parameter), bool):
        if value not in (True, False):
            raise InputError(f"{parameter} must be True or False, not {value!r}")
        return bool(value)

    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{parameter} must be a whole number, not {value!r}") from None
