"""The text of the files that the benchmark writes."""

import random
from collections.abc import Sequence

from instances import Graph, Matrix


def dense(matrix: Matrix) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in matrix)


def decimals(matrix: Matrix, places: int) -> str:
    """Each entry over 10^places, which it must be less than in magnitude."""
    return "".join(" ".join(f"{'-' * (entry < 0)}0.{abs(entry):0{places}}" for entry in row) + "\n" for row in matrix)


def matrix_market(matrix: Matrix) -> str:
    """The pattern of the matrix."""
    cells = [f"{i} {j}\n" for i, row in enumerate(matrix, 1) for j, entry in enumerate(row, 1) if entry]
    head = f"%%MatrixMarket matrix coordinate pattern general\n{len(matrix)} {len(matrix[0])} {len(cells)}\n"
    return head + "".join(cells)


def dimacs(graph: Graph, weights: Sequence[object] = ()) -> str:
    """With the vertices and the edges shuffled, so that their order gives no structure away.

    The weights go to the edges in their shuffled order.
    """
    order, edges = graph
    generator = random.Random(order)
    names = generator.sample(range(1, order + 1), order)
    ends = [f"e {names[u]} {names[v]}" for u, v in generator.sample(edges, len(edges))]
    lines = [f"{pair} {weights[index]}\n" if weights else f"{pair}\n" for index, pair in enumerate(ends)]
    return f"p edge {order} {len(edges)}\n" + "".join(lines)


def graph6(graph: Graph) -> str:
    """For at most 62 vertices, with the lower end of each edge first."""
    order, edges = graph
    sextets = [0] * ((order * (order - 1) // 2 + 5) // 6)
    for u, v in edges:
        at, bit = divmod(v * (v - 1) // 2 + u, 6)
        sextets[at] |= 32 >> bit
    return "".join(chr(63 + value) for value in [order, *sextets]) + "\n"
