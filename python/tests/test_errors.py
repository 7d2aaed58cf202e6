"""Exceptions as data."""

import pickle
from typing import Any

import pytest

import permatch
from permatch import Details, Remedy

BOARD = [(v, v + step) for v in range(400) for step in (1, 20) if v + step < 400 and (step == 20 or v % 20 < 19)]
DENSE = [[(36 * i + j) ** 2 % 1009 for j in range(36)] for i in range(36)]


@pytest.mark.parametrize(
    ("graph", "options", "counts"),
    [
        ([(0, 1), (1, 0)], {}, [1, 2]),
        ([(0, 1, 2), (1, 0, 3)], {"repeats": "merge"}, [5]),
        ([[0, 2], [2, 0]], {"repeats": "parallel"}, [2, 2, 4]),
        ([[int(i != j) for i in range(4)] for j in range(4)], {}, [3, 9]),
        ([[1] * 4] * 4, {"repeats": "merge"}, [24]),
    ],
)
def test_each_remedy_can_be_followed(graph: Any, options: Any, counts: list[int]) -> None:
    def outcomes(given: dict[str, Any]) -> list[int]:
        try:
            return [permatch.count(graph, **given)]
        except ValueError as error:
            remedies = permatch.details(error).remedies
        return [count for remedy in remedies for count in outcomes(given | {remedy.setting: remedy.value})]

    assert outcomes(options) == counts


def test_the_memory_that_is_offered_is_enough() -> None:
    with pytest.raises(MemoryError) as caught:
        permatch.count(BOARD, memory=100)
    ((setting, action, size),) = permatch.details(caught.value).remedies
    assert (setting, action) == ("memory", "set")
    assert isinstance(size, int)
    assert f"memory={size} " in str(caught.value)
    assert permatch.count(BOARD, memory=size) == permatch.count(BOARD)


def test_a_setting_of_files_is_not_offered() -> None:
    with pytest.raises(ValueError, match="weight=None") as caught:
        permatch.cut_weights([(0, 1, -1)])
    assert permatch.details(caught.value) == Details()


def test_a_time_out_keeps_its_type_and_its_details_through_pickling() -> None:
    with pytest.raises(TimeoutError, match=r"raise it with timeout=$") as caught:
        permatch.permanent(DENSE, timeout=0.01)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), permatch.details(copy)) == (TimeoutError, Details(remedies=(Remedy("timeout", "raise"),)))


def test_a_named_method_is_worded_as_its_keyword() -> None:
    with pytest.raises(ValueError, match=r"^method='planar' cannot run"):
        permatch.permanent([[1] * 5] * 5, method="planar")


def test_an_entry_is_a_place() -> None:
    with pytest.raises(ValueError, match="not symmetric") as caught:
        permatch.hafnian([[0, 1], [2, 0]])
    assert permatch.details(caught.value) == Details(entry=(0, 1))
    assert permatch.details(KeyError()) == Details()
