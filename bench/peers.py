"""Other programs. `python peers.py PEER FILE...` runs one and prints its seconds and its result for each file.

Each function prepares its input and returns the call to time. Imports and compilation are not timed.
"""

import ctypes
import importlib
import itertools
import os
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

from instances import Graph, Matrix, bipartite_graph
from needs import flint_library

Call = Callable[[], object]
MEMORY = 12 << 30


def read_matrix(file: Path) -> Matrix:
    """A dense text matrix, or the pattern of a Matrix Market one."""
    if file.suffix == ".mtx":
        import scipy.io

        return [[int(value != 0) for value in row] for row in scipy.io.mmread(file).toarray()]
    return [[int(word) for word in line.split()] for line in file.read_text().splitlines()]


def read_graph(file: Path) -> Graph:
    """A DIMACS graph, or the bipartite graph of a matrix."""
    if file.suffix != ".col":
        return bipartite_graph(read_matrix(file))
    lines = [line.split() for line in file.read_text().splitlines()]
    order = next(int(line[2]) for line in lines if line[0] == "p")
    return order, [(int(line[1]) - 1, int(line[2]) - 1) for line in lines if line[0] == "e"]


def flint_permanent(file: Path) -> Call:
    importlib.import_module("flint")  # It loads what the library depends on.
    flint, rows = ctypes.CDLL(str(flint_library())), read_matrix(file)
    matrix, result, word = ctypes.create_string_buffer(64), ctypes.c_long(0), ctypes.c_long
    flint.fmpz_mat_entry.restype = ctypes.c_void_p
    flint.fmpz_get_str.restype = ctypes.c_char_p
    flint.fmpz_mat_init(matrix, word(len(rows)), word(len(rows)))
    for row, column in itertools.product(range(len(rows)), repeat=2):
        entry = ctypes.c_void_p(flint.fmpz_mat_entry(matrix, word(row), word(column)))
        flint.fmpz_set_str(entry, str(rows[row][column]).encode(), 10)

    def call() -> str:
        flint.fmpz_mat_permanent(ctypes.byref(result), matrix)
        return str(flint.fmpz_get_str(None, 10, ctypes.byref(result)).decode())

    return call


def flint_determinant(file: Path) -> Call:
    """The Kasteleyn matrix of the square board with as many cells as the file has vertices."""
    import flint

    cells, _ = read_graph(file)
    side = round(cells**0.5)
    matrix = flint.fmpz_mat(cells // 2, cells // 2)
    for row, column in itertools.product(range(side), repeat=2):
        for down, right in [(0, 1), (0, -1), (1, 0), (-1, 0)]:
            if (row + column) % 2 == 0 and 0 <= row + down < side and 0 <= column + right < side:
                cell = row * side + column
                matrix[cell // 2, (cell + down * side + right) // 2] = -1 if down and column % 2 else 1
    return lambda: abs(matrix.det())


def kasteleyn_product(file: Path) -> Call:
    """The closed form for that board, of even side, in interval arithmetic that pins down one integer."""
    import flint

    cells, _ = read_graph(file)
    side = round(cells**0.5)
    flint.ctx.prec = cells // 2 + 200

    def call() -> object:
        squares = [4 * (flint.arb(j) / (side + 1)).cos_pi() ** 2 for j in range(1, side // 2 + 1)]
        product = flint.arb(1)
        for one, other in itertools.product(squares, repeat=2):
            product *= one + other
        whole = product.unique_fmpz()
        if whole is None:
            raise RuntimeError("the precision is too low")
        return whole

    return call


def walrus_permanent(file: Path) -> Call:
    import numpy as np
    import thewalrus

    matrix = np.loadtxt(file)
    thewalrus.perm(np.ones((5, 5)))
    return lambda: float(thewalrus.perm(matrix))


def walrus_hafnian(file: Path) -> Call:
    """By its recursive method, which is far quicker on real matrices than its default, and rounds less."""
    import numpy as np
    import thewalrus

    order, edges = read_graph(file)
    matrix = np.zeros((order, order))
    for u, v in edges:
        matrix[u, v] = matrix[v, u] = 1
    thewalrus.hafnian(np.ones((12, 12)), method="recursive")
    return lambda: float(np.real(thewalrus.hafnian(matrix, method="recursive")))


def exqalibur(file: Path) -> Call:
    import exqalibur
    import numpy as np

    exqalibur.Config.compute_max_thread_count = 1
    matrix = np.array(read_matrix(file), dtype=float)
    return lambda: float(exqalibur.permanent_fl(matrix, "glynn"))


def qc_permanent(file: Path) -> Call:
    import numpy as np
    import permanent

    matrix = np.array(read_matrix(file), dtype=float)
    return lambda: float(permanent.glynn(matrix))


def graphillion(file: Path) -> Call:
    from graphillion import GraphSet

    _, edges = read_graph(file)

    def call() -> object:
        GraphSet.set_universe(edges)
        return GraphSet.perfect_matchings().len()

    return call


def edges_at_each_vertex(file: Path) -> list[list[int]]:
    order, edges = read_graph(file)
    return [[index for index, edge in enumerate(edges) if vertex in edge] for vertex in range(order)]


def ganak(file: Path) -> Call:
    """A variable for each edge, and exactly one of them true at each vertex."""
    import pyganak

    stars = edges_at_each_vertex(file)

    def call() -> object:
        counter = pyganak.Counter()
        for star in stars:
            counter.add_clause([edge + 1 for edge in star])
            for one, other in itertools.combinations(star, 2):
                counter.add_clause([-one - 1, -other - 1])
        return counter.count()

    return call


def cotengra(file: Path) -> Call:
    """An index for each edge, and a tensor for each vertex that is 1 where exactly one of its edges is. In doubles."""
    import cotengra
    import numpy as np

    stars = edges_at_each_vertex(file)
    inputs = [tuple(cotengra.get_symbol(edge) for edge in star) for star in stars]
    tensors = [(np.indices([2] * len(star)).sum(axis=0) == 1).astype(float) for star in stars]

    def call() -> float:
        # The search ends once it has taken as long as its best tree will, at about the rate of one core.
        search = cotengra.HyperOptimizer(methods=["kahypar"], max_repeats=32, max_time="rate:3e8", parallel=False)
        tree = search.search(inputs, (), {index: 2 for term in inputs for index in term})
        # Slicing keeps each intermediate tensor within 2 GiB. As an option of the search, it would turn off the
        # reconfiguration of subtrees.
        return float(tree.slice_and_reconfigure(2**28).contract(tensors))

    return call


PEERS: dict[str, Callable[[Path], Call]] = {
    "FLINT": flint_permanent,
    "FLINT determinant": flint_determinant,
    "Kasteleyn's product": kasteleyn_product,
    "The Walrus": walrus_permanent,
    "The Walrus hafnian": walrus_hafnian,
    "Exqalibur": exqalibur,
    "qc-permanent": qc_permanent,
    "Graphillion": graphillion,
    "Ganak": ganak,
    "cotengra": cotengra,
}


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    sys.set_int_max_str_digits(0)
    calls = [PEERS[sys.argv[1]](Path(file)) for file in sys.argv[2:]]
    print("ready", flush=True)
    for call in calls:
        times: list[float] = []
        while sum(times) < 0.5 and len(times) < 5:
            started = time.perf_counter()
            result = call()
            times.append(time.perf_counter() - started)
        print(f"\nresult {min(times)} {result!s}", flush=True)


if __name__ == "__main__":
    main()
