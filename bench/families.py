"""What the name of a generated input stands for. The numbers in a name are the parameters of its family."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import instances
from formats import decimals, dense, dimacs, graph6, matrix_market


@dataclass
class Family:
    """`text` takes the numbers that stand for each # in the name, and then the seed if the family is random."""

    name: str
    description: str
    text: Callable[..., str]
    is_random: bool = True


def cubic_stream(graphs: int, order: int, seed: int) -> str:
    generator = instances.seeded(order, seed)
    return "".join(graph6(instances.regular_graph(order, 3, generator)) for _ in range(graphs))


def decimal_matrix(order: int, places: int, seed: int) -> str:
    return decimals(instances.random_matrix(order, order, 1 - 10**places, 10**places - 1, seed), places)


def glass(graph: instances.Graph, seed: int) -> str:
    return dimacs(graph, instances.seeded(graph[0], seed).choices([-1, 1], k=len(graph[1])))


FAMILIES = [
    Family(
        "binary-#-p#.txt",
        "a 0/1 matrix of order {}, each entry 1 with probability {}%",
        lambda order, percent, seed: dense(instances.binary_matrix(order, percent, seed)),
    ),
    Family(
        "integer-#.txt",
        "a matrix of order {} with uniform entries from -9 to 9",
        lambda order, seed: dense(instances.random_matrix(order, order, -9, 9, seed)),
    ),
    Family(
        "signed-#-bits#.txt",
        "a matrix of order {} with uniform entries of a sign and {} bits",
        lambda order, bits, seed: dense(instances.random_matrix(order, order, -(2**bits), 2**bits - 1, seed)),
    ),
    Family(
        "decimal-#-places#.txt", "a matrix of order {} with uniform entries of {} places in -1 to 1", decimal_matrix
    ),
    Family(
        "glass-torus-#.col",
        "the square torus of side {}, with random couplings of -1 and 1",
        lambda side, seed: glass(instances.torus(side), seed),
    ),
    Family(
        "glass-#-p#.col",
        "a graph on {} vertices, each edge present with probability {}%, with random couplings of -1 and 1",
        lambda order, percent, seed: glass(instances.random_graph(order, percent, seed), seed),
    ),
    Family(
        "glass-cubic-#.col",
        "a uniform random cubic graph on {} vertices, with random couplings of -1 and 1",
        lambda order, seed: glass(instances.regular_graph(order, 3, instances.seeded(order, seed)), seed),
    ),
    Family(
        "rectangular-#x#.txt",
        "a {} by {} matrix with uniform entries from 0 to 5",
        lambda rows, columns, seed: dense(instances.random_matrix(rows, columns, 0, 5, seed)),
    ),
    Family(
        "code-#x#.txt",
        "{} random binary words of length {}",
        lambda rows, columns, seed: dense(instances.random_matrix(rows, columns, 0, 1, seed)),
    ),
    Family(
        "bipartite-#-deg#.mtx",
        "a bipartite graph with {} vertices a side, the union of {} disjoint random matchings",
        lambda order, degree, seed: matrix_market(instances.regular_matrix(order, degree, seed)),
    ),
    Family(
        "bipartite-#-p#.mtx",
        "a bipartite graph with {} vertices a side, each edge present with probability {}%",
        lambda order, percent, seed: matrix_market(instances.binary_matrix(order, percent, seed)),
    ),
    Family(
        "graph-#-p#.col",
        "a graph on {} vertices, each edge present with probability {}%",
        lambda order, percent, seed: dimacs(instances.random_graph(order, percent, seed)),
    ),
    Family(
        "cubic-#.col",
        "a uniform random cubic graph on {} vertices",
        lambda order, seed: dimacs(instances.regular_graph(order, 3, instances.seeded(order, seed))),
    ),
    Family("stream-#-cubic-#.g6", "{} uniform random cubic graphs on {} vertices", cubic_stream),
    Family(
        "clusters-#x#-links#.col",
        "a binary tree of {} random 4-regular graphs on {} vertices, each joined to its parent by {} disjoint edges",
        lambda count, size, links, seed: dimacs(instances.clusters(count, size, links, seed)),
    ),
    Family(
        "triangulated-#x#.col",
        "a {}x{} board with a random diagonal in each square",
        lambda rows, columns, seed: dimacs(instances.triangulated_board(rows, columns, seed)),
    ),
    Family(
        "grid-#-chords#.col",
        "one square board of side {} with {} random extra edges",
        lambda side, chords: dimacs(instances.board_with_chords(side, chords, 0)),
        False,
    ),
    Family("grid-#.col", "the square board of side {}", lambda side: dimacs(instances.box(side, side)), False),
    Family("box-#x#x#.col", "the {}x{}x{} lattice", lambda *sides: dimacs(instances.box(*sides)), False),
    Family("ladder-#.col", "the ladder on {} vertices", lambda order: dimacs(instances.box(2, order // 2)), False),
    Family("torus-#.col", "the square torus of side {}", lambda side: dimacs(instances.torus(side)), False),
    Family("king-#.col", "a king's moves on a board of side {}", lambda side: dimacs(instances.king(side)), False),
    Family("knight-#.col", "a knight's moves on a board of side {}", lambda n: dimacs(instances.knight(n)), False),
    Family("aztec-#.col", "the Aztec diamond of order {}", lambda n: dimacs(instances.aztec_diamond(n)), False),
    Family("ones-#.txt", "the matrix of ones of order {}", lambda n: dense(instances.without_diagonals(n, 0)), False),
    Family("menage-#.txt", "the menage matrix of order {}", lambda n: dense(instances.without_diagonals(n, 2)), False),
    Family("golay-24.txt", "the extended binary Golay code", lambda: dense(instances.golay_code()), False),
]


def parse(name: str) -> tuple[Family, list[int]]:
    for family in FAMILIES:
        if match := re.fullmatch(r"(\d+)".join(map(re.escape, family.name.split("#"))), name):
            return family, [int(number) for number in match.groups()]
    raise ValueError(f"no family has a member called {name}")
