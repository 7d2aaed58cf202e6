"""Random 0/1 matrices differ severalfold in how much of the sieve they prune: eight against the first release."""

from collections.abc import Iterator
from pathlib import Path

import builds
from inputs import Inputs
from measure import Timing, agree, has_kernel, once, seconds, times
from report import duration, factor, ratios, table

FAMILY = "binary-30-p50.txt"
MATRICES = 8
ROUNDS = 5


def has_bitalg() -> bool:
    return "avx512_bitalg" in Path("/proc/cpuinfo").read_text().split()


def settings() -> list[tuple[str, str, tuple[Path, Path] | None]]:
    """Each title with its kernel and, if this processor can run it, the builds of the first release and of ours."""
    plain = (builds.first_release(), builds.CURRENT)
    with_it = without = None
    if has_kernel("avx512") and has_bitalg():
        with_it, without = plain, (builds.first_release_without_bitalg(), builds.current_without_bitalg())
    elif has_kernel("avx512"):
        without = plain
    return [
        ("AVX-512 with BITALG", "avx512", with_it),
        ("AVX-512 without BITALG", "avx512", without),
        ("AVX2", "avx2", plain if has_kernel("avx2") else None),
    ]


def in_turns(kernel: str, file: Path, sides: tuple[Path, Path]) -> list[Timing]:
    """The best run of each side."""
    rounds = [[once(f"permanent --kernel {kernel}", file, build=side) for side in sides] for _ in range(ROUNDS)]
    agree(*(timing.result for turn in rounds for timing in turn))
    return [min(side, key=lambda timing: timing.seconds) for side in zip(*rounds)]


def rows(inputs: Inputs) -> Iterator[list[object]]:
    files = inputs.files(FAMILY, MATRICES)
    for title, kernel, sides in settings():
        if sides is None:
            inputs.notes[title] = f"Skipped: this processor cannot run {title}"
            continue
        first, mine = zip(*(in_turns(kernel, file, sides) for file in files))
        slow, fast = seconds(first), seconds(mine)
        seed = slow.index(max(slow))
        slowest = [f"seed {seed}, {duration(slow[seed])}", duration(fast[seed]), factor(slow[seed] / fast[seed])]
        yield [title, times(first), times(mine), ratios(slow, fast), *slowest]


def run(inputs: Inputs) -> None:
    first = builds.FIRST_COMMIT
    table(f"kernel | {first} | now | ratio | slowest for {first} | now | ratio", rows(inputs))
