"""Exact values of any kind: decimals against peers, signed couplings against none, and matrices with real entries."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from formats import dense
from inputs import Inputs, stem
from measure import Timing, agree, best, each, estimate, finished, is_exact, once, residents, seconds, times
from report import duration, ratios, spread, table

PEERS = ["FLINT", "The Walrus"]
ORDER = 20
PLACES = [17, 34, 85, 170]
GLASSES = [
    ("cuts --memory 1G", "glass-torus-10.col"),
    ("cuts", "glass-cubic-100.col"),
    ("cuts --method cutspace", "glass-30-p50.col"),
    ("cuts --method cutspace", "glass-cubic-56.col"),
    ("cuts --method cutspace-basic", "glass-30-p50.col"),
]
REAL = [("permanent", "west0067.mtx"), ("permanent", "bcsstk01.mtx"), ("hafnian", "bcsstk01.mtx")]
# A real matrix that is estimated to take longer is not run.
LONGEST = 120.0


def scaled(file: Path, places: int) -> Path:
    """The integer matrix that is 10^places times that of the file."""
    rows = [[int(Fraction(word) * 10**places) for word in line.split()] for line in file.read_text().splitlines()]
    copy = file.with_name(f"scaled-{file.name}")
    copy.write_text(dense(rows))
    return copy


def against_peers(inputs: Inputs) -> Iterator[list[object]]:
    for places in PLACES:
        files = inputs.files(f"decimal-{ORDER}-places{places}.txt")
        mine, flint = each("permanent", files), finished("FLINT", [scaled(file, places) for file in files])
        exact = [Fraction(timing.result) for timing in mine]
        for theirs, ours, value in zip(flint, mine, exact):
            agree(is_exact(theirs, replace(ours, result=value * 10 ** (places * ORDER))), True)
        walrus = finished("The Walrus", files)
        errors = [float(abs(Fraction(timing.result) / value - 1)) for timing, value in zip(walrus, exact)]
        if max(errors) > 1e-3:
            raise RuntimeError("The Walrus has not three digits right, so it solved another problem")
        lead = ratios(seconds(flint), seconds(mine))
        yield [places, times(mine), times(flint), lead, times(walrus), spread(errors, "{:.1e}".format)]


def check_moments(file: Path, cuts: Timing) -> None:
    """In a simple graph, each edge is in half of the cuts, and each two edges in a quarter."""
    couplings = [int(line.split()[3]) for line in file.read_text().splitlines() if line.startswith("e ")]
    levels = [(2 * int(weight) - sum(couplings), int(count)) for weight, count in cuts.result]
    total, first, second = (sum(level**power * count for level, count in levels) for power in range(3))
    agree([total.bit_count(), first, second], [1, 0, total * sum(coupling**2 for coupling in couplings)])


def signed(inputs: Inputs) -> Iterator[list[object]]:
    for arguments, name in GLASSES:
        files = inputs.files(name)
        pairs = [(best(arguments, file), best(f"{arguments} --pattern", file)) for file in files]
        mine, plain = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
        for file, timing in zip(files, mine):
            check_moments(file, timing)
        for pair in pairs:
            agree(*(sum(int(count) for _, count in timing.result) for timing in pair))
        agree(mine[0].result, once(f"{arguments} --verify", files[0]).result)
        yield [
            f"`{arguments}` {stem(name)}",
            mine[0].method,
            times(mine),
            times(plain),
            ratios(seconds(mine), seconds(plain)),
        ]


def real(inputs: Inputs) -> Iterator[list[object]]:
    for arguments, title, [file] in inputs.present(REAL):
        planned = estimate(f"{arguments} --max-estimate inf", file)
        if planned > LONGEST:
            yield [f"`{arguments}` {title}", duration(planned), "not run", "", "", ""]
            continue
        mine = best(arguments, file)
        agree(mine.result, once(f"{arguments} --verify", file).result)
        digits = sum(map(str.isdigit, mine.result.lstrip("-0.")))
        yield [f"`{arguments}` {title}", duration(planned), times([mine]), residents([mine]), mine.method, digits]


def run(inputs: Inputs) -> None:
    table("places | permatch | FLINT | ratio | The Walrus | its relative error", against_peers(inputs))
    table("job | method | signed | unsigned | ratio", signed(inputs))
    table("job | estimate | time | resident | method | digits", real(inputs))
