# %% [markdown]
# # Errata
#
# This page lists every fault that we found, once for each cause. Follow a title for the evidence, or press a heading to
# sort by it. These are our findings, and not corrections by the authors, so mind [the limits of the study](limits.md).
#
# A [major](method.md#findings) fault changes a decision or a main result, and a minor one does not. The *loss* is how much
# profit or cost someone gives up by following the paper, in the worst case that we priced. A dash means that the fault has no
# such price.

# %% tags=["remove-input"]
import overview

overview.errata()
