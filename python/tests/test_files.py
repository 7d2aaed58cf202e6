"""Files, their names and their notes."""

import doctest
import gzip
import io
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pytest

import permatch

pytestmark = pytest.mark.filterwarnings("error::permatch.ReadingWarning")


def test_the_docstrings() -> None:
    failed, attempted = doctest.testmod(permatch._files)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.nx_pydot.write_dot, nx.write_multiline_adjlist])
def test_a_graph_keeps_its_names_and_weights(write: Any, tmp_path: Path) -> None:
    graph, path = nx.Graph([("Zoë", "Bo", {"weight": 3}), ("Cy", "Di", {"weight": -5})]), tmp_path / "graph"
    write(graph, path)
    for file in path, str(path), path.read_bytes(), io.BytesIO(gzip.compress(path.read_bytes()) + bytes(100)):
        read = permatch.read_graph(file)
        assert [(read.names[u], read.names[v], weight) for u, v, weight in read.edges] == [*graph.edges(data="weight")]
        assert permatch.count(read) == permatch.hafnian(permatch.read_matrix(path, purpose="hafnian")) == -15


def test_a_matrix(tmp_path: Path) -> None:
    np.save(tmp_path / "matrix.npy", np.asfortranarray([[1, 2, 0], [3, 4, 5]]))
    read = permatch.read_matrix(tmp_path / "matrix.npy")
    assert read.entries == [(0, 0, 1), (0, 1, 2), (1, 0, 3), (1, 1, 4), (1, 2, 5)]
    assert (permatch.permanent(read), read.row_names) == (25, ["1", "2"])
    labelled = permatch.read_matrix(b",cook,wash\nAnn,1,0\nBo,1,1\n")
    assert (labelled.row_names, labelled.column_names) == (["Ann", "Bo"], ["cook", "wash"])
    with pytest.raises(TypeError, match="read_graph"):
        permatch.count(read)  # type: ignore[arg-type]


def test_a_stream() -> None:
    assert [permatch.count(graph) for graph in permatch.read_graphs(b"A_\nC~\n")] == [1, 3]
    with pytest.raises(ValueError, match="read_graphs"):
        permatch.read_graph(b"A_\nC~\n")


def test_a_doubt_is_a_warning_whose_remedies_settle_it() -> None:
    file = b"0,1\n1,2\n2,3\n3,4\n4,1\n"
    with pytest.warns(permatch.ReadingWarning, match="line 1.*header=True or header=False") as caught:
        assert permatch.count(permatch.read_graph(file)) == 0
    assert isinstance(caught[0].message, Warning)
    found = permatch.details(caught[0].message)
    assert (found.line, caught[0].filename) == (1, __file__)
    settled = [permatch.read_graph(file, **dict[str, Any]({each.setting: each.value})) for each in found.remedies]
    assert [permatch.count(graph) for graph in settled] == [2, 0]
    with pytest.raises(ValueError, match="header=True"):
        permatch.read_graph(file, strict=True)


def test_a_refusal_names_keywords() -> None:
    with pytest.raises(ValueError, match=r"directed=True.*directed=False"):
        permatch.read_graph(b"digraph { a -> b }")
    assert permatch.count(permatch.read_graph(b"digraph { a -> b }", directed=False)) == 1
    with pytest.raises(ValueError, match="kind='adjacency'"):
        permatch.read_graph(b"[[0, 1], [1, 0]]")
    with pytest.raises(ValueError, match="no format"):
        permatch.read_graph(b"A_", format="graph6 --pattern")
    with pytest.raises(MemoryError, match="memory="):
        permatch.read_graph(b"1 1 1 1\n" * 10_000, memory=10_000)


def test_the_exception_of_a_file_comes_through() -> None:
    class Failing(io.BytesIO):
        def read1(self, size: int | None = -1) -> bytes:
            raise ConnectionResetError

    with pytest.raises(ConnectionResetError):
        permatch.read_graph(Failing())
