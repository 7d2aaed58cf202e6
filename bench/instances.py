"""Generators of matrices and graphs. A random one depends only on its size and its seed."""

import itertools
import random
from collections.abc import Sequence

Matrix = list[list[int]]
Edges = list[tuple[int, int]]
# The order and the edges.
Graph = tuple[int, Edges]


def seeded(size: int, seed: int) -> random.Random:
    return random.Random(size + 1000 * seed)


def random_matrix(rows: int, columns: int, low: int, high: int, seed: int) -> Matrix:
    generator = seeded(rows, seed)
    return [[generator.randint(low, high) for _ in range(columns)] for _ in range(rows)]


def binary_matrix(order: int, percent: int, seed: int) -> Matrix:
    generator = seeded(order, seed)
    return [[int(100 * generator.random() < percent) for _ in range(order)] for _ in range(order)]


def regular_matrix(order: int, degree: int, seed: int) -> Matrix:
    """The biadjacency matrix of a random regular bipartite graph: a sum of disjoint permutations."""
    generator = seeded(order, seed)
    matrix = [[0] * order for _ in range(order)]
    while sum(matrix[0]) < degree:
        cells = list(enumerate(generator.sample(range(order), order)))
        if not any(matrix[row][column] for row, column in cells):
            for row, column in cells:
                matrix[row][column] = 1
    return matrix


def without_diagonals(order: int, diagonals: int) -> Matrix:
    """All ones, but for so many cyclic diagonals."""
    return [[int((column - row) % order >= diagonals) for column in range(order)] for row in range(order)]


def golay_code() -> Matrix:
    """The shifts of the generator polynomial, each with a parity bit."""
    powers = {0, 2, 4, 5, 6, 10, 11}
    return [[int(column - row in powers) for column in range(23)] + [1] for row in range(12)]


def bipartite_graph(matrix: Matrix) -> Graph:
    rows = len(matrix)
    edges = [(row, rows + column) for row in range(rows) for column, entry in enumerate(matrix[row]) if entry]
    return rows + len(matrix[0]), edges


def random_graph(order: int, percent: int, seed: int) -> Graph:
    generator = seeded(order, seed)
    return order, [pair for pair in itertools.combinations(range(order), 2) if 100 * generator.random() < percent]


def regular_graph(order: int, degree: int, generator: random.Random) -> Graph:
    """Uniform among the simple ones: ends of edges are paired at random until no loop or repeat occurs."""
    ends = list(range(order)) * degree
    while True:
        generator.shuffle(ends)
        edges = {(min(pair), max(pair)) for pair in zip(ends[::2], ends[1::2]) if pair[0] != pair[1]}
        if 2 * len(edges) == len(ends):
            return order, sorted(edges)


def clusters(count: int, size: int, links: int, seed: int) -> Graph:
    """Random 4-regular clusters in a balanced binary tree, each joined to its parent by disjoint random edges."""
    generator = seeded(count * size, seed)
    members = [range(cluster * size, (cluster + 1) * size) for cluster in range(count)]
    edges: Edges = []
    for cluster, own in enumerate(members):
        edges += [(own[u], own[v]) for u, v in regular_graph(size, 4, generator)[1]]
        if cluster:
            edges += zip(generator.sample(own, links), generator.sample(members[(cluster - 1) // 2], links))
    return count * size, edges


def lattice(cells: Sequence[tuple[int, ...]], steps: Sequence[tuple[int, ...]], period: int = 0) -> Graph:
    """Joins the cells that are a step apart. With a period, steps wrap around."""
    number = {cell: index for index, cell in enumerate(cells)}
    edges = []
    for cell, step in itertools.product(cells, steps):
        other = tuple((at + by) % period if period else at + by for at, by in zip(cell, step))
        if other in number:
            edges.append((number[cell], number[other]))
    return len(cells), edges


def cells_of(*sides: int) -> list[tuple[int, ...]]:
    return list(itertools.product(*map(range, sides)))


def box(*sides: int) -> Graph:
    axes = range(len(sides))
    return lattice(cells_of(*sides), [tuple(int(axis == along) for axis in axes) for along in axes])


def torus(side: int) -> Graph:
    return lattice(cells_of(side, side), [(0, 1), (1, 0)], side)


def king(side: int) -> Graph:
    return lattice(cells_of(side, side), [(0, 1), (1, -1), (1, 0), (1, 1)])


def knight(side: int) -> Graph:
    return lattice(cells_of(side, side), [(1, -2), (1, 2), (2, -1), (2, 1)])


def aztec_diamond(order: int) -> Graph:
    side = 2 * order
    inside = [cell for cell in cells_of(side, side) if sum(abs(2 * at + 1 - side) for at in cell) <= side]
    return lattice(inside, [(0, 1), (1, 0)])


def triangulated_board(rows: int, columns: int, seed: int) -> Graph:
    order, edges = box(rows, columns)
    generator = seeded(order, seed)
    for row, column in cells_of(rows - 1, columns - 1):
        corner = row * columns + column
        edges.append(generator.choice([(corner, corner + columns + 1), (corner + 1, corner + columns)]))
    return order, edges


def board_with_chords(side: int, chords: int, seed: int) -> Graph:
    order, edges = box(side, side)
    generator, wanted = seeded(order, seed), len(edges) + chords
    while len(edges) < wanted:
        u, v = sorted(generator.sample(range(order), 2))
        if (u, v) not in edges:
            edges.append((u, v))
    return order, edges
