"""Installs what the chosen topics need: peers in an environment under target/, and system packages after saying so."""

import importlib.util
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from builds import BENCH, ROOT, TARGET

ENVIRONMENT = TARGET / "peers"
PYTHON = ENVIRONMENT / "bin" / "python"
# The Python packages behind each name. SciPy reads Matrix Market files for the peers that count on sparse graphs.
PACKAGES = {
    "FLINT": ["python-flint"],
    "The Walrus": ["thewalrus"],
    "Exqalibur": ["exqalibur", "numpy"],
    "qc-permanent": ["qc-permanent", "numpy"],
    "Graphillion": ["graphillion", "scipy"],
    "Ganak": ["pyganak", "scipy"],
    "cotengra": ["cotengra", "kahypar", "cmaes", "scipy"],
    "Matplotlib": ["matplotlib"],
}


def install(names: Iterable[str]) -> None:
    """Each name is a key of PACKAGES, or nauty."""
    wanted = set(names)
    packages = sorted({package for name in wanted - {"nauty"} for package in PACKAGES[name]})
    new_environment = bool(packages) and not (PYTHON.exists() and (ENVIRONMENT / "bin" / "pip").exists())
    missing = {}
    if not shutil.which("cc"):
        missing["gcc libc6-dev"] = "to link permatch and compile the benchmark's C programs"
    if "nauty" in wanted and not geng():
        missing["nauty"] = "to list the cubic graphs of a stream"
    if new_environment and not importlib.util.find_spec("ensurepip"):
        missing["python3-venv"] = "to keep the peers in an environment of their own"
    if missing:
        install_system_packages(missing)
    if new_environment:
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    if packages:
        print(f"Python packages, kept in {ENVIRONMENT}: {', '.join(packages)}", file=sys.stderr)
        options = ["--quiet", "--disable-pip-version-check", "--constraint", str(BENCH / "requirements.txt")]
        subprocess.run([PYTHON, "-m", "pip", "install", *options, *packages], check=True)


def install_system_packages(reasons: dict[str, str]) -> None:
    listing = "".join(f"\n  {package}: {reason}" for package, reason in reasons.items())
    if not shutil.which("apt-get"):
        sys.exit(f"Install what your system has for these Debian packages, and run this again:{listing}")
    print(f"Installing system packages with apt-get, through sudo unless you are root:{listing}", file=sys.stderr)
    subprocess.run([ROOT / ".ci" / "need", *" ".join(reasons).split()], check=True)


def geng() -> str | None:
    """nauty's generator of graphs, which Debian renames."""
    return shutil.which("nauty-geng") or shutil.which("geng")


def flint_library() -> Path:
    """The FLINT that the python-flint wheel bundles."""
    return next(ENVIRONMENT.glob("lib/*/site-packages/python_flint.libs/libflint*"))
