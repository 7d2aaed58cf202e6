"""Has real programs write random graphs and matrices, and reads each file as its author would.

| outcome | the first run |
|---|---|
| right | gives the right value |
| asked | names options, and those that are true of the file lead to the right value; or names a form that is not read |
| silent | gives a wrong value and no note |
| stuck | gives a message, but following it does not lead to the right value |

Fails if any is silent or stuck, or if a writer's default output is asked about too often.
"""

import argparse
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import tools

OPTION = re.compile(r"--(?:format|as|header|index|repeats) \w+|--[a-z]+")
# Of the default outputs. Half the tables here have at most three columns, and only those leave a doubt.
MOST_ASKED = 0.2


def run(command, case, options):
    arguments = [command, case.verb, "--threads", "1", *" ".join(options).split(), case.file]
    return subprocess.run(arguments, capture_output=True, text=True, check=False)


def outcome(command, case):
    """Follows every message, the notes on a right value too."""
    options, first = [], run(command, case, [])
    last, expected = first, str(case.expected)
    while offered := [option for option in OPTION.findall(last.stderr) if option in case.options - set(options)]:
        options.append(offered[0])
        last = run(command, case, options)
    if case.cause and re.search(case.cause, last.stderr):
        return "asked", last
    if last.returncode != 0 or last.stdout.strip() != expected:
        return "stuck" if first.stderr else "silent", last
    return "right" if first.returncode == 0 and first.stdout.strip() == expected else "asked", first


def changed(earlier, command, case):
    """Whether a right value from an earlier release has been lost."""
    before, now = run(earlier, case, []), run(command, case, [])
    return (before.returncode, before.stdout.strip()) == (0, str(case.expected)) and now.stdout != before.stdout


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("command", type=Path)
    parser.add_argument("--files", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--earlier", type=Path, help="the command of a release, whose right values must stay")
    options = parser.parse_args()
    counts, defaults, noted = Counter(), Counter(), 0
    with tempfile.TemporaryDirectory() as scratch:
        rng, folder = random.Random(options.seed), Path(scratch)
        cases = [rng.choice(tools.WRITERS)(rng, folder / f"{number}.txt") for number in range(options.files)]
        tools.run_scripts(folder)
        for case in cases:
            found, last = outcome(options.command, case)
            if options.earlier and not case.cause and changed(options.earlier, options.command, case):
                found = "changed"
            counts[found] += 1
            defaults[found] += case.default
            noted += found == "right" and bool(last.stderr)
            if found not in ("right", "asked"):
                print(
                    f"{found}: {case.writer}: {' '.join(map(str, last.args[1:-1]))}: {case.file.read_bytes()[:200]!r}"
                )
                print(f"  wanted {case.expected!r:.40}, got {last.stdout.strip()!r:.40} {last.stderr.strip()}")
    print(", ".join(f"{counts[found]} {found}" for found in dict.fromkeys(["right", "asked", "silent", *counts])))
    print(f"{noted} of the right ones have a note")
    print(f"{defaults['asked']} of {defaults.total()} default outputs are asked about")
    failed = counts.total() > counts["right"] + counts["asked"] or defaults["asked"] > MOST_ASKED * defaults.total()
    sys.exit(failed)


if __name__ == "__main__":
    main()
