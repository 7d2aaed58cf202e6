"""The planner: `auto` against the best named method, and estimates against times."""

import statistics
from collections.abc import Sequence
from pathlib import Path

from inputs import Inputs
from measure import REFUSED, UNSUITED, Timing, agree, best, estimate, seconds, times
from report import ratios, spread, table

METHODS = ["cutspace", "sieve", "frontier", "planar", "hafnian", "twins", "complement", "enumerate"]
SLACK = 0.02
PATIENCE = 0.1
DISTRIBUTIONS = """
    graph-18-p35.col bipartite-20-deg3.mtx torus-4.col torus-6.col torus-8.col torus-10.col BuckyBall.gr
"""
# The names of the inputs for each command.
CASES = {
    "permanent": """
        binary-30-p50.txt binary-32-p90.txt binary-36-p50.txt binary-36-p25.txt integer-28.txt signed-20-bits50.txt
        rectangular-14x24.txt ones-60.txt menage-50.txt
    """,
    "permanent --mod 1000000000000": "integer-28.txt signed-20-bits50.txt",
    "permanent --pattern": """
        ibm32.mtx chesapeake.mtx will57.mtx bcspwr01.mtx curtis54.mtx mycielskian6.mtx bcsstk01.mtx can_61.mtx
        west0067.mtx impcol_b.mtx
    """,
    "count": """
        graph-18-p35.col graph-36-p50.col graph-40-p50.col cubic-160.col bipartite-18-p30.mtx bipartite-18-deg5.mtx
        bipartite-20-deg3.mtx bipartite-26-deg3.mtx bipartite-34-deg3.mtx bipartite-60-deg3.mtx bipartite-80-deg3.mtx
        bipartite-100-deg3.mtx bipartite-50-deg4.mtx bipartite-40-deg5.mtx triangulated-10x16.col grid-40.col
        grid-64.col aztec-40.col torus-10.col box-4x4x12.col knight-10.col king-14.col
        HeawoodGraph.gr DodecahedralGraph.gr CubeGraph_6.gr BuckyBall.gr
    """,
    "cuts": DISTRIBUTIONS,
    "cycles": DISTRIBUTIONS,
    "weights": "golay-24.txt",
}


def automatic_and_best(arguments: str, file: Path) -> tuple[Timing, Timing]:
    automatic = best(arguments, file, patience=PATIENCE)
    # A method that takes as long as `auto` is no rival.
    options = f"{arguments} --timeout {automatic.seconds + SLACK} --method"
    named = [best(f"{options} {method}", file, allowed=[UNSUITED, REFUSED], patience=PATIENCE) for method in METHODS]
    answered = [timing for timing in [automatic, *named] if timing.result is not None]
    agree(*(timing.result for timing in answered))
    return automatic, min(answered, key=lambda timing: timing.seconds)


def methods_and_times(timings: Sequence[Timing]) -> str:
    return f"{' or '.join(sorted({timing.method for timing in timings}))}, {times(timings)}"


def run(inputs: Inputs) -> None:
    choices, estimates = [], []
    cases = [(arguments, name) for arguments, names in CASES.items() for name in names.split()]
    for arguments, title, files in inputs.present(cases):
        pairs = [automatic_and_best(arguments, file) for file in files]
        automatic, quickest = zip(*pairs)
        shares = [chosen.seconds / (2 * rival.seconds + SLACK) for chosen, rival in pairs]
        case = f"`{arguments}` {title}"
        cells = [methods_and_times(automatic), methods_and_times(quickest), spread(shares, "{:.0%}".format)]
        choices.append((max(shares), [case, *cells]))
        if statistics.median(seconds(automatic)) > 0.5:
            planned = [estimate(arguments, file) for file in files]
            estimates.append([case, spread(planned), times(automatic), ratios(planned, seconds(automatic))])
    worst = [row for _, row in sorted(choices, reverse=True)[:3]]
    table(f"worst of {len(choices)} cases | `auto` | best named | share of 2x + 20 ms", worst)
    table("case over half a second | estimate | time | ratio", estimates)
