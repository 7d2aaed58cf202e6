"""What a second thread gains, and what progress and checkpoints cost."""

import os
import pty
import subprocess
import threading
import time
from collections.abc import Iterator

from builds import COMMAND
from inputs import Inputs
from measure import agree_on_each, each, process, residents, seconds, times
from report import ratios, spread, table

CASES = [
    ("permanent", "binary-36-p50.txt"),
    ("count --method cutspace-basic", "bipartite-34-deg3.mtx"),
    ("count", "graph-40-p50.col"),
    ("count", "bipartite-100-deg3.mtx"),
    ("permanent --pattern", "can_96.mtx"),
    ("cuts", "torus-10.col"),
    ("count", "box-6x6x6.col"),
]
LIMIT = 600.0
WATCHED = [("permanent", "binary-36-p50.txt"), ("permanent", "bipartite-120-deg3.mtx")]
ROUNDS = 2


def one_and_two(inputs: Inputs) -> Iterator[list[object]]:
    for arguments, title, files in inputs.present(CASES):
        one, two = (each(arguments, files, threads, LIMIT) for threads in (1, 2))
        agree_on_each(one, two)
        methods = " or ".join(sorted({timing.method for timing in one}))
        cells = [times(one), residents(one), times(two), residents(two), ratios(seconds(one), seconds(two))]
        yield [f"`{arguments}` {title}", methods, *cells]


def on_terminal(command: list[object]) -> tuple[float, bool]:
    """The wall time of a command whose stderr is a terminal, and whether it ran long enough to draw its bar."""
    ours_end, its_end = pty.openpty()
    drawn = bytearray()

    def drain() -> None:
        try:
            while chunk := os.read(ours_end, 4096):
                drawn.extend(chunk)
        except OSError:  # The terminal has closed.
            os.close(ours_end)

    reader = threading.Thread(target=drain)
    reader.start()
    started, environment = time.perf_counter(), os.environ | {"TERM": "xterm"}
    subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=its_end, env=environment, check=True)
    wall = time.perf_counter() - started
    os.close(its_end)
    reader.join()
    return wall, b"left" in drawn


def watching(inputs: Inputs) -> Iterator[list[object]]:
    """Plain and watched runs take turns. Saves are ten times as frequent as by default."""
    saved = inputs.scratch / "checkpoint"
    for verb, title, files in inputs.present(WATCHED):
        plain, watched, bars = [], [], 0
        for file in files:
            command: list[object] = [COMMAND, verb, "--threads", 1, file]
            turns = []
            for _ in range(ROUNDS):
                wall = process(command).wall
                turns.append((wall, *on_terminal([*command, "--checkpoint", saved, "--checkpoint-every", 1])))
                saved.unlink(missing_ok=True)
            plain.append(min(turn[0] for turn in turns))
            watched.append(min(turn[1] for turn in turns))
            bars += all(turn[2] for turn in turns)
        cost = spread((slow / fast - 1 for slow, fast in zip(watched, plain)), "{:+.1%}".format)
        yield [title, spread(plain), spread(watched), cost, f"{bars} of {len(files)}"]


def run(inputs: Inputs) -> None:
    table("job | method | one thread | resident | two | resident | ratio", one_and_two(inputs))
    table("job | plain | with a bar and checkpoints | cost | seeds long enough for a bar", watching(inputs))
