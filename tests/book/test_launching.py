"""What JupyterLab, Binder and Colab are given."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat
import pytest
import yaml
from jupytext.config import load_jupytext_config

from optima.papers import KEYS

ROOT = Path(__file__).parents[2]
needs_bash = pytest.mark.skipif(os.name != "posix", reason="needs bash")


def bash(script, folder, **variables):
    line = ["bash", "-euo", "pipefail", "-c", script]
    return subprocess.check_output(line, cwd=folder, env=os.environ | variables, text=True)


@pytest.mark.parametrize("key", KEYS)
def test_saving_an_unchanged_chapter_leaves_its_script_as_it_was(key):
    path = ROOT / "notebooks" / f"{key}.py"
    text, config = path.read_text(encoding="utf-8"), load_jupytext_config(str(path))
    notebook = jupytext.reads(text, "py", config=config)
    notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3", "language": "python"}
    assert jupytext.writes(notebook, "py", config=config) == text


@needs_bash
def test_binder_gets_each_chapter_as_a_notebook_with_a_kernel(tmp_path):
    for folder in ("notebooks", "book/_ext"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.ipynb"))
    lines = (ROOT / ".binder" / "postBuild").read_text(encoding="utf-8").splitlines()
    script = "\n".join(line for line in lines if "pip install" not in line)
    bash(script, tmp_path, PATH=f"{Path(sys.executable).parent}:{os.environ['PATH']}")
    for key in KEYS:
        notebook = nbformat.read(tmp_path / "notebooks" / f"{key}.ipynb", as_version=4)
        assert notebook.metadata.kernelspec.name == "python3"
        folded = {cell.metadata.get("jupyter", {}).get("source_hidden", False) for cell in notebook.cells}
        assert folded == {True, False}


@needs_bash
def test_the_colab_branch_is_one_commit_of_the_latest_notebooks(tmp_path):
    workflow = yaml.safe_load((ROOT / ".github" / "workflows" / "book.yml").read_bytes())
    script = workflow["jobs"]["colab"]["steps"][-1]["run"]
    remote = tmp_path / "remote.git"
    bash("git init --quiet --bare remote.git", tmp_path)
    for build, names in {"first": ["a.ipynb", "gone.ipynb"], "second": ["a.ipynb", "b.ipynb"]}.items():
        (folder := tmp_path / build).mkdir()
        for name in names:
            (folder / name).write_text(build)
        bash(script, folder, REMOTE=str(remote), GITHUB_SHA=build, GIT_CONFIG_GLOBAL=os.devnull)
    assert bash("git rev-list --count --all", remote) == "1\n"
    assert bash("git ls-tree -r --name-only colab", remote).split() == ["a.ipynb", "b.ipynb"]
    assert bash("git show colab:a.ipynb", remote) == "second"
