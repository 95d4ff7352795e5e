# %% [markdown]
# # Status
#
# ## What is checked
#
# Only what the authors wrote is counted here, and the counts are of our checks: one equation or sentence can have several,
# and one slip can fail several. The [errata](errata.py) say which failures matter, and which rest on our reading.
# An equation is *proved* when sympy shows it identical to ours; the others that
# hold pass a numerical test. "Not checked" counts the entries of a list in each chapter, which gives the reasons.

# %% tags=["remove-input"]
from optima.display import overview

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
