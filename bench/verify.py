"""What `--verify` costs."""

from collections.abc import Iterator

from inputs import SEEDS, Inputs
from measure import agree_on_each, once, seconds, times
from report import ratios, table

CASES = [
    ("permanent", "binary-30-p50.txt"),
    ("permanent", "binary-36-p50.txt"),
    ("permanent", "integer-28.txt"),
    ("count", "graph-40-p50.col"),
    ("count", "bipartite-100-deg3.mtx"),
    ("count", "grid-64.col"),
    ("count --mod 1000000", "grid-64.col"),
    ("cuts", "torus-8.col"),
]


def rows(inputs: Inputs) -> Iterator[list[object]]:
    for arguments, title, files in inputs.present(CASES):
        # Each check draws its own labels and prime, so a lone file is run as often as a family.
        turns = files * (SEEDS // len(files))
        plain, verified = zip(*[(once(arguments, file), once(f"{arguments} --verify", file)) for file in turns])
        agree_on_each(plain, verified)
        yield [f"`{arguments}` {title}", times(plain), times(verified), ratios(seconds(verified), seconds(plain))]


def run(inputs: Inputs) -> None:
    table("job | plain | with `--verify` | ratio", rows(inputs))
