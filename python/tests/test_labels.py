"""What the labels and the types of an input say is not lost on the way."""

import math
import warnings
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import permatch

pytestmark = pytest.mark.filterwarnings("error::permatch.ReadingWarning")


def square(**attributes: list[int]) -> Any:
    graph = nx.cycle_graph(4)
    for name, values in attributes.items():
        nx.set_edge_attributes(graph, dict(zip([(0, 1), (1, 2), (2, 3), (3, 0)], values, strict=True)), name)
    return graph


def test_a_frame_of_edges_goes_by_the_names_of_its_columns() -> None:
    graph = square(weight=[2, 3, 5, 7], length=[11, 13, 17, 19])
    frame = nx.to_pandas_edgelist(graph)
    for shuffled in frame, frame[["weight", "target", "length", "source"]], frame.rename(columns=str.title):
        assert permatch.count(shuffled) == permatch.hafnian(shuffled) == 2 * 5 + 3 * 7
        assert permatch.permanent(shuffled) == permatch.permanent(graph)
    assert permatch.count(frame, weight="length") == 11 * 17 + 13 * 19
    assert permatch.count(frame, weight=None) == permatch.count(frame.drop(columns="weight").assign(year=1999)) == 2
    with pytest.raises(ValueError, match="no column 'cost'"):
        permatch.count(frame, weight="cost")


@pytest.mark.parametrize("ends", [("u", "v"), ("source_id", "target_id"), ("FromNodeId", "ToNodeId"), ("a", "b")])
def test_the_ends_go_by_many_names(ends: tuple[str, str]) -> None:
    frame = nx.to_pandas_edgelist(square(cost=[2, 3, 5, 7], cap=[9] * 4, load=[8] * 4), *ends)
    assert permatch.count(frame, weight="cost") == 31
    assert permatch.count(frame[["cost", *ends]].rename(columns={"cost": "edge_weight"})) == 31
    assert permatch.count(frame[[*ends, "cost"]], weight=None) == permatch.count(frame[list(ends)].assign(time=9)) == 2


def test_the_named_ends_are_found_among_other_columns() -> None:
    frame = nx.to_pandas_edgelist(square(cost=[2, 3, 5, 7], cap=[9] * 4))
    assert permatch.count(frame.rename(columns={"cost": 0, "cap": 1})) == 2
    lettered = frame.rename(columns={"source": "u", "target": "v"})
    assert permatch.count(lettered[["cap", "cost", "u", "v"]], weight="cost") == 31
    both = pd.DataFrame({"source_id": [0, 1, 2, 3], "source": list("pqrs"), "target": list("qrsp")})
    assert permatch.count(both.assign(target_id=[1, 2, 3, 0])) == 2
    with pytest.warns(permatch.ReadingWarning, match="'valid' is read as weights"):
        permatch.count(frame[["source", "target"]].assign(valid=1))


def test_ends_that_are_guessed_among_other_columns_are_named() -> None:
    frame = pd.DataFrame({"a": list("pqrs"), "b": list("qrsp")})
    bonds = frame.assign(bond=list("wxyz"))[["bond", "a", "b"]]
    for unclear in frame.reset_index(), frame.assign(weight=2).reset_index(), bonds:
        with pytest.warns(permatch.ReadingWarning, match="and 'a' are read as the ends"):
            permatch.count(unclear)
    assert permatch.count(frame.assign(label="x")) == 2


def test_a_matrix_stays_one_whatever_its_labels() -> None:
    rows = [[1, 2, 3, 4], [1, 3, 3, 5], [5, 6, 7, 8], [3, 4, 9, 1]]
    expected = permatch.permanent(rows)
    assert permatch.permanent(pd.DataFrame(rows, columns=["site1", "site2", "site3", "site4"])) == expected
    assert permatch.permanent(pd.DataFrame(rows).astype(pd.SparseDtype(float, 0))) == expected
    assert permatch.permanent(pd.DataFrame([[1, 2], [3, 4]], index=[True, False], columns=[False, True])) == 10
    with pytest.warns(permatch.ReadingWarning, match="read as a matrix"):
        assert permatch.permanent(pd.DataFrame(rows, columns=["start", "mid", "late", "end"])) == expected


def test_a_lone_third_column_stays_the_weight_with_a_warning() -> None:
    frame = nx.to_pandas_edgelist(square(length=[2, 3, 5, 7]))
    with pytest.warns(permatch.ReadingWarning, match="'length'") as caught:
        assert permatch.count(frame) == 31
    assert caught[0].filename == __file__
    assert isinstance(caught[0].message, Warning)
    remedies = permatch.details(caught[0].message).remedies
    assert [permatch.count(frame, **dict[str, Any]({remedy.setting: remedy.value})) for remedy in remedies] == [31, 2]


