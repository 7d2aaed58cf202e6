"""What shards cost, and what they project for jobs that are too long to run."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from builds import COMMAND
from inputs import Inputs, stem
from measure import agree, estimate, process
from report import digits, ratios, spread, table

SHARDS = 64
CORES = 1000
# Jobs of about a minute on one thread.
JOBS = ["binary-42-p50.txt", "bipartite-138-deg3.mtx"]
# Each order with a number of shards that makes one take seconds.
PROJECTED = {50: 2**13, 56: 2**19}


def whole_and_parts(inputs: Inputs, file: Path) -> tuple[float, list[float]]:
    """The processor time of the job, and of each of its shards."""
    command: list[object] = [COMMAND, "permanent", "--threads", 1, file]
    whole = process(command)
    shards = [process([*command, "--shard", f"{index}/{SHARDS}"]) for index in range(1, SHARDS + 1)]
    together = inputs.scratch / "shards"
    together.write_text("".join(shard.output for shard in shards))
    agree(process([COMMAND, "merge", together]).output, whole.output)
    return whole.processor, [shard.processor for shard in shards]


def sharded(inputs: Inputs) -> Iterator[list[object]]:
    for name in JOBS:
        files = inputs.files(name)
        wholes, parts = zip(*(whole_and_parts(inputs, file) for file in files))
        planned, sums = [estimate("permanent", file) for file in files], list(map(sum, parts))
        cells = [spread(planned), spread(wholes), spread(sums), ratios(sums, wholes)]
        yield [stem(name), *cells, spread(map(statistics.mean, parts)), spread(map(max, parts))]


def long_duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{digits(seconds / 3600)} hours"


def samples(inputs: Inputs) -> Iterator[list[object]]:
    """Times one small shard of a job that is far too long to run here. A shard is a fair sample of the pieces."""
    for order, count in PROJECTED.items():
        command: list[object] = [COMMAND, "permanent", "--threads", 1, "--shard", f"1/{count}"]
        taken = [process([*command, file]).processor for file in inputs.files(f"binary-{order}-p50.txt")]
        projected = [spread([one * count / cores for one in taken], long_duration) for cores in (1, CORES)]
        yield [order, f"1/{count}", spread(taken), *projected]


def run(inputs: Inputs) -> None:
    table(f"job | estimate | unsharded | {SHARDS} shards | ratio | mean shard | longest", sharded(inputs))
    table(f"order | shard run | its time | projected on one core | on {CORES:,} cores", samples(inputs))
