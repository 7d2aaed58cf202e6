"""The cut-space method: against the paper's own loop, and the class split against the plain sum."""

import math
import statistics
from collections.abc import Iterator

import instances
from builds import compiled
from inputs import Inputs
from measure import agree, agree_on_each, each, process, seconds, times
from report import ratios, spread, table

SHIFT_ORDER = 22
ORDERS = [22, 26, 30, 34, 38]


def against_shift(inputs: Inputs) -> Iterator[list[object]]:
    basic = each("cuts --partitions --method cutspace-basic", inputs.files(f"bipartite-{SHIFT_ORDER}-deg3.mtx"))
    listing, literal = inputs.scratch / "cubic.edges", []
    for seed, mine in enumerate(basic):
        _, edges = instances.bipartite_graph(instances.regular_matrix(SHIFT_ORDER, 3, seed))
        listing.write_text(
            f"{SHIFT_ORDER} {SHIFT_ORDER} {len(edges)}\n" + "".join(f"{u} {v - SHIFT_ORDER}\n" for u, v in edges)
        )
        taken, *counts = process([compiled("shift")], listing).output.split()
        agree(mine.result, [[weight, count] for weight, count in enumerate(counts) if count != "0"])
        literal.append(float(taken))
    yield [SHIFT_ORDER, spread(literal), times(basic), ratios(literal, seconds(basic))]


def against_basic(inputs: Inputs) -> Iterator[list[object]]:
    medians = []
    for order in ORDERS:
        files = inputs.files(f"bipartite-{order}-deg3.mtx")
        basic, split = each("count --method cutspace-basic", files), each("count --method cutspace", files)
        agree_on_each(basic, split)
        medians.append([statistics.median(seconds(side)) for side in (basic, split)])
        yield [f"n = {order}", times(basic), times(split), ratios(seconds(basic), seconds(split))]
    slopes = [math.log2(end / start) / (ORDERS[-1] - ORDERS[1]) for start, end in zip(medians[1], medians[-1])]
    yield [f"growth from {ORDERS[1]} to {ORDERS[-1]}", *(f"2^({slope:.2f} n)" for slope in slopes), ""]


def run(inputs: Inputs) -> None:
    table("n | literal `shift` | `cutspace-basic` | ratio", against_shift(inputs))
    table("cubic bipartite graph | `cutspace-basic` | `cutspace` | ratio", against_basic(inputs))
