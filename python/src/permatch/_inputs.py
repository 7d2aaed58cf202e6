"""Graphs and matrices from the objects that people have, told apart by their methods so that nothing is imported."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias, get_args

from . import _frames
from ._errors import Details, choice, detailed, needless, warn
from ._numbers import Coarse, Convert, Value, is_fractional, listed, rounding

Kind: TypeAlias = Literal["edges", "adjacency", "biadjacency"]
Repeats: TypeAlias = Literal["merge", "parallel"]


class Sparse(Protocol):
    def tocoo(self) -> Any: ...


class Network(Protocol):
    def is_multigraph(self) -> bool: ...


MatrixLike: TypeAlias = Iterable[Iterable[Any]] | Sparse | Network
GraphLike: TypeAlias = MatrixLike


class Graph(NamedTuple):
    vertices: int
    edges: list[tuple[int, int, Value]]


class Matrix(NamedTuple):
    rows: int
    columns: int
    entries: dict[tuple[int, int], Value]

    def asymmetry(self) -> tuple[int, int] | None:
        return next(((i, j) for (i, j), value in self.entries.items() if self.entries.get((j, i), 0) != value), None)


def matrix(source: Any, weight: str | None, convert: Convert) -> Matrix:
    entries: dict[tuple[int, int], Value] = defaultdict(int)
    if hasattr(source, "is_multigraph"):
        return _adjacency(_network(source, weight, convert), source.is_directed())
    if _frames.is_frame(source):
        edges = _frames.edges(source, weight, for_matrix=True)
        if edges is None:
            return _dense(_frames.rows(source, aligned=True), convert)
        listing = _edge_list(edges, None, convert)
        if _has_points(listing, edges):
            raise ValueError("as edges, these rows would have fractional vertices; make them strings, or pass an array")
        return _adjacency(listing, False)
    if hasattr(source, "tocoo"):
        if len(source.shape) != 2:
            raise ValueError("a matrix has two dimensions")
        coo, (rows, columns) = source.tocoo(), source.shape
        for i, j, value in zip(coo.row.tolist(), coo.col.tolist(), listed(coo.data), strict=True):
            # SciPy adds values at one position, and for it True + True is True.
            entries[i, j] = (
                max(entries[i, j], int(value)) if isinstance(value, bool) else entries[i, j] + convert(value)
            )
        return Matrix(rows, columns, entries)
    return _dense(_table(source), convert)


def _adjacency(found: Graph, directed: bool) -> Matrix:
    entries: dict[tuple[int, int], Value] = defaultdict(int)
    for u, v, value in found.edges:
        for position in {(u, v)} if directed else {(u, v), (v, u)}:
            entries[position] += value
    return Matrix(found.vertices, found.vertices, entries)


def graph(source: Any, kind: Kind | None, repeats: Repeats | None, weight: str | None, convert: Convert) -> Graph:
    for name, value, choices in ("kind", kind, get_args(Kind)), ("repeats", repeats, get_args(Repeats)):
        if value is not None and value not in choices:
            raise ValueError(f"{name} is one of {choices}, not {value!r}")
    if hasattr(source, "is_multigraph"):
        if source.is_directed():
            raise ValueError("the graph is directed; convert it with to_undirected()")
        if kind or repeats:
            raise needless("kind and repeats do not apply to a NetworkX graph", "kind" if kind else "repeats")
        return _network(source, weight, convert)
    if kind in (None, "edges") and (edges := _labelled_edges(source, weight)) is not None:
        # The keys of a multigraph tell its parallel edges apart.
        listing = _edge_list(edges, repeats or ("parallel" if getattr(source, "keys", None) is True else None), convert)
        return listing if kind else _unless_points(listing, edges)
    if hasattr(source, "tocoo"):
        if kind == "edges":
            raise needless("a sparse matrix is not a list of edges", "kind")
        found = matrix(source, weight, convert)
    else:
        table = _frames.rows(source, kind == "adjacency") if _frames.is_frame(source) else _table(source)
        if kind == "edges" or (kind is None and _lists_edges(table)):
            if weight is not None:
                _check_keys(table)
            listing = _edge_list([_weighted(row, weight) for row in table], repeats, convert)
            return listing if kind else _unless_points(listing, table)
        found = _dense(table, convert)
    if repeats:
        raise needless("repeats does not apply to a matrix", "repeats")
    return _graph_of(found, kind)


def _network(source: Any, weight: str | None, convert: Convert) -> Graph:
    index = {vertex: number for number, vertex in enumerate(source)}
    edges = source.edges(data=True)
    return Graph(len(index), [(index[u], index[v], convert(data.get(weight, 1))) for u, v, data in edges])


def _labelled_edges(source: Any, weight: str | None) -> list[Any] | None:
    """The edges of an object that says what its fields are: a DataFrame, or a multigraph's `edges(keys=True)`."""
    if _frames.is_frame(source):
        return _frames.edges(source, weight, for_matrix=False)
    if getattr(source, "keys", None) is True:
        return [_weighted((u, v, *data), weight) for u, v, _key, *data in source]
    return None


def _weighted(row: Any, weight: str | None) -> Any:
    """An edge with its weight in place of a dictionary of attributes, or without one if none is wanted."""
    if weight is None and len(row) == 3:
        return row[:2]
    return (*row[:2], row[2].get(weight, 1)) if len(row) == 3 and isinstance(row[2], Mapping) else row


