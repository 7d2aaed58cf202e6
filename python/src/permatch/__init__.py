"""Exact counts of perfect matchings, permanents, hafnians and weight distributions.

>>> count([(0, 1), (1, 2), (2, 3), (3, 0)])
2
>>> permanent([[1, 2], [3, 4]])
10

Inputs may be lists, NumPy arrays, SciPy sparse matrices, pandas frames, NetworkX graphs, or read from files. Entries
and weights are whole numbers within 64 signed bits; anything else raises, and nothing is rounded. Results are ints of
any size.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _inputs, _solver
from ._errors import Details, ReadingWarning, Remedy, details, needless
from ._files import Graph, Matrix, ReadOptions, read_graph, read_graphs, read_matrix
from ._inputs import GraphLike, Kind, MatrixLike, Repeats
from ._solver import LimitError, MismatchError, Options

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "Details",
    "Graph",
    "LimitError",
    "Matrix",
    "MismatchError",
    "Options",
    "ReadOptions",
    "ReadingWarning",
    "Remedy",
    "count",
    "cut_levels",
    "cut_weights",
    "cycle_weights",
    "details",
    "hafnian",
    "permanent",
    "read_graph",
    "read_graphs",
    "read_matrix",
]
__version__: str = _solver.version()


def count(
    graph: GraphLike | Graph,
    *,
    kind: Kind | None = None,
    repeats: Repeats | None = None,
    weight: str | None = "weight",
    **options: Unpack[Options],
) -> int:
    """The number of perfect matchings, each counted as the product of its weights. Loops take no part.

    `graph` is a NetworkX graph, edges as `(u, v)` or `(u, v, weight)` with any hashable vertices, a DataFrame with
    columns such as "source" and "target", a biadjacency matrix, or a graph from `read_graph`. Where it could mean two
    things, a ValueError asks for one of these:

    - `kind`: "edges", "adjacency" or "biadjacency".
    - `repeats`: whether an edge that is listed twice is one edge ("merge") or two ("parallel").

    `weight` is the attribute or column that holds an edge's weight, or None to give every edge weight 1.
    """
    return _of_graph("count", graph, kind, repeats, weight, options)[0]


def cut_weights(
    graph: GraphLike | Graph,
    *,
    partitions: bool = False,
    kind: Kind | None = None,
    repeats: Repeats | None = None,
    weight: str | None = "weight",
    **options: Unpack[Options],
) -> list[int]:
    """The number of cuts of each weight from 0 up, of a graph as `count` takes it. Weight k is k parallel edges.

    With `partitions` it counts vertex subsets instead, which gives the Ising density of states. For negative weights,
    or a large common factor, use `cut_levels`.

    >>> cut_weights([(0, 1), (1, 2), (2, 0)])
    [1, 0, 3, 0]
    """
    question = "partitions" if partitions else "cut_weights"
    return _of_graph(question, graph, kind, repeats, weight, options)


def cut_levels(
    graph: GraphLike | Graph,
    *,
    partitions: bool = False,
    kind: Kind | None = None,
    repeats: Repeats | None = None,
    weight: str | None = "weight",
    **options: Unpack[Options],
) -> dict[int, int]:
    """Like `cut_weights`, for weights of either sign: each weight of a cut, rising, with its count if that is not 0.

    A common factor of the weights costs nothing. A cut whose weight is outside 64 signed bits is an OverflowError.

    >>> cut_levels([(0, 1, 10**12), (1, 2, 10**12), (2, 0, -3 * 10**12)], kind="edges")
    {-2000000000000: 2, 0: 1, 2000000000000: 1}
    """
    question = "partition_levels" if partitions else "cut_levels"
    integers = _of_graph(question, graph, kind, repeats, weight, options)
    return dict(zip(integers[::2], integers[1::2], strict=True))


def cycle_weights(
    graph: GraphLike | Graph,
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
    return _of_graph("cycle_weights", graph, kind, repeats, weight, options)


def permanent(matrix: MatrixLike | Matrix, *, weight: str | None = "weight", **options: Unpack[Options]) -> int:
    """The permanent. Of a rectangular matrix: the sum over the injections of the shorter side.

    A NetworkX graph or a DataFrame of edges stands for its adjacency matrix, with `weight` as in `count`.
    """
    return _of_matrix("permanent", matrix, weight, options)[0]


def hafnian(matrix: MatrixLike | Matrix, *, weight: str | None = "weight", **options: Unpack[Options]) -> int:
    """The hafnian of a symmetric matrix as `permanent` takes it, its diagonal ignored.

    >>> hafnian([[1] * 4] * 4)
    3
    """
    return _of_matrix("hafnian", matrix, weight, options)[0]


def _of_graph(
    question: str, graph: Any, kind: Kind | None, repeats: Repeats | None, weight: str | None, options: Options
) -> list[int]:
    if isinstance(graph, Graph | Matrix):
        return _of_file(
            question, graph, Graph, {"kind": kind, "repeats": repeats, "weight": weight != "weight"}, options
        )
    return _solver.of_graph(question, _inputs.graph(graph, kind, repeats, weight), options)


def _of_matrix(question: str, matrix: Any, weight: str | None, options: Options) -> list[int]:
    if isinstance(matrix, Graph | Matrix):
        return _of_file(question, matrix, Matrix, {"weight": weight != "weight"}, options)
    return _solver.of_matrix(question, _inputs.matrix(matrix, weight), options)


def _of_file(question: str, read: Graph | Matrix, wanted: type, given: dict[str, Any], options: Options) -> list[int]:
    if not isinstance(read, wanted):
        raise TypeError(f"this takes a {wanted.__name__.lower()}; read the file with read_{wanted.__name__.lower()}")
    if keyword := next((keyword for keyword, value in given.items() if value), None):
        raise needless(f"{keyword} does not apply to a file that has been read; give options to the reader", keyword)
    return _solver.of_handle(question, read._handle, options)
