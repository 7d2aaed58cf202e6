"""Long integers, fractions, decimals and floats, against the definitions over Fraction."""

import decimal
import io
import itertools
import math
import random
import time
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import permatch

pytestmark = pytest.mark.filterwarnings("error")

DRAWS: dict[str, Callable[[random.Random], Any]] = {
    "long": lambda rng: rng.randint(-(2**200), 2**200),
    "fraction": lambda rng: Fraction(2 * rng.randint(-9, 9) + 1, 2 * rng.choice([1, 3, 7, 3**50])),
    "decimal": lambda rng: Decimal(f"{10 * rng.randint(-(10**20), 10**20) + 1}e-{rng.randint(1, 30)}"),
    "float": lambda rng: rng.uniform(-1, 1) * 10.0 ** rng.randint(-20, 3),
}
TYPES = {"long": int, "fraction": Fraction, "decimal": Fraction, "float": float}


def fraction(value: Any) -> Fraction:
    return Fraction(*value.as_integer_ratio())


def permanent(table: Any) -> Fraction:
    injections = itertools.permutations(range(len(table[0])), len(table))
    return Fraction(sum(math.prod(fraction(table[i][j]) for i, j in enumerate(each)) for each in injections))


def hafnian(table: Any, vertices: list[int]) -> Fraction:
    if not vertices:
        return Fraction(1)
    first, *rest = vertices
    return Fraction(sum(fraction(table[first][v]) * hafnian(table, [u for u in rest if u != v]) for v in rest))


def assert_same(found: Any, expected: Any) -> None:
    assert (type(found), found) == (type(expected), expected)


@pytest.mark.parametrize("kind", DRAWS)
@pytest.mark.parametrize("seed", range(6))
def test_permanents_agree_with_the_definition(kind: str, seed: int) -> None:
    rng, rows, prime = random.Random(seed), 1 + seed % 5, 2**61 - 1
    table = [[DRAWS[kind](rng) for _ in range(rows + seed % 2)] for _ in range(rows)]
    expected, array = permanent(table), np.array(table, dtype=float if kind == "float" else object)
    forms: list[Any] = [table, array, array.T, pd.DataFrame(array)]
    for form in forms + ([scipy.sparse.csr_array(array)] if kind == "float" else []):
        assert_same(permatch.permanent(form), TYPES[kind](expected))
    assert_same(permatch.permanent(table, exact=True, verify=True), int(expected) if kind == "long" else expected)
    residue = expected.numerator * pow(expected.denominator, -1, prime) % prime
    assert_same(permatch.permanent(table, modulus=prime), residue)
    rounded = decimal.Context(prec=40).divide(expected.numerator, expected.denominator)
    assert_same(permatch.permanent(table, digits=40), rounded)


@pytest.mark.parametrize("kind", DRAWS)
@pytest.mark.parametrize("order", [2, 4, 8])
def test_every_form_of_a_graph_agrees_with_the_definition(kind: str, order: int) -> None:
    rng, table, graph = random.Random(order), [[0] * order for _ in range(order)], nx.Graph()
    edges = [(f"v{u}", f"v{v}", DRAWS[kind](rng)) for u, v in itertools.combinations(range(order), 2)]
    for u, v, weight in edges:
        table[int(u[1])][int(v[1])] = table[int(v[1])][int(u[1])] = weight
    graph.add_weighted_edges_from(edges)
    expected = TYPES[kind](hafnian(table, list(range(order))))
    frame = pd.DataFrame(edges, columns=["source", "target", "weight"])
    for form in edges, graph, list(graph.edges(data=True)), frame:
        assert_same(permatch.count(form), expected)
    for matrix in table, graph, frame:
        assert_same(permatch.hafnian(matrix), expected)
    for method in "auto", "frontier", "hafnian":
        assert_same(permatch.count(table, kind="adjacency", method=method), expected)


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64, np.longdouble, np.complex64, np.clongdouble])
def test_a_float_of_any_width_is_exactly_the_number_that_it_is(kind: Any) -> None:
    array = np.array([[1, 2], [4, -5]], dtype=kind) / kind(3)
    expected = permanent(array.real)
    sparse = [] if kind is np.float16 else [scipy.sparse.coo_array(array)]
    for form in array, [list(row) for row in array], np.ma.array(array), pd.DataFrame(array), *sparse:
        assert_same(permatch.permanent(form, exact=True), expected)
        assert_same(permatch.permanent(form), float(expected))


