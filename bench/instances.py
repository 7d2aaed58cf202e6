"""Seeded inputs, and the clean files of the corpus as the peers need them."""

import random
from pathlib import Path

import networkx as nx
import numpy as np
import scipy.io

Matrix = list[list[int]]
Edges = list[tuple[int, int]]


def read_matrix(file: Path) -> Matrix:
    """A dense text matrix, or the pattern of a Matrix Market one."""
    if file.suffix == ".mtx":
        return [[int(value != 0) for value in row] for row in scipy.io.mmread(file).toarray()]
    return [[int(word) for word in line.split()] for line in file.read_text().splitlines()]


def read_graph(file: Path) -> tuple[int, Edges]:
    """The order and the edges of a DIMACS graph, or of the bipartite graph of a matrix."""
    if file.suffix != ".col":
        matrix = read_matrix(file)
        return 2 * len(matrix), [(int(row), len(matrix) + int(column)) for row, column in np.argwhere(matrix)]
    lines = [line.split() for line in file.read_text().splitlines()]
    order = next(int(line[2]) for line in lines if line[0] == "p")
    return order, [(int(line[1]) - 1, int(line[2]) - 1) for line in lines if line[0] == "e"]


def write_matrix(file: Path, matrix: Matrix) -> Path:
    file.write_text("".join(" ".join(map(str, row)) + "\n" for row in matrix))
    return file


def write_graph(file: Path, order: int, edges: Edges) -> Path:
    """As DIMACS, with the vertices shuffled."""
    names = random.Random(order).sample(range(1, order + 1), order)
    file.write_text(f"p edge {order} {len(edges)}\n" + "".join(f"e {names[u]} {names[v]}\n" for u, v in edges))
    return file


def random_matrix(order: int, low: int, high: int, seed: int = 0) -> Matrix:
    generator = random.Random(order + 1000 * seed)
    return [[generator.randint(low, high) for _ in range(order)] for _ in range(order)]


def random_graph(order: int) -> Edges:
    """Each pair is an edge with probability one half."""
    return list(nx.gnp_random_graph(order, 0.5, seed=order).edges)


def regular_matrix(order: int, degree: int) -> Matrix:
    """The biadjacency matrix of a random regular bipartite graph: a sum of disjoint permutations."""
    generator = random.Random(order)
    matrix = [[0] * order for _ in range(order)]
    while sum(matrix[0]) < degree:
        cells = list(enumerate(generator.sample(range(order), order)))
        if not any(matrix[row][column] for row, column in cells):
            for row, column in cells:
                matrix[row][column] = 1
    return matrix


def box(*sides: int) -> tuple[int, Edges]:
    """The lattice graph with these side lengths."""
    graph = nx.convert_node_labels_to_integers(nx.grid_graph(list(sides)))
    return len(graph), list(graph.edges)
