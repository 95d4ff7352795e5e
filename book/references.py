# %% [markdown]
# # References
#
# The papers that this book checks, with the details that our copies show. We cite nothing that we have not opened, so a
# method that a chapter names after its authors has no entry here.

# %% tags=["remove-input"]
from overview import link_to

from optima.display.markup import tag
from optima.papers import KEYS, find_paper

tag(
    "div",
    (
        tag("p", link_to(key), ". ", str(find_paper(key).reference))
        for key in sorted(KEYS)
    ),
)

# %% [markdown]
# ## Data
#
# The real failure counts for [the chapter on software release](../notebooks/singh2011.py) were collected by John Musa. We read
# them from the MIT-licensed package pysrat, which is optional. Without it that chapter uses simulated counts, and says so.
