"""Ties the Sphinx build to the package. Each part has a module of its own beside this one."""

from __future__ import annotations

import os
from typing import Any

# Pages run side by side, so each keeps to one thread. NumPy reads this when it is imported.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import citable
import downloads
import execution
import kernels
import layout
import rerunning
import searching
from execution import read_notebook  # noqa: F401  (_config.yml names it.)
from sphinx.application import Sphinx


def setup(app: Sphinx) -> dict[str, Any]:
    for part in (execution, kernels, layout, searching, citable, rerunning, downloads):
        part.connect(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
