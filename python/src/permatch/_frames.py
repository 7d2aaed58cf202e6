"""What the labels of a pandas DataFrame say."""

from __future__ import annotations

import re
from numbers import Number
from typing import Any

from ._errors import Details, Remedy, warn
from ._numbers import is_fractional, marked

_ENDS = [
    ("source src from start origin tail", "target tgt dst dest destination to end sink head"),
    ("row", "col column"),
    ("node1 nodea vertex1 atom1 site1", "node2 nodeb vertex2 atom2 site2"),
    ("u", "v"),
    ("i", "j"),
]
_AS_SPARSE = "give them as scipy.sparse.coo_array((values, (rows, columns)))"
_WEIGHTS = "weight weights w wt value val entry count multiplicity"
_NO_WEIGHTS = "id index key ekey edgekey label type kind name time timestamp date year note comment"


def is_frame(source: Any) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "columns")


def rows(frame: Any, aligned: bool) -> list[list[Any]]:
    """Column by column, since one array would turn ints into floats. If `aligned`, in the order of the rows' labels."""
    if aligned and _is_adjacency(frame):
        frame = frame.iloc[:, frame.columns.get_indexer(frame.index)]
    if len(frame.columns) and str(frame.columns[0]) in ("Unnamed: 0", "index", "level_0"):
        warn(f"the column {frame.columns[0]!r} is read as data; if it is an index, drop it")
    columns = [_column(frame, place) for place in range(frame.shape[1])]
    return [[column[row] for column in columns] for row in range(len(frame))]


def edges(frame: Any, weight: str | None, for_matrix: bool) -> list[Any] | None:
    """The edges, if the columns have names and are not those of a matrix."""
    worded = [isinstance(name, str) for name in frame.columns]
    if _is_adjacency(frame) or not any(worded):
        return None
    names = [_plain(name) for name in frame.columns]
    place = _weight_place(frame, names, weight)
    ends = _named_ends(frame, names, place, for_matrix)
    if ends is None and all(worded) and not for_matrix:
        ends = _unnamed_ends(frame, names, place)
    if ends is None:
        return None
    if names[ends[0]] == "row":
        if for_matrix:
            raise ValueError(f"the frame lists the entries of a matrix, without its shape; {_AS_SPARSE}")
        warn(f"a row and a column of one name are read as one vertex; if they are two, {_AS_SPARSE}")
    if "type" in names and "directed" in {str(kind).lower() for kind in frame.iloc[:, names.index("type")]}:
        warn("the edges are read as undirected; for arcs, pass a NetworkX DiGraph")
    if place is None and weight is not None:
        place = _other_weights(frame, names, ends)
    return list(zip(*(_column(frame, place) for place in ends + ([] if place is None else [place])), strict=True))


def _letters(name: Any) -> str:
    return re.sub(r"[\W_]", "", str(name).lower())


def _plain(name: Any) -> str:
    """In lower case, and without what dresses a name such as `FromNodeId`."""
    plain = _letters(name)
    return re.sub(r"^edge(?=weight)|(?<=.)(node|vertex)?(id|name|index|idx)?$", "", plain) or plain


def _named_ends(frame: Any, names: list[str], place: int | None, for_matrix: bool) -> list[int] | None:
    found = ([[u, v] for u in _places(names, first) for v in _places(names, second)] for first, second in _ENDS)
    dress = [_letters(column).removeprefix(name) for column, name in zip(frame.columns, names, strict=True)]
    # `source_id` goes with `target_id`, and `source` with `target`.
    ends = min(next(filter(None, found), []), key=lambda pair: dress[pair[0]] != dress[pair[1]], default=None)
    # Not `site1 site2 site3`, which heads a matrix.
    if ends is None or re.sub("[2b]$", "3", names[ends[1]]) in set(names) - {names[ends[1]]}:
        return None
    plain = names[ends[0]] in ("source", "from", "row") and abs(ends[0] - ends[1]) == 1
    # Only a square matrix has perfect matchings, but any has a permanent.
    could_be_matrix = _is_numeric(frame) and (for_matrix or len(frame) == len(names) > 3)
    if could_be_matrix and not plain and place is None and "weight" not in names:
        warn(f"the frame is read as a matrix; for edges, pass nx.from_pandas_edgelist, and for entries, {_AS_SPARSE}")
        return None
    return ends


