"""Graphs that are thin as trees and wide as paths: power networks, and clusters joined in a tree."""

import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path

from builds import FIRST_COMMIT, first_release
from inputs import Inputs, stem
from measure import Timing, agree_on_each, best, each, once, peer, residents, seconds, times
from report import Over, digits, duration, ratios, spread, table
from sparse import peer_cell

NETWORK = ("permanent --pattern --memory 1G", "662_bus.mtx")
PEERS = ["cotengra", "Ganak"]
# Each with the file of the same kind that the public folder may have in made/.
ALONE = [
    ("permanent --pattern", "685_bus.mtx", ""),
    ("count", "clusters-127x20-links8.col", "clusters-2540.col"),
    ("cuts", "clusters-63x10-links4.col", "clusters-630.col"),
]
UNIT = "bipartite-100-deg3.mtx"
LIMIT = 300.0
PEER_LIMIT = 120.0
# The first release is stopped once it has taken so many times as long as we did.
LEAD = 60


def unit(inputs: Inputs) -> float:
    """The first release's time on one thread for a cubic bipartite graph with 100 vertices a side."""
    supplied = inputs.supplied(UNIT, "made")
    files = supplied or inputs.files(UNIT)
    taken = statistics.median(best("count", file, build=first_release()).seconds for file in files)
    source = f"on the public folder's made/{UNIT}" if supplied else f"at the median over the seeds of {stem(UNIT)}"
    print(f"\nA unit is {duration(taken)}, the time of {FIRST_COMMIT} {source}.", flush=True)
    return taken


def against_others(inputs: Inputs) -> Iterator[list[object]]:
    for arguments, title, [file] in inputs.present([NETWORK]):
        mine = best(arguments, file, limit=LIMIT)
        limit = LIMIT if mine.result is None else min(LIMIT, LEAD * mine.seconds)
        first = once(f"{arguments} --max-estimate inf", file, build=first_release(), limit=limit)
        agree_on_each([mine], [first])
        lead = "" if first.gave_up else ratios([first.seconds], [mine.seconds])
        others = [peer_cell([peer(name, file, PEER_LIMIT)], [mine]) for name in PEERS]
        ours = [times([mine]), residents([mine]), verified(arguments, [file], [mine])]
        yield [f"`{arguments}` {title}", *ours, times([first]), lead, *others]


def verified(arguments: str, files: Sequence[Path], mine: Sequence[Timing]) -> str:
    """On how many files `--verify` confirms our result in time. No other program gives these results."""
    checks = [
        timing if timing.result is None else once(f"{arguments} --verify", file, limit=LIMIT)
        for file, timing in zip(files, mine)
    ]
    agree_on_each(mine, checks)
    return f"{sum(check.result is not None for check in checks)} of {len(files)}"


def alone(inputs: Inputs, one_unit: float) -> Iterator[list[object]]:
    for arguments, name, like in ALONE:
        for title, files in [(stem(name), inputs.files(name)), (f"made/{like}", inputs.supplied(like, "made"))]:
            if not files:
                continue
            mine = each(arguments, files, limit=LIMIT)
            scaled = [Over(one / one_unit) if isinstance(one, Over) else one / one_unit for one in seconds(mine)]
            units = "" if any(timing.gave_up for timing in mine) else spread(scaled, digits)
            yield [f"`{arguments}` {title}", times(mine), units, residents(mine), verified(arguments, files, mine)]


def run(inputs: Inputs) -> None:
    one_unit = unit(inputs)
    table("job | permatch | units | resident | verified", alone(inputs, one_unit))
    rivals = f"{FIRST_COMMIT} | ratio | {' | '.join(PEERS)}"
    table(f"job | permatch | resident | verified | {rivals}", against_others(inputs))
