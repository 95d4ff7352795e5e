"""How long a person waits for a command or the book."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from optima import models
from tests.benchmarks.timing import Measurement, seconds

ROOT = Path(__file__).parents[2]
COMMAND = "Wall time of a new process, with compiled bytecode; best of three."
RELEASE = "a7f5411"
CHECK = (
    "Wall time of `optima check` on all papers, which it shares among the cores, and of release 0.2.0's, "
    "taken from git; best of three, in turns."
)
BOOK = (
    "`jupyter-book build` into an empty folder, which checks every paper and executes every page; "
    "and then again, unchanged."
)


def run(program, *arguments, repeats=1, folder=ROOT):
    command = [Path(sys.executable).with_name(program), *arguments]
    return seconds(lambda: subprocess.run(command, check=True, capture_output=True, cwd=folder), repeats)


def measure():
    run("python", "-m", "compileall", "-q", "optima")
    yield Measurement("`optima --help`", run("optima", "--help", repeats=3), "s", 0.5, COMMAND)
    cold = {name: run("optima", "solve", name, repeats=3) for name in map(models.command_name, models.__all__[:10])}
    slowest = max(cold, key=cold.get)
    yield Measurement(f"`optima solve`, slowest of {len(cold)} models ({slowest})", cold[slowest], "s", 2, COMMAND)
    yield Measurement(
        "`optima cite`, of the paper with most cells", run("optima", "cite", "jain2009", repeats=3), "s", 2, COMMAND
    )
    with TemporaryDirectory() as folder:
        subprocess.run(f"git archive {RELEASE} optima | tar -x -C {folder}", shell=True, check=True, cwd=ROOT)
        run("python", "-m", "compileall", "-q", "optima", folder=folder)
        turns = [[run("python", "-m", "optima", "check", folder=at) for at in (ROOT, folder)] for _ in range(3)]
    ours, released = map(min, zip(*turns, strict=True))
    yield Measurement("`optima check`", ours, "s", 60, CHECK)
    yield Measurement("`optima check`: speed against release 0.2.0", released / ours, "×", 1 / 1.25, CHECK)
    with TemporaryDirectory() as folder:
        for what, target in (("A cold build of the book", 110), ("An unchanged rebuild", 15)):
            yield Measurement(what, run("jupyter-book", "build", "-W", ".", "--path-output", folder), "s", target, BOOK)
