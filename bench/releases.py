"""This checkout against the first release, on the inputs of the other topics.

The two take turns. A seed's ratio is the median over its turns, which a busy host disturbs least, and its times are
the best ones.
"""

import functools
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import calls
import streams
from builds import CURRENT, FIRST_COMMIT, first_release
from inputs import SEEDS, Inputs, stem
from measure import KERNELS, Timing, agree, has_kernel, once, process, seconds
from report import spread, table

# Turns for a case, over all its seeds. Past the least, no more are started after PATIENCE seconds.
LEAST_TURNS, MOST_TURNS = 3, 40
PATIENCE = 1.5
ON_EVERY_KERNEL = [
    ("permanent --method sieve", "binary-30-p50.txt"),
    ("permanent --method sieve", "binary-32-p90.txt"),
    ("permanent", "integer-28.txt"),
    ("count", "graph-36-p50.col"),
    ("count", "graph-40-p50.col"),
    ("count", "grid-64.col"),
    ("count", "bipartite-80-deg3.mtx"),
    ("count --method cutspace-basic", "bipartite-26-deg3.mtx"),
    ("permanent", "signed-21-bits20.txt"),
    ("permanent", "signed-18-bits63.txt"),
    ("permanent --mod 1000000007", "signed-22-bits40.txt"),
]
ON_THE_BEST_KERNEL = [
    ("permanent", "binary-36-p50.txt"),
    ("permanent", "binary-36-p25.txt"),
    ("permanent", "rectangular-14x24.txt"),
    ("permanent", "ones-60.txt"),
    ("permanent --mod 1000000007", "integer-28.txt"),
    ("count --method cutspace-basic", "bipartite-34-deg3.mtx"),
    ("count --method cutspace", "bipartite-34-deg3.mtx"),
    ("count", "bipartite-60-deg3.mtx"),
    ("count", "bipartite-100-deg3.mtx"),
    ("count --memory 32M", "bipartite-100-deg3.mtx"),
    ("count", "cubic-160.col"),
    ("count --pattern", "will57.mtx"),
    ("permanent --pattern", "can_96.mtx"),
    ("cuts --memory 1G", "torus-10.col"),
    ("cuts --memory 32M", "torus-10.col"),
    ("cuts", "BuckyBall.gr"),
    ("count", "grid-200.col"),
    ("count", "box-6x6x4.col"),
    ("count", "ladder-100000.col"),
    ("weights", "code-30x60.txt"),
]
ON_TWO_THREADS = [("count", "bipartite-100-deg3.mtx")]
EVERY_CUBIC_GRAPH = "stream: connected cubic, 18 vertices"

# One run on one seed, given the folder of a build.
Run = Callable[[Path], Timing]
# A title, and what prepares a run for each seed.
Case = tuple[str, Callable[[], list[Run]]]


def compare(runs: Sequence[Run]) -> list[str]:
    """The first release's time, ours, and ours divided by the first release's."""
    timings: list[dict[Path, list[Timing]]] = [{first_release(): [], CURRENT: []} for _ in runs]
    turns, started = 0, time.perf_counter()
    while turns < LEAST_TURNS or (turns < MOST_TURNS and time.perf_counter() - started < PATIENCE):
        for seed, (run, sides) in enumerate(zip(runs, timings)):
            for build in sorted(sides, reverse=(seed + len(sides[CURRENT])) % 2 == 1):
                sides[build].append(run(build))
        turns += len(runs)
    before, now, quotients = [], [], []
    for sides in timings:
        old, new = sides.values()
        agree(*(timing.result for timing in old + new))
        before.append(min(seconds(old)))
        now.append(min(seconds(new)))
        quotients.append(statistics.median(one.seconds / other.seconds for one, other in zip(new, old)))
    return [spread(before), spread(now), spread(quotients, "{:.2f}".format)]


def job(inputs: Inputs, arguments: str, name: str, threads: int = 1) -> Case:
    """The seconds that the command reports."""
    title = f"`{arguments}{f' --threads {threads}' if threads > 1 else ''}` {stem(name)}"
    return title, lambda: [functools.partial(once, arguments, file, threads) for file in inputs.files(name)]


def whole_command(arguments: Sequence[object]) -> Run:
    def run(build: Path) -> Timing:
        done = process([build / "permatch", *arguments])
        return Timing(done.wall, done.output)

    return run


def streamed(files: Sequence[Path]) -> list[Run]:
    return [whole_command(["count", "--threads", 1, file]) for file in files]


def reading(inputs: Inputs, layout: str) -> Case:
    return f"a million edges: {layout}", lambda: [whole_command(streams.odd_cycle(inputs, layout, 10**6))]


def from_c(order: int, kind: str, column: int) -> Case:
    def prepare() -> list[Run]:
        names = {first_release(): "per_call_first", CURRENT: "per_call_current"}
        programs = {build: calls.program(build, name, "-DALONE") for build, name in names.items()}

        def run(seed: int, build: Path) -> Timing:
            words = process([programs[build], seed, order]).output.split()
            return Timing(float(words[column]), words[column + 1])

        return [functools.partial(run, seed) for seed in range(SEEDS)]

    return f"from C: order {order}, {kind}", prepare


def cases(inputs: Inputs) -> Iterator[Case]:
    for kernel in filter(has_kernel, KERNELS):
        yield from (job(inputs, f"{arguments} --kernel {kernel}", name) for arguments, name in ON_EVERY_KERNEL)
    yield from (job(inputs, arguments, name) for arguments, name in ON_THE_BEST_KERNEL)
    yield from (job(inputs, arguments, name, 2) for arguments, name in ON_TWO_THREADS)
    yield EVERY_CUBIC_GRAPH, lambda: streamed([streams.every_cubic_graph(inputs)])
    yield "stream: random cubic, 50 vertices", lambda: streamed(inputs.files(streams.RANDOM_STREAM))
    yield from (reading(inputs, layout) for layout in streams.LAYOUTS)
    for order in calls.ORDERS:
        yield from (from_c(order, "0/1", 1), from_c(order, "-9 to 9", 3))


def is_wanted(title: str, wanted: Sequence[str]) -> bool:
    return not wanted or any(text in title for text in wanted)


def run(inputs: Inputs, wanted: Sequence[str] = ()) -> None:
    """With `wanted`, only the cases whose titles contain one of its texts."""
    chosen = [case for case in cases(inputs) if is_wanted(case[0], wanted)]
    if not chosen:
        raise RuntimeError(f"no case of `releases` has {' or '.join(wanted)} in its title")
    rows = ([title, *compare(runs)] for title, prepare in chosen if (runs := prepare()))
    table(f"case | {FIRST_COMMIT} | now | ratio", rows)
