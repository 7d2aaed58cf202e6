"""Small permanents through the C ABI, against FLINT. Each seed draws 16 matrices, over which a time is the mean."""

from collections.abc import Iterator
from pathlib import Path

from builds import CURRENT, ROOT, compiled
from inputs import SEEDS, Inputs
from measure import process
from needs import flint_library
from report import ratios, spread, table

ORDERS = [4, 8, 12, 16, 20]


def program(build: Path, name: str, *flags: object) -> Path:
    """Linked against the library in the folder `build`."""
    libraries = [build / "libpermatch.a", *flags, "-lpthread", "-ldl", "-lm"]
    return compiled("per_call", f"-I{ROOT / 'include'}", *libraries, name=name)


def against_flint(order: int) -> list[str]:
    """Our time, FLINT's and the ratio: on 0/1 matrices, and then on entries from -9 to 9."""
    flint = flint_library()
    command = program(CURRENT, "per_call", flint, f"-Wl,-rpath,{flint.parent}")
    lines = [process([command, seed, order]).output.split()[1:] for seed in range(SEEDS)]
    columns = [list(map(float, column)) for column in zip(*lines)]
    pairs = zip(columns[::2], columns[1::2])
    return [cell for mine, theirs in pairs for cell in (spread(mine), spread(theirs), ratios(theirs, mine))]


def rows() -> Iterator[list[object]]:
    for order in ORDERS:
        yield [order, *against_flint(order)]


def run(_: Inputs) -> None:
    table("order | 0/1: permatch | FLINT | ratio | -9 to 9: permatch | FLINT | ratio", rows())
