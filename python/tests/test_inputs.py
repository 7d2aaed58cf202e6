"""Every kind of input gives the exact answer, or raises."""

import doctest
import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import permatch


def test_the_docstrings() -> None:
    failed, attempted = doctest.testmod(permatch)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("seed", range(30))
def test_permanents_agree_with_the_definition(seed: int) -> None:
    rng = random.Random(seed)
    rows, largest = rng.randint(1, 5), rng.choice([1, 9, 2**63 - 1])
    columns = rows + rng.randint(0, 1)
    table = [[rng.randint(-largest, largest) for _ in range(columns)] for _ in range(rows)]
    injections = itertools.permutations(range(columns), rows)
    expected = sum(math.prod(table[i][j] for i, j in enumerate(injection)) for injection in injections)
    array = np.array(table)
    for form in table, array, array.T, list(array), scipy.sparse.csr_array(array), scipy.sparse.coo_matrix(array):
        assert permatch.permanent(form) == expected
    assert permatch.permanent(table, modulus=2**63) == expected % 2**63


def test_every_form_of_a_graph() -> None:
    petersen = nx.petersen_graph()
    edges = list(petersen.edges)
    named = ((f"v{u}", f"v{v}") for u, v in edges)
    for form in petersen, edges, set(edges), np.array(edges), named:
        assert permatch.count(form) == 6
    for matrix in nx.to_numpy_array(petersen), nx.to_numpy_array(petersen) > 0, nx.to_scipy_sparse_array(petersen):
        assert permatch.count(matrix, kind="adjacency") == permatch.hafnian(matrix) == 6
        assert permatch.count(matrix, kind="biadjacency") == permatch.permanent(petersen) == 60
    assert permatch.cycle_weights(petersen)[:7] == [1, 0, 0, 0, 0, 12, 10]
    assert permatch.cut_weights(petersen, partitions=True) == [2 * cuts for cuts in permatch.cut_weights(petersen)]


def test_networkx_weights_parallel_edges_loops_and_isolated_vertices() -> None:
    graph = nx.MultiGraph([(0, 1), (0, 1, {"weight": -5}), (1, 1)])
    assert (permatch.count(graph), permatch.count(graph, weight=None), permatch.permanent(graph)) == (-4, 2, 16)
    graph.add_nodes_from("ab")
    assert permatch.count(graph) == 0
    assert permatch.permanent(nx.cycle_graph(3, nx.DiGraph)) == 1
    assert permatch.count(nx.Graph()) == permatch.count([]) == permatch.permanent([]) == 1


def test_sparse_values_at_one_position_add_as_in_scipy() -> None:
    for values, expected in ([2, 3], 5), ([True, True], 1):
        assert permatch.permanent(scipy.sparse.coo_array((values, ([0, 0], [0, 0])))) == expected


def test_results_of_any_size() -> None:
    assert permatch.permanent(np.full((41, 41), -3)) == (-3) ** 41 * math.factorial(41)
    assert permatch.count([(2 * k, 2 * k + 1, -(2**63)) for k in range(301)]) == (-(2**63)) ** 301


@pytest.mark.parametrize("value", [7.0, Fraction(14, 2), Decimal("7.0"), np.float32(7), np.uint8(7), 7 + 0j])
def test_whole_numbers_of_any_type(value: Any) -> None:
    assert permatch.permanent([[value]]) == 7


@pytest.mark.parametrize(
    ("values", "error"),
    [
        (
            [0.5, Fraction(1, 3), Fraction(1, 10**5000), Decimal("1.5"), 1j, math.nan, math.inf, np.float32(0.5)],
            ValueError,
        ),
        ([2**63, -(2**63) - 1, 10**5000, np.uint64(2**63), 2.0**53, np.float32(2**24)], OverflowError),
        (["1", None, [1]], TypeError),
    ],
)
def test_cuts_and_cycles_truncate_nothing(values: list[Any], error: type[Exception]) -> None:
    for value in values:
        with pytest.raises(error):
            permatch.cut_weights([(0, 1, value)])
        with pytest.raises(error):
            permatch.cycle_weights(nx.Graph([(0, 1, {"weight": value})]))


@pytest.mark.parametrize(
    ("graph", "option", "answers"),
    [
        ([[1, 2], [3, 4]], "kind", {"edges": 1, "biadjacency": 10}),
        (1 - np.eye(4), "kind", {"adjacency": 3, "biadjacency": 9}),
        ([("a", "b"), ("b", "a")], "repeats", {"merge": 1, "parallel": 2}),
    ],
)
def test_an_ambiguous_graph_asks(graph: Any, option: str, answers: dict[str, int]) -> None:
    with pytest.raises(ValueError, match=f"{option}="):
        permatch.count(graph)
    for choice, expected in answers.items():
        assert permatch.count(graph, **dict[str, Any]({option: choice})) == expected


@pytest.mark.parametrize(
    ("graph", "options", "words"),
    [
        (nx.DiGraph([(0, 1)]), {}, "directed"),
        ([[1, 2, 3, 4], [5]], {}, "length"),
        ([[0, 1], [0, 0]], {"kind": "adjacency"}, "symmetric"),
        ([(0, 1, 2), (1, 0, 3)], {"repeats": "merge"}, "merged"),
        ([(0, 1)], {"kind": "tree"}, "kind"),
        ({0: [1], 1: [0]}, {}, "dict"),
        (nx.MultiGraph([(0, 1)]).edges, {}, "EdgeView"),
        ("C~", {}, "str"),
        ([1, 2], {}, "int"),
    ],
)
def test_a_bad_graph_says_why(graph: Any, options: Any, words: str) -> None:
    with pytest.raises((TypeError, ValueError), match=words):
        permatch.count(graph, **options)
