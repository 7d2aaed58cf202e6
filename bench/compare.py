"""Measures permatch against other programs, and prints the tables of docs/performance.md."""

import argparse
import functools
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import builds
import calls
import dense
import headlines
import needs
import paper
import planar
import planner
import plot
import refusals
import releases
import shards
import sparse
import streams
import threads
import trees
import unlucky
import values
import verify
from inputs import Inputs


@dataclass
class Topic:
    run: Callable[[Inputs], None]
    # Names for `needs.install`.
    needs: Sequence[str] = ()


def topics(cases: Sequence[str] = (), has_network: bool = False) -> dict[str, Topic]:
    """What `releases` needs depends on its cases, and `trees` runs its peers only on a public matrix."""
    return {
        "headlines": Topic(headlines.run, ["FLINT", "Exqalibur", "The Walrus", "cotengra"]),
        "paper": Topic(paper.run),
        "dense": Topic(dense.run, dense.PERMANENT_PEERS),
        "calls": Topic(calls.run, ["FLINT"]),
        "plot": Topic(plot.run, [*dense.PERMANENT_PEERS, "Matplotlib"]),
        "sparse": Topic(sparse.run, sparse.PEERS),
        "large": Topic(sparse.run_large),
        "trees": Topic(trees.run, trees.PEERS if has_network else []),
        "planar": Topic(planar.run, ["FLINT"]),
        "values": Topic(values.run, values.PEERS),
        "planner": Topic(planner.run),
        "refusals": Topic(refusals.run),
        "streams": Topic(streams.run, ["nauty"]),
        "releases": Topic(
            functools.partial(releases.run, wanted=cases),
            ["nauty"] if releases.is_wanted(releases.EVERY_CUBIC_GRAPH, cases) else [],
        ),
        "unlucky": Topic(unlucky.run),
        "verify": Topic(verify.run),
        "threads": Topic(threads.run),
        "shards": Topic(shards.run),
    }


def read_options() -> argparse.Namespace:
    names = list(topics())
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("--public", type=Path, metavar="FOLDER", help="a folder with public inputs, in it or in real/")
    parser.add_argument(
        "--case",
        action="append",
        default=[],
        metavar="TEXT",
        help="in releases, run only the cases with this text in their titles; may be repeated",
    )
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"{', '.join(names)}; all if none is given")
    options = parser.parse_intermixed_args()
    if not options.public and options.topics and options.topics[0] not in names and Path(options.topics[0]).is_dir():
        options.public = Path(options.topics.pop(0))
    if options.public and not options.public.is_dir():
        parser.error(f"no such folder: {options.public}")
    if unknown := [name for name in options.topics if name not in names]:
        parser.error(f"no such topic: {', '.join(unknown)}. The topics are {', '.join(names)}")
    options.topics = options.topics or names
    if options.case and "releases" not in options.topics:
        parser.error("--case applies only to the topic releases")
    return options


def main() -> None:
    options = read_options()
    with tempfile.TemporaryDirectory() as scratch:
        fresh_inputs = functools.partial(Inputs, options.public, Path(scratch))
        known = topics(options.case, has_network=bool(fresh_inputs().files(trees.NETWORK[1])))
        needs.install(need for name in options.topics for need in known[name].needs)
        builds.current()
        print("A figure such as 2 s (1 s to 3 s) is a median and a range.")
        for name in options.topics:
            print(f"\n## {name}", flush=True)
            inputs = fresh_inputs()
            known[name].run(inputs)
            if inputs.notes:
                print("".join(f"\n- {note}" for note in sorted(inputs.notes.values())), flush=True)


if __name__ == "__main__":
    try:
        main()
    except RuntimeError as error:
        sys.exit(f"bench/run: {error}")
