"""Results that are checked."""

from typing import Any

import pytest

import permatch
from permatch import _solver
from permatch._native import ffi, lib

PRISM = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)]
TABLE = [[i * j - 3 for j in range(6)] for i in range(6)]


@pytest.mark.parametrize("modulus", [None, 1000])
@pytest.mark.parametrize(
    ("function", "subject"),
    [
        (permatch.count, PRISM),
        (permatch.cut_weights, PRISM),
        (permatch.cut_levels, PRISM),
        (permatch.cycle_weights, PRISM),
        (permatch.permanent, TABLE),
        (permatch.hafnian, TABLE),
    ],
)
def test_every_function_checks_when_asked(
    function: Any, subject: Any, modulus: int | None, monkeypatch: pytest.MonkeyPatch
) -> None:
    call, checked = _solver.call, []

    def spy(native: Any, solver: Any, *arguments: Any) -> None:
        call(native, solver, *arguments)
        outputs = ffi.new("uint64_t *"), ffi.new("permatch_kernel *"), ffi.new("uint64_t *")
        checked.append(lib.permatch_solver_verification(solver, *outputs) == lib.PERMATCH_OK)

    monkeypatch.setattr(_solver, "call", spy)
    expected = function(subject, modulus=modulus)
    for verify in (True, False, None):
        assert (function(subject, modulus=modulus, verify=verify), checked[-1]) == (expected, bool(verify))


def test_a_mismatch_has_its_own_exception() -> None:
    # No input makes the library wrong, so it is handed a wrong count of the empty graph.
    with _solver.handle("solver") as solver, _solver.handle("graph") as graph, _solver.handle("result") as result:
        _solver.call(lib.permatch_result_set_decimal, solver, result, 1, b"2")
        with pytest.raises(permatch.MismatchError, match="fails its check"):
            _solver.call(lib.permatch_verify_graph, solver, lib.PERMATCH_QUESTION_COUNT, graph, result)


@pytest.mark.parametrize("value", ["no", 2])
def test_verify_is_a_truth_value(value: Any) -> None:
    with pytest.raises(TypeError, match="True or False"):
        permatch.count(PRISM, verify=value)
