"""What the labels of a pandas DataFrame say."""

from __future__ import annotations

import re
from typing import Any

from ._errors import Details, Remedy, warn
from ._numbers import listed

_ENDS = [
    ("source src from start origin tail", "target tgt dst dest destination to end sink head"),
    ("row", "col column"),
    ("node1 nodea vertex1 atom1 site1", "node2 nodeb vertex2 atom2 site2"),
    ("u", "v"),
    ("i", "j"),
]
_WEIGHTS = "weight weights w wt value val entry count multiplicity"
_NO_WEIGHTS = "id index key ekey edgekey label type kind name time timestamp date year note comment"


def is_frame(source: Any) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "columns")


def rows(frame: Any, aligned: bool) -> list[list[Any]]:
    """Column by column, since one array would turn ints into floats. If `aligned`, in the order of the rows' labels."""
    if aligned and _is_adjacency(frame):
        frame = frame[frame.index]
    columns = [_column(frame, place) for place in range(frame.shape[1])]
    return [[column[row] for column in columns] for row in range(len(frame))]


def edges(frame: Any, weight: str | None, for_matrix: bool) -> list[Any] | None:
    """The edges, if the columns are named as those of edges are."""
    names = [re.sub(r"[\W_]", "", str(name).lower()) for name in frame.columns]
    found = ([_place(names, first), _place(names, second)] for first, second in _ENDS)
    ends = next(([u, v] for u, v in found if u is not None and v is not None), None)
    if ends is None or _is_adjacency(frame):
        return None
    # Letters head the columns of a matrix too.
    if len(names[ends[0]]) == 1 and (for_matrix or (len(names) > 3 and _place(names, _WEIGHTS) is None)):
        return None
    if names[ends[0]] == "row":
        advice = "give them as scipy.sparse.coo_array((values, (rows, columns)))"
        if for_matrix:
            raise ValueError(f"the frame lists the entries of a matrix, without its shape; {advice}")
        warn(f"a row and a column of one name are read as one vertex; if they are two, {advice}")
    place = _weight_place(frame, names, ends, weight)
    return list(zip(*(_column(frame, place) for place in ends + ([] if place is None else [place])), strict=True))


def _weight_place(frame: Any, names: list[str], ends: list[int], weight: str | None) -> int | None:
    if weight is None:
        return None
    if weight in frame.columns:
        return list(frame.columns).index(weight)
    if weight != "weight":
        raise ValueError(f"the frame has no column {weight!r} for the weights")
    if "weight" in names:
        return names.index("weight")
    others = [place for place, name in enumerate(names) if place not in ends and name not in _NO_WEIGHTS.split()]
    others = [place for place in others if frame.dtypes.iloc[place].kind in "biufc" or len(names) == 3]
    usual = [place for place in others if names[place] in _WEIGHTS.split()]
    if len(names) == 3 and others and not isinstance(next(iter(frame.iloc[:, others[0]]), 0), str):
        if not usual:
            name = frame.columns[others[0]]
            remedies = Remedy("weight", "set", name), Remedy("weight", "set", None)
            warn(f"the column {name!r} is read as weights; pass weight={name!r} or None", Details(remedies=remedies))
        return others[0]
    if usual:
        warn(f"the column {frame.columns[usual[0]]!r} is ignored; if it holds weights, name it in weight=")
    return None


def _is_adjacency(frame: Any) -> bool:
    return bool(len(frame) == frame.shape[1] == len(set(frame.index)) and set(frame.index) == set(frame.columns))


def _place(names: list[str], known: str) -> int | None:
    return next((place for place, name in enumerate(names) if name in known.split()), None)


def _column(frame: Any, place: int) -> list[Any]:
    return list(listed(frame.iloc[:, place]))
