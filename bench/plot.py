"""Time against order, for permatch and each peer, with which results were exact."""

import json
import statistics
import subprocess

from builds import BENCH, ROOT
from dense import PERMANENT_PEERS
from inputs import Inputs
from measure import best, finished, is_exact, seconds
from needs import PYTHON

PICTURE = ROOT / "docs" / "time-against-order.svg"
# A curve ends at its first median above this many seconds.
CEILING = 0.7
ORDERS = range(12, 61, 2)

# The order; the least, the median and the greatest seconds over the seeds; and whether every result was exact.
Point = tuple[int, float, float, float, bool]


def curves(inputs: Inputs, verb: str, family: str, others: list[str]) -> dict[str, list[Point]]:
    points: dict[str, list[Point]] = {name: [] for name in ["permatch", *others]}
    for order in ORDERS:
        going = [name for name, curve in points.items() if not curve or curve[-1][2] < CEILING]
        if not going:
            break
        files = inputs.files(family.format(order))
        mine = [best(verb, file, patience=0.5) for file in files]
        for name in going:
            timings = mine if name == "permatch" else finished(name, files)
            taken, checks = seconds(timings), list(map(is_exact, timings, mine))
            points[name].append((order, min(taken), statistics.median(taken), max(taken), all(checks)))
    return points


def run(inputs: Inputs) -> None:
    panels = {
        "permanent, 0/1 entries": curves(inputs, "permanent", "binary-{}-p50.txt", PERMANENT_PEERS),
        "permanent, entries from -9 to 9": curves(inputs, "permanent", "integer-{}.txt", PERMANENT_PEERS),
        "hafnian, density 1/2": curves(inputs, "count", "graph-{}-p50.col", ["The Walrus hafnian"]),
    }
    subprocess.run([PYTHON, BENCH / "draw.py", PICTURE], input=json.dumps(panels), text=True, check=True)
    inputs.notes.clear()
    print(f"\nWrote {PICTURE}")