def test_a_frame_of_entries_is_lined_up_by_its_labels() -> None:
    frame = nx.to_pandas_adjacency(square(weight=[2, 3, 5, 7]))[[2, 0, 3, 1]]
    assert permatch.hafnian(frame) == permatch.count(frame, kind="adjacency") == 31
    assert permatch.permanent(pd.DataFrame({"a": [2**60 + 1, 0], "b": [0.0, 1.0]})) == 2**60 + 1
    with pytest.raises(ValueError, match="coo_array"):
        permatch.permanent(pd.DataFrame({"row": [0, 1], "col": [0, 1], "value": [2, 3]}))


def test_the_keys_of_a_multigraph_are_no_weights() -> None:
    graph = nx.MultiGraph([(0, 1), (0, 1, {"weight": 5}), (2, 3)])
    assert permatch.count(graph.edges(keys=True, data=True)) == permatch.count(graph) == 6
    assert permatch.count(graph.edges(keys=True, data="weight", default=1)) == 6
    assert permatch.count(graph.edges(data=True), repeats="parallel") == 6
    assert permatch.count(nx.to_pandas_edgelist(nx.MultiGraph(square()), edge_key="key")) == 2
    with pytest.warns(permatch.ReadingWarning, match="keys of a multigraph"):
        permatch.count(list(nx.MultiGraph(square()).edges))


@pytest.mark.parametrize("missing", [math.nan, np.float32("nan"), pd.NA, pd.NaT])
def test_a_missing_value_is_no_vertex(missing: Any) -> None:
    edges = [(0, 1), (1, 2), (2, missing), (missing, 0)]
    for form in edges, pd.DataFrame(edges, columns=["source", "target"]):
        with pytest.raises(ValueError, match="missing value"):
            permatch.count(form)


@pytest.mark.parametrize(("kind", "digits"), [(np.float16, 11), (np.float32, 24), (np.complex64, 24), (float, 53)])
def test_each_float_is_trusted_as_far_as_it_holds_every_whole_number(kind: Any, digits: int) -> None:
    def forms(value: int) -> list[Any]:
        array = np.array([[value]], dtype=kind)
        sparse = [scipy.sparse.csr_array(array)] if digits > 11 else []
        return [array, list(array), [[array[0, 0]]], pd.DataFrame(array), *sparse]

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert {permatch.permanent(form) for form in forms(2**digits - 1)} == {2**digits - 1}
    for form in forms(2**digits + 1) + forms(-(2**digits) - 1):
        with pytest.warns(permatch.ReadingWarning, match="rounded.*exact=True"):
            assert abs(permatch.permanent(form)) == 2**digits


@pytest.mark.parametrize("vertex", [math.inf, -math.inf, math.nan])
def test_a_float_that_is_not_finite_hides_no_rounding(vertex: float) -> None:
    with pytest.raises(OverflowError, match="rounded"):
        permatch.cut_weights(np.array([[0, vertex, 2**24 + 1]], dtype=np.float32))


def test_a_float_that_may_have_been_rounded_is_no_vertex() -> None:
    edges = np.array([[0, 2**24, 0.5], [1, 2**24 + 1, 0.5]], dtype=np.float32)
    for form in edges, pd.DataFrame(edges, columns=["source", "target", "weight"]):
        with pytest.raises(OverflowError, match="several vertices"):
            permatch.count(form)


def test_triples_lose_their_weights_if_none_is_wanted() -> None:
    for weight in 5, 0.5:
        assert permatch.count([(0, 1, weight), (2, 3, weight)], weight=None) == 1


def test_points_are_no_edges_of_an_adjacency_matrix() -> None:
    points = pd.DataFrame({"u": [0.5, 0.25], "v": [0.125, 0.75], "weight": [0.5, 0.5]})
    with pytest.raises(ValueError, match="fractional vertices"):
        permatch.permanent(points)
    with pytest.raises(ValueError, match="fractional vertices"):
        permatch.count([(0.5, 0.25, 0.1), (1.5, 0.75, 0.2)], weight=None)


def test_a_rounded_vertex_does_not_hide_behind_an_int() -> None:
    frame = pd.DataFrame({"source": [2**24, 0], "target": np.array([1, 2**24 + 1], "f4")})
    with pytest.raises(OverflowError, match="several vertices"):
        permatch.count(frame)
