"""This checkout against an earlier release, on the inputs of the other topics.

The two take turns. The ratio is the median over the turns, which a busy host disturbs least, and each time is a best.
"""

import json
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import dense
import instances
import streams
from measure import BENCH, RELEASE, Places, agree, duration, process, table

COMMIT = "b1963d4"
ROUNDS = 41
# Fewer rounds are made once a case has taken so many seconds.
PATIENCE = 4.0
SEEDS = range(3)
ON_EVERY_KERNEL = [
    ("permanent --method sieve", "binary-30-p50.txt"),
    ("permanent --method sieve", "binary-32-p90.txt"),
    ("permanent", "integer-28.txt"),
    ("count", "graph-36-p50.col"),
    ("count", "graph-40-p50.col"),
    ("count", "grid-64.col"),
    ("count", "bipartite-80-deg3.mtx"),
    ("count --method cutspace-basic", "bipartite-26-deg3.mtx"),
]
ON_THE_BEST_KERNEL = [
    ("permanent", "binary-36-p50.txt"),
    ("permanent", "binary-36-p25.txt"),
    ("permanent", "rectangular-14x24.txt"),
    ("permanent", "ones-60.txt"),
    ("permanent --mod 1000000007", "integer-28.txt"),
    ("count --method cutspace-basic", "bipartite-34-deg3.mtx"),
    ("count --method cutspace", "bipartite-34-deg3.mtx"),
    ("count", "bipartite-60-deg3.mtx"),
    ("count", "bipartite-100-deg3.mtx"),
    ("count --memory 32M", "bipartite-100-deg3.mtx"),
    ("count --threads 2", "bipartite-100-deg3.mtx"),
    ("count", "cubic-160.col"),
    ("count --pattern", "will57.mtx"),
    ("permanent --pattern", "can_96.mtx"),
    ("cuts --memory 1G", "torus-10.col"),
    ("cuts --memory 32M", "torus-10.col"),
    ("cuts", "BuckyBall.gr"),
]

# The seconds and the results of some cases, from the folder of one release's programs.
Measure = Callable[[Path], Sequence[tuple[float, object]]]


def built() -> Path:
    """The folder with the programs of the release."""
    root = RELEASE.parent / "releases" / COMMIT
    if not (root / "target" / "release" / "libpermatch.a").exists():
        root.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "-C", BENCH.parent, "archive", COMMIT])
        subprocess.run(["tar", "-x", "-C", root], input=archive, check=True)
        subprocess.run(["cargo", "build", "--quiet", "--release", "--target-dir", "target"], cwd=root, check=True)
    return root / "target" / "release"


def compare(titles: Sequence[str], measure: Measure, earlier: Path) -> Iterator[list[object]]:
    rounds: list[list[Sequence[tuple[float, object]]]] = []
    started = time.perf_counter()
    while len(rounds) < 5 or (len(rounds) < ROUNDS and time.perf_counter() - started < PATIENCE):
        order = -1 if len(rounds) % 2 else 1
        rounds.append([measure(folder) for folder in [earlier, RELEASE][::order]][::order])
    for case, title in enumerate(titles):
        agree(*(side[case][1] for sides in rounds for side in sides))
        before, now = (min(sides[side][case][0] for sides in rounds) for side in (0, 1))
        ratio = statistics.median(sides[1][case][0] / sides[0][case][0] for sides in rounds)
        yield [title, duration(before), duration(now), f"{ratio:.2f}"]


def job(arguments: str, files: Sequence[Path]) -> Measure:
    """The seconds that the command reports, added up over the files."""

    def measure(folder: Path) -> list[tuple[float, object]]:
        threads = [] if "--threads" in arguments else ["--threads", 1]
        runs = (process([folder / "permatch", *arguments.split(), "--json", *threads, file]) for file in files)
        reports = [json.loads(run.output) for run in runs]
        return [(sum(report["seconds"] for report in reports), [report["result"] for report in reports])]

    return measure


def whole_command(arguments: Sequence[object]) -> Measure:
    def measure(folder: Path) -> list[tuple[float, object]]:
        run = process([folder / "permatch", *arguments])
        return [(run.wall, run.output)]

    return measure


def jobs(places: Places) -> Iterator[tuple[str, str, list[Path]]]:
    def matrices(name: str, order: int, low: int, high: int) -> list[Path]:
        drawn = (instances.random_matrix(order, low, high, seed) for seed in SEEDS)
        return [instances.write_matrix(places.scratch / f"{name}-{seed}", matrix) for seed, matrix in zip(SEEDS, drawn)]

    everywhere = [(arguments, name, [places.find(name)]) for arguments, name in ON_EVERY_KERNEL] + [
        ("permanent", "order 21, 20 bits, three seeds", matrices("reals", 21, -(2**20), 2**20)),
        ("permanent", "order 18, 63 bits, three seeds", matrices("wide", 18, -(2**63), 2**63 - 1)),
        ("permanent --mod 1000000007", "order 22, 40 bits, three seeds", matrices("residues", 22, 0, 2**40)),
    ]
    for kernel in dense.KERNELS:
        yield from ((f"{arguments} --kernel {kernel}", name, files) for arguments, name, files in everywhere)
    yield from ((arguments, name, [places.find(name)]) for arguments, name in ON_THE_BEST_KERNEL)
    for sides in [(200, 200), (6, 6, 4), (2, 50_000)]:
        name = "x".join(map(str, sides))
        yield "count", name, [instances.write_graph(places.scratch / f"{name}.col", *instances.box(*sides))]
    code = [row + row[::-1][:28] for row in instances.random_matrix(32, 0, 1)[:30]]
    yield "weights", "a [60, 30] code", [instances.write_matrix(places.scratch / "code", code)]


def rows(places: Places, wanted: str = "") -> Iterator[list[object]]:
    """The cases whose titles contain `wanted`."""
    earlier = built()
    cases = [(f"`{arguments}` {name}", job(arguments, files)) for arguments, name, files in jobs(places)]
    cases += [
        (f"stream: {name}", whole_command(["count", "--threads", 1, file])) for name, file in streams.made(places)
    ]
    for name, arguments in streams.large_files(places, 10**6):
        cases.append((f"a million edges: {name}", whole_command(arguments)))
    for title, measure in cases:
        try:
            yield from compare([title], measure, earlier) if wanted in title else []
        except subprocess.CalledProcessError as error:
            if "--kernel" not in title or error.returncode != dense.REFUSED:
                raise
    if wanted in "from C":
        programs = {folder: dense.per_call_program(places, folder) for folder in (earlier, RELEASE)}

        def calls(folder: Path) -> list[tuple[float, object]]:
            lines = process([programs[folder], "alone"]).output.splitlines()
            return [(float(line.split()[column]), None) for line in lines for column in (1, 3)]

        titles = [f"from C: order {order}, {kind}" for order in range(4, 21, 4) for kind in ("0/1", "-9 to 9")]
        yield from compare(titles, calls, earlier)


def run(places: Places) -> None:
    table(f"case | {COMMIT} | now | ratio", rows(places))
