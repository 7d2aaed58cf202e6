"""Graphs and matrices from files, by the command's readers."""

from __future__ import annotations

import io
import itertools
import os
import re
from collections.abc import Iterator
from contextlib import closing, nullcontext
from functools import cached_property
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from . import _failures, _limbs, _solver
from ._errors import warn
from ._native import ffi, lib
from ._numbers import Value

if TYPE_CHECKING:
    from typing_extensions import Unpack

File: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes]


class ReadOptions(TypedDict, total=False):
    """How to read a file. Each is as the command's option of that name, and None is the default."""

    format: str | None
    kind: Literal["adjacency", "biadjacency"] | None
    """The command's --as."""
    bipartite: bool | None
    directed: bool | None
    """False is the command's --undirected."""
    pattern: bool | None
    repeats: Literal["merge", "parallel"] | None
    header: bool | None
    index: bool | None
    strict: bool | None
    memory: int | None
    timeout: float | None


_KEYWORDS = {"matrix_as" if name == "kind" else name: name for name in ReadOptions.__annotations__}


class Graph:
    """A graph that was read from a file, for `count`, `cut_weights` and `cycle_weights`."""

    def __init__(self) -> None:
        self._handle = _solver.new("graph")

    @cached_property
    def names(self) -> list[str | None]:
        """What the file calls each vertex, or None if only a stated size accounts for it."""
        return _names(lib.permatch_graph_vertex_name, self._handle, lib.permatch_graph_vertex_count(self._handle))

    @cached_property
    def edges(self) -> list[tuple[int, int, Value]]:
        """The ends of each edge, as places in `names`, and its weight."""
        return list(self._triples())

    def _triples(self, unless_short: bool = False) -> Iterator[tuple[int, int, Value]]:
        count = lib.permatch_graph_edge_count(self._handle)
        return _triples(lib.permatch_graph_edges, lib.permatch_graph_edge_value, self._handle, count, unless_short)


class Matrix:
    """A matrix that was read from a file, for `permanent` and `hafnian`."""

    def __init__(self) -> None:
        self._handle = _solver.new("matrix")

    @cached_property
    def row_names(self) -> list[str | None]:
        return _names(lib.permatch_matrix_row_name, self._handle, lib.permatch_matrix_row_count(self._handle))

    @cached_property
    def column_names(self) -> list[str | None]:
        return _names(lib.permatch_matrix_column_name, self._handle, lib.permatch_matrix_column_count(self._handle))

    @cached_property
    def entries(self) -> list[tuple[int, int, Value]]:
        """The row, the column and the value of each nonzero entry, counted from 0."""
        return list(self._triples())

    def _triples(self, unless_short: bool = False) -> Iterator[tuple[int, int, Value]]:
        count = lib.permatch_matrix_entry_count(self._handle)
        return _triples(lib.permatch_matrix_entries, lib.permatch_matrix_entry_value, self._handle, count, unless_short)


def read_graph(file: File, **options: Unpack[ReadOptions]) -> Graph:
    """The only graph in a file: a path, its bytes, or an open binary file. Notes on it come as `ReadingWarning`.

    >>> read_graph(b"source,target\\nAnn,Bo\\n").names
    ['Ann', 'Bo']
    """
    graph: Graph = _only(_items(file, None, options))
    return graph


def read_graphs(file: File, **options: Unpack[ReadOptions]) -> Iterator[Graph]:
    """Each graph of a file in turn. graph6 and planar code are read as they arrive, so it may be a pipe."""
    return _items(file, None, options)


def read_matrix(
    file: File, *, purpose: Literal["permanent", "hafnian"] = "permanent", **options: Unpack[ReadOptions]
) -> Matrix:
    """The only matrix in a file, or that of its only graph, as the command reads it for this verb."""
    if purpose not in ("permanent", "hafnian"):
        raise ValueError(f"purpose is 'permanent' or 'hafnian', not {purpose!r}")
    matrix: Matrix = _only(_items(file, getattr(lib, f"PERMATCH_QUESTION_{purpose.upper()}"), options))
    return matrix


def _only(items: Any) -> Any:
    with closing(items):
        found = list(itertools.islice(items, 2))
    if len(found) != 1:
        raise ValueError("the file holds several graphs; use read_graphs" if found else "the file holds no graph")
    return found[0]


