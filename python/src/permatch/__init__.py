"""Exact counts of perfect matchings, permanents, hafnians and weight distributions.

>>> count([(0, 1), (1, 2), (2, 3), (3, 0)])
2
>>> permanent([[1, 2], [3, 4]])
10

Inputs may be lists, NumPy arrays, SciPy sparse matrices, pandas frames, NetworkX graphs, or read from files. Counts,
permanents and hafnians take ints of any size, Fractions, Decimals and floats, each as exactly the number that it is,
and round nothing on the way. Cuts and cycles take whole numbers within 64 signed bits.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _inputs, _numbers, _solver
from ._errors import Details, LimitError, ReadingWarning, Remedy, details, needless
from ._files import Graph, Matrix, ReadOptions, read_graph, read_graphs, read_matrix
from ._form import Form
from ._inputs import GraphLike, Kind, MatrixLike, Repeats
from ._progress import Progress
from ._solver import MismatchError, Options

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "Details",
    "Graph",
    "LimitError",
    "Matrix",
    "MismatchError",
    "Options",
    "Progress",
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
    exact: bool = False,
    digits: int | None = None,
    **options: Unpack[Options],
) -> Any:
    """The number of perfect matchings, each counted as the product of its weights. Loops take no part.

    `graph` is a NetworkX graph, edges as `(u, v)` or `(u, v, weight)` with any hashable vertices, a DataFrame with
    columns such as "source" and "target", a biadjacency matrix, or a graph from `read_graph`. Where it could mean two
    things, a ValueError asks for one of these:

    - `kind`: "edges", "adjacency" or "biadjacency".
    - `repeats`: whether an edge that is listed twice is one edge ("merge") or two ("parallel").

    `weight` is the attribute or column that holds an edge's weight, or None to give every edge weight 1.

    The result is an int if every weight is whole, or under `modulus`. Otherwise it is a Fraction, but if a weight is a
    float that is not whole, it is the float nearest to that, unless `exact` is true. With `digits` it is a Decimal,
    correctly rounded to so many significant digits.

    >>> path = [("a", "b", 0.5), ("c", "d", 0.75)]
    >>> count(path), count(path, exact=True), count(path, digits=2)
    (0.375, Fraction(3, 8), Decimal('0.38'))
    """
    return _of_graph("count", graph, kind, repeats, weight, options, Form(exact, digits, options))[0]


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


def permanent(
    matrix: MatrixLike | Matrix,
    *,
    weight: str | None = "weight",
    exact: bool = False,
    digits: int | None = None,
    **options: Unpack[Options],
) -> Any:
    """The permanent. Of a rectangular matrix: the sum over the injections of the shorter side.

    A NetworkX graph or a DataFrame of edges stands for its adjacency matrix. `weight`, `exact`, `digits` and the type
    of the result are as in `count`.
    """
    return _of_matrix("permanent", matrix, weight, options, Form(exact, digits, options))[0]


def hafnian(
    matrix: MatrixLike | Matrix,
    *,
    weight: str | None = "weight",
    exact: bool = False,
    digits: int | None = None,
    **options: Unpack[Options],
) -> Any:
    """The hafnian of a symmetric matrix as `permanent` takes it, its diagonal ignored.

    >>> hafnian([[1] * 4] * 4)
    3
    """
    return _of_matrix("hafnian", matrix, weight, options, Form(exact, digits, options))[0]


def _of_graph(
    question: str,
    graph: Any,
    kind: Kind | None,
    repeats: Repeats | None,
    weight: str | None,
    options: Options,
    form: Form | None = None,
) -> list[Any]:
    """Without a form, the question takes only 64-bit integers and gives only ints."""
    if isinstance(graph, Graph | Matrix):
        given = {"kind": kind, "repeats": repeats, "weight": weight != "weight"}
        return _of_file(question, graph, Graph, given, options, form)
    found = _inputs.graph(graph, kind, repeats, weight, form.convert if form else _numbers.whole)
    return _solver.of_graph(question, found, options, form.ask if form else None)


def _of_matrix(question: str, matrix: Any, weight: str | None, options: Options, form: Form) -> list[Any]:
    if isinstance(matrix, Graph | Matrix):
        return _of_file(question, matrix, Matrix, {"weight": weight != "weight"}, options, form)
    return _solver.of_matrix(question, _inputs.matrix(matrix, weight, form.convert), options, form.ask)


def _of_file(
    question: str, read: Graph | Matrix, wanted: type, given: dict[str, Any], options: Options, form: Form | None
) -> list[Any]:
    if not isinstance(read, wanted):
        raise TypeError(f"this takes a {wanted.__name__.lower()}; read the file with read_{wanted.__name__.lower()}")
    if keyword := next((keyword for keyword, value in given.items() if value), None):
        raise needless(f"{keyword} does not apply to a file that has been read; give options to the reader", keyword)
    if form:
        form.read = (value for _, _, value in read._triples(unless_short=True))
    return _solver.of_handle(question, read._handle, options, form.ask if form else None)
