"""Exact counts of perfect matchings, permanents, hafnians and weight distributions.

>>> count([(0, 1), (1, 2), (2, 3), (3, 0)])
2
>>> permanent([[1, 2], [3, 4]])
10

Inputs may be lists, NumPy arrays, SciPy sparse matrices or NetworkX graphs. Entries and weights are whole numbers
within 64 signed bits; anything else raises, and nothing is rounded. Results are ints of any size.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _inputs, _solver
from ._errors import Details, Remedy, details
from ._inputs import GraphLike, Kind, MatrixLike, Repeats
from ._solver import LimitError, MismatchError, Options

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "Details",
    "LimitError",
    "MismatchError",
    "Options",
    "Remedy",
    "count",
    "cut_weights",
    "cycle_weights",
    "details",
    "hafnian",
    "permanent",
]
__version__: str = _solver.version()


def count(
    graph: GraphLike,
    *,
    kind: Kind | None = None,
    repeats: Repeats | None = None,
    weight: str | None = "weight",
    **options: Unpack[Options],
) -> int:
    """The number of perfect matchings, each counted as the product of its weights. Loops take no part.

    `graph` is a NetworkX graph, edges as `(u, v)` or `(u, v, weight)` with any hashable vertices, or a biadjacency
    matrix. Where it could mean two things, a ValueError asks for one of these:

    - `kind`: "edges", "adjacency" or "biadjacency".
    - `repeats`: whether an edge that is listed twice is one edge ("merge") or two ("parallel").

    `weight` is the attribute that holds a NetworkX edge's weight, or None to give every edge weight 1.
    """
    return _solver.of_graph("count", _inputs.graph(graph, kind, repeats, weight), options)[0]


def cut_weights(
    graph: GraphLike,
    *,
    partitions: bool = False,
    kind: Kind | None = None,
    repeats: Repeats | None = None,
    weight: str | None = "weight",
    **options: Unpack[Options],
) -> list[int]:
    """The number of cuts of each weight from 0 up, of a graph as `count` takes it. Weight k is k parallel edges.

    With `partitions` it counts vertex subsets instead, which gives the Ising density of states.

    >>> cut_weights([(0, 1), (1, 2), (2, 0)])
    [1, 0, 3, 0]
    """
    question = "partitions" if partitions else "cut_weights"
    return _solver.of_graph(question, _inputs.graph(graph, kind, repeats, weight), options)


def cycle_weights(
    graph: GraphLike,
    *,
    kind: Kind | None = None,
    repeats: Repeats | None = None,
    weight: str | None = "weight",
    **options: Unpack[Options],
) -> list[int]:
    """Like `cut_weights`, for the sets of edges that meet every vertex an even number of times.

    >>> cycle_weights([(0, 1), (1, 2), (2, 0)])
    [1, 0, 0, 1]
    """
    return _solver.of_graph("cycle_weights", _inputs.graph(graph, kind, repeats, weight), options)


def permanent(matrix: MatrixLike, *, weight: str | None = "weight", **options: Unpack[Options]) -> int:
    """The permanent. Of a rectangular matrix: the sum over the injections of the shorter side.

    A NetworkX graph stands for its adjacency matrix, with `weight` as in `count`.
    """
    return _solver.of_matrix("permanent", _inputs.matrix(matrix, weight), options)[0]


def hafnian(matrix: MatrixLike, *, weight: str | None = "weight", **options: Unpack[Options]) -> int:
    """The hafnian of a symmetric matrix as `permanent` takes it, its diagonal ignored.

    >>> hafnian([[1] * 4] * 4)
    3
    """
    return _solver.of_matrix("hafnian", _inputs.matrix(matrix, weight), options)[0]