def _table(source: Any) -> list[Any]:
    """The rows, each a list or the tuple that it was."""

    def sequence(items: Any) -> Any:
        if hasattr(items, "__array__"):
            items = listed(items)
        # A NetworkX edge view is a mapping too. It omits the weights, and a multigraph's has keys in their place.
        if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
            raise TypeError(f"expected a graph, a matrix or a list of edges, not {type(items).__name__}")
        return items if isinstance(items, list | tuple) else list(items)

    return [sequence(row) for row in sequence(source)]


def _lists_edges(table: list[Any]) -> bool:
    widths = {len(row) for row in table}
    if not widths <= {2, 3}:
        return False
    pairs = all(isinstance(row, tuple) and len(row) == 2 for row in table)
    if widths == {len(table)} and not pairs and all(hasattr(item, "real") for row in table for item in row):
        message = "this could be edges or a matrix; pass kind='edges', 'adjacency' or 'biadjacency'"
        raise choice(message, "kind", *get_args(Kind))
    return True


def _check_keys(table: list[Any]) -> None:
    """Warns of third fields that count the listings of each edge from 0, as `list(multigraph.edges)` has."""
    listings: Counter[frozenset[Hashable]] = Counter()
    for row in table:
        if len(row) != 3 or type(row[2]) is not int or row[2] != listings[frozenset(row[:2])]:
            return
        listings[frozenset(row[:2])] += 1
    if table:
        warn("the third fields are read as weights, but look like the keys of a multigraph; if so, pass the graph")


def _has_points(found: Graph, table: list[Any]) -> bool:
    """Rows whose ends are fractional as well as their weights are more likely coordinates, or a matrix."""
    ends = (end for row in table for end in row[:2])
    # A third field counts even where no weight is wanted.
    weights = chain((edge[2] for edge in found.edges), (row[2] for row in table if len(row) == 3))
    return any(type(weight) is not int and is_fractional(weight) for weight in weights) and any(
        map(is_fractional, ends)
    )


def _unless_points(found: Graph, table: list[Any]) -> Graph:
    if _has_points(found, table):
        message = "as edges, these rows would have fractional vertices; pass kind='edges', 'adjacency' or 'biadjacency'"
        raise choice(message, "kind", *get_args(Kind))
    return found


def _check_vertex(name: Any) -> None:
    if isinstance(name, Coarse):
        raise OverflowError(f"{rounding(name)}, so it may stand for several vertices; give it as an int")
    if type(name).__name__ == "NAType" or name != name:  # noqa: PLR0124
        raise ValueError(f"{name!r} is a missing value, and no vertex; drop that edge or name its end")
    if name is None:
        warn("None is read as a vertex; if it is a missing value, drop its edges")


def _edge_list(table: list[Any], repeats: Repeats | None, convert: Convert) -> Graph:
    index: dict[Hashable, int] = {}
    seen: dict[tuple[int, int], Value] = {}
    edges = []
    for row in table:
        if len(row) not in (2, 3):
            raise ValueError(f"an edge is (u, v) or (u, v, weight), not {row!r}")
        u, v = sorted(index.setdefault(name, len(index)) for name in row[:2])
        value = convert(row[2]) if len(row) == 3 else 1
        if (u, v) not in seen or repeats == "parallel":
            seen[u, v] = value
            edges.append((u, v, value))
        elif repeats is None:
            message = f"the edge {row[:2]!r} is listed twice; pass repeats='merge' or 'parallel'"
            raise choice(message, "repeats", *get_args(Repeats))
        elif seen[u, v] != value:
            message = f"the edge {row[:2]!r} cannot be merged with the same edge of another weight"
            raise choice(message, "repeats", "parallel")
    # A rounded float may hide in the index behind an equal int.
    for name in chain(index, (end for row in table for end in row[:2] if type(end) is Coarse)):
        _check_vertex(name)
    return Graph(len(index), edges)


def _dense(table: list[Any], convert: Convert) -> Matrix:
    columns = len(table[0]) if table else 0
    if any(len(row) != columns for row in table):
        raise ValueError("the rows differ in length")
    entries = {(i, j): value for i, row in enumerate(table) for j, value in enumerate(map(convert, row)) if value}
    return Matrix(len(table), columns, entries)


def _graph_of(found: Matrix, kind: Kind | None) -> Graph:
    rows, columns, entries = found
    if kind == "adjacency":
        if rows != columns:
            raise ValueError(f"a {rows} x {columns} matrix is not square, so it is no adjacency matrix")
        if position := found.asymmetry():
            error = ValueError(f"the matrix is not symmetric at {position}, so it is no adjacency matrix")
            raise detailed(error, Details(entry=position))
        return Graph(rows, [(i, j, value) for (i, j), value in entries.items() if i <= j])
    loops = any(value for (i, j), value in entries.items() if i == j)
    if kind is None and rows == columns > 0 and not loops and not found.asymmetry():
        message = "the matrix is symmetric with a zero diagonal; pass kind='adjacency' or 'biadjacency'"
        raise choice(message, "kind", "adjacency", "biadjacency")
    return Graph(rows + columns, [(i, rows + j, value) for (i, j), value in entries.items()])
