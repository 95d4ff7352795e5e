import os
import subprocess
import sys
import zipfile
from pathlib import Path

from reports import package_files

from optima.papers import KEYS

ROOT = Path(__file__).parents[1]
NOT_NEEDED = ["IPython", "jupyter_book", "jupytext", "matplotlib", "pysrat", "simpy", "sphinx", "distributed", "yaml"]


def test_a_wheel_holds_the_tables_and_checks_a_paper_without_the_books_tools(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {path.relative_to(ROOT).as_posix() for path in package_files(*KEYS)} <= set(wheel.namelist())
        wheel.extractall(tmp_path / "site")
    script = f"""
import sys
sys.modules.update(dict.fromkeys({NOT_NEEDED}))
import optima.cli
assert "site" in optima.cli.__file__
sys.exit(optima.cli.run(["check", "narayanamoorthy2012", "singh2011", "foster2009"]))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=os.environ | {"PYTHONPATH": "site"}, capture_output=True
    )
    assert done.returncode == 0, done.stderr
