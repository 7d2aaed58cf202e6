"""Cuts with weights of either sign."""

import itertools
import random
from collections import Counter

import pytest

import permatch


@pytest.mark.parametrize("method", ["auto", "frontier", "cutspace", "cutspace-basic"])
@pytest.mark.parametrize("factor", [1, 10**12])
def test_levels_are_those_of_the_definition(method: str, factor: int) -> None:
    draw = random.Random(0)
    edges = [(u, v, factor * draw.choice([-3, -1, 1, 2])) for u, v in itertools.combinations(range(7), 2)]
    spins = itertools.product([0, 1], repeat=7)
    expected = sorted(Counter(sum(w for u, v, w in edges if spin[u] != spin[v]) for spin in spins).items())
    assert list(permatch.cut_levels(edges, partitions=True, method=method, memory=1 << 20).items()) == expected
    assert permatch.cut_levels(edges, method=method) == {weight: count // 2 for weight, count in expected}


def test_a_file_gives_levels_and_a_modulus_leaves_out_zeros() -> None:
    graph = permatch.read_graph(b"p edge 3 3\ne 1 2 1\ne 2 3 1\ne 3 1 -3\n")
    assert permatch.cut_levels(graph, modulus=2) == {0: 1, 2: 1}
    with pytest.raises(ValueError, match="levels"):
        permatch.cut_weights(graph)


def test_a_cut_beyond_64_bits_is_an_overflow() -> None:
    with pytest.raises(OverflowError, match="common factor"):
        permatch.cut_levels([(0, 1, 2**62), (1, 2, 2**62)])
