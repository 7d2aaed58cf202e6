"""Sparse graphs: against decision diagrams, model counting and tensor networks."""

import math
from collections.abc import Iterator, Sequence

from inputs import Inputs, stem
from measure import Timing, each, estimate, is_exact, peer, residents, seconds, times
from report import ratios, spread, table

ARGUMENTS = "count --pattern --memory 2G"
PEERS = ["Graphillion", "Ganak", "cotengra"]
# Each input with the peer that is tried first. The others are stopped soon after they have lost to it.
CASES = {
    "bipartite-60-deg3.mtx": "cotengra",
    "bipartite-80-deg3.mtx": "cotengra",
    "bipartite-100-deg3.mtx": "cotengra",
    "cubic-160.col": "cotengra",
    "will57.mtx": "Graphillion",
}
LARGE = [
    ("cuts --memory 1G", "torus-10.col"),
    ("cuts --memory 32M", "torus-10.col"),
    ("cuts", "BuckyBall.gr"),
    ("count --memory 32M", "bipartite-100-deg3.mtx"),
    ("count", "ladder-100000.col"),
    ("count --memory 2G", "box-6x6x4.col"),
    ("permanent --pattern --memory 2G", "can_96.mtx"),
]
LIMIT = 150.0


def peer_cell(theirs: Sequence[Timing], mine: Sequence[Timing]) -> str:
    """A peer's times. Its results are compared wherever both sides have one."""
    failures = sum(timing.gave_up for timing in theirs)
    if failures == len(theirs):
        return "failed"
    remark = f", failed on {failures} of {len(theirs)} seeds" if failures else ""
    taken = seconds(timing for timing in theirs if not timing.gave_up)
    if all(timing.result is None for timing in theirs):
        return f"no answer in {spread(map(float, taken))}{remark}"
    checks = [is_exact(one, other) for one, other in zip(theirs, mine) if None not in (one.result, other.result)]
    return spread(taken) + ("" if all(checks) else ", rounded") + remark


def lead(theirs: Sequence[Timing], mine: Sequence[Timing]) -> str:
    """The ratios, on the seeds where the peer did not fail. A failure says nothing of its speed."""
    pairs = [(one.seconds, other.seconds) for one, other in zip(theirs, mine, strict=True) if not one.gave_up]
    return ratios(*zip(*pairs)) if pairs else ""


def against_peers(inputs: Inputs) -> Iterator[list[object]]:
    for name, first in CASES.items():
        if not (files := inputs.files(name)):
            continue
        mine, cells = each(ARGUMENTS, files), {}
        fastest = [Timing(math.inf, gave_up=True)] * len(files)
        for other in sorted(PEERS, key=lambda other: other != first):
            theirs = [peer(other, file, min(LIMIT, best.seconds + 2)) for file, best in zip(files, fastest)]
            cells[other] = peer_cell(theirs, mine)
            fastest = [min(pair, key=lambda one: (one.gave_up, one.seconds)) for pair in zip(fastest, theirs)]
        yield [stem(name), times(mine), residents(mine), *(cells[other] for other in PEERS), lead(fastest, mine)]


def large(inputs: Inputs) -> Iterator[list[object]]:
    for arguments, title, files in inputs.present(LARGE):
        planned = spread(estimate(arguments, file) for file in files)
        mine = each(arguments, files, limit=LIMIT)
        result = mine[0].result
        shown = result if len(mine) == 1 and isinstance(result, str) and len(result) <= 50 else ""
        yield [f"`{arguments}`", title, planned, times(mine), residents(mine), shown]


def run(inputs: Inputs) -> None:
    table(f"graph | permatch | resident | {' | '.join(PEERS)} | against the fastest", against_peers(inputs))


def run_large(inputs: Inputs) -> None:
    table("command | graph | estimate | time | resident | result", large(inputs))
