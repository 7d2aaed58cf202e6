"""Dense permanents and hafnians: against exact programs and against those that round."""

import subprocess
from collections.abc import Iterator
from pathlib import Path

import peers
from measure import BENCH, RELEASE, Places, agree, compiled, duration, finished, is_exact, ours, ratio, table

KERNELS = ["avx512", "avx2", "portable"]
CASES = [
    ("permanent --method sieve", "binary-30-p50.txt", ["FLINT"]),
    ("permanent --method sieve", "binary-32-p90.txt", ["FLINT"]),
    ("permanent", "integer-28.txt", ["FLINT", "The Walrus", "Exqalibur", "qc-permanent"]),
    ("count", "graph-36-p50.col", ["The Walrus hafnian"]),
    ("count", "graph-40-p50.col", ["The Walrus hafnian"]),
]
# The status of a kernel that this processor lacks.
REFUSED = 2


def against_peers(places: Places) -> Iterator[list[object]]:
    for arguments, name, others in CASES:
        file = places.find(name)
        automatic, timings = ours(arguments.split()[0], file), {}
        for kernel in KERNELS:
            try:
                timings[kernel] = ours(f"{arguments} --kernel {kernel}", file)
            except subprocess.CalledProcessError as error:
                if error.returncode != REFUSED:
                    raise
        agree(automatic.result, *(timing.result for timing in timings.values()))
        for other in others:
            theirs = finished(other, file)
            cells = [
                f"{duration(mine.seconds)}, {ratio(theirs.seconds, mine.seconds)}" if mine else "not on this processor"
                for mine in [automatic, *map(timings.get, KERNELS)]
            ]
            yield [file.stem, other, duration(theirs.seconds), "yes" if is_exact(theirs, automatic) else "no", *cells]


def per_call_program(places: Places, folder: Path) -> Path:
    """Linked against the library in this folder."""
    flint = peers.flint_library()
    libraries = [folder / "libpermatch.a", flint, f"-Wl,-rpath,{flint.parent}", "-lpthread", "-ldl", "-lm"]
    program = compiled("per_call", places, f"-I{BENCH.parent / 'include'}", *libraries)
    return program.rename(program.with_name(f"per_call_{folder.parent.parent.name}"))


def per_call(places: Places) -> Iterator[list[object]]:
    program = per_call_program(places, RELEASE)
    for line in subprocess.run([program], capture_output=True, text=True, check=True).stdout.splitlines():
        order, *times = line.split()
        pairs = [(float(times[at]), float(times[at + 1])) for at in (0, 2)]
        yield [
            order,
            *(cell for mine, theirs in pairs for cell in (duration(mine), duration(theirs), ratio(theirs, mine))),
        ]


def run(places: Places) -> None:
    table("input | peer | time | exact | `auto` | AVX-512 | AVX2 | portable", against_peers(places))


def run_calls(places: Places) -> None:
    table("order | 0/1: permatch | FLINT | ratio | -9 to 9: permatch | FLINT | ratio", per_call(places))
