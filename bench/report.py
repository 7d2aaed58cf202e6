"""Figures as text, and Markdown tables."""

import statistics
from collections.abc import Callable, Iterable, Sequence


class Over(float):
    """A lower bound: the time at which a run was stopped, or a ratio made from one."""


def digits(value: float) -> str:
    """Three significant digits."""
    return f"{value:.3g}" if value < 999.5 else f"{float(f'{value:.3g}'):,.0f}"


def duration(seconds: float) -> str:
    scale, unit = next(pair for pair in [(1e9, "ns"), (1e6, "us"), (1e3, "ms"), (0, "s")] if seconds * pair[0] < 999.5)
    return f"{digits(seconds * (scale or 1))} {unit}"


def factor(value: float) -> str:
    return f"{digits(value)}x"


def mebibytes(size: float) -> str:
    return f"{digits(size / 2**20)} MiB"


def spread(values: Iterable[float], show: Callable[[float], str] = duration) -> str:
    """The median and the range, or a lone value. A figure that a stopped run could have raised is "over" its value."""
    ranked = sorted(values)

    def figure(value: float, rank: int) -> str:
        return ("over " if any(isinstance(lower, Over) for lower in ranked[: rank + 1]) else "") + show(value)

    median = figure(statistics.median(ranked), len(ranked) // 2)
    if ranked[0] == ranked[-1]:
        return median
    return f"{median} ({figure(ranked[0], 0)} to {figure(ranked[-1], len(ranked))})"


def ratios(slow: Iterable[float], fast: Iterable[float]) -> str:
    """The spread of the ratios, seed by seed. Nothing can be said if a run on the fast side was stopped."""
    pairs = list(zip(slow, fast, strict=True))
    if any(isinstance(below, Over) for _, below in pairs):
        return ""
    return spread((Over(above / below) if isinstance(above, Over) else above / below for above, below in pairs), factor)


def table(heading: str, rows: Iterable[Sequence[object]]) -> None:
    """Prints rows as they are measured, and nothing if there are none. Bars separate the columns of `heading`."""
    for index, row in enumerate(rows):
        if index == 0:
            print(f"\n| {heading} |\n|{'---|' * (heading.count('|') + 1)}")
        print(f"| {' | '.join(map(str, row))} |", flush=True)
