# %% [markdown]
# # Status
#
# ## What is checked
#
# This table counts only what the authors wrote. A number that is printed twice counts once. One slip can fail several
# checks, so see the [errata](errata.py) for which failures matter. The [method](method.md) says when a number *follows*, and
# when an equation *holds* or is *proved*. Each chapter lists what it does not check, with the reasons.

# %% tags=["remove-input"]
import overview

overview.coverage()

# %% [markdown]
# ## Versions
#
# This copy of the book was built with:

# %% tags=["remove-input"]
from importlib.metadata import version

from optima.display import table

used = overview.versions() | {
    name: version(name) for name in ("matplotlib", "jupyter-book")
}
table({"Package": list(used), "Version": list(used.values())}, "")

# %% [markdown]
# ## Run times
#
# A chapter's time includes the check of its paper, unless the report was saved by an earlier build. The other pages read
# those reports. Pages run side by side and share the cores, so each takes longer than it would alone.
# Editing a paper's folder runs again only the pages that use it. The [benchmarks](benchmarks.md) time the checks and the whole build.
#
# ```{nb-exec-table}
# ```
