"""Whole commands: streams of small graphs against a recursive counter, and the reading of large files."""

import subprocess
from collections.abc import Iterator
from pathlib import Path

import networkx as nx

from measure import COMMAND, Places, agree, compiled, duration, mebibytes, process, ratio, table

RANDOM_GRAPHS = 300
EDGES = [10**6, 10**7]


def made(places: Places) -> list[tuple[str, Path]]:
    every, random = places.scratch / "every.g6", places.scratch / "random.g6"
    subprocess.run(["nauty-geng", "-q", "-c", "-d3", "-D3", "18", every], check=True)
    graphs = (nx.random_regular_graph(3, 50, seed=seed) for seed in range(RANDOM_GRAPHS))
    random.write_bytes(b"".join(nx.to_graph6_bytes(graph, nodes=range(50), header=False) for graph in graphs))
    return [("connected cubic, 18 vertices", every), ("random cubic, 50 vertices", random)]


def against_recursion(places: Places) -> Iterator[list[object]]:
    commands: list[list[object]] = [[COMMAND, "count", "--threads", 1, "-"], [compiled("recursive", places)]]
    for title, file in made(places):
        mine, theirs = (
            min((process(command, file) for _ in range(5)), key=lambda run: run.wall) for command in commands
        )
        agree(mine.output, theirs.output)
        yield [
            title,
            mine.output.count("\n"),
            duration(mine.wall),
            duration(theirs.wall),
            ratio(theirs.wall, mine.wall),
        ]


def large_files(places: Places, edges: int) -> Iterator[tuple[str, list[object]]]:
    """In each format, the arguments for a cycle of odd length, whose count is 0 as soon as it is read."""
    for name, head, line in [
        ("large.col", "p edge {0} {0}\n", "e {} {}\n"),
        ("large.edgelist", "", "v{} v{}\n"),
        ("large.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n{0} {0} {0}\n", "{} {}\n"),
    ]:
        file = places.scratch / name
        with file.open("w") as out:
            out.write(head.format(edges + 1) + line.format(edges + 1, 1))
            out.writelines(line.format(vertex + 1, vertex) for vertex in range(1, edges + 1))
        yield file.suffix[1:], ["count", *(["--as", "adjacency"] if file.suffix == ".mtx" else []), file]


def reading(places: Places) -> Iterator[list[object]]:
    cells: dict[str, list[object]] = {}
    for edges in EDGES:
        for name, arguments in large_files(places, edges):
            run = process([COMMAND, *arguments])
            agree(run.output, "0\n")
            cells.setdefault(name, [name]).extend([duration(run.wall), mebibytes(run.resident)])
    yield from cells.values()


def run(places: Places) -> None:
    table("stream | graphs | permatch | recursive counter | ratio", against_recursion(places))
    table("format | a million edges | resident | ten million | resident", reading(places))
