"""Planar graphs: against a dense determinant, and the growth with the board."""

from collections.abc import Iterator

from inputs import Inputs, stem
from measure import agree_on_each, each, finished, residents, seconds, times
from report import ratios, table

BOARD = "grid-64.col"
SIDES = [20, 50, 100, 150, 200]


def against_determinant(inputs: Inputs) -> list[str]:
    """Our time, FLINT's and the ratio."""
    files = inputs.files(BOARD)
    mine, theirs = each("count", files), finished("FLINT determinant", files)
    agree_on_each(mine, theirs)
    return [times(mine), times(theirs), ratios(seconds(theirs), seconds(mine))]


def boards(inputs: Inputs) -> Iterator[list[object]]:
    for side in SIDES:
        files = inputs.files(f"grid-{side}.col")
        mine = each("count --memory 1G", files)
        agree_on_each(mine, finished("Kasteleyn's product", files))
        yield [f"{side}x{side}", len(mine[0].result), times(mine), residents(mine)]


def run(inputs: Inputs) -> None:
    table("graph | permatch | FLINT determinant | ratio", [[stem(BOARD), *against_determinant(inputs)]])
    table("board | digits | time | resident", boards(inputs))
