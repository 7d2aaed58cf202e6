"""Calls of the C library. Each has handles of its own, so threads and forked processes share nothing.

cffi releases the GIL for the length of a call.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias, TypedDict

from . import _limbs, _progress
from ._errors import LimitError, detailed
from ._failures import Keywords, details, message
from ._inputs import Graph, Matrix
from ._native import ffi, lib
from ._numbers import Value
from ._progress import Progress

Ask: TypeAlias = Callable[[str, Any, Any], list[Any]]
"""Puts a question to a solver, about the handle of a graph or a matrix, and gives the numbers of the answer."""


class Options(TypedDict, total=False):
    """The keyword options of every function. None is the default."""

    method: str | None
    """A name that the command's --method takes. By default the planner chooses."""
    kernel: str | None
    """The instruction set: auto, avx512, avx2 or portable."""
    threads: int | None
    """1 by default, and 0 for one on each core."""
    modulus: int | None
    """Gives results in range(modulus), for any modulus from 1 to 2**63."""
    memory: int | None
    """The budget in bytes: by default half of what the process may use. A job that cannot fit raises MemoryError."""
    timeout: float | None
    """The seconds after which a job raises TimeoutError."""
    max_estimate: float | None
    """A job that is estimated to take more seconds than this, a day by default, raises LimitError."""
    verify: bool | None
    """Computes the result a second time, independently, and raises MismatchError if the two differ."""
    progress: Callable[[Progress], object] | None
    """Called about every 50 ms, on the calling thread. An exception that it raises stops the job and comes through."""


class MismatchError(RuntimeError):
    """Under `verify`, the second computation differs from the first. Either may be the wrong one."""


_EXCEPTIONS: dict[int, type[Exception]] = {
    lib.PERMATCH_INVALID: ValueError,
    lib.PERMATCH_UNSUPPORTED: ValueError,
    lib.PERMATCH_OVERFLOW: OverflowError,
    lib.PERMATCH_LIMIT: LimitError,
    lib.PERMATCH_BUDGET: MemoryError,
    lib.PERMATCH_OUT_OF_MEMORY: MemoryError,
    lib.PERMATCH_TIMEOUT: TimeoutError,
    lib.PERMATCH_MISMATCH: MismatchError,
}
_KEYWORDS = {name: name for name in Options.__annotations__}


def version() -> str:
    return str(ffi.string(lib.permatch_version()).decode())


def of_graph(question: str, graph: Graph, options: Options, ask: Ask | None) -> list[Any]:
    fills = lib.permatch_graph_set_edges, lib.permatch_graph_set_edge_values
    with configured(options) as solver, handle("graph") as posed:
        _fill(fills, solver, posed, [graph.vertices], graph.edges)
        return (ask or _ask)(question, solver, posed)


def of_matrix(question: str, matrix: Matrix, options: Options, ask: Ask | None) -> list[Any]:
    fills = lib.permatch_matrix_set_entries, lib.permatch_matrix_set_entry_values
    with configured(options) as solver, handle("matrix") as posed:
        _fill(fills, solver, posed, matrix[:2], [(i, j, value) for (i, j), value in matrix.entries.items()])
        return (ask or _ask)(question, solver, posed)


def of_handle(question: str, posed: Any, options: Options, ask: Ask | None) -> list[Any]:
    with configured(options) as solver:
        return (ask or _ask)(question, solver, posed)


def _fill(
    fills: tuple[Any, Any], solver: Any, posed: Any, shape: Iterable[int], items: list[tuple[int, int, Value]]
) -> None:
    """By the first function if the values are 64-bit integers, and else by the second."""
    pairs, values = ffi.new("uint32_t[]", [index for item in items for index in item[:2]]), [item[2] for item in items]
    # cffi would truncate a Fraction.
    if set(map(type, values)) <= {int} and -(2**63) <= min(values, default=0) <= max(values, default=0) < 2**63:
        call(fills[0], solver, posed, *shape, len(items), pairs, ffi.new("int64_t[]", values))
        return
    with handle("values") as listed:
        for value in values:
            call(lib.permatch_values_add_limbs, solver, listed, *_limbs.arguments(value))
        call(fills[1], solver, posed, *shape, len(items), pairs, listed)


def _ask(question: str, solver: Any, posed: Any) -> list[int]:
    """The integers of the answer. Of levels, each weight and then its count."""
    with handle("result") as result:
        call(getattr(lib, f"permatch_{question}"), solver, posed, result)
        if question.endswith("_levels"):
            indices = range(lib.permatch_result_length(result))
            return [part(result, index) for index in indices for part in (_weight, _integer)]
        return [_integer(result, index) for index in range(lib.permatch_result_length(result))]


def new(name: str) -> Any:
    """A handle that is freed with its Python object."""
    made = getattr(lib, f"permatch_{name}_new")()
    if made == ffi.NULL:
        raise MemoryError(f"there is no memory for a {name}")
    return ffi.gc(made, getattr(lib, f"permatch_{name}_free"))


@contextmanager
def handle(name: str) -> Iterator[Any]:
    made = new(name)
    try:
        yield made
    finally:
        ffi.release(made)


@contextmanager
def configured(options: Options) -> Iterator[Any]:
    """A solver with these options."""
    solver, (callback, user) = new("solver"), _progress.watcher(options.get("progress"))
    try:
        for name, value in dict[str, Any](options).items():
            if name not in Options.__annotations__:
                raise TypeError(f"there is no option {name!r}")
            if value is not None and name != "progress":
                call(getattr(lib, f"permatch_solver_set_{name}"), solver, _setting(name, value))
        call(lib.permatch_solver_set_progress, solver, callback, user, _progress.INTERVAL)
        yield solver
    finally:
        ffi.release(solver)


def _setting(name: str, value: Any) -> Any:
    if name in ("method", "kernel"):
        constant = getattr(lib, f"PERMATCH_{name}_{value}".upper().replace("-", "_"), None)
        if constant is None:
            raise ValueError(f"there is no {name} {value!r}")
        return constant
    if name == "verify":
        if value not in (False, True):
            raise TypeError(f"verify is True or False, not {value!r}")
        return int(value)
    # To C, 0 means the default.
    if value < 0 or (value == 0 and name != "threads"):
        raise ValueError(f"{name} cannot be {value}")
    return value if name in ("timeout", "max_estimate") else operator.index(value)


def call(function: Any, solver: Any, *arguments: Any) -> None:
    check(function(solver, *arguments), solver, _KEYWORDS)


def check(status: int, solver: Any, keywords: Keywords) -> None:
    _progress.raise_pending()
    if status != lib.PERMATCH_OK:
        raise detailed(_EXCEPTIONS.get(status, RuntimeError)(message(solver, keywords)), details(solver, keywords))


def _weight(result: Any, index: int) -> int:
    weight = ffi.new("int64_t *")
    if lib.permatch_result_weight(result, index, weight) != lib.PERMATCH_OK:
        raise OverflowError("the weight of a cut is outside 64 signed bits; divide the weights by their common factor")
    return int(weight[0])


def _integer(result: Any, index: int) -> int:
    size, sign = ffi.new("size_t *"), ffi.new("int *")
    lib.permatch_result_limbs(result, index, 0, ffi.NULL, size, sign)
    limbs = ffi.new("uint64_t[]", size[0])
    if lib.permatch_result_limbs(result, index, len(limbs), limbs, size, sign) != lib.PERMATCH_OK:
        raise RuntimeError("the library would not give up its result")
    return int(sign[0]) * int.from_bytes(b"".join(limb.to_bytes(8, "little") for limb in limbs), "little")
