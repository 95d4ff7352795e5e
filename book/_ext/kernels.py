"""On Linux each page's kernel is a fork of the build, so that the libraries are loaded once and not for every page.

A page still has a process of its own, and sees nothing that another page did.
This and the order in execution.py rest on other projects' internals. They stay because a cold build on two cores takes
about two thirds longer without them.
"""

from __future__ import annotations

import asyncio
import gc
import os
import sys
from importlib import import_module
from multiprocessing import get_context
from multiprocessing.synchronize import Event
from typing import Any
from uuid import uuid4

from execution import is_notebook, read_notebook
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import local_provisioner
from myst_nb.core.execute import inline
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

SHARED = (
    "ipykernel.debugger",
    "ipykernel.kernelapp",
    "scipy.integrate",
    "sympy.physics.units",  # The first call of simplify() would load it.
    "optima.checking.controls",
    "optima.display.chapter",
    "optima.display.explorers",
    "optima.display.joint",
    "optima.solving.proof",
)


def _serve(arguments: list[str], folder: str, apart: Event) -> None:
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    apart.set()
    os.chdir(folder)
    asyncio.set_event_loop(asyncio.new_event_loop())
    IPKernelApp.launch_instance(arguments, parent_handle=os.getppid())


class ForkedKernel:
    """Takes the place of the ``Popen`` in which Jupyter runs ``python -m ipykernel_launcher ARGUMENTS``."""

    stdin = stdout = stderr = None

    def __init__(self, command: list[str], cwd: str, **_: Any) -> None:
        arguments = command[command.index("-f") :]
        forks = get_context("fork")
        apart = forks.Event()
        self._process = forks.Process(target=_serve, args=(arguments, cwd, apart))
        self._process.start()
        self.pid = self._process.pid
        # Jupyter notes the kernel's group at once and later signals all of it, so it must not be the build's.
        if not apart.wait(60):
            raise RuntimeError("the page's kernel did not start")

    def poll(self) -> int | None:
        return self._process.exitcode

    def wait(self) -> int | None:
        self._process.join()
        return self.poll()


class NamedSockets(AsyncKernelManager):  # type: ignore[misc]
    """Kernels that start together may pick the same TCP port, and then one of them dies."""

    def __init__(self, **options: Any) -> None:
        super().__init__(transport="ipc", ip=f"@optima-{uuid4()}", **options)


def _load_shared(app: Sphinx, env: BuildEnvironment, names: list[str]) -> None:
    if not any(is_notebook(env, name) for name in names):
        return
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # Else the debugger warns.
    for module in SHARED:
        import_module(module)
    from optima.display import axes, figure

    # The first figure loads the fonts, and the first notebook compiles its schema.
    ax = axes()
    ax.set_xlabel("$x$")
    figure(ax, "", "")
    read_notebook("# %% [markdown]\n\n# %%\n")
    gc.freeze()


def connect(app: Sphinx) -> None:
    if sys.platform == "linux":
        # Looking for garbage among sympy's many long-lived objects is wasted time.
        gc.set_threshold(200_000)
        vars(local_provisioner)["launch_kernel"] = ForkedKernel
        inline.ModifiedNotebookClient.kernel_manager_class = NamedSockets
        app.connect("env-before-read-docs", _load_shared)
