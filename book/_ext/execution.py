"""Which pages are executed again, and in what order."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import sphinx.builders
from reports import package_files, share
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.parallel import make_chunks

from optima.papers import KEYS

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
SLOWEST = ("book/new-paper", "notebooks/jain2009", "notebooks/kumar2009")
OVERVIEW = re.compile(r"^(import|from) overview\b", re.MULTILINE)
HELPER = re.compile(r"^(?:import|from) (overview|terminal)\b", re.MULTILINE)
HERE = Path(__file__).parent
# Code that can reach any paper without naming it.
ANY_PAPER = re.compile(
    r'overview|KEYS|optima (check|list)|(find_paper|check|citation)\((?!")'
)


def read_notebook(text: str) -> Any:
    notebook = jupytext.reads(text, fmt="py:percent")
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL})
    return notebook


def is_notebook(env: BuildEnvironment, name: str) -> bool:
    return name in env.found_docs and str(env.doc2path(name)).endswith(".py")


def paper_key(name: str) -> str | None:
    """The paper whose chapter this page is."""
    return next((key for key in KEYS if name == f"notebooks/{key}"), None)


def papers_used(name: str, source: str) -> list[str]:
    """The papers that a page's code names; all of them for an overview."""
    code = "\n".join(line for line in source.splitlines() if not line.startswith("#"))
    if not paper_key(name) and ANY_PAPER.search(code):
        return list(KEYS)
    return [key for key in KEYS if re.search(rf"{key}(?!\.py|\.html)", code)]


def dependencies(name: str, source: str) -> list[Path]:
    helpers = (HERE / f"{module}.py" for module in HELPER.findall(source))
    return [*package_files(*papers_used(name, source)), *helpers]


def _start(app: Sphinx) -> None:
    reports = Path(app.doctreedir).parent / ".reports"
    reports.mkdir(parents=True, exist_ok=True)
    share(str(reports))
    startup = reports / "startup.py"  # Each page's kernel runs it first.
    startup.write_text(f"__import__('reports').share({str(reports)!a})", "ascii")
    os.environ["PYTHONSTARTUP"] = str(startup)
    # So that a kernel that is not a fork of the build finds the modules beside this one.
    paths = (str(HERE), os.environ.get("PYTHONPATH"))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    # jupyter-book has no -j. One more than the cores, as each page spends some time waiting for its kernel.
    app.parallel = min(os.cpu_count() or 1, 4) + 1
    # These keep no state while pages are read, but do not say so.
    for name in ("sphinx_multitoc_numbering", "sphinx-mathjax-offline"):
        if name in app.extensions:
            app.extensions[name].parallel_read_safe = True


def _schedule(app: Sphinx, env: BuildEnvironment, names: list[str]) -> None:
    """The slowest pages first, so that no core is left idle at the end, and then the other chapters.

    A chapter checks its paper, and so shares sympy's work with the check. Later pages read the saved report.
    """

    def turn(name: str) -> tuple[bool, bool, int]:
        source = Path(env.doc2path(name)).read_text(encoding="utf-8")
        used = papers_used(name, source) if is_notebook(env, name) else []
        return name not in SLOWEST, not paper_key(name), len(used)

    names.sort(key=turn)
    # In parallel, Sphinx starts a page on each core and then takes the rest from the end.
    if len(names) > 5 and os.name == "posix":
        names[app.parallel :] = reversed(names[app.parallel :])
    # It would also deal the pages out a dozen at a time.
    sphinx.builders.make_chunks = lambda pages, processes: [[page] for page in pages]


def _write_in_chunks(app: Sphinx, env: BuildEnvironment) -> None:
    """Writing a page is quicker than starting a process for it."""
    sphinx.builders.make_chunks = make_chunks


def _depend_on_package(app: Sphinx, name: str, source: list[str]) -> None:
    if is_notebook(app.env, name):
        for path in dependencies(name, source[0]):
            app.env.note_dependency(str(path))


def connect(app: Sphinx) -> None:
    app.connect("builder-inited", _start)
    app.connect("env-before-read-docs", _schedule)
    app.connect("env-updated", _write_in_chunks)
    app.connect("source-read", _depend_on_package)
