"""Measures permatch against other programs, and prints the tables of docs/performance.md."""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

import dense
import long_runs
import paper
import planar
import planner
import plot
import releases
import sparse
import streams
import verify
from measure import Places

TOPICS: dict[str, Callable[[Places], None]] = {
    "paper": paper.run,
    "dense": dense.run,
    "calls": dense.run_calls,
    "plot": plot.run,
    "sparse": sparse.run,
    "large": sparse.run_large,
    "planar": planar.run,
    "planner": planner.run,
    "streams": streams.run,
    "releases": releases.run,
    "verify": verify.run,
    "threads": long_runs.run_threads,
    "shards": long_runs.run_shards,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder with cases.tsv and the named inputs")
    parser.add_argument("topics", nargs="*", help=f"{', '.join(TOPICS)}; all if none is given")
    options = parser.parse_args()
    if unknown := set(options.topics) - set(TOPICS):
        parser.error(f"no such topic: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        for topic in options.topics or TOPICS:
            print(f"\n## {topic}", flush=True)
            TOPICS[topic](Places(options.corpus.resolve(), Path(scratch)))


if __name__ == "__main__":
    main()
