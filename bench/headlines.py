"""The README's table: rows of `dense`, `sparse`, `planar` and `calls`, each against the one peer that it names."""

from collections.abc import Iterator

import calls
import dense
import planar
import sparse
from inputs import Inputs
from measure import each, peer, seconds, times
from report import ratios, table

DENSE = [
    ("0/1 permanent, order 30", "permanent", "binary-30-p50.txt", "FLINT"),
    ("integer permanent, order 28", "permanent", "integer-28.txt", "Exqalibur"),
    ("dense graph, 40 vertices", "count", "graph-40-p50.col", "The Walrus hafnian"),
]
SPARSE = "bipartite-100-deg3.mtx"


def rows(inputs: Inputs) -> Iterator[list[object]]:
    for job, verb, name, other in DENSE:
        files = inputs.files(name)
        mine = each(verb, files)
        rival = dense.rival(other, verb, files, mine)
        cell = f"{other}, {rival.cell}{'' if rival.exact else ', rounded'}"
        yield [job, times(mine), cell, ratios(rival.seconds, seconds(mine))]

    files = inputs.files(SPARSE)
    mine, theirs = each(sparse.ARGUMENTS, files), [peer("cotengra", file, sparse.LIMIT) for file in files]
    cell = f"cotengra, {sparse.peer_cell(theirs, mine)}"
    yield ["cubic bipartite graph, 200 vertices", times(mine), cell, sparse.lead(theirs, mine)]

    our_time, their_time, ratio = planar.against_determinant(inputs)
    yield ["64x64 board", our_time, f"FLINT's determinant, {their_time}", ratio]

    our_time, their_time, ratio = calls.against_flint(4)[:3]
    yield ["4x4 permanent from C", our_time, f"FLINT, {their_time}", ratio]


def run(inputs: Inputs) -> None:
    table("job | permatch | peer | ratio", rows(inputs))