def test_integers_of_any_length() -> None:
    long = 7**20_000
    assert permatch.permanent([[long, 1], [-1, Fraction(1, long + 1)]]) == Fraction(-1, long + 1)
    assert permatch.count([(0, 1, -long), (2, 3, Decimal("1e5000"))]) == -long * 10**5000
    assert_same(permatch.permanent(np.full((2, 2), 2**64 - 1, dtype=np.uint64)), 2 * (2**64 - 1) ** 2)
    for edge in 2**63 - 1, 2**63, -(2**63), -(2**63) - 1, 2**64:
        assert_same(permatch.permanent([[edge, 0], [0, 1]]), edge)
    with pytest.raises(ValueError, match="repeats="):
        permatch.count([(0, 1, long), (1, 0, long)])


@pytest.mark.parametrize(
    ("diagonal", "expected"),
    [
        ([2.0, Fraction(6, 2), Decimal("5.0"), np.True_], 30),
        ([Fraction(1, 2), 2], Fraction(1)),
        ([Decimal("0.1"), 3.0], Fraction(3, 10)),
        ([0.5, 2], 1.0),
        ([0.5, 0], 0.0),
        ([0.5, Fraction(2, 3)], 1 / 3),
        ([0.5, 1e300, 1e-300], float(Fraction(1e300) * Fraction(1e-300) / 2)),
        ([5e-324, 0.75], 5e-324),
        ([Decimal("0e999999999"), -0.0], 0),
    ],
)
def test_the_type_follows_the_values_and_not_the_result(diagonal: list[Any], expected: Any) -> None:
    assert_same(permatch.count([(k, -1 - k, value) for k, value in enumerate(diagonal)], kind="edges"), expected)


def test_floats_are_added_and_cancel_exactly() -> None:
    assert_same(permatch.permanent([[1e16, 0.5], [1.0, 0.0]]), 0.5)
    assert_same(permatch.permanent([[0.1, 0.3], [-0.1, 0.3]]), 0.0)
    parts = [1e15, 0.01, -1e15]
    assert_same(permatch.permanent(scipy.sparse.coo_array((parts, ([0] * 3, [0] * 3)))), 0.01)
    assert_same(permatch.count(nx.MultiGraph([(0, 1, {"weight": part}) for part in parts])), 0.01)
    assert_same(permatch.count([("a", "b", 0.5), ("b", "a", Fraction(1, 2))], repeats="merge"), 0.5)


@pytest.mark.parametrize("large", [1e23, np.float32(1e23), np.longdouble(2) ** 200])
def test_a_large_whole_float_gives_an_int_and_a_warning(large: Any) -> None:
    with pytest.warns(permatch.ReadingWarning, match="rounded") as caught:
        assert_same(permatch.permanent([[large]]), int(large))
    assert caught[0].filename == __file__
    assert_same(permatch.permanent([[large]], exact=True), int(large))


@pytest.mark.parametrize("value", [1e-200, -1e200])
def test_a_result_outside_the_range_of_a_float_says_how_to_get_it(value: float) -> None:
    table = np.diag([value, value, 0.5])
    with pytest.raises(OverflowError, match=r"e[+-]\d{3}.*exact=True") as caught:
        permatch.permanent(table)
    remedies = permatch.details(caught.value).remedies
    exact, rounded = (permatch.permanent(table, **dict[str, Any]({each.setting: each.value})) for each in remedies)
    assert exact == Fraction(value) ** 2 / 2
    assert rounded == decimal.Context(prec=17).divide(exact.numerator, exact.denominator)


def test_digits_round_ties_to_even_and_keep_their_zeros() -> None:
    found = [str(permatch.permanent([[value]], digits=2)) for value in (0.125, Decimal("-0.135"), 995, 1, 0)]
    assert found == ["0.12", "-0.14", "1.0E+3", "1.0", "0.0"]


