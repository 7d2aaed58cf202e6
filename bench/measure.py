"""Timing permatch and its peers, each in a process of its own, and comparing their results."""

import contextlib
import json
import os
import signal
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from builds import BENCH, COMMAND, CURRENT, compiled
from needs import PYTHON
from report import Over, mebibytes, spread

KERNELS = ["avx512", "avx2", "portable"]
# The command's statuses for a request that it cannot serve, and for a job over a limit or a budget.
UNSUITED, REFUSED = 2, 3
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"], "1")
# Settings that would hold a current NumPy to slow kernels.
DROPPED = ["OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"]


@dataclass
class Process:
    """`wall` is an `Over` if the process was stopped."""

    output: str
    status: int
    wall: float
    processor: float
    resident: int


@dataclass
class Timing:
    """One whole call, planning included and reading the file left out. Without a result, `seconds` is an `Over`."""

    seconds: float
    result: Any = None
    method: str = ""
    resident: int = 0
    # The program ended by itself without a result: permatch refused the job, or a peer failed.
    gave_up: bool = False


def process(
    command: Sequence[object], stdin: Path | None = None, limit: float = 0, allowed: Sequence[int] = ()
) -> Process:
    """Runs a command that must succeed, exit with an allowed status, or be stopped after `limit` seconds."""
    words = list(map(str, command))
    with open(stdin or os.devnull) as source, tempfile.NamedTemporaryFile("r") as report:
        watched = [str(compiled("watch")), report.name, str(limit), *words]
        run = subprocess.run(watched, stdin=source, capture_output=True, text=True, check=True)
        stopped, status, wall, processor, resident = map(float, report.read().split())
    if not stopped and status not in (0, *allowed):
        raise RuntimeError(f"`{' '.join(words)}` exited with {status:.0f}: {run.stderr.strip()}")
    return Process(run.stdout, int(status), Over(limit) if stopped else wall, processor, int(resident) * 1024)


def once(
    arguments: str, file: Path, threads: int = 1, build: Path = CURRENT, limit: float = 0, allowed: Sequence[int] = ()
) -> Timing:
    """One run of the command in the folder `build`. Under a limit, it may also refuse the job."""
    command = [build / "permatch", *arguments.split(), "--json", "--threads", threads, file]
    run = process(command, limit=limit, allowed=[*allowed, REFUSED] if limit else allowed)
    if run.status != 0:
        return Timing(Over(run.wall), resident=run.resident, gave_up=not isinstance(run.wall, Over))
    report = json.loads(run.output)
    return Timing(report["seconds"], report["result"], report["method"], run.resident)


def best(
    arguments: str,
    file: Path,
    threads: int = 1,
    build: Path = CURRENT,
    limit: float = 0,
    allowed: Sequence[int] = (),
    patience: float = 1.0,
) -> Timing:
    """The best of five runs, or of as many as start within `patience` seconds."""
    runs = [once(arguments, file, threads, build, limit, allowed)]
    while len(runs) < 5 and sum(run.seconds for run in runs) <= patience and runs[-1].result is not None:
        runs.append(once(arguments, file, threads, build, limit, allowed))
    return min(runs, key=lambda run: (run.result is None, run.seconds))


def each(arguments: str, files: Sequence[Path], threads: int = 1, limit: float = 0) -> list[Timing]:
    return [best(arguments, file, threads, limit=limit) for file in files]


def estimate(arguments: str, file: Path) -> float:
    """The planner's seconds on one thread for `VERB OPTIONS`."""
    output = process([COMMAND, "explain", "--for", *arguments.split(), "--json", "--threads", 1, file]).output
    return float(json.loads(output)["plan"]["seconds"])


def has_kernel(kernel: str) -> bool:
    board = BENCH.parent / "samples" / "board-8.col"
    return once(f"count --kernel {kernel}", board, allowed=[UNSUITED]).result is not None


def run_peer(name: str, files: Sequence[Path], limit: float) -> list[Timing] | None:
    """A peer on one core. If it passes the limit there are no timings, and if it fails or runs out of memory, None."""
    environment = {key: value for key, value in os.environ.items() if key not in DROPPED} | ONE_THREAD
    command = [str(PYTHON), str(BENCH / "peers.py"), name, *map(str, files)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0, env=environment, process_group=0
    ) as child:
        try:
            if child.stdout is None or child.stdout.readline() != b"ready\n":
                raise RuntimeError(f"{name} does not start: run {command}")
            output = child.communicate(timeout=limit)[0]
        except subprocess.TimeoutExpired:
            return []
        finally:
            # With the workers that it may have started.
            with contextlib.suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)
    lines = [line.split() for line in output.decode().splitlines() if line.startswith("result ")]
    return [Timing(float(taken), result) for _, taken, result in lines] if child.returncode == 0 else None


def peer(name: str, file: Path, limit: float) -> Timing:
    """A peer that may give no answer within the limit."""
    timings = run_peer(name, [file], limit)
    return timings[0] if timings else Timing(Over(limit), gave_up=timings is None)


def finished(name: str, files: Sequence[Path]) -> list[Timing]:
    """A peer that must answer for each file."""
    timings = run_peer(name, files, 900 * len(files)) if files else []
    if timings is None or len(timings) != len(files):
        raise RuntimeError(f"{name} did not finish {files[0].name}")
    return timings


def seconds(timings: Iterable[Timing]) -> list[float]:
    return [timing.seconds for timing in timings]


def times(timings: Sequence[Timing]) -> str:
    if refused := sum(timing.gave_up for timing in timings):
        return "refused" if refused == len(timings) else f"refused on {refused} of {len(timings)} seeds"
    return spread(seconds(timings))


def residents(timings: Iterable[Timing]) -> str:
    return spread((timing.resident for timing in timings), mebibytes)


def is_exact(theirs: Timing, exact: Timing) -> bool:
    """Whether a peer has every digit right. An integer must. A double must have three, or it solved another problem."""
    wanted, is_integer = int(exact.result), theirs.result.lstrip("-").isdigit()
    found = int(theirs.result) if is_integer else round(float(theirs.result))
    if abs(found - wanted) > (0 if is_integer else abs(wanted) // 1000 + 1):
        raise RuntimeError(f"a peer gives {theirs.result}, and permatch {exact.result}")
    return found == wanted


def agree(*results: object) -> None:
    if any(result != results[0] for result in results):
        raise RuntimeError(f"the results differ: {str(results)[:500]}")


def agree_on_each(*sides: Sequence[Timing]) -> None:
    """Seed by seed, among the sides that have a result."""
    for timings in zip(*sides, strict=True):
        agree(*(timing.result for timing in timings if timing.result is not None))