def _items(file: Any, question: int | None, options: ReadOptions) -> Iterator[Any]:
    if isinstance(file, io.TextIOBase):
        raise TypeError("the file is open as text; open it with 'rb'")
    line, source = _option_line(file, options), io.BytesIO(file) if isinstance(file, bytes) else file
    is_path = isinstance(file, str | os.PathLike)
    budgets: _solver.Options = {"memory": options.get("memory"), "timeout": options.get("timeout")}
    with open(file, "rb") if is_path else nullcontext(source) as stream, _solver.configured(budgets) as solver:
        raised: list[BaseException] = []

        def read(_user: Any, capacity: int, buffer: Any, size: Any) -> int:
            chunk = getattr(stream, "read1", stream.read)(capacity)
            ffi.buffer(buffer, capacity)[: len(chunk)], size[0] = chunk, len(chunk)
            return 0

        callback = ffi.callback("permatch_read_fn", read, error=1, onerror=lambda _, error, __: raised.append(error))
        place = ffi.new("permatch_reader **")
        _solver.check(lib.permatch_reader_open(solver, callback, ffi.NULL, line, place), solver, _KEYWORDS)
        with ffi.gc(place[0], lib.permatch_reader_free) as reader:
            while True:
                item = Graph() if question is None else Matrix()
                if question is None:
                    status = lib.permatch_reader_next_graph(solver, reader, item._handle)
                else:
                    status = lib.permatch_reader_next_matrix(solver, reader, question, item._handle)
                if raised:
                    raise raised.pop()
                _solver.check(lib.PERMATCH_OK if status == lib.PERMATCH_END else status, solver, _KEYWORDS)
                if status == lib.PERMATCH_END:
                    return
                _warn_of_notes(solver)
                yield item


def _warn_of_notes(solver: Any) -> None:
    for note in itertools.count():
        if lib.permatch_solver_recall_note(solver, note) != lib.PERMATCH_OK:
            return
        warn(_failures.message(solver, _KEYWORDS), _failures.details(solver, _KEYWORDS))


def _option_line(file: Any, options: ReadOptions) -> bytes:
    """The options as the C library takes them."""
    name = file if isinstance(file, str | os.PathLike) else getattr(file, "name", "")
    extension = re.search(r"\.(\w+)(\.gz)?$", str(name), re.ASCII | re.IGNORECASE)
    words = ["--rational", f"--extension {extension[1]}" if extension else ""]
    for key, value in dict[str, Any](options).items():
        if key not in ReadOptions.__annotations__:
            raise TypeError(f"there is no option {key!r}")
        if value is None or key in ("memory", "timeout"):
            continue
        if key in ("format", "kind", "repeats"):
            if not re.fullmatch(r"\w+", str(value), re.ASCII):
                raise ValueError(f"there is no {key} {value!r}")
            words.append(f"--{'as' if key == 'kind' else key} {value}")
        elif value not in (False, True):
            raise TypeError(f"{key} is True or False, not {value!r}")
        elif key in ("header", "index"):
            words.append(f"--{key} {'yes' if value else 'no'}")
        elif value or key == "directed":
            words.append(f"--{key}" if value else "--undirected")
    return " ".join(words).encode()


def _names(write: Any, handle: Any, count: int) -> list[str | None]:
    """Bytes of a legacy code page are kept as `surrogateescape` keeps them."""
    size = ffi.new("size_t *")

    def name(index: int) -> str | None:
        if write(handle, index, 0, ffi.NULL, size) == lib.PERMATCH_END:
            return None
        text = ffi.new("char[]", size[0])
        if write(handle, index, len(text), text, size) != lib.PERMATCH_OK:
            raise MemoryError("there is no memory for a name")
        return bytes(ffi.buffer(text, len(text) - 1)).decode(errors="surrogateescape")

    return [name(index) for index in range(count)]


def _triples(write: Any, one: Any, handle: Any, count: int, unless_short: bool) -> Iterator[tuple[int, int, Value]]:
    """`write` gives all the values if they are 64-bit integers, and `one` gives any one."""
    pairs, values = ffi.new("uint32_t[]", 2 * count), ffi.new("int64_t[]", count)
    if write(handle, count, pairs, values) == lib.PERMATCH_OK:
        yield from () if unless_short else ((pairs[2 * k], pairs[2 * k + 1], values[k]) for k in range(count))
        return
    if write(handle, count, pairs, ffi.NULL) != lib.PERMATCH_OK:
        raise RuntimeError("the library would not give up what it read")
    solver, result = _solver.new("solver"), _solver.new("result")
    for k in range(count):
        _solver.call(one, solver, handle, k, result)
        yield pairs[2 * k], pairs[2 * k + 1], _limbs.value(result)
