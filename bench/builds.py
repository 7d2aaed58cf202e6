"""The programs that are timed: this checkout, the first release, both without BITALG, and the C programs."""

import functools
import io
import os
import re
import subprocess
import sys
import tarfile
from pathlib import Path

BENCH = Path(__file__).resolve().parent
ROOT = BENCH.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR") or ROOT / "target").resolve()
# The folder with this checkout's command and library.
CURRENT = TARGET / "release"
COMMAND = CURRENT / "permatch"
FIRST_COMMIT = "b1963d4"
BITALG_DETECTION = re.compile(rb'cpufeatures::new!\(\s*(\w+),[^)]*"avx512bitalg"[^)]*\);')
# Any other use of the feature's name but to enable it would be a detection that the edit has missed.
BITALG_NAMED = re.compile(rb'(?<!enable = )"avx512bitalg"')

# The content of each source file, by its path.
Tree = dict[str, bytes]


def cargo_build(root: Path, target: Path, *options: str) -> Path:
    subprocess.run(["cargo", "build", "--release", "--target-dir", target, *options], cwd=root, check=True)
    return target / "release"


def current() -> Path:
    return cargo_build(ROOT, TARGET)


@functools.cache
def first_release() -> Path:
    root = TARGET / "releases" / FIRST_COMMIT
    if not all((root / "target" / "release" / name).exists() for name in ("permatch", "libpermatch.a")):
        build_copy(first_tree(), root)
    return root / "target" / "release"


@functools.cache
def first_release_without_bitalg() -> Path:
    root = TARGET / "without-bitalg" / FIRST_COMMIT
    if not (root / "target" / "release" / "permatch").exists():
        build_copy(without_bitalg(first_tree(), FIRST_COMMIT), root, "--bin", "permatch")
    return root / "target" / "release"


@functools.cache
def current_without_bitalg() -> Path:
    tree = without_bitalg(current_tree(), "this checkout")
    return build_copy(tree, TARGET / "without-bitalg" / "current", "--bin", "permatch")


def first_tree() -> Tree:
    archive = subprocess.run(["git", "-C", ROOT, "archive", FIRST_COMMIT], stdout=subprocess.PIPE, check=False)
    if archive.returncode != 0:
        sys.exit(f"the first release, {FIRST_COMMIT}, is not in this clone: fetch the whole history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        return {member.name: file.read() for member in tar if (file := tar.extractfile(member))}


def current_tree() -> Tree:
    """With the changes that are not committed."""
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = subprocess.check_output(command, cwd=ROOT, text=True).split("\0")
    files = [name for name in names if (ROOT / name).is_file() and not (ROOT / name).is_relative_to(TARGET)]
    return {name: (ROOT / name).read_bytes() for name in files}


def without_bitalg(tree: Tree, title: str) -> Tree:
    """The tree with each detection of BITALG replaced by one that says no."""
    edited = {
        name: BITALG_DETECTION.sub(rb"mod \1 { pub fn get() -> bool { false } }", source)
        for name, source in tree.items()
        if name.startswith("core/src/") and name.endswith(".rs")
    }
    missed = [name for name, source in edited.items() if BITALG_NAMED.search(source)]
    if missed or tree | edited == tree:
        reason = f"{missed[0]} detects it in another way" if missed else "no file in core/src detects it"
        sys.exit(f"cannot turn BITALG off in {title}: {reason}. Adapt BITALG_DETECTION in bench/builds.py")
    return tree | edited


def build_copy(tree: Tree, root: Path, *options: str) -> Path:
    """Only the files that differ from an earlier copy are written, so that cargo rebuilds no more than it must."""
    for file in root.rglob("*.rs"):
        if str(file.relative_to(root)) not in tree and not file.is_relative_to(root / "target"):
            file.unlink()
    for name, content in tree.items():
        file = root / name
        if not file.exists() or file.read_bytes() != content:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)
    return cargo_build(root, root / "target", *options)


@functools.cache
def compiled(source: str, *flags: object, name: str = "") -> Path:
    """A C program of the benchmark, optimised for this processor."""
    program = TARGET / "bench" / (name or source)
    program.parent.mkdir(parents=True, exist_ok=True)
    command = ["cc", "-O2", "-march=native", "-Wall", "-Wextra", "-Werror", BENCH / "c" / f"{source}.c", "-o", program]
    subprocess.run([*map(str, command), *map(str, flags)], check=True)
    return program
