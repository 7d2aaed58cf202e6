"""Dense permanents and hafnians: against exact programs and against those that round."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from inputs import Inputs, stem
from measure import KERNELS, Timing, agree, agree_on_each, each, finished, has_kernel, is_exact, once, seconds, times
from report import ratios, table

PERMANENT_PEERS = ["FLINT", "The Walrus", "Exqalibur", "qc-permanent"]
CASES = [
    ("permanent --method sieve", "binary-30-p50.txt", ["FLINT"]),
    ("permanent --method sieve", "binary-32-p90.txt", ["FLINT"]),
    ("permanent", "integer-28.txt", PERMANENT_PEERS),
    ("count", "graph-36-p50.col", ["The Walrus hafnian"]),
    ("count", "graph-40-p50.col", ["The Walrus hafnian"]),
]
# These peers sum the same number of terms on every seed. One that takes so many seconds is timed on the first alone.
LONG = 60.0


@dataclass
class Rival:
    """A peer's seconds for each seed, the same as text, and whether all its results were exact."""

    seconds: list[float]
    cell: str
    exact: bool


def rival(name: str, verb: str, files: Sequence[Path], mine: Sequence[Timing]) -> Rival:
    """Our results that the peer leaves out or rounds are checked by `--verify`."""
    theirs = finished(name, files[:1])
    if theirs[0].seconds < LONG:
        theirs += finished(name, files[1:])
    checks = [is_exact(one, other) for one, other in zip(theirs, mine)]
    for file, timing, is_confirmed in zip_longest(files, mine, checks):
        if not is_confirmed:
            agree(timing.result, once(f"{verb} --verify", file).result)
    if len(theirs) == len(files):
        return Rival(seconds(theirs), times(theirs), all(checks))
    return Rival(seconds(theirs) * len(files), f"{times(theirs)} on one seed", all(checks))


def against_peers(inputs: Inputs) -> Iterator[list[object]]:
    for arguments, name, others in CASES:
        verb, files = arguments.split()[0], inputs.files(name)
        automatic = each(verb, files)
        named = {kernel: each(f"{arguments} --kernel {kernel}", files) for kernel in KERNELS if has_kernel(kernel)}
        agree_on_each(automatic, *named.values())
        for other in others:
            theirs = rival(other, verb, files, automatic)
            cells = [
                f"{times(mine)}, {ratios(theirs.seconds, seconds(mine))}" if mine else "not on this processor"
                for mine in [automatic, *map(named.get, KERNELS)]
            ]
            yield [stem(name), other, theirs.cell, "yes" if theirs.exact else "no", *cells]


def run(inputs: Inputs) -> None:
    table("input | peer | time | exact | `auto` | AVX-512 | AVX2 | portable", against_peers(inputs))
