"""The files behind the name of an input: generated ones, or a public one from the user's folder."""

from dataclasses import dataclass, field
from pathlib import Path

import families

SEEDS = 5
SUITESPARSE = [
    "Bai/dw256A",
    "DIMACS10/chesapeake",
    "HB/662_bus",
    "HB/685_bus",
    "HB/bcspwr01",
    "HB/bcsstk01",
    "HB/can_61",
    "HB/can_96",
    "HB/curtis54",
    "HB/ibm32",
    "HB/impcol_b",
    "HB/west0067",
    "HB/will57",
    "Mycielski/mycielskian6",
]
NAMED_GRAPHS = ["BuckyBall", "CubeGraph_6", "DodecahedralGraph", "HeawoodGraph"]
PUBLISHED = {
    **{
        f"{Path(name).name}.mtx": f"the SuiteSparse Matrix Collection, https://sparse.tamu.edu/{name}"
        for name in SUITESPARSE
    },
    **{f"{name}.gr": "named-graphs, https://github.com/freetdi/named-graphs" for name in NAMED_GRAPHS},
}


@dataclass
class Inputs:
    """The inputs of one topic. `notes` gathers a line on each family that it used and each file that it missed."""

    public: Path | None
    scratch: Path
    notes: dict[str, str] = field(default_factory=dict)

    def files(self, name: str, seeds: int = SEEDS) -> list[Path]:
        """A file for each seed of a random family, none for a public input that is missing, and otherwise one."""
        if name in PUBLISHED:
            found = self.supplied(name, ".", "real")
            if not found:
                self.notes[name] = f"Skipped: {name} is missing (see --public). It is published in {PUBLISHED[name]}"
            return found
        family, numbers = families.parse(name)
        self.notes[name] = f"{stem(name)}: {family.description.format(*numbers)}"
        if not family.is_random:
            return [self.generated(name, family, numbers)]
        self.notes[name] += f"; {seeds} seeds"
        return [self.generated(f"seed{seed}-{name}", family, [*numbers, seed]) for seed in range(seeds)]

    def present(self, cases: list[tuple[str, str]]) -> list[tuple[str, str, list[Path]]]:
        """The arguments, the title and the files of each pair of arguments and name that can be run."""
        return [(arguments, stem(name), files) for arguments, name in cases if (files := self.files(name))]

    def supplied(self, name: str, *folders: str) -> list[Path]:
        """The file of this name in the first of these parts of the public folder that has it, if any does."""
        places = [self.public / folder / name for folder in folders] if self.public else []
        return [file for file in places if file.is_file()][:1]

    def generated(self, name: str, family: families.Family, parameters: list[int]) -> Path:
        file = self.scratch / name
        if not file.exists():
            file.write_text(family.text(*parameters))
        return file


def stem(name: str) -> str:
    return Path(name).stem
