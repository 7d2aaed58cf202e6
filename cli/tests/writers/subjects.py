"""Random graphs and matrices, what is asked of them, and the answers by definition."""

import itertools
from collections import Counter
from dataclasses import dataclass, field

import networkx as nx

NAMES = ["Ann", "Bo", "Carla", "David", "Eve", "Finn", "Gita", "Hugo", "Ines", "Jo"]


@dataclass
class Case:
    """A file, and what its author knows about it."""

    writer: str
    file: str
    verb: str
    expected: str
    options: set = field(default_factory=set)
    """The options that are true of the file. A message may ask for any of them."""
    default: bool = False
    """The writer was called without options."""
    cause: str = ""
    """For a file that cannot be read, or has lost digits, a pattern that the message must have."""


def permanent(rows):
    if len(rows) > len(rows[0]):
        rows = list(zip(*rows, strict=True))
    sums = Counter({0: 1})
    for row in rows:
        before, sums = sums, Counter()
        for (used, total), (column, value) in itertools.product(before.items(), enumerate(row)):
            if value and not used >> column & 1:
                sums[used | 1 << column] += total * value
    return sum(sums.values())


def hafnian(rows, left=None):
    left = list(range(len(rows))) if left is None else left
    if not left:
        return 1
    first, *rest = left
    return sum(rows[first][v] * hafnian(rows, [u for u in rest if u != v]) for v in rest if rows[first][v])


def cuts(rows):
    pairs = [(u, v, row[v]) for u, row in enumerate(rows) for v in range(u) if row[v]]
    found = {frozenset(p for p in pairs if (side >> p[0] ^ side >> p[1]) & 1) for side in range(1 << len(rows))}
    weights = Counter(sum(weight for _, _, weight in cut) for cut in found)
    return "\n".join(f"{weight} {count}" for weight, count in sorted(weights.items()))


def adjacency(graph):
    return nx.to_numpy_array(graph, dtype=int).tolist()


def matrix(rng, largest=7):
    """Rows, a verb, and the answer. Small shapes and small entries are the ones that look like something else."""
    height = rng.randint(1, largest)
    width = rng.choice([height, height, rng.randint(1, largest)])
    low, high = rng.choice([(0, 1), (0, 1), (0, 3), (1, 9), (-9, 9), (0, 99), (-(10**6), 10**6)])
    rows = [[rng.randint(low, high) for _ in range(width)] for _ in range(height)]
    return rows, rng.choice(["permanent", "permanent", "count"]) if height == width else "permanent", permanent(rows)


def graph(rng, weighted=None, names=None, kind=nx.Graph):
    """A graph in which every vertex has an edge, since an edge list can hold no other."""
    order = rng.choice([2, 4, 4, 5, 6, 6, 8, 8, 10])
    names = names or rng.choice(["from 0", "from 0", "from 1", "words", "stems"])
    labels = {
        "from 0": range(order),
        "from 1": range(1, order + 1),
        "words": NAMES,
        "stems": map("C{}".format, range(10)),
    }
    labels = list(labels[names])[:order]
    pairs = list((itertools.permutations if kind is nx.DiGraph else itertools.combinations)(labels, 2))
    density = rng.choice([0, 0.2, 0.5, 0.9])
    edges = [pair for pair in pairs if rng.random() < density]
    # A path or a cycle, whose first ends count up as an index does.
    edges += list(itertools.pairwise(labels + labels[: rng.randint(0, order > 2)]))
    if rng.random() < 0.5:
        rng.shuffle(edges)
    found = kind(edges)
    if rng.random() < 0.5 if weighted is None else weighted:
        high = rng.choice([2, 9, 40])
        nx.set_edge_attributes(found, {edge: rng.randint(1, high) for edge in found.edges}, "weight")
    return found


def question(rng, found, verbs=("count", "count", "cuts", "permanent", "hafnian")):
    """A verb and the answer. Up to three edges make a square table, which is a matrix wherever one is wanted."""
    rows = adjacency(found)
    if found.is_directed():
        return "permanent", permanent(rows)
    verb = rng.choice([verb for verb in verbs if found.number_of_edges() > 3 or verb in ("count", "cuts")])
    return verb, {"cuts": cuts, "permanent": permanent}.get(verb, hafnian)(rows)


def edge_rows(found):
    weighted = nx.is_weighted(found)
    return [[u, v, weight][: 2 + weighted] for u, v, weight in found.edges(data="weight")]


def labels(header, index):
    return {f"--header {'yes' if header else 'no'}", f"--index {'yes' if index else 'no'}"}
