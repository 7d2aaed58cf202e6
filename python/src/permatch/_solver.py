"""Calls of the C library. Each has handles of its own, so threads and forked processes share nothing.

cffi releases the GIL for the length of a call.
"""

from __future__ import annotations

import operator
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypedDict

from ._errors import detailed
from ._failures import Keywords, details, message
from ._inputs import Graph, Matrix
from ._native import ffi, lib

SIGNAL_INTERVAL = 0.05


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


class LimitError(RuntimeError):
    """The input is over a limit on size, or the job is estimated to take longer than `max_estimate`."""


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

# Entering any Python function runs the pending signal handlers. If one raises, as Ctrl-C's does, the callback returns
# its `error`, which cancels the job, and the exception waits here until the library has returned.
_raised: list[BaseException] = []
_run_signal_handlers = ffi.callback(
    "permatch_progress_fn",
    lambda _user, _fraction: 0,
    error=1,
    onerror=lambda _type, error, traceback: _raised.append(error.with_traceback(traceback)),
)


def version() -> str:
    return str(ffi.string(lib.permatch_version()).decode())


def of_graph(question: str, graph: Graph, options: Options) -> list[int]:
    return _answer(question, "graph", lib.permatch_graph_set_edges, [graph.vertices], graph.edges, options)


def of_matrix(question: str, matrix: Matrix, options: Options) -> list[int]:
    entries = [(row, column, value) for (row, column), value in matrix.entries.items()]
    return _answer(question, "matrix", lib.permatch_matrix_set_entries, matrix[:2], entries, options)


def _answer(
    question: str, subject: str, fill: Any, shape: Iterable[int], items: list[tuple[int, int, int]], options: Options
) -> list[int]:
    for _, _, value in items:
        if not -(2**63) <= value < 2**63:
            raise OverflowError(f"an entry or weight of {value.bit_length()} bits and a sign is outside 64 signed bits")
    pairs = ffi.new("uint32_t[]", [index for item in items for index in item[:2]])
    values = ffi.new("int64_t[]", [item[2] for item in items])
    with handle("solver") as solver, handle(subject) as posed:
        configure(solver, options)
        call(fill, solver, posed, *shape, len(items), pairs, values)
        return _ask(question, solver, posed)


def of_handle(question: str, posed: Any, options: Options) -> list[int]:
    with handle("solver") as solver:
        configure(solver, options)
        return _ask(question, solver, posed)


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


def configure(solver: Any, options: Options) -> None:
    for name, value in dict[str, Any](options).items():
        if name not in Options.__annotations__:
            raise TypeError(f"there is no option {name!r}")
        if value is not None:
            call(getattr(lib, f"permatch_solver_set_{name}"), solver, _setting(name, value))
    # Only the main thread handles signals.
    if threading.current_thread() is threading.main_thread():
        call(lib.permatch_solver_set_progress, solver, _run_signal_handlers, ffi.NULL, SIGNAL_INTERVAL)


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
    if _raised and threading.current_thread() is threading.main_thread():
        raise _raised.pop()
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
