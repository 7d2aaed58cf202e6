"""Whole commands: streams of small graphs against a recursive counter, and the reading of large files."""

import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from builds import COMMAND, compiled
from inputs import Inputs
from measure import Process, agree, process
from needs import geng
from report import duration, mebibytes, ratios, spread, table

RANDOM_STREAM = "stream-300-cubic-50.g6"
EDGES = [10**6, 10**7]
# The head of a file and the line of an edge, in each format.
LAYOUTS = {
    "col": ("p edge {0} {0}\n", "e {} {}\n"),
    "edgelist": ("", "v{} v{}\n"),
    "mtx": ("%%MatrixMarket matrix coordinate pattern symmetric\n{0} {0} {0}\n", "{} {}\n"),
}


def every_cubic_graph(inputs: Inputs) -> Path:
    file = inputs.scratch / "every.g6"
    subprocess.run([str(geng()), "-q", "-c", "-d3", "-D3", "18", file], check=True)
    return file


def quickest(command: Sequence[object], stream: Path) -> Process:
    """The best of five runs, or of as many as start within a second."""
    runs: list[Process] = []
    while len(runs) < 5 and sum(run.wall for run in runs) <= 1:
        runs.append(process(command, stream))
    return min(runs, key=lambda run: run.wall)


def against_recursion(inputs: Inputs) -> Iterator[list[object]]:
    for title, files in [
        ("connected cubic, 18 vertices", [every_cubic_graph(inputs)]),
        ("random cubic, 50 vertices", inputs.files(RANDOM_STREAM)),
    ]:
        mine = [quickest([COMMAND, "count", "--threads", 1, "-"], file) for file in files]
        theirs = [quickest([compiled("recursive")], file) for file in files]
        agree([run.output for run in mine], [run.output for run in theirs])
        fast, slow = [run.wall for run in mine], [run.wall for run in theirs]
        yield [title, mine[0].output.count("\n"), spread(fast), spread(slow), ratios(slow, fast)]


def odd_cycle(inputs: Inputs, layout: str, edges: int) -> list[object]:
    """The arguments for a cycle of odd length, whose count is 0 as soon as it is read."""
    file = inputs.scratch / f"large.{layout}"
    head, line = LAYOUTS[layout]
    with file.open("w") as out:
        out.write(head.format(edges + 1) + line.format(edges + 1, 1))
        out.writelines(line.format(vertex + 1, vertex) for vertex in range(1, edges + 1))
    return ["count", *(["--as", "adjacency"] if layout == "mtx" else []), file]


def reading(inputs: Inputs) -> Iterator[list[object]]:
    for layout in LAYOUTS:
        runs = [process([COMMAND, *odd_cycle(inputs, layout, edges)]) for edges in EDGES]
        agree("0\n", *(run.output for run in runs))
        yield [layout, *(cell for run in runs for cell in (duration(run.wall), mebibytes(run.resident)))]


def run(inputs: Inputs) -> None:
    table("stream | graphs | permatch | recursive counter | ratio", against_recursion(inputs))
    table("format | a million edges | resident | ten million | resident", reading(inputs))