@pytest.mark.parametrize(
    ("values", "error", "words"),
    [
        (
            [math.nan, -math.inf, np.longdouble("inf"), Decimal("NaN"), Decimal("sNaN"), Decimal("Inf")],
            ValueError,
            "inf",
        ),
        ([1j, 0.5 + 1j, np.complex64(1j)], ValueError, "complex numbers are not taken"),
        ([Decimal("1e999999999"), Decimal("-1e-999999999"), Decimal("1e1000000")], permatch.LimitError, "limit"),
        (["0.5", None, pd.NA], TypeError, "not a number"),
    ],
)
def test_what_is_no_real_number_of_a_fair_length_is_refused(values: Any, error: type[Exception], words: str) -> None:
    start = time.process_time()
    for value in values:
        for form in [[value]], np.array([[value]]), nx.Graph([(0, 1, {"weight": value})]):
            with pytest.raises(error, match=words):
                permatch.permanent(form)
    assert time.process_time() - start < 1


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"digits": 0}, ValueError, "digits"),
        ({"digits": 10**6 + 1}, ValueError, "digits"),
        ({"digits": 2.0}, TypeError, "integer"),
        ({"digits": 2, "exact": True}, ValueError, "neither"),
        ({"digits": 2, "modulus": 7}, ValueError, "neither"),
        ({"exact": "no"}, TypeError, "exact"),
        ({"modulus": 6}, ValueError, "no inverse.*modulus="),
    ],
)
def test_bad_options(options: Any, error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=words):
        permatch.permanent([[0.5]], **options)


def test_coordinates_are_not_taken_for_weighted_edges() -> None:
    points = np.arange(12).reshape(4, 3) + 0.5
    for form in points, points.tolist(), pd.DataFrame(points, columns=["x", "y", "weight"]):
        with pytest.raises(ValueError, match="kind="):
            permatch.count(form)
        assert permatch.count(form, kind="edges") == points[:, 2].prod()
    assert permatch.count(np.array([[0, 1, 0.5], [2, 3, 0.5]])) == 0.25


@pytest.mark.parametrize("value", [0.5, Fraction(1, 2), Decimal("0.5"), 2**64])
def test_a_square_frame_of_any_numbers_could_be_a_matrix(value: Any) -> None:
    frame = pd.DataFrame({"a": [1, 2, 3], "b": [4, 5, 6], "c": [value, 1, 1]})
    with pytest.raises(ValueError, match="kind="):
        permatch.count(frame)
    assert permatch.count(frame, kind="biadjacency") == 27 * value + 31


def test_a_file_is_read_exactly() -> None:
    graph = permatch.read_graph(b"a b 0.1\nc d 1/3\ne f 100000000000000000001\n")
    assert graph.edges == [(0, 1, Fraction(1, 10)), (2, 3, Fraction(1, 3)), (4, 5, 10**20 + 1)]
    assert_same(permatch.count(graph), Fraction(10**20 + 1, 30))
    assert_same(permatch.count(graph, digits=3), Decimal("3.33e18"))
    with pytest.raises(ValueError, match="64-bit integers"):
        permatch.cycle_weights(graph)
    for text, expected in (b"4 0\n0 0.25\n", Fraction(1)), (b"2.0 0\n0 18446744073709551616\n", 2**65):
        assert_same(permatch.permanent(permatch.read_matrix(text)), expected)
    with pytest.raises(permatch.LimitError, match="limit of 1000000 digits"):
        permatch.read_matrix(b"1 0\n0 1e999999999\n")


def test_a_file_holds_the_digits_that_were_written_or_the_floats_that_were_saved() -> None:
    text, binary = io.BytesIO(), io.BytesIO()
    scipy.io.mmwrite(text, scipy.sparse.coo_array([[0.1]]), precision=3)
    np.save(binary, [[0.1]])
    assert permatch.read_matrix(text.getvalue()).entries == [(0, 0, Fraction(1, 10))]
    assert_same(permatch.permanent(permatch.read_matrix(binary.getvalue())), Fraction(0.1))