def _unnamed_ends(frame: Any, names: list[str], place: int | None) -> list[int] | None:
    """The first two columns, where the rows are edges as those of a list would be, or a weight has been named."""
    ends = [other for other in range(len(names)) if other != place][:2]
    if len(ends) == 2 and (
        place is not None or (len(names) < 4 and not (len(frame) == len(names) and _is_numeric(frame)))
    ):
        if len(names) > 2 + (place is not None) and not _starts_with_ends(frame, names, place):
            u, v = frame.columns[ends]
            warn(f"the columns {u!r} and {v!r} are read as the ends of edges; name the ends source and target")
        return ends
    if len(names) > 3 and len(frame) != len(names) and type(frame.index).__name__ == "RangeIndex":
        warn("the frame is read as a biadjacency matrix; if its rows are edges, name two columns source and target")
    return None


def _starts_with_ends(frame: Any, names: list[str], place: int | None) -> bool:
    """Whether the first column is no index, and either the third is no end or the first two share a vertex."""
    if names[0] in [*_NO_WEIGHTS.split(), "unnamed0", "level0"]:
        return False
    if place is not None:
        return place == 2 or (place > 2 and bool(frame.iloc[:, 0].isin(frame.iloc[:, 1]).any()))
    return names[2] in _NO_WEIGHTS.split() or frame.dtypes.iloc[2].kind in "biufc"


def _weight_place(frame: Any, names: list[str], weight: str | None) -> int | None:
    if weight in frame.columns:
        return list(frame.columns).index(weight)
    if weight not in (None, "weight"):
        raise ValueError(f"the frame has no column {weight!r} for the weights")
    return None if weight is None else next(iter(_places(names, "weight")), None)


def _other_weights(frame: Any, names: list[str], ends: list[int]) -> int | None:
    """A lone third column, as in a list of edges, unless its name says that it is something else."""
    others = [place for place, name in enumerate(names) if place not in ends and name not in _NO_WEIGHTS.split()]
    usual = [place for place in others if _letters(frame.columns[place]) in _WEIGHTS.split()]
    if len(names) == 3 and others and not isinstance(next(iter(frame.iloc[:, others[0]]), 0), str):
        if not usual:
            name = frame.columns[others[0]]
            remedies = Remedy("weight", "set", name), Remedy("weight", "set", None)
            warn(f"the column {name!r} is read as weights; pass weight={name!r} or None", Details(remedies=remedies))
        return others[0]
    if usual:
        warn(f"the column {frame.columns[usual[0]]!r} is ignored; if it holds weights, name it in weight=")
    return None


def _is_numeric(frame: Any) -> bool:
    """Whether the columns have numeric types, or hold objects for the sake of numbers that have no such type."""
    objects = [frame.iloc[:, place] for place, kind in enumerate(frame.dtypes) if kind.kind not in "biufc"]
    if not all(isinstance(cell, Number) for column in objects for cell in column):
        return False
    cells = (cell for column in objects for cell in column)
    return not objects or any(is_fractional(cell) or (isinstance(cell, int) and abs(cell) >> 64) for cell in cells)


def _is_adjacency(frame: Any) -> bool:
    return bool(len(frame) == frame.shape[1] == len(set(frame.index)) and set(frame.index) == set(frame.columns))


def _places(names: list[str], known: str) -> list[int]:
    return [place for place, name in enumerate(names) if name in known.split()]


def _column(frame: Any, place: int) -> list[Any]:
    column = frame.iloc[:, place]
    # As an array, a column of ints with a missing value would be floats.
    return list(marked(column.tolist(), column.dropna().__array__()))
