"""How long a hopeless job takes to be refused, and to be explained. These are whole processes on one thread."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from builds import CURRENT, FIRST_COMMIT, first_release
from inputs import Inputs
from measure import REFUSED, Process, process
from report import ratios, spread, table

CASES = [
    ("count", "box-7x8x8.col"),
    ("permanent", "binary-60-p50.txt"),
    ("count", "grid-40-chords3.col"),
    ("permanent --pattern", "dw256A.mtx"),
]
LIMIT = 60.0


def attempts(build: Path, arguments: str, files: Sequence[Path]) -> list[Process]:
    command: list[object] = [build / "permatch", *arguments.split(), "--threads", 1]
    return [process([*command, file], limit=LIMIT, allowed=[REFUSED]) for file in files]


def walls(runs: Sequence[Process]) -> list[float]:
    return [run.wall for run in runs]


def cell(runs: Sequence[Process], unexpected: int, remark: str) -> str:
    return spread(walls(runs)) + (f", {remark}" if any(run.status == unexpected for run in runs) else "")


def rows(inputs: Inputs) -> Iterator[list[object]]:
    for arguments, title, files in inputs.present(CASES):
        first, mine = (attempts(build, arguments, files) for build in (first_release(), CURRENT))
        explained = attempts(CURRENT, f"explain --for {arguments}", files)
        cells = [cell(first, 0, "answered"), cell(mine, 0, "answered"), ratios(walls(first), walls(mine))]
        yield [f"`{arguments}` {title}", *cells, cell(explained, REFUSED, "refused")]


def run(inputs: Inputs) -> None:
    table(f"time to refuse | {FIRST_COMMIT} | now | ratio | `explain` now", rows(inputs))
