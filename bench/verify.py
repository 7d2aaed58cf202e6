"""What `--verify` costs."""

import json
import statistics

from measure import RELEASE, Places, agree, duration, process, table

# Each check draws its own labels and prime.
ROUNDS = 5
CASES = [
    ("permanent", "binary-30-p50.txt"),
    ("permanent", "binary-36-p50.txt"),
    ("permanent", "integer-28.txt"),
    ("count", "graph-40-p50.col"),
    ("count", "bipartite-100-deg3.mtx"),
    ("count", "grid-64.col"),
    ("count --mod 1000000", "grid-64.col"),
    ("cuts", "torus-8.col"),
]


def row(places: Places, arguments: str, name: str) -> list[object]:
    command = [RELEASE / "permatch", *arguments.split(), "--json", "--threads", 1, places.find(name)]
    rounds = [[json.loads(process(command + more).output) for more in ([], ["--verify"])] for _ in range(ROUNDS)]
    agree(*(report["result"] for reports in rounds for report in reports))
    plain, verified = (statistics.median(reports[side]["seconds"] for reports in rounds) for side in (0, 1))
    return [f"`{arguments}` {name}", duration(plain), duration(verified), f"{verified / plain:.1f}x"]


def run(places: Places) -> None:
    table("job | plain | with `--verify` | ratio", (row(places, *case) for case in CASES))
